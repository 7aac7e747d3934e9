# Making, naming, finding and deleting children, and evaluating in them.

case "create returns the path" {list [interp create a] [interp create {a b}] [interp create {a b c}]} {a {a b} {a b c}}
case "a child's command stands in its parent" {
    interp create a; interp create {a b}
    list [info commands b] [a eval {info commands b}] [a eval {b eval {expr {1 + 1}}}]
} {{} b 2}
case "paths are relative to the interpreter that uses them" {
    interp create a; interp create {a b}; interp create {a b c}
    list [a eval {interp exists {b c}}] [a eval {interp exists a}] [interp exists {b c}]
} {1 0 0}
case "unnamed children get the lowest free number" {
    proc interp1 {} {}
    set names [list [interp create] [interp create]]
    interp delete interp0
    lappend names [interp create]
} {interp0 interp2 interp0}
own case "an unnamed child avoids the name of one whose command was renamed" {
    rename [interp create] other
    interp create
} interp1
own case "many unnamed children get distinct names" {
    for {set i 0} {$i < 200} {incr i} {interp create -safe}
    llength [lsort -unique [interp children]]
} 200
case "-- ends the switches" {list [interp create -- -safe] [interp issafe -safe]} {-safe 0}
case "-safe may follow the path, and be shortened" {interp issafe [interp create a -s]} 1
case "a child replaces a command of its name" {proc a {} {}; interp create a; a issafe} 0
case "a qualified name makes a namespace" {interp create x::y; list [namespace exists x] [x::y eval list 1]} {1 1}
case "a name may hold a space" {
    interp create a; interp create {a {b c}}
    list [interp children a] [interp eval {a {b c}} list 1]
} {{{b c}} 1}
fails "a name is used once" {interp create a; interp create a} {interpreter named "a" already exists, cannot create}
fails "the parent must exist" {interp create {a b}} {could not find interpreter "a"} {TCL LOOKUP INTERP a}
fails "create takes one path" {interp create a b} {wrong # args: should be "interp create ?-safe? ?--? ?path?"}
fails "create knows two switches" {interp create -x} {bad option "-x": must be -safe or --}
case "interpreters share no variables or commands" {
    set v 1; proc p {} {}
    interp create a
    a eval {set w 1; rename list {}}
    list [a eval {info exists v}] [a eval {info procs p}] [info exists w]
} {0 {} 0}
case "a later child does not see what an earlier one did" {
    [interp create] eval {rename lindex {}; set tcl_platform(mark) 1; namespace delete ::tcl::string}
    [interp create] eval {list [lindex {a b} 1] [info exists tcl_platform(mark)] [string toupper x]}
} {b 0 X}
case "trusted interpreters share the environment" {
    [interp create] eval {set env(CORPUS_MARK) seen}
    set mark $env(CORPUS_MARK)
    unset env(CORPUS_MARK)
    set mark
} seen

case "children lists names" {interp create a; interp create b; lsort [interp children]} {a b}
case "slaves is the older spelling" {interp create a; interp create {a b}; interp slaves a} b
case "exists without a path is about the caller" {list [interp exists] [interp exists {}] [interp exists a]} {1 1 0}
case "a malformed path does not exist" {interp exists \{} 0

case "delete takes any number of paths" {
    interp create a; interp create b; interp create c
    interp delete; interp delete a b
    list [interp children] [info commands a]
} {c {}}
case "delete takes the descendants along" {
    interp create a; interp create {a b}
    interp alias {} leaf {a b} list
    interp delete a
    list [interp exists {a b}] [info commands leaf]
} {0 {}}
case "deleting the command deletes the child" {interp create a; rename a {}; interp exists a} 0
case "deleting its namespace deletes the child" {interp create n::a; namespace delete n; interp children} {}
case "a renamed command still stands for the child" {
    interp create a; rename a b
    set answer [b eval list 1]
    interp delete a
    list $answer [info commands b]
} {1 {}}
case "a delete trace on the command still finds the child" {
    interp create a
    trace add command a delete {apply {args {set ::found [interp exists a]}}}
    interp delete a
    list $found [interp exists a]
} {1 0}
fails "delete needs a child that exists" {interp delete a} {could not find interpreter "a"}
fails "an interpreter cannot delete itself" {interp delete {}} {cannot delete the current interpreter} {TCL OPERATION INTERP DELETESELF}
fails "a running child fails at its next command" {
    interp create a; interp alias a die {} interp delete a
    a eval {die; set x 1}
} {attempt to call eval in deleted interpreter}
case "a child may end with the command that deletes it" {
    interp create a; interp alias a die {} apply {{} {interp delete a; return last}}
    a eval {proc p {} {if {[info level]} {die} else {list}}; p}
} last
case "the name of a deleted child is free while it still runs" {
    interp create a
    interp alias a renew {} apply {{} {interp delete a; interp create a; a eval {set age 0}}}
    catch {a eval {renew; set age 9}}
    a eval {set age}
} 0
own case "deleting a running safe child stops its descendants at once" {
    interp create -safe a; interp create {a b}
    interp alias {a b} die {} interp delete a
    interp alias {a b} mark {} set ::marked 1
    list [catch {a eval {b eval {catch die; mark}}} message] $message [info exists marked]
} {1 {attempt to call eval in deleted interpreter} 0}
own fails "interpreters nest to a fixed depth" {
    while 1 {interp create -safe [lappend path c]}
} {too many nested interpreters (infinite loop?)} {TCL LIMIT STACK}

case "eval concatenates its arguments" {interp create a; interp eval a list { x } {y z}} {x y z}
case "the empty path is the caller" {proc p {} {set v 3; interp eval {} {set v}}; p} 3
case "eval runs in the child's current frame" {
    interp create a; interp alias a peek {} a eval {list $v [info level]}
    a eval {proc p {v} {peek}; p 5}
} {5 1}
case "return options cross the boundary" {
    interp create a
    catch {a eval {return -level 0 -code error -errorcode {A B} -extra 7 oops}} message options
    list $message [dict get $options -errorcode] [dict get $options -extra]
} {oops {A B} 7}
case "so do those of a normal completion" {
    interp create a
    catch {a eval {return -extra 7 fine}} message options
    list $message [dict get $options -extra]
} {fine 7}
case "every completion code crosses" {
    interp create a
    lmap code {0 1 2 3 4 9} {catch {a eval return -code $code}}
} {0 1 2 3 4 9}
case "the trace goes on in the parent" {
    interp create a
    catch {a eval {error oops}}
    set errorInfo
} {oops
    while executing
"error oops"
    invoked from within
"a eval {error oops}"}
case "the child keeps its own errorInfo" {
    interp create a
    catch {a eval {error oops trace CODE}}
    a eval {list $errorInfo $errorCode}
} {trace CODE}
fails "a coroutine cannot yield from another interpreter" {
    interp create a; interp alias a pause {} yield
    coroutine c a eval pause
} {cannot yield: C stack busy}

case "the recursion limit starts at the parent's" {
    interp recursionlimit {} 77
    interp recursionlimit [interp create]
} 77
case "setting the recursion limit returns it" {interp create a; list [a recursionlimit 20] [a recursionlimit]} {20 20}
case "the recursion limit bounds calls" {
    interp create a; a recursionlimit 30
    a eval {proc p {} {incr ::depth; p}; list [catch p message] $message [expr {$depth in {28 29 30}}]}
} {1 {too many nested evaluations (infinite loop?)} 1}
fails "the recursion limit is positive" {interp recursionlimit {} 0} {recursion limit must be > 0} {TCL OPERATION INTERP BADLIMIT}
fails "the recursion limit is an integer" {interp recursionlimit {} x} {expected integer but got "x"}
fails "a limit below the present depth unwinds" {
    proc p {n} {if {$n} {p [incr n -1]} else {interp recursionlimit {} 3}}
    p 5
} {falling back due to new recursion limit} {TCL RECURSION}

case "debug shows its option" {interp create a; list [interp debug a] [a debug -frame]} {{-frame 0} 0}
case "frame debugging cannot be switched off" {interp create a; list [a debug -frame 1] [a debug -frame 0]} {1 1}
fails "debug has one option" {interp debug {} -x} {bad debug option "-x": must be -frame}

fails "interp needs a subcommand" {interp} {wrong # args: should be "interp cmd ?arg ...?"}
fails "interp lists its subcommands" {interp x} {bad option "x": must be alias, aliases, bgerror, cancel, children, create, debug, delete, eval, exists, expose, hide, hidden, issafe, invokehidden, limit, marktrusted, recursionlimit, slaves, share, target, or transfer}
fails "a child's command needs a subcommand" {interp create a; a} {wrong # args: should be "a cmd ?arg ...?"}
fails "a child's command lists its subcommands" {interp create a; a x} {bad option "x": must be alias, aliases, bgerror, debug, eval, expose, hide, hidden, issafe, invokehidden, limit, marktrusted, or recursionlimit}
case "each subcommand of a child's command has its usage" {
    interp create a
    join [lmap call {alias {aliases x} {bgerror x y} {debug x y z} ev expose hide {hidden x} {issafe x} invokehidden limit {marktrusted x} {recursionlimit x y}} {
        catch {a {*}$call} message
        string range $message 25 end-1
    }] \n
} {a alias aliasName ?targetName? ?arg ...?
a aliases
a bgerror ?cmdPrefix?
a debug ?-frame ?bool??
a eval arg ?arg ...?
a expose hiddenCmdName ?cmdName?
a hide cmdName ?hiddenCmdName?
a hidden
a issafe
a invokehidden ?-namespace ns? ?-global? ?--? cmd ?arg ..?
a limit limitType ?-option value ...?
a marktrusted
a recursionlimit ?newlimit?}
case "each subcommand of interp has its usage" {
    join [lmap call {alias {aliases a b} bgerror {cancel a b c} {children a b} debug eval {exists a b} expose hide {hidden a b} {issafe a b} invokehidden limit marktrusted recursionlimit share target transfer} {
        catch {interp {*}$call} message
        string range $message 32 end-1
    }] \n
} {alias slavePath slaveCmd ?masterPath masterCmd? ?arg ...?
aliases ?path?
bgerror path ?cmdPrefix?
cancel ?-unwind? ?--? ?path? ?result?
children ?path?
debug path ?-frame ?bool??
eval path arg ?arg ...?
exists ?path?
expose path hiddenCmdName ?cmdName?
hide path cmdName ?hiddenCmdName?
hidden ?path?
issafe ?path?
invokehidden path ?-namespace ns? ?-global? ?--? cmd ?arg ..?
limit path limitType ?-option value ...?
marktrusted path
recursionlimit path ?newlimit?
share srcPath channelId destPath
target path alias
transfer srcPath channelId destPath}

case "a shared channel stays open until both have closed it" {
    interp create a
    set out [open shared.txt w]
    interp share {} $out a
    puts $out one; close $out
    a eval [list puts $out two]
    interp delete a
    read [open shared.txt]
} "one\ntwo\n"
case "a transferred channel is gone from its giver" {
    interp create a
    set out [open moved.txt w]
    interp transfer {} $out a
    list [chan names $out] [expr {[a eval [list chan names $out]] eq $out}]
} {{} 1}
case "a channel's name means nothing to a child that was not given it" {
    interp create a
    catch {a eval [list puts [open mine.txt w] x]}
} 1
