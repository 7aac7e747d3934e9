# The Safe Base. `tree` writes files, and `guest` makes a child that may read the directories given.

set setup {
    proc tree {args} {
        foreach {name content} $args {
            file mkdir [file dirname $name]
            set out [open $name w]; puts $out $content; close $out
        }
    }
    proc guest {args} {
        safe::interpCreate g -accessPath [list [info library] {*}[lmap name $args {file join [pwd] $name}]]
    }
    tcl::tm::path remove {*}[tcl::tm::path list]
}
proc base {kind name script args} {$kind $name "$::setup\n$script" {*}$args}

base case "a child is safe, and is named if need be" {list [safe::interpCreate] [interp issafe interp0]} {interp0 1}
base case "interpInit equips a child that exists" {interp create -safe a; safe::interpInit a; a eval {file tail x/y}} y
base case "the child sees only tokens" {guest lib; g eval {list $tcl_library $auto_path}} {{$p(:0:)} {{$p(:0:)} {$p(:1:)}}}
base case "by default it may read what the parent auto-loads from, and one level below" {
    tree lib/one/x.tcl {} lib/one/two/x.tcl {}
    lappend auto_path [pwd]/lib; safe::interpCreate g
    lmap name {lib lib/one lib/one/two} {catch {safe::interpFindInAccessPath g [pwd]/$name}}
} {0 0 1}
base case "a directory is added once" {
    guest
    list [safe::interpAddToAccessPath g /some/where] [safe::interpAddToAccessPath g /some/where] [g eval {llength $auto_path}]
} {{$p(:1:)} {$p(:1:)} 2}
base fails "a directory that is not listed has no token" {guest; safe::interpFindInAccessPath g /x} {/x not found in access path}

