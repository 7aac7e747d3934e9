# What patterns mean, in each flavor.
case "bounds" {lmap p {a{2} a{2,} a{1,3} a{0}b a{2,3}?} {regexp -inline $p aaaab}} {aa aaaa aaa b aa}
case "a brace without a digit is literal" {regexp -inline {a{,2}} a{,2}} {a{,2}}
case "brackets" {
    lmap p {{[]a]+} {[^]a]+} {[a-]+} {[--/]+} {[\]\d]+}} {regexp -inline $p {x]a-.1]}}
} {{\]a} x a- -. {\]}}
case "named classes" {
    lmap c {alpha upper lower digit xdigit alnum blank space punct graph print cntrl ascii} {
        regexp -all "\[\[:$c:\]\]" "aFÉ٣7 \t\u2003_+\u200d"
    }
} {3 2 1 2 3 5 2 3 1 7 9 2 7}
case "collating elements" {regexp -inline {[[.hyphen.][.zero.]-[.two.][.a.][.tilde.]]+} 3-01a~b} {-01a~}
case "equivalence classes" {regexp -inline {[[=a=]]+} báaa} {aa}
case "class escapes" {
    lmap p {{\d+} {\D+} {\s+} {\S+} {\w+} {\W+}} {regexp -indices -inline $p "é_\u203f1 ٣+"}
} {{{3 3}} {{0 2}} {{4 4}} {{0 3}} {{0 3}} {{4 4}}}
case "character escapes" {regexp {^\a\b\B\cA\e\f\n\r\t\v\0$} "\a\b\\\1\33\f\n\r\t\v\0"} 1
case "numeric escapes" {regexp {^\x414\u00e9f\U20ac\101\60\777$} A4éf€A0?7} 1
case "several digits are octal unless there is such a group" {
    list [regexp {(a)\11} "a\t"] [regexp "[string repeat (a) 10](b)\\11" aaaaaaaaaabb]
} {1 1}
case "word constraints" {
    lmap p {{\mb} {b\M} {\yb} {\Yb} {[[:<:]]b} {b[[:>:]]}} {regexp -indices -inline $p {ébc ab bc}}
} {{{7 7}} {{5 5}} {{7 7}} {{1 1}} {{7 7}} {{5 5}}}
case "text constraints ignore lines" {
    list [regexp -line {\Ab} "a\nb"] [regexp -line {a\Z} "a\nb"] [regexp {a$} "a\n"]
} {0 0 0}
case "negated sets stop at newlines when asked" {
    lmap p {{(?n)[^x]+} {(?p)\D+} {(?w).+} {(?n)[\na]+}} {regexp -indices -inline $p "a\nb"}
} {{{0 0}} {{0 0}} {{0 2}} {{0 1}}}
case "lookahead" {regexp -all -inline {\w+(?=,)|(?!a)\d} {ab, cd 1}} {ab 1}
case "nested lookahead" {regexp -indices -inline {a(?=b(?!c))} {abc abd}} {{4 4}}
case "parentheses in a lookahead do not capture" {regexp -inline {(?=(a))(.)} a} {a a}
case "lookahead over a long text" {
    regexp -indices -inline {(?:a(?!a*c))+b} [string repeat a 300]c[string repeat a 300]b
} {{301 601}}
case "case is ignored in ranges and negations" {
    lmap p {{(?i)[b-é]+} {(?i)[^b]+} {(?i)[[:upper:]]+}} {regexp -inline $p 1BÉ}
} {BÉ 1 1BÉ}
case "the last embedded option wins" {
    list [regexp -nocase {(?c)a} A] [regexp {(?ci)a} A] [regexp -expanded {(?t)a b} ab]
} {0 1 0}
case "comments" {regexp -inline {a(?#any text)+} aa} {aa}
case "expanded syntax keeps brackets and quoted spaces" {
    regexp -inline {(?x) a [ #] \  b {1, 2} # note} {a# bb}
} {{a# bb}}
case "the literal director" {list [regexp {***=a.(} a.(] [regexp {***=a.} ab] [regexp {(?qi)A+} a+]} {1 0 1}
case "the advanced director" {regexp -inline {***:(?i)\d+A} 12a} {12a}
case "extended flavor" {
    list [regexp -inline {(?e)\d[\d]+)} {1d\d)}] [regexp -inline {(?e)(a|b)+} ab]
} {{{d\d)}} {ab b}}
case "basic flavor" {regexp -inline {(?b)\(a\{2\}\)\1+|(b)} aaaa+|(b)} {aaaa+|(b) aa}
case "basic anchors and stars depend on their place" {
    lmap p {{(?b)*a} {(?b)^*a} {(?b)a^b$c} {(?b)\<c\>} {(?b)\(c$\)}} {regexp $p {*a^b$c}}
} {1 1 1 1 1}
case "many distinct characters outside ASCII" {
    set s {}
    for {set i 0} {$i < 300} {incr i} {append s [format %c [expr {0x4e00 + $i}]]}
    regexp -all "(?:[join [split $s {}] |])." $s
} 150
case "more states than are cached" {
    set s {}
    for {set i 0} {$i < 3000} {incr i} {append s [format %b [expr {$i * 7919}]]}
    regexp -indices -inline {[01]*1[01]{16}x} ${s}10000000000000000x
} {{0 70761}}
own case "a character outside the basic plane is one character" {regexp -indices -inline {\U1F600.} "a\U1F600\U1F601"} {{1 2}}
