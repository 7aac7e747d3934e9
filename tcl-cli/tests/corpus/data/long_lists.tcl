# A long list of small elements is held in less room, which nothing may show.

case "a long repetition takes any element" {
    proc run {} {
        set items [lrepeat 20000 0]
        foreach {i item} [list 1 -5 2 1.5 3 seven77 4 {} 5 [expr {2.0 ** 60}]] {lset items $i $item}
        set before [lrange [lmap item $items {set item}] 0 5]
        foreach {i item} [list 6 {eight 88} 7 [expr {1 << 60}] 8 [expr {0.1}]] {lset items $i $item}
        list $before [lrange $items 5 9] [llength $items]
    }
    run
} {{0 -5 1.5 seven77 {} 1.152921504606847e+18} {1.152921504606847e+18 {eight 88} 1152921504606846976 0.1 0} 20000}

case "a long list grows by small and then by large elements" {
    proc run {} {
        for {set i 0} {$i < 40000} {incr i} {lappend items [expr {$i - 20000}]}
        set ends [list [lindex $items 0] [lindex $items end]]
        lappend items "a longer element" x
        list $ends [lrange $items end-2 end] [llength $items]
    }
    run
} {{-20000 19999} {19999 {a longer element} x} 40002}

case "a copy of a long list is not changed" {
    set first [lrepeat 20000 a]
    set second $first
    lset second 0 b
    lappend first c
    list [lindex $first 0] [lindex $second 0] [llength $first] [llength $second]
} {a b 20001 20000}

case "a long list prints, and loses its text when it changes" {
    set items [lrepeat 20000 #]
    set before [string range $items 0 6]
    lset items 1 {a b}
    list $before [string range $items 0 10] [string range [list x $items] 3 11] [string range [concat [list x] [lrepeat 20000 #]] 0 6]
} {{{#} # #} {{#} {a b} #} {{#} {a b}} {x {#} #}}

case "a long list serves as a dictionary, a number and words" {
    set items [lrepeat 20000 1]
    list [dict size $items] [string is integer [lrepeat 20000 1]] [tcl::mathop::+ {*}[lrepeat 20000 1]] [llength $items]
} {1 0 20000 20000}

fails "an index past the end of a long list" {set items [lrepeat 20000 1]; lset items 20001 x} {list index out of range}
