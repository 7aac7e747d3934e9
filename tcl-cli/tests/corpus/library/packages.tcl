# Finding packages and modules, and writing indexes for them.

case "an index is found just below auto_path, and the first directory wins" {
    foreach place {one two} {
        file mkdir $place/kit
        exec cat > $place/kit/pkgIndex.tcl << {package ifneeded kit 1 "package provide kit 1; set from $dir"}
    }
    lappend auto_path one two
    package require kit
    set from
} one/kit
case "an index may extend auto_path" {
    file mkdir top/deep/kit
    exec cat > top/pkgIndex.tcl << {lappend auto_path $dir/deep}
    exec cat > top/deep/kit/pkgIndex.tcl << {package ifneeded kit 2 {package provide kit 2}}
    lappend auto_path top
    package require kit
} 2
case "a broken index is logged, and the rest are read" {
    file mkdir bad good
    exec cat > bad/pkgIndex.tcl << {error oops}
    exec cat > good/pkgIndex.tcl << {package ifneeded kit 1 {package provide kit 1}}
    proc tclLog message {set ::logged $message}
    lappend auto_path .
    list [package require kit] $logged
} {1 {error reading package index file ./bad/pkgIndex.tcl: oops}}
case "each search reads the indexes as they are now" {
    lappend auto_path .
    lmap version {1 1 2} {
        exec cat > pkgIndex.tcl << [list package ifneeded kit $version [list package provide kit $version]]
        package forget kit
        package require kit
    }
} {1 1 2}
fails "a missing package" {package require no-such-package} {can't find package no-such-package}
case "the newest module that fits is chosen" {
    file mkdir shop
    foreach version {1.2 1.10 2.0 bad} {exec cat > shop/till-$version.tm << "set loaded $version"}
    tcl::tm::path add [pwd]
    list [package require shop::till 1] $loaded
} {1.10 1.10}
case "an index is consulted when no module fits" {
    close [open kit-1.tm w]
    exec cat > pkgIndex.tcl << {package ifneeded kit 2 {package provide kit 2}}
    tcl::tm::path add [pwd]
    lappend auto_path .
    package require kit 2
} 2
case "module paths are added at the head, once" {
    tcl::tm::path remove {*}[tcl::tm::path list]
    tcl::tm::path add a b a c
    tcl::tm::path remove b absent
    tcl::tm::path list
} {c a}
fails "a module path may not contain another" {tcl::tm::path add a/b a} {a is ancestor of existing module path a/b.}
fails "a module path may not lie in another" {tcl::tm::path add a a/b} {a/b is subdirectory of existing module path a.}
case "a root stands for its versioned directories" {
    tcl::tm::roots /no-such-root
    lmap path [lrange [tcl::tm::path list] 0 7] {file tail $path}
} {site-tcl 8.0 8.1 8.2 8.3 8.4 8.5 8.6}
case "an index loads its packages directly" {
    exec cat > kit.tcl << {package provide kit 1.5; proc tool {} {return used}}
    pkg_mkIndex .
    lappend auto_path .
    list [package require kit] [info commands tool]
} {1.5 tool}
case "a lazy index loads on the first call" {
    exec cat > kit.tcl << {
        package provide kit 1
        namespace eval kit {namespace export tool; proc tool {} {return used}}
    }
    pkg_mkIndex -lazy -- . *.tcl
    lappend auto_path .
    list [package require kit] [info commands kit::tool] [kit::tool]
} {1 {} used}
fails "an index needs files" {pkg_mkIndex . *.none} {no files matched glob pattern "*.none"}
case "an entry is made from its parts" {pkg::create -name kit -version 1 -source {a.tcl {p q}} -source b.tcl} \
    {package ifneeded kit 1 [list source [file join $dir b.tcl]]\n[list tclPkgSetup $dir kit 1 {{a.tcl source {p q}}}]}
case "tclPkgUnknown reads indexes and loads nothing" {
    set index [open pkgIndex.tcl w]
    puts $index {package ifneeded shop 1.2 {package provide shop 1.2}}
    close $index
    lappend auto_path [pwd]
    tclPkgUnknown shop
    list [package versions shop] [package provide shop]
} {1.2 {}}
fails "tclPkgUnknown needs a name" {tclPkgUnknown} {wrong # args: should be "tclPkgUnknown name ?arg ...?"}
