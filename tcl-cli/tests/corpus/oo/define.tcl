# oo::define, oo::objdefine and slots.

case "a definition may be one command" {oo::class create C; oo::define C method m {} {return 1}; [C new] m} 1
case "definition commands may be abbreviated" {oo::class create C {meth m {} {return 1}}; oo::define C forw f list 2; list [[C new] m] [[C new] f]} {1 2}
case "self defines the class's own methods" {oo::class create C {self {method a {} {return 1}}; self method b {} {return 2}}; list [C a] [C b]} {1 2}
case "scripts can add definition commands" {
    proc oo::define::constant {name value} {uplevel 1 [list forward $name return -level 0 $value]}
    oo::class create C {constant answer 42}
    [C new] answer
} 42
case "scripts can add helpers" {
    proc oo::Helpers::whoami {} {uplevel 1 self}
    oo::class create C {method m {} {whoami}}
    [C create o] m
} ::o
case "class names are the caller's" {namespace eval n {oo::class create A; oo::class create B {superclass A}}; info class superclasses n::B} ::n::A
case "methods can be renamed and deleted" {
    oo::class create C {method a {} {}; method b {} {}; renamemethod a c; deletemethod b}
    info class methods C
} c
case "an empty body removes a constructor or destructor" {
    oo::class create C {constructor {} {error no}; destructor {error no}; constructor {} {}; destructor {}}
    [C new] destroy
} {}
case "an object can change its class" {
    oo::class create A {method m {} {return a}}
    oo::class create B {method m {} {return b}}
    list [[A create o] m] [oo::objdefine o class B] [A destroy] [o m]
} {a {} {} b}
case "an object can become a class and stop being one" {
    oo::objdefine [oo::object create o] class oo::class
    o create i
    oo::objdefine o class oo::object
    list [info object isa class o] [info commands i]
} {0 {}}
case "a metaclass makes classes" {
    oo::class create Meta {superclass oo::class; method count {} {llength [info class instances [self]]}}
    Meta create C {method m {} {}}
    C new; C new
    C count
} 2
case "an error names the definition" {
    catch {oo::class create C "\nself {error no}"}
    lsearch -all -inline [split $errorInfo \n] *(*
} {{    (in definition script for class object "::C" line 1)} {    (in definition script for class "::C" line 2)}}

fails "oo::define needs a script" {oo::define oo::object} {wrong # args: should be "oo::define className arg ?arg ...?"}
fails "oo::objdefine needs a script" {oo::objdefine oo::object} {wrong # args: should be "oo::objdefine objectName arg ?arg ...?"}
fails "oo::define needs a class" {oo::define [oo::object create o] {}} {::o does not refer to a class} {TCL LOOKUP CLASS ::o}
fails "oo::objdefine needs an object" {oo::objdefine set {}} {set does not refer to an object} {TCL LOOKUP OBJECT set}
fails "usage quotes the whole definition" {oo::define oo::object forward f} {wrong # args: should be "oo::define oo::object forward name cmdName ?arg ...?"}
fails "an abbreviation must be unique" {oo::class create C {de}} {invalid command name "de"}
fails "definition commands need a definition" {oo::define::export a} {this command may only be called from within the context of an ::oo::define or ::oo::objdefine command} {TCL OO MONKEY_BUSINESS}
fails "a deleted class cannot be defined" {oo::class create C {rename ::C {}; export a}} {this command cannot be called when the object has been deleted}
fails "only a method that exists can be deleted" {oo::class create C {deletemethod m}} {method m does not exist} {TCL LOOKUP METHOD m}
fails "a method keeps its name from others" {oo::class create C {forward a x; forward b x; renamemethod a b}} {method called b already exists} {TCL OO RENAME_OVER}
fails "a method cannot take its own name" {oo::class create C {forward a x; renamemethod a a}} {cannot rename method to itself}
fails "a class cannot be its own instance" {oo::class create C {self class C}} {may not change classes into an instance of themselves}
fails "the root keeps its class" {oo::objdefine oo::object class oo::class} {may not modify the class of the root object class}

case "filter and variable append" {
    oo::class create C {filter a; filter b; variable x y; variable y z}
    list [info class filters C] [info class variables C]
} {{a b} {x y z}}
case "mixin and superclass replace" {
    oo::class create A; oo::class create B
    oo::class create C {mixin A; mixin B; superclass A; superclass B}
    list [info class mixins C] [info class superclasses C]
} {::B ::B}
case "slots take explicit operations" {
    oo::class create A; oo::class create B
    oo::objdefine [oo::object create o] {mixin A; mixin -append B; variable x; variable -set y; filter f; filter -clear}
    list [info object mixins o] [info object variables o] [info object filters o]
} {{::A ::B} y {}}
case "no superclass means the root" {oo::class create C {superclass}; info class superclasses C} ::oo::object
case "scripts can make slots" {
    oo::class create Bag {superclass oo::Slot; method Get {} {set ::bag}; method Set {items} {set ::bag $items}}
    Bag create slot
    slot -set a; slot b c; slot -append d
} {a b c d}
fails "a bare slot stores nothing" {[oo::Slot new] -clear} unimplemented
fails "a slot has three operations" {oo::class create C {filter -add a}} {unknown method "-add": must be -append, -clear or -set}
fails "inheritance has no cycles" {oo::class create A; oo::class create B {superclass A}; oo::define A superclass B} {attempt to form circular dependency graph} {TCL OO CIRCULARITY}
fails "mixing in has no cycles" {oo::class create A; oo::class create B {mixin A}; oo::define A mixin B} {may not mix a class into itself} {TCL OO SELF_MIXIN}
fails "a superclass is named once" {oo::class create C {superclass oo::object oo::object}} {class should only be a direct superclass once} {TCL OO REPETITIOUS}
fails "a superclass is a class" {oo::object create o; oo::class create C {superclass o}} {only a class can be a superclass}
fails "a mixin is a class" {oo::object create o; oo::objdefine o mixin o} {may only mix in classes}
fails "the root has no superclass" {oo::define oo::object superclass oo::Slot} {may not modify the superclass of the root object}
fails "a declared variable is simple" {oo::class create C {variable a::b}} {invalid declared variable name "a::b": must not contain namespace separators} {TCL OO BAD_DECLVAR}
fails "a declared variable is no element" {oo::class create C {variable a(b)}} {invalid declared variable name "a(b)": must not refer to an array element}
case "an object's own methods are renamed, hidden, shown and deleted" {
    oo::objdefine [oo::object create o] {method a {} {}; method b {} {}; method C {} {}; method d {} {}}
    oo::objdefine o renamemethod a e
    oo::objdefine o unexport b
    oo::objdefine o export C
    oo::objdefine o deletemethod d
    list [lsort [info object methods o]] [lsort [info object methods o -private]]
} {{C e} {C b e}}
