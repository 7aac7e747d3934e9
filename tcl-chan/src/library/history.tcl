# The list of recent commands.

namespace eval ::tcl {
    # Beside the events by number: how many to `keep`, and the number of the `newest`.
    variable history
    if {![array exists history]} {
        array set history {keep 20 newest 0}
    }
    namespace ensemble create -command ::tcl::history -map {
        add HistAdd change HistChange clear HistClear event HistEvent
        info HistInfo keep HistKeep nextid HistNextID redo HistRedo
    }
}

proc history {args} {
    tailcall ::tcl::HistDispatch {*}[expr {[llength $args] ? $args : "info"}]
}

# From this namespace the ensemble is called plain `history`, as its usage errors should say.
proc ::tcl::HistDispatch {args} {
    tailcall history {*}$args
}

proc ::tcl::HistAdd {event {exec {}}} {
    variable history
    if {$exec ne "" && [string first $exec exec] != 0} {
        return -code error "bad argument \"$exec\": should be \"exec\""
    }
    if {[string trim $event] eq ""} {
        return
    }
    set history([incr history(newest)]) $event
    unset -nocomplain history([expr {$history(newest) - $history(keep)}])
    if {$exec ne ""} {
        tailcall eval $event
    }
}

proc ::tcl::HistChange {newValue {event 0}} {
    variable history
    set history([HistNumber $event]) $newValue
}

proc ::tcl::HistClear {} {
    variable history
    array unset history {[0-9]*}
    set history(newest) 0
    return
}

proc ::tcl::HistEvent {{event -1}} {
    variable history
    set number [HistNumber $event]
    if {[info exists history($number)]} {
        string trimright $history($number) " \n"
    }
}

proc ::tcl::HistInfo {{count {}}} {
    variable history
    if {![string is integer $count]} {
        return -code error "bad integer \"$count\""
    }
    set numbers [HistNumbers]
    if {$count ne ""} {
        set numbers [lrange $numbers [expr {[llength $numbers] - $count}] end]
    }
    join [lmap number $numbers {
        format {%6d  %s} $number [string map {\n \n\t} [string trimright $history($number) " \n"]]
    }] \n
}

proc ::tcl::HistKeep {{count {}}} {
    variable history
    if {$count eq ""} {
        return $history(keep)
    }
    if {![string is integer $count] || $count < 0} {
        return -code error "illegal keep count \"$count\""
    }
    foreach number [HistNumbers] {
        if {$number <= $history(newest) - $count} {
            unset history($number)
        }
    }
    set history(keep) $count
}

proc ::tcl::HistNextID {} {
    variable history
    expr {$history(newest) + 1}
}

proc ::tcl::HistRedo {{event -1}} {
    variable history
    if {[HistNumber $event] == $history(newest)} {
        return -code error "cannot redo the current event"
    }
    tailcall eval [HistChange [HistEvent $event]]
}

# The numbers of the events that are kept, the oldest first.
proc ::tcl::HistNumbers {} {
    variable history
    lsort -integer [array names history {[0-9]*}]
}

# The number of an event that is given by number, by distance back, or by its text.
proc ::tcl::HistNumber {event} {
    variable history
    if {![string is integer -strict $event]} {
        foreach number [lreverse [HistNumbers]] {
            set script $history($number)
            if {$number < $history(newest) && ([string first $event $script] == 0 || [string match $event $script])} {
                return $number
            }
        }
        return -code error "no event matches \"$event\""
    }
    set number [expr {$event > 0 ? $event : $history(newest) + $event}]
    if {$number <= $history(newest) - $history(keep)} {
        return -code error "event \"$event\" is too far in the past"
    } elseif {$number > $history(newest)} {
        return -code error "event \"$event\" hasn't occured yet"
    }
    return $number
}
