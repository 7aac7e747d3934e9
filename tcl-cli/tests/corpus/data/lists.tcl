# Making, measuring, cutting and splicing lists.

case "list of nothing" {list} {}
case "list quotes what needs it" {list a {b c} {} \{ {$x} #y} {a {b c} {} \{ {$x} #y}
case "list quotes a leading hash" {list #a #b} {{#a} #b}
case "concat trims and joins" {concat { a b } {} "\tc\n" {{d e}}} {a b c {d e}}
case "concat keeps an escaped space" {concat {a\ } b} {a\  b}
case "concat of lists is flat" {concat [list a {b c}] [list] [list d]} {a {b c} d}
case "llength counts elements" {list [llength {}] [llength 7] [llength {a {b c} "d e"}]} {0 1 3}
case "llength of a dictionary" {llength [dict create a 1 b 2]} {4}
fails "llength of an open brace" {llength "a \{b"} {unmatched open brace in list} {TCL VALUE LIST BRACE}
fails "llength with text after a brace" {
    llength {{a}b}
} {list element in braces followed by "b" instead of space} {TCL VALUE LIST JUNK}
fails "llength needs one list" {llength a b} {wrong # args: should be "llength list"} {TCL WRONGARGS}

case "lindex counts from both ends" {lmap i {0 end end-1 1+1 3-2 e} {lindex {a b c} $i}} {a c b c b c}
case "lindex outside the list" {lmap i {-1 3 end+1 end-3} {lindex {a b c} $i}} {{} {} {} {}}
case "lindex with no index does not parse" {list [lindex "\{"] [lindex "\{" {}]} {\{ \{}
case "lindex follows several indices" {lindex {{a b} {c {d e}}} 1 end 0} {d}
case "lindex follows a list of indices" {lindex {{a b} {c {d e}}} [list 1 end 0]} {d}
fails "lindex checks indices that it does not reach" {
    lindex {a b} 5 x
} {bad index "x": must be integer?[+-]integer? or end?[+-]integer?} {TCL VALUE INDEX}
fails "lindex with an index that is no list" {
    lindex {a b} "\{"
} bad\ index\ \"\{\":\ must\ be\ integer?\[+-\]integer?\ or\ end?\[+-\]integer? {TCL VALUE INDEX}
fails "lindex with a bad octal index" {
    lindex {a b} 08
} {bad index "08": must be integer?[+-]integer? or end?[+-]integer? (looks like invalid octal number)} {TCL VALUE INDEX}
fails "lindex with a double" {
    lindex {a b} 1.0
} {bad index "1.0": must be integer?[+-]integer? or end?[+-]integer?} {TCL VALUE INDEX}
case "lindex with a list as its own index" {
    set l {0 0}
    lindex $l $l
} {0}
fails "lindex into a broken sublist" {
    lindex [list "a \{"] 0 0
} {unmatched open brace in list} {TCL VALUE LIST BRACE}
fails "lindex needs a list" {lindex} {wrong # args: should be "lindex list ?index ...?"} {TCL WRONGARGS}

case "lrange clamps both ends" {lrange {a b c} -5 10} {a b c}
case "lrange of a backward range" {lrange {a b c} 2 1} {}
case "lrange respells" {lrange {a   "b" {c}} 0 end} {a b c}
fails "lrange with a bad index" {
    lrange {a b} 0 last
} {bad index "last": must be integer?[+-]integer? or end?[+-]integer?} {TCL VALUE INDEX}
fails "lrange needs three arguments" {
    lrange a
} {wrong # args: should be "lrange list first last"} {TCL WRONGARGS}
case "linsert at each place" {
    lmap i {-1 0 1 end-1 end 9} {linsert {a b} $i X Y}
} {{X Y a b} {X Y a b} {a X Y b} {a X Y b} {a b X Y} {a b X Y}}
case "linsert of nothing respells" {linsert {a   b} 0} {a b}
case "linsert leaves its argument alone" {
    set l [list a b]
    list [linsert $l 1 X] $l
} {{a X b} {a b}}
fails "linsert needs an index" {
    linsert a
} {wrong # args: should be "linsert list index ?element ...?"} {TCL WRONGARGS}
case "lreplace replaces and deletes" {
    list [lreplace {a b c d} 1 2 X] [lreplace {a b c d} end end]
} {{a X d} {a b c}}
case "lreplace of an empty range inserts" {lreplace {a b c} 2 0 X} {a b X c}
case "lreplace beyond the ends" {
    list [lreplace {a b} 5 6 X] [lreplace {a b} -3 -2 X] [lreplace {} 1 1 X]
} {{a b X} {X a b} X}
case "lreplace of a list taken from its variable" {
    set l [list a b c d]
    set other $l
    set l [lreplace $l[set l {}] 1 1]
    set l [lreplace $l[set l {}] 0 0 X Y]
    list $l $other
} {{X Y c d} {a b c d}}
case "a list that its variable alone holds is cut and spliced" {
    apply {{} {set l [list a b c d e]; set l [lrange $l 1 end-1]; set old $l; set l [linsert $l 1 X]; set l [lreplace $l 0 0 $l]; list $l $old}}
} {{{b X c d} X c d} {b c d}}
fails "lreplace needs a range" {
    lreplace a 0
} {wrong # args: should be "lreplace list first last ?element ...?"} {TCL WRONGARGS}
case "lrepeat repeats every value" {lrepeat 2 a {b c}} {a {b c} a {b c}}
case "lrepeat of nothing" {list [lrepeat 0 a] [lrepeat 3]} {{} {}}
fails "lrepeat with a negative count" {
    lrepeat -1 a
} {bad count "-1": must be integer >= 0} {TCL OPERATION LREPEAT NEGARG}
fails "lrepeat with a bad count" {lrepeat x a} {expected integer but got "x"} {TCL VALUE INTEGER}
fails "lrepeat beyond the longest list" {
    lrepeat 300000000 a b
} {max length of a Tcl list (536870909 elements) exceeded} {TCL MEMORY}
case "lreverse reverses one level" {lreverse {a {b c} d}} {d {b c} a}
case "lreverse of nothing" {lreverse {}} {}
fails "lreverse needs a list" {lreverse} {wrong # args: should be "lreverse list"} {TCL WRONGARGS}

case "lassign returns the rest" {list [lassign {a b c d} x y] $x $y} {{c d} a b}
case "lassign pads with empty strings" {list [lassign a x y] $x $y} {{} a {}}
case "lassign into elements" {
    lassign {a b} v(1) v(2)
    list $v(1) $v(2)
} {a b}
case "lassign over its own list" {apply {{l} {lassign $l l m; list $l $m}} {a b}} {a b}
fails "lassign into an array" {
    array set x {}
    lassign a x
} {can't set "x": variable is array} {TCL WRITE VARNAME}
fails "lassign needs a list" {lassign} {wrong # args: should be "lassign list ?varName ...?"} {TCL WRONGARGS}

case "lset replaces an element" {
    set l {a b c}
    lset l end-1 X
} {a X c}
case "lset with no index replaces the value" {
    set l {a b}
    list [lset l X] [lset l {} Y]
} {X Y}
case "lset follows both kinds of path" {
    set l {{a b} {c d}}
    lset l 0 1 X
    lset l {1 0} Y
} {{a X} {Y d}}
case "lset appends just past the end" {
    set l {a {b}}
    lset l end+1 X
    lset l 1 1 Y
    lset l 3 0 0 {Z z}
} {a {b Y} X {{{Z z}}}}
case "lset leaves shared rows alone" {
    set m [lrepeat 2 [list 0 0]]
    set old $m
    lset m 0 0 1
    list $m $old
} {{{1 0} {0 0}} {{0 0} {0 0}}}
case "lset of a list into itself" {
    set l [list a b]
    lset l 0 $l
} {{a b} b}
case "lset that fails keeps the spelling" {
    set l {a   {b   c}}
    catch {lset l 1 5 X}
    set l
} {a   {b   c}}
fails "lset beyond the end" {
    set l {a b}
    lset l 3 X
} {list index out of range} {TCL OPERATION LSET BADINDEX}
fails "lset beyond the end of a new sublist" {
    set l {a b}
    lset l 2 1 X
} {list index out of range} {TCL OPERATION LSET BADINDEX}
fails "lset before the start" {
    set l {a b}
    lset l -1 X
} {list index out of range} {TCL OPERATION LSET BADINDEX}
fails "lset with a bad index" {
    set l {a b}
    lset l one X
} {bad index "one": must be integer?[+-]integer? or end?[+-]integer?} {TCL VALUE INDEX}
fails "lset of a missing variable" {lset l 0 X} {can't read "l": no such variable} {TCL LOOKUP VARNAME l}
case "lset runs traces once" {
    set l {a}
    trace add variable l {read write} {apply {{_ _ op} {lappend ::log $op}}}
    lset l 0 X
    set log
} {read write}
fails "lset needs a value" {
    lset l
} {wrong # args: should be "lset listVar ?index? ?index ...? value"} {TCL WRONGARGS}
