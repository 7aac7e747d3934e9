# Calling methods: chains, filters, forwards, and the commands of a method's body.

case "a diamond runs its top last" {
    oo::class create Top {method m {} {list top}}
    foreach side {Left Right} {oo::class create $side "superclass Top; method m {} {concat $side \[next\]}"}
    oo::class create Foot {superclass Left Right}
    [Foot new] m
} {Left Right top}
case "mixins come before the object's own method" {
    foreach name {OfObject OfClass} {oo::class create $name "method m {} {concat $name \[next\]}"}
    oo::class create C {mixin OfClass; method m {} {list C}}
    oo::objdefine [C create o] {mixin OfObject; method m {} {concat own [next]}}
    o m
} {OfObject OfClass own C}
case "a call sees changes to a superclass" {
    oo::class create A {method m {} {return old}}
    oo::class create B {superclass A}
    B create o
    list [o m] [oo::define A method m {} {return new}] [o m]
} {old {} new}
case "next runs as if the caller had called it" {
    oo::class create A {method bump {name} {upvar 1 $name v; incr v}}
    oo::class create B {superclass A; method bump {name} {next $name}}
    set n 1
    [B new] bump n
    set n
} 2
case "nextto skips ahead" {
    oo::class create A {method m {x} {list A $x}}
    oo::class create B {superclass A; method m {x} {list B}}
    oo::class create C {superclass B; method m {} {nextto A 5}}
    [C new] m
} {A 5}
case "methods can yield through next" {
    oo::class create A {method m {} {yield 1; return 2}}
    oo::class create B {superclass A; method m {} {expr {[next] * 10}}}
    list [coroutine c [B new] m] [c]
} {1 20}
case "a method can end in a tail call" {
    oo::class create C {method down {n} {if {$n} {tailcall my down [incr n -1]}; info level}}
    [C new] down 3000
} 1
fails "next at the end of a chain" {oo::class create C {method m {} {next}}; [C new] m} {no next method implementation} {TCL OO NOTHING_NEXT}
fails "next at the end of the constructors" {oo::class create C {constructor {} {next}}; C new} {no next constructor implementation}
fails "nextto cannot go back" {oo::class create C {method m {} {nextto C}}; [C new] m} {method implementation by "C" not reachable from here} {TCL OO CLASS_NOT_REACHABLE}
fails "nextto needs an implementation" {oo::class create C {method m {} {nextto oo::object}}; [C new] m} {method has no non-filter implementation by "oo::object"} {TCL OO CLASS_NOT_THERE}
fails "nextto needs a class" {oo::class create C {method m {} {nextto o}}; [C create o] m} {"o" is not a class} {TCL OO CLASS_REQUIRED}
fails "next needs a method" {oo::Helpers::next} {next may only be called from inside a method} {TCL OO CONTEXT_REQUIRED}
fails "endless recursion is an error" {oo::class create C {method m {} {my m}}; [C new] m} {too many nested evaluations (infinite loop?)}
fails "endless forwarding is an error" {oo::class create C {forward m my m}; [C new] m} {too many nested evaluations (infinite loop?)}

