# Keeps as many safe interpreters as the argument says, each of which has run a command.
proc main {count} {
    for {set i 0} {$i < $count} {incr i} {[interp create -safe] eval list}
}
main {*}$argv
