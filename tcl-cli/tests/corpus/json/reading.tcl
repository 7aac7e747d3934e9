# Looking at JSON documents.

own case {get gives Tcl values} {
    package require rl_json
    json get {{"n":1.50,"s":"a b","t":true,"f":false,"z":null,"l":[[],{"k":[1,2]}]}}
} {n 1.50 s {a b} t 1 f 0 z {} l {{} {k {1 2}}}}

own case {keys and indices make a path} {
    package require rl_json
    set doc {{"0":[10,{"end":20},30]}}
    list [json get $doc 0 0] [json get $doc 0 end-1 end] [json extract $doc 0 1]
} {10 20 {{"end":20}}}

own case {outside an array is null} {
    package require rl_json
    list [json get {[1]} 5] [json extract {[1]} -1] [json exists {[1]} end+1] [json type {[]} end]
} {{} null 0 null}

own case {a default stands for what is missing, not for null} {
    package require rl_json
    lmap path {a b {c 3} {c x} {a x}} {json extract -default none {{"a":null,"c":[]}} {*}$path}
} {null none none none none}

own case {exists is false for null and for any bad path} {
    package require rl_json
    lmap path {{} a b c {a x} {a 0} {a 0 0}} {json exists {{"a":[0],"b":null}} {*}$path}
} {1 1 0 0 0 1 0}

own case {types} {
    package require rl_json
    json lmap part {[{},[],"",0,false,null]} {list [json type $part] [json isnull $part]}
} {{object 0} {array 0} {string 0} {number 0} {boolean 0} {null 1}}

own case {lengths and keys} {
    package require rl_json
    set doc {{"z":"\u00e9\ud83d\ude00","a":[1,2,3]}}
    list [json length $doc] [json length $doc z] [json length $doc a] [json keys $doc]
} {2 2 3 {z a}}

own case {a repeated key has its last value} {
    package require rl_json
    json normalize {{"a":1,"b":2,"a":3}}
} {{"a":3,"b":2}}

own case {reading leaves the text alone} {
    package require rl_json
    set doc { [ 1E2, /* two */ -0.0, 123456789012345678901234567890 ] }
    list [json normalize $doc] $doc
} {{[1E2,-0.0,123456789012345678901234567890]} { [ 1E2, /* two */ -0.0, 123456789012345678901234567890 ] }}

own case {a document can be used as text and as a list in between} {
    package require rl_json
    set doc [json array {string {a b}} {number 1}]
    list [llength $doc] [json get $doc 0] [string length $doc] [json length $doc]
} {2 {a b} 9 2}

own case {pretty aligns the values of each object} {
    package require rl_json
    split [json pretty -indent .. {{"in":{"a":[],"long":[1,{}]}}} in] \n
} {\{ {.."a":    [],} {.."long": [} ....1, ....{} ..\] \}}

own case {the old modifiers} {
    package require rl_json
    set doc {{"a":[4,5],"b":{"?type":1}}}
    list [json get $doc a ?type] [json get $doc a ?length] [json get $doc ?size] [json get $doc ?keys] [json get $doc b ?type]
} {array 2 2 {a b} 1}

own fails {a missing key} {
    package require rl_json
    json get {{"a":{"b":1}}} a x y
} {key "x" not known in JSON object} {RL JSON BAD_PATH {a x}}

own fails {a word as an index} {
    package require rl_json
    json get {[1]} first
} {key "first" is not an index of a JSON array} {RL JSON BAD_PATH first}

own fails {a path through a scalar} {
    package require rl_json
    json type {[1]} 3 a
} {key "a" cannot be looked up in a JSON null} {RL JSON BAD_PATH {3 a}}

own fails {the length of a number} {
    package require rl_json
    json length 12
} {expected an array, an object or a string but got a JSON number} {RL JSON TYPE}

own fails {a default without a document} {
    package require rl_json
    json get -default 1
} {wrong # args: should be "json get ?-default defaultValue? jsonValue ?key ...?"}

own fails {a bad document says where} {
    package require rl_json
    json get {[1, 2,]}
} {Error parsing JSON value: Illegal character at offset 6} {RL JSON PARSE {Illegal character} {[1, 2,]} 6}

own case {details count characters} {
    package require rl_json
    lmap text [list "\[\"\u00e9\" 1\]" {} {[1} {01} {tru} {"\ud800"} {1 /* x}] {
        json valid -details found $text
        list [dict get $found char_ofs] [lindex [dict get $found errmsg] end]
    }
} {{5 character} {0 document} {2 document} {1 document} {3 document} {1 surrogate} {6 document}}

own case {comments are an extension, also once parsed} {
    package require rl_json
    set doc "\[1, // one\n 2 /**/\]"
    list [json length $doc] [json valid $doc] [json valid -extensions comments $doc] [json valid -extensions {} $doc]
} {2 1 1 0}

own case {a byte order mark is ignored} {
    package require rl_json
    json get "\ufeff\[1\]" 0
} {1}

own case {decode goes by the mark} {
    package require rl_json
    lmap hex {efbbbf22c3a922 fffe2200e9002200 feff002200e90022 fffe000022000000e900000022000000 0000feff00000022000000e900000022} {
        scan [json get [json decode [binary decode hex $hex]]] %c
    }
} {233 233 233 233 233}

own case {decode replaces what is broken} {
    package require rl_json
    lmap {hex encoding} {61ff62 utf-8 610000d8 utf-16le 006100 utf-16be 00110000 utf-32be} {
        string map {\ufffd ?} [json decode [binary decode hex $hex] $encoding]
    }
} {a?b a? a? ?}

own case {decode keeps a long text whole} {
    package require rl_json
    set text a[string repeat \u20ac 5000]
    string equal [json decode [encoding convertto utf-8 $text]] $text
} {1}

own case {depth takes no stack} {
    package require rl_json
    set doc [string repeat {[} 100000][string repeat {]} 100000]
    list [string equal [json template $doc] $doc] [llength [json get $doc]]
} {1 1}
