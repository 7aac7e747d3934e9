# Timers, idle callbacks and the event loop.

case "timers run in the order of their times" {
    after 600000 {lappend seen never}
    after 0 {lappend seen first}; after 10 {lappend seen early}; after 30 {lappend seen late; set done 1}
    vwait done
    set seen
} {first early late}
case "timers for the same moment run in the order they were made" {
    foreach n {1 2 3} {after 0 lappend seen $n}
    update
    set seen
} {1 2 3}
case "a negative delay is none" {after -5; after -5 {set ran 1}; update; set ran} 1
case "after sleeps at least as long as asked" {
    set start [clock microseconds]; after 20
    expr {[clock microseconds] - $start >= 20000}
} 1
case "sleeping runs no events" {after 0 {set ran 1}; after 5; info exists ran} 0
case "a script runs at the global level" {
    after 0 {set level [info level]}
    namespace eval n {apply {{} update}}
    set level
} 0
case "idle callbacks wait for the timers" {
    after idle {lappend seen idle}; after 0 {lappend seen timer}; update
    set seen
} {timer idle}
case "update idletasks leaves the timers" {
    after idle lappend seen idle; after 0 {lappend seen timer}; update idletasks
    set seen
} idle
case "a timer comes before an idle callback made by another" {
    after idle {after idle {lappend seen idle}; after 0 {lappend seen timer}}; update
    set seen
} {timer idle}
case "vwait finishes the timers that were due together" {after 0 {set v 1}; after 0 {set v 2}; vwait v; set v} 2
case "but not one that they made" {after 0 {set v 1; after 0 {set v 2}}; vwait v; set v} 1
case "cancel takes an identifier" {after cancel [after 0 {set ran 1}]; update; info exists ran} 0
case "cancel takes a script, and removes the newest" {
    set first [after 0 set ran 1]; after idle set ran 1
    after cancel set ran 1
    expr {[after info] eq $first}
} 1
case "cancelling what is gone does nothing" {set id [after 0 {}]; update; after cancel $id; after cancel nothing} {}
case "a timer can cancel one that is due with it" {
    after 0 {after cancel $second}; set second [after 0 {set ran 1}]; update
    info exists ran
} 0
case "info lists identifiers, the newest first" {
    set ids [list [after 1000 a] [after idle b]]
    expr {[after info] eq [lreverse $ids]}
} 1
case "info describes one" {list [after info [after 1000 a b]] [after info [after idle c]]} {{{a b} timer} {c idle}}
case "a running script is no longer listed" {after 0 {set seen [after info]}; update; set seen} {}
case "timers belong to their interpreter" {
    interp create a
    set id [a eval {after 0 {set ran 1}}]
    set listed [after info]; after cancel $id; update
    list $listed [a eval {set ran}]
} {{} 1}
case "timers go with their interpreter" {
    interp create a; a alias mark set ::ran 1
    a eval {after 0 mark; after idle mark}
    interp delete a; update
    info exists ran
} 0
case "a child's wait runs the parent's timers" {
    interp create a; after 0 {a eval {set v 7}}
    a eval {vwait v; set v}
} 7
case "a timer may delete its own interpreter" {
    interp create a; a alias die interp delete a
    a eval {after 0 die; after 0 {}}; update
    interp exists a
} 0
own case "a delay beyond any clock is accepted" {lindex [after info [after 0x7fffffffffffffff x]] 1} timer

case "vwait names a global variable" {after 0 {set v 1}; apply {{} {vwait v; info exists v}}} 0
case "vwait takes a qualified name" {namespace eval n {}; after 0 {set n::v 1}; vwait n::v; set n::v} 1
case "vwait on an array ends with any element" {array set a {}; after 0 {set a(k) 1}; vwait a; array get a} {k 1}
case "vwait on an element ignores the others" {after 0 {set a(j) 1; after 0 {set a(k) 2}}; vwait a(k); set a(k)} 2
case "unsetting ends a vwait" {set v 1; after 0 {unset v}; vwait v; info exists v} 0
case "an outer vwait returns after the inner one" {
    after 0 {set outer 1; after 5 {set inner 1}; vwait inner; lappend seen inner}
    vwait outer
    lappend seen outer
} {inner outer}
case "vwait leaves no trace behind" {after 0 {set v 1}; vwait v; trace info variable v} {}
case "a coroutine can sleep on a timer" {
    coroutine c apply {{} {after 1 [info coroutine]; yield; set ::done 5}}
    vwait done; set done
} 5
own fails "a wait that nothing can end is an error" {vwait v} {can't wait for variable "v": would wait forever} {TCL EVENT NO_SOURCES}
own case "waits nest only so deeply" {
    interp recursionlimit {} 1000000
    proc nest {} {after 0 nest; if {[catch update message]} {after cancel nest; set ::message $message}}
    nest
    set message
} {too many nested evaluations (infinite loop?)}

fails "after needs an argument" {after} {wrong # args: should be "after option ?arg ...?"}
fails "after takes whole milliseconds" {after 1.5} {bad argument "1.5": must be cancel, idle, info, or an integer} {TCL LOOKUP INDEX argument 1.5}
fails "cancel needs an argument" {after cancel} {wrong # args: should be "after cancel id|command"}
fails "idle needs a script" {after idle} {wrong # args: should be "after idle script ?script ...?"}
fails "info takes one identifier" {after info a b} {wrong # args: should be "after info ?id?"}
fails "info needs an event that exists" {after info x} {event "x" doesn't exist} {TCL LOOKUP EVENT x}
fails "update has one option" {update now} {bad option "now": must be idletasks}
fails "vwait takes one name" {vwait} {wrong # args: should be "vwait name"}
fails "vwait needs a variable that can exist" {set v 1; vwait v(k)} {can't trace "v(k)": variable isn't array}
