# Traces on the renaming, deletion and execution of commands.

case "rename and delete get full names" {proc f {} {}; trace add command f {rename delete} {lappend log}; rename f a::g; rename a::g {}; set log} {::f ::a::g rename ::a::g {} delete}
case "redefinition is deletion" {proc f {} {}; trace add command f delete {lappend log}; proc f {} {}; list $log [trace info command f]} {{::f {} delete} {}}
case "both names work in a rename trace" {proc f {} {}; trace add command f rename {set log [lsort [info procs {[fg]}]] ;#}; rename f g; list $log [info procs {[fg]}]} {{f g} g}
case "a command exists in its delete trace" {proc f {} {return alive}; trace add command f delete {set log [f] ;#}; rename f {}; set log} {alive}
case "a rename trace can delete the command" {proc f {} {}; trace add command f rename {rename g {} ;#}; rename f g; info procs {[fg]}} {}
case "a rename trace does not see its own renaming" {proc f {} {}; trace add command f rename {incr n; rename g h ;#}; rename f g; list $n [info procs {[f-h]}]} {1 h}
case "errors in command traces are ignored" {proc f {} {}; trace add command f delete {error no ;#}; rename f {}} {}
case "deleting a namespace runs delete traces" {namespace eval a {proc f {} {}}; trace add command a::f delete {lappend ::log}; namespace delete a; set log} {::a::f {} delete}
case "info keeps the types apart" {proc f {} {}; trace add command f {delete rename} a; trace add execution f {leavestep enter} b; list [trace info command f] [trace info execution f]} {{{{rename delete} a}} {{{enter leavestep} b}}}
case "remove" {proc f {} {}; trace add command f delete a; trace remove command f delete a; trace info command f} {}
fails "the command must exist" {trace add command f delete a} {unknown command "f"} {TCL LOOKUP COMMAND f}
fails "a bad command operation" {trace add command set enter a} {bad operation "enter": must be delete or rename} {TCL LOOKUP INDEX operation enter}
fails "a bad execution operation" {trace add execution set delete a} {bad operation "delete": must be enter, leave, enterstep, or leavestep} {TCL LOOKUP INDEX operation delete}

case "enter and leave" {proc f {x} {incr x}; trace add execution f {enter leave} {lappend log}; f [expr {1 + 1}]; set log} {{f 2} enter {f 2} 0 3 leave}
case "leave sees an error" {proc f {} {error no}; trace add execution f leave {lappend log}; catch f; set log} {f 1 no leave}
case "traces nest" {proc f {} {}; foreach n {1 2} {trace add execution f {enter leave} "lappend log $n ;#"}; f; set log} {2 1 1 2}
case "a failing enter trace stops the call" {proc f {} {set ::ran 1}; trace add execution f enter {error no ;#}; list [catch f] [info exists ran]} {1 0}
fails "a failing leave trace replaces the result" {proc f {} {}; trace add execution f leave {error no ;#}; f} {no} {NONE}
case "a trace may call its command" {proc f {} {incr ::n}; trace add execution f enter {f ;#}; f} 2
case "an enter trace may redefine the command" {proc f {} {return old}; trace add execution f enter {proc f {} {return new} ;#}; f} {new}
fails "an enter trace may delete the command" {proc f {} {}; trace add execution f enter {rename f {} ;#}; f} {invalid command name "f"} {TCL LOOKUP COMMAND f}
case "a trace sees calls through an import" {namespace eval a {namespace export f; proc f {} {}}; namespace import a::f; trace add execution a::f enter {lappend log}; f; set log} {f enter}
case "steps are seen at any depth" {
    proc f {} {set x [g]}
    proc g {} {if 1 {return 2}}
    trace add execution f enterstep {lappend ::log}
    f
    set log
} {g enterstep {if 1 {return 2}} enterstep {return 2} enterstep {set x 2} enterstep}
case "leavestep sees each result" {proc f {} {set x 1; incr x}; trace add execution f leavestep {lappend ::log}; f; set log} {{set x 1} 0 1 leavestep {incr x} 0 2 leavestep}
case "steps end with the command" {proc f {} {list}; trace add execution f enterstep {incr ::n ;#}; f; list; list; set n} 1
case "recursion does not repeat steps" {proc f {n} {if {$n} {f 0}}; trace add execution f enterstep {lappend ::log}; f 1; set log} {{if {$n} {f 0}} enterstep {f 0} enterstep {if {$n} {f 0}} enterstep}
case "a traced command can yield" {proc f {} {yield 1; return 2}; trace add execution f leave {lappend ::log}; list [coroutine c f] [c] $log} {1 2 {f 0 2 leave}}
