# Branches and loops. A command named by a variable is called, not inlined.

case "if chooses the first true clause" {lmap n {1 2 3} {if {$n == 1} then {list a} elseif {$n == 2} {list b} else {list c}}} {a b c}
case "a called if does the same" {set if if; lmap n {1 2 3} {$if {$n == 1} then {list a} elseif {$n == 2} {list b} {list c}}} {a b c}
case "if with no true clause" {set a 1; if 0 {list a}} {}
fails "a condition is boolean" {if {"maybe"} {}} {expected boolean value but got "maybe"} {TCL VALUE NUMBER}
fails "if needs a condition" {if} {wrong # args: no expression after "if" argument} {TCL WRONGARGS}
fails "if needs a body" {if 1 then} {wrong # args: no script following "then" argument} {TCL WRONGARGS}
fails "elseif needs a condition" {if 0 {} elseif} {wrong # args: no expression after "elseif" argument} {TCL WRONGARGS}
fails "nothing follows else" {if 0 {} else {} {}} {wrong # args: extra words after "else" clause in "if" command} {TCL WRONGARGS}
case "while" {set n 0; list [while {[incr n] < 9} {if {$n == 2} continue; if {$n == 4} break; lappend log $n}] $log} {{} {1 3}}
case "a called while" {set while while; set n 0; $while {[incr n] < 9} {if {$n == 2} continue; if {$n == 4} break; lappend log $n}; set log} {1 3}
case "for steps after continue" {for {set i 0} {$i < 3} {incr i} {if {$i == 1} continue; lappend log $i}; list $log $i} {{0 2} 3}
case "break in the step ends for" {set for for; $for {set i 0} 1 {if {[incr i] == 2} break} {}; set i} 2
case "foreach pads short lists" {foreach {a b} {1 2 3} c {x y z} {lappend log $a/$b/$c}; set log} {1/2/x 3//y //z}
case "foreach keeps the list it began with" {set items {1 2}; foreach item $items {lappend items $item}; set items} {1 2 1 2}
fails "foreach needs variables" {foreach {} {1} {}} {foreach varlist is empty} {TCL OPERATION FOREACH NEEDVARS}
fails "foreach takes pairs" {foreach a {1} b {}} {wrong # args: should be "foreach varList list ?varList list ...? command"} {TCL WRONGARGS}
fails "foreach cannot set an array" {set a(1) 1; foreach a {1} {}} {can't set "a": variable is array} {TCL WRITE VARNAME}
case "lmap skips and stops" {lmap n {1 2 3 4} {if {$n == 2} continue; if {$n == 4} break; set n}} {1 3}
case "break out of a substitution" {foreach n {1 2} {lappend log [if {$n == 2} break; set n]}; set log} 1
case "break through eval" {while 1 {eval break}} {}
fails "break takes no arguments" {break now} {wrong # args: should be "break"} {TCL WRONGARGS}
case "switch falls through" {lmap v {a b c} {switch $v {a - b {list ab} default {list other}}}} {ab ab other}
case "default is special only last" {switch x {default {list no} x {list yes}}} {yes}
case "switch -glob -nocase" {switch -glob -nocase -- -AB {-a? {list yes}}} {yes}
case "switch -regexp reports groups" {switch -regexp -matchvar m -indexvar i abc {(b)(x)? {list $m $i}}} {{b b {}} {{1 1} {1 1} {-1 -1}}}
fails "-matchvar needs -regexp" {switch -matchvar m a {a {}}} {-matchvar option requires -regexp option} {TCL OPERATION SWITCH MODERESTRICTION}
fails "one mode at most" {switch -glob -exact a {a {}}} {bad option "-exact": -glob option already found} {TCL OPERATION SWITCH DOUBLEOPT}
fails "a pattern needs a body" {switch a {a}} {extra switch pattern with no body} {TCL OPERATION SWITCH BADARM}
fails "the last body cannot fall through" {switch a {a -}} {no body specified for pattern "a"} {TCL OPERATION SWITCH BADARM FALLTHROUGH}
fails "a comment among the arms" {switch a {#note a {}}} {extra switch pattern with no body, this may be due to a comment incorrectly placed outside of a switch body - see the "switch" documentation} {TCL OPERATION SWITCH BADARM COMMENT?}
case "case" {lmap v {ab c d} {case $v in {a* c} {list first} default {list other}}} {first first other}
case "time runs its script" {set n 0; list [lrange [time {incr n} 3] 1 end] $n} {{microseconds per iteration} 3}
fails "time needs a count" {time {} often} {expected integer but got "often"} {TCL VALUE INTEGER}
case "switch with continued lines" {apply {{} {lmap v {a {b c}} {switch $v {a {list one  two} {b c} {list three}}}}}} {{one two} three}
