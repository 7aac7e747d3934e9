# Ensembles made by scripts.

case "create returns the command" {namespace eval a::b {namespace ensemble create}} {::a::b}
case "-command is relative to the namespace" {namespace eval a {namespace ensemble create -command e}} {::a::e}
case "exports are the subcommands" {namespace eval e {namespace export *; namespace ensemble create; proc one {} {return 1}}; e o} 1
case "later exports count" {namespace eval e {namespace ensemble create; proc one {} {return 1}}; catch {e one}; namespace eval e {namespace export one}; e one} 1
fails "an ensemble with no exports" {namespace eval e {namespace ensemble create}; e x} {unknown subcommand "x": namespace ::e does not export any commands} {TCL LOOKUP SUBCOMMAND x}
fails "an ambiguous subcommand" {namespace ensemble create -command e -map {ab list ac list}; e a} {unknown or ambiguous subcommand "a": must be ab, or ac} {TCL LOOKUP SUBCOMMAND a}
fails "-prefixes off" {namespace ensemble create -command e -map {ab list} -prefixes 0; e a} {unknown subcommand "a": must be ab} {TCL LOOKUP SUBCOMMAND a}
fails "a subcommand is needed" {namespace ensemble create -command e; e} {wrong # args: should be "e subcommand ?arg ...?"} {TCL WRONGARGS}
case "-map adds words" {namespace ensemble create -command e -map {go {list 1 2}}; e go 3} {1 2 3}
case "-map qualifies its commands" {namespace eval e {namespace ensemble create -map {go {f 1}}}; namespace ensemble configure e -map} {go {::e::f 1}}
fails "-map needs commands" {namespace ensemble create -command e -map {go {}}} {ensemble subcommand implementations must be non-empty lists} {TCL ENSEMBLE EMPTY_TARGET}
fails "-map is a dictionary" {namespace ensemble create -command e -map go} {missing value to go with key} {TCL VALUE DICTIONARY}
fails "-subcommands limits the map" {namespace ensemble create -command e -map {a list b list} -subcommands a; e b} {unknown or ambiguous subcommand "b": must be a} {TCL LOOKUP SUBCOMMAND b}
case "-subcommands need no export" {namespace eval e {proc f {} {return ok}; namespace ensemble create -subcommands f}; e f} {ok}
case "-parameters come before the subcommand" {namespace ensemble create -command e -map {go {list 0}} -parameters {x y}; e 1 2 go 3} {0 1 2 3}
fails "-parameters show in the usage" {namespace ensemble create -command e -parameters {x y}; e 1} {wrong # args: should be "e x y subcommand ?arg ...?"} {TCL WRONGARGS}
fails "usage names the ensemble" {namespace eval e {proc run {a b} {}; namespace export run; namespace ensemble create}; e r 1} {wrong # args: should be "e run a b"} {TCL WRONGARGS}
fails "usage leaves out mapped arguments" {proc f {a b c} {}; namespace ensemble create -command e -map {go {f 1}}; e go} {wrong # args: should be "e go b c"} {TCL WRONGARGS}
fails "usage names nested ensembles" {
    proc f {a} {}
    namespace ensemble create -command inner -map {two f}
    namespace ensemble create -command outer -map {one inner}
    outer one two
} {wrong # args: should be "outer one two a"} {TCL WRONGARGS}
case "a subcommand runs at its caller's level" {proc f {} {upvar 1 x x; set x}; namespace ensemble create -command e -map {go f}; apply {{} {set x 7; e go}}} 7
case "-unknown can supply a command" {namespace ensemble create -command e -unknown {apply {{e args} {list list $e}}}; e go 1} {::e 1}
case "-unknown can add the subcommand" {
    namespace ensemble create -command e -unknown {apply {{e name args} {namespace ensemble configure $e -map [list $name list]}}}
    e go 1
} 1
fails "-unknown may not delete the ensemble" {namespace ensemble create -command e -unknown {apply {{e args} {rename $e {}}}}; e go} {unknown subcommand handler deleted its ensemble} {TCL ENSEMBLE UNKNOWN_DELETED}
fails "-unknown may not break" {namespace ensemble create -command e -unknown {apply {args {return -code break}}}; e go} {unknown subcommand handler returned bad code: break} {TCL ENSEMBLE UNKNOWN_RESULT}
case "configure shows everything" {namespace eval e {namespace ensemble create -prefixes no}; namespace ensemble configure e} {-map {} -namespace ::e -parameters {} -prefixes 0 -subcommands {} -unknown {}}
fails "-namespace is read-only" {namespace ensemble create -command e; namespace ensemble configure e -namespace ::} {option -namespace is read-only} {TCL ENSEMBLE READ_ONLY}
case "a failed configure changes nothing" {namespace ensemble create -command e; catch {namespace ensemble configure e -prefixes 0 -map x}; namespace ensemble configure e -prefixes} 1
fails "configure needs an ensemble" {namespace ensemble configure set} {"set" is not an ensemble command} {TCL LOOKUP ENSEMBLE set}
fails "configure needs a command" {namespace ensemble configure e} {unknown command "e"} {TCL LOOKUP COMMAND e}
fails "create takes pairs" {namespace ensemble create -map} {wrong # args: should be "namespace ensemble create ?option value ...?"} {TCL WRONGARGS}
fails "create rejects other options" {namespace ensemble create -namespace a} {bad option "-namespace": must be -command, -map, -parameters, -prefixes, -subcommands, or -unknown} {TCL LOOKUP INDEX option -namespace}
case "exists" {lmap name {string set nothing} {namespace ensemble exists $name}} {1 0 0}
case "an ensemble goes with its namespace" {namespace eval a {namespace ensemble create -command ::e}; namespace delete a; info commands e} {}
case "a built-in ensemble can be extended" {
    namespace ensemble configure info -map [dict replace [namespace ensemble configure info -map] answer {::list 42}]
    list [info answer] [info exists nothing]
} {42 0}
case "a map that grows at each miss, with and without prefixes" {
    proc learn {ensemble word args} {
        namespace ensemble configure $ensemble -map [dict replace [namespace ensemble configure $ensemble -map] $word [list ::list $word]]
    }
    foreach prefixes {0 1} {
        namespace ensemble create -command ::e -map {first {::list 1}} -unknown ::learn -prefixes $prefixes
        foreach word {fi second second sec first sec third third third s} {lappend seen [e $word]}
    }
    set seen
} {fi second second sec 1 sec third third third s 1 second second second 1 second third third third second}
