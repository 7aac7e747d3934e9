# Precedes a batch of generated cases, and prints one line for the outcome of each.
fconfigure stdout -encoding utf-8 -translation lf -buffering line

proc check {script} {
    if {[catch {uplevel #0 $script} result options]} {
        set outcome "error: $result | errorCode: [dict get $options -errorcode]"
    } else {
        set outcome "ok: $result"
    }
    puts [string map {\\ \\\\ \n \\n \r \\r} $outcome]
}

# Tcl compiles no command that has a trace.
proc uncompiled {command script} {
    trace add execution $command enter list
    try {uplevel #0 $script} finally {trace remove execution $command enter list}
}

proc alone {script} {
    set child [interp create]
    try {$child eval $script} finally {interp delete $child}
}

# A double's text is made when it is first needed, so it must be needed here.
proc with_every_digit {script} {
    set ::tcl_precision 17
    try {format <%s> [uplevel #0 $script]} finally {set ::tcl_precision 0}
}

