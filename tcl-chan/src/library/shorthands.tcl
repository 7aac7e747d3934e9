# What `unknown` tries for a command typed at the prompt: a program, a reference to the history,
# or an abbreviation.

proc ::tcl::library::Interpret {name args} {
    if {![info exists ::auto_noexec] && ![catch {auto_execok $name} program] && $program ne ""} {
        tailcall exec >&@stdout <@stdin {*}$program {*}$args
    }
    set script [Recall $name]
    if {$script ne ""} {
        tclLog $script
        history change $script 0
        tailcall uplevel #0 $script
    }
    set matches [lmap command [uplevel #0 {::info commands}] {
        if {[string first $name $command] != 0} continue
        set command
    }]
    if {[llength $matches] == 1} {
        tailcall Invoke [lindex $matches 0] {*}$args
    } elseif {[llength $matches] > 1} {
        return -code error "ambiguous command name \"$name\": [lsort $matches]"
    }
    return -code error -errorcode [list TCL LOOKUP COMMAND $name] "invalid command name \"$name\""
}

# The script that `!!`, `!event` or `^old^new` stands for, or nothing.
proc ::tcl::library::Recall {word} {
    if {$word eq "!!"} {
        return [history event]
    } elseif {[string match !?* $word]} {
        return [history event [string range $word 1 end]]
    } elseif {[regexp {^\^([^^]*)\^([^^]*)\^?$} $word -> old new]} {
        return [regsub -all -- $old [history event] $new]
    }
}
