# Long lists and strings share their source and grow at either end, which nothing may show.

case "two lists that grow from one keep their own ends" {
    set base [linsert [linsert [lrepeat 100 x] end y] end z]
    set first [linsert $base end 1]
    set second [linsert $base end 2]
    lappend base 3
    lmap list [list $first $second $base] {lrange $list end-1 end}
} {{z 1} {z 2} {z 3}}

case "two strings that grow from one keep their own starts" {
    set base "b[string cat a [string repeat x 1000]]"
    lmap text [list "1$base" "2$base" $base] {string range $text 0 2}
} {1ba 2ba bax}

case "a loop over a list does not see what its body adds" {
    set items [linsert [linsert [lrepeat 100 x] end y] end z]
    foreach item $items {lappend items $item; incr count}
    list $count [llength $items]
} {102 204}

case "a part of a list is spelled afresh" {
    set items "#a  {b}  #c [string repeat {x } 100]"
    list [string range [lrange $items 1 end] 0 5] [string range [lrange $items 2 end] 0 5]
} {{b #c x} {{#c} x}}

case "concat trims a long text" {
    set joined [concat " a " " [string repeat x 1000]\\  " {} " b"]
    list [string range $joined 0 2] [string range $joined end-4 end]
} {{a x} {x\  b}}

case "list expands any of its words" {
    set pair {a {b c}}
    list [list {*}$pair $pair {*}{} {*}$pair] [list {*}{}] [list {*}" #a " #b] [list {*}5]
} {{a {b c} {a {b c}} a {b c}} {} {{#a} #b} 5}

fails "list cannot expand what is no list" {list a {*}"\{"} {unmatched open brace in list}

case "an expanding list is looked up again when it is replaced" {
    proc run {pair} {
        foreach round {1 2} {
            lappend results [list {*}$pair $round]
            proc list args {return other}
        }
        return $results
    }
    run {a b}
} {{a b 1} other}

own case "a part that enters a limited interpreter is paid for there" {
    set text [string repeat x 400000]
    set items [lrepeat 10000 x]
    interp create a
    a limit memory -value 3000000
    a alias part apply {{} {string range $::text 1 end}}
    a alias rest apply {{} {lrange $::items 1 end}}
    lmap script {{lappend kept [part]} {lappend kept [rest]}} least {399000 159000} {
        set before [a limit memory -used]
        a eval "$script; list"
        expr {[a limit memory -used] - $before > $least}
    }
} {1 1}

own case "a part that leaves a limited interpreter does not keep its block charged" {
    interp create a
    a limit memory -value 3000000
    set part [a eval {set text [string repeat x 400000]; string range $text 1 end}]
    a eval {unset text}
    list [string length $part] [expr {[a limit memory -used] < 200000}]
} {399999 1}

own case "what a parent adds to a child's list is not kept by the child" {
    interp create a
    a limit memory -value 3000000
    a eval {set items [linsert [linsert [lrepeat 100 x] end y] end z]; set other $items; list}
    set before [interp limit a memory -used]
    set longer [linsert [a eval {set items}] end [string repeat x 5000000]]
    list [a eval {llength $items}] [expr {[a limit memory -used] - $before < 100000}]
} {102 1}

case "a variable that a later word changes is read first" {
    proc run {} {
        set items [lrepeat 3 a]
        set text [string repeat a 20]
        foreach round {1 2} {
            set items [lreplace $items 0 0 [llength [lappend items b]]]
            set text $text[string length [append text b]]
            set text $text[incr round]
            catch {set items [linsert $items [list no index] c]}
        }
        list $items $text
    }
    run
} {{4 a a} aaaaaaaaaaaaaaaaaaaa212243}
