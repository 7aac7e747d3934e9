# Reading and changing the options of limits.

case "a new child has no command limit" {[interp create] limit commands} {-command {} -granularity 1 -value {}}
case "a new child has no time limit" {interp limit [interp create] time} {-command {} -granularity 10 -milliseconds {} -seconds {}}
case "options can be set together and read alone" {
    interp create a; a limit command -value 500 -granularity 5 -command {more please}
    list [a limit commands -value] [a limit c -g] [a limit commands -command]
} {500 5 {more please}}
case "an empty value lifts a limit" {interp create a; a limit commands -value 0; a limit commands -value {}; a eval list 1} 1
case "milliseconds carry into seconds" {interp create a; a limit time -seconds 1 -milliseconds 2500; lrange [a limit time] 4 end} {-milliseconds 500 -seconds 3}
case "the part of a deadline that is not given stays" {
    interp create a; a limit time -seconds 1 -milliseconds 20; a limit time -seconds 9
    a limit time -milliseconds
} 20
case "empty seconds lift a deadline" {interp create a; a limit time -seconds 1; a limit time -seconds {}; lrange [a limit time] 4 end} {-milliseconds {} -seconds {}}
case "a child shows its parent's deadline" {
    interp create a; a limit time -seconds 2000000000; interp create {a b}
    interp limit {a b} time -seconds
} 2000000000
case "each ancestor sees only its own callback" {
    interp create a; interp create {a b}
    interp limit {a b} commands -command outer; a eval {b limit commands -command inner}
    list [interp limit {a b} commands -command] [a eval {b limit commands -command}]
} {outer inner}
case "a bad option changes nothing" {interp create a; catch {a limit commands -value 5 -granularity 0}; a limit commands -value} {}
own case "memory and work show what is used" {
    interp create a
    lmap kind {memory work} {dict replace [a limit $kind] -used N}
} {{-command {} -granularity 1 -used N -value {}} {-command {} -granularity 1 -used N -value {}}}
own fails "-used is read-only" {[interp create] limit memory -used 0} {option "-used" is read-only}
own fails "a memory limit is not negative" {[interp create] limit memory -value -1} {memory limit value must be at least 0}
own case "a deadline may lie beyond 2038" {interp create a; a limit time -seconds 99999999999999; a eval list 1} 1

fails "the type is checked" {[interp create] limit space} {bad limit type "space": must be commands or time}
fails "the option is checked" {[interp create] limit time -value} {bad option "-value": must be -command, -granularity, -milliseconds, or -seconds}
fails "options come in pairs" {interp create a; interp limit a commands -value 1 -command} {wrong # args: should be "interp limit a commands ?-option value ...?"}
fails "a command limit is not negative" {[interp create] limit commands -value -1} {command limit value must be at least 0} {TCL OPERATION INTERP BADVALUE}
fails "granularity is positive" {[interp create] limit time -granularity 0} {granularity must be at least 1}
fails "seconds are not negative" {[interp create] limit time -seconds -1} {seconds must be at least 0}
fails "milliseconds are not reset alone" {[interp create] limit time -milliseconds {}} {may only reset -milliseconds if -seconds is also being reset} {TCL OPERATION INTERP BADUSAGE}
fails "milliseconds need seconds" {[interp create] limit time -milliseconds 1 -seconds {}} {may only set -milliseconds if -seconds is not also being reset}
fails "an interpreter cannot reach its own limits" {interp limit {} commands -value {}} {limits on current interpreter inaccessible} {TCL OPERATION INTERP SELF}
