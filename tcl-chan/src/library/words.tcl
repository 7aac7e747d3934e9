# Finding the edges of words. Two global patterns say which characters make up a word.

if {![info exists tcl_wordchars]} {
    set tcl_wordchars {\w}
}
if {![info exists tcl_nonwordchars]} {
    set tcl_nonwordchars {\W}
}

proc tcl_endOfWord {str start} {
    ::tcl::library::EdgeAfter $::tcl_wordchars$::tcl_nonwordchars $str $start
}

proc tcl_startOfNextWord {str start} {
    ::tcl::library::EdgeAfter $::tcl_nonwordchars$::tcl_wordchars $str $start
}

proc tcl_wordBreakAfter {str start} {
    ::tcl::library::EdgeAfter [::tcl::library::AnyEdge] $str $start
}

proc tcl_wordBreakBefore {str start} {
    if {[regexp -indices -- "^.*([::tcl::library::AnyEdge])" [string range $str 0 $start] -> pair]} {
        return [lindex $pair 1]
    }
    return -1
}

proc tcl_startOfPreviousWord {str start} {
    set before [string range [string range $str 0 $start] 0 end-1]
    if {[regexp -indices -- "($::tcl_wordchars+)$::tcl_nonwordchars*\$" $before -> word]} {
        return [lindex $word 0]
    }
    return -1
}

proc ::tcl::library::AnyEdge {} {
    return "$::tcl_wordchars$::tcl_nonwordchars|$::tcl_nonwordchars$::tcl_wordchars"
}

# The index of the second of the first two characters from `start` that match `pair`.
proc ::tcl::library::EdgeAfter {pair text start} {
    if {[regexp -indices -start $start -- $pair $text match]} {
        return [lindex $match 1]
    }
    return -1
}
