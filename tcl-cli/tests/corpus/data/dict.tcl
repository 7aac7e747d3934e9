# The dict ensemble.

case "dict create keeps the first place of a key" {dict create a 1 b 2 a 3} {a 3 b 2}
fails "dict create needs pairs" {
    dict create a
} {wrong # args: should be "dict create ?key value ...?"} {TCL WRONGARGS}
case "dict get follows keys" {dict get {a {b {c 1}}} a b c} {1}
case "dict get with no key respells" {dict get {a  1 a 2}} {a 2}
case "dict get tells spellings of a number apart" {dict get {1 a 01 b} [expr {1}]} {a}
fails "dict get of a missing key" {dict get {a 1} b} {key "b" not known in dictionary} {TCL LOOKUP DICT b}
fails "dict get of an odd list" {dict get {a} a} {missing value to go with key} {TCL VALUE DICTIONARY}
fails "dict get of a broken list" {
    dict get "a \{" a
} {unmatched open brace in dict} {TCL VALUE DICTIONARY BRACE}
case "dict exists never fails" {
    list [dict exists {a {b 1}} a b] [dict exists {a 1} a b] [dict exists x y]
} {1 0 0}
case "dict size" {dict size {a 1 b 2 a 3}} {2}
case "dict keys" {
    list [dict keys {ab 1 c 2}] [dict keys {ab 1 c 2} a*] [dict keys {ab 1} ab] [dict keys {ab 1} a]
} {{ab c} ab ab {}}
case "dict values" {list [dict values {a 10 b 2}] [dict values {a 10 b 2} 1*]} {{10 2} 10}
case "dict info counts entries" {lrange [dict info {a 1 b 2}] 0 1} {2 entries}
case "dict merge prefers later values" {list [dict merge] [dict merge {a 1 b 2} {c 3 a 4}]} {{} {a 4 b 2 c 3}}
case "dict merge of nothing keeps the spelling" {dict merge {a  1} {}} {a  1}
case "dict remove" {dict remove {a 1 b 2 c 3} b x} {a 1 c 3}
case "dict replace" {dict replace {a 1 b 2} a 3 c 4} {a 3 b 2 c 4}
fails "dict replace needs pairs" {
    dict replace {} a
} {wrong # args: should be "dict replace dictionary ?key value ...?"} {TCL WRONGARGS}
case "a list with repeated keys survives use as a dictionary" {
    set l [list a 1 a 2]
    list [dict size $l] [llength $l]
} {1 4}

case "dict set makes the variable and the path" {
    dict set d a b c 1
    dict set d a x 2
} {a {b {c 1} x 2}}
case "dict set leaves shared parts alone" {
    dict set d a b 1
    set old $d
    dict set d a b 2
    list $d $old
} {{a {b 2}} {a {b 1}}}
case "dict set of a dictionary into itself" {
    dict set d a 1
    dict set d b $d
} {a 1 b {a 1}}
fails "dict set through what is no dictionary" {
    set d {a 1}
    dict set d a b 2
} {missing value to go with key} {TCL VALUE DICTIONARY}
case "a failed change keeps the spelling" {
    set d {a  {b  x}}
    catch {dict set d a b c 1}
    catch {dict unset d a z z}
    catch {dict incr d a}
    set d
} {a  {b  x}}
fails "dict set of an array" {
    array set d {}
    dict set d a 1
} {can't set "d": variable is array} {TCL WRITE VARNAME}
case "dict unset" {
    set d {a {b 1 c 2} e 3}
    dict unset d a b
    dict unset d missing
} {a {c 2} e 3}
fails "dict unset through a missing key" {
    dict unset d a b
} {key "a" not known in dictionary} {TCL LOOKUP DICT a}
case "dict incr" {
    dict incr d a
    dict incr d a 4
    dict incr d b -2
} {a 5 b -2}
case "dict incr across 64 bits" {
    set d {a 9223372036854775807}
    dict incr d a
} {a 9223372036854775808}
fails "dict incr of a word" {
    set d {a x}
    dict incr d a
} {expected integer but got "x"} {TCL VALUE INTEGER}
fails "dict incr by a word" {dict incr d a x} {expected integer but got "x"} {TCL VALUE NUMBER}
case "dict append" {
    dict append d a x y
    dict append d a z
    dict append d b
} {a xyz b {}}
case "dict lappend" {
    dict lappend d a x {y z}
    dict lappend d a w
    dict lappend d b
} {a {x {y z} w} b {}}
fails "dict lappend to what is no list" {
    set d [list a \{]
    dict lappend d a x
} {unmatched open brace in list} {TCL VALUE LIST BRACE}

case "dict for visits in order" {
    dict for {k v} {b 1 a 2} {lappend seen $k=$v}
    set seen
} {b=1 a=2}
case "dict for obeys break and continue" {
    set command for
    dict $command {k v} {a 1 b 2 c 3 d 4} {if {$v == 1} continue; if {$v == 3} break; lappend seen $k}
    set seen
} {b}
case "dict for walks the dictionary as it was" {
    set d {a 1 b 2}
    dict for {k v} $d {dict unset d b; dict set d $k$k $v}
    set d
} {a 1 aa 1 bb 2}
fails "dict for needs two names" {
    dict for k {} {}
} {must have exactly two variable names} {TCL SYNTAX dict for}
case "dict map may rename keys" {dict map {k v} {a 1 b 2} {append k !; expr {$v * 2}}} {a! 2 b! 4}
case "dict map obeys break and continue" {
    apply {{} {dict map {k v} {a 1 b 2 c 3 d 4} {if {$v == 1} continue; if {$v == 3} break; set v}}}
} {b 2}
case "dict map can yield" {
    coroutine c dict map {k v} {a 1 b 2} {yield $k}
    c x
    c y
} {a x b y}
case "dict filter key" {list [dict filter {ab 1 c 2 d 3} key a* d] [dict filter {a 1} key]} {{ab 1 d 3} {}}
case "dict filter value" {dict filter {a 10 b 2} value 1*} {a 10}
case "dict filter script" {
    dict filter {a 1 b 2 c 3 d 4} script {k v} {if {$v == 4} break; set k x; expr {$v % 2}}
} {a 1 c 3}
fails "dict filter script needs a boolean" {
    dict filter {a 1} script {k v} {set k}
} {expected boolean value but got "a"} {TCL VALUE NUMBER}
fails "dict filter script needs a script" {
    dict filter {} script {k v}
} {wrong # args: should be "dict filter dictionary script {keyVarName valueVarName} filterScript"} {TCL WRONGARGS}
fails "dict filter of an unknown type" {
    dict filter {} size
} {bad filterType "size": must be key, script, or value} {TCL LOOKUP INDEX filterType size}

case "dict with writes back" {
    set d {a 1 b 2 c 3}
    list [dict with d {incr a; unset b; set new 4}] $d
} {4 {a 2 c 3}}
case "dict with follows a path" {
    set d {x {a 1} y 2}
    dict with d x {incr a}
    set d
} {x {a 2} y 2}
case "dict with writes back after an error" {
    set d {a 1}
    catch {dict with d {incr a; error oops}}
    set d
} {a 2}
case "dict with keeps other changes" {
    set d {a 1}
    dict with d {dict set d b 2; dict set d a 5}
    set d
} {a 1 b 2}
case "dict with of a variable that goes away" {
    set d {a 1}
    dict with d {unset d}
    info exists d
} {0}
case "dict with of a path that goes away" {
    set d {x {a 1}}
    dict with d x {set d {}}
    set d
} {}
case "dict with in a loop of a procedure" {
    apply {{d} {foreach n {1 2 3} {dict with d {if {$n == 1} continue; incr a $n; break}}; set d}} {a 1}
} {a 3}
case "dict with writes back before a return" {
    set d {a 1}
    apply {{} {upvar 1 d d; dict with d {incr a; return}}}
    set d
} {a 2}
case "dict with in a procedure writes back after an error" {
    apply {{d} {list [catch {dict with d {incr a; error oops}} why] $why $d}} {a 1}
} {1 oops {a 2}}
case "dict update in a procedure can yield" {
    coroutine c apply {{d} {dict update d a x {set x [yield]}; set d}} {a 1}
    c 2
} {a 2}
case "dict with may be renamed while its script runs" {
    apply {{d} {dict with d {rename dict other; incr a}; set d}} {a 1}
} {a 2}
fails "dict with of a missing key" {
    set d {}
    dict with d x {}
} {key "x" not known in dictionary} {TCL LOOKUP DICT x}
case "dict update binds and unsets" {
    set d {a 1 b 2}
    set z old
    dict update d a x b y c z {incr x; unset y; set had [info exists z]; set z 3}
    list $d $had
} {{a 2 c 3} 0}
fails "dict update of a variable that stops being a dictionary" {
    set d {a 1}
    dict update d a x {set d odd}
} {missing value to go with key} {TCL VALUE DICTIONARY}
fails "dict update needs pairs" {
    dict update d a x b {}
} {wrong # args: should be "dict update dictVarName key varName ?key varName ...? script"} {TCL WRONGARGS}
fails "dict with an unknown subcommand" {
    dict sort
} {unknown or ambiguous subcommand "sort": must be append, create, exists, filter, for, get, incr, info, keys, lappend, map, merge, remove, replace, set, size, unset, update, values, or with} {TCL LOOKUP SUBCOMMAND sort}
