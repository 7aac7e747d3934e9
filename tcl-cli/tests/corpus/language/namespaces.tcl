# The namespace command: the tree, names, paths, variables and deletion.

case "eval makes missing parents" {namespace eval a::b::c {namespace current}} {::a::b::c}
case "eval joins its words" {namespace eval a set x 4; set a::x} 4
case "eval is one level deeper" {namespace eval a {list [info level] [info level 0]}} {1 {namespace eval a {list [info level] [info level 0]}}}
fails "eval needs a script" {namespace eval a} {wrong # args: should be "namespace eval name arg ?arg...?"} {TCL WRONGARGS}
fails "only the global namespace has no name" {namespace eval a {namespace eval {} {}}} {can't create namespace "": only global namespace can have empty name} {TCL OPERATION NAMESPACE CREATEGLOBAL}
case "extra colons are one separator" {namespace eval :::a::::b:: {namespace current}} {::a::b}
case "a relative name is not looked up globally" {namespace eval a {}; namespace eval b {namespace exists a}} 0
fails "an unknown subcommand lists them all" {namespace grow} {unknown or ambiguous subcommand "grow": must be children, code, current, delete, ensemble, eval, exists, export, forget, import, inscope, origin, parent, path, qualifiers, tail, unknown, upvar, or which} {TCL LOOKUP SUBCOMMAND grow}
case "subcommands can be abbreviated" {namespace cur} {::}
case "children are fully named" {namespace eval a {namespace eval x {}; namespace eval y {}}; lsort [namespace children a]} {::a::x ::a::y}
case "a children pattern is relative to the parent" {namespace eval a::xy {}; namespace eval a::z {}; namespace children a x*} {::a::xy}
case "a children pattern may be absolute" {namespace eval a::z {}; namespace children a ::a::?} {::a::z}
fails "children of a missing namespace" {namespace eval a {namespace children b}} {namespace "b" not found in "::a"} {TCL LOOKUP NAMESPACE b}
case "parent" {namespace eval a::b {}; list [namespace parent a::b] [namespace parent a] [namespace parent]} {::a :: {}}
fails "parent of a missing namespace" {namespace parent ::a} {namespace "::a" not found} {TCL LOOKUP NAMESPACE ::a}
case "qualifiers" {lmap name {a::b::c ::a a a:::b a:: :: a:b} {namespace qualifiers $name}} {a::b {} {} a a {} {}}
case "tail" {lmap name {a::b::c ::a a a:::b a:: :: a:b} {namespace tail $name}} {c a a b {} {} a:b}
case "code wraps a script once" {namespace eval a {namespace code [namespace code {go on}]}} {::namespace inscope ::a {go on}}
case "code takes more arguments" {namespace eval a {proc f args {list [namespace current] $args}}; {*}[namespace eval a {namespace code f}] {1 2} 3} {::a {{1 2} 3}}
fails "inscope needs the namespace to exist" {namespace inscope a list} {namespace "a" not found in "::"} {TCL LOOKUP NAMESPACE a}
case "which finds commands" {namespace eval a {proc f {} {}; list [namespace which f] [namespace which -command set] [namespace which g]}} {::a::f ::set {}}
case "which finds variables" {set g 1; namespace eval a {variable v; lmap n {v g nothing} {namespace which -variable $n}}} {::a::v ::g {}}
fails "which rejects other options" {namespace which -proc f} {wrong # args: should be "namespace which ?-command? ?-variable? name"} {TCL WRONGARGS}

case "delete takes children and commands" {namespace eval a::b {proc f {} {}}; namespace delete a; list [namespace exists a::b] [info commands a::b::*]} {0 {}}
case "delete checks every name first" {namespace eval a {}; catch {namespace delete a b}; namespace exists a} 1
fails "delete of a missing namespace" {namespace delete a} {unknown namespace "a" in namespace delete command} {TCL LOOKUP NAMESPACE a}
case "delete accepts a child after its parent" {namespace eval a::b {}; namespace delete a a::b} {}
case "a running namespace keeps its variables" {
    namespace eval a {variable v 3; proc f {} {namespace delete ::a; variable v; list $v [namespace exists ::a]}}
    a::f
} {3 0}
fails "a link into a deleted namespace cannot be set" {namespace eval a {variable v 1}; upvar 0 a::v w; namespace delete a; set w 2} {can't set "w": upvar refers to variable in deleted namespace} {TCL WRITE VARNAME}
case "a remade namespace starts empty" {
    proc get {} {info exists ::a::v}
    namespace eval a {variable v 1}
    list [get] [namespace delete a] [namespace eval a {}] [get]
} {1 {} {} 0}

case "the path comes before the global namespace" {proc f {} {return global}; namespace eval p {proc f {} {return path}}; namespace eval a {namespace path ::p; f}} {path}
fails "a path is not transitive" {namespace eval p {proc f {} {}}; namespace eval q {namespace path ::p}; namespace eval a {namespace path ::q; f}} {invalid command name "f"} {TCL LOOKUP COMMAND f}
case "a deleted namespace leaves the path" {namespace eval p {}; namespace eval q {}; namespace path {p q}; namespace delete p; namespace path} {::q}
fails "a path names existing namespaces" {namespace path {::nowhere}} {namespace "::nowhere" not found} {TCL LOOKUP NAMESPACE ::nowhere}
case "a new path reaches running code" {
    namespace eval p {proc f {} {return path}}
    proc f {} {return global}
    namespace eval a {lmap step {1 2} {set seen [f]; namespace path ::p; set seen}}
} {global path}
case "unknown has a global default" {list [namespace unknown] [namespace eval a {namespace unknown}]} {::unknown {}}
case "unknown gets the words" {namespace eval a {namespace unknown {list missing}; go 1 2}} {missing go 1 2}
case "an empty unknown handler resets it" {namespace unknown list; namespace unknown {}; namespace unknown} {::unknown}
fails "an unknown handler is a list" {namespace unknown "a \{"} {unmatched open brace in list} {TCL VALUE LIST BRACE}
case "upvar links namespace variables" {namespace eval a {variable x 1 y 2}; apply {{} {namespace upvar a x p y q; incr p $q}}; set a::x} 3
case "upvar does not fall back to a global" {set g 1; namespace eval a {}; apply {{} {namespace upvar a g local; info exists local}}} 0
fails "upvar takes pairs" {namespace upvar :: a} {wrong # args: should be "namespace upvar ns ?otherVar myVar ...?"} {TCL WRONGARGS}
case "a namespace no longer exists for the traces that its deletion runs" {
    namespace eval doomed {variable v 1; trace add variable v unset {apply {args {set ::seen [namespace exists ::doomed]}}}}
    namespace delete doomed
    set seen
} 0
