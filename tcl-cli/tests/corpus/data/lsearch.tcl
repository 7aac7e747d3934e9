# Searching lists.

case "lsearch matches globs" {list [lsearch {ab cd ce} c*] [lsearch {ab} x]} {1 -1}
case "lsearch -exact" {lsearch -exact {ab a* a} a*} {1}
case "lsearch -exact tells spellings of a number apart" {
    lmap wanted {1 01 +1 1.0} {lsearch -exact [list 01 [expr {1}] 1.0] $wanted}
} {1 0 -1 2}
case "lsearch -regexp" {lsearch -regexp -all {ab cb bc} {b$}} {0 1}
case "lsearch -nocase in each style" {
    lmap style {-exact -glob -regexp -sorted} {lsearch $style -nocase {a B} b}
} {1 1 1 1}
case "lsearch -all -inline -not" {lsearch -all -inline -not {a b a c} a} {b c}
case "lsearch -inline with no match" {lsearch -inline {a} b} {}
case "lsearch -start" {lmap start {1 end -4 9} {lsearch -start $start {a b a} a}} {2 2 0 -1}
case "lsearch -integer and -real" {
    list [lsearch -exact -integer {1 0x2} 2] [lsearch -exact -real {1 2.0} 2]
} {1 1}
case "lsearch -sorted finds the first" {lsearch -sorted {a b b b b c} b} {1}
case "lsearch -sorted -decreasing" {lsearch -sorted -decreasing -integer {30 20 10 5} 10} {2}
case "lsearch -sorted -dictionary" {lsearch -sorted -dictionary {a2 a9 a10} a10} {2}
case "lsearch -bisect finds the last" {
    lmap n {0 1 2 3 9} {lsearch -bisect -integer {1 3 3 5} $n}
} {-1 0 0 2 3}
case "lsearch -bisect -decreasing" {lsearch -bisect -decreasing -inline {e c a} b} {c}
case "lsearch -index" {lsearch -index 1 -inline {{a b} {c d}} d} {c d}
case "lsearch -subindices" {lsearch -all -index {0 1} -subindices {{{a b}} {{c b}}} b} {{0 0 1} {1 0 1}}
case "lsearch -subindices -all -inline" {lsearch -all -inline -subindices -index 0 {{ab 1} {ac 2}} a*} {ab ac}
fails "lsearch -index beyond a sublist" {
    lsearch -index 1 {a} b
} {element 1 missing from sublist "a"} {TCL OPERATION LSORT INDEXFAILED}
fails "lsearch -integer with a word" {
    lsearch -exact -integer {a} 1
} {expected integer but got "a"} {TCL VALUE NUMBER}
fails "lsearch -subindices needs -index" {
    lsearch -subindices a b
} {-subindices cannot be used without -index option} {TCL OPERATION LSEARCH BAD_OPTION_MIX}
fails "lsearch -bisect with -all" {
    lsearch -bisect -all a b
} {-bisect is not compatible with -all or -not} {TCL OPERATION LSEARCH BAD_OPTION_MIX}
fails "lsearch -start without its value" {lsearch -start a b} {missing starting index} {TCL ARGUMENT MISSING}
fails "lsearch with an ambiguous option" {
    lsearch -in a b
} {ambiguous option "-in": must be -all, -ascii, -bisect, -decreasing, -dictionary, -exact, -glob, -increasing, -index, -inline, -integer, -nocase, -not, -real, -regexp, -sorted, -start, or -subindices} {TCL LOOKUP INDEX option -in}
fails "lsearch needs a pattern" {
    lsearch a
} {wrong # args: should be "lsearch ?-option value ...? list pattern"} {TCL WRONGARGS}
