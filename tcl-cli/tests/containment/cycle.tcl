# One life of a safe child, full of things that refer to each other.
interp create -safe child
child alias echo list
interp alias {} back child set
child eval {
    upvar 0 a b
    upvar 0 table(key) c
    set b [echo 1 2]
    trace add variable a unset {set a}
    oo::class create Node {
        variable peer
        method link other {set peer $other}
    }
    [Node create one] link [Node create two]
    two link one
    coroutine walker apply {{} {upvar #0 a a; one link [info coroutine]; yield}}
    after 1000 walker
}
back a 3
interp delete child