case "capitalised methods are private" {
    oo::class create C {method Secret {} {return 1}; method tell {} {my Secret}}
    C create o
    list [catch {o Secret}] [o tell]
} {1 1}
case "a subclass can export and unexport" {
    oo::class create A {method Up {} {return up}; method down {} {}}
    oo::class create B {superclass A; export Up; unexport down}
    B create o
    list [o Up] [catch {o down}]
} {up 1}
fails "an unknown method lists the public ones" {oo::class create C {method b {} {}; method a {} {}}; [C new] z} {unknown method "z": must be a, b or destroy} {TCL LOOKUP METHOD z}
fails "an object may have no public methods" {oo::objdefine [oo::object create o] unexport destroy; o z} {object "::o" has no visible methods}
fails "a call needs a method" {[oo::object create o]} {wrong # args: should be "::o method ?arg ...?"}
case "unknown gets the whole call" {oo::class create C {method unknown {args} {set args}}; C create o; list [o] [o a b]} {{} {a b}}
fails "a method's usage names the object" {oo::class create C {method m {a args} {}}; C create o; o m} {wrong # args: should be "o m a ?arg ...?"}
case "an error names who declared each method" {
    oo::class create C {method m {} {error no}}
    oo::objdefine [C create o] method m {} {next}
    catch {o m}
    lsearch -all -inline [split $errorInfo \n] *(*
} {{    (class "::C" method "m" line 1)} {    (object "::o" method "m" line 1)}}

case "a forward is looked up in the object" {
    oo::class create C {constructor {} {proc twice {x} {list $x $x}}; forward m twice}
    [C new] m 1
} {1 1}
fails "a forward's usage is the caller's" {oo::class create C {forward cut string range}; C create o; o cut} {wrong # args: should be "o cut string first last"}

case "a filter wraps every call but its own" {
    oo::class create C {
        method outer {} {my Inner}
        method Inner {} {return x}
        method Tag {} {return [my Mark][lindex [self target] 1]:[next]}
        method Mark {} {return @}
        filter Tag
    }
    [C new] outer
} @outer:@Inner:x
case "an object's filter yields to its class's mention of it" {
    oo::class create C {method F {} {}; method G {} {}; filter F}
    oo::objdefine [C create o] filter F G
    lmap link [info object call o destroy] {lindex $link 1}
} {G F destroy}
case "filtering resumes after an error" {
    oo::class create C {method m {} {}; method Deny {} {incr ::n; error no}; filter Deny}
    C create o
    catch {o m}; catch {o m}
    set n
} 2
case "self describes a filter" {
    oo::class create C {method m {} {}; method F {} {list [self filter] [self target] [self next] [self method]}; filter F}
    [C new] m
} {{::C class F} {::C m} {::C m} F}
case "self describes a method" {
    oo::class create C {
        method a {} {my B}
        method B {} {list [self] [self object] [self class] [self caller] [self next] [self call] [expr {[self namespace] eq [namespace current]}]}
    }
    [C create o] a
} {::o ::o ::C {::C ::o a} {} {{{method B ::C method}} 0} 1}
fails "self target needs a filter" {oo::class create C {method m {} {self target}}; [C new] m} {not inside a filtering context} {TCL OO UNMATCHED_CONTEXT}
fails "self caller needs a method" {oo::class create C {method m {} {self caller}}; [C new] m} {caller is not an object}
fails "self class needs a class" {oo::objdefine [oo::object create o] method m {} {self class}; o m} {method not defined by a class}
fails "self has fixed subcommands" {oo::class create C {method m {} {self x}}; [C new] m} {bad subcommand "x": must be call, caller, class, filter, method, namespace, next, object, or target}

case "declared variables belong to each instance" {
    oo::class create C {variable n; method up {} {incr n}}
    C create a; C create b
    list [a up] [a up] [b up]
} {1 2 1}
case "a parameter hides a declared variable" {
    oo::class create C {variable n; constructor {} {set n 1}; method m {n} {list $n [set [my varname n]]}}
    [C new] m 2
} {2 1}
case "declared variables are not inherited" {
    oo::class create A {variable n; constructor {} {set n 1}}
    oo::class create B {superclass A; method m {} {list [info exists n] [my variable n] $n}}
    [B new] m
} {0 {} 1}
case "declared variables are found by computed names" {
    oo::class create C {variable n; method put {name} {set $name 4}; method get {} {return $n}}
    C create o
    o put n
    o get
} 4
fails "my variable takes simple names" {oo::class create C {method m {} {my variable a::b}}; [C new] m} {variable name "a::b" illegal: must not contain namespace separator}
fails "my variable takes no element" {oo::class create C {method m {} {my variable a(b)}}; [C new] m} {can't define "a(b)": name refers to an element in an array}
case "my eval joins its arguments" {oo::class create C {method m {} {my eval set v 5; set [my varname v]}}; [C new] m} 5
