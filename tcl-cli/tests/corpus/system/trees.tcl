# Making, copying, renaming and deleting files and directories.

case "mkdir makes parents, and accepts what exists" {file mkdir a/b/c a/b; file isdirectory a/b/c} 1
fails "mkdir names the file in the way" {close [open f w]; file mkdir f/a} {can't create directory "f": file already exists}
case "delete accepts what is not there" {file delete absent {}} {}
fails "delete keeps a directory with contents" {file mkdir a/b; file delete a} \
    {error deleting "a": directory not empty} {POSIX EEXIST {file already exists}}
case "forced deletion removes a tree but not what it links to" {
    file mkdir a/b kept/inner
    file link a/b/l ../../kept
    file delete -force -- a
    list [glob *] [glob kept/*]
} {kept kept/inner}
fails "options are whole words" {file delete -f a} {bad option "-f": must be -force or --}
case "a copy has the contents, permissions and time" {
    set f [open f w]; puts -nonewline $f [string repeat x 3000000]; close $f
    file attributes f -permissions 0o640
    file mtime f 5000
    file copy f g
    list [file size g] [file attributes g -permissions] [file mtime g]
} {3000000 00640 5000}
case "a tree is copied with its links as links" {
    file mkdir a/b
    close [open a/b/f w]
    file link a/l b
    file copy a z
    list [file exists z/b/f] [file readlink z/l]
} {1 b}
case "several files go into a directory" {
    file mkdir d
    foreach name {f g ./~h} {close [open $name w]}
    file copy f g d
    file rename ./~h d
    lsort [glob * d/*]
} {d d/f d/g d/~h f g}
fails "several files need a directory" {file copy a b c} {error copying: target "c" is not a directory}
fails "a missing source" {file rename a b} {error renaming "a": no such file or directory}
fails "a missing directory" {close [open f w]; file copy f no/g} {error copying "f" to "no/g": no such file or directory}
fails "nothing is overwritten unasked" {close [open f w]; close [open g w]; file rename f g} \
    {error renaming "f" to "g": file already exists}
case "force overwrites" {
    set f [open f w]; puts $f new; close $f
    close [open g w]
    file rename -force f g
    list [glob *] [file size g]
} {g 4}
case "a file copied onto itself is unharmed" {
    set f [open f w]; puts $f kept; close $f
    file copy -force f ./f
    file size f
} 5
fails "a directory does not replace a file" {file mkdir d; close [open f w]; file copy -force d f} \
    {can't overwrite file "f" with directory "d"}
fails "a directory cannot move into itself" {file mkdir d; file rename d d} \
    {error renaming "d" to "d/d": trying to rename a volume or move a directory into itself}
own fails "a directory cannot be copied into itself" {file mkdir d/e; file copy d d/e} \
    {error copying "d" to "d/e/d": trying to copy a directory into itself}
fails "a transfer needs a target" {file copy -force a} \
    {wrong # args: should be "file copy ?-option value ...? source ?source ...? target"}
