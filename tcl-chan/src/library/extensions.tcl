# Helps for libraries of scripts: finding one, and forgetting what was loaded from one.

proc auto_reset {} {
    global auto_execs auto_index
    foreach name [array names auto_index] {
        if {$name ni {unknown auto_reset} && [namespace which -command $name] ne ""} {
            rename $name {}
        }
    }
    unset -nocomplain auto_execs auto_index ::tcl::library::indexedPath
}

proc tcl_findLibrary {basename version patch initScript enVarName varName} {
    upvar #0 $varName library
    if {[info exists library] && $library ne ""} {
        set directories [list $library]
    } else {
        set directories [::tcl::library::LibraryCandidates $basename $version $patch $enVarName]
    }
    set errors ""
    foreach directory $directories {
        set library $directory
        set script [file join $directory $initScript]
        if {[info exists tried($directory)] || ![::tcl::library::IsSafe] && ![file exists $script]} {
            continue
        }
        set tried($directory) 1
        if {![catch {uplevel #0 [list source $script]} message options]} {
            return
        }
        append errors "$script: $message\n[dict get $options -errorinfo]\n"
    }
    unset -nocomplain library
    return -code error "Can't find a usable $initScript in the following directories: \n    $directories\n\n$errors\n\nThis probably means that $basename wasn't installed properly.\n"
}

# Where a library may be: named by the environment, installed, or in a build tree.
proc ::tcl::library::LibraryCandidates {basename version patch environmentName} {
    set candidates {}
    if {[info exists ::env($environmentName)]} {
        lappend candidates $::env($environmentName)
    }
    if {[info exists ::auto_path]} {
        lappend candidates {*}[lmap directory $::auto_path {file join $directory $basename$version}]
    }
    set prefix [file dirname [file dirname [info nameofexecutable]]]
    set above [file dirname $prefix]
    lappend candidates \
        [file join $prefix lib $basename$version] [file join $above lib $basename$version] \
        [file join $prefix library] [file join $above library] [file join $above $basename$patch library]
}
