# The info command.

case "args and body" {proc f {a {b 1} args} {do it}; list [info args f] [info body f]} {{a b args} {do it}}
fails "args needs a procedure" {info args set} {"set" isn't a procedure} {TCL LOOKUP PROCEDURE set}
case "default" {proc f {a {b 1}} {}; list [info default f a x] $x [info default f b x] $x} {0 {} 1 1}
fails "default needs a parameter" {proc f {} {}; info default f a x} {procedure "f" doesn't have an argument "a"} {TCL LOOKUP ARGUMENT a}
fails "default cannot set an array" {proc f {a} {}; set x(1) 1; info default f a x} {can't set "x": variable is array} {TCL WRITE VARNAME}
case "cmdcount counts inlined commands" {apply {{} {set a [info cmdcount]; set b 1; incr b; expr {[info cmdcount] - $a > 3}}}} 1
case "commands sees the namespace, its path and the globals" {
    proc zz1 {} {}
    namespace eval p {proc zz2 {} {}}
    namespace eval a {namespace path ::p; proc zz1 {} {}; proc zz3 {} {}; lsort [info commands zz*]}
} {zz1 zz2 zz3}
case "a qualified pattern gives full names" {namespace eval a {proc f {} {}}; list [info commands a::*] [info procs a::f] [info commands b::*]} {::a::f ::a::f {}}
case "procs sees only the namespace" {proc f {} {}; namespace eval a {proc g {} {}; info procs}} {g}
case "complete" {lmap script [list {a b} "a \{" {a "b} {a [b} "a \\\n" "a \{b\}c" "a \$b("] {info complete $script}} {1 0 0 0 0 1 0}
case "coroutine" {list [info coroutine] [coroutine c info coroutine]} {{} ::c}
case "exists" {set a(1) 1; set s 1; lmap name {a a(1) a(2) s s(1) t no::t} {info exists $name}} {1 1 0 1 0 0 0}
case "functions" {proc tcl::mathfunc::sideways {} {}; lsort [info functions si*]} {sideways sin sinh}
case "globals" {set zz1 1; namespace eval a {variable zz2 1; list [info globals zz*] [info globals ::zz*]}} {zz1 zz1}
case "locals leave out links" {apply {{a} {global g; set b 1; set c 1; unset c; set [string cat d] 1; lsort [info locals]}} 1} {a b d}
case "there are no locals outside procedures" {set a 1; info locals} {}
case "vars includes links" {apply {{a} {global g; lsort [info vars]}} 1} {a g}
case "vars includes declared variables" {set zz1 1; namespace eval a {variable zz2; lsort [info vars zz*]}} {zz1 zz2}
case "vars with a qualified pattern" {namespace eval a {variable v 1}; apply {{} {info vars a::*}}} {::a::v}
case "level counts calls" {proc f {} {g 1 2}; proc g args {list [info level] [info level 0] [info level -1] [info level 1]}; f} {2 {g 1 2} f f}
case "level follows uplevel" {proc f {} {g}; proc g {} {uplevel 1 {info level 0}}; f} {f}
fails "the global level has no words" {info level 0} {bad level "0"} {TCL LOOKUP STACK_LEVEL 0}
fails "a level is an integer" {info level #0} {expected integer but got "#0"} {TCL VALUE INTEGER}
case "the versions" {list [info tclversion] [info patchlevel]} {8.6 8.6.13}
fails "the version is a variable" {unset tcl_version; info tclversion} {can't read "tcl_version": no such variable} {TCL LOOKUP VARNAME tcl_version}
case "library is a variable" {set tcl_library /here; info library} {/here}
fails "library may be missing" {unset -nocomplain tcl_library; info library} {no library has been specified for Tcl} {TCL LOOKUP VARIABLE tcl_library}
case "script can be set" {info script name.tcl; info script} {name.tcl}
case "nothing is loaded" {info loaded {}} {}
fails "loaded needs an interpreter" {info loaded nowhere} {could not find interpreter "nowhere"} {TCL LOOKUP INTERP nowhere}
fails "hostname takes no arguments" {info hostname x} {wrong # args: should be "info hostname"} {TCL WRONGARGS}
fails "nameofexecutable takes no arguments" {info nameofexecutable x} {wrong # args: should be "info nameofexecutable"} {TCL WRONGARGS}
case "sharedlibextension is a suffix" {string index [info sharedlibextension] 0} {.}
case "errorstack lists the calls" {proc f {x} {g [incr x]}; proc g {y} {error no}; catch {f 1}; lrange [info errorstack] 2 end} {CALL {g 2} CALL {f 1}}
case "errorstack notes uplevel" {proc f {} {uplevel 1 {error no}}; catch f; lrange [info errorstack] 2 end} {UP 1 CALL f}
case "errorstack of a child" {interp create c; c eval {proc f {} {error no}; catch f}; lrange [info errorstack c] 2 end} {CALL f}
own case "a safe interpreter learns nothing of the host" {
    interp create -safe c
    c eval {list [info hostname] [info nameofexecutable]}
} {{} {}}

case "frame counts scripts" {proc f {} {info frame}; expr {[eval [string cat f]] - [info frame]}} 2
case "frame of a procedure" {proc f {} [string cat \n {info frame 0}]; f} {type proc line 2 cmd {info frame 0} proc ::f level 0}
case "frame of a caller" {proc f {} [string cat g]; proc g {} {info frame -1}; f} {type proc line 1 cmd g proc ::f level 1}
case "frame of a computed script" {dict remove [eval [string cat \n\n {info frame 0}]] level} {type eval line 3 cmd {info frame 0}}
case "frame of a lambda" {apply [list {} [string cat {info frame 0}]]} {type proc line 1 cmd {info frame 0} lambda {{} {info frame 0}} level 0}
fails "frame beyond the stack" {info frame 99} {bad level "99"} {TCL LOOKUP LEVEL 99}
case "frame in a sourced file" {
    set file [open lines.tcl w]
    puts $file "namespace eval a {\n proc f {} {\n  list \\\n   \[info frame 0\]\n }\n}"
    close $file
    source lines.tcl
    file delete lines.tcl
    set frame [lindex [a::f] 0]
    dict with frame {list $type $line [file tail $file] $proc}
} {source 4 lines.tcl ::a::f}
case "frame names a file in full" {
    set file [open where.tcl w]
    puts $file {dict get [info frame 0] file}
    close $file
    set named [source where.tcl]
    file delete where.tcl
    file pathtype $named
} {absolute}
