# chan create and chan postevent.

# A script that first defines `handler`, which logs its calls and answers from the array `answers`.
proc withHandler {script} {
    string cat {
        proc handler {method handle args} {
            if {$method eq "initialize"} {
                return [list initialize finalize watch read write {*}[array names ::answers]]
            }
            lappend ::log [list $method {*}$args]
            if {[info exists ::answers($method)]} {eval $::answers($method)}
        }
    } $script
}

case "reads, writes and the close reach the handler" [withHandler {
    array set answers {read {list data} write {list 2}}
    set c [chan create {read write} handler]
    puts -nonewline $c abcd; flush $c
    list [read $c 2] [close $c] $log
}] {da {} {{write abcd} {write cd} {read 4096} finalize}}
case "optional methods" [withHandler {
    array set answers {seek {list 7} blocking {} configure {} cget {list v} cgetall {list -own v}}
    set c [chan create read handler]
    fconfigure $c -blocking 0 -own w
    seek $c 1 end
    list [tell $c] [fconfigure $c -own] [lrange [fconfigure $c] end-1 end] $log
}] {7 v {-own v} {{blocking 0} {configure -own w} {blocking 1} {seek 1 end} {blocking 0} {seek 0 current} {cget -own} cgetall}}
case "watch hears of changes, and postevent runs the script" [withHandler {
    set c [chan create read handler]
    fileevent $c readable {lappend log fired}
    chan postevent $c read
    fileevent $c readable {}
    set log
}] {{watch read} fired {watch {}}}
case "EAGAIN is not the end of the file" [withHandler {
    set answers(read) {error EAGAIN}
    set c [chan create read handler]
    fconfigure $c -blocking 0
    list [read $c] [eof $c] [fblocked $c]
}] {{} 0 1}
case "a handler may close its own channel" [withHandler {
    set answers(read) {close $handle}
    list [read [chan create read handler]] [chan names rc*]
}] {{} {}}

fails "a handler's error is passed on" [withHandler {
    set answers(read) {error broken}
    gets [chan create read handler]
}] broken
fails "break is no answer" [withHandler {
    set answers(read) {return -code break}
    gets [chan create read handler]
}] {chan handler returned bad code: 3}
fails "reading too much" [withHandler {
    set answers(read) {string repeat x 5000}
    gets [chan create read handler]
}] {read delivered more than requested}
fails "writing nothing" [withHandler {
    set answers(write) {list 0}
    set c [chan create write handler]
    puts $c a; close $c
}] {write wrote nothing}
fails "no mode" {chan create {} list} {bad mode list: is empty}
fails "too few methods" {proc h args {list initialize}; chan create read h} {chan handler "h" does not support all required methods}
fails "no method for the mode" {proc h args {list initialize finalize watch}; chan create read h} {chan handler "h" lacks a "read" method}
fails "half of a pair" {proc h args {list initialize finalize watch read cget}; chan create read h} {chan handler "h" supports "cget" but not "cgetall"}
fails "posting to an ordinary channel" {chan postevent stdin read} {can not find reflected channel named "stdin"} {TCL LOOKUP CHANNEL stdin}
