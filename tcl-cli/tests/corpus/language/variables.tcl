# Setting, unsetting and linking variables.

fails "reading a missing variable" {set v} {can't read "v": no such variable} {TCL LOOKUP VARNAME v}
fails "reading a missing local" {apply {{} {set v}}} {can't read "v": no such variable} {TCL READ VARNAME}
fails "reading an array" {set a(1) 1; set a} {can't read "a": variable is array} {TCL READ VARNAME}
fails "reading a missing element" {set a(1) 1; set a(2)} {can't read "a(2)": no such element in array} {TCL READ VARNAME}
fails "setting an array" {set a(1) 1; set a 1} {can't set "a": variable is array} {TCL WRITE VARNAME}
fails "setting an element of a scalar" {set a 1; set a(1) 1} {can't set "a(1)": variable isn't array} {TCL LOOKUP VARNAME a}
fails "setting in a missing namespace" {set a::v 1} {can't set "a::v": parent namespace doesn't exist} {TCL LOOKUP VARNAME a::v}
case "incr starts from zero" {list [incr v] [incr v -3] [incr a(1) 0x10]} {1 -2 16}
case "incr grows past 64 bits" {set v 9223372036854775807; incr v} 9223372036854775808
fails "incr needs an integer" {set v 1.5; incr v} {expected integer but got "1.5"} {TCL VALUE INTEGER}
case "append" {list [append v a b] [append v] [append v c]} {ab ab abc}
fails "append of nothing needs the variable" {append v} {can't read "v": no such variable} {TCL LOOKUP VARNAME v}
case "lappend" {list [lappend v] [lappend v {a b} c]} {{} {{a b} c}}
fails "lappend needs a list" {set v "\{"; lappend v a} {unmatched open brace in list} {TCL VALUE LIST BRACE}
case "appending leaves copies alone" {set a [list 1]; set b $a; lappend a 2; append b x; list $a $b} {{1 2} 1x}
case "unset stops at a missing variable" {set a 1; set c 1; list [catch {unset a b c}] [info exists a] [info exists c]} {1 0 1}
fails "unset of a missing variable" {unset v} {can't unset "v": no such variable} {TCL LOOKUP VARNAME v}
fails "unset of a missing element" {set a(1) 1; unset a(2)} {can't unset "a(2)": no such element in array} {TCL LOOKUP ELEMENT 2}
case "unset options" {set -nocomplain 1; unset -nocomplain v; unset -- -nocomplain; info exists -nocomplain} 0
case "global takes the tail as the name" {namespace eval a {variable v 1}; apply {{} {global a::v; set v}}} 1
fails "global cannot replace a local" {apply {{v} {global v}} 1} {variable "v" already exists} {TCL UPVAR EXISTS}
case "variable takes pairs" {namespace eval a {variable x 1 y 2 z}; list $a::x $a::y [info exists a::z]} {1 2 0}
fails "variable cannot name an element" {variable a(1) 1} {can't define "a(1)": name refers to an element in an array} {TCL UPVAR LOCAL_ELEMENT}
case "a namespace falls back to a global" {set v 1; namespace eval a {set v 2; set w 3}; list $v $a::w} {2 3}
case "variable ends that fallback" {set v 1; namespace eval a {set v; variable v; set v 2}; list $v $a::v} {1 2}
case "upvar to an element" {apply {{} {upvar 1 a(k) v; set v 1}}; array get a} {k 1}
case "a link survives unset" {set v 1; apply {{} {upvar 1 v w; unset w; set w 2}}; set v} 2
case "a link can be moved" {set a 1; set b 2; apply {{} {lmap name {a b} {upvar 1 $name v; set v}}}} {1 2}
fails "a link to an element of a deleted array" {set a(1) 1; upvar 0 a(1) v; unset a; set v 2} {can't set "v": upvar refers to element in deleted array} {TCL WRITE VARNAME}
fails "upvar to itself" {upvar 0 v v} {can't upvar from variable to itself} {TCL UPVAR SELF}
fails "upvar beyond the top" {apply {{} {upvar 2 a b}}} {bad level "2"} {TCL LOOKUP LEVEL 2}
fails "a link cannot look like an element" {upvar 0 a b(1)} {bad variable name "b(1)": can't create a scalar variable that looks like an array element} {TCL UPVAR LOCAL_ELEMENT}
fails "a namespace variable cannot link to a local" {apply {{} {set v 1; namespace eval a {upvar 1 v w}}}} {bad variable name "w": can't create namespace variable that refers to procedure variable} {TCL UPVAR INVERTED}
case "append of nothing needs a local too" {catch {apply {{} {append v}}} message; set message} {can't read "v": no such variable}
case "lappend of nothing keeps the spelling" {set v "a   b"; lappend v} {a   b}
fails "unset of a missing local" {apply {{} {unset v}}} {can't unset "v": no such variable} {TCL UNSET VARNAME}
fails "an element of a local scalar" {apply {{v} {set v(1)}} 1} {can't read "v(1)": variable isn't array} {TCL LOOKUP VARNAME}
fails "incr reports a word before a fraction" {set n 0.25; incr n many} {expected integer but got "many"}
