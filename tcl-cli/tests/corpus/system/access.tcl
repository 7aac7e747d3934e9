# Opening files in each mode, and what their permissions allow.

case "open takes the permissions of a new file" {
    close [open f {WRONLY CREAT} 0o600]
    close [open f w 0o777]
    file attributes f -permissions
} 00600
case "a file can be made by opening it to read" {close [open f {RDONLY CREAT}]; file size f} 0
case "appending goes with truncating" {
    set f [open f w]; puts $f old; close $f
    set f [open f {WRONLY APPEND TRUNC}]; puts $f newer; seek $f 0; puts $f more; close $f
    file size f
} 11
case "a+ starts at the end" {
    set f [open f w]; puts $f old; close $f
    tell [open f a+]
} 4
fails "an exclusive file must be new" {close [open f w]; open f {RDWR CREAT EXCL}} \
    {couldn't open "f": file already exists} {POSIX EEXIST {file already exists}}
fails "a directory cannot be written" {open . w} {couldn't open ".": illegal operation on a directory}
fails "a name cannot hold NUL" {open a\0b w} "couldn't open \"a\0b\": filename is invalid on this platform"
case "a file grows by truncating and by writing past its end" {
    set f [open f w]
    chan truncate $f 100
    set size [file size f]
    seek $f 1000; puts $f x; close $f
    list $size [file size f]
} {100 1002}

case "a directory's permissions show its type" {
    file mkdir d
    lmap mode {0o755 040700 g+s} {file attributes d -permissions $mode; file attributes d -permissions}
} {040755 040700 042700}
case "only a mode with x is executable" {
    close [open f w]
    lmap mode {0o644 0o744} {file attributes f -permissions $mode; file executable f}
} {0 1}
# Permissions do not bind root, so these compare the question with the attempt.
case "readable and writable say what open will do" {
    lmap mode {0o000 0o200 0o400 0o600} {
        close [open f$mode w $mode]
        expr {[file readable f$mode] != [catch {open f$mode r}] && [file writable f$mode] != [catch {open f$mode a}]}
    }
} {1 1 1 1}
case "glob shows a directory that it cannot read, and says so" {
    file mkdir d/e
    file attributes d -permissions 0o300
    set found [list [glob -types d *] [expr {[file readable d] != [catch {glob -nocomplain d/*}]}]]
    file delete d/e d
    set found
} {d 1}
case "a directory that may not be changed is still deleted by force" {
    file mkdir d/e
    file attributes d -permissions 0o500
    file delete -force d
    file exists d
} 0
case "a copy of a read-only tree is read-only" {
    file mkdir d
    close [open d/f w 0o400]
    file attributes d -permissions 0o500
    file copy d e
    set modes [list [file attributes e -permissions] [file attributes e/f -permissions]]
    file delete -force d e
    set modes
} {040500 00400}
case "a directory that cannot be read stops the deletion of its parent" {
    file mkdir d/e
    file attributes d/e -permissions 0o300
    set is_right [expr {[file readable d/e] != [catch {file delete -force d}]}]
    file delete d/e
    set is_right
} 1
