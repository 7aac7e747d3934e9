# Printing arrays, and finding the edges of words.

case "parray lines up the values" {
    array set colour {sky blue aubergine purple leaf green}
    proc puts args {lappend ::lines [lindex $args end]}
    parray colour *e*
    set lines
} {{colour(aubergine) = purple} {colour(leaf)      = green}}
fails "parray needs an array" {set a 1; parray a} {"a" isn't an array}
case "the end of a word" {lmap start {0 2 4 7} {tcl_endOfWord {ab  cd e} $start}} {2 6 6 -1}
case "the start of the next word" {lmap start {0 2 4 7} {tcl_startOfNextWord {ab  cd e} $start}} {4 4 7 -1}
case "the start of the previous word" {lmap start {0 1 4 5 end} {tcl_startOfPreviousWord {ab  cd e} $start}} {-1 0 0 4 4}
case "the break after" {lmap start {0 2 4 7} {tcl_wordBreakAfter {ab  cd e} $start}} {2 4 6 -1}
case "the break before" {lmap start {0 2 3 5 end} {tcl_wordBreakBefore {ab  cd e} $start}} {-1 2 2 4 7}
own case "two variables say what a word is" {
    lassign {{\S} {\s}} tcl_wordchars tcl_nonwordchars
    tcl_endOfWord {a-b c} 0
} 3
