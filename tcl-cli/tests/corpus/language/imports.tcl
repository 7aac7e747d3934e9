# Exporting, importing and forgetting commands.

case "export gathers patterns once each" {namespace export a b*; namespace export a c; namespace export} {a b* c}
case "export -clear" {namespace export a; namespace export -clear b; namespace export} {b}
fails "an export pattern is not qualified" {namespace export a::b} {invalid export pattern "a::b": pattern can't specify a namespace} {TCL EXPORT INVALID}
case "only exported commands are imported" {namespace eval a {namespace export f*; proc f1 {} {}; proc g {} {}}; namespace import a::*; namespace import} {f1}
case "an import runs in its own namespace" {namespace eval a {namespace export f; proc f {} {namespace current}}; namespace import a::f; f} {::a}
case "an import follows redefinition" {namespace eval a {namespace export f; proc f {} {return 1}}; namespace import a::f; proc a::f {} {return 2}; f} 2
case "an import follows renaming" {namespace eval a {namespace export f; proc f {} {}}; namespace import a::f; rename a::f a::g; namespace origin f} {::a::g}
case "an import goes with its source" {namespace eval a {namespace export f; proc f {} {}}; namespace import a::f; rename a::f {}; info commands f} {}
case "importing twice is harmless" {namespace eval a {namespace export f; proc f {} {}}; namespace import a::f a::f} {}
fails "an import does not overwrite" {namespace eval a {namespace export f; proc f {} {}}; proc f {} {}; namespace import a::f} {can't import command "f": already exists} {TCL IMPORT OVERWRITE}
case "-force overwrites" {namespace eval a {namespace export f; proc f {} {}}; proc f {} {}; namespace import -force a::f; namespace origin f} {::a::f}
fails "imports cannot loop" {
    namespace eval a {namespace export f; proc f {} {}}
    namespace eval b {namespace export f; namespace import ::a::f}
    namespace eval a {namespace import -force ::b::f}
} {import pattern "::b::f" would create a loop containing command "::a::f"} {TCL IMPORT LOOP}
fails "an empty import pattern" {namespace import {}} {empty import pattern} {TCL IMPORT EMPTY}
fails "an unqualified import pattern" {namespace import f} {no namespace specified in import pattern "f"} {TCL IMPORT ORIGIN}
fails "importing from a missing namespace" {namespace import a::*} {unknown namespace in import pattern "a::*"} {TCL LOOKUP NAMESPACE a::*}
fails "importing from oneself" {namespace eval a {namespace import ::a::*}} {import pattern "::a::*" tries to import from namespace "a" into itself} {TCL IMPORT SELF}
case "origin follows a chain" {
    namespace eval a {namespace export f; proc f {} {}}
    namespace eval b {namespace export f; namespace import ::a::f}
    namespace import b::f
    namespace origin f
} {::a::f}
fails "origin of a missing command" {namespace origin f} {invalid command name "f"} {TCL LOOKUP COMMAND f}
case "forget by simple pattern leaves other commands" {
    namespace eval a {namespace export *; proc f1 {} {}}
    namespace eval b {namespace import ::a::*; proc f2 {} {}; namespace forget f*; info procs}
} {f2}
case "forget by qualified pattern finds a renamed import" {
    namespace eval a {namespace export f; proc f {} {}}
    namespace import a::f
    rename f g
    namespace forget a::f
    info commands g
} {}
fails "forget from a missing namespace" {namespace forget a::*} {unknown namespace in namespace forget pattern "a::*"} {TCL LOOKUP NAMESPACE a::*}
case "info sees through an import" {namespace eval a {namespace export f; proc f {x} {body}}; namespace import a::f; list [info procs f] [info args f] [info body f]} {f x body}
own case "a delete trace cannot close a loop of imports" {
    namespace eval a {namespace export f; proc f {} {}}
    namespace eval b {namespace export f; namespace import ::a::f}
    namespace eval c {namespace export f; proc f {} {}}
    trace add command a::f delete {namespace eval ::c {namespace import -force ::b::f} ;#}
    namespace eval a {namespace import -force ::c::f}
    catch a::f
} 1
case "an import still works in its delete trace" {
    namespace eval a {namespace export f; proc f {} {return alive}}
    namespace import a::f
    trace add command f delete {set ::seen [f] ;#}
    namespace delete a
    set seen
} {alive}
case "a running loop sees an import come and go" {
    proc f {} {return global}
    namespace eval a {namespace export f; proc f {} {return imported}}
    namespace eval b {lmap step {{namespace import ::a::f} {namespace forget f} {}} {set seen [f]; eval $step; set seen}}
} {global imported global}
case "a running loop sees a trace put on an import" {
    namespace eval a {namespace export f; proc f {} {}}
    namespace import a::f
    foreach step {1 2} {f; trace add execution f enter {lappend log}}
    set log
} {f enter}
case "a usage error names an import, not the alias or ensemble that led to it" {
    namespace eval home {namespace export pair; proc pair {a b} {}}
    namespace eval front {namespace import ::home::pair; namespace export pair; namespace ensemble create}
    interp alias {} short {} front::pair 1
    lmap call {short {front pair} short short {front pair} {front pair}} {catch $call message; lindex [split $message \"] 1}
} {{front::pair a b} {::front::pair a b} {front::pair a b} {front::pair a b} {::front::pair a b} {::front::pair a b}}
