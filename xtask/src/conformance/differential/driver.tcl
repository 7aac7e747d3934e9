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

