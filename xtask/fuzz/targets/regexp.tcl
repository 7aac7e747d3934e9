# The ways of asking for a match take different paths through the engine, and must agree.

proc check {pattern {text aab} {replacement {\1}} args} {
    catch {regexp $pattern $text $replacement {*}$args}
    catch {regsub $pattern $text $replacement {*}$args}
    if {[catch {regexp -- $pattern $text} matches]} {
        return
    }
    regexp -about -- $pattern
    set ranges [regexp -inline -indices -- $pattern $text]
    if {$matches != ([llength $ranges] > 0)} {
        error "asking for the submatches changes whether it matches"
    }
    foreach range $ranges part [regexp -inline -- $pattern $text] {
        if {[string range $text {*}$range] ne $part} {
            error "the indices $range are not those of \"$part\""
        }
    }
    if {[regsub -all -- $pattern $text &] ne $text} {
        error "replacing each match by itself changes the text"
    }
    catch {regsub -all -nocase -line -start 1 -- $pattern $text $replacement}
}
