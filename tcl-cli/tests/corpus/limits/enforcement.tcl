# What happens when a limit is reached.

set soon {
    proc soon {child milliseconds args} {
        set end [expr {[clock milliseconds] + $milliseconds}]
        interp limit $child time -seconds [expr {$end / 1000}] -milliseconds [expr {$end % 1000}] {*}$args
    }
}

fails "a command limit stops a loop" {
    interp create a; a limit commands -value [expr {[a eval info cmdcount] + 100}]
    a eval {proc p {} {}; while 1 p}
} {command count limit exceeded} {TCL LIMIT COMMANDS}
fails "a deadline stops a loop that runs no command" "$soon; interp create a; soon a 20; a eval {while 1 {}}" {time limit exceeded} {TCL LIMIT TIME}
own fails "a work limit stops it too" {interp create a; a limit work -value 100000; a eval {while 1 {}}} {work limit exceeded} {TCL LIMIT WORK}
own fails "a memory limit refuses a large value" {
    interp create a; a limit memory -value 1000000; a eval {string repeat x 2000000}
} {memory limit exceeded} {TCL LIMIT MEMORY}
case "the inlined commands that a script starts with are not counted" {
    interp create a; a alias tick list
    set before [a eval info cmdcount]
    a eval {for {set i 0} {$i < 3} {incr i} tick}
    expr {[a eval info cmdcount] - $before}
} 7
own fails "but those of a loop at its start are" {
    interp create a; a limit commands -value 100; a limit work -value 1000000; a eval {while 1 {incr i}}
} {command count limit exceeded}
case "one more command starts when the count equals the limit" {
    interp create a; a alias tick incr ::ticks
    a limit commands -value [expr {[a eval info cmdcount] + 2}]
    catch {a eval {tick; tick; tick; tick; tick}}
    set ticks
} 3
case "catch and try cannot trap a limit" {
    interp create a; a eval {proc p {} {}}; a limit commands -value [expr {[a eval info cmdcount] + 100}]
    set code [catch {a eval {catch {try {while 1 p} on error {} {set tried 1}}; set caught 1}}]
    a limit commands -value {}
    list $code [a eval {info exists tried}] [a eval {info exists caught}]
} {1 0 0}
own case "nor a refused allocation" {
    interp create a; a limit memory -value 1000000
    list [catch {a eval {catch {string repeat x 2000000}; set caught 1}}] [a eval {info exists caught}]
} {1 0}
case "a child goes on once its limit is raised" {
    interp create a; a eval {proc p {} {incr ::n}}; a limit commands -value [expr {[a eval info cmdcount] + 100}]
    catch {a eval {while 1 p}}
    set stuck [catch {a eval p}]
    a limit commands -value 1000000
    list $stuck [a eval {expr {$n > 10}}]
} {1 1}
case "a child over its limit can still be given aliases" {
    interp create a; a limit time -seconds 1 -granularity 1
    catch {a eval {while 1 {}}}
    a alias f list 1; a hide split; a limit time -seconds {}
    a eval f
} 1
own case "granularity rounds a count up" {
    lmap granularity {1 50} {
        set child [interp create]; $child alias tick incr ::ticks($granularity)
        $child limit commands -value 10 -granularity $granularity
        catch {$child eval {while 1 tick}}
        expr {$ticks($granularity) > 40}
    }
} {0 1}
own fails "no granularity lets a loop outrun a deadline" {
    interp create a; a limit time -seconds 1 -granularity 1000000000; a eval {while 1 {}}
} {time limit exceeded}

case "a callback can extend a limit" {
    interp create a; a eval {proc p {} {}}
    proc more {} {if {[incr ::asked] < 3} {a limit commands -value [expr {[a limit commands -value] + 50}]}}
    a limit commands -value [expr {[a eval info cmdcount] + 50}] -command more
    list [catch {a eval {while 1 p}}] [expr {$asked >= 3}]
} {1 1}
case "a callback can lift a limit, and runs at the global level" {
    interp create a; a eval {proc p {} {}}
    a limit commands -value [expr {[a eval info cmdcount] + 5}] -command {set level [info level]; a limit commands -value {}}
    list [apply {{} {a eval {for {set i 0} {$i < 50} {incr i} p; set i}}}] $level
} {50 0}
case "a callback can put off a deadline during a sleep" "$soon
    interp create a; soon a 5 -granularity 1 -command {a limit time -seconds {}; set asked 1}
    list \[a eval {after 30; list done}\] \$asked" {done 1}
own case "a callback can grant memory" {
    interp create a; a limit memory -value 500000 -command {a limit memory -value 9000000}
    a eval {string length [string repeat x 2000000]}
} 2000000
own case "a callback can grant work" {
    interp create a
    a limit work -value 5000 -command {a limit work -value [expr {[a limit work -used] + 5000}]; incr asked}
    list [a eval {for {set i 0} {$i < 50000} {incr i} {}; set i}] [expr {$asked > 3}]
} {50000 1}
case "the callback of every ancestor runs, each in its own interpreter" {
    interp create a; interp create {a b}
    interp eval {a b} {proc p {} {}}
    a eval {b limit commands -command {set told 1}}
    interp limit {a b} commands -value 0 -command {set told 2}
    catch {interp eval {a b} {while 1 p}}
    list [a eval {set told}] $told
} {1 2}
case "a callback's error is a background error" {
    interp create a; proc bgerror {message} {set ::seen $message}
    a limit commands -value 0 -command {error oops}
    catch {a eval {proc p {} {}; while 1 p}} message; update
    list $message $seen
} {{command count limit exceeded} oops}
own case "a callback can delete the child" {
    interp create a; a limit work -value 5000 -command {interp delete a}
    list [catch {a eval {while 1 {}}}] [interp exists a]
} {1 0}
own case "a callback that evaluates in the child is not called again meanwhile" {
    interp create a; a limit work -value 5000 -command {incr asked; catch {a eval {set x 1}}}
    list [catch {a eval {while 1 {}}} message] $message $asked
} {1 {work limit exceeded} 1}

