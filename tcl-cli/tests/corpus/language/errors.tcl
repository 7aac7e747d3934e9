# Raising and trapping errors, their options and their traces.

case "catch returns the code" {lmap script {list {error no} return break continue {return -level 0 -code 7}} {catch $script}} {0 1 2 3 4 7}
case "options of a normal result" {catch list result options; set options} {-code 0 -level 0}
case "options of return" {catch {return -code error -level 2 -extra 1 x} result options; lsort -stride 2 $options} {-code 1 -errorcode NONE -extra 1 -level 2}
case "options of an error" {catch {error no trace {A B}} result options; lsort -stride 2 [dict remove $options -errorstack]} {-code 1 -errorcode {A B} -errorinfo trace -errorline 1 -level 0}
case "-errorline" {catch [string cat \n\n {error no}] result options; dict get $options -errorline} 3
case "catch sets the global variables" {catch {error no trace CODE}; list $errorInfo $errorCode} {trace CODE}
fails "return -options raises again" {proc f {} {catch {throw {A B} no} result options; return -options $options $result}; f} {no} {A B}
fails "a bad code" {return -code maybe} {bad completion code "maybe": must be ok, error, return, break, continue, or an integer} {TCL RESULT ILLEGAL_CODE}
fails "a bad level" {return -level -1} {bad -level value: expected non-negative integer but got "-1"} {TCL RESULT ILLEGAL_LEVEL}
fails "bad options" {return -options a} {bad -options value: expected dictionary but got "a"} {TCL RESULT ILLEGAL_OPTIONS}
fails "an error code is a list" {return -code error -errorcode "\{"} bad\ -errorcode\ value:\ expected\ a\ list\ but\ got\ \"\{\" {TCL RESULT ILLEGAL_ERRORCODE}
fails "throw needs a type" {throw {} no} {type must be non-empty list} {TCL OPERATION THROW BADEXCEPTION}
case "try takes the first handler that fits" {try {throw {A B C} no} trap {A C} {} {list 1} trap {A B} m {list 2 $m} on error {} {list 3}} {2 no}
case "try on ok" {try {list 1} on ok v {incr v}} 2
case "try falls through" {try break on break {} - on continue {} {list handled}} {handled}
case "finally keeps the result" {list [try {list 1} finally {set ran 1}] $ran} {1 1}
case "finally runs on return" {proc f {} {try {return 1} finally {set ::ran 1}}; list [f] $ran} {1 1}
case "an error in a handler records -during" {catch {try {throw A first} on error {} {throw B second}} result options; dict get $options -during -errorcode} {A}
fails "an unhandled error passes through" {try {throw A no} on break {} {} finally {}} {no} {A}
fails "finally comes last" {try {} finally {} on ok {} {}} {finally clause must be last} {TCL OPERATION TRY FINALLY NONTERMINAL}
fails "a handler needs its script" {try {} on ok {}} {wrong # args to on clause: must be "... on code variableList script"} {TCL OPERATION TRY ON ARGUMENT}
fails "an unknown clause" {try {} otherwise {}} {bad handler type "otherwise": must be finally, on, or trap} {TCL LOOKUP INDEX {handler type} otherwise}

case "the trace of nested procedures" {proc f {} {g 1}; proc g {x} {
    error no
}; catch f; set errorInfo} {no
    while executing
"error no"
    (procedure "g" line 2)
    invoked from within
"g 1"
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace leaves out inlined commands" {proc f {} {foreach a {1} {if 1 {set b [error no]}}}; catch f; set errorInfo} {no
    while executing
"error no"
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace of eval and uplevel" {proc f {s} {uplevel 1 [list eval $s]}; catch {f {error no}}; set errorInfo} {no
    while executing
"error no"
    ("eval" body line 1)
    invoked from within
"eval {error no}"
    ("uplevel" body line 1)
    invoked from within
"uplevel 1 [list eval $s]"
    (procedure "f" line 1)
    invoked from within
"f {error no}"}
case "the trace of namespace eval" {catch {namespace eval a {error no}}; set errorInfo} {no
    while executing
"error no"
    (in namespace eval "::a" script line 1)
    invoked from within
"namespace eval a {error no}"}
case "the trace of a lambda" {catch {apply {{} {error no}}}; set errorInfo} {no
    while executing
"error no"
    (lambda term "{} {error no}" line 1)
    invoked from within
"apply {{} {error no}}"}
case "the trace of a called loop" {set while while; catch {$while 1 {error no}}; set errorInfo} {no
    while executing
"error no"
    ("while" body line 1)
    invoked from within
"$while 1 {error no}"}
case "the trace of try in a procedure" {proc f {} {try {
    error no
} finally {list}}; catch f; set errorInfo} {no
    while executing
"error no"
    (procedure "f" line 2)
    invoked from within
"f"}
case "the trace of a handler in a procedure" {proc f {} {try {error a} on error {} {error b}}; catch f; set errorInfo} {b
    while executing
"error b"
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace of return -code error" {proc f {} {return -code error no}; catch f; set errorInfo} {no
    while executing
"f"}
case "a given trace is continued" {proc f {} {error no given}; catch f; set errorInfo} {given
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace of return -errorinfo" {proc f {} {return -code error -errorinfo given no}; catch f; set errorInfo} {given
    invoked from within
"f"}
case "the trace of a variable trace" {trace add variable v write {error no ;#}; catch {set v 1}; set errorInfo} {no
    while executing
"error no "
    (write trace on "v")
    invoked from within
"set v 1"}
case "the trace of an enter trace" {proc f args {}; trace add execution f enter {error no ;#}; catch {f 1}; set errorInfo} {no
    while executing
"error no "
    (enter trace on "f 1")}
case "the trace of a package script" {package ifneeded p 1 {error no}; catch {package require p}; set errorInfo} {no
    while executing
"error no"
    ("package ifneeded p 1" script)
    invoked from within
"package require p"}
case "the trace of a syntax error" {proc f {} {list "a"b}; catch f; set errorInfo} {extra characters after close-quote
    while executing
"list "a"b"
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace of a stray break" {proc f {} {break}; catch f; set errorInfo} {invoked "break" outside of a loop
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace of a tail call" {proc f {} {tailcall error no}; catch f; set errorInfo} {no
    while executing
"error no"
    invoked from within
"f"}
case "the trace of a bad increment" {proc f {} {incr v x}; catch f; set errorInfo} {expected integer but got "x"
    (reading increment)
    invoked from within
"incr v x"
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace abridges a long command" {catch [list error no {} [string repeat x 200]]; string length $errorInfo} 251
case "the trace of a computed catch" {proc f {s} {catch $s result options; dict get $options -errorinfo}; f {error no}} {no
    while executing
"error no"
    invoked from within
"catch $s result options"}
case "the trace of a switch without --" {proc f {} {switch -glob a {a* {error no}}}; catch f; set errorInfo} {no
    while executing
"error no"
    ("a*" arm line 1)
    invoked from within
"switch -glob a {a* {error no}}"
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace of a switch with --" {proc f {} {switch -regexp -- a {a+ {error no}}}; catch f; set errorInfo} {no
    while executing
"error no"
    (procedure "f" line 1)
    invoked from within
"f"}
case "the trace of subst" {proc f {} {subst {
[error no]}}; catch f; set errorInfo} {no
    while executing
"error no"
    (procedure "f" line 2)
    invoked from within
"f"}
case "the trace of dict with" {proc f {d} {dict with d {
error no}}; catch {f {}}; set errorInfo} {no
    while executing
"error no"
    (procedure "f" line 2)
    invoked from within
"f {}"}
case "the trace of a constant expression" {catch {expr {1 / 0}}; set errorInfo} {divide by zero
    invoked from within
"expr {1 / 0}"}
case "the trace of a loop variable" {set a(1) 1; catch {foreach a 1 {}}; set errorInfo} {can't set "a": variable is array
    (setting foreach loop variable "a")
    invoked from within
"foreach a 1 {}"}
case "the trace of a coroutine" {catch {coroutine c error no}; set errorInfo} {no
    while executing
"error no"
    invoked from within
"coroutine c error no"}
case "the trace of a called try" {set try try; catch {$try {error no} on ok {} {}}; set errorInfo} {no
    while executing
"error no"
    ("try" body line 1)}
case "a given trace keeps the line of the last error" {proc f {} {
    catch {error no} message
    error $message $::errorInfo
}; catch f; set errorInfo} {no
    while executing
"error no"
    (procedure "f" line 2)
    invoked from within
"f"}
case "a line given to return survives a catch that starts further down" {
    eval {
        set unrelated 1
        catch {return -level 0 -code error -errorinfo trace -errorline 7} message options
    }
    dict get $options -errorline
} 7
case "a caught return sets the error stack that it was given" {
    catch {return -code error -errorstack {CALL outer} message}
    info errorstack
} {CALL outer}
case "incr quotes all of a long value, and lsort its start" {
    set long [string repeat x 60]
    lmap call {{incr long} {lsort -integer [list 1 $long]}} {catch $call message; string length [lindex $message end]}
} {60 50}
