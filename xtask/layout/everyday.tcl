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
    foreach key [dict keys $table] {dict unset table $key}
    unset items; array unset copy key*
    return "[llength [dict keys $table]] [dict values [dict merge $other [dict create a 1]]]"
}
proc numbers_and_lists {{limit 3} args} {
    set long [lrepeat 20000 0]
    lset long 1 [string length [string repeat \u00e9a 100000]]
    lassign [split "1 2.5 3"] a b c
    for {set i 0} {$i < $limit} {incr i} {
        lappend rows [list $i [expr {max($a, $b) * $c - ($a < $b)}] {*}[lrange $long 0 2]]
        lset rows end 0 [llength [lindex $rows $i]]
    }
    lsort -command {apply {{a b} {string compare $a $b}}} $rows
    return "[lindex $rows 0 1] and [string index [string repeat \u00e9a 40] 50] [join [lreplace $rows 0 0]]"
}
proc refuse {} {return -code error -errorcode {SHOP CLOSED} closed}
proc failures {} {
    catch {error broken} message options
    try {throw {SHOP EMPTY} empty} trap SHOP {} {} finally {}
    try {refuse} trap {SHOP CLOSED} {reason} {} on error {} {}
    catch {return -options $options $message}
    switch -glob -- $message {b* {} default {}}
    switch $message {broken {while {[incr tries] < 3} {}}}
    tailcall apply {{x} {return -code ok [expr $x + 1]}} 1
}
proc files {} {
    set file [file tempfile path]
    fconfigure $file -encoding utf-8 -translation lf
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
interp hide $child lappend
interp alias $child measure {} numbers_and_lists
proc half {n} {expr {[string length $n] / 2}}
interp alias $child half {} half
$child eval {proc twice {} {foreach n {1 2 3} {measure $n; half $n}}}
$child limit commands -value 100000
$child limit time -seconds [expr {[clock seconds] + 600}]

repeat round 3 {
    eval [list shop add tea]
    puts [list [collections] [failures] [files] [numbers] [time {$child eval {order cake}}]]
    $child eval twice
    interp invokehidden $child lappend all {*}[list 1 2]
    try {refuse} trap SHOP {} {set refused 1; unset refused} on error {} {}
    after 0 {set done 1}
    vwait done
    [set counter [Named new]] step
    repeat step 3 {$counter step}
    $counter destroy
}
interp delete $child
