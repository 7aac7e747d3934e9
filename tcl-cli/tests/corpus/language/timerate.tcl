# timerate.

case "timerate stops at the most iterations" {
    set result [timerate {incr n} 60000 5]; list $n [lindex $result 2] [lindex $result end]
} {5 5 net-ms}
case "timerate runs once when there is no time" {timerate {incr n} 0; set n} {1}
case "timerate can run nothing" {timerate {error never} 10 0} "0 \u00b5s/# 0 # 0 #/sec 0 net-ms"
case "timerate obeys break and continue" {lindex [timerate {if {[incr n] < 3} continue; break} 60000] 2} {3}
case "timerate takes off the overhead" {
    lrange [timerate -direct -overhead 1e9 {} 60000 2] 0 4
} "0.000000 \u00b5s/# 2 # 2000000"
case "timerate calibrates" {list [llength [timerate -calibrate {} 5]] [timerate -calibrate {} 0]} {8 0}
fails "timerate passes errors on" {timerate {throw OOPS oops} 10} {oops} {OOPS}
fails "timerate needs a script" {
    timerate -overhead 1
} {wrong # args: should be "timerate ?-direct? ?-calibrate? ?-overhead double? command ?time ?max-count??"} {TCL WRONGARGS}
