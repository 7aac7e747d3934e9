# Which match is chosen, and how it is divided among the groups.
case "the longest alternative wins" {regexp -inline {a|ab|abc} abcd} {abc}
case "the earliest match wins over a longer one" {regexp -inline {bcde|ab} abcde} {ab}
case "an earlier match may end later" {regexp -indices -inline {a.*z|b} "[string repeat {a b} 40]z"} {{0 120}}
case "a match after many false starts" {
    regexp -indices -inline {[ab]+c} "[string repeat {abab } 40]abc"
} {{200 202}}
case "a shortest match after many false starts" {
    regexp -indices -inline {[ab]+?c+} "[string repeat {abab } 40]abcc"
} {{200 202}}
case "the whole match comes before the groups" {regexp -inline {(a|ab)(c|bcd)} abcd} {abcd a bcd}
case "earlier groups come first" {regexp -inline {(a|ab)(bc|c)} abc} {abc ab c}
case "a greedy group gives back what the rest needs" {
    regexp -inline {(.*)=(\d+);(.*)} {a=1;b=2;c=x;}
} {{a=1;b=2;c=x;} {a=1;b} 2 {c=x;}}
case "the first preference is the whole pattern's" {
    list [regexp -inline {a+?b+} aabb] [regexp -inline {a+b+?} aabb]
} {aab aabb}
case "an alternation prefers the longest" {regexp -inline {a+?|b} aaa} {aaa}
case "an exact bound has no preference" {
    list [regexp -inline {x{1}?a+} xaa] [regexp -inline {x{1,1}?a+} xaa]
} {xaa xa}
case "groups keep their own preference" {regexp -inline {^(.*?)(\d*)(.*?)$} ab12} {ab12 {} {} ab12}
case "plain neighbours take their share together" {regexp -inline {a*(?:ab)?(b*)} aabb} {aabb b}
case "the first branch that fits takes the match" {
    regexp -indices -inline {(a.)|(.b)} ab
} {{0 1} {0 1} {-1 -1}}
case "a repeat reports its last round" {regexp -inline {(\w+,)*} a,bb,ccc,} {a,bb,ccc, ccc,}
case "groups of earlier rounds are forgotten" {
    regexp -indices -inline {(?:(a)|(b))*} ab
} {{0 1} {-1 -1} {1 1}}
case "optional rounds are greedy from the left" {regexp -inline {(a|aa)*} aaaaa} {aaaaa a}
case "required rounds leave the least to the last" {regexp -indices -inline {(a*)+} aaa} {{0 2} {3 2}}
case "rounds follow the preference of their body" {regexp -inline {^(a+?)*$} aaa} {aaa a}
case "a limit on rounds makes them longer" {regexp -inline {^(a+?){0,3}$} aaaaa} {aaaaa aaa}
case "no round is made of nothing" {regexp -indices -inline {(a*)*} b} {{0 -1} {-1 -1}}
case "a group repeated no times takes no part" {regexp -indices -inline {(a){0}b} ab} {{1 1} {-1 -1}}
case "constraints apply inside rounds" {regexp -inline {(\m\w+\M ?|.(?=x))*} {ab cd-x}} {{ab cd-x} x}
case "a back-reference" {regexp -inline {(['"])(.*?)\1} {say "it's" twice}} {{"it's"} {"} it's}
case "a back-reference shortens its group" {regexp -inline {(\w+)\1} xababab} {abab ab}
case "a repeated back-reference" {lmap s {abab ababab abababab} {regexp {^(ab)\1{2}$} $s}} {0 1 0}
case "a back-reference in rounds" {lmap s {{go go go} {go go no}} {regexp {^(\w+)(?: \1)+$} $s}} {1 0}
case "a group and its reference in one round" {regexp -inline {^(?:(.)\1)*$} aabbcc} {aabbcc c}
case "a back-reference may ignore case" {list [regexp -nocase {(é)\1} éÉ] [regexp {(.)\1} éÉ]} {1 0}
case "a reference to an absent group fails" {regexp {(?:(a)|b)\1} bb} 0
own case "a failed branch leaves no group behind" {regexp -indices -inline {(.)\1|ab} ab} {{0 1} {-1 -1}}
