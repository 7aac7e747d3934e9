# Making, copying and destroying objects.

case "the package is present" {list [package present TclOO] [package versions TclOO] $oo::version} {1.1.0 1.1.0 1.1.0}
case "create returns the full name" {namespace eval zoo {oo::object create ant}} ::zoo::ant
case "create makes missing namespaces" {oo::object create a::b::c; namespace exists a::b} 1
case "new names an object after its namespace" {set o [oo::object new]; list [string match ::oo::Obj* $o] [string equal $o [info object namespace $o]]} {1 1}
case "new skips a name that is taken" {
    scan [oo::object new] ::oo::Obj%d first
    namespace eval oo::Obj[expr {$first + 1}] {}
    expr {[scan [oo::object new] ::oo::Obj%d] - $first}
} 2
case "createWithNamespace chooses the namespace" {
    oo::class create C {self export createWithNamespace; constructor {n} {variable size $n}}
    list [C createWithNamespace o ::den 3] $::den::size
} {::o 3}
fails "a name must be free" {oo::object create set} {can't create object "set": command already exists with that name} {TCL OO OVERWRITE_OBJECT}
fails "a name must not be empty" {oo::object create ""} {object name must not be empty} {TCL OO EMPTY_NAME}
fails "create needs a name" {oo::object create} {wrong # args: should be "oo::object create objectName ?arg ...?"}
fails "a class takes one script" {oo::class create C a b} {wrong # args: should be "oo::class create C ?definitionScript?"}
fails "a constructor's usage quotes the call" {oo::class create C {constructor {a {b 1}} {set a}}; C new} {wrong # args: should be "C new a ?b?"}
case "without a constructor arguments are ignored" {oo::object create o 1 2} ::o
case "a failed constructor runs the destructor" {
    oo::class create C {constructor {} {error no}; destructor {set ::gone [self]}}
    list [catch {C create o}] $gone [info commands o]
} {1 ::o {}}
fails "a constructor may not destroy its object" {oo::class create C {constructor {} {my destroy}}; C new} {object deleted in constructor} {TCL OO STILLBORN}
case "a constructor's error is traced" {
    oo::class create C {constructor {} {error no}}
    catch {C new}
    lindex [split $errorInfo \n] 3
} {    (class "::C" constructor line 1)}
case "constructors and destructors can yield" {
    oo::class create C {constructor {} {yield in}; destructor {yield out}}
    list [coroutine c apply {{} {[C new] destroy; return done}}] [c] [c]
} {in out done}

case "every way of deleting runs the destructor once" {
    oo::class create C {destructor {lappend ::log [namespace tail [self]]}}
    [C create a] destroy
    rename [C create b] ""
    namespace delete [info object namespace [C create c]]
    C create d
    proc d {} {}
    namespace eval den {C create e}
    namespace delete den
    list $log [info class instances C]
} {{a b c d e} {}}
case "a destructor sees its variables" {
    oo::class create C {variable v; constructor {} {set v 7}; destructor {set ::last $v}}
    rename [C new] ""
    set last
} 7
case "destroy reports the destructor's error and still destroys" {
    oo::class create C {destructor {error no}}
    list [catch {[C create o] destroy} message] $message [info commands o]
} {1 no {}}
case "other deletions report it in the background" {
    interp bgerror {} {apply {{message options} {set ::seen $message}}}
    oo::class create C {destructor {error no}}
    rename [C new] ""
    update
    set seen
} no
case "unset traces run when an object goes" {
    oo::class create C {constructor {} {variable v 1; trace add variable v unset {apply {args {set ::seen 1}}}}}
    [C new] destroy
    set seen
} 1
case "a link to a dead object's variable cannot be set" {
    oo::object create o
    upvar 0 [info object namespace o]::v v
    o destroy
    catch {set v 1} message
    set message
} {can't set "v": upvar refers to variable in deleted namespace}
case "a running procedure sees a dead object's variable go" {
    oo::class create C {self export createWithNamespace; constructor {} {variable v 1}}
    C createWithNamespace o ::den
    apply {{} {foreach round {1 2} {lappend seen [catch {set ::den::v}]; catch {o destroy}}; set seen}}
} {0 1}
case "a method outlives its object" {
    oo::class create C {variable v; method end {} {set v 3; my destroy; incr v}}
    list [[C create o] end] [info commands o]
} {4 {}}
case "a destroyed object has no name and no next method" {
    oo::class create A {method end {} {}}
    oo::class create B {superclass A; method end {} {my destroy; list [self] [catch next]}}
    [B new] end
} {{} 1}
case "a class takes its heirs, users and instances with it" {
    oo::class create A {destructor {lappend ::log [self]}}
    oo::class create B {superclass A}
    oo::class create M {mixin A}
    A create a1; A create a2; B create b; M create m
    oo::objdefine [oo::object create o] mixin A
    A destroy
    list $log [lmap name {B M o} {info commands $name}]
} {{::m ::b ::a2 ::a1} {{} {} {}}}
case "destroying the root class destroys everything" {oo::class destroy; lmap name {object class Slot} {info commands oo::$name}} {{} {} {}}
case "a root can be renamed before it is used" {rename oo::class kind; kind create C; info object class C} ::kind
case "self follows a renaming" {oo::class create C {method me {} {self}}; rename [C new] fresh; fresh me} ::fresh
case "a renamed my goes with its object" {oo::object create o; rename [info object namespace o]::my mine; o destroy; info commands mine} {}
own case "a long line of subclasses is destroyed without recursion" {
    set first [set class [oo::class create C0]]
    for {set i 1} {$i < 5000} {incr i} {set class [oo::class create C$i [list superclass $class]]}
    $class create last
    $first destroy
    info commands last
} {}
own case "a long line of owners is destroyed without recursion" {
    oo::class create C {destructor {incr ::gone}}
    set first [set owner [C new]]
    for {set i 1} {$i < 5000} {incr i} {set owner [C create [info object namespace $owner]::part]}
    $first destroy
    list $gone [info class instances C]
} {5000 {}}

case "a copy has its own variables, arrays and procedures" {
    oo::class create C {export eval}
    C create a
    a eval {variable v 1; array set t {k x}; array set none {}; proc p {} {variable v}}
    oo::copy a b
    a eval {incr v; set t(k) y}
    b eval {list $v $t(k) [array exists none] [info procs p]}
} {1 x 1 p}
case "a copy has the object's definitions" {
    oo::class create M {method hello {} {return hi}}
    oo::objdefine [oo::object create a] {mixin M; forward two list 2; variable v}
    oo::copy a b
    list [b hello] [b two] [info object variables b]
} {hi 2 v}
case "a copied class is independent" {
    oo::class create A {method m {} {self class}}
    oo::copy A B
    A destroy
    [B new] m
} ::B
case "a copy can choose its namespace" {oo::copy [oo::object new] "" ::den} ::den
case "a failed <cloned> deletes the copy" {
    oo::class create C {method <cloned> {from} {error no}}
    list [catch {oo::copy [C new] b}] [info commands b] [string match *post-copy* $errorInfo]
} {1 {} 1}
fails "the namespace of a copy must be new" {oo::copy oo::object C ::tcl} {::tcl refers to an existing namespace}
fails "oo::class cannot be copied" {oo::copy oo::class} {may not clone the class of classes} {TCL OO CLONING_CLASS}
fails "oo::copy needs a source" {oo::copy} {wrong # args: should be "oo::copy sourceName ?targetName? ?targetNamespace?"}
case "objects work in a safe child" {
    [interp create -safe] eval {oo::class create C {variable n; method up {} {incr n}}; C create o; o up; o up}
} 2
