# The regexp command: switches, variables and results.
case "a match anywhere gives 1" {list [regexp {b+} abbc] [regexp {x} abbc] [regexp {} {}]} {1 0 1}
case "variables get the match and its groups" {
    regexp {(\w+)@(\w+)} {to ann@home.} all user host; list $all $user $host
} {ann@home ann home}
case "spare variables and absent groups are empty" {
    regexp {(x)?(b)} ab all one two three; list $all $one $two $three
} {b {} b {}}
case "a failed match leaves variables alone" {set all kept; list [regexp x abc all] $all} {0 kept}
case "fewer variables than groups" {regexp {((a)(b))(c)} abc all outer; list $all $outer} {abc ab}
case "array elements can be match variables" {regexp {(.)(.)} xy m(0) m(1) m(2); list $m(1) $m(2)} {x y}
case "-indices counts characters" {regexp -indices -inline {(é+)(x)?(.)} aéé€b} {{1 3} {1 2} {-1 -1} {3 3}}
case "-indices of spare variables" {regexp -indices b ab all spare; list $all $spare} {{1 1} {-1 -1}}
case "-indices of an empty match" {regexp -indices -inline {x*} abc} {{0 -1}}
case "-all counts" {regexp -all {[0-7]} 1289376} 5
case "-all leaves the last match in variables" {
    list [regexp -all {(\d)\d} {12 34 56} all first] $all $first
} {3 56 5}
case "-all sets variables at every match" {
    set seen {}
    trace add variable m write {apply {args {lappend ::seen $::m}}}
    regexp -all {\d} a1b2 m
    set seen
} {1 2}
case "-all -inline flattens" {regexp -all -inline {(\w)=(\d)?} {a=1 b= c=3}} {a=1 a 1 b= b {} c=3 c 3}
case "-all steps over empty matches" {regexp -all -inline -indices {a*} béaac} {{0 -1} {1 0} {2 3} {4 3}}
case "-all does not search again at the end" {regexp -all -inline -indices {x*} ab} {{0 -1} {1 0}}
case "-all sees only the rest of the text" {
    list [regexp -all {\Aa} aaa] [regexp -all {^a} aaa] [regexp -all {\m.} abc]
} {3 1 3}
case "-inline without a match" {regexp -inline x abc} {}
case "-nocase" {list [regexp -nocase {straße É} {STRAßE é}] [regexp {a} A]} {1 0}
case "-nocase may be abbreviated in the plain form" {list [regexp -no a A] [regexp -noc -- -a -A]} {1 1}
case "-expanded" {regexp -expanded -inline "a + # letters\n \\  b" {aa b}} {{aa b}}
case "-line" {regexp -all -inline -line {^b.*$} "ab\nbc\nbd"} {bc bd}
case "-linestop" {list [regexp -inline -linestop {a.*} "ab\nc"] [regexp -linestop {^c} "ab\nc"]} {ab 0}
case "-lineanchor" {regexp -indices -inline -lineanchor {^c.*$} "ab\ncd\ne"} {{3 6}}
case "-start" {regexp -start 2 -indices -inline {a.} aéaéaé} {{2 3}}
case "-start is clamped below" {regexp -start -4 -inline {^.} abc} {a}
case "-start end is the length" {
    list [regexp -start end -indices -inline {.?} abc] [regexp -start end-1 -inline . abc]
} {{{3 2}} c}
case "-start beyond the text" {
    list [regexp -start 7 -indices -inline {$} abc] [regexp -start 7 {^} abc]
} {{{7 6}} 0}
case "-start hides the start of the line but not of the text" {
    list [regexp -start 1 {^b} ab] [regexp -start 1 {\Ab} ab] [regexp -start 2 {^b} "a\nb"]
} {0 1 1}
case "the last -start wins" {regexp -start 0 -start 2 -inline . abc} {c}
case "-- ends the switches" {regexp -inline -- {-\d} 4-5} -5
case "a computed pattern may start with a dash in the plain form" {
    apply {p {list [regexp $p a-x] [regexp -nocase $p A-X] [catch {regexp $p a-x m}]}} -x
} {1 1 1}
case "one pattern with different switches" {
    set p {^a b$}; list [regexp $p {A B}] [regexp -nocase $p {A B}] [regexp -expanded $p ab] [regexp $p ab]
} {0 1 1 0}
case "more patterns than are cached" {
    set n 0
    foreach round {1 2} {for {set i 0} {$i < 100} {incr i} {incr n [regexp "^x$i$" x$i]}}
    set n
} 200
case "the pattern may be the subject and a list" {
    set p {a b}; list [llength $p] [regexp $p $p m] [llength $p] $m
} {2 1 2 {a b}}
own case "a trace may use the pattern being matched" {
    set p {(\d)(\d)}
    trace add variable m write {apply {args {regexp $::p 98 ::x ::y}}}
    regexp -all $p {12 34} m a b
    list $a $b $y
} {3 4 9}
case "-about a plain pattern" {regexp -about {(a)(b)c}} {2 {}}
case "-about lists properties" {
    regexp -about {(a)\1{2}?(?=b)[\d-]x*?}
} {1 {REG_UBACKREF REG_ULOOKAHEAD REG_UBOUNDS REG_UBBS REG_UNONPOSIX REG_ULOCALE REG_USHORTEST}}
case "-about an empty match" {regexp -about {a*|}} {0 {REG_UUNSPEC REG_UEMPTYMATCH}}
case "-about an impossible pattern" {regexp -about {a^b}} {0 REG_UIMPOSSIBLE}
case "-about the other flavors" {
    list [regexp -about {(?e)\w)}] [regexp -about "a\{b"] [regexp -about {[a-c]}]
} {{0 {REG_UBSALNUM REG_UPBOTCH REG_UNONPOSIX REG_UUNSPEC}} {0 {REG_UBRACES REG_UUNSPEC}} {0 REG_UUNPORT}}
fails "too few arguments" {
    regexp -all a
} {wrong # args: should be "regexp ?-option ...? exp string ?matchVar? ?subMatchVar ...?"} {TCL WRONGARGS}
fails "-start needs a value" {
    regexp -start
} {wrong # args: should be "regexp ?-option ...? exp string ?matchVar? ?subMatchVar ...?"} {TCL WRONGARGS}
fails "-start needs an index" {
    regexp -start first a b
} {bad index "first": must be integer?[+-]integer? or end?[+-]integer?} {TCL VALUE INDEX}
fails "switches are not abbreviated" {
    regexp -ind a b m
} {bad option "-ind": must be -all, -about, -indices, -inline, -expanded, -line, -linestop, -lineanchor, -nocase, -start, or --} {TCL LOOKUP INDEX option -ind}
fails "-inline takes no variables" {
    regexp -inline a a m
} {regexp match variables not allowed when using -inline} {TCL OPERATION REGEXP MIX_VAR_INLINE}
fails "a variable that cannot be set" {
    set m(1) 1; regexp a a m
} {can't set "m": variable is array} {TCL WRITE VARNAME}
