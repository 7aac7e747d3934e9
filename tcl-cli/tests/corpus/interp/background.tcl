# Background errors, and cancellation.

case "the default handler" {interp bgerror [interp create]} ::tcl::Bgerror
case "setting the handler returns it" {interp create a; list [a bgerror {h 1}] [interp bgerror a]} {{h 1} {h 1}}
fails "a handler is a list of at least one word" {interp bgerror {} {}} {cmdPrefix must be list of length >= 1} {TCL OPERATION INTERP BGERRORFORMAT}
case "the handler gets the message and the options, at the global level" {
    proc h {tag message options} {set ::seen [list $tag $message [dict get $options -errorcode] [info level]]}
    interp bgerror {} {h first}
    after 0 {throw {A B} {[oops]}}
    apply {{} update}
    set seen
} {first {[oops]} {A B} 1}
case "the handler hears of other completion codes" {
    interp bgerror {} {apply {{message options} {lappend ::codes [dict get $options -code]}}}
    after 0 break; after 0 {return -level 0 -code 7}
    update
    set codes
} {3 7}
case "the default handler calls bgerror, with errorInfo set" {
    proc bgerror {message} {set ::seen [list $message $::errorInfo]}
    after 0 {error oops}; update
    set seen
} {oops {oops
    while executing
"error oops"
    ("after" script)}}
case "the default handler words a stray break" {
    proc bgerror {message} {set ::seen $message}
    after 0 break; update
    set seen
} {invoked "break" outside of a loop}
case "errors are reported in order, once the timers have run" {
    proc bgerror {message} {lappend ::seen $message}
    after 0 {error one}; after 0 {error two}; after 0 {lappend seen timer}; update
    set seen
} {timer one two}
case "a break from the handler drops the errors that wait" {
    proc bgerror {message} {lappend ::seen $message; return -code break}
    after 0 {error one}; after 0 {error two}; update
    set seen
} one
case "each interpreter has its own handler" {
    interp create a; a alias note lappend ::seen
    a eval {proc bgerror {message} {note child $message}; after 0 {error oops}}
    proc bgerror {message} {lappend ::seen parent}
    update
    set seen
} {child oops}
case "a safe child without bgerror falls back on a hidden one" {
    interp create -safe a; a alias bgerror lappend ::seen; a hide bgerror
    a eval {after 0 {error oops}; update}
    set seen
} oops
case "errors that wait are dropped with their interpreter" {
    interp create a; a alias bgerror lappend ::seen
    a eval {after 0 {error oops}}; after 0 {interp delete a}
    update
    info exists seen
} 0
fails "the default handler needs a level" {::tcl::Bgerror oops {-code 1}} {missing return option "-level"}

fails "cancel stops a script" {
    interp create a; a alias stop interp cancel a
    a eval {stop; while 1 {}}
} {eval canceled} {TCL CANCEL ICANCEL {eval canceled}}
case "catch ends a plain cancellation" {
    interp create a; a alias stop interp cancel a
    a eval {list [catch {stop; while 1 {}} message] $message}
} {1 {eval canceled}}
fails "-unwind goes through every catch" {
    interp create a; a alias stop interp cancel -unwind a
    a eval {catch {try {stop; while 1 {}} on error {} {}}; set reached 1}
} {eval unwound} {TCL CANCEL IUNWIND {eval unwound}}
fails "the message can be chosen" {
    interp create -- -a; interp alias -a stop {} interp cancel -- -a enough
    interp eval -a {stop; while 1 {}}
} enough
fails "a timer of the parent can cancel a wait" {
    interp create a; after 5 {interp cancel a}
    a eval {after 60000 {}; vwait forever}
} {eval canceled}
fails "cancellation reaches descendants" {
    interp create a; interp create {a b}; interp alias {a b} stop {} interp cancel -unwind a
    a eval {b eval {stop; while 1 {catch {}}}}
} {eval unwound}
case "an idle child is cancelled in its next script only" {
    interp create a; interp cancel a
    list [catch {a eval {set x 1}}] [a eval {set x 2}]
} {1 2}
own case "a child can be used again after unwinding" {
    interp create a
    list [catch {a eval {interp cancel -unwind}}] [a eval {set x 2}]
} {1 2}
fails "cancel knows two switches" {interp cancel -x} {bad option "-x": must be -unwind or --}
