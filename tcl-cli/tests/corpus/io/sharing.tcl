# Channels among interpreters.

case "each interpreter has its own names" {
    interp create child
    set f [open data w]
    child eval {lsort [chan names]}
} {stderr stdin stdout}
case "a child that closes a standard channel closes only its name for it" {
    flush stdout  ;# In C Tcl an interpreter holds the standard channels only from its first use of one.
    interp create child
    list [child eval {close stdout; chan names stdout}] [chan names stdout] [flush stdout]
} {{} stdout {}}
case "a shared channel has one buffer, and closes with its last holder" {
    interp create child
    set f [open data w]
    interp share {} $f child
    puts -nonewline $f a
    close $f
    child eval [list puts -nonewline $f b]
    set before [file size data]
    interp delete child
    list $before [read [open data]]
} {0 ab}
case "a transfer revokes, and buffered input goes along" {
    interp create child
    set f [open data w+]; puts $f a\nb; seek $f 0; gets $f
    interp transfer {} $f child
    list [chan names $f] [child eval [list gets $f]] [interp transfer child $f {}] [eof $f]
} {{} b {} 0}
case "each holder has its own event script, which goes with its hold" {
    interp create child
    lassign [chan pipe] r w
    interp share {} $w child
    fileevent $w writable {set mine 1}
    child eval [list fileevent $w writable {set theirs 1}]
    vwait mine
    set seen [child eval {info exists theirs}]
    interp transfer child $w {}
    interp share {} $w child
    list $seen [fileevent $w writable] [child eval [list fileevent $w writable]]
} {1 {set mine 1} {}}
case "a handler runs in the interpreter that made the channel" {
    interp create child
    proc handler {method args} {switch $method initialize {list initialize finalize watch read} read {list parent}}
    set c [chan create read handler]
    interp transfer {} $c child
    child eval [list read $c 6]
} parent
case "an event script may delete its own interpreter" {
    interp create child
    interp alias child finish {} apply {{} {interp delete child; set ::done 1}}
    child eval {fileevent [lindex [chan pipe] 1] writable finish}
    vwait done
    update
    interp exists child
} 0
own case "a blocking read ends at the time limit" {
    interp create child
    lassign [chan pipe] r w
    interp share {} $r child
    set end [expr {[clock milliseconds] + 30}]
    interp limit child time -seconds [expr {$end / 1000}] -milliseconds [expr {$end % 1000}]
    catch {child eval [list gets $r]} message
    puts $w kept; flush $w
    list $message [gets $r]
} {{time limit exceeded} kept}

fails "a channel whose handler has lost its interpreter" {
    interp create child
    set c [child eval {
        proc handler args {list initialize finalize watch read}
        chan create read handler
    }]
    interp transfer child $c {}
    interp delete child
    gets $c
} {Owner lost}
fails "sharing an unknown channel" {interp create child; interp share {} nowhere child} {can not find channel named "nowhere"}
