# Sorting lists.

case "lsort orders by code point" {lsort {b A \u00e9 a {} B ab}} {{} A B a ab b é}
case "lsort looks past a long common start" {
    lsort {prefixprefix2 prefixprefix prefixprefix10 prefixprefix1}
} {prefixprefix prefixprefix1 prefixprefix10 prefixprefix2}
own case "lsort orders NUL first" {lsort -indices [list a\1 a\0 a a\0\0]} {2 1 3 0}
case "lsort -nocase is stable" {lsort -nocase {b A a B \u00c9 \u00e9 _}} {_ A a b B É é}
case "lsort -decreasing is stable" {lsort -decreasing -nocase {b A a B}} {b B A a}
case "lsort -dictionary" {
    lsort -dictionary {x10 x9 X9 x09 bigBoy bigbang bigboy x x- 12 2 0 00}
} {0 00 2 12 bigbang bigBoy bigboy x x- X9 x9 x09 x10}
case "lsort -dictionary with long numbers" {
    lsort -dictionary {a10000000000 a999999999 a99999999 a0999999998 a: a/}
} {a/ a99999999 a0999999998 a999999999 a10000000000 a:}
case "lsort -integer" {
    lsort -integer {10 -3 0x8 010 9223372036854775807 -9223372036854775808}
} {-9223372036854775808 -3 0x8 010 10 9223372036854775807}
case "lsort -real" {lsort -real {1e1 0.0 -0.0 -Inf 2 -1.5 Inf}} {-Inf -1.5 0.0 -0.0 2 1e1 Inf}
case "lsort takes the last of its options" {
    lsort -command nothing -decreasing -integer -increasing {10 9}
} {9 10}
case "lsort -unique keeps the last" {lsort -unique -index 0 {{a 1} {b 2} {a 3}}} {{a 3} {b 2}}
case "lsort -unique -integer" {lsort -unique -integer {1 01 2 0x1}} {0x1 2}
case "lsort -indices" {lsort -indices {c a b}} {1 2 0}
case "lsort -index follows a path" {
    lsort -integer -index {end 0} {{a {3 x}} {b c {1 y}}}
} {{b c {1 y}} {a {3 x}}}
case "lsort -stride" {lsort -stride 2 {b 1 a 2}} {a 2 b 1}
case "lsort -stride with -index" {lsort -stride 2 -index {1 end} -indices {a {x 2} b {y 1}}} {2 3 0 1}
case "lsort of a long list" {
    for {set i 0} {$i < 70000} {incr i} {lappend l [expr {$i * 7919 % 1000}]}
    set order [lsort -integer -indices $l]
    list [lrange $order 0 2] [lrange $order end-2 end]
} {{0 1000 2000} {67321 68321 69321}}
case "lsort -command" {lsort -command {apply {{a b} {expr {$b - $a}}}} {2 3 1}} {3 2 1}
case "lsort -command asks in the usual order" {
    proc ask {a b} {lappend ::asked $a$b; string compare $a $b}
    lsort -command ask {e d a c b g f}
    set asked
} {ed ac da dc bg bf gf ab cb cf df ef}
case "lsort -command may contradict itself" {
    proc waver {a b} {expr {[incr ::n] % 3 - 1}}
    lsort [lsort -command waver {a b c d e f g h i}]
} {a b c d e f g h i}
case "lsort -command may change the list's variable" {
    set l [list c a b]
    lsort -command {apply {{a b} {lset ::l 0 X; string compare $a $b}}} $l
} {a b c}
fails "lsort -command that fails" {lsort -command {apply {{a b} {error oops}}} {a b}} {oops} {NONE}
case "lsort -command shows in the trace" {
    proc refuse {a b} {error no}
    catch {lsort -command refuse {x y}}
    lrange [split $errorInfo \n] 4 6
} {{    invoked from within} {"refuse x y"} {    (-compare command)}}
fails "lsort -command that gives no integer" {
    lsort -command list {a b}
} {-compare command returned non-integer result} {TCL OPERATION LSORT COMPARISONFAILED}
fails "lsort -integer with a word" {lsort -integer {1 a}} {expected integer but got "a"} {TCL VALUE NUMBER}
fails "lsort -real with NaN" {
    lsort -real {1 NaN}
} {floating point value is Not a Number} {TCL VALUE DOUBLE NAN}
fails "lsort -index beyond a sublist" {
    lsort -index 1 {{a b} c}
} {element 1 missing from sublist "c"} {TCL OPERATION LSORT INDEXFAILED}
fails "lsort -index that can never match" {
    lsort -index end+1 {a}
} {index "end+1" cannot select an element from any list} {TCL VALUE INDEXOUTOFRANGE}
fails "lsort -index without its value" {
    lsort -index {a}
} {"-index" option must be followed by list index} {TCL ARGUMENT MISSING}
fails "lsort -command without its value" {
    lsort -command {a}
} {"-command" option must be followed by comparison command} {TCL ARGUMENT MISSING}
fails "lsort -stride without its value" {
    lsort -stride {a}
} {"-stride" option must be followed by stride length} {TCL ARGUMENT MISSING}
fails "lsort -stride too short" {
    lsort -stride 1 {a}
} {stride length must be at least 2} {TCL OPERATION LSORT BADSTRIDE}
fails "lsort -stride with a partial group" {
    lsort -stride 2 {a b c}
} {list size must be a multiple of the stride length} {TCL OPERATION LSORT BADSTRIDE}
fails "lsort -stride with -index outside the group" {
    lsort -stride 2 -index 2 {a b}
} {when used with "-stride", the leading "-index" value must be within the group} {TCL OPERATION LSORT BADINDEX}
fails "lsort with an unknown option" {
    lsort -up {a}
} {bad option "-up": must be -ascii, -command, -decreasing, -dictionary, -increasing, -index, -indices, -integer, -nocase, -real, -stride, or -unique} {TCL LOOKUP INDEX option -up}
fails "lsort needs a list" {lsort} {wrong # args: should be "lsort ?-option value ...? list"} {TCL WRONGARGS}
fails "a fraction is no integer to sort by" {lsort -integer {1 2.75}} {expected integer but got "2.75"} {TCL VALUE NUMBER}
