# Writing a pkgIndex.tcl, by trying each file in a child interpreter to see what it provides.

namespace eval ::tcl::Pkg {}
namespace eval ::pkg {}

proc pkg_mkIndex {args} {
    set usage {"pkg_mkIndex ?-direct? ?-lazy? ?-load pattern? ?-verbose? ?--? dir ?pattern ...?"}
    set options {isLazy 0 isVerbose 0 preloaded {}}
    while {[string match -* [lindex $args 0]]} {
        set args [lassign $args flag]
        switch -- $flag {
            -direct {dict set options isLazy 0}
            -lazy {dict set options isLazy 1}
            -verbose {dict set options isVerbose 1}
            -load {
                set args [lassign $args pattern]
                dict set options preloaded $pattern
            }
            -- break
            default {return -code error "unknown flag $flag: should be\n$usage"}
        }
    }
    if {[llength $args] == 0} {
        return -code error "wrong # args: should be\n$usage"
    }
    set patterns [lassign $args directory]
    if {[llength $patterns] == 0} {
        set patterns [list *.tcl *[info sharedlibextension]]
    }
    set packages {}
    foreach file [glob -directory $directory -tails -types {r f} -- {*}$patterns] {
        if {$file ne "pkgIndex.tcl"} {
            foreach {package specification} [::tcl::Pkg::Examine $directory $file $options] {
                dict lappend packages $package {*}$specification
            }
        }
    }
    ::tcl::Pkg::WriteIndex $directory $packages
}

# For each {name version} that a file provides, the options that tell `pkg::create` of the file.
proc ::tcl::Pkg::Examine {directory file options} {
    set loader [expr {[CompareExtension $file] ? "load" : "source"}]
    set doing [dict get {load loading source sourcing} $loader]
    set log [expr {[dict get $options isVerbose] ? "tclLog" : "list"}]
    set child [interp create]
    try {
        Isolate $child [dict get $options preloaded]
        set oldPackages [Provided $child]
        set oldCommands [PublicCommands $child]
        $child eval [list $loader [file join $directory $file]]
        set packages [Without [Provided $child] $oldPackages]
        set commands [lsort [Without [PublicCommands $child] $oldCommands]]
    } on error message {
        $log "warning: error while $doing $file: $message"
        return
    } finally {
        interp delete $child
    }
    $log "successful $doing of $file"
    if {![dict get $options isLazy]} {
        set commands {}
    } elseif {[llength $commands] > 0} {
        $log "commands provided were $commands"
    }
    $log "packages provided were $packages"
    $log "processed $file"
    concat {*}[lmap package $packages {list $package [list -$loader [list $file $commands]]}]
}

# Lets a file run without the packages that it needs, apart from extensions that match `preloaded`.
proc ::tcl::Pkg::Isolate {child preloaded} {
    foreach extension [info loaded] {
        lassign $extension path name
        if {[string match -nocase $preloaded $name]} {
            load $path $name $child
        }
    }
    $child eval {
        proc unknown args {}
        proc auto_import args {}
        rename package ::tcl::library::Package
        proc package {subcommand args} {
            if {$subcommand ne "require"} {
                ::tcl::library::Package $subcommand {*}$args
            }
        }
    }
}

proc ::tcl::Pkg::Provided {child} {
    lmap name [$child eval {package names}] {
        set version [$child eval [list package provide $name]]
        if {$version eq ""} continue
        list $name $version
    }
}

# The global commands and those that a namespace exports, named as an index names them.
proc ::tcl::Pkg::PublicCommands {child} {
    set public [$child eval {info commands ::*}]
    set pending [$child eval {namespace children ::}]
    while {[llength $pending] > 0} {
        set pending [lassign $pending namespace]
        lappend pending {*}[$child eval [list namespace children $namespace]]
        foreach pattern [$child eval [list namespace eval $namespace {::namespace export}]] {
            lappend public {*}[$child eval [list info commands ${namespace}::$pattern]]
        }
    }
    lsort -unique [lmap command $public {
        lindex [auto_qualify [$child eval [list namespace origin $command]] ::] 0
    }]
}

proc ::tcl::Pkg::Without {items unwanted} {
    lmap item $items {
        if {$item in $unwanted} continue
        set item
    }
}

proc ::tcl::Pkg::WriteIndex {directory packages} {
    set channel [open [file join $directory pkgIndex.tcl] w]
    try {
        puts $channel "# Tcl package index file, version 1.1"
        puts $channel "# Written by pkg_mkIndex. It is sourced with its directory in \$dir.\n"
        foreach package [lsort [dict keys $packages]] {
            lassign $package name version
            puts $channel [::pkg::create -name $name -version $version {*}[dict get $packages $package]]
        }
    } finally {
        close $channel
    }
}

# Whether a file's name ends in an extension, with or without version numbers after it.
proc ::tcl::Pkg::CompareExtension {fileName {ext {}}} {
    if {$ext eq ""} {
        set ext [info sharedlibextension]
    }
    while {[string is digit -strict [string range [file extension $fileName] 1 end]]} {
        set fileName [file rootname $fileName]
    }
    string equal [file extension $fileName] $ext
}

proc ::pkg::create {args} {
    set usage {should be "::pkg::create -name packageName -version packageVersion\
        ?-load {filename ?{procs}?}? ... ?-source {filename ?{procs}?}? ..."}
    if {[llength $args] < 6} {
        return -code error "wrong # args: $usage"
    }
    set options {-name {} -version {} -load {} -source {}}
    foreach {option value} $args {
        if {![dict exists $options $option]} {
            return -code error "unknown option \"$value\": $usage"
        }
        dict [expr {$option in {-load -source} ? "lappend" : "set"}] options $option $value
    }
    set name [dict get $options -name]
    set version [dict get $options -version]
    foreach {isMissing option} [list [expr {[llength $args] % 2}] [lindex $args end] \
            [expr {$name eq ""}] -name [expr {$version eq ""}] -version] {
        if {$isMissing} {
            return -code error "value for \"$option\" missing: $usage"
        }
    }
    if {"[dict get $options -load][dict get $options -source]" eq ""} {
        return -code error "at least one of -load and -source must be given"
    }
    set steps {}
    set deferred {}
    foreach loader {load source} {
        foreach specification [dict get $options -$loader] {
            lassign $specification file commands
            if {[llength $commands] == 0} {
                lappend steps "\[list $loader \[file join \$dir [list $file]\]\]"
            } else {
                lappend deferred [list $file $loader $commands]
            }
        }
    }
    if {[llength $deferred] > 0} {
        lappend steps "\[list tclPkgSetup \$dir [list $name $version $deferred]\]"
    }
    return "[list package ifneeded $name $version] [join $steps {\n}]"
}
