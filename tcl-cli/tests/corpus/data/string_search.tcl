# Comparing, searching and mapping strings.

case "string compare orders by code point" {
    lmap {a b} {a b b a a a a ab z \u00e9 10 9 \0 \1} {string compare $a $b}
} {-1 1 0 -1 -1 -1 -1}
case "string compare options" {
    list [string compare -nocase ABC abd] [string compare -length 2 abc abd] [string compare -l -1 abc abd] [string compare -n -l 1 \u00c9a \u00e9b]
} {-1 0 -1 0}
case "string compare of bytes" {string compare [binary format c2 {1 200}] [binary format c2 {1 2}]} {1}
fails "string compare rejects other options" {
    string compare -x a b
} {bad option "-x": must be -nocase or -length} {TCL LOOKUP INDEX option -x}
fails "string compare needs a length" {
    string compare -length a b
} {wrong # args: should be "string compare ?-nocase? ?-length int? string1 string2"} {TCL WRONGARGS}
case "string equal compares text, not numbers" {
    list [string equal 1 1.0] [string equal 1 [expr 1]] [string equal -nocase Ab aB] [string equal -length 0 a b]
} {0 1 1 1}
case "string match" {lmap p {a* *c a?c {[a-c]bc} {a\*} abc? *} {string match $p abc}} {1 1 1 1 0 0 1}
case "string match -nocase" {string match -nocase {[A-C]\u00c9*} b\u00e9z} {0}
fails "string match rejects other options" {
    string match -x a b
} {bad option "-x": must be -nocase} {TCL LOOKUP INDEX option -x}
case "string match does not backtrack over earlier stars" {
    string match [string repeat *a 3]b [string repeat a 40]
} {0}
case "string first" {
    list [string first b abcb] [string first b abcb 2] [string first bc abcb end] [string first {} abc] [string first a abc -4]
} {1 3 -1 -1 0}
case "string first counts characters" {string first \u00e9z \u00e9a\u00e9z\u00e9z 1} {2}
case "string last" {
    list [string last b abcb] [string last b abcb 2] [string last bc abc 1] [string last {} abc] [string last a abc -1] [string last a \u00e9a\u00e9]
} {3 1 -1 -1 -1 1}
case "searches find a match at any distance" {
    lmap n {16381 16382 16383 16384 16385} {set s [string repeat . $n]abc[string repeat . $n]; list [string first abc $s] [string last abc $s] [string first b $s]}
} {{16381 16381 16382} {16382 16382 16383} {16383 16383 16384} {16384 16384 16385} {16385 16385 16386}}
case "searches in bytes" {
    set b [binary format c* {1 200 3 200}]; list [string first \xc8 $b] [string last \xc8 $b] [string first \u01c8 $b]
} {1 3 -1}
case "string wordstart and wordend" {
    lmap i {-1 0 3 4 5 end 99} {list [string wordstart "a_\u00e91 bc" $i] [string wordend "a_\u00e91 bc" $i]}
} {{0 4} {0 4} {0 4} {4 5} {5 7} {5 7} {5 7}}
case "string map tries keys in order" {
    list [string map {ab 1 a 2 b 3} abab.ba] [string map {a 2 ab 1} ab]
} {11.32 2b}
case "string map does not rescan" {string map {a b b a} aabb} {bbaa}
case "string map ignores an empty key" {list [string map {{} x a b} aa] [string map {} abc]} {bb abc}
case "string map takes numbers and dictionaries" {
    list [string map [list [expr 12] [expr 3.5]] 0123] [string map [dict create a 1] cat]
} {03.53 c1t}
case "string map -nocase" {string map -nocase {AB x \u00c9 y} aBAb\u00e9c} {xxyc}
case "string map with one key in a long text" {
    string length [string map {ab xyz} [string repeat abc 100]]
} {400}
case "string map with many keys" {
    for {set i 0} {$i < 300} {incr i} {lappend m [format %c [expr {300 + $i}]] $i}; string map [linsert $m end a !] a\u0257
} {!299}
fails "string map needs pairs" {string map a b} {char map list unbalanced} {TCL OPERATION MAP UNBALANCED}
fails "string map rejects other options" {
    string map -x {} b
} {bad option "-x": must be -nocase} {TCL LOOKUP INDEX option -x}
case "tcl::prefix all" {
    list [tcl::prefix all {apple apricot bean} ap] [tcl::prefix all {a b} c]
} {{apple apricot} {}}
case "tcl::prefix longest" {
    list [tcl::prefix longest {apple applet bean} a] [tcl::prefix longest {\u00e9 \u00e8} {}] [tcl::prefix longest {a} b]
} {apple {} {}}
case "tcl::prefix match" {list [tcl::prefix match {apple bean} b] [tcl::prefix match {ab abc} ab]} {bean ab}
fails "tcl::prefix match reports ambiguity" {
    tcl::prefix match -message fruit {apple apricot bean} ap
} {ambiguous fruit "ap": must be apple, apricot, or bean} {TCL LOOKUP INDEX fruit ap}
fails "tcl::prefix match -exact" {
    tcl::prefix match -exact {apple} a
} {bad option "a": must be apple} {TCL LOOKUP INDEX option a}
fails "tcl::prefix match with an empty table" {
    tcl::prefix match {} a
} {bad option "a": no valid options} {TCL LOOKUP INDEX option a}
case "tcl::prefix match can miss quietly" {tcl::prefix match -error {} {a} b} {}
fails "tcl::prefix match takes return options" {
    tcl::prefix match -error {-errorcode MISS -level 0} {a} b
} {bad option "b": must be a} {MISS}
fails "tcl::prefix match needs pairs of options" {
    tcl::prefix match -error x {a} b
} {error options must have an even number of elements} {TCL VALUE DICTIONARY}
fails "tcl::prefix match needs a value for an option" {
    tcl::prefix match -message {a} b
} {missing value for -message} {TCL OPERATION NOARG}
case "tcl::prefix can be imported" {namespace import ::tcl::prefix; prefix match {one two} t} {two}
