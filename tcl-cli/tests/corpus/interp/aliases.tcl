# Aliases within an interpreter, and between any two.

case "an alias puts its words before the caller's" {interp alias {} index {} lsearch {a b c}; index c} 2
case "creating an alias returns its token" {interp create a; list [interp alias a x {} list] [a alias y list]} {x y}
case "a child's alias runs in the parent" {
    interp create a; a alias remember set ::kept
    a eval {remember 5}
    list $kept [a eval {info exists kept}]
} {5 0}
case "an alias may join siblings" {
    interp create a; interp create b
    interp alias a store b set v
    a eval {store 3}
    b eval {set v}
} 3
case "an alias may lead down the tree" {interp create a; interp alias {} store a set v; store 4; a eval {set v}} 4
case "words are substituted exactly once" {
    interp create a; a alias show list {[exit]}
    a eval {set v {$x [y]}; show $v {a b}}
} {{[exit]} {$x [y]} {a b}}
case "the target is looked up at each call" {
    interp create a; a alias f later
    proc later {} {return 1}
    set first [a eval f]
    proc later {} {return 2}
    list $first [a eval f]
} {1 2}
fails "a missing target is an error" {interp create a; a alias f nothing; a eval f} {invalid command name "nothing"}
case "a missing target goes to the target's unknown" {
    interp create a; a alias f nothing 1
    proc unknown args {return $args}
    a eval f 2
} {nothing 1 2}
case "the target is found from the global namespace" {
    proc which {} {return global}
    namespace eval n {proc which {} {return inner}; interp alias {} ask {} which; ask}
} global
case "the target runs in the current frame of its interpreter" {
    interp create a; a alias put set v
    proc p {} {a eval {put 8}; return $v}
    list [p] [info exists v]
} {8 0}
case "an alias may stand in a namespace" {interp create a; a alias n::f list 1; a eval {namespace eval n f}} 1
case "an alias passes every completion code" {
    interp create a; proc finish {code} {return -code $code}; a alias finish finish
    a eval {lmap code {0 1 2 3 4 9} {catch {finish $code}}}
} {0 1 2 3 4 9}
case "an alias passes the error code" {
    interp create a; a alias fail throw {MY CODE} oops
    a eval {catch fail message options; list $message [dict get $options -errorcode]}
} {oops {MY CODE}}
case "the child's trace goes on from the parent's" {
    interp create a; a alias fail error oops
    a eval {catch fail; set errorInfo}
} {oops
    invoked from within
"fail"}
fails "a usage error is respelled" {proc p {a b} {}; interp alias {} q {} p 1; q} {wrong # args: should be "q b"}
fails "also across interpreters" {interp create a; a alias size string length; a eval size} {wrong # args: should be "size string"}
case "a coroutine can yield through an alias of its own interpreter" {
    interp alias {} pause {} yield 1
    list [coroutine c apply {{} {pause; return 2}}] [c]
} {1 2}
fails "aliases that call each other through procedures meet the recursion limit" {
    interp create a; a alias up up; proc up {} {a eval up}
    up
} {too many nested evaluations (infinite loop?)}

case "describing gives the target and its words" {
    interp create a; a alias f list 1 {2 3}
    list [interp alias a f] [a alias f] [a alias other]
} {{list 1 {2 3}} {list 1 {2 3}} {}}
case "aliases lists tokens" {interp create a; a alias f list; a alias g list; list [lsort [a aliases]] [lsort [interp aliases a]]} {{f g} {f g}}
case "a token survives renaming" {
    interp create a; a alias f list 1; a eval {rename f g}
    list [a aliases] [a alias f] [a alias g] [a eval g]
} {f {list 1} {} 1}
case "deleting by token deletes the renamed command" {
    interp create a; a alias f list; a eval {rename f g}
    interp alias a f {}
    list [a aliases] [a eval {info commands g}]
} {{} {}}
case "a token that is taken gets colons" {
    interp create a; a alias f list 1; a eval {rename f g}
    list [a alias f list 2] [a alias f] [a alias ::f]
} {::f {list 1} {list 2}}
case "redefining an alias keeps its token" {interp create a; a alias f list 1; list [a alias f list 2] [a aliases]} {f f}
case "deleting the command forgets the token" {interp create a; a alias f list; a eval {proc f {} {}}; a aliases} {}
case "a hidden alias keeps its token" {
    interp create a; a alias f list 1; a hide f
    set before [list [a aliases] [a invokehidden f]]
    a alias f {}
    list $before [a hidden]
} {{f 1} {}}
fails "deleting needs a token that exists" {interp alias {} f {}} {alias "f" not found} {TCL LOOKUP ALIAS f}
case "an alias may delete itself while it runs" {
    interp create a; a alias f apply {{x} {a alias f {}; return $x}} 5
    list [a eval f] [a aliases]
} {5 {}}
case "aliases go when their target does" {
    interp create a; interp create b
    interp alias a f b list; interp alias {} g b list; a eval {rename f h}
    interp delete b
    list [a aliases] [a eval {info commands h}] [info commands g]
} {{} {} {}}
case "a target outlives the aliases that led to it" {
    interp create a; interp create b; interp alias a f b list
    interp delete a b
} {}

fails "an alias cannot call itself" {interp alias {} f {} f} {cannot define or rename alias "f": would create a loop} {TCL OPERATION INTERP ALIASLOOP}
fails "nor through other interpreters" {
    interp create a; interp create b
    interp alias {} f a g; interp alias a g b h; interp alias b h {} f
} {cannot define or rename alias "h": would create a loop}
case "renaming cannot close a loop" {
    interp alias {} f {} g
    list [catch {rename f g} message] $message [info commands f] [info commands g]
} {1 {cannot define or rename alias "g": would create a loop} f {}}
own fails "a loop closed by exposing meets the recursion limit" {
    interp alias {} f {} g; interp hide {} f; interp expose {} f g
    interp alias {} h {} g
    h
} {too many nested evaluations (infinite loop?)}
fails "an alias cannot replace the command of its own target" {
    interp create a; interp alias {} a a list
} {cannot define or rename alias "a": interpreter deleted}

case "target gives a path from the caller" {
    interp create a; interp create {a b}
    interp alias a f {a b} list 1; a alias g puts
    list [interp target a f] [interp target a g] [a eval {interp target {} f}]
} {{a b} {} b}
fails "target does not name an ancestor" {
    interp create a; a alias f list; a eval {interp target {} f}
} {target interpreter for alias "f" in path "" is not my descendant} {TCL OPERATION INTERP TARGETSHROUDED}
fails "target needs an alias" {interp create a; interp target a f} {alias "f" in path "a" not found} {TCL LOOKUP ALIAS f}
fails "a target path needs a command" {interp alias {} f a} {wrong # args: should be "interp alias slavePath slaveCmd ?masterPath masterCmd? ?arg ...?"}
case "a trace given in the target goes on with the call of the alias" {
    interp create guest; guest alias refuse error no given
    guest eval {catch refuse; set errorInfo}
} "given\n    invoked from within\n\"refuse\""
