# Asking about files, and changing what is known about them.

case "tests of a file" {
    close [open f w]
    lmap test {exists isfile isdirectory readable writable executable owned} {file $test f}
} {1 1 0 1 1 0 1}
case "tests of a directory" {lmap test {exists isfile isdirectory executable} {file $test .}} {1 0 1 1}
case "a name that cannot be resolved fails every test" {
    concat {*}[lmap name [list absent ~no-such-user {} a\0b] {lmap test {exists isfile readable owned} {file $test $name}}]
} {0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0}
case "size counts bytes" {
    set f [open f wb]; puts -nonewline $f abc; close $f
    file size f
} 3
fails "a missing file has no size" {file size absent} \
    {could not read "absent": no such file or directory} {POSIX ENOENT {no such file or directory}}
case "stat follows a link and lstat does not" {
    file mkdir d
    file link l d
    file stat l followed
    file lstat l own
    list $followed(type) $own(type) [file type l] [lsort [array names own]]
} {directory link link {atime blksize blocks ctime dev gid ino mode mtime nlink size type uid}}
fails "stat needs an array" {set s 1; file stat . s} {can't set "s(dev)": variable isn't array}
case "each time is set alone" {
    close [open f w]
    list [file mtime f 1000] [file atime f 4000000000] [file mtime f]
} {1000 4000000000 1000}
fails "a time is an integer" {file mtime . soon} {expected integer but got "soon"}
case "attributes are listed in order" {dict keys [file attributes .]} {-group -owner -permissions}
case "permissions are numbers, listings or changes" {
    close [open f w]
    lmap mode {0o644 u+s,go-r =r rwSr-sr-T +t,o= a-rwxst,u=rw} {
        file attributes f -permissions $mode
        file attributes f -perm
    }
} {00644 04600 00444 07654 06650 00600}
case "the owner and group can be set to what they are" {
    set before [file attributes .]
    file attributes . {*}$before
    expr {[file attributes .] eq $before}
} 1
fails "bad permissions" {file attributes . -permissions rwxq} {unknown permission string format "rwxq"} {TCL VALUE PERMISSION}
fails "an unknown owner" {file attributes . -owner no-such-user} \
    {could not set owner for file ".": user "no-such-user" does not exist}
fails "an unknown group" {file attributes . -group no-such-group} \
    {could not set group for file ".": group "no-such-group" does not exist}
fails "an unknown attribute" {file attributes . -size} {bad option "-size": must be -group, -owner, or -permissions}
fails "an attribute without its value" {file attributes . -permissions 0o755 -owner} {value for "-owner" missing}
case "a symbolic link is relative to its own directory" {
    file mkdir d/e
    list [file link -symbolic d/l e] [file readlink d/l] [file link d/l] [file isdirectory d/l]
} {e e e 1}
case "a hard link is the same file" {
    close [open f w]
    file link -hard g f
    file stat f status
    list $status(nlink) [file type g]
} {2 file}
fails "a link needs its target" {file link l absent} {could not create new link "l": target "absent" doesn't exist}
fails "a link replaces nothing" {file mkdir a b; file link a b} {could not create new link "a": that path already exists}
fails "only a link can be read" {file readlink .} {could not read link ".": invalid argument}
case "a temporary file can be read back" {
    set f [file tempfile]
    puts $f kept
    seek $f 0
    gets $f
} kept
case "a temporary file follows its template" {
    close [file tempfile name ./report.txt]
    list [string match ./report_??????.txt $name] [file attributes $name -permissions]
} {1 00600}
fails "a temporary file needs its directory" {file tempfile name absent/x} \
    {can't create temporary file: no such file or directory}
case "channels lists by pattern" {file channels stdo*} stdout
case "cd changes what pwd says" {file mkdir d; cd d; file tail [pwd]} d
fails "cd needs a directory" {cd absent} {couldn't change working directory to "absent": no such file or directory}
