# What a safe interpreter has, and what it may not do.

case "the exposed commands" {lsort [[interp create -safe] eval {info commands}]} {after append apply array binary break case catch chan clock close concat continue coroutine dict eof error eval expr fblocked fcopy fileevent flush for foreach format gets global if incr info interp join lappend lassign lindex linsert list llength lmap lrange lrepeat lreplace lreverse lsearch lset lsort namespace package pid proc puts read regexp regsub rename return scan seek set split string subst switch tailcall tell throw time trace try unset update uplevel upvar variable vwait while yield yieldto zlib}
case "the hidden global commands" {
    lsort [lsearch -all -inline -not [interp hidden [interp create -safe]] tcl:*]
} {cd encoding exec exit fconfigure file glob load open pwd socket source unload}
case "the variables" {lsort [[interp create -safe] eval {info globals}]} {tcl_interactive tcl_patchLevel tcl_platform tcl_version}
case "the platform says nothing of the host" {
    lsort [[interp create -safe] eval {array names tcl_platform}]
} {byteOrder engine pathSeparator platform pointerSize threaded wordSize}
case "there is no environment, and env is a plain name" {
    interp create -safe a
    list [a eval {info exists env(PATH)}] [a eval {set env(CORPUS_LEAK) 1}] [info exists env(CORPUS_LEAK)]
} {0 1 0}
case "there are no channels" {[interp create -safe] eval {chan names}} {}
fails "not even the standard ones" {[interp create -safe] eval {puts hello}} {can not find channel named "stdout"}
fails "nothing is loaded on demand" {[interp create -safe] eval {parray x}} {invalid command name "parray"}
case "no package is looked for" {[interp create -safe] eval {package unknown}} {}
own case "the host's name and path are blank" {[interp create -safe] eval {list [info hostname] [info nameofexecutable]}} {{} {}}
case "the language works" {
    [interp create -safe] eval {
        oo::class create Box {variable v; constructor {x} {set v $x}; method get {} {expr {max($v, 2)}}}
        list [[Box new 5] get] [clock format 0 -gmt 1 -format %Y] [binary encode hex A] [tcl::mathop::+ 1 2]
    }
} {5 1970 41 3}

case "issafe tells the two kinds apart" {list [interp issafe] [[interp create] issafe] [interp issafe [interp create -safe]]} {0 0 1}
case "the children of a safe interpreter are safe, whoever makes them" {
    interp create -safe a
    list [a eval {[interp create] issafe}] [interp issafe [interp create {a b}]]
} {1 1}
case "marktrusted exposes nothing" {
    interp create -safe a; a marktrusted; interp marktrusted a
    list [a issafe] [a eval {info commands exec}] [expr {"exec" in [a hidden]}]
} {0 {} 1}
case "a child marked trusted may manage itself" {
    interp create -safe a; a marktrusted
    a eval {interp expose {} pwd; list [info commands pwd] [[interp create] issafe]}
} {pwd 0}
fails "it cannot hide" {[interp create -safe] eval {interp hide {} list}} {permission denied: safe interpreter cannot hide commands} {TCL OPERATION INTERP UNSAFE}
fails "it cannot expose" {[interp create -safe] eval {interp expose {} exec}} {permission denied: safe interpreter cannot expose commands}
fails "nor in a child" {[interp create -safe] eval {[interp create] expose exec}} {permission denied: safe interpreter cannot expose commands}
fails "it cannot invoke hidden commands" {[interp create -safe] eval {interp invokehidden {} pwd}} {not allowed to invoke hidden commands from safe interpreter}
fails "nor those of a child" {[interp create -safe] eval {[interp create] invokehidden pwd}} {not allowed to invoke hidden commands from safe interpreter}
fails "it cannot mark trust" {[interp create -safe] eval {[interp create] marktrusted}} {permission denied: safe interpreter cannot mark trusted}
fails "it cannot change a recursion limit" {[interp create -safe] eval {interp recursionlimit {} 5000}} {permission denied: safe interpreters cannot change recursion limit}
case "it can read a recursion limit" {[interp create -safe] eval {interp recursionlimit {}}} 1000
case "the parent can expose a hidden command" {interp create -safe a; a expose pwd; expr {[a eval pwd] eq [pwd]}} 1
case "the parent can source into it" {
    set out [open script.tcl w]; puts $out {set loaded yes}; close $out
    interp create -safe a; a invokehidden source script.tcl
    a eval {set loaded}
} yes

case "no route leads to a hidden command" {
    interp create -safe a
    lmap script {
        {::pwd}
        {interp alias {} f {} pwd; f}
        {interp create b; interp alias b f {} pwd; b eval f}
        {rename pwd f}
        {namespace eval n {namespace path ::; pwd}}
        {namespace ensemble create -command e -map {x ::pwd}; e x}
        {oo::object create o; oo::objdefine o forward x pwd; o x}
        {trace add variable v write {pwd;#}; set v 1}
        {apply {{} {tailcall pwd}}}
        {coroutine c pwd}
        {tcl:file:exists .}
        {chan configure stdout}
    } {catch {a eval $script}}
} {1 1 1 1 1 1 1 1 1 1 1 1}
fails "helpers that touch the host refuse" {[interp create -safe] eval {::tcl::file::exists /}} {not allowed to invoke subcommand exists of file} {TCL SAFE SUBCOMMAND}
fails "also once their ensemble is exposed" {interp create -safe a; a expose file; a eval {file size /}} {not allowed to invoke subcommand size of file}
case "helpers that only compute are there" {[interp create -safe] eval {::tcl::file::split a/b}} {a b}
case "the parent can invoke a hidden helper" {[interp create -safe] invokehidden tcl:file:isdirectory /} 1
own fails "it cannot use up the host's descriptors" {[interp create -safe] eval {chan pipe}} {not allowed to invoke subcommand pipe of chan}
own case "it cannot change the system encoding" {
    list [catch {[interp create -safe] eval {::tcl::encoding::system ascii}}] [expr {[encoding system] eq "ascii"}]
} {1 0}
