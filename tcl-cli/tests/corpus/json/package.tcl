# How scripts come by the package rl_json.

own case {nothing is there before it is asked for} {
    list [info commands json] [namespace exists ::rl_json] [expr {"rl_json" in [package names]}]
} {{} 0 0}

own case {it gives the command under both names} {
    list [package require rl_json 0.11] [namespace origin json] [::rl_json::json type 1]
} {0.17.1 ::rl_json::json number}

own case {it can be imported again} {
    package require rl_json
    namespace import ::rl_json::json
    namespace eval app {namespace import ::rl_json::*; json get {[7]} 0}
} {7}

own case {a json of the script stays} {
    proc json {} {return mine}
    package require rl_json
    list [json] [::rl_json::json get true]
} {mine 1}

own case {a package and namespace called json stand beside it} {
    namespace eval json {proc get {} {return theirs}}
    package provide json 1.3
    package require rl_json
    list [json::get] [json get 5] [package require json]
} {theirs 5 1.3}

own case {it can be forgotten and loaded again} {
    package require rl_json
    package forget rl_json
    package require rl_json
    json length {[1,2]}
} {2}

own fails {a later version is not claimed} {
    package require rl_json 1
} {can't find package rl_json 1}

own fails {a safe child does not have it} {
    [interp create -safe] eval {package require rl_json}
} {can't find package rl_json}

own case {its parent can load it there, but not the quirks} {
    set child [interp create -safe]
    load {} Rl_json $child
    $child eval {list [json get {{"a":2}} a] [catch {json quirk non-finite-doubles} message] $message}
} {2 1 {not allowed to invoke subcommand quirk of json}}

own fails {what a parent adds to a document counts against the child that keeps it} {
    package require rl_json
    proc grow {} {
        set doc [guest eval {json normalize {["a document of the child's own"]}}]
        json set doc end+1 [json string [string repeat x 100000]]
        return $doc[unset doc]
    }
    interp create -safe guest
    load {} Rl_json guest
    interp alias guest grow {} grow
    interp limit guest memory -value 1000000
    guest eval {for {set i 0} {$i < 50} {incr i} {lappend kept [grow]}; llength $kept}
} {memory limit exceeded}
