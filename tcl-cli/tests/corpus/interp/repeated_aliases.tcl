# A site that has called an alias a few times calls its procedure directly. Nothing may show that.

case "an alias passes its prefix, defaults and args" {
    set c [interp create]
    proc target {a {b none} args} {list $a $b $args}
    interp alias $c bare {} target
    interp alias $c filled {} target x y z
    $c eval {proc run {} {lmap i {1 2 3 4} {list [bare $i] [bare $i 2 3 4] [filled $i]}}}
    lindex [$c eval run] end
} {{4 none {}} {4 2 {3 4}} {x y {z 4}}}

case "the target sees its own words, level and caller" {
    set c [interp create]
    proc target {a b} {if {$b == 4} {list [info level 0] [info level] [uplevel 1 {set mine}]}}
    interp alias $c ask {} target first
    $c eval {proc run {} {set mine child; lmap i {1 2 3 4} {ask $i}}}
    proc outer {c} {set mine parent; lindex [$c eval run] end}
    outer $c
} {{target first 4} 2 parent}

case "upvar in the target reaches the target's caller" {
    set c [interp create]
    proc bump {} {upvar 1 n n; incr n}
    interp alias $c bump {} bump
    $c eval {proc run {} {global n; set n 100; foreach i {1 2 3 4 5} {bump}; set n}}
    set n 0
    list [$c eval run] $n
} {100 5}

case "an error in a later call has the same trace" {
    set c [interp create]
    proc target {i} {expr {1 / $i}}
    interp alias $c divide {} target
    $c eval {proc run {values} {foreach i $values {divide $i}}}
    catch {$c eval {run 0}} - first
    catch {$c eval {run 0}} - first
    catch {$c eval {run {3 2 1 0}}} - later
    string equal [lrange [split [dict get $first -errorinfo] \n] 0 6] [lrange [split [dict get $later -errorinfo] \n] 0 6]
} 1

case "redefining the target takes effect at once" {
    set c [interp create]
    proc target {} {return old}
    interp alias $c ask {} target
    interp alias $c redefine {} proc target {} {return new}
    $c eval {proc run {} {lmap i {1 2 3 4 5} {if {$i == 5} redefine; ask}}}
    $c eval run
} {old old old old new}

case "deleting or hiding the alias takes effect at once" {
    set c [interp create]
    proc target {} {return found}
    interp alias $c ask {} target
    interp alias $c conceal {} interp hide $c ask
    $c eval {proc run {} {lmap i {1 2 3 4 5} {if {$i == 5} conceal; catch {ask} result; set result}}}
    lrange [$c eval run] end-1 end
} {found {invalid command name "ask"}}

case "a trace on the target takes effect at once" {
    set c [interp create]
    proc target {i} {}
    interp alias $c ask {} target
    interp alias $c watch {} trace add execution target enter {lappend ::seen}
    $c eval {proc run {} {foreach i {1 2 3 4 5} {if {$i == 5} watch; ask $i}}}
    $c eval run
    set seen
} {{target 5} enter}

case "deleting the target's interpreter takes the alias away" {
    set c [interp create]
    $c eval {proc target {} {return found}}
    interp alias {} ask $c target
    proc run {c} {lmap i {1 2 3 4 5} {if {$i == 5} {interp delete $c}; catch {ask} result; set result}}
    lrange [run $c] end-1 end
} {found {invalid command name "ask"}}

case "calls go back and forth between two interpreters" {
    set c [interp create]
    proc down {n} {if {$n == 0} {return 0}; expr {1 + [across [expr {$n - 1}]]}}
    $c eval {proc down {n} {if {$n == 0} {return 0}; expr {100 + [across [expr {$n - 1}]]}}}
    interp alias {} across $c down
    interp alias $c across {} down
    list [down 40] [down 40] [down 3]
} {2020 2020 102}

case "the target's recursion limit holds" {
    set c [interp create]
    $c eval {proc dive {} {incr ::depth; dive}; proc start {go} {if {$go} dive}}
    interp recursionlimit $c 20
    interp alias {} start $c start
    proc run {c flags} {$c eval {set depth 0}; catch {foreach go $flags {start $go}}; $c eval {set depth}}
    expr {[run $c 1] == [run $c {0 0 0 0 1}]}
} 1

case "an unset argument fails before the call, and loses nothing" {
    proc target {a b} {return $a$b}
    interp alias {} ask {} target
    proc run {} {
        set b !
        lmap i {1 2 3 4 5} {if {$i == 4} {unset b}; catch {ask [string repeat x 20] $b} result; set b ?; string index $result end}
    }
    run
} {! ? ? e ?}

own case "each call is counted in both interpreters" {
    set c [interp create]
    $c eval {proc target {} {}}
    interp alias {} ask $c target
    proc run {c count} {
        set before [$c eval {info cmdcount}]
        for {set i 0} {$i < $count} {incr i} {ask}
        expr {[$c eval {info cmdcount}] - $before}
    }
    expr {[run $c 30010] - [run $c 10]}
} 30000

case "the target's command limit stops the calls" {
    set c [interp create]
    $c eval {proc target {} {}}
    interp alias {} ask $c target
    interp limit $c commands -value [expr {[$c eval {info cmdcount}] + 50}]
    proc run {} {while {[incr calls] < 1000} {if {[catch {ask} message]} break}; list [expr {$calls < 55}] $message}
    run
} {1 {command count limit exceeded}}

own case "a value too large for the memory limit cannot leave in a later call" {
    set c [interp create -safe]
    proc target {value} {}
    interp alias $c give {} target
    interp limit $c memory -value 1000000
    catch {$c eval {
        proc run {} {
            set bomb x
            for {set i 0} {$i < 40} {incr i} {set bomb [list $bomb $bomb]}
            foreach value [list a b c d $bomb] {give $value}
        }
        run
    }} message
    set message
} {memory limit exceeded}
