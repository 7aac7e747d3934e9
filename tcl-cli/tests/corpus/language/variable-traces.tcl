# Traces on variables.

case "a trace gets the names and the operation" {trace add variable a {read write unset} {lappend log}; set a(k) 1; set a(k); unset a; set log} {a k write a k read a {} unset}
case "a read trace can supply the value" {trace add variable v read {set v 5 ;#}; set v} 5
case "a write trace can change the result" {trace add variable v write {incr v ;#}; set v 1} 2
case "the newest trace runs first" {foreach n {1 2} {trace add variable v write "lappend log $n ;#"}; set v 1; set log} {2 1}
case "an array's traces run before its element's" {trace add variable a write {lappend log all ;#}; trace add variable a(k) write {lappend log one ;#}; set a(k) 1; set log} {all one}
case "a trace gets the local name" {trace add variable v write {lappend ::log}; apply {{} {upvar 1 v w; set w 1}}; set log} {w {} write}
fails "a failing read trace" {set v 1; trace add variable v read {error no ;#}; set v} {can't read "v": no} {TCL READ VARNAME}
case "a failing write trace leaves the value" {trace add variable v write {error no ;#}; list [catch {set v 1} message] $message $v} {1 {can't set "v": no} 1}
case "a failing unset trace is ignored" {set v 1; trace add variable v unset {error no ;#}; unset v} {}
case "unset ends the traces" {set v 1; trace add variable v write list; unset v; trace info variable v} {}
case "locals are unset on return" {apply {{} {set v 1; trace add variable v unset {lappend ::log}}}; set log} {v {} unset}
case "a namespace's variables are unset with it" {namespace eval a {variable v 1; trace add variable v unset {lappend ::log}}; namespace delete a; set log} {::a::v {} unset}
case "array traces" {trace add variable a array {set a(k) 1 ;#}; array names a} {k}
case "incr reads and writes" {set v 1; trace add variable v {read write} {lappend log}; incr v; set log} {v {} read v {} write}
case "append only writes, once for each value" {set v 1; trace add variable v {read write} {lappend log}; append v 2 3; set log} {v {} write v {} write}
case "info exists reads" {trace add variable v read {set v 1 ;#}; info exists v} 1
case "a trace reaches a running loop" {apply {{} {for {set i 0} {$i < 3} {incr i} {if {$i == 1} {trace add variable i write {lappend ::log}}}}}; set log} {i {} write i {} write}
case "info lists the newest first" {trace add variable v {unset write read array} a; trace add variable v read b; trace info variable v} {{read b} {{array read write unset} a}}
case "remove needs the same operations" {trace add variable v {read write} a; trace remove variable v read a; trace info variable v} {{{read write} a}}
case "remove takes one of two equal traces" {foreach n {1 2} {trace add variable v read a}; trace remove variable v read a; trace info variable v} {{read a}}
case "a trace can remove a later one" {trace add variable v write {lappend log}; trace add variable v write {trace remove variable v write {lappend log} ;#}; set v 1; info exists log} 0
case "a traced variable need not exist" {trace add variable v write a; list [info exists v] [info vars v]} {0 {}}
fails "a scalar has no elements to trace" {set v 1; trace add variable v(k) read a} {can't trace "v(k)": variable isn't array} {TCL LOOKUP VARNAME v}
fails "a trace needs its namespace" {trace add variable a::v read a} {can't trace "a::v": parent namespace doesn't exist} {TCL LOOKUP VARNAME a::v}
fails "operations are not abbreviated" {trace add variable v r a} {bad operation "r": must be array, read, unset, or write} {TCL LOOKUP INDEX operation r}
fails "some operation is needed" {trace add variable v {} a} {bad operation list "": must be one or more of array, read, unset, or write} {TCL OPERATION TRACE NOOPS}
fails "a type is needed" {trace add thing v read a} {bad option "thing": must be execution, command, or variable} {TCL LOOKUP INDEX option thing}
fails "add needs a command" {trace add variable v read} {wrong # args: should be "trace add variable name opList command"} {TCL WRONGARGS}
case "the old form passes letters" {trace variable v wu {lappend log}; set v 1; unset v; set log} {v {} w v {} u}
case "vinfo and vdelete" {trace variable v auwr a; trace variable v r b; trace vdelete v r b; trace vinfo v} {{rwua a}}
fails "the old form checks its letters" {trace variable v rx a} {bad operations "rx": should be one or more of rwua} {TCL OPERATION TRACE BADOPS}
case "lappend reads a traced variable, except for one element in a procedure" {
    set script {set v {}; trace add variable v {read write} {lappend ::log}; lappend v 1; lappend v 2 3}
    apply [list {} $script]; eval $script
    lmap {name index operation} $log {set operation}
} {write read write read write read write}
case "lappend of nothing writes only a variable that it makes" {
    trace add variable v write {lappend ::log}; lappend v; lappend v
    set log
} {v {} write}
