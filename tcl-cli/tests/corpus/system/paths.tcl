# Paths that lead through links and dots, or nowhere.

# Runs `script` beside a small tree, in which `l` leads to a directory and `dangling` to nothing.
proc beside {script} {
    return "
        file mkdir d/e/g
        foreach file {d/a d/e/b gone} {close \[open \$file w\]}
        file link l d/e
        file link dangling gone
        file delete gone
        $script
    "
}

case "dots after a link climb from where it leads" [beside {list [file exists l/../a] [file exists l/../l]}] {1 0}
case "dots after a missing name lead nowhere" [beside {file exists none/../d}] 0
fails "a file has nothing below it" [beside {file size d/a/x}] {could not read "d/a/x": not a directory}
case "a final slash leaves a link a link" [beside {file delete -force l/; glob d/e/b}] d/e/b
case "a link may be absolute" [beside {file link abs [pwd]/d; file isfile abs/a}] 1
fails "links that form a ring end" {
    close [open a w]; file link b a; file delete a; file rename b a
    open a
} {couldn't open "a": too many levels of symbolic links}

case "glob finds a dangling link" [beside {list [glob dang*] [glob dangling] [lsort [glob -types l *]]}] \
    {dangling dangling {dangling l}}
case "a dangling link has a type, and does not exist" [beside {list [file type dangling] [file exists dangling]}] {link 0}
case "writing through a dangling link makes its target" [beside {close [open dangling w]; file type gone}] file
fails "a new file cannot be had through a link" [beside {open dangling {WRONLY CREAT EXCL}}] \
    {couldn't open "dangling": file already exists}
case "a dangling link is copied and deleted as a link" [beside {
    file copy dangling twin
    file delete dangling
    list [file readlink twin] [glob -nocomplain dangling]
}] {gone {}}
case "a final slash leaves files out" [beside {glob d/*/}] d/e/

case "deleting through two dots leaves the rest" [beside {catch {file delete -force d/e/..}; glob d/a}] d/a
own fails "a name that ends in two dots deletes nothing" [beside {file delete -force l/..}] \
    {error deleting "l/..": invalid argument}
case "a name that ends in a dot deletes nothing" [beside {list [catch {file delete -force d/e/.} said] $said [glob d/e/b]}] \
    {1 {error deleting "d/e/.": invalid argument} d/e/b}
own case "a tree goes whole by a way that leads through it" [beside {file delete -force d/e/../../d; file exists d}] 0
fails "two dots cannot be renamed" [beside {file rename d/e/.. x}] {error renaming "d/e/.." to "x": file busy}
case "two dots can be copied" [beside {file copy d/e/.. x; lsort [glob x/*]}] {x/a x/e}
case "a directory replaces an empty one" [beside {file mkdir x/e; file rename -force d/e x; glob x/e/b}] x/e/b
own fails "a directory cannot be copied into itself through a link" [beside {file copy d l/x}] \
    {error copying "d" to "l/x": trying to copy a directory into itself}
case "mkdir makes what two dots pass through" {file mkdir n/../m; lsort [glob *]} {m n}
case "mkdir takes an absolute name" {file mkdir [pwd]/a/b; glob */*} a/b
case "cd follows links, and can come back" [beside {
    set start [pwd]
    cd l
    set inside [list [lsort [glob *]] [file exists ../a]]
    cd $start
    lappend inside [file exists l]
}] {{b g} 1 1}
fails "cd refuses a file" [beside {cd d/a}] {couldn't change working directory to "d/a": not a directory}
case "a deep tree is copied and deleted" {
    file mkdir [string repeat d/ 100]
    file copy d e
    file delete -force d
    list [glob *] [file isdirectory e/[string repeat d/ 99]]
} {e 1}
fails "a link's target is looked for before its name" [beside {file link l absent}] \
    {could not create new link "l": target "absent" doesn't exist}
fails "a file is in its own way in its directory" [beside {file rename d/a d}] \
    {error renaming "d/a" to "d/a": file already exists}
