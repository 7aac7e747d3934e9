# Words, substitution and the subst command.

case "values are not substituted again" {set a {[error no] $b}; list $a "<$a>"} {{[error no] $b} {<[error no] $b>}}
case "words are substituted from left to right" {set a 1; list $a [incr a] $a [set a 7] $a} {1 2 2 7 7}
case "variable names" {set a 1; set {b c} 2; set d(1) 3; set (e) 4; list $a.x ${b c} $d($a) $(e) $::a $ a$} {1.x 2 3 4 1 {$} {a$}}
case "backslashes" {list \x41\101\u0041 \t \q "a b" {a b}} {AAA {	} q {a b} {a b}}
case "expansion" {set a {1 {2 3}}; list {*}$a {*}{} {*}[list 4] {*} {*}"5 6"} {1 {2 3} 4 * 5 6}
case "expansion can supply the command" {{*}{} {*}{list a} b} {a b}
fails "expansion needs a list" {list {*}"a \{"} {unmatched open brace in list} {TCL VALUE LIST BRACE}
case "a comment starts only a command" {list a #b ;# c} {a #b}
case "commands before a syntax error run" {catch {eval "set a 1; set b \{"}; set a} 1
fails "text after a closing brace" {eval {list {a}b}} {extra characters after close-brace} {NONE}
fails "text after a closing quote" {eval {list "a"b}} {extra characters after close-quote} {NONE}
fails "a missing bracket" {eval {list [a}} {missing close-bracket} {NONE}
fails "a missing parenthesis" {eval {list $a(b}} {missing )} {NONE}
case "subst" {set a 1; subst {$a [incr a] \x41 {$a} "q"}} {1 2 A {2} "q"}
case "subst options" {set a 1; lmap option {-nobackslashes -nocommands -novariables} {subst $option {$a[list b]\x41}}} {{1b\x41} {1[list b]A} {$abA}}
case "an index is always substituted" {set a(b) 1; subst -nocommands {$a([list b])}} 1
case "break ends subst" {subst {a[break]b}} {a}
case "continue stands for nothing" {subst {a[continue]b}} {ab}
case "return stands for its value" {subst {a[return x; error no]b}} {axb}
fails "subst passes errors on" {subst {a[error no]}} {no} {NONE}
fails "subst rejects other options" {subst -nothing a} {bad option "-nothing": must be -nobackslashes, -nocommands, or -novariables} {TCL LOOKUP INDEX option -nothing}
case "eval joins its words" {eval list {a b} {{c d}}} {a b {c d}}
case "eval of a list substitutes nothing" {eval [list list {$a} {[b]}]} {{$a} {[b]}}
case "unknown gets missing commands" {proc unknown args {return $args}; go 1 {2 3}} {go 1 {2 3}}
fails "a missing command" {rename unknown {}; go} {invalid command name "go"} {TCL LOOKUP COMMAND go}
case "subst in a procedure keeps return and break to itself" {apply {{} {foreach n {1 2} {lappend log [subst {[return $n]-[break]x}]}; set log}}} {1- 2-}
case "subst runs the commands before a syntax error" {catch {subst {[set a 1; set a 2}}; set a} 1
case "a malformed expansion stops later words" {set bad "\{"; catch {llength {*}$bad [set ran 1]}; info exists ran} 0
