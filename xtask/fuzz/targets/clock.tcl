# Any words give a time or an error, and a time that was scanned can be formatted or is refused.

proc check {first args} {
    set second [lindex $args 0]
    catch {clock format $first {*}$args}
    catch {clock add $first {*}$args}
    foreach words [list [list $first {*}$args] [list $first] [list $second -format $first]] {
        if {[catch {clock scan {*}$words} time]} {
            continue
        }
        if {![string is entier -strict $time]} {
            error "\"$time\" is not a time"
        }
        catch {clock format $time -format $first -timezone :America/New_York}
    }
}
