# The operators of expr, on every kind of operand.

case "precedence" {
    list [expr {1 + 2 * 3 ** 2}] [expr {-2 ** 2}] [expr {1 << 2 + 1}] [expr {1 | 2 ^ 3 & 4}] [expr {2 ** 3 ** 2}]
} {19 4 8 3 512}
case "division rounds down" {
    list [expr {-7 / 2}] [expr {7 / -2}] [expr {-7 % 2}] [expr {7 % -2}]
} {-4 -4 1 -1}
case "big division rounds down" {
    list [expr {-(2**70 + 1) / 2}] [expr {-(2**70) % 7}] [expr {5 % -(2**70)}]
} {-590295810358705651713 5 -1180591620717411303419}
case "integers grow past 64 bits" {
    set min -9223372036854775808
    list [expr {$min - 1}] [expr {-$min}] [expr {$min / -1}] [expr {$min % -1}] [expr {$min * $min}]
} {-9223372036854775809 9223372036854775808 9223372036854775808 0 85070591730234615865843651857942052864}
case "what overflows under a mask keeps its low bits" {
    apply {{v n} {
        list [expr {($v << $n | $v >> 9) & 0xffffffff}] [expr {($v * $v + $v - 7) & 0x7fffffffffffffff}] \
            [expr {(-$v - $v - $v ^ $v << 70) & 0xffff}] [expr {($v * $v & -256) >> 100}] \
            [expr {($v * $v >> 64) & 0xffff}] [expr {$v * $v % 1000003 & 0xffff}] [expr {($v + $v + $v) & 2**64}]
    }} 9000000000000000123 22
} {1055998464 4413481569375501197 65167 63897733 15957 14400 18446744073709551616}
case "a double under a mask is still refused" {
    apply {v {list [catch {expr {($v * $v + 0.5) & 255}} message] $message}} 9000000000000000123
} {1 {can't use floating-point value as operand of "&"}}
case "shifts" {
    list [expr {1 << 63}] [expr {-1 << 64}] [expr {-5 >> 100}] [expr {-(2**70 + 1) >> 69}] [expr {0 << 2**70}]
} {9223372036854775808 -18446744073709551616 -1 -3 0}
case "bits of negative big integers" {
    list [expr {-(2**70) & (2**72 - 1)}] [expr {-(2**70) | 5}] [expr {~(2**70)}] [expr {-1 ^ 2**64}]
} {3541774862152233910272 -1180591620717411303419 -1180591620717411303425 -18446744073709551617}
case "integer powers" {
    list [expr {0 ** 0}] [expr {2 ** -1}] [expr {-1 ** -3}] [expr {1 ** 2**70}] [expr {3 ** 41}]
} {1 0 -1 1 36472996377170786403}
case "doubles" {
    list [expr {1 / 2.0}] [expr {1 / 0.0}] [expr {0.1 + 0.2}] [expr {1e17}] [expr {-0.0}] [expr {2**70 + 0.5}]
} {0.5 Inf 0.30000000000000004 1e+17 -0.0 1.1805916207174113e+21}
case "numbers in every base" {expr {0x1f + 0o17 + 017 + 0b11 + " 1 "}} {65}
case "a result is respelled" {
    set x 0x10
    list [expr {$x}] [expr {1 ? $x : 0}] [expr {"1e2"}] [expr {"word"}] [expr {true}]
} {16 16 100.0 word true}
case "integers and doubles compare exactly" {list [expr {2**53 + 1 > 2.0**53}] [expr {10**400 < Inf}]} {1 1}
own case "the largest wide integer is below the double nearest to it" {expr {2**63 - 1 < 2.0**63}} {1}
case "NaN equals nothing" {
    set n NaN
    list [expr {$n == $n}] [expr {$n != $n}] [expr {$n < 1}] [expr {$n eq $n}]
} {0 1 0 1}
case "texts compare when either is no number" {
    list [expr {"10" < "9"}] [expr {"10" < "9x"}] [expr {1 == 1.0}] [expr {1 eq 1.0}]
} {0 1 1 0}
case "in and ni compare texts" {list [expr {1 in {0 1}}] [expr {1 in {01 1.0}}] [expr {"" ni {}}]} {1 0 1}
case "logic stops early" {
    list [expr {0 && [error no]}] [expr {"yes" || [error no]}] [expr {0 ? [error no] : 2}] [expr {!"off"}]
} {0 1 2 1}
case "operands are read in order" {
    set x 1
    expr {$x + [incr x] * $x}
} {5}
fails "integer division by zero" {expr {1 % 0}} {divide by zero} {ARITH DIVZERO {divide by zero}}
fails "zero divided by zero" {
    expr {0 / 0.0}
} {domain error: argument not in valid range} {ARITH DOMAIN {domain error: argument not in valid range}}
fails "zero to a negative power" {
    expr {0 ** -1}
} {exponentiation of zero by negative power} {ARITH DOMAIN {exponentiation of zero by negative power}}
fails "an exponent too large" {expr {2 ** 2**40}} {exponent too large} {NONE}
fails "a negative shift" {expr {1 << -1}} {negative shift argument} {NONE}
fails "a word as an operand" {
    expr {"a" + 1}
} {can't use non-numeric string as operand of "+"} {ARITH DOMAIN {non-numeric string}}
fails "an empty operand" {
    expr {{} * 1}
} {can't use empty string as operand of "*"} {ARITH DOMAIN {empty string}}
fails "a bad octal operand" {
    expr {"08" - 1}
} {can't use invalid octal number as operand of "-"} {ARITH DOMAIN {invalid octal number}}
fails "a bad octal operand with a prefix" {
    expr {"0o19" - 1}
} {can't use invalid octal number as operand of "-"} {ARITH DOMAIN {invalid octal number}}
fails "a bad octal argument" {
    expr {abs("08a")}
} {expected number but got "08a" (looks like invalid octal number)} {TCL VALUE NUMBER}
fails "a double as an operand of remainder" {
    expr {1.5 % 2}
} {can't use floating-point value as operand of "%"} {ARITH DOMAIN {floating-point value}}
fails "a word as a condition" {
    expr {"maybe" && 1}
} {expected boolean value but got "maybe"} {TCL VALUE NUMBER}
fails "a negated variable in a condition is tested as a boolean" {
    apply {flag {if {!$flag} {}}} maybe
} {expected boolean value but got "maybe"} {TCL VALUE NUMBER}
fails "a negated variable in a computed expression is an operand" {
    set flag maybe; set choice {!$flag ? 1 : 2}; expr $choice
} {can't use non-numeric string as operand of "!"} {ARITH DOMAIN {non-numeric string}}
fails "a word as the operand of not" {
    if {!"maybe"} {}
} {can't use non-numeric string as operand of "!"} {ARITH DOMAIN {non-numeric string}}
fails "a missing operand" {
    expr {1 +}
} {missing operand at _@_
in expression "1 +_@_"} {TCL PARSE EXPR MISSING}
fails "a bare word" {
    expr {one}
} {invalid bareword "one"
in expression "one";
should be "$one" or "{one}" or "one(...)" or ...} {TCL PARSE EXPR BAREWORD}
fails "an unknown function" {
    expr {nothing(1)}
} {invalid command name "tcl::mathfunc::nothing"} {TCL LOOKUP COMMAND tcl::mathfunc::nothing}

case "operations on bits take every sort of operand in a procedure" {
    proc bits {x y} {
        lmap operation {{$x & $y} {$x | $y} {$x ^ $y} {$x & 0xffffffff} {$x >> 3} {$x << 62} {int($x << 63)}} {
            catch {apply [list {x y} [list expr $operation]] $x $y} result
            set result
        }
    }
    list [bits [expr 6] [expr 3]] [bits [expr -7] 0x1f] [bits [expr {1 << 70}] [expr -1]] [lindex [bits [expr 1.5] 1] 0]
} {{2 7 5 6 0 27670116110564327424 0} {25 -1 -26 4294967289 -1 -32281802128991715328 -9223372036854775808} {1180591620717411303424 -1 -1180591620717411303425 0 147573952589676412928 5444517870735015415413993718908291383296 0} {can't use floating-point value as operand of "&"}}
case "operations on two literals overflow and fail when they run" {
    proc p {} {list [expr {0x7FFFFFFF >> 6}] [expr {1 << 64}] [expr {9223372036854775807 + 1}] [expr {0 && 1 / 0}] [catch {expr {1 % 0}} m] $m}
    p
} {33554431 18446744073709551616 9223372036854775808 0 1 {divide by zero}}
case "short text spells integers in a loop" {
    proc p {} {
        foreach x {0x1b 12 -3 0X0a 010 0x1b} {lappend seen [expr {$x ^ 1}] [expr {$x < 11}] $x}
        return $seen
    }
    p
} {26 0 0x1b 13 0 12 -4 1 -3 11 1 0X0a 9 1 010 26 0 0x1b}
