# Measuring, cutting and building strings.

fails "string lists its subcommands" {
    string x
} {unknown or ambiguous subcommand "x": must be bytelength, cat, compare, equal, first, index, is, last, length, map, match, range, repeat, replace, reverse, tolower, totitle, toupper, trim, trimleft, trimright, wordend, or wordstart} {TCL LOOKUP SUBCOMMAND x}
case "string length counts characters" {
    lmap s [list {} abc d\u00e9j\u00e0 1234 1.50 [list a {b c}]] {string length $s}
} {0 3 4 4 4 7}
case "string length of bytes" {string length [binary format c3 {200 0 1}]} {3}
fails "string length needs a string" {
    string length
} {wrong # args: should be "string length string"} {TCL WRONGARGS}
case "string bytelength counts a NUL twice" {string bytelength a\0\u00e9\u20ac} {8}
case "string cat" {list [string cat] [string cat a] [string cat a {} 1 2.0 b]} {{} a a12.0b}
case "string cat of bytes" {
    binary encode hex [string cat [binary format c 200] {} [binary format c 1]]
} {c801}
case "string index" {
    lmap i {-1 0 2 end end-1 1+1 4} {string index ab\u00e9d $i}
} "\{\} a \u00e9 d \u00e9 \u00e9 \{\}"
case "string index far into a wide text" {string index [string repeat \u00e9a 500]z 1000} {z}
case "string index of bytes" {scan [string index [binary format c2 {1 250}] end] %c} {250}
fails "string index checks the index" {
    string index abc first
} {bad index "first": must be integer?[+-]integer? or end?[+-]integer?} {TCL VALUE INDEX}
fails "an index that was meant as octal" {
    string index abc end-0o9
} {bad index "end-0o9": must be integer?[+-]integer? or end?[+-]integer? (looks like invalid octal number)} {TCL VALUE INDEX}
case "string range clamps" {
    lmap {a b} {-3 1 1 end 2 1 3 99 9 12} {string range ab\u00e9de $a $b}
} "ab b\u00e9de \{\} de \{\}"
case "string range of bytes" {binary encode hex [string range [binary format c* {1 200 3 4}] 1 end-1]} {c803}
case "string repeat" {lmap n {-1 0 1 3} {string repeat ab $n}} {{} {} ab ababab}
fails "string repeat needs an integer" {
    string repeat a 1.0
} {expected integer but got "1.0"} {TCL VALUE INTEGER}
fails "string repeat refuses a result over 2 GiB" {
    string repeat abc 1000000000
} {result exceeds max size for a Tcl value (2147483647 bytes)} {TCL MEMORY}
case "string replace" {
    lmap {a b} {0 0 1 end -5 1 2 1 5 9 -2 -1} {string replace a\u00e9cde $a $b X}
} "X\u00e9cde aX Xcde a\u00e9cde a\u00e9cde a\u00e9cde"
case "string replace deletes by default" {string replace abcde 1 3} {ae}
case "string replace around an empty string" {
    list [string replace {} -1 0 x] [string replace {} 0 0 x]
} {x {}}
case "string replace of bytes" {
    binary encode hex [string replace [binary format c* {1 2 3}] 1 1 [binary format c2 {254 255}]]
} {01feff03}
case "string reverse" {
    list [string reverse {}] [string reverse ab\u00e9] [binary encode hex [string reverse [binary format c* {1 2 200}]]]
} "\{\} \u00e9ba c80201"
case "string trim drops white space and NUL" {string trim "\0\u00a0 a b\t\n\ufeff"} {a b}
case "string trim with a set" {
    list [string trim xyaxy yx] [string trimleft xxaxx x] [string trimright xxaxx x] [string trim abc {}]
} {a axx xxa abc}
case "string trim with a wide set" {string trim \u00e9.a\u00e8\u00e9 .\u00e9} "a\u00e8"
case "string trim can leave nothing" {string trim aaa a} {}
case "string tolower and toupper" {
    list [string tolower AB\u00c9] [string toupper ab\u00e9\u00df]
} "ab\u00e9 AB\u00c9\u00df"
case "case changes take a range" {
    list [string toupper abcde 1] [string toupper abcde 1 end-1] [string tolower ABC -1] [string totitle abcDE 1 3] [string toupper abc 2 1]
} {aBcde aBCDe aBC aBcdE abc}
case "string totitle lowers the rest" {
    list [string totitle hELLO] [string totitle {}] [string totitle \u01c6A]
} "Hello \{\} \u01c5a"
case "a case that takes more bytes is not used" {string equal [string tolower \u023a] \u023a} {1}
case "case changes cover long texts" {
    string equal [string toupper [string repeat a\u00e9 200][string repeat b 300]] [string repeat A\u00c9 200][string repeat B 300]
} {1}
own case "a character outside the basic plane is one character" {
    list [string length a\U1f600] [string reverse a\U1f600] [format %c 0x1f600]
} [list 2 \U1f600a \U1f600]
