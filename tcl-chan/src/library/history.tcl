# The list of recent commands.

namespace eval ::tcl::library::events {
    # Loading this script again must not lose what has been recorded.
    variable texts
    if {![info exists texts]} {
        # The text of each event that is kept, by its number.
        set texts [dict create]
        variable current 0
        variable capacity 20
    }

    # It has the command's own name, so that its usage errors read as they should.
    namespace ensemble create -command [namespace current]::history -map {
        add Record  change Revise  clear Forget  event Recall
        info Tabulate  keep Resize  nextid Upcoming  redo Repeat
    }

    proc Dispatch {{option info} args} {
        tailcall history $option {*}$args
    }

    proc Record {event {exec ""}} {
        variable texts
        variable current
        variable capacity
        if {$exec ni {"" e ex exe exec}} {
            Refuse {bad argument "%s": should be "exec"} $exec
        }
        if {[string is space $event]} return
        dict set texts [incr current] $event
        dict unset texts [expr {$current - $capacity}]
        if {$exec ne ""} {
            tailcall eval $event
        }
    }

    proc Revise {newValue {event 0}} {
        variable texts
        dict set texts [Identify $event] $newValue
        return $newValue
    }

    proc Forget {} {
        variable texts [dict create] current 0
    }

    proc Recall {{event -1}} {
        TextOf [Identify $event]
    }

    proc Tabulate {{count ""}} {
        variable texts
        variable current
        variable capacity
        if {$count eq ""} {
            set count [expr {$capacity + 1}]
        } elseif {![string is integer $count]} {
            Refuse {bad integer "%s"} $count
        }
        set rows {}
        foreach number [lsort -integer [dict keys $texts]] {
            if {$number > $current - $count} {
                lappend rows [format "%6d  " $number][join [split [TextOf $number] \n] \n\t]
            }
        }
        join $rows \n
    }

    proc Resize {{count ""}} {
        variable texts
        variable current
        variable capacity
        if {$count eq ""} {
            return $capacity
        } elseif {!([string is integer $count] && $count >= 0)} {
            Refuse {illegal keep count "%s"} $count
        }
        set texts [dict filter $texts script {number _} {expr {$current - $number < $count}}]
        set capacity $count
    }

    proc Upcoming {} {
        variable current
        expr {$current + 1}
    }

    proc Repeat {{event -1}} {
        variable current
        set number [Identify $event]
        if {$number == $current} {
            Refuse {cannot redo the current event}
        }
        tailcall eval [Revise [TextOf $number]]
    }

    proc TextOf {number} {
        variable texts
        if {[dict exists $texts $number]} {
            string trimright [dict get $texts $number] " \n"
        }
    }

    # The number of the event that is meant by a number, a distance back, a beginning or a pattern.
    proc Identify {event} {
        variable current
        variable capacity
        if {[string is integer -strict $event] == 0} {
            return [Search $event]
        }
        set age [expr {$event > 0 ? $current - $event : -$event}]
        if {$age >= $capacity} {
            Refuse {event "%s" is too far in the past} $event
        } elseif {$age < 0} {
            Refuse {event "%s" hasn't occured yet} $event
        }
        expr {$current - $age}
    }

    proc Search {wanted} {
        variable texts
        variable current
        for {set number [expr {$current - 1}]} {[dict exists $texts $number]} {incr number -1} {
            set text [TextOf $number]
            if {[string equal -length [string length $wanted] $wanted $text] || [string match $wanted $text]} {
                return $number
            }
        }
        Refuse {no event matches "%s"} $wanted
    }

    # Makes the procedure that calls it fail.
    proc Refuse {message args} {
        return -level 2 -code error [format $message {*}$args]
    }
}

proc history args {
    tailcall ::tcl::library::events::Dispatch {*}$args
}

# The one undocumented name that outside code is known to call.
proc ::tcl::HistAdd {event {exec ""}} {
    tailcall ::tcl::library::events::Record $event $exec
}
