# Runs files of corpus cases: SHELL harness.tcl FILE...
#
#   case NAME SCRIPT RESULT                 the script returns RESULT
#   fails NAME SCRIPT MESSAGE ?ERRORCODE?   the script raises this error
#   own case|fails ...                      an extension or intended difference; skipped by C Tcl
#
# Each script runs at global level in a fresh child interpreter, in an empty scratch directory.
# The harness keeps to plain commands, so that a fault elsewhere cannot hide the results.

proc case {name script result} {
    judge $name [list ok $result] [lrange [outcome $script] 0 1]
}

proc fails {name script message args} {
    if {[llength $args] > 1} {
        error {wrong # args: should be "fails name script message ?errorCode?"}
    }
    set expected [list error $message {*}$args]
    judge $name $expected [lrange [outcome $script] 0 [llength $args]+1]
}

proc own {args} {
    if {$::tcl_platform(engine) ne "Tcl"} {
        uplevel 1 $args
    }
}

# Runs a script, and returns its completion code, its result and its errorCode if it has one.
proc outcome {script} {
    set home [enterScratch]
    set child [interp create]
    set code [catch {interp eval $child $script} result options]
    if {[interp exists $child]} {
        interp delete $child
    }
    leaveScratch $home
    if {$code == 0} {
        return [list ok $result]
    } elseif {$code == 1} {
        return [list error $result [dict get $options -errorcode]]
    }
    return [list "code $code" $result]
}

proc judge {name expected actual} {
    if {$expected eq $actual} {
        incr ::harness(passed)
        return
    }
    reportFailure $name
    puts "  expected [describe $expected]"
    puts "    actual [describe $actual]"
}

proc describe {outcome} {
    set text "[lindex $outcome 0]: [lindex $outcome 1]"
    if {[llength $outcome] > 2} {
        append text "\n           errorCode: [lindex $outcome 2]"
    }
    return $text
}

proc reportFailure {name} {
    incr ::harness(failed)
    puts "FAILED $::harness(file): $name"
}

# Where the scratch directory goes, or nothing in a shell without a file system.
proc scratchPath {} {
    foreach command {file cd pwd pid} {
        if {[info commands $command] eq ""} {
            return ""
        }
    }
    set parent /tmp
    foreach variable {TEMP TMPDIR} {
        if {[info exists ::env($variable)]} {
            set parent $::env($variable)
        }
    }
    return $parent/tclcell-corpus-[pid]
}

proc enterScratch {} {
    if {$::harness(scratch) eq ""} {
        return ""
    }
    set home [pwd]
    file delete -force $::harness(scratch)
    file mkdir $::harness(scratch)
    cd $::harness(scratch)
    return $home
}

proc leaveScratch {home} {
    if {$home ne ""} {
        cd $home
        file delete -force $::harness(scratch)
    }
}

proc runFiles {paths} {
    foreach path $paths {
        set ::harness(file) $path
        if {[catch {uplevel #0 [list source -encoding utf-8 $path]} message]} {
            reportFailure "the file stopped early: $message"
        }
    }
    puts "$::harness(passed) passed, $::harness(failed) failed"
}

if {[llength $argv] == 0} {
    puts stderr "usage: harness.tcl FILE..."
    exit 2
}
set harness(passed) 0
set harness(failed) 0
set harness(scratch) [scratchPath]
runFiles $argv
exit [expr {$harness(failed) > 0}]
