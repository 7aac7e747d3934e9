# The commands of ::tcl::unsupported that programs use.

case "the form of a value" {
    set values [list [expr {6 * 7}] [expr {1 / 4.0}] [list a [pid]] [dict create a [pid]] [binary format a40 x] [expr {2 ** 80}]]
    lmap value $values {lindex [split [::tcl::unsupported::representation $value]] 3}
} {int double list dict bytearray bignum}
case "asking makes no text" {
    set list [list a [pid]]
    lmap round {1 2} {string match {*, no string representation} [::tcl::unsupported::representation $list]}
} {1 1}
case "a long text is cut" {
    regsub -all {refcount of \d+|0x[[:xdigit:]]+} [::tcl::unsupported::representation [string repeat abcdefgh 4]] N
} {value is a pure string with a N, object pointer at N, string representation "abcdefghabcde..."}

case "how a coroutine waits" {
    coroutine c apply {{} {yield [::tcl::unsupported::corotype c]; yieldto list}}
    set first [::tcl::unsupported::corotype c]
    c
    list $first [::tcl::unsupported::corotype c] [coroutine d ::tcl::unsupported::corotype d]
} {yield yieldto active}
fails "corotype of another command" {::tcl::unsupported::corotype set} {can only get coroutine type of a coroutine} {TCL LOOKUP COROUTINE set}

case "injected commands run in the coroutine's frame, the last first" {
    coroutine c apply {{} {set seen {}; set got [yield]; list $seen $got}}
    ::tcl::unsupported::inject c lappend seen first
    ::tcl::unsupported::inject c lappend seen second
    c ignored
} {{second first} {second first}}
case "an injected error comes out of the yield" {
    coroutine c apply {{} {catch yield message; set message}}
    ::tcl::unsupported::inject c error injected
    c
} injected
case "an injected command may yield" {
    coroutine c apply {{} {list got [yield]}}
    ::tcl::unsupported::inject c yield inner
    list [c first] [c second]
} {inner {got second}}
case "a deleted coroutine runs nothing that was injected" {
    coroutine c apply {{} yield}
    ::tcl::unsupported::inject c set ::ran 1
    rename c {}
    info exists ran
} 0
fails "inject into a running coroutine" {coroutine c ::tcl::unsupported::inject c list} {can only inject a command into a suspended coroutine} {TCL COROUTINE ACTIVE}
fails "inject into nothing" {::tcl::unsupported::inject c list} {can only inject a command into a coroutine} {TCL LOOKUP COROUTINE c}
own case "a safe interpreter has none of them" {[interp create -safe] eval {info commands ::tcl::unsupported::*}} {}
