# The operators of expr as commands.

case "operators with no operand" {lmap op {+ * & | ^ ** < == eq} {tcl::mathop::$op}} {0 1 -1 0 0 1 1 1 1}
case "operators with one operand" {
    lmap op {+ * & | ^ ** - / ~ ! <} {tcl::mathop::$op 4}
} {4 4 4 4 4 4 -4 0.25 -5 0 1}
case "operators group from the left" {
    lmap op {+ * & | ^ - /} {tcl::mathop::$op 100 7 6}
} {113 4200 4 103 101 87 2}
case "powers group from the right" {tcl::mathop::** 2 3 2} {512}
case "operators of two operands" {lmap op {% << >> != ne in ni} {tcl::mathop::$op 13 2}} {1 52 3 1 1 0 1}
case "comparisons chain" {lmap op {< <= > >= == eq} {tcl::mathop::$op 1 1.0 2}} {0 1 0 0 0 0}
case "comparisons fall back on text" {tcl::mathop::< a b c} {1}
case "sums cross 64 bits" {tcl::mathop::+ 9223372036854775807 1 -2} {9223372036854775806}
case "operators can be imported" {
    namespace import tcl::mathop::*
    + 1 [* 2 3]
} {7}
fails "a lone operand is checked" {
    tcl::mathop::+ x
} {can't use non-numeric string as operand of "+"} {ARITH DOMAIN {non-numeric string}}
fails "a bit operator with a double" {
    tcl::mathop::& 1 2.0
} {can't use floating-point value as operand of "&"} {ARITH DOMAIN {floating-point value}}
fails "division by zero" {tcl::mathop::/ 1 0} {divide by zero} {ARITH DIVZERO {divide by zero}}
fails "in with a broken list" {tcl::mathop::in a "\{"} {unmatched open brace in list} {TCL VALUE LIST BRACE}
fails "minus needs an operand" {
    tcl::mathop::-
} {wrong # args: should be "tcl::mathop::- value ?value ...?"} {TCL WRONGARGS}
fails "a shift needs two operands" {
    tcl::mathop::<< 1
} {wrong # args: should be "tcl::mathop::<< integer shift"} {TCL WRONGARGS}
