# Shortcuts that code takes once it has run a few times, or when its words are of a simple kind.

case "a computed name calls whatever it names each time" {
    proc one {x} {return 1$x}
    proc many {args} {return [llength $args]}
    proc run {names} {lmap name $names {catch {$name a} result; set result}}
    run {one one one many list one nothing one}
} {1a 1a 1a 1 a 1a {invalid command name "nothing"} 1a}

case "one site applies several lambdas" {
    namespace eval n {}
    proc run {lambdas} {lmap lambda $lambdas {catch {apply $lambda 2} result; set result}}
    set double {{x} {expr {2 * $x}}}
    run [list $double $double $double {{x {y 5}} {expr {$x + $y}}} {{x} {namespace current} n} {{} {return nothing}} $double]
} {4 4 4 7 ::n {wrong # args: should be "apply lambdaExpr"} 4}

case "a lambda sees its words in a later call" {
    proc run {} {lindex [lmap i {1 2 3 4} {apply {{i} {if {$i == 4} {info level 0}}} $i}] end}
    run
} {apply {{i} {if {$i == 4} {info level 0}}} 4}

case "deep recursion returns through calls with and without frames" {
    proc sum {n} {if {$n == 0} {return [info level]}; expr {$n + [sum [expr {$n - 1}]]}}
    list [sum 300] [sum 300] [sum 5]
} {45451 45451 21}

case "a tail call can be caught, and is made all the same" {
    proc run {} {lappend ::log [catch {tailcall lappend ::log called}]; return}
    run
} {2 called}

case "a long chain of tail calls stays at one level" {
    proc count {n} {if {$n == 0} {return [info level]}; tailcall count [expr {$n - 1}]}
    count 5000
} 1

case "a list of literals is not changed by its users" {
    proc make {} {set items [list a b]; lappend items c; lset items 0 z; return $items}
    list [make] [make] [list] [list {} #a {b c}] [list #a]
} {{z b c} {z b c} {} {{} #a {b c}} {{#a}}}

case "concat joins lists and plain words" {
    set items [list a {b c}]
    list [concat $items 12 x] [concat 5 [list #a b]] [concat $items { 7 }] [concat [list #a] b] [concat x]
} {{a {b c} 12 x} {5 {#a} b} {a {b c} 7} {{#a} b} x}

case "text that was used as a number keeps its spelling" {
    proc run {words} {lmap word [split $words ,] {expr {$word + 1}; if {$word < 3} {}; set word}}
    run 12,012,0x10,+5,1e2,0,-0
} {12 012 0x10 +5 1e2 0 -0}

case "small constants give way to large numbers" {
    proc run {n} {set m $n; incr m; list [expr {$n + 1}] [expr {-$n - 2}] [expr {$n - -2147483648}] $m [expr {$n > 5 ? "above" : "below"}]}
    list [run 9223372036854775807] [lindex [run 4] end]
} {{9223372036854775808 -9223372036854775809 9223372039002259455 9223372036854775808 above} below}

case "unbraced expressions of one shape take any numbers" {
    lmap {a b} {1 2 -1 2 1.5 -2 010 1 0x10 1 {1 + 1} 3 99999999999999999999 1} {expr $a * $b - 1}
} {1 -3 -4.0 7 15 3 99999999999999999998}

case "indices with an offset" {
    lmap index {1+1 3-1 end-2 end+0 0-1 010+0 1+-1 end-10 2147483647+1} {lindex {a b c d e f g h i} $index}
} {c c g i {} i a {} {}}

case "a result that is only returned still ends its procedure in full" {
    set log {}
    proc note {args} {lappend ::log unset}
    proc traced {} {set x 1; trace add variable x unset note; eval {list a b}}
    proc counted {args} {return [eval list {*}$args]}
    proc tail {} {catch {tailcall list late}; eval {list early}}
    proc cost {} {set before [info cmdcount]; counted 1 2; expr {[info cmdcount] - $before}}
    list [lmap n {1 2 3} {list [traced] [counted $n] [tail]}] $log [expr {[cost] == [cost]}]
} {{{{a b} 1 late} {{a b} 2 late} {{a b} 3 late}} {unset unset unset} 1}

case "expanded words of any number arrive in order" {
    set shared z
    proc gather {args} {join $args ""}
    proc run {count} {
        global shared
        set items [lrange {a b c d e f g h i j k l m n} 0 $count-1]
        gather {*}$items - {*}[list] $shared {*}$shared {*}[lreverse $items]
    }
    lmap count {0 0 1 3 4 5 11 14} {run $count}
} {-zz -zz a-zza abc-zzcba abcd-zzdcba abcde-zzedcba abcdefghijk-zzkjihgfedcba abcdefghijklmn-zznmlkjihgfedcba}

case "the length of a text follows its changes" {
    proc run {} {
        set text [string repeat \u00e9 20]
        foreach piece [list "" a \u0113 12] {append text $piece; lappend lengths [string length $text] [string length $text]}
        set text [lrepeat 9 ab]
        lappend lengths [string length $text] [string length [lappend text c]] [string length $text]
        lappend lengths [string length \u00e9a] [string length [expr {10 ** 3}]] [string length [binary format c2 {200 201}]]
    }
    run
} {20 20 21 21 22 22 24 24 26 28 28 2 4 2}
