# string is.

case "classes of characters" {
    lmap c {alnum alpha ascii control digit graph lower print punct space upper wordchar xdigit} {join [lmap s {a F 7 _ $ { } \t \u00e9 \u0663 \u2028} {string is $c $s}] {}}
} {1110000110 1100000100 1111111000 0000001000 0010000010 1111100110 1000000100 1111110111 0001000000 0000011001 0100000000 1111000110 1110000000}
case "the empty string passes unless strict" {
    list [string is digit {}] [string is digit -strict {}] [string is list -strict {}]
} {1 0 1}
case "booleans are words, 0 and 1" {
    lmap s {0 1 2 1.0 y TRU of o { 1}} {string is boolean $s}
} {1 1 0 0 1 1 1 0 0}
case "true and false" {
    lmap s {1 0 yes off} {list [string is true $s] [string is false $s]}
} {{1 0} {0 1} {1 0} {0 1}}
case "integers have sizes" {
    lmap s {{ 12 } 0x1f 08 1.0 4294967295 4294967296 18446744073709551615 18446744073709551616} {string cat [string is integer $s] [string is wideinteger $s] [string is entier $s]}
} {111 111 000 000 111 011 011 001}
case "doubles" {lmap s {1 .5 1e9 1e inf NaN 0x10 . 1e999} {string is double $s}} {1 1 1 0 1 1 1 0 1}
case "lists" {lmap s [list {a b} "a \{" {"a"b}] {string is list $s}} {1 0 0}
case "-failindex counts characters" {string is alpha -failindex i \u00e9a1; set i} {2}
case "-failindex in integers" {
    lmap s {{ 12 x} 1.5 0189 +x 4294967296} {string is integer -failindex i $s; set i}
} {4 1 2 0 -1}
case "-failindex in doubles" {
    lmap s {1e+ 0189.5x infin 0xg { }} {string is double -failindex i $s; set i}
} {1 6 3 1 0}
case "-failindex in a list" {string is list -failindex i {a  {b}c}; set i} {3}
case "-failindex is left alone on success" {string is digit -failindex i 1; info exists i} {0}
fails "-failindex needs a variable" {
    string is alp -failindex x
} {wrong # args: should be "string is alpha ?-strict? ?-failindex var? str"} {TCL WRONGARGS}
fails "an ambiguous class" {
    string is al x
} {ambiguous class "al": must be alnum, alpha, ascii, control, boolean, digit, double, entier, false, graph, integer, list, lower, print, punct, space, true, upper, wideinteger, wordchar, or xdigit} {TCL LOOKUP INDEX class al}
fails "an unknown option" {
    string is alpha -x y
} {bad option "-x": must be -strict or -failindex} {TCL LOOKUP INDEX option -x}
