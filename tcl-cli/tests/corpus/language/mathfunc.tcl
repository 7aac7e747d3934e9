# The functions of expr.

case "abs" {
    list [expr {abs(-3)}] [expr {abs(-0.0)}] [expr {abs(-9223372036854775808)}] [expr {abs(-2**70)}]
} {3 0.0 9223372036854775808 1180591620717411303424}
case "trigonometry" {
    lmap f {sin cos tan asin acos atan sinh cosh tanh} {format %.6f [tcl::mathfunc::$f 0.5]}
} {0.479426 0.877583 0.546302 0.523599 1.047198 0.463648 0.521095 1.127626 0.462117}
case "functions of two doubles" {
    list [expr {atan2(0, -1)}] [expr {hypot(3, 4)}] [expr {fmod(-7, 2)}] [expr {pow(2, 10)}]
} {3.141592653589793 5.0 -1.0 1024.0}
case "exponents and logarithms" {
    list [expr {exp(0)}] [expr {exp(1000)}] [expr {log(0)}] [expr {log10(1000)}]
} {1.0 Inf -Inf 3.0}
case "bool" {list [expr {bool("yes")}] [expr {bool(0.0)}] [expr {bool(2**70)}]} {1 0 1}
case "ceil and floor" {list [expr {ceil(-0.5)}] [expr {floor(-0.5)}] [expr {ceil(2)}]} {-0.0 -1.0 2.0}
case "ceil and floor of integers that are no doubles" {
    list [expr {ceil(2**53 + 1)}] [expr {floor(2**54 - 1)}] [expr {floor(10**400)}]
} {9007199254740994.0 18014398509481982.0 1.7976931348623157e+308}
case "double" {
    list [expr {double(3)}] [expr {double(2**70)}] [expr {double(-10**401)}]
} {3.0 1.1805916207174113e+21 -Inf}
case "entier is exact" {
    list [expr {entier(-2.7)}] [expr {entier(1e20)}] [expr {entier(2.0**63)}]
} {-2 100000000000000000000 9223372036854775808}
case "int and wide keep 64 bits" {
    list [expr {int(2**64 + 5)}] [expr {wide(2**63)}] [expr {int(-1e19)}]
} {5 -9223372036854775808 8446744073709551616}
case "round goes away from zero" {
    lmap x {0.5 -0.5 2.5 0.49999999999999994 1e20 7} {expr {round($x)}}
} {1 -1 3 0 100000000000000000000 7}
case "sqrt" {list [expr {sqrt(2)}] [expr {sqrt(10**400)}]} {1.4142135623730951 1e+200}
case "isqrt" {
    list [expr {isqrt(15)}] [expr {isqrt(2**63 - 1)}] [expr {isqrt(10**40)}] [expr {isqrt(17.9)}]
} {3 3037000499 100000000000000000000 4}
case "min and max keep the first" {
    list [expr {max(1, 1.0, -2)}] [expr {min(3, 2.0, 2)}] [expr {max(2**70, 1e20)}]
} {1 2.0 1180591620717411303424}
case "srand fixes the sequence" {
    list [expr {srand(1)}] [expr {rand()}] [expr {srand(0)}] [expr {srand(-1)}]
} {7.826369259425611e-6 0.13153778814316625 0.24257829889775176 0.7574217011022483}
case "rand stays between 0 and 1" {tcl::mathop::< 0 [expr {rand()}] 1} {1}
case "each interpreter has its own seed" {
    interp create child
    expr {srand(1)}
    child eval {expr {srand(2)}}
    expr {rand()}
} {0.13153778814316625}
case "a script may add a function" {
    proc tcl::mathfunc::twice {x} {expr {2 * $x}}
    expr {twice(4)}
} {8}
case "a namespace may shadow a function" {
    namespace eval n::tcl::mathfunc {proc abs {x} {return mine}}
    namespace eval n {expr {abs(1)}}
} {mine}
fails "sqrt of a negative number" {
    expr {sqrt(-1)}
} {domain error: argument not in valid range} {ARITH DOMAIN {domain error: argument not in valid range}}
fails "isqrt of a negative number" {
    expr {isqrt(-1)}
} {square root of negative argument} {ARITH DOMAIN {domain error: argument not in valid range}}
fails "acos outside its domain" {
    expr {acos(2)}
} {domain error: argument not in valid range} {ARITH DOMAIN {domain error: argument not in valid range}}
fails "fmod by zero" {
    expr {fmod(1, 0)}
} {domain error: argument not in valid range} {ARITH DOMAIN {domain error: argument not in valid range}}
fails "int of infinity" {
    expr {int(Inf)}
} {integer value too large to represent} {ARITH IOVERFLOW {integer value too large to represent}}
fails "round of NaN" {expr {round(NaN)}} {floating point value is Not a Number} {TCL VALUE DOUBLE NAN}
fails "abs of a word" {expr {abs("x")}} {expected number but got "x"} {TCL VALUE NUMBER}
fails "sin of a word" {expr {sin("x")}} {expected floating-point number but got "x"} {TCL VALUE NUMBER}
fails "srand of a double" {expr {srand(1.5)}} {expected integer but got "1.5"} {TCL VALUE INTEGER}
fails "a function with too few arguments" {
    expr {atan2(1)}
} {not enough arguments for math function "atan2"} {TCL WRONGARGS}
fails "a function with too many arguments" {
    expr {rand(1)}
} {too many arguments for math function "rand"} {TCL WRONGARGS}
fails "max of nothing" {expr {max()}} {not enough arguments to math function "max"} {NONE}
case "functions of one computed number, at the ends of their ranges" {
    proc p {x} {
        set x [expr $x]
        list [catch {expr {int($x)}} a] $a [expr {double($x)}] [expr {abs($x)}] [catch {expr {sqrt($x)}} b] $b
    }
    lmap x {4 -2.5 -0.0 -9223372036854775807-1 9223372036854775808.0 1e308*10 3**50} {p $x}
} {{0 4 4.0 4 0 2.0} {0 -2 -2.5 2.5 1 {domain error: argument not in valid range}} {0 0 -0.0 0.0 0 -0.0} {0 -9223372036854775808 -9.223372036854776e+18 9223372036854775808 1 {domain error: argument not in valid range}} {0 -9223372036854775808 9.223372036854776e+18 9.223372036854776e+18 0 3037000499.97605} {1 {integer value too large to represent} Inf Inf 0 Inf} {0 6048575297968530377 7.178979876918526e+23 717897987691852588770249 0 847288609443.0}}
