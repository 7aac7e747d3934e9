# `unknown`, and loading commands on demand.

fails "an unknown command" {no-such-command a} {invalid command name "no-such-command"} {TCL LOOKUP COMMAND no-such-command}
case "unknown leaves no mark in the trace" {catch {nothing here}; set errorInfo} \
    "invalid command name \"nothing\"\n    while executing\n\"nothing here\""
case "unknown is a procedure that can be wrapped" {
    rename unknown original
    proc unknown args {lappend ::asked [lindex $args 0]; uplevel 1 [list original {*}$args]}
    list [tcl_endOfWord {ab cd} 0] $asked [info args original]
} {2 tcl_endOfWord args}
case "a loaded command runs in its caller's frame" {
    set auto_index(::shop::peek) {proc ::shop::peek {} {uplevel 1 {set secret}}}
    namespace eval shop {proc look {} {set secret 7; peek}}
    shop::look
} 7
case "a loaded command's code passes through" {
    set auto_index(stop) {proc stop {} {return -code break}}
    catch stop
} 3
case "loading keeps the last error" {
    set auto_index(quiet) {catch {error inner}; proc quiet {} {}}
    catch {error outer {} OUTER}
    quiet
    set errorCode
} OUTER
case "a failure to load says so" {
    set auto_index(broken) {error oops}
    list [catch broken message] $message [string match {*(autoloading "broken")*} $errorInfo]
} {1 oops 1}
fails "loading cannot need itself" {set auto_index(loop) loop; loop} {self-referential recursion in "unknown" for command "loop"}
fails "auto_noload turns loading off" {set auto_noload 1; parray a} {invalid command name "parray"}
case "auto_load says whether it worked" {set auto_index(stale) {}; lmap name {parray stale none} {auto_load $name}} {1 0 0}
case "library commands take no name until they are used" {info commands parray} {}
case "a deleted library command is loaded again" {auto_load parray; rename parray {}; auto_load parray} 1
case "so is a command of the Safe Base" {auto_load safe::setLogCmd; rename safe::setLogCmd {}; safe::setLogCmd} {}
own case "but not in a safe interpreter" {
    safe::interpCreate guest
    guest eval {list [auto_load ::safe::interpCreate] [info commands ::safe::interpCreate]}
} {0 {}}
own case "without a file system nothing is found, and nothing else goes wrong" {
    rename file {}
    lmap script {nothing {package require nothing} {namespace import ::tcl::mathop::+}} {catch $script message; set message}
} {{invalid command name "nothing"} {can't find package nothing} {}}
case "auto_qualify" {
    lmap {name namespace} {a :: a ::n a::b :: a::b ::n ::a ::n :::a::::b ::n} {auto_qualify $name $namespace}
} {a {::n::a a} ::a::b {::n::a::b ::a::b} a ::a::b}
case "an index is written and then used" {
    exec cat > tools.tcl << {
        set unrelated $::argv0[exit]
    }
    exec cat > shop.tcl << {
        proc greet {} {return hello}
        namespace eval shop {
            namespace export *
            proc buy {} {return bought}
            namespace eval back {proc count {} {return 3}}
        }
    }
    auto_mkindex .
    lappend auto_path [pwd]
    namespace import shop::b*
    list [buy] [lsort [array names auto_index *shop*]] [greet]
} {bought {::shop::back::count ::shop::buy} hello}
case "the old indexer sees only procedures that begin a line" {
    exec cat > old.tcl << "proc first {} {}\n  proc second {} {}\n"
    auto_mkindex_old . *.tcl
    lappend auto_path [pwd]
    list [auto_load first] [auto_load second]
} {1 0}
case "auto_reset forgets what was loaded" {
    set auto_index(once) {proc once {} {}}
    once
    auto_reset
    list [info commands once] [info exists auto_index(once)]
} {{} 0}
case "auto_execok searches PATH and remembers" {
    list [file tail [auto_execok sh]] [auto_execok no-such-program] [auto_execok /] [info exists auto_execs(sh)]
} {sh {} {} 1}
case "tcl_findLibrary sources the script that it finds" {
    file mkdir kit1.0
    exec cat > kit1.0/kit.tcl << {set found [file tail $kit_library]}
    lappend auto_path [pwd]
    tcl_findLibrary kit 1.0 1.0.2 kit.tcl KIT_LIBRARY kit_library
    set found
} kit1.0
case "tcl_findLibrary explains a failure" {
    catch {tcl_findLibrary kit 1.0 1.0.2 kit.tcl KIT_LIBRARY kit_library} message
    list [lindex [split $message \n] 0] [info exists kit_library]
} {{Can't find a usable kit.tcl in the following directories: } 0}
own case "the index of an installed Tcl is never read" {
    foreach name {init.tcl tm.tcl} {close [open $name w]}
    exec cat > tclIndex << {set auto_index(theirs) {proc theirs {} {}}}
    set auto_path [list [pwd]]
    auto_load theirs
} 0
case "auto_load_index reads the indexes along the path" {
    set index [open tclIndex w]
    puts $index "# Tcl autoload index file, version 2.0\nset auto_index(greet) {proc greet {} {return hello}}"
    close $index
    set auto_path [list [pwd]]
    list [auto_load_index] [info exists auto_index(greet)] [auto_load_index]
} {1 1 0}
fails "auto_load_index takes no arguments" {auto_load_index x} {wrong # args: should be "auto_load_index"}
case "auto_import loads the commands that a pattern names" {
    namespace eval shop {namespace export *}
    set auto_index(::shop::buy) {proc ::shop::buy {} {}}
    set auto_index(::shop::sell) {proc ::shop::sell {} {}}
    auto_import ::shop::b*
    info procs ::shop::*
} ::shop::buy
fails "auto_import needs a pattern" {auto_import} {wrong # args: should be "auto_import pattern"}
case "a command that was loaded for its call fails with the usual trace" {
    set auto_index(late) {proc late {} {error oops}}
    catch late; set first $errorInfo
    catch late; expr {$first eq $errorInfo}
} 1
