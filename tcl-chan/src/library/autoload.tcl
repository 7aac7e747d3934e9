proc unknown args {
    set name [lindex $args 0]
    if {![info exists ::auto_noload]
            && [::tcl::library::LoadMissing $name [uplevel 1 {::namespace current}]]} {
        tailcall ::tcl::library::Invoke {*}$args
    }
    if {[info level] == 1 && [info script] eq "" && [info exists ::tcl_interactive] && $::tcl_interactive} {
        ::tcl::library::Load ::tcl::library::Interpret
        tailcall ::tcl::library::Interpret {*}$args
    }
    return -code error -errorcode [list TCL LOOKUP COMMAND $name] "invalid command name \"$name\""
}

proc ::tcl::library::LoadMissing {name namespace} {
    # Auto-loads a command for `unknown`, leaving errorInfo and errorCode as they were.
    variable loading
    if {[info exists loading($name)]} {
        return -code error -level 2 "self-referential recursion in \"unknown\" for command \"$name\""
    }
    set saved {}
    foreach variable {::errorInfo ::errorCode} {
        if {[info exists $variable]} {
            lappend saved $variable [set $variable]
        }
    }
    set loading($name) 1
    try {
        set isLoaded [auto_load $name $namespace]
    } on error {message options} {
        dict append options -errorinfo "\n    (autoloading \"$name\")"
        return -options $options -level 2 $message
    } finally {
        unset -nocomplain loading($name)
    }
    foreach {variable value} $saved {
        set $variable $value
    }
    return $isLoaded
}

proc auto_load {cmd {namespace {}}} {
    global auto_index
    if {$namespace eq ""} {
        set namespace [uplevel 1 {::namespace current}]
    }
    set names [linsert [auto_qualify $cmd $namespace] 0 $cmd]
    while 1 {
        foreach name $names {
            if {[info exists auto_index($name)]} {
                namespace eval :: $auto_index($name)
            } elseif {![::tcl::library::Load $name]} {
                continue
            }
            if {[namespace which -command $name] ne ""} {
                return 1
            }
        }
        if {![auto_load_index]} {
            return 0
        }
    }
}

proc auto_load_index {} {
    # Reads the tclIndex files of auto_path, unless they have been read. Says whether it did.
    global auto_path
    upvar #0 ::tcl::library::indexedPath indexedPath
    if {![info exists auto_path] || [info exists indexedPath] && $indexedPath eq $auto_path
            || ![::tcl::library::HasFiles]} {
        return 0
    }
    set indexedPath $auto_path
    foreach directory [lreverse $auto_path] {
        ::tcl::library::ReadCommandIndex $directory
    }
    return 1
}

proc ::tcl::library::HasFiles {} {
    # A build may have no file system, and a parent may have taken it away.
    expr {[namespace which -command ::file] ne ""}
}

proc ::tcl::library::ReadCommandIndex {dir} {
    # An index expects the variables `dir` and `auto_index`.
    global auto_index
    if {[IsSafe]} {
        catch {source [file join $dir tclIndex]}
    } elseif {[file readable [file join $dir tclIndex]] && ![HoldsTclItself $dir]} {
        source [file join $dir tclIndex]
    }
}

proc ::tcl::library::HoldsTclItself {directory} {
    # The scripts of an installed Tcl lean on its C code, and this library stands in for them.
    expr {[file exists [file join $directory init.tcl]] && [file exists [file join $directory tm.tcl]]}
}

proc auto_qualify {cmd namespace} {
    while {[string first ::: $cmd] >= 0} {
        set cmd [string map {::: ::} $cmd]
    }
    set isAbsolute [string match ::* $cmd]
    set name [string range $cmd [expr {2 * $isAbsolute}] end]
    # An index spells the commands of the global namespace without colons.
    if {[string first :: $name] >= 0} {
        set name ::$name
    }
    if {$isAbsolute || $namespace eq "::"} {
        return [list $name]
    }
    list ${namespace}::$cmd $name
}

proc auto_import {pattern} {
    global auto_index
    if {[string first :: $pattern] < 0} {
        return
    }
    auto_load_index
    foreach qualified [auto_qualify $pattern [uplevel 1 {::namespace current}]] {
        foreach name [array names auto_index $qualified] {
            if {[namespace qualifiers $name] eq [namespace qualifiers $qualified]
                    && [namespace which -command $name] eq ""} {
                namespace eval :: $auto_index($name)
            }
        }
    }
}

proc auto_execok {name} {
    global auto_execs env
    if {[info exists auto_execs($name)]} {
        return $auto_execs($name)
    }
    set candidates {}
    if {[llength [file split $name]] != 1} {
        lappend candidates $name
    } elseif {[info exists env(PATH)]} {
        foreach directory [split $env(PATH) :] {
            lappend candidates [file join [expr {$directory eq "" ? "." : $directory}] $name]
        }
    }
    foreach candidate $candidates {
        if {[file executable $candidate] && ![file isdirectory $candidate]} {
            return [set auto_execs($name) [list $candidate]]
        }
    }
    set auto_execs($name) {}
}

proc tclLog {string} {
    catch {puts stderr $string}
    return
}
