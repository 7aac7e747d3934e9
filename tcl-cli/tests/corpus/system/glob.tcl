# Finding files by pattern.

# Matches `arguments` against a small tree.
proc matches {name arguments result} {
    case $name "
        file mkdir d/e
        foreach file {a.c b.c .hidden d/x.h} {close \[open \$file w\]}
        file link l d
        lsort \[glob $arguments\]
    " $result
}

matches "wildcards pass over hidden files" {*} {a.c b.c d l}
matches "a leading dot finds hidden files" {.*} {. .. .hidden}
matches "sets and single characters" {{[a-b].?}} {a.c b.c}
matches "braces nest and may hold separators" {{{a,{b,q}}.c} {{d/*,none}.h}} {a.c b.c d/x.h}
matches "a final separator asks for directories" {*/} {d/ l/}
matches "a literal name is only checked" {d/x.h d/none {\a.c}} {a.c d/x.h}
matches "-directory is kept in the results" {-directory d *} {d/e d/x.h}
matches "-tails drops the directory" {-directory d -tails *} {e x.h}
matches "-path is a literal prefix" {-path d/x *} {d/x.h}
matches "-join makes one pattern" {-join * *.h} {d/x.h l/x.h}
matches "types follow links" {-types d *} {d l}
matches "types are alternatives" {-types {f l} *} {a.c b.c l}
matches "permissions all apply" {-types {r x} *} {d l}
matches "hidden is a type" {-types {hidden f} *} {.hidden}
matches "-nocomplain allows no match" {-nocomplain -- -none*} {}
matches "the empty pattern is the working directory" {{}} {.}

case "a directory's name is not a pattern" {
    file mkdir {[odd]/in}
    glob -directory {[odd]} *
} {{[odd]/in}}
case "a tilde is expanded" {
    set home $env(HOME)
    set env(HOME) [pwd]
    file mkdir d
    set found [list [string map [list [pwd] HOME] [glob ~/*]] [glob -directory ~ *]]
    set env(HOME) $home
    set found
} {HOME/d ~/d}
fails "no match" {glob a* b*} {no files matched glob patterns "a* b*"} {TCL OPERATION GLOB NOMATCH}
fails "an open brace" {glob a\{} {unmatched open-brace in file name}
fails "a close brace" {glob a\}} {unmatched close-brace in file name}
fails "a bad type" {glob -types q *} {bad argument to "-types": q}
fails "an option without its value" {glob -directory} {missing argument to "-directory"}
fails "two places to search" {glob -path b -directory a *} {"-directory" cannot be used with "-path"}
fails "tails of nothing" {glob -tails *} {"-tails" must be used with either "-directory" or "-path"}
own fails "braces multiply within the limits" {
    interp create child
    interp limit child work -value 1000000
    child eval {glob [string repeat {{a,b}} 60]}
} {work limit exceeded}
