# Writing a tclIndex, which tells `auto_load` the file that defines each command.
#
# A file is read by a child interpreter that has no commands, so nothing in it is carried out. Each
# call there comes to `Notice`, which acts on those that define something.

namespace eval ::auto_mkindex_parser {
    # What extensions see while a file is read: the child, the index so far, the file's name, and the
    # enclosing namespaces, the innermost first. They know these by tclsh's names.
    variable parser "" index "" scriptFile "" contextStack {}
    # Scripts that extensions have registered, to be run before each indexing.
    variable initCommands {}
    # For each command that is noticed, the lambda that handles it.
    variable handlers {}
}

proc auto_mkindex {dir args} {
    namespace upvar ::auto_mkindex_parser parser parser index index scriptFile scriptFile
    set files [::auto_mkindex_parser::Scripts $dir $args]
    set parser [interp create]
    try {
        ::auto_mkindex_parser::Prepare
        foreach scriptFile $files {
            # No variable exists there, so none may be read.
            $parser eval [string map {$ \0} [::auto_mkindex_parser::Contents [file join $dir $scriptFile]]]
        }
    } finally {
        interp delete $parser
    }
    ::auto_mkindex_parser::WriteIndex $dir
}

proc auto_mkindex_old {dir args} {
    namespace upvar ::auto_mkindex_parser index index scriptFile scriptFile contextStack contextStack
    lassign {} index contextStack
    foreach scriptFile [::auto_mkindex_parser::Scripts $dir $args] {
        set text [::auto_mkindex_parser::Contents [file join $dir $scriptFile]]
        foreach {_ name} [regexp -all -inline -line {^proc[ \t]+([^ \t]+)} $text] {
            ::auto_mkindex_parser::indexEntry $name
        }
    }
    ::auto_mkindex_parser::WriteIndex $dir
}

# Has `body` run, as a procedure of this namespace, for each call of `name` in a file.
proc ::auto_mkindex_parser::command {name arglist body} {
    hook [list Handle $name $arglist $body]
}

proc ::auto_mkindex_parser::hook {script} {
    variable initCommands
    lappend initCommands $script
}

proc ::auto_mkindex_parser::childhook {script} {
    hook "\$parser eval [list $script]"
}

interp alias {} ::auto_mkindex_parser::slavehook {} ::auto_mkindex_parser::childhook

# The name by which the index knows a command that is defined in the current context.
proc ::auto_mkindex_parser::fullname {name} {
    lindex [auto_qualify [string map {\0 $} $name] [Context]] 0
}

proc ::auto_mkindex_parser::indexEntry {name} {
    variable index
    variable scriptFile
    append index [list set auto_index([fullname $name])] \
        " \[list source \[file join \$dir [file split $scriptFile]\]\]\n"
}

proc ::auto_mkindex_parser::Context {} {
    variable contextStack
    set context ""
    foreach name [lreverse $contextStack] {
        set context [expr {[string match ::* $name] ? $name : "${context}::$name"}]
    }
    return ::[string trim $context :]
}

proc ::auto_mkindex_parser::Handle {name arglist body} {
    variable handlers
    dict set handlers [lindex [auto_qualify $name ::] 0] [list $arglist $body [namespace current]]
}

proc ::auto_mkindex_parser::Prepare {} {
    variable parser
    variable initCommands
    variable index "" contextStack {} handlers {}
    set commands [$parser eval {info commands}]
    $parser eval {namespace delete {*}[namespace children ::]}
    foreach command $commands {
        catch {interp hide $parser $command}
    }
    interp alias $parser unknown {} [namespace which Notice]
    Handle proc {name args} {indexEntry $name}
    Handle namespace {args} {NoticeNamespace {*}$args}
    foreach definer {oo::class class} {
        Handle $definer {{method {}} {name {}} args} {if {$method eq "create"} {indexEntry $name}}
    }
    foreach script [expr {[info exists initCommands] ? $initCommands : {}}] {
        namespace eval [namespace current] $script
    }
}

proc ::auto_mkindex_parser::Notice {name args} {
    variable handlers
    foreach qualified [auto_qualify $name [Context]] {
        if {[dict exists $handlers $qualified]} {
            apply [dict get $handlers $qualified] {*}$args
            break
        }
    }
}

proc ::auto_mkindex_parser::NoticeNamespace {subcommand args} {
    variable parser
    variable contextStack
    if {$subcommand eq "eval"} {
        set contextStack [linsert $contextStack 0 [lindex $args 0]]
        $parser eval {*}[lrange $args 1 end]
        set contextStack [lrange $contextStack 1 end]
    } elseif {$subcommand eq "ensemble" && [lindex $args 0] eq "create"} {
        set position [lsearch -exact $args -command]
        indexEntry [expr {$position < 0 ? [Context] : [lindex $args $position+1]}]
    }
}

proc ::auto_mkindex_parser::Scripts {directory patterns} {
    lsort [glob -directory $directory -tails -- {*}[expr {[llength $patterns] ? $patterns : "*.tcl"}]]
}

proc ::auto_mkindex_parser::Contents {path} {
    set channel [open $path]
    try {
        chan configure $channel -eofchar \x1a
        read $channel
    } finally {
        close $channel
    }
}

proc ::auto_mkindex_parser::WriteIndex {directory} {
    variable index
    set channel [open [file join $directory tclIndex] w]
    try {
        # Readers know the format by its first line.
        puts $channel "# Tcl autoload index file, version 2.0"
        puts $channel "# Written by auto_mkindex. It is sourced with its directory in \$dir.\n"
        puts -nonewline $channel $index
    } finally {
        close $channel
    }
}
