# A tour of the commands that most programs use. `cargo xtask layout` keeps their code together.
namespace eval shop {
    namespace export add
    namespace ensemble create
    variable stock {}
    proc add {item {count 1} args} {
        variable stock
        dict incr stock $item $count
    }
}
proc repeat {name count body} {
    upvar 1 $name i
    global rounds
    for {set i 0} {$i < $count} {incr i; incr rounds} {uplevel 1 $body}
}
proc text {sentence} {
    set words [split [string map {, {}} [string trim [string tolower $sentence]]]]
    foreach word [lsort -unique $words] {
        append initials [string toupper [string index $word 0]] [string range $word 1 end-1]
        if {[string match *a* $word] || [string first e $word] > 0 || $word eq "d\u00e9j\u00e0"} continue
        if {[string is integer $word] && [string length $word] && [string compare $word 1]} break
    }
    scan [format "%5d %-8s %.2f %x" 12 [string totitle $initials] 1.5 255] "%d %s %f" whole word part
    regexp {(\w+)\s+([a-z]+)} $sentence -> first second
    regsub -all {[aeiou]+} [string repeat [string reverse $first] 3] {<&>} marked
    binary scan [binary format ia4 $whole $word] ia4 whole word
    return [subst {$marked [join [regexp -all -inline {\d+|x} $sentence] ,]}]
}
proc collections {} {
    set items [lmap n [lrepeat 12 3] {expr {int(rand() * $n) + abs(-2) * sqrt($n) / 2 ** 2}}]
    for {set i 0} {$i < 40} {incr i} {lappend items $i; set seen(key$i) $i; dict set table $i half [expr {$i / 2}]}
    lset items 0 [lindex $items end]
    lassign [lreplace [linsert [lrange [lreverse $items] 1 end] 1 a] 0 0] first second
    lsort -integer -decreasing -index 0 [list {1 a} {2 b}]
    lsearch -exact [concat [lsort -real $items] [lsort -dictionary [array names seen]]] 3
    array set copy [array get seen]
    if {[info exists seen(key1)] && [array size seen] && 3 in $items} {unset seen(key1)}
    dict for {key row} $table {dict with row {}; dict lappend other $half [dict get $row half]}
    if {[dict exists $table 1]} {dict unset table 1}
    return "[llength [dict keys $table]] [dict values [dict merge $other [dict create a 1]]]"
}
proc failures {} {
    catch {error broken} message options
    try {throw {SHOP EMPTY} empty} trap SHOP {} {} finally {}
    switch -glob -- $message {b* {} default {}}
    switch $message {broken {while {[incr tries] < 3} {}}}
    tailcall apply {{x} {return -code ok [expr $x + 1]}} 1
}
proc files {} {
    set file [file tempfile path]
    fconfigure $file -encoding utf-8
    puts $file [text "D\u00e9j\u00e0 vu, said the 2 of them"]
    seek $file 0
    while {[gets $file line] >= 0 && ![eof $file]} {}
    close $file
    read [set file [open [file join [file dirname $path] [file tail $path]]]] 10
    close $file
    if {[file exists $path]} {file delete $path}
}
oo::class create Counter {
    variable count
    constructor {} {set count [clock seconds]}
    method step {} {incr count}
}
oo::class create Named {superclass Counter; method step {} {next; my name}; method name {} {self}}
coroutine numbers apply {{} {while 1 {yield 1}}}
set child [interp create -safe]
interp alias $child order {} shop add
$child limit commands -value 100000

repeat round 3 {
    eval [list shop add tea]
    puts [list [collections] [failures] [files] [numbers] [time {$child eval {order cake}}]]
    [set counter [Named new]] step
    $counter destroy
}
interp delete $child
