# The package command, and version numbers.

case "Tcl is present" {package require Tcl 8.5} {8.6.13}
case "provide" {list [package provide p] [package provide p 1.2] [package provide p 1.2.0] [package provide p]} {{} {} {} 1.2}
fails "provide cannot change the version" {package provide p 1; package provide p 2} {conflicting versions provided for package "p": 1, then 2} {TCL PACKAGE VERSIONCONFLICT}
case "ifneeded keeps a script for each version" {package ifneeded p 1 a; package ifneeded p 2 b; package ifneeded p 1.0 c; list [package versions p] [package ifneeded p 1] [package ifneeded p 3]} {{1 2} c {}}
case "names and forget" {package provide zz1 1; package ifneeded zz2 1 a; package provide zz3 1; package forget zz3 zz4; lsort [lsearch -all -inline [package names] zz*]} {zz1 zz2}
case "require takes the latest that fits" {foreach v {1.1 2.0 1.10 1.2} {package ifneeded p $v [list package provide p $v]}; package require p 1} {1.10}
case "require prefers a stable version" {foreach v {1.1 1.2b1} {package ifneeded p $v [list package provide p $v]}; package require p} {1.1}
case "require can prefer the latest" {package prefer latest; foreach v {1.1 1.2b1} {package ifneeded p $v [list package provide p $v]}; package require p} {1.2b1}
case "require -exact" {foreach v {1.1 1.2} {package ifneeded p $v [list package provide p $v]}; package require -exact p 1.1} {1.1}
case "the script runs globally" {package ifneeded p 1 {set level [info level]; package provide p 1}; apply {{} {package require p}}; set level} 0
case "the script can yield" {package ifneeded p 1 {yield paused; package provide p 1}; list [coroutine c package require p] [c]} {paused 1}
case "a failing script provides nothing" {package ifneeded p 1 {package provide p 1; error no}; catch {package require p}; package provide p} {}
fails "the script must provide the package" {package ifneeded p 1 {}; package require p} {attempt to provide package p 1 failed: no version of package p provided} {TCL PACKAGE UNPROVIDED}
fails "the script must provide its version" {package ifneeded p 1 {package provide p 2}; package require p} {attempt to provide package p 1 failed: package p 2 provided instead} {TCL PACKAGE WRONGPROVIDE}
fails "the script may not break" {package ifneeded p 1 break; package require p} {attempt to provide package p 1 failed: bad return code: 3} {TCL PACKAGE BADRESULT}
fails "a package cannot require itself" {package ifneeded p 1 {package require p 1}; package require p} {circular package dependency: attempt to provide p 1 requires p 1} {TCL PACKAGE CIRCULARITY}
fails "a missing package" {package unknown {}; package require p 1 2-3 4-4 5-} {can't find package p 1 2-3 exactly 4 5-} {TCL PACKAGE UNFOUND}
fails "a conflict" {package provide p 1.5; package require p 2 1.0-1.5} {version conflict for package "p": have 1.5, need 2 1.0-1.5} {TCL PACKAGE VERSIONCONFLICT}
fails "-exact takes one version" {package require -exact p} {wrong # args: should be "package require ?-exact? package ?requirement ...?"} {TCL WRONGARGS}
case "the unknown handler gets the requirements" {package unknown {lappend log}; catch {package require p}; catch {package require -exact q 1}; set log} {p 0- q 1-1}
case "the unknown handler can offer the package" {package unknown {package ifneeded p 1 {package provide p 1} ;#}; package require p} 1
fails "the unknown handler may not break" {package unknown {break ;#}; package require p} {bad return code: 3} {TCL PACKAGE BADRESULT}
case "present" {package provide p 1.5; package present p 1} {1.5}
fails "present loads nothing" {package ifneeded p 1 {package provide p 1}; package present p 1} {package p 1 is not present} {TCL LOOKUP PACKAGE p}
case "prefer cannot go back" {list [package prefer] [package prefer latest] [package prefer stable]} {stable latest latest}
fails "prefer checks its word" {package prefer oldest} {bad preference "oldest": must be latest or stable} {TCL LOOKUP INDEX preference oldest}
fails "an unknown option" {package grow} {bad option "grow": must be forget, ifneeded, names, prefer, present, provide, require, unknown, vcompare, versions, or vsatisfies} {TCL LOOKUP INDEX option grow}

case "vcompare" {lmap {a b} {1 1.0 1.10 1.9 1a1 1b1 1b9 1 01 1 99999999999999999999 99999999999999999998} {package vcompare $a $b}} {0 1 -1 -1 0 1}
case "vsatisfies" {lmap {v r} {1.5 1 2.0 1 1a1 1 3 1- 2 1-2 2a0 1-2 1.9 1-2 1.0 1-1 1.1 1-1} {package vsatisfies $v $r}} {1 0 1 1 0 0 1 1 0}
case "malformed versions" {lmap v {{} 1. .1 1..2 1a 1a2b3 -1 x} {catch {package vcompare $v 1}}} {1 1 1 1 1 1 1 1}
fails "a malformed version" {package provide p 1.x} {expected version number but got "1.x"} {TCL VALUE VERSION}
fails "a malformed range" {package vsatisfies 1 1-2-3} {expected versionMin-versionMax but got "1-2-3"} {TCL VALUE VERSIONRANGE}
fails "vsatisfies needs a requirement" {package vsatisfies 1} {wrong # args: should be "package vsatisfies version ?requirement ...?"} {TCL WRONGARGS}
case "pkgconfig" {list [::tcl::pkgconfig get threaded] [expr {"debug" in [::tcl::pkgconfig list]}]} {1 1}
fails "pkgconfig knows only its keys" {::tcl::pkgconfig get colour} {key not known} {TCL LOOKUP CONFIG colour}
own case "a version has a fixed limit on its length" {catch {package vcompare [string repeat 1. 3000]1 1}} 1
