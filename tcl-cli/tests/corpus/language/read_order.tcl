# Words are read from left to right, also when a read has effects.

case "a trace changes a variable that a later index reads again" {
    proc p {} {set a 1; trace add variable a read {incr a;#}; set r(2) two; set r(3) three; list $a $r($a)}
    p
} {2 three}
case "a trace on a later operand changes an earlier one" {
    proc p {} {set a 1; set b 2; trace add variable b read {set a 100;#}; expr {$a + $b * 3}}
    list [p] [p]
} {7 7}
case "code that ran before there was a trace" {
    proc p {} {upvar 1 a a b b; set a 1; list [expr {$a - -$b}] [set a 1] "$a,$b" [set a 1] [if {$a < $b + 0} {list less}]}
    set b 2
    set before [p]
    trace add variable b read {set a 100;#}
    list $before [p]
} {{3 1 1,2 1 less} {3 1 1,2 1 less}}
case "an index is read before the value to store" {
    proc p {} {set k old; set v(1) x; trace add variable v read {set k new;#}; set r($k) $v(1); array get r}
    p
} {old x}
case "global code" {
    set a 1; set r(1) one
    trace add variable r read {set ::a 2;#}
    list $a $r(1) $a
} {1 one 2}
