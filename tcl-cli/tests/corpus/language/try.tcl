# try inside procedures, where it is compiled in place.

case "inlined and called agree on every outcome" {
    set clauses {
        {} {finally {lappend log f}} {finally {error late}} {finally break} {finally {return late}}
        {on error m {list caught $m}} {on ok v {list got $v}} {on return {v o} {list $v [dict get $o -level]}}
        {trap {A B} {} - on break {} {list either}} {trap {A C} {} {list wrong} finally {lappend log f}}
        {on error {} continue} {on 7 {} {return seven} finally {lappend log f}} {on ok {} {throw H handler}}
    }
    set bodies {{list 1} {throw {A B} no} {return early} break continue {return -level 0 -code 7} {return -code error no}}
    set differences {}
    foreach clause $clauses {
        foreach body $bodies {
            lassign [lmap name {try $try} {
                proc f {try} "set log {}; foreach n {1 2} {lappend log \[$name {$body} $clause\]}; set log"
                list [catch {f try} result] $result
            }] inlined called
            if {$inlined ne $called} {lappend differences [list $body $clause]}
        }
    }
    set differences
} {}
case "a handler gets the message and the options" {apply {{} {try {throw {A B} no} trap A {m o} {list $m [dict get $o -errorcode]}}}} {no {A B}}
case "on ok gets the options of a normal end" {apply {{} {try {list 1} on ok {v o} {list $v $o}}}} {1 {-code 0 -level 0}}
case "finally runs as break leaves a loop" {apply {{} {while 1 {try break finally {lappend log done}}; set log}}} {done}
case "nested finally clauses run from the inside" {apply {{} {catch {try {try {error no} finally {lappend log 1}} finally {lappend log 2}}; set log}}} {1 2}
case "an error in a handler records -during" {apply {{} {catch {try {throw A a} on error {} {throw B b}} m o; dict get $o -during -errorcode}}} {A}
case "an error in finally records -during" {apply {{} {catch {try {list} finally {error no}} m o; dict get $o -during}}} {-code 0 -level 0}
fails "finally can yield while it holds an error" {proc f {} {try {throw A no} finally {yield}}; coroutine c f; c} {no} {A}
fails "a handler's variable may be unsettable" {apply {{} {set m(1) 1; try {error no} on error m {}}}} {can't set "m": variable is array} {TCL WRITE VARNAME}
case "try can be redefined while it runs" {proc f {} {lmap n {1 2} {try {proc try args {return new}; list old} finally {}}}; f} {old new}
