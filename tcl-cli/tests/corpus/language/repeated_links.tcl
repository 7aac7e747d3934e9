# Linking to variables by names that are computed, from calls that are repeated so that they have no frames.

case "a variable of a computed namespace" {
    namespace eval a::b {variable n 0}; namespace eval c {}
    proc f {home} {variable ${home}::n; incr n}
    list [lmap home {::a::b ::c a::b ::c ::a::b:: ::a::b: {}} {f $home}] [info vars ::c::*]
} {{1 1 2 2 3 4 1} ::c::n}
fails "a variable of a missing namespace" {proc f {home} {variable ${home}::in::n}; f ::no} {can't access "::no::in::n": parent namespace doesn't exist}
case "namespace upvar in a procedure" {
    namespace eval a {variable x 1 y 2}; namespace eval b {variable x 10 y 20}
    proc f {home} {namespace upvar $home x p y q; incr p $q}
    list {*}[lmap home {::a ::b a ::b} {f $home}] [namespace delete b] [catch {f ::b} message] $message
} {3 30 5 50 {} 1 {namespace "::b" not found}}
fails "namespace upvar to a local that exists" {namespace eval a {variable x 1}; proc f {set} {if {$set} {set p 1}; namespace upvar ::a x p}; f 0; f 0; f 1} {variable "p" already exists}
case "upvar to locals of a caller" {
    proc bump {name} {upvar $name v; incr v}
    proc f {} {set a 1; bump a; bump b; bump c; list $a $b [set [string cat c]]}
    proc g {} {list [f] [f] [f]}
    g
} [lrepeat 3 {2 1 1}]
case "a local that upvar has shared runs its unset trace" {
    proc share {name} {upvar 1 $name v; set v 1}
    proc f {traces} {share a; if {$traces} {trace add variable a unset {lappend ::log}}; return $a}
    proc g {} {f 0; f 0; f 0; f 1; f 0}
    g; set log
} {a {} unset}
case "a new local array runs its unset trace" {
    proc f {traces} {set a(k) 1; if {$traces} {trace add variable a(k) unset {lappend ::log}}; return $a(k)}
    proc g {} {f 0; f 0; f 1; f 0}
    g; set log
} {a k unset}
case "a failed store makes no array" {proc f {} {catch {set a(k) $none}; array exists a}; f} 0
case "upvar by a full name" {
    namespace eval a {variable n 0; variable t; set t(k) 0}
    proc f {name} {upvar #0 $name x; upvar 0 ::$name y; incr x; incr y}
    lmap name {a::n a::n a::t(k) a::t(k) g g} {f $name}
} {2 4 2 4 2 4}
case "upvar into a namespace's scope" {
    set v global
    proc get {} {upvar 1 v x; set x}
    namespace eval a {list [get] [get] [variable v own] [get] [get] [unset v] [get]}
} {global global {} own own {} global}
case "unsetting through a link uncovers a global variable" {
    set v global
    namespace eval a {
        variable v own
        proc drop {} {variable v; unset v}
        proc restore {} {variable v own}
        drop; restore; drop; restore
        list $v [drop] $v
    }
} {own {} global}
case "a variable is unset and set again through a link" {
    namespace eval a {variable l {}; proc f {} {variable l; set old $l; unset l; lappend old [info exists l] [info exists l(k)]; set l $old}}
    a::f; a::f; a::f
} {0 0 0 0 0 0}
case "reading by a computed name" {
    namespace eval a {variable s 1; variable t; set t(k) 2}
    proc f {name} {set own 3; expr {[info exists $name] ? [set $name] : "-"}}
    lmap name {::a::s ::a::t(k) ::a::t(no) ::a::no ::no::s own s a::s} {f $name}
} {1 2 - - - 3 - 1}
case "a trace on reads that follows one on writes" {
    proc f {} {global v; list $v}
    set v 1
    trace add variable v write {lappend ::log}
    f; f
    trace add variable v read {lappend ::log}
    trace add variable v unset {lappend ::log}
    f; set v 2; set log
} {v {} read v {} write}
case "a local with a trace on writes keeps it" {
    proc f {} {trace add variable n write {lappend ::log}; incr n; incr n; list $n}
    list [f] $log
} {2 {n {} write n {} write}}
case "a computed namespace is deleted and made again" {
    proc f {home} {variable ${home}::n; incr n}
    proc g {home} {namespace eval $home {}; list [f $home] [f $home] [f $home] [namespace delete $home]}
    list [g ::a] [g ::a]
} {{1 2 3 {}} {1 2 3 {}}}
case "one local is linked to two variables of a namespace" {
    namespace eval a {variable x 1 y 2}
    proc f {which} {if {$which} {namespace upvar ::a x x} else {namespace upvar ::a y x}; set x}
    lmap which {1 1 1 0 0 1 0} {f $which}
} {1 1 1 2 2 1 2}
case "elements with joined indices" {
    proc f {a b} {global t; return $t($a,$b)}
    set keys [list 1 2 [string repeat x 20] 1.50 [string repeat y 99] [expr {1 << 62}] [string repeat z 300] [list p q]]
    foreach {a b} $keys {set t($a,$b) [incr n]}
    list [lmap {a b} [concat $keys $keys] {f $a $b}] [catch {f [string repeat x 15] 1} message] $message
} {{1 2 3 4 1 2 3 4} 1 {can't read "t(xxxxxxxxxxxxxxx,1)": no such element in array}}
case "an element with a joined index is traced" {
    proc f {a} {global t; return $t(a-rather-long-index-$a)}
    set t(a-rather-long-index-1) v
    f 1; f 1
    trace add variable t read {lappend ::log}
    list [f 1] $log
} {v {t a-rather-long-index-1 read}}
case "unsetting quietly what is missing" {
    proc f {} {set t(k) 1; trace add variable u unset {lappend ::log}; unset -nocomplain v t(no) t(k) u; unset -nocomplain [string cat ::no::v] w(k); array size t}
    list [f] $log
} {0 {u {} unset}}
case "upvar from global code and from a namespace, to a name that the caller does not mention" {
    proc bump {name} {upvar 1 $name v; incr v}
    set n 10
    foreach round {1 2 3} {lappend seen [bump n]}
    namespace eval inner {foreach round {1 2} {lappend ::seen [bump n]}; variable n 20; foreach round {1 2} {lappend ::seen [bump n]}}
    unset n
    foreach round {1 2} {lappend seen [bump n]}
    proc local {} {set n 30; foreach round {1 2} {lappend ::seen [eval {bump n; bump n}]}}
    local
    list $seen $n $inner::n
} {{11 12 13 14 15 21 22 1 2 32 34} 2 22}
