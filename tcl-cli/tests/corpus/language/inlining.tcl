# Code that is compiled, or already running, sees built-ins change.

case "a compiled procedure sees a redefinition" {proc f {} {llength {a b}}; list [f] [proc llength args {return new}] [f]} {2 {} new}
case "a running procedure sees a redefinition" {proc f {} {proc incr args {return new}; incr v}; f} {new}
case "a running loop sees a renaming" {
    proc f {} {foreach n {1 2} {lappend ::log [catch {incr n}]; catch {rename incr gone}}}
    f
    set log
} {0 1}
case "a caller sees what its callee did" {proc f {} {g; set v 1}; proc g {} {proc set args {return new}}; f} {new}
case "a control command can be replaced" {proc f {} {rename if old; proc if args {return new}; if 1 {return old}}; f} {new}
case "a loop goes on after its command is gone" {proc f {} {set n 0; while {$n < 3} {catch {rename while {}}; incr n}; set n}; f} 3
case "a built-in can come back" {proc f {} {rename incr away; rename away incr; incr v}; f} 1
case "shadowing reaches a running procedure" {namespace eval a {proc f {} {proc lindex args {return new}; lindex {1} 0}}; a::f} {new}
case "shadowing stays in its namespace" {
    namespace eval a {proc llength args {return new}}
    set script {llength {1 2}}
    list [namespace eval b $script] [namespace eval a $script] [eval $script]
} {2 new 2}
case "a path can shadow" {namespace eval p {proc incr args {return new}}; namespace eval a {proc f {} {namespace path ::p; incr v}}; a::f} {new}
case "an import can shadow" {namespace eval p {namespace export *; proc incr args {return new}}; namespace eval a {proc f {} {namespace import ::p::*; incr v}}; a::f} {new}
case "a subcommand can be redefined" {proc f {} {proc ::tcl::string::length args {return new}; string length abc}; f} {new}
case "a subcommand can be remapped" {proc f {} {namespace ensemble configure string -map {length ::list}; string length abc}; f} {abc}
case "a math function can be redefined" {proc f {} {proc ::tcl::mathfunc::abs args {return 7}; expr {abs(1)}}; f} 7
case "a math function can be shadowed" {namespace eval a {proc f {} {namespace eval tcl::mathfunc {proc abs args {return 7}}; expr {abs(1)}}}; a::f} 7
case "an execution trace reaches a running procedure" {proc f {} {trace add execution incr enter {lappend ::log}; incr v}; f; set log} {{incr v} enter}
case "a suspended coroutine sees a redefinition" {proc f {} {yield; incr v}; coroutine c f; proc incr args {return new}; c} {new}
case "a hidden command is out of reach" {
    interp create c
    c alias hide c hide lappend
    c eval {proc f {} {lappend v 1; hide; list [catch {lappend v 2}] $v}; f}
} {1 1}
case "lappend of expanded words" {
    proc p {words} {
        lappend new {*}$words
        set old {a  b}
        lappend old {*}$words x {*}$words
        set a(1) 0
        list $new $old [lappend a(1) {*}$words] [catch {lappend old {*}"\{"} message] $message $old
    }
    list [p {}] [p {1 {2 3}}]
} {{{} {a b x} 0 1 {unmatched open brace in list} {a b x}} {{1 {2 3}} {a b 1 {2 3} x 1 {2 3}} {0 1 {2 3}} 1 {unmatched open brace in list} {a b 1 {2 3} x 1 {2 3}}}}
