# Commands that are longer than what a limit's callback grants at a time.

set granting {
    proc more {limit amount} {
        incr ::asked
        c limit $limit -value [expr {[c limit $limit -value] + $amount}]
    }
    proc guest {} {
        interp create -safe c
        c eval {
            for {set i 0} {$i < 30000} {incr i} {lappend list [expr {$i * 7919 % 30011}]}
            set text [join $list]
            list
        }
    }
    # Whether the script gives its usual result for less than three times its usual work.
    proc finishes {script} {
        guest
        set start [c limit work -used]
        set expected [c eval $script]
        set usual [expr {[c limit work -used] - $start}]
        interp delete c
        guest
        set start [c limit work -used]
        c limit work -value [expr {$start + 1000}] -command {more work 5000}
        list [expr {[c eval $script] eq $expected}] [expr {[c limit work -used] - $start < 3 * $usual}]
    }
}

foreach {name script} {
    lsort {lindex [lsort $list] 777}
    "lsort of a text" {lindex [lsort -integer $text] 777}
    regexp {regexp -all {\d*7\y} $text}
    regsub {regsub -all {(\d)(\d)} $text {\2\1} swapped}
    "array set" {array set a $text; array size a}
    foreach {foreach item $text {break}; set item}
    expansion {llength [list {*}$text]}
    lsearch {lsearch -all -regexp $text {^7+$}}
    "string map" {string length [string map {1 one 2 two 3 three} $text]}
    "a power" {string length [expr {7 ** 100000}]}
} {
    own case "$name finishes on small grants of work" "$granting; [list finishes $script]" {1 1}
}

foreach {name script} {
    eval {eval [string repeat {incr i;} 30000]}
    subst {string length [subst [string repeat {$i } 60000]]}
    "dict with" {dict with list {}; set 0}
    "dict map" {dict size [dict map {key value} $text {set key}]}
    append {append pieces {*}$list {*}$list; string length $pieces}
    upvar {apply {names {upvar #0 {*}$names {*}$names; llength [info vars]}} $list}
    "a growing array" {for {set i 0} {$i < 120000} {incr i} {set a($i) {}}; array size a}
} {
    own case "$name ends well on small grants of work" "$granting; lindex \[[list finishes $script]\] 0" 1
}

own case "a long deletion on small grants runs every trace" [string cat $granting {
    guest
    c eval {
        namespace eval doomed {foreach name $::list {set ${name}(a) {}; set ${name}b(a) {}}; proc p {} {}}
        trace add command doomed::p delete {lappend ::seen}
    }
    c limit work -value [expr {[c limit work -used] + 1000}] -command {more work 5000}
    c eval {namespace delete doomed; set seen}
}] {::doomed::p {} delete}

case "a sort finishes on small grants of time" {
    proc extend {} {
        set end [expr {[clock milliseconds] + 20}]
        c limit time -seconds [expr {$end / 1000}] -milliseconds [expr {$end % 1000}]
    }
    interp create -safe c
    c eval {for {set i 0} {$i < 50000} {incr i} {lappend list [expr {$i * 7919 % 50021}]}}
    c limit time -command extend
    extend
    c eval {llength [lsort -dictionary $list]}
} 50000

own case "a command finishes on small grants of memory" [string cat $granting {
    guest
    c limit memory -value [c limit memory -used] -command {more memory 10000}
    c eval {expr {[llength [split $text {}]] == [string length $text]}}
}] 1

own case "a callback that makes no room ends a command that would fit again after failing" [string cat $granting {
    guest
    c limit memory -value [expr {[c limit memory -used] + 1000000}] -command {incr asked}
    list [catch {c eval {regexp -all -inline {\d} $text}} message] $message $asked
}] {1 {memory limit exceeded} 1}

own case "a single grant is not stretched" [string cat $granting {
    guest
    set start [c limit work -used]
    c limit work -value [expr {$start + 1000}] -command {if {![info exists asked]} {more work 110000}}
    list [catch {c eval {lsort $list}} message] $message [expr {[c limit work -used] - $start < 250000}]
}] {1 {work limit exceeded} 1}

own case "a command whose trace has run is not run again" [string cat $granting {
    guest
    c eval {trace add variable a(0) write {incr ::writes;#}}
    c limit work -value [expr {[c limit work -used] + 1000}] -command {more work 5000}
    c eval {array set a $text; list $writes [array size a]}
}] {1 15000}
