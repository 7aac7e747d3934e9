# What whole.state was saved after. It uses every section and every kind of record.
package require rl_json
namespace eval shop {
    variable declared
    variable stock
    array set stock {tea 1 cake 2 jam 3}
    namespace export add
    namespace path ::tcl::mathop
    namespace unknown {list unknown}
    proc add {item {count 1} args} {
        variable stock
        list [incr stock($item) \
            $count] [dict get [info frame 0] line]
    }
    namespace ensemble create
}
namespace import shop::add
namespace delete ::zlib
rename lreverse backwards
rename lrepeat {}
namespace ensemble configure binary -prefixes 0
trace add execution backwards enter {lappend ::log}

set long [string repeat é 20]
set values [list -7 [expr {2**70}] [expr {-(2**70)}] [expr {0.1 + 0.2}] 1.5 [binary format H4 00ff] $long $long]
lappend values [dict create key $values]
set part [json normalize {{"a": 1.50, "b": "\u007ES:x", "c": null, "d": true, "e": false, "f": "text"}}]
set document [json array [list json $part] [list json $part]]
upvar 0 shop::stock(tea) tea lost(key) orphan
unset lost tcl_platform(threaded)
trace add variable tea write {lappend ::log}
trace variable old r {set ::old}
for {set i 0} {$i < 13} {incr i} {set grown(k$i) $i}
array unset grown {k[2-8]}
array nextelement grown [set search [array startsearch grown]]

oo::class create Logged {method log args {return [list logged [next {*}$args]]}; filter log}
oo::class create Base {
    variable n
    constructor {start} {set n $start}
    destructor {error destructed}
    method next {} {incr n}
}
oo::class create Counter {superclass Base; forward size string length; method secret {} {}; unexport secret}
Counter create counter 41
oo::objdefine counter {mixin Logged; method own {} {return own}}
oo::copy counter twin

package ifneeded extra 1.2 {package provide extra 1.2}
package forget TclOO
package prefer latest
expr {srand(42)}
after idle {lappend log idle}
after 0 {lappend log timer}
interp bgerror {} {apply {{message options} {lappend ::log $message}}}
rename [Base new 0] {}
catch {add}
info script saved.tcl
info cmdcount

interp create kid
interp create {kid grandchild}
interp alias {kid grandchild} ask {} add
kid eval {set x 1}
kid limit commands -value 1000 -granularity 2 -command {lappend log over}
kid limit memory -value 1000000
interp cancel [interp create stopped] halt
set cart [Cart new]
$cart put 3
