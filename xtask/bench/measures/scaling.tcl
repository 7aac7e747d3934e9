# Does one job at one size and prints the microseconds it took: JOB SIZE
namespace eval job {}

proc job::lists {size} {
    set items {}
    for {set i 0} {$i < $size} {incr i} {lappend items item$i}
    for {set i 0} {$i < $size} {incr i} {lset items $i [lindex $items end-$i]}
    llength "$items "
}

proc job::sorting {size} {
    set items {}
    for {set i 0} {$i < $size} {incr i} {lappend items [expr {$i * 7919 % 1000003}]}
    lsort [lsort -integer $items]
}

proc job::dicts {size} {
    set table {}
    for {set i 0} {$i < $size} {incr i} {dict set table key$i $i}
    for {set i 0} {$i < $size} {incr i} {dict incr table key$i}
    for {set i 0} {$i < $size} {incr i} {dict unset table key$i}
}

proc job::strings {size} {
    set text ""
    for {set i 0} {$i < $size} {incr i} {
        append text "caf\u00e9 $i "
        string index $text $i
    }
    string length [string map {\u00e9 e} $text]
}

proc job::scripts {size} {
    set script "set total 0\n"
    for {set i 0} {$i < $size} {incr i} {append script "if {\$total >= 0} {incr total $i}\n"}
    eval $script
}

proc job::variables {size} {
    for {set i 0} {$i < $size} {incr i} {
        set local$i $i
        set ::global$i $i
        set element($i) $i
    }
    for {set i 0} {$i < $size} {incr i} {unset local$i ::global$i element($i)}
}

proc job::procedures {size} {
    for {set i 0} {$i < $size} {incr i} {
        proc ::add$i {x} "expr {\$x + $i}"
        add$i 1
    }
    for {set i 0} {$i < $size} {incr i} {rename ::add$i {}}
}

proc job::timers {size} {
    for {set i 0} {$i < $size} {incr i} {
        lappend distant [after [expr {1000000 + $i * 7919 % 1000003}] {error cancelled}]
        after 0 {incr ::fired}
    }
    foreach timer $distant {after cancel $timer}
    update
}

proc job::children {size} {
    for {set i 0} {$i < $size} {incr i} {lappend children [interp create -safe]}
    foreach child $children {$child eval {set ready 1}}
    foreach child $children {interp delete $child}
}

lassign $argv name size
set start [clock microseconds]
job::$name $size
puts [expr {[clock microseconds] - $start}]
