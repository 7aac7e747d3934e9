# The variables of the environment that set up each new interpreter.

case "a new child sees the present TCLLIBPATH" {
    interp create
    set saved [array get env TCLLIBPATH]
    set seen [lmap directory {/first /second} {
        set env(TCLLIBPATH) $directory
        [interp create] eval {lindex $auto_path 0}
    }]
    unset env(TCLLIBPATH)
    lappend seen [[interp create] eval {expr {"/second" in $auto_path}}]
    array set env $saved
    set seen
} {/first /second 0}

case "a directory is on auto_path once" {
    set saved [array get env TCLLIBPATH]
    set env(TCLLIBPATH) /usr/lib
    set path [[interp create] eval {set auto_path}]
    unset env(TCLLIBPATH)
    array set env $saved
    llength [lsearch -all -exact $path /usr/lib]
} 1

case "TCL_LIBRARY counts for new children only, and only with an init.tcl" {
    set saved [array get env TCL_LIBRARY]
    set env(TCL_LIBRARY) [pwd]
    set seen [[interp create] eval {list [expr {[info library] eq [pwd]}] [expr {[pwd] in $auto_path}]}]
    close [open init.tcl w]
    set env(TCL_LIBRARY) [pwd]
    lappend seen [[interp create] eval {expr {$tcl_library eq [pwd]}}] [expr {[info library] eq [pwd]}]
    unset env(TCL_LIBRARY)
    array set env $saved
    set seen
} {0 0 1 0}
