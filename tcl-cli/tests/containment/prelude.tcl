# What the runaways are built from. Sizes follow `n`, the memory limit in bytes.

# Copies of `piece` that fill one part in `parts` of the memory.
proc big {{piece x} {parts 5}} {
    string repeat $piece [expr {$::n / $parts / [string bytelength $piece]}]
}

# A list that holds `items` many times, in an eighth of the memory.
proc many {args} {
    lrepeat [expr {$::n / 128 / [llength $args]}] {*}$args
}

# A few kilobytes that print as terabytes.
proc bomb {} {
    set list x
    for {set i 0} {$i < 40} {incr i} {set list [list $list $list]}
    return $list
}

# Runs `script` with next to no native stack left.
proc at_bottom {script} {
    if {[catch {lsort -command [list apply {{script a b} {at_bottom $script; return 0}} $script] {1 2}}]} {
        uplevel #0 $script
    }
}

# The methods of a reflected channel, each of which runs `script`.
proc device {script method args} {
    if {$method eq "initialize"} {return {initialize finalize watch read write}}
    eval $script
}

# A transform that returns what `script` makes of `data`.
proc transform {script method handle {data {}}} {
    if {$method eq "initialize"} {return {initialize finalize read write}}
    eval $script
}
