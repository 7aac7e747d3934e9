# Changing JSON documents in variables.

own case {a value is JSON if it can be, and otherwise a string} {
    package require rl_json
    foreach {key value} {a 12 b 012 c true d on e {[ 1 ]} f {} g {"q"}} {json set doc $key $value}
    set doc
} {{"a":12,"b":"012","c":true,"d":"on","e":[1],"f":"","g":"q"}}

own case {missing keys become objects} {
    package require rl_json
    set doc {{"a":[]}}
    json set doc a 1 x 0 5
} {{"a":[null,{"x":{"0":5}}]}}

own case {arrays grow at both ends} {
    package require rl_json
    set doc {[1]}
    json set doc end+2 2
    json set doc -2 0
    json set doc end-3 9
} {[0,9,1,null,2]}

own case {no path replaces all} {
    package require rl_json
    set doc {[1]}
    json set doc { {"a": 1} }
} {{"a":1}}

own case {copies do not change} {
    package require rl_json
    set doc {{"a":{"b":[1]}}}
    set copy [json normalize $doc]
    set part [json extract $doc a]
    json set doc a b 0 2
    json unset copy a b 0
    list $doc $copy $part
} {{{"a":{"b":[2]}}} {{"a":{"b":[]}}} {{"b":[1]}}}

own case {a document can be put in itself} {
    package require rl_json
    set doc {[]}
    json set doc 0 $doc
    json set doc 1 $doc
} {[[],[[]]]}

own case {a failure changes nothing} {
    package require rl_json
    set doc [format {{ "a" : %d, "list" : [] }} 1]
    list [catch {json set doc a b 2}] [catch {json set doc list x 2}] $doc
} {1 1 {{ "a" : 1, "list" : [] }}}

own case {unset} {
    package require rl_json
    set doc {{"a":[1,2,3],"b":0,"c":0}}
    foreach path {{a 0} {a 7} b nothing {a 9 x}} {json unset doc {*}$path}
    set doc
} {{"a":[2,3],"c":0}}

own case {traces see the change} {
    package require rl_json
    set doc {[]}
    trace add variable doc write {apply {args {lappend ::seen $::doc}}}
    json set doc 0 1
    json unset doc 0
    set seen
} {{[1]} {[]}}

own fails {unset through a missing key} {
    package require rl_json
    set doc {{}}
    json unset doc a b
} {key "a" not known in JSON object} {RL JSON BAD_PATH a}

own fails {unset needs the variable} {
    package require rl_json
    json unset doc a
} {can't read "doc": no such variable}
