# Scripts that between them make every kind of charge, each with its result.
case procedures {proc f {n {m 1} args} {expr {$n ? $n * [f [incr n -1]] : $m}}; f 4} 24
case collections {
    foreach k {b a c} {dict lappend d $k [string repeat $k 20]; set a($k) [list $k]}
    list [lsort [array names a]] [string length $d]
} {{a b c} 68}
case exceptions {try {throw {A B} oops} trap A {m o} {dict get $o -errorcode} finally {set f 1}} {A B}
case traces {
    proc note args {lappend ::log [lindex $args end]}
    trace add variable v {write unset} note
    trace add command note rename list
    apply {{} {upvar #0 v v; set v 1; unset v}}
    rename note noted
    set log
} {write unset}
case namespaces {
    namespace eval n {variable v 1; proc p {} {variable v; incr v}; namespace export p; namespace ensemble create}
    namespace import n::p
    list [p] [n p] [namespace delete n]
} {2 3 {}}
case coroutines {coroutine c apply {{} {yield [yield]}}; list [c 1] [rename c {}]} {1 {}}
case objects {
    oo::class create C {variable v; constructor x {set v $x}; method m {} {return $v}; destructor {set ::gone 1}}
    list [[C create o 7] m] [o destroy] $gone
} {7 1 1}
case text {list [regsub {(a+)b} caab {\1}] [format %5.1f 2] [expr {3 ** 50}]} {caa {  2.0} 717897987691852588770249}
case events {after 0 {set done 1}; vwait done; set done} 1
case children {interp create c; c alias up echo; list [c eval {up 1 2}] [interp delete c]} {{1 2} {}}
case channels {
    proc device {method args} {dict get {initialize {initialize finalize watch read} read a\nb finalize {}} $method}
    set c [chan create read device]
    list [gets $c] [close $c]
} {a {}}
