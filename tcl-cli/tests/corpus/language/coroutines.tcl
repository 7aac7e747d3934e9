# Coroutines.

case "values pass both ways" {proc f {} {set a [yield 1]; list $a [yield 2]}; list [coroutine c f] [c x] [c y]} {1 2 {x y}}
case "the command goes when the body ends" {coroutine c yield; c; info commands c} {}
case "a coroutine starts at the global level" {proc f {} {coroutine c apply {{} {info level}}}; f} 1
case "yield crosses eval, catch and loops" {proc f {} {foreach n {1 2} {catch {eval {uplevel 0 {yield $n}}}}}; list [coroutine c f] [c]} {1 2}
case "yield crosses namespace eval and subst" {list [coroutine c namespace eval a {subst {<[yield 1]>}}] [c x]} {1 <x>}
case "an error ends a coroutine" {proc f {} {yield; error no}; coroutine c f; list [catch c message] $message [info commands c]} {1 no {}}
case "a coroutine follows renaming" {proc f {} {yield; info coroutine}; coroutine c f; rename c d; d} {::d}
case "deletion runs unset traces but not finally" {
    proc f {} {set v 1; trace add variable v unset {lappend ::log}; try yield finally {lappend ::log finally}}
    coroutine c f
    rename c {}
    set log
} {v {} unset}
case "a coroutine can delete itself" {proc f {} {rename [info coroutine] {}; yield last}; list [coroutine c f] [info commands c]} {last {}}
case "yieldto takes any number of values back" {proc f {} {yieldto list a}; list [coroutine c f] [c 1 2]} {a {1 2}}
case "yieldto passes control between coroutines" {
    proc f {next} {yield; yieldto $next from-f}
    proc g {} {list g got [yield]}
    coroutine a f b
    coroutine b g
    a
} {g got from-f}
fails "yieldto can raise an error in the caller" {coroutine c yieldto throw A no} {no} {A}
fails "yield needs a coroutine" {yield} {yield can only be called in a coroutine} {TCL COROUTINE ILLEGAL_YIELD}
fails "yieldto needs a coroutine" {yieldto list} {yieldto can only be called in a coroutine} {TCL COROUTINE ILLEGAL_YIELD}
fails "yield takes one value back" {coroutine c yield; c 1 2} {wrong # args: should be "c ?arg?"} {TCL WRONGARGS}
fails "a running coroutine cannot be resumed" {coroutine c c} {coroutine "c" is already running} {TCL COROUTINE BUSY}
fails "yield cannot cross a sort" {coroutine c lsort -command {apply {{a b} yield}} {1 2}} {cannot yield: C stack busy} {TCL COROUTINE CANT_YIELD}
fails "a coroutine needs its namespace" {coroutine a::c list} {can't create procedure "a::c": unknown namespace} {TCL LOOKUP NAMESPACE}
