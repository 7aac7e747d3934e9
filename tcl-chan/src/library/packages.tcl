# The search for packages that have a pkgIndex.tcl in or just below a directory of auto_path.

proc tclPkgUnknown {name args} {
    global auto_path
    if {![info exists auto_path] || ![::tcl::library::HasFiles]} {
        return
    }
    # The last directory is read first, so that the first has the last word. An index may add more.
    while 1 {
        set pending [lmap directory $auto_path {
            if {[info exists searched($directory)]} continue
            set directory
        }]
        if {[llength $pending] == 0} {
            return
        }
        set directory [lindex $pending end]
        set searched($directory) 1
        foreach home [::tcl::library::PackageHomes $directory] {
            if {![info exists indexed($home)]} {
                set indexed($home) 1
                ::tcl::library::ReadPackageIndex $home
            }
        }
    }
}

# The directories with an index: those just below `directory`, and then itself.
proc ::tcl::library::PackageHomes {directory} {
    set isSafe [IsSafe]
    if {!$isSafe && ![file readable $directory]
            || [catch {glob -directory $directory -join -nocomplain * pkgIndex.tcl} indexes]} {
        set indexes {}
    }
    set homes [lmap index [lsort $indexes] {file dirname $index}]
    # A safe interpreter cannot ask whether a file exists.
    if {$isSafe || [file exists [file join $directory pkgIndex.tcl]]} {
        lappend homes $directory
    }
    return $homes
}

proc ::tcl::library::ReadPackageIndex {directory} {
    try {
        SourcePackageIndex $directory
    } trap {POSIX EACCES} {} - trap {POSIX ENOENT} {} - trap {TCL PACKAGE VERSIONCONFLICT} {} {
        # The package is for someone else, or for another version of Tcl.
    } on error message {
        tclLog "error reading package index file [file join $directory pkgIndex.tcl]: $message"
    }
}

# An index gets a frame of its own in the global namespace, with the variables that it expects.
proc ::tcl::library::SourcePackageIndex {directory} {
    apply {dir {
        global auto_path env
        source [file join $dir pkgIndex.tcl]
    }} $directory
}

# What an index made by `pkg_mkIndex -lazy` calls. Each of `files` is {name source|load commands}.
proc tclPkgSetup {dir pkg version files} {
    package provide $pkg $version
    foreach file $files {
        lassign $file name loader commands
        set script [list $loader [file join $dir $name]]
        if {$loader eq "load"} {
            lappend script $pkg
        }
        foreach command $commands {
            set ::auto_index($command) $script
        }
    }
}
