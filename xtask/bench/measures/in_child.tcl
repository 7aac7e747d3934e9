# Runs a program in a child interpreter, under limits it never reaches: PROGRAM ?LIMIT ...?
set limits [lassign $argv program]
set child [interp create]
foreach limit $limits {
    switch $limit {
        time {interp limit $child time -seconds [expr {[clock seconds] + 3600}]}
        commands {interp limit $child commands -value 2000000000}
        default {interp limit $child $limit -value 1000000000000}
    }
}
$child eval [list source $program]
