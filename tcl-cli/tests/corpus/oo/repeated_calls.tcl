# A site that has called a method a few times enters its body directly. Nothing may show that.

case "one site serves objects of several classes" {
    oo::class create A {variable v; constructor {x} {set v $x}; method get {} {return a$v}}
    oo::class create B {superclass A; method get {} {return b[next]}}
    proc run {objects} {lmap object $objects {$object get}}
    run [list [A new 1] [A new 2] [A new 3] [B new 4] [B new 5] [A new 6] [B new 7]]
} {a1 a2 a3 ba4 ba5 a6 ba7}

case "a method sees its words, its level and itself" {
    oo::class create A {method look {i {rest none} args} {if {$i == 4} {list [info level 0] [info level] [self] $rest $args}}}
    A create a
    proc run {} {lindex [lmap i {1 2 3 4} {a look $i}] end}
    run
} {{a look 4} 2 ::a none {}}

case "upvar after next reaches the first caller" {
    oo::class create A {method bump {} {upvar 1 n n; incr n}}
    oo::class create B {superclass A; variable n; constructor {} {set n 100}; method bump {} {next; set n}}
    proc run {object} {set n 0; list [lmap i {1 2 3 4 5} {$object bump}] $n}
    run [B new]
} {{100 100 100 100 100} 5}

case "a filter, a mixin and a new body take effect at once" {
    oo::class create A {method get {} {return old}; method Wrap {} {return <[next]>}}
    oo::class create M {method get {} {return m[next]}}
    A create a
    proc run {} {
        lmap change {{} {} {} {} {method get {} {return new}} {} {mixin M} {} {filter Wrap}} {
            oo::define A $change
            a get
        }
    }
    lrange [run] 3 end
} {old new new mnew mnew <mnew>}

case "a method that is unexported cannot be called any more" {
    oo::class create A {method get {} {return found}}
    A create a
    proc run {} {lmap i {1 2 3 4 5} {if {$i == 5} {oo::objdefine a unexport get}; catch {a get}}}
    run
} {0 0 0 0 1}

case "a command in one object's namespace shadows only for that object" {
    proc helper {} {return global}
    oo::class create A {method ask {} {helper}}
    set objects [lmap i {1 2 3 4 5} {A new}]
    proc [info object namespace [lindex $objects 3]]::helper {} {return own}
    proc run {objects} {lmap object [concat $objects $objects] {$object ask}}
    lrange [run $objects] 5 end
} {global global global own global}

case "a built-in is shadowed in one object's namespace" {
    oo::class create A {method count {} {llength {a b}}}
    set objects [lmap i {1 2 3 4 5} {A new}]
    proc [info object namespace [lindex $objects 3]]::llength {list} {return own}
    proc run {objects} {lmap object [concat $objects $objects] {$object count}}
    lrange [run $objects] 5 end
} {2 2 2 own 2}

case "a declared variable that was unset is made again" {
    oo::class create A {variable v; method step {i} {if {$i == 4} {unset v; return gone}; incr v}}
    proc run {object} {lmap i {1 2 3 4 5 6} {$object step $i}}
    run [A new]
} {1 2 3 gone 1 2}

case "an object destroys itself in a later call" {
    oo::class create A {variable v; method step {i} {set v $i; if {$i == 4} {my destroy}; return $i}}
    A create a
    proc run {} {lmap i {1 2 3 4 5} {catch {a step $i} result; set result}}
    run
} {1 2 3 4 {invalid command name "a"}}

case "an error in a later call names the method" {
    oo::class create A {method divide {i} {expr {1 / $i}}}
    A create a
    proc run {} {foreach i {3 2 1 1 0} {a divide $i}}
    catch run - options
    lindex [split [dict get $options -errorinfo] \n] 3
} {    (class "::A" method "divide" line 1)}

case "a method yields in a later call" {
    oo::class create A {method pass {i} {if {$i > 3} {yield $i}; return -$i}}
    A create a
    proc run {} {lmap i {1 2 3 4 5} {a pass $i}}
    list [coroutine c run] [c] [c]
} {4 5 {-1 -2 -3 -4 -5}}

