# fileevent, output in the background, and fcopy.

case "a script is set, replaced and removed" {
    lassign [chan pipe] r w
    lmap script {a b {}} {fileevent $r readable $script; chan event $r readable}
} {a b {}}
case "buffered lines keep a channel readable" {
    lassign [chan pipe] r w
    puts $w a\nb; flush $w
    fileevent $r readable {lappend lines [gets $r]}
    vwait lines; vwait lines
    set lines
} {a b}
case "half a line does not" {
    lassign [chan pipe] r w
    fconfigure $r -blocking 0
    puts -nonewline $w half; flush $w
    fileevent $r readable {gets $r; incr calls}
    vwait calls
    after 20 {set done 1}; vwait done
    set calls
} 1
case "a failing script is reported and removed" {
    lassign [chan pipe] r w
    proc bgerror {message} {set ::failure $message}
    fileevent $w writable {error oops}
    vwait failure
    list $failure [fileevent $w writable]
} {oops {}}
case "a busy channel does not starve another, nor the timers" {
    foreach name {a b} {fileevent [lindex [chan pipe] 1] writable [list set seen($name) 1]}
    foreach round {1 2 3} {after 1 {set done 1}; vwait done; vwait seen}
    lsort [array names seen]
} {a b}
case "a closed non-blocking channel finishes its output in the background" {
    lassign [chan pipe] r w
    fconfigure $w -blocking 0
    fconfigure $r -blocking 0
    puts -nonewline $w [string repeat x 300000]
    close $w
    fileevent $r readable {incr total [string length [read $r]]; if {[eof $r]} {set done 1}}
    vwait done
    set total
} 300000
case "a write that fails in the background is reported by the next" {
    lassign [chan pipe] r w
    fconfigure $w -blocking 0
    puts $w [string repeat x 300000]
    close $r
    update
    catch {puts $w more}
    set ::errorCode
} {POSIX EPIPE {broken pipe}}

case "fcopy copies some, or the rest" {
    set in [open in w+]; puts -nonewline $in abcdef; seek $in 0
    set out [open out w]
    list [fcopy $in $out -size 2] [chan copy $in $out] [eof $in] [read [open out]]
} {2 4 1 abcdef}
case "fcopy converts encodings and line ends" {
    set in [open in wb+]; puts -nonewline $in \xc4\r\n; seek $in 0
    set out [open out w]
    fconfigure $in -encoding koi8-r -translation auto
    fconfigure $out -encoding utf-8 -translation cr
    fcopy $in $out
    binary encode hex [read [open out rb]]
} d0b40d
case "fcopy in the background keeps its channels busy, and restores them" {
    lassign [chan pipe] r w
    set out [open out w]
    fcopy $r $out -command {lappend done}
    set seen [list [catch {gets $r}] [lindex $::errorCode 1] [catch {fcopy $r $out}] [fconfigure $r -blocking]]
    after 1 {puts $w late; close $w}
    vwait done
    lappend seen $done [fconfigure $r -blocking]
} {1 EBUSY 1 1 5 1}
case "fcopy gives its callback the error" {
    set in [open in w+]; puts $in data; seek $in 0
    lassign [chan pipe] r w
    close $r
    fcopy $in $w -command {lappend done}
    vwait done
    catch {close $w}
    string map [list $w W] [lindex $done 1]
} {error writing "W": broken pipe}
case "closing a channel ends its copy" {
    lassign [chan pipe] r w
    set out [open out w]
    fcopy $r $out -command {lappend done}
    close $r
    update
    list [info exists done] [puts $out free]
} {0 {}}

fails "an unknown event" {fileevent stdin ready} {bad event name "ready": must be readable or writable}
fails "an event for the wrong direction" {fileevent stdin writable} {channel is not writable}
fails "an unknown fcopy option" {fcopy stdin stdout -all 1} {bad option "-all": must be -size or -command}
fails "an fcopy option with no value" {fcopy stdin stdout -size} {wrong # args: should be "fcopy input output ?-size size? ?-command callback?"}
