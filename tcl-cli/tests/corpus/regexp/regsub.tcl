# The regsub command.
case "the first match is replaced" {regsub {o+} {foo boo} 0} {f0 boo}
case "a variable gets the text and the result is the count" {
    list [regsub -all {o+} {foo boo} 0 out] $out
} {2 {f0 b0}}
case "no match copies the text" {list [regsub x abc y out] $out} {0 abc}
case "the whole match" {regsub -all {\d+} {a1 b22} {<&|\0>}} {a<1|1> b<22|22>}
case "groups" {regsub {(\w+) (\w+)} {hello world!} {\2 \1}} {world hello!}
case "absent groups are empty" {regsub {(x)?b} abc {[\1\7]}} {a[]c}
case "backslashes" {regsub b abc {\& \\ \\1 \n \\&}} {a& \ \1 \n \bc}
case "a final backslash" {regsub b abc \\} {a\c}
case "empty matches" {regsub -all {a*} béaac -} {-b-é--c-}
case "an empty match at the end" {regsub -all {x*} ab -} {-a-b-}
case "the empty pattern with plain text" {
    list [regsub -all {} abc -] [regsub -all {} {} -] [regsub {} {} -]
} {-a-b-c {} -}
case "the empty pattern with a reference" {regsub -all {} abc -&} {-a-b-c-}
case "plain replacement ignores -expanded" {
    list [regsub -all -expanded {a b} {ab a b} -] [regsub -all -expanded {a b+} {ab a b} -]
} {{ab -} {- a b}}
case "-nocase keeps the case of the match" {regsub -all -nocase {é} aÉé <&>} {a<É><é>}
case "-line" {split [regsub -all -line {^} "a\nb\n" >] \n} {>a >b >}
case "-linestop" {split [regsub -linestop {a.*} "ab\nc" x] \n} {x c}
case "-lineanchor" {split [regsub -all -lineanchor {.$} "ab\ncd" x] \n} {ax cx}
case "-start keeps what precedes" {regsub -all -start 2 é éééé e} {ééee}
case "-start at and beyond the end" {list [regsub -start 3 {$} abc !] [regsub -start 4 {$} abc !]} {abc! abc}
case "-start hides the start of the line" {regsub -start 1 {^b} ab x} {ab}
case "-- ends the switches" {regsub -- -a b-a -} {b-}
case "the subject's variable may get the result" {set s a.b.c; regsub -all {\.} $s / s; set s} {a/b/c}
fails "too few arguments" {
    regsub a b
} {wrong # args: should be "regsub ?-option ...? exp string subSpec ?varName?"} {TCL WRONGARGS}
fails "too many arguments" {
    regsub a b c d e
} {wrong # args: should be "regsub ?-option ...? exp string subSpec ?varName?"} {TCL WRONGARGS}
fails "an unknown switch" {
    regsub -inline a b c
} {bad option "-inline": must be -all, -nocase, -expanded, -line, -linestop, -lineanchor, -start, or --} {TCL LOOKUP INDEX option -inline}
fails "a bad pattern" {
    regsub {a(} b c
} {couldn't compile regular expression pattern: parentheses () not balanced} {REGEXP REG_EPAREN {parentheses () not balanced}}
fails "a variable that cannot be set" {
    set out(1) 1; regsub a a b out
} {can't set "out": variable is array} {TCL WRITE VARNAME}