case "objects whose variables were made in other orders" {
    oo::class create C {
        variable a b
        method get {} {list $a $b}
    }
    set objects [lmap order {{a b} {b a} {c b a}} {
        set o [C new]
        foreach name $order {set [info object namespace $o]::$name $name}
        set o
    }]
    lmap o [concat $objects $objects] {$o get}
} [lrepeat 6 {a b}]
case "my variable in a warm method" {
    oo::class create C {
        method bump {} {my variable n m n; incr m 2; incr n}
        method clash {set} {if {$set} {set n 1}; my variable m n}
    }
    C create a; C create b
    list [lmap o {a a b a b} {$o bump}] [a clash 0] [a clash 0] [catch {a clash 1} message] $message
} {{1 2 1 3 2} {} {} 1 {variable "n" already exists}}
case "self and forwards in warm methods" {
    oo::class create C {
        method who {args} {list [self] {*}$args}
        forward tagged my who tag
        forward pair list 1
        method all {} {list [my tagged x] [my pair 2]}
    }
    C create a
    list [a all] [a all] [a all] [rename a b] [b all]
} {{{::a tag x} {1 2}} {{::a tag x} {1 2}} {{::a tag x} {1 2}} {} {{::b tag x} {1 2}}}
case "next with expanded words" {
    oo::class create A {method m {args} {upvar 1 where w; list $w $args}}
    oo::class create B {superclass A; method m {args} {set where inner; next 0 {*}$args}}
    proc f {o} {set where outer; $o m 1 2}
    set o [B new]
    list [f $o] [f $o] [f $o]
} [lrepeat 3 {outer {0 1 2}}]
case "one object's procedure does not serve another" {
    proc helper {} {}
    oo::class create C {method m {} {helper}}
    C create a; C create b
    set warm [lmap o {a b a b} {$o m}]
    proc [info object namespace b]::helper {} {return own}
    list $warm [lmap o {a b a b} {$o m}]
} {{{} {} {} {}} {{} own {} own}}
case "a warm site sees every change of dispatch" {
    oo::class create A {method m {{x 0}} {list A $x}}
    oo::class create B {superclass A}
    oo::class create M {method m {args} {list M {*}[next {*}$args]}}
    proc warm {o} {lindex [lmap _ {1 2 3 4} {$o m}] end}
    B create b; B create c
    lappend log [warm b]
    oo::define A method m {} {return A2}
    lappend log [warm b]
    oo::objdefine b method m {} {return own}
    lappend log [warm b] [warm c]
    oo::define B mixin M
    lappend log [warm c]
    oo::objdefine c class A
    lappend log [warm c]
    oo::define A unexport m
    lappend log [catch {warm c}]
} {{A 0} A2 own A2 {M A2} A2 1}
case "a warm site meets a filter, a trace and a shadowed built-in" {
    oo::class create C {variable n; method m {} {incr n}; method F {} {list F [next]}}
    proc warm {o} {lindex [lmap _ {1 2 3} {$o m}] end}
    C create a; C create b
    lappend log [warm a] [warm b]
    proc [info object namespace b]::incr args {return shadow}
    lappend log [warm a] [warm b]
    trace add execution a enter {lappend ::calls}
    lappend log [warm a] [llength $calls]
    oo::define C filter F
    lappend log [warm a]
} {3 3 6 shadow 9 6 {F 12}}
case "a warm method's variable is unset" {
    oo::class create C {variable n; method m {} {incr n}; method drop {} {unset n}}
    proc f {o} {list [$o m] [$o m] [$o drop]}
    C create a
    list [f a] [f a] [f a] [f [C new]]
} [lrepeat 4 {1 2 {}}]
case "one site calls objects of several classes" {
    foreach name {A B C D E F} {oo::class create $name [list method m {x} "return $name\$x"]; lappend objects [$name new]}
    proc run {objects} {lmap round {1 2 3} {join [lmap object $objects {$object m $round}] {}}}
    run $objects
} {A1B1C1D1E1F1 A2B2C2D2E2F2 A3B3C3D3E3F3}
case "a receiver's name is given to another command" {
    oo::class create C {method m {} {return old}}
    oo::class create D {method m {} {return new}}
    proc call {object} {$object m}
    C create o
    lappend seen [call o] [call o] [call o]
    rename o p
    D create o
    lappend seen [call o] [call p]
    o destroy
    proc o args {return proc}
    lappend seen [call o] [catch {p destroy; call p} message] $message
} {old old old new old proc 1 {invalid command name "p"}}
case "a receiver's name means another object in another namespace" {
    oo::class create C {method m {} {self}}
    C create o
    namespace eval n {proc call {object} {$object m}}
    lappend seen [n::call o] [n::call o] [n::call o]
    C create n::o
    lappend seen [n::call o]
} {::o ::o ::o ::n::o}
case "a method that gives a variable sees traces, arrays and its absence" {
    oo::class create C {variable v; constructor {} {set v 1}; method get {} {return $v}}
    C create o
    set name [info object namespace o]::v
    proc get {} {list [catch {o get} result] $result}
    lappend seen [get] [get] [get]
    trace add variable $name read [list apply {{name args} {incr $name}} $name]
    lappend seen [get]
    unset $name
    lappend seen [get]
    set ${name}(1) 2
    lappend seen [get]
} {{0 1} {0 1} {0 1} {0 2} {1 {can't read "v": no such variable}} {1 {can't read "v": variable is array}}}
case "a method that gives its argument checks their number, and can be filtered" {
    oo::class create C {method same {x} {return $x}; method wrap args {return <[next {*}$args]>}}
    C create o
    proc call args {list [catch {o same {*}$args} result] $result}
    lappend seen [call 1] [call 2] [call 3] [call]
    oo::objdefine o filter wrap
    lappend seen [call 4]
} {{0 1} {0 2} {0 3} {1 {wrong # args: should be "o same x"}} {0 <4>}}
case "next follows a change of the chain" {
    oo::class create A {method m {x} {return A$x}}
    oo::class create M {method m {x} {return M[next $x]}}
    oo::class create B {superclass A; method m {x} {return B[next $x]}}
    B create o
    lappend seen [o m 1] [o m 2] [o m 3]
    oo::define A mixin M
    lappend seen [o m 4]
    oo::define A method m {x {y z}} {return A$x$y}
    lappend seen [o m 5]
    oo::define A deletemethod m
    lappend seen [catch {o m 6} message] $message
} {BA1 BA2 BA3 MBA4 MBA5z 1 {no next method implementation}}
