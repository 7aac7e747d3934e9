# Call sites that have run often, and whose command then changes.

case "a hot site sees its procedure redefined" {
    proc f {} {return old}
    lmap i {1 2 3 4 5} {if {$i == 4} {proc f {} {return new}}; f}
} {old old old new new}

case "a hot site sees its procedure deleted" {
    proc f {} {return 1}
    lmap i {1 2 3 4} {if {$i == 4} {rename f {}}; catch f}
} {0 0 0 1}

case "a hot site sees a trace added" {
    proc f {} {}
    foreach i {1 2 3 4} {if {$i == 4} {trace add execution f enter {lappend ::seen}}; f}
    set seen
} {f enter}

case "a hot call shows its words at every level" {
    proc inner {a {b 2} args} {set a changed; if {$::deep} {list [info level 0] [info level -1] $b $args}}
    proc outer {x} {inner $x 3 4 5}
    foreach deep {0 0 0 1} {set result [outer $deep]}
    set result
} {{inner 1 3 4 5} {outer 1} 3 {4 5}}

case "an error in a hot call is traced through its callers" {
    proc inner {n} {expr {1 / $n}}
    proc outer {n} {inner $n}
    catch {foreach n {3 2 1 0} {outer $n}}
    regexp -all -inline {procedure "\w+"} $::errorInfo
} {{procedure "inner"} {procedure "outer"}}

case "a hot ensemble call sees an export withdrawn" {
    namespace eval e {namespace export *; namespace ensemble create; proc a {} {}; proc b {} {}}
    lmap i {1 2 3 4 5} {if {$i == 5} {namespace eval e {namespace export -clear b}}; catch {e a}}
} {0 0 0 0 1}

case "a hot ensemble call sees a new map" {
    namespace eval e {namespace export *; namespace ensemble create; proc a {} {info level 0}; proc b {} {}}
    lmap i {1 2 3 4 5} {if {$i == 5} {namespace ensemble configure e -map {a {::list x}}}; e a}
} {::e::a ::e::a ::e::a ::e::a x}

case "a hot upvar follows the name that it is given" {
    proc bump {name} {upvar 1 $name v; incr v}
    proc run {} {foreach name {a a a b a b c(1) c(1)} {bump $name}; list $a $b $c(1)}
    run
} {4 2 2}

case "a hot call stores into a traced variable" {
    proc f {} {incr ::n}
    foreach i {1 2 3 4} {if {$i == 4} {trace add variable x write {lappend ::seen}}; set x [f]}
    list $n $seen
} {4 {x {} write}}
