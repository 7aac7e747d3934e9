# Modules: packages in a single file named NAME-VERSION.tm, found along a path of their own.

namespace eval ::tcl::tm {
    # In the order of searching.
    variable paths {}
    namespace export path
    namespace ensemble create -command path -subcommands {add list remove}
}

proc ::tcl::tm::add {args} {
    variable paths
    set extended $paths
    foreach path $args {
        if {$path ni $extended} {
            set conflict [Conflict $path $extended]
            if {$conflict ne ""} {
                return -code error $conflict
            }
            set extended [linsert $extended 0 $path]
        }
    }
    set paths $extended
    return
}

proc ::tcl::tm::remove {args} {
    variable paths
    foreach path $args {
        set paths [lsearch -all -inline -exact -not $paths $path]
    }
}

proc ::tcl::tm::list {} {
    variable paths
    return $paths
}

proc ::tcl::tm::roots {paths} {
    foreach root $paths {
        add {*}[Below $root]
    }
}

# Why `path` cannot join `others`, or nothing. One inside another would give a module two names.
proc ::tcl::tm::Conflict {path others} {
    foreach other $others {
        if {[string first $path/ $other] == 0} {
            return "$path is ancestor of existing module path $other."
        } elseif {[string first $other/ $path] == 0} {
            return "$path is subdirectory of existing module path $other."
        }
    }
}

# The module directories of an installation.
proc ::tcl::tm::Below {root} {
    if {![::tcl::library::IsSafe]} {
        set root [file normalize $root]
    }
    lmap leaf {8.6 8.5 8.4 8.3 8.2 8.1 8.0 site-tcl} {file join $root tcl8 $leaf}
}

# The usual directories, the most important first.
proc ::tcl::tm::UsualPaths {} {
    set usual {}
    foreach minor {0 1 2 3 4 5 6} {
        foreach variable "TCL8_${minor}_TM_PATH TCL8.${minor}_TM_PATH" {
            if {[info exists ::env($variable)]} {
                lappend usual {*}[lreverse [split $::env($variable) :]]
            }
        }
    }
    set roots [::list [file dirname [file dirname [info nameofexecutable]]]/lib /usr/lib/tcltk]
    foreach finder {{info library} ::tcl::library::Installed} {
        if {![catch $finder library]} {
            lappend usual [file join $library tcl8]
            lappend roots [file dirname $library]
        }
    }
    foreach root $roots {
        lappend usual {*}[lreverse [Below $root]]
    }
    return $usual
}

proc ::tcl::tm::AddUsualPaths {} {
    variable paths
    foreach path [UsualPaths] {
        if {$path ne "" && $path ni $paths && [Conflict $path $paths] eq ""} {
            lappend paths $path
        }
    }
}

# Registers the modules that lie beside the one asked for, and asks `original` if none will do.
proc ::tcl::tm::UnknownHandler {original name args} {
    variable paths
    set family [namespace qualifiers $name]
    set isSatisfied 0
    foreach path $paths {
        foreach {module version file} [ModulesIn $path $family] {
            if {[package ifneeded $module $version] eq ""} {
                package ifneeded $module $version \
                    "[::list package provide $module $version];[::list source -encoding utf-8 $file]"
            }
            if {$module eq $name && ([llength $args] == 0 || [package vsatisfies $version {*}$args])} {
                set isSatisfied 1
            }
        }
    }
    if {!$isSatisfied && $original ne ""} {
        uplevel 1 $original [::list $name {*}$args]
    }
}

# The name, version and file of each module below `path` whose name has the qualifiers `family`.
proc ::tcl::tm::ModulesIn {path family} {
    if {![::tcl::library::HasFiles]} {
        return
    }
    set directory [file join $path [string map {:: /} $family]]
    if {![::tcl::library::IsSafe] && ![file readable $directory]
            || [catch {glob -nocomplain -directory $directory *.tm} files]} {
        return
    }
    set modules {}
    foreach file $files {
        set fields [split [file rootname [file tail $file]] -]
        lassign $fields module version
        if {[llength $fields] == 2 && [IsModuleName $module] && ![catch {package vcompare $version 0}]} {
            lappend modules [expr {$family eq "" ? "" : "${family}::"}]$module $version $file
        }
    }
    return $modules
}

proc ::tcl::tm::IsModuleName {name} {
    string is wordchar -strict [string map {: _} $name]
}

if {![::tcl::library::IsSafe] && [::tcl::library::HasFiles]} {
    ::tcl::tm::AddUsualPaths
}
