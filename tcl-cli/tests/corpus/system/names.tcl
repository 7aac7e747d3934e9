# Taking file names apart and putting them together.

case "join tidies separators" {file join a// b//c/ . d} a/b/c/./d
case "join starts again at an absolute name" {list [file join a /b c] [file join a ~b c]} {/b/c ~b/c}
case "join drops the guard of a tilde that is not first" {list [file join a ./~b] [file join ./~b c]} {a/~b ./~b/c}
case "join passes over empty names" {list [file join {} a {}] [file join {}] [file join / a]} {a {} /a}
fails "join needs a name" {file join} {wrong # args: should be "file join name ?name ...?"}
case "split keeps the root and guards tildes" {file split //a/~b//./c/} {/ a ./~b . c}
case "split leaves a leading tilde" {file split ~a/b} {~a b}
case "join undoes split" {file join {*}[file split /a/~b/c]} /a/~b/c
case "dirname" {lmap name {a a/b/ /a / {} a/b/. ~/a a/~b/c} {file dirname $name}} {. a / / . a/b ~ a/~b}
case "tail" {lmap name {a a/b/ / {} a/~b} {file tail $name}} {a b {} {} ./~b}
case "a bare tilde is expanded to be taken apart" {
    set home $env(HOME)
    set env(HOME) /home/someone
    set parts [list [file dirname ~] [file tail ~/] [file nativename ~/a//b/]]
    set env(HOME) $home
    set parts
} {/home someone /home/someone/a/b}
case "extension" {lmap name {a.b a..b .a a.b/c a.b/ a.} {file extension $name}} {.b .b .a {} {} .}
case "rootname" {lmap name {a.b.c .a a.b/c a} {file rootname $name}} {a.b {} a.b/c a}
case "pathtype" {lmap name {/a ~a a ./~a {}} {file pathtype $name}} {absolute absolute relative relative relative}
case "separator, system and volumes" {list [file separator] [file separator a] [file system a] [file volumes]} {/ / native /}
fails "the empty name has no file system" {file system {}} {unrecognised path}
fails "an unknown user has no home" {file nativename ~no-such-user/a} \
    {user "no-such-user" doesn't exist} {TCL VALUE PATH NOUSER}
case "a tilde needs HOME" {
    set home $env(HOME)
    unset env(HOME)
    catch {file nativename ~} message
    set env(HOME) $home
    set message
} {couldn't find HOME environment variable to expand path}
case "normalize removes dots" {lmap name {/no/./such/../place/ /.. /a//b {}} {file normalize $name}} {/no/place / /a/b {}}
case "normalize starts from the working directory" {expr {[file normalize a/b] eq "[pwd]/a/b"}} 1
case "normalize follows every link but the last" {
    file mkdir real/inner
    file link short real/inner
    lmap name {short short/x short/../x} {string map [list [pwd]/ {}] [file normalize $name]}
} {short real/inner/x real/x}
