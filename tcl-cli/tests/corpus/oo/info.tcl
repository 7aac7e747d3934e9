# info object and info class.

set zoo {
    oo::class create Tame {method sit {} {}}
    oo::class create Animal {
        variable legs
        constructor {{count 4}} {set legs $count}
        destructor {# nothing}
        method speak {word args} {set word}
        method Digest {} {next}
        forward size llength
        filter Digest
    }
    oo::class create Dog {superclass Animal; mixin Tame}
    oo::objdefine [Dog create rex] {
        variable bone
        method fetch {thing} {set thing}
        method Dream {} {}
        forward bark list woof
        mixin Tame
        filter Dream
    }
}
foreach {query answer} {
    {object call rex fetch} {{filter Dream object method} {filter Digest ::Animal method} {method fetch object method}}
    {object class rex} ::Dog
    {object class rex Animal} 1
    {object class rex oo::class} 0
    {object definition rex fetch} {thing {set thing}}
    {object filters rex} Dream
    {object forward rex bark} {list woof}
    {object isa class Dog} 1
    {object isa class rex} 0
    {object isa metaclass oo::class} 1
    {object isa metaclass Dog} 0
    {object isa mixin rex Tame} 1
    {object isa mixin rex Dog} 0
    {object isa object rex} 1
    {object isa object set} 0
    {object isa typeof rex Animal} 1
    {object isa typeof rex nothing} 0
    {object methods rex -all} {bark destroy fetch sit size speak}
    {object methods Dog} {}
    {object methodtype rex bark} forward
    {object mixins rex} ::Tame
    {object variables rex} bone
    {object vars rex} legs
    {object vars rex b*} {}
    {class call Tame other} {{unknown unknown ::oo::object {core method: "unknown"}}}
    {class call Dog sit} {{filter Digest ::Animal method} {method sit ::Tame method}}
    {class constructor Animal} {{{count 4}} {set legs $count}}
    {class constructor Dog} {}
    {class definition Animal speak} {{word args} {set word}}
    {class destructor Animal} {# nothing}
    {class filters Animal} Digest
    {class forward Animal size} llength
    {class instances Dog} ::rex
    {class instances Animal} {}
    {class instances Dog ::x*} {}
    {class methods Tame} sit
    {class methods Dog -all -private} {<cloned> Digest destroy eval sit size speak unknown variable varname}
    {class methodtype Animal speak} method
    {class mixins Dog} ::Tame
    {class subclasses Animal} ::Dog
    {class subclasses oo::object ::T*} ::Tame
    {class superclasses Dog} ::Animal
    {class variables Animal} legs
} {
    case "info $query" "$zoo; info $query" $answer
}
foreach {query message} {
    {object class nobody} {nobody does not refer to an object}
    {object class rex rex} {"rex" is not a class}
    {object definition rex speak} {unknown method "speak"}
    {object definition rex bark} {definition not available for this kind of method}
    {object forward rex fetch} {prefix argument list not available for this kind of method}
    {object isa plant rex} {bad category "plant": must be class, metaclass, mixin, object, or typeof}
    {object isa typeof rex} {wrong # args: should be "info object isa typeof objName className"}
    {object methods rex -some} {bad option "-some": must be -all, -localprivate, or -private}
    {object vars} {wrong # args: should be "info object vars objName ?pattern?"}
    {class constructor oo::class} {definition not available for this kind of method}
    {class mixins rex} {"rex" is not a class}
    {class} {wrong # args: should be "info class subcommand ?arg ...?"}
} {
    fails "info $query" "$zoo; info $query" $message
}
case "info object namespace" "$zoo; set \[info object namespace rex\]::legs" 4
case "-private adds the unexported methods" "$zoo; lsort \[info object methods rex -private\]" {Dream bark fetch}
case "a class decides what is listed before an object's mixin does" {
    oo::class create M {method m {} {}}
    oo::class create C {unexport m}
    oo::objdefine [C create o] mixin M
    info object methods o -all
} destroy
case "an imported command names its object" {namespace eval n {oo::object create o; namespace export o}; namespace import n::o; info object class o} ::oo::object
case "info frame names the method" {
    oo::class create C {method m {} {info frame 0}}
    dict filter [[C new] m] key method class
} {method m class ::C}
own case "methods are listed as they were declared" {oo::class create C {forward z x; forward a x; forward k x}; info class methods C} {z a k}