base case "source takes a token, and runs in the caller's frame" {
    tree lib/a.tcl {set v [info script]}; guest lib
    g eval {apply {{} {source {$p(:1:)/a.tcl}; return $v}}}
} {$p(:1:)/a.tcl}
base case "nothing outside the access path can be sourced" {
    tree secret.tcl {} lib/a.tcl {} lib/sub/b.tcl {} lib2/c.tcl {}; guest lib
    lsort -unique [lmap name [list secret.tcl [pwd]/secret.tcl {$p(:1:)/../secret.tcl} {$p(:1:)/sub/b.tcl} {$p(:1:)2/c.tcl} {$p(:9:)/a.tcl} {$p(:1:)} ~/x] {
        catch {g eval [list source $name]} message
        set message
    }]
} {{permission denied}}
own base case "a link is followed only as far as the access path goes" {
    tree secret.tcl {list out} lib/a.tcl {list in}
    file link -symbolic lib/out.tcl [pwd]/secret.tcl; file link -symbolic lib/in.tcl [pwd]/lib/a.tcl
    guest lib
    g eval {list [source {$p(:1:)/in.tcl}] [catch {source {$p(:1:)/out.tcl}} message] $message}
} {in 1 {permission denied}}
base fails "a missing file is not named" {guest lib; g eval {source {$p(:1:)/a.tcl}}} {no such file or directory}
own base case "an error's trace holds no real path" {
    tree lib/a.tcl {error oops}; guest lib
    g eval {catch {source {$p(:1:)/a.tcl}} message options}
    string first [pwd] [g eval {list $options [info errorstack]}]
} -1
base fails "source has its own usage" {guest; g eval source} {wrong # args: should be "source ?-encoding E? fileName"}
own base fails "what is sourced runs under the child's limits" {
    tree lib/a.tcl {while 1 {}}; guest lib
    g limit work -value [expr {[g limit work -used] + 100000}]
    g eval {source {$p(:1:)/a.tcl}}
} {work limit exceeded}

base case "packages are found" {
    tree lib/p/pkgIndex.tcl {package ifneeded demo 1.2 [list source [file join $dir demo.tcl]]} \
        lib/p/demo.tcl {proc demo {} {return hello}; package provide demo 1.2}
    guest lib lib/p
    g eval {list [package require demo] [demo]}
} {1.2 hello}
base case "modules are found" {
    tree modules/family/member-2.0.tm {proc member {} {return hello}}
    tcl::tm::path add [pwd]/modules; guest
    g eval {list [package require family::member] [member]}
} {2.0 hello}
base case "commands are auto-loaded, also after the tokens have moved" {
    tree a/tclIndex "# Tcl autoload index file, version 2.0\nset auto_index(one) \[list source \[file join \$dir one.tcl\]\]" \
        a/one.tcl {proc one {} {return 1}} b/x {}
    guest a b; g eval {catch missing}
    safe::interpConfigure g -accessPath [list [info library] [pwd]/b [pwd]/a]
    g eval one
} 1

base case "glob lists a directory under its token" {
    tree lib/a.tcl {} lib/b.txt {} lib/sub/c {}; guest lib
    g eval {list [glob -directory {$p(:1:)} *.tcl] [glob -tails -types d -directory {$p(:1:)} *]}
} {{{$p(:1:)/a.tcl}} sub}
own base case "glob lists nothing else" {
    tree lib/sub/c {}; guest lib
    lmap call {* {-directory / *} {-directory {$p(:1:)} ../*} {-directory {$p(:1:)} sub/*} {-directory {$p(:1:)} /*} {-path x *}} {
        catch {g eval glob $call}
    }
} {1 1 1 1 1 1}
base case "-nocomplain hides a refusal" {guest; g eval {glob -nocomplain -directory / *}} {}
base case "file takes names apart" {
    guest; g eval {list [file dirname a/b.c] [file tail a/b.c] [file rootname b.c] [file extension b.c] [file split a/b]}
} {a b.c b .c {a b}}
base fails "but does not look at files" {guest; g eval {file exists /}} {not allowed to invoke subcommand exists of file}
base case "encoding converts" {guest; g eval {string length [encoding convertto utf-8 \u00e9]}} 2
base fails "but does not set the system's" {guest; g eval {encoding system ascii}} {wrong # args: should be "encoding system"}
base fails "nor show its directories" {guest; g eval {encoding dirs}} {bad option "dirs": must be convertfrom, convertto, names, or system}
base fails "load may be denied static packages" {safe::interpCreate g -noStatics; g eval {load {} Any}} {permission denied (static package)}
base fails "and by default, loading into children" {guest; g eval {load {} Any [interp create]}} {permission denied (nested load)}
base fails "and files elsewhere" {guest; g eval {load /lib/any.so}} {permission denied (path)}

base case "exit deletes only the child" {guest; list [g eval exit] [interp exists g]} {{} 0}
base case "the delete hook runs while the child exists" {
    safe::interpCreate g -deleteHook {apply {{tag child} {set ::seen [list $tag $child [interp exists $child]]}} bye}
    safe::interpDelete g
    list $seen [interp exists g]
} {{bye g 1} 0}
base case "the log hears of what the child is not told" {
    guest; safe::setLogCmd lappend ::log
    catch {g eval {source /a/b}}; safe::interpDelete g
    list [safe::setLogCmd] $log
} {{lappend ::log} {{ERROR for slave g : "/a/b": not in access_path} {NOTICE for slave g : About to delete} {NOTICE for slave g : Deleted}}}
base case "an empty log command ends logging" {safe::setLogCmd lappend ::log; safe::setLogCmd {}; guest; info exists log} 0

base case "options are shortened in any case, and change one at a time" {
    guest; safe::interpConfigure g -NOST -del {a b}; safe::interpConfigure g -nested yes
    list [lrange [safe::interpConfigure g] 2 end] [safe::interpConfigure g -Stat]
} {{-statics 0 -nested 1 -deleteHook {a b}} {-statics 0}}
base fails "options may not conflict" {safe::interpCreate -statics 1 -noStatics} {conflicting values given for -statics and -noStatics}
base fails "a value is checked" {safe::interpCreate -nested x} "bad value \"x\" for parameter\n    -nested boolean (false) nested loading"
base fails "only managed children can be configured" {safe::interpConfigure [interp create]} {"interp0" is not an interpreter managed by ::safe::}
base fails "a name is not absolute" {safe::interpCreate ::g} {interpreter name must not begin "::"}
base case "by default it finds the packages of a collection whose index extends auto_path" {
    tree lib/all/pkgIndex.tcl {if {$dir ni $::auto_path} {lappend ::auto_path $dir}} \
        lib/all/one/pkgIndex.tcl {package ifneeded one 1.5 {package provide one 1.5}}
    lappend auto_path [pwd]/lib; safe::interpCreate g
    g eval {package require one}
} 1.5
