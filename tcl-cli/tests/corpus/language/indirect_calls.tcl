# Calls whose command or words are only known as they run. Each is repeated, so that its caches are warm.

case "abbreviated subcommands" {
    proc f {d} {list [string len abc] [dict exist $d a] [info exist d] [info exist e] [string is int 3]}
    list [f {a 1}] [f {}]
} {{3 1 1 0 1} {3 0 1 0 1}}
case "an abbreviation is spelled out in a usage error" {
    proc f {} {string comp -length 1 2}
    list [catch f message] $message
} {1 {wrong # args: should be "string compare ?-nocase? ?-length int? string1 string2"}}
case "an ambiguous abbreviation is refused" {proc f {} {string t a}; catch f message; string range $message 0 34} {unknown or ambiguous subcommand "t"}
case "an abbreviation becomes ambiguous" {
    proc f {} {list [string length ab] [catch {string len abc}]}
    set before [f]
    namespace ensemble configure string -map [dict merge [namespace ensemble configure string -map] {lend ::list}]
    list $before [f]
} {{2 0} {2 1}}
case "abbreviations can be turned off" {
    proc f {} {catch {string len abc}}
    list [f] [namespace ensemble configure string -prefixes 0] [f]
} {0 {} 1}
case "a new export makes an abbreviation ambiguous" {
    namespace eval e {namespace export *; namespace ensemble create; proc alpha {} {return 1}}
    proc f {} {catch {e al}}
    list [f] [f] [f] [proc e::also {} {}] [f]
} {0 0 0 {} 1}
case "an ensemble is reconfigured under a warm site" {
    proc one {} {return 1}; proc two {} {return 2}
    namespace ensemble create -command e -map {it ::one}
    proc f {} {e it}
    list [f] [f] [f] [namespace ensemble configure e -map {it ::two}] [f] [f] [rename e {}] [catch f]
} {1 1 1 {} 2 2 {} 1}
case "computed ensembles with prefixes" {
    proc show args {info level 0}
    namespace ensemble create -command inner -map {go {::show in}}
    namespace ensemble create -command outer -map {go {::inner go out} list {::list a}}
    proc f {e s} {$e $s [string cat x]}
    lmap _ {1 2 3} {list [f inner go] [f outer g] [f outer list]}
} [lrepeat 3 {{::show in x} {::show in out x} {a x}}]
case "a usage error through a warm ensemble" {
    proc two {a b} {}
    namespace ensemble create -command e -map {it {::two 1}}
    proc f {e args} {$e it {*}$args}
    f e 1; f e 1; f e 1
    catch {f e} message
    set message
} {wrong # args: should be "e it b"}
case "a computed alias" {
    proc add {a b} {upvar 1 base base; expr {$base + $a + $b}}
    interp alias {} more {} add 10
    proc f {c} {set base 100; $c 1}
    list [f more] [f more] [f more] [interp alias {} more {} add 20] [f more]
} {111 111 111 more 121}
case "endless recursion through a computed ensemble is stopped" {
    proc again {e} {$e it}
    namespace ensemble create -command e -map {it {::again e}}
    catch {again e} message
    set message
} {too many nested evaluations (infinite loop?)}

case "expanded calls of procedures" {
    proc show {a {b none} args} {list $a $b $args [llength [info level 0]]}
    proc f {c args} {{*}$c {*}$args}
    lmap _ {1 2 3} {list [f show 1] [f {show 1} 2 3] [f {} show 4]}
} [lrepeat 3 {{1 none {} 2} {1 2 3 4} {4 none {} 2}}]
case "expanded calls of built-ins" {
    proc f {args} {lappend l {*}$args; dict set d {*}$args; append t {*}$args; list $l $d $t [dict get $d {*}[lrange $args 0 0]]}
    f a b; f a b; list [f a b] [f a b c]
} {{{a b} {a b} ab b} {{a b c} {a {b c}} abc {b c}}}
case "an expanded update runs traces" {
    proc f {args} {global l; lappend l {*}$args}
    f 1; f 2; f 3
    trace add variable l write {lappend ::log}
    list [f 4 5] $log
} {{1 2 3 4 5} {l {} write}}
case "an expanded call fails as any other" {
    proc f {args} {string repeat {*}$args}
    f a 1; f a 1
    list [catch {f a b} first] $first [catch {f a} second] $second
} {1 {expected integer but got "b"} 1 {wrong # args: should be "string repeat string count"}}
case "many expanded words" {proc n args {llength $args}; proc f {l} {n {*}$l}; lmap k {1 1 18 19 20 50} {f [lrepeat $k x]}} {1 1 18 19 20 50}
case "an error comes out of an expanded call" {
    proc inner {n} {if {$n} {error oops}}
    proc f {args} {inner {*}$args}
    f 0; f 0; catch {f 1}
    lindex [split $errorInfo \n] 5
} {"inner {*}$args"}

case "an empty procedure" {
    proc nothing args {}
    interp alias {} quiet {} nothing tag
    proc f {} {list [nothing [incr ::n]] [quiet $::n]}
    list [f] [f] [f] [proc nothing args {return $args}] [f]
} {{{} {}} {{} {}} {{} {}} {} {4 {tag 4}}}
case "the arguments of an empty procedure are read" {
    proc nothing {a} {# no command}
    proc f {is} {if {$is} {set v 1}; nothing $v}
    list [f 1] [f 1] [f 1] [catch {f 0} message] $message
} {{} {} {} 1 {can't read "v": no such variable}}
case "an empty procedure is traced or deleted" {
    proc nothing {a} {}
    proc f {} {nothing 1}
    f; f; f
    trace add execution nothing enter {lappend ::log}
    f; rename nothing {}
    list $log [catch f]
} {{{nothing 1} enter} 1}

case "a site that meets many names sees one go" {
    foreach n {a b c} {proc ::$n {} "return $n"}
    proc f {names} {lmap name $names {if {[catch {$name} result]} {string cat gone} else {set result}}}
    set names {::a ::b ::c ::a ::b ::c}
    list [f $names] [rename b {}] [proc c {} {return new}] [f $names]
} {{a b c a b c} {} {} {a gone new a gone new}}
case "one script means other commands in other namespaces" {
    proc who {} {return global}
    foreach n {a b} {namespace eval $n {}}
    set run {lmap n {a b a b} {namespace eval $n {who }}}
    list [eval $run] [proc b::who {} {return b}] [eval $run]
} {{global global global global} {} {global b global b}}
case "a full name is not found beneath a deleted namespace" {
    namespace eval a::b {variable v old}
    proc a::f {} {
        set name ::a::b
        list [set ${name}::v] [namespace delete ::a] [namespace exists $name] [namespace eval $name {variable v new}] [set ${name}::v]
    }
    a::f
} {old {} 0 {} new}
case "lambdas that are built afresh" {lmap n {1 2 1 2} {apply [list x "expr {\$x + $n}"] 10}} {11 12 11 12}
case "a short lambda sees a redefinition" {
    proc f {} {apply {x {incr x}} 1}
    list [f] [f] [f] [proc incr args {return new}] [f]
} {2 2 2 {} new}
case "a long unbraced expression" {lmap n {1 2} {expr [join [lrepeat 60 $n] +] - [join [lrepeat 60 1] -]}} {0 60}

case "patterns of a switch with backslashes" {
    proc f {c} {switch -- $c {\" {return quote} "\{" - \} {return brace} {\n} {return two} \n {return line} defaul\t {return odd}}}
    lmap c [list \" \{ \} \\n \n x] {f $c}
} {quote brace brace two line {}}
case "a trace names an arm by its pattern's value" {
    proc f {c} {switch -exact $c {"a\x62" {error oops}}}
    catch {f ab}
    string trim [lindex [split $errorInfo \n] 3]
} {("ab" arm line 1)}
case "equality beside a word" {
    proc f {v} {list [expr {$v == "nil"}] [expr {"" != $v}] [expr {$v == "0x10"}] [expr {$v == "Inf"}] [expr {$v != 0}]}
    lmap v [list nil {} 16 [expr {16}] infinity ::a] {f $v}
} {{1 1 0 0 1} {0 0 0 0 1} {0 1 1 0 1} {0 1 1 0 1} {0 1 0 1 1} {0 1 0 0 1}}
case "substituting only backslashes" {lmap t [list {a\tb$c[d]\u00e9} "a\\\n   b\\" plain] {subst -nocommands -novariables $t}} [list "a\tb\$c\[d\]\u00e9" "a b\\" plain]
case "an abbreviation counts as the whole subcommand does" {
    proc f {} {set a [info cmdcount]; set b [info cmdcount]; set c [info cmd]; list [expr {$b - $a}] [expr {$c - $b}]}
    f
} {3 3}
case "an expanded update of a local that nothing else names" {
    proc f {args} {lappend l {*}$args; dict set d {*}$args}
    proc g {} {list [info locals] [if 0 {lappend l {*}{}}] [info exists [string cat l]]}
    list [f a b] [f a b] [g]
} {{a b} {a b} {{} {} 0}}
case "asking for one command by its full name" {
    namespace eval a {proc {p q} {} {}}
    lmap name {{::a::p q} {::a:::p q} ::a::no ::no::p ::set ::a::} {info commands $name}
} {{{::a::p q}} {{::a::p q}} {} {} ::set {}}
