# Prints the microseconds it takes to create and delete a safe interpreter.
proc main {batch duration} {
    set count 0
    set start [clock microseconds]
    while {[set elapsed [expr {[clock microseconds] - $start}]] < $duration} {
        for {set i 0} {$i < $batch} {incr i} {interp delete [interp create -safe]}
        incr count $batch
    }
    return [expr {double($elapsed) / $count}]
}
puts [main 100 300000]
