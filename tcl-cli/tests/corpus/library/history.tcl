# The list of recent commands.

case "events are numbered from one" {
    foreach event {first { } "second\nline"} {history add $event}
    list [history] [history info 1] [history nextid]
} "{     1  first\n     2  second\n\tline} {     2  second\n\tline} 3"
case "an event is found by number, distance or text" {
    foreach event {{set a 1} {list b} {list c} current} {history add $event}
    lmap event {1 -2 0 set *b} {history event $event}
} {{set a 1} {list b} current {set a 1} {list b}}
case "an event can be run as it is added, in the caller's frame" {apply {{} {list [history add {set a 5} exec] $a}}} {5 5}
case "redo runs an event in place of the current one" {
    history add {incr n} e
    history add {history redo}
    list [history redo] [history event 0]
} {2 {incr n}}
case "change replaces an event" {history add a; history add b; history change c 1; history event 1} c
case "old events are dropped" {
    history keep 2
    foreach event {a b c} {history add $event}
    list [history keep] [history]
} "2 {     2  b\n     3  c}"
case "clear starts the numbers again" {history keep 7; history add a; history clear; list [history nextid] [history keep]} {1 7}
fails "a dropped event" {history event -20} {event "-20" is too far in the past}
fails "a future event" {history event 9} {event "9" hasn't occured yet}
fails "no such text" {history event x} {no event matches "x"}
fails "the current event cannot be redone" {history add a; history redo 0} {cannot redo the current event}
fails "a bad count" {history keep -1} {illegal keep count "-1"}
fails "a bad word after an event" {history add a now} {bad argument "now": should be "exec"}
fails "usage names the subcommand" {history event 1 2} {wrong # args: should be "history event ?event?"}
