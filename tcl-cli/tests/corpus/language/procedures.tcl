# Procedures, lambdas, levels and tail calls.

case "defaults and args" {proc f {a {b 2} args} {list $a $b $args}; list [f 1] [f 1 3 4 5]} {{1 2 {}} {1 3 {4 5}}}
fails "usage shows the parameters" {proc f {a {b 2} args} {}; f} {wrong # args: should be "f a ?b? ?arg ...?"} {TCL WRONGARGS}
fails "too many arguments" {proc f {} {}; f 1} {wrong # args: should be "f"} {TCL WRONGARGS}
case "args is special only last" {proc f {args b} {list $args $b}; f 1 2} {1 2}
fails "a parameter needs a name" {proc f {{}} {}} {argument with no name} {TCL OPERATION PROC FORMALARGUMENTFORMAT}
fails "a parameter has two fields at most" {proc f {{a b c}} {}} {too many fields in argument specifier "a b c"} {TCL OPERATION PROC FORMALARGUMENTFORMAT}
fails "a parameter is not an element" {proc f {a(1)} {}} {formal parameter "a(1)" is an array element} {TCL OPERATION PROC FORMALARGUMENTFORMAT}
fails "a parameter is not qualified" {proc f {a::b} {}} {formal parameter "a::b" is not a simple name} {TCL OPERATION PROC FORMALARGUMENTFORMAT}
fails "a procedure needs its namespace" {proc a::f {} {}} {can't create procedure "a::f": unknown namespace} {TCL VALUE COMMAND}
case "a procedure can redefine itself" {proc f {} {proc f {} {return new}; return old}; list [f] [f]} {old new}
case "a renamed procedure changes namespace" {proc f {} {namespace current}; rename f a::f; a::f} {::a}
fails "rename needs a command" {rename f g} {can't rename "f": command doesn't exist} {TCL LOOKUP COMMAND f}
fails "rename does not overwrite" {proc f {} {}; rename f set} {can't rename to "set": command already exists} {TCL OPERATION RENAME TARGET_EXISTS}
fails "break cannot leave a procedure" {proc f {} {break}; while 1 f} {invoked "break" outside of a loop} {TCL RESULT UNEXPECTED}
case "return -code break can" {proc f {} {return -code break}; while 1 f} {}
case "return -level" {proc f {} {g; return no}; proc g {} {return -level 2 yes}; f} {yes}
fails "endless recursion is an error" {proc f {} {f}; f} {too many nested evaluations (infinite loop?)} {TCL LIMIT STACK}
case "apply" {apply {{a {b 2}} {list $a $b [info level 0]}} 1} {1 2 {apply {{a {b 2}} {list $a $b [info level 0]}} 1}}
case "apply in a namespace" {namespace eval a {}; apply {{} {namespace current} a}} {::a}
fails "a lambda's namespace must exist" {apply {{} {} a}} {namespace "::a" not found} {TCL LOOKUP NAMESPACE ::a}
fails "a lambda has two or three parts" {apply {a}} {can't interpret "a" as a lambda expression} {TCL VALUE LAMBDA}
fails "a lambda's usage" {apply {{a b} {}} 1} {wrong # args: should be "apply lambdaExpr a b"} {TCL WRONGARGS}
case "uplevel" {proc f {} {set v f; g}; proc g {} {list [uplevel {set v}] [uplevel #0 set v] [uplevel 2 {set v}]}; set v global; f} {f global global}
case "uplevel hides the levels between" {proc f {} {uplevel 1 g}; proc g {} {info level}; f} 1
fails "uplevel beyond the top" {uplevel 1 list} {bad level "1"} {TCL LOOKUP LEVEL 1}
fails "uplevel needs a script" {apply {{} {uplevel 1}}} {wrong # args: should be "uplevel ?level? command ?arg ...?"} {TCL WRONGARGS}
case "tailcall uses no stack" {proc f {n} {if {$n} {tailcall f [incr n -1]}; info level}; f 3000} 1
case "tailcall looks up from the procedure" {namespace eval a {proc f {} {tailcall g}; proc g {} {uplevel 1 {namespace current}}}; a::f} {::}
case "tailcall waits for finally" {proc f {} {try {tailcall lappend ::log call} finally {lappend ::log finally}}; f} {finally call}
fails "tailcall needs a procedure" {tailcall list} {tailcall can only be called from a proc, lambda or method} {TCL TAILCALL ILLEGAL}
fails "tailcall from a deleted namespace" {namespace eval a {proc f {} {tailcall list}; namespace delete ::a; f}} {namespace "::a" not found} {TCL LOOKUP NAMESPACE ::a}
