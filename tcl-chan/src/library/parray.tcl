# Printing an array: a line for each element, in order of name, with the values lined up.

# Usage errors show the names of the parameters, so they are those of tclsh.
proc parray {a {pattern "*"}} {
    upvar 1 $a elements
    if {![array exists elements]} {
        return -code error [format {"%s" isn't an array} $a]
    }
    set labels [dict create]
    set widest 0
    foreach key [lsort [array names elements $pattern]] {
        set label "${a}($key)"
        dict set labels $key $label
        set widest [expr {max($widest, [string length $label])}]
    }
    dict for {key label} $labels {
        set padding [string repeat " " [expr {$widest - [string length $label]}]]
        puts stdout "$label$padding = $elements($key)"
    }
}
