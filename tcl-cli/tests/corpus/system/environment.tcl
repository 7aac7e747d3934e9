# The env array, and what else a script knows of its machine.

case "a variable reaches child processes until it is unset" {
    set env(CORPUS_A) "caf\u00e9"
    set seen [exec sh -c {echo $CORPUS_A}]
    unset env(CORPUS_A)
    list $seen [exec sh -c {echo ${CORPUS_A-gone}}]
} "caf\u00e9 gone"
own case "interpreters share the environment" {
    interp create child
    set env(CORPUS_B) 1
    child eval {incr env(CORPUS_B)}
    set seen $env(CORPUS_B)
    child eval {unset env(CORPUS_B)}
    list $seen [info exists env(CORPUS_B)] [array names env CORPUS_B]
} {2 0 {}}
case "an element can be linked to before it is read" {upvar 0 env(PATH) path; info exists path} 1
own case "an element can be unset before it is read" {
    interp create child
    set env(CORPUS_C) 1
    list [catch {child eval {unset env(CORPUS_C)}}] [info exists env(CORPUS_C)]
} {0 0}
case "a procedure sees it by any name" {
    proc look {} {upvar #0 env outer; expr {$outer(PATH) eq $::env(PATH) && "PATH" in [array names outer]}}
    look
} 1
case "unsetting the array leaves the environment alone" {
    interp create child
    child eval {unset env; set env(CORPUS_D) 1}
    list [info exists env(PATH)] [info exists env(CORPUS_D)]
} {1 0}
case "PATH decides which program runs" {
    exec printf {#!/bin/sh\necho mine} > corpus-program
    file attributes corpus-program -permissions +x
    set path $env(PATH)
    set env(PATH) [pwd]
    catch {exec corpus-program} result
    set env(PATH) $path
    set result
} mine
fails "a missing variable" {set env(CORPUS_NONE)} {can't read "env(CORPUS_NONE)": no such variable}
case "the platform describes the machine" {
    expr {"$tcl_platform(os) $tcl_platform(osVersion) $tcl_platform(machine)" eq [exec uname -srm]}
} 1
case "the user is known" {expr {[dict get [array get tcl_platform] user] eq [exec id -un]}} 1
case "the executable can be run" {exec [info nameofexecutable] << {puts again}} again
fails "a status is an integer" {exit soon} {expected integer but got "soon"}
case "an element can be extended before it is read" {
    set env(CORPUS_E) a; set env(CORPUS_F) a
    interp create child
    child eval {list [append env(CORPUS_E) :b] [apply {{} {lappend ::env(CORPUS_F) b}}]}
} {a:b {a b}}

case "appending to a variable that is filled on first read keeps its value" {
    append tcl_platform(user) !
    string equal $tcl_platform(user) [[interp create] eval {set tcl_platform(user)}]!
} 1
