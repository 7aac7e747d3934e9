# Given to the corpus harness before other files, it has their cases run in `tclcell --safe`, behind the
# second wall, with the scratch directory granted.

# A sandbox knows no users or homes, has no children's authority, and makes no set-user-ID program.
set needsHost {
    "a bare tilde is expanded to be taken apart"
    "a tilde is expanded"
    "a tilde needs HOME"
    "an unknown user has no home"
    "braces multiply within the limits"
    "permissions are numbers, listings or changes"
}

rename judge judgeAnyway
proc judge {name expected actual} {
    if {$name ni $::needsHost} {
        judgeAnyway $name $expected $actual
    }
}

proc outcome {script} {
    set home [enterScratch]
    set driver {
        fconfigure stdin -translation lf
        if {[catch [read stdin] result options]} {
            list error $result [dict get $options -errorcode]
        } else {
            list ok $result
        }
    }
    catch {exec [info nameofexecutable] --safe --time 1m --allow-write . -e $driver << $script} said
    leaveScratch $home
    return $said
}
