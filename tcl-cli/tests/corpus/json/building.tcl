# Making JSON documents: constructors, templates and loops.

own case {strings are escaped} {
    package require rl_json
    json string "\"\\/\b\f\n\r\t\x01"
} {"\"\\/\b\f\n\r\t\u0001"}

own case {numbers are respelled} {
    package require rl_json
    lmap number {0x1f 0o17 { 5 } .5 2e3 1e300 -7 99999999999999999999} {json number $number}
} {31 15 5 0.5 2000.0 1e+300 -7 99999999999999999999}

own case {booleans} {
    package require rl_json
    list [json boolean on] [json bool 0] [json boolean 2.5]
} {true false true}

own case {objects, loose and packed} {
    package require rl_json
    list [json object] [json object a {number 1} b null] [json object {a {json {[ ]}} b {null {}}}]
} {{{}} {{"a":1,"b":null}} {{"a":[],"b":null}}}

own case {nested descriptions, loose and packed} {
    package require rl_json
    json array {array {string a}} {array {{string a} null}} {array true {boolean no}} array {object {k false}} {object k {string {}}}
} {[["a"],["a",null],[true,false],[],{"k":false},{"k":""}]}

own case {the old constructors} {
    package require rl_json
    list [json new string 1] [json fmt null] [json new array {number 1}] [json parse {{"a":"b"}}]
} {{"1"} null {[1]} {a b}}

own fails {a word as a number} {
    package require rl_json
    json number many
} {expected number but got "many"}

own fails {an infinite number} {
    package require rl_json
    json number -Inf
} {JSON has no number for -Infinity} {RL JSON NUMBER NONFINITE}

own fails {an unknown type} {
    package require rl_json
    json array {text a}
} {bad type "text": must be array, boolean, false, json, null, number, object, string, or true}

own fails {a key without a value} {
    package require rl_json
    json object a null b
} {missing value to go with key}

own case {the quirk for numbers that JSON lacks} {
    package require rl_json
    lmap policy {stringify null reject} {
        json quirk non-finite-doubles $policy
        catch {json set doc [expr {1 / 0.0}]} computed
        list $computed [json set doc Inf] [json valid Inf]
    }
} {{{"Infinity"} {"Inf"} 0} {null {"Inf"} 0} {{JSON has no number for Infinity} {"Inf"} 0}}

own case {a template from a dictionary} {
    package require rl_json
    json template {["~S:n","~N:n","~B:n","~J:j","~T:j","~S:none","~L:~N:n","~X:n","~S:"]} {n 0x10 j {["~N:n"]}}
} {["0x10",16,true,["~N:n"],[16],null,"~N:n","~X:n","~S:"]}

own case {a template from variables} {
    package require rl_json
    apply {{name} {
        set size(w) 3
        json template {{"~S:name":"~N:size(w)","h":"~N:size(h)"}}
    }} box
} {{"box":3,"h":null}}

own case {an escape hides a placeholder for good} {
    package require rl_json
    set doc [json normalize {["\u007eS:a","~S:\u0061"]}]
    list [json get [json template $doc {a 1}]] [json get [json template "$doc " {a 1}]]
} {{~S:a 1} {~S:a 1}}

own case {what is inserted is not filled again} {
    package require rl_json
    json template {"~S:a"} {a ~S:b b secret}
} {"~S:b"}

own case {many insertions side by side} {
    package require rl_json
    json length [json template "\[[string repeat {"~T:a",} 2000]0\]" {a {[1]}}]
} {2001}

own fails {a template that inserts itself} {
    package require rl_json
    json template {"~T:a"} {a {["~T:a"]}}
} {too many nested templates (infinite loop?)}

own fails {a key that is missing} {
    package require rl_json
    json template {{"~S:k":1}} {}
} {a key of a template must be a string, but "~S:k" gives a JSON null}

own case {loops go through several documents in step} {
    package require rl_json
    json lmap {a b} {["x",2,3]} {key value} {{"k":[]}} {list $a $b $key $value}
} {{{"x"} 2 k {[]}} {3 null {} null}}

own case {break and continue} {
    package require rl_json
    json amap n {[1,2,3,4,5]} {
        if {$n == 2} continue elseif {$n == 4} break
        expr {$n == 1 ? $n : "item $n"}
    }
} {[1,"item 3"]}

own case {omap merges dictionaries} {
    package require rl_json
    json omap {key value} {{"a":1,"b":null}} {if {![json isnull $value]} {list $key $value copy $key}}
} {{"a":1,"copy":"a"}}

own case {a loop can yield, and keeps its document} {
    package require rl_json
    set doc {[1,2]}
    set first [coroutine next apply {{} {json foreach n $::doc {json set ::doc end+1 0; yield $n}}}]
    list $first [next] [next] $doc
} {1 2 {} {[1,2,0,0]}}

own fails {an object needs two variables} {
    package require rl_json
    json foreach value {{}} {}
} {must have exactly two variable names to go through a JSON object}

own fails {a loop over a scalar} {
    package require rl_json
    json foreach value 1 {}
} {expected an array or an object but got a JSON number}