fails "a deadline ends a sleep" "$soon; interp create a; soon a 20; a eval {after 60000}" {time limit exceeded}
fails "a deadline ends a vwait" "$soon; interp create -safe a; after 0 {soon a 20}; a eval {vwait forever}" {limit exceeded}
own fails "timers cannot keep update going past a limit" {
    interp create -safe a; a limit work -value 200000
    a eval {proc again {} {after 0 again; error noise}; proc bgerror args {}; after 0 again; update}
} {work limit exceeded}
own case "a child's timers run under its limits in the parent's loop" {
    interp create -safe a; a limit work -value 200000
    a eval {proc again {} {after 0 again; after idle again}; proc bgerror args {after 0 again}; again}
    update
    expr {[a limit work -used] < 2000000}
} 1
own fails "a limit met in a timer ends the child's wait" {
    interp create -safe a; a limit work -value 200000
    a eval {proc bgerror args {}; after 0 {while 1 {}}; after 60000 {}; catch {vwait forever}}
} {work limit exceeded}
own fails "timers count as memory" {
    interp create -safe a; a limit memory -value 300000; a eval {while 1 {after 100000 x}}
} {memory limit exceeded}
own case "the parent's timers are not charged to a child that waits" {
    interp create -safe a; a limit work -value 50000
    after 0 {for {set i 0} {$i < 100000} {incr i} {}; a eval {set v 1}}
    a eval {vwait v; set v}
} 1

set served {
    proc serve {method args} {
        switch $method {
            initialize {list initialize finalize watch read cget cgetall}
            read {error [string repeat x 50000]}
            cget {string repeat x 50000}
            cgetall {list -page [string repeat x 50000]}
        }
    }
    proc page {} {string repeat x 50000}
    interp create -safe a; a alias page page; a expose fconfigure
    a eval [list set channel [set channel [chan create read serve]]]
    interp share {} $channel a
    a limit memory -value 1000000
}
foreach {what script} {
    "an alias's result" {page}
    "the error of a channel's handler" {catch {read $channel} message; set message}
    "an option from a channel's handler" {fconfigure $channel -page}
    "all options from a channel's handler" {fconfigure $channel}
} {
    own fails "$what counts against the child that keeps it" "$served
        [list a eval "time {lappend kept \[$script\]} 100"]" {memory limit exceeded}
}

own fails "a limit binds descendants" {
    interp create -safe a; a limit work -value 200000
    a eval {interp create b; b limit work -value {}; catch {b eval {while 1 {}}}; list survived}
} {work limit exceeded}
own fails "a command limit counts the commands of descendants" {
    interp create -safe a; a limit commands -value 1000
    a eval {while 1 {[interp create] eval {proc p {} {}; for {set i 0} {$i < 100} {incr i} p}}}
} {command count limit exceeded}
own fails "children count as memory" {
    interp create -safe a; a limit memory -value 500000; a eval {while 1 {interp create}}
} {memory limit exceeded}
own case "a child can trap the limit that it set on its own child" {
    interp create -safe a; a limit work -value 10000000
    a eval {interp create b; b limit work -value 5000; catch {b eval {while 1 {}}} message; set message}
} {work limit exceeded}
own case "a descendant's refused allocation leaves its idle ancestor usable" {
    interp create a; a limit memory -value 2000000; interp create {a b}
    list [catch {interp eval {a b} {string repeat x 3000000}}] [a eval list 1]
} {1 1}
own case "a value too large to print cannot leave as a result, an error or an argument" {
    interp create -safe a; a limit memory -value 1000000; a alias take list
    a eval {set l x; for {set i 0} {$i < 40} {incr i} {set l [list $l $l]}}
    lmap script {{set l} {error $l} {take $l} {interp alias {} f {} list $l} {interp bgerror {} $l}} {
        catch {a eval $script} message
        string equal $message {memory limit exceeded}
    }
} {1 1 1 1 1}
own case "the same script burns the same work" {
    set used [lmap round {1 2 3} {
        set child [interp create -safe]
        $child limit work -value 100000000
        $child eval {proc f {n} {expr {$n < 2 ? $n : [f [incr n -1]] + [f [incr n -1]]}}; string toupper [f 10]}
        $child eval {regexp {(a+)b} [join [lsort [dict keys {aab 1 c 2}]]]; set c string; $c totitle [format %5s [clock format 0 -gmt 1]]}
        $child limit work -used
    }]
    llength [lsort -unique $used]
} 1
own case "deleting a child returns its memory" {
    interp create a
    a eval {proc cycle {} {interp create b; b alias f list; b eval {set s [string repeat x 100000]; after 999 x}; interp delete b}; cycle}
    a eval cycle
    set before [a limit memory -used]
    a eval cycle
    expr {[a limit memory -used] - $before}
} 0
own case "endless variable traces in a safe child end with the code of the limit" {
    interp create -safe a
    a recursionlimit 30
    catch {a eval {trace add variable v write {set ::v([incr ::n]) 1;#}; set v(0) 1}} message options
    list $message [dict get $options -errorcode]
} {{too many nested evaluations (infinite loop?)} {TCL LIMIT STACK}}
