# split and join.

case "split at white space" {split "a b\t\nc\vd"} "a b \{\} \{c\u000bd\}"
case "split at one character" {list [split a,b,,c, ,] [split abc ,] [split {} ,]} {{a b {} c {}} abc {}}
case "split at any of several" {split a:b\u00e9c,d ,:\u00e9} {a b c d}
case "split a long text at any of several" {
    set l [split [string repeat abc,\u00e9: 5000] ,:]; list [llength $l] [lsort -unique $l]
} "10001 \{\{\} abc \u00e9\}"
case "split into characters" {split a\u00e9\{ {}} "a \u00e9 \\\{"
case "split a long text" {llength [split [string repeat abc, 10000] ,]} {10001}
fails "split needs a string" {split} {wrong # args: should be "split string ?splitChars?"} {TCL WRONGARGS}
case "join" {
    list [join {a {b c} d}] [join {a b} {, }] [join {} x] [join {{a b}} x] [join [list [expr 1] [expr 2.5]] {}]
} {{a b c d} {a, b} {} {a b} 12.5}
case "join a long list" {string length [join [lrepeat 1000 abc] --]} {4998}
fails "join needs a list" {join "a \{"} {unmatched open brace in list} {TCL VALUE LIST BRACE}
fails "join takes one separator" {
    join a b c
} {wrong # args: should be "join list ?joinString?"} {TCL WRONGARGS}
