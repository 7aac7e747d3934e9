# The array ensemble.

case "array set and get" {
    array set a {x 1 y 2 x 3}
    lsort -stride 2 [array get a]
} {x 3 y 2}
case "array set from a dictionary" {
    array set a [dict create x 1]
    set a(x)
} {1}
case "array set of nothing makes an array" {
    array set a {}
    list [array exists a] [array size a]
} {1 0}
fails "array set needs pairs" {
    array set a {x}
} {list must have an even number of elements} {TCL ARGUMENT FORMAT}
fails "array set of a scalar" {
    set a 1
    array set a {x 1}
} {can't set "a(x)": variable isn't array} {TCL LOOKUP VARNAME a}
fails "array set of nothing on a scalar" {
    set a 1
    array set a {}
} {can't array set "a": variable isn't array} {TCL WRITE ARRAY}
fails "array set of an element" {
    array set a(b) {}
} {can't set "a(b)": variable isn't array} {TCL LOOKUP VARNAME a(b)}
fails "array set in a missing namespace" {
    array set no::a {}
} {can't set "no::a": parent namespace doesn't exist} {TCL LOOKUP VARNAME no::a}
case "what is no array is empty" {
    set a 1
    list [array exists a] [array size a] [array names a] [array get a] [array unset a] $a
} {0 0 {} {} {} 1}
case "array get with a pattern" {
    array set a {x1 1 y 2}
    list [array get a x*] [array get a y] [array get a z]
} {{x1 1} {y 2} {}}
case "array names in each mode" {
    array set a {x* 1 xy 2}
    lmap mode {-exact -glob -regexp} {lsort [array names a $mode x*]}
} {x* {x* xy} {x* xy}}
fails "array names with a bad mode" {
    array names a -fuzzy x
} {bad option "-fuzzy": must be -exact, -glob, or -regexp} {TCL LOOKUP INDEX option -fuzzy}
case "an element that is only linked to does not count" {
    array set a {x 1}
    upvar 0 a(y) link
    list [array size a] [array names a] [array get a]
} {1 x {x 1}}
case "array unset with a pattern" {
    array set a {x1 1 x2 2 y 3}
    array unset a x*
    array get a
} {y 3}
case "array unset of every element keeps the array" {
    array set a {x 1}
    array unset a *
    array exists a
} {1}
case "array unset removes the array" {
    array set a {x 1}
    array unset a
    info exists a
} {0}
case "array statistics counts entries" {
    array set a {x 1}
    lrange [array statistics a] 0 1
} {1 entries}
fails "array statistics of no array" {array statistics a} {"a" isn't an array} {TCL LOOKUP ARRAY a}
own case "arrays enumerate in insertion order" {array set a {z 1 a 2 m 3}; array names a} {z a m}

case "an array trace may make the array" {
    trace add variable a array {apply {args {set ::a(x) 1}}}
    array names a
} {x}
fails "an array trace that fails" {
    array set a {}
    trace add variable a array {apply {args {error no}}}
    array size a
} {can't trace array "a": no} {NONE}
case "array get runs read traces" {
    array set a {x 1}
    trace add variable a(x) read {apply {args {incr ::a(x)}}}
    array get a
} {x 2}
case "array get skips what a trace unsets" {
    array set a {x 1 y 2}
    trace add variable a(x) read {apply {args {unset ::a(x)}}}
    array get a
} {y 2}
case "array set and unset run traces" {
    trace add variable a {write unset} {apply {{_ key op} {lappend ::log $key $op}}}
    array set a {x 1}
    array unset a x
    set log
} {x write x unset}

case "a search visits every element" {
    array set a {x 1 y 2}
    set s [array startsearch a]
    while {[array anymore a $s]} {lappend seen [array nextelement a $s]}
    list [lsort $seen] [array nextelement a $s] [array donesearch a $s]
} {{x y} {} {}}
case "searches are numbered" {
    array set a {}
    list [array startsearch a] [array startsearch a] [array donesearch a s-2-a] [array startsearch a]
} {s-1-a s-2-a {} s-2-a}
case "a search survives a write" {
    array set a {x 1}
    set s [array startsearch a]
    set a(x) 2
    array nextelement a $s
} {x}
fails "a new element ends searches" {
    array set a {x 1}
    set s [array startsearch a]
    set a(y) 2
    array anymore a $s
} {couldn't find search "s-1-a"} {TCL LOOKUP ARRAYSEARCH s-1-a}
fails "a malformed search" {
    array set a {}
    array anymore a 1
} {illegal search identifier "1"} {TCL LOOKUP ARRAYSEARCH 1}
fails "a search of another array" {
    array set a {}
    array donesearch a s-1-b
} {search identifier "s-1-b" isn't for variable "a"} {TCL LOOKUP ARRAYSEARCH s-1-b}
fails "a search of no array" {array startsearch a} {"a" isn't an array} {TCL LOOKUP ARRAY a}
fails "array with an unknown subcommand" {
    array sort a
} {unknown or ambiguous subcommand "sort": must be anymore, donesearch, exists, get, names, nextelement, set, size, startsearch, statistics, or unset} {TCL LOOKUP SUBCOMMAND sort}
