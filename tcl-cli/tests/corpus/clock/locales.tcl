# Catalogues that scripts set through msgcat.

case "formatting goes on after the caches are cleared" {
    set before [clock format 0 -timezone :Europe/Paris -format %B%H]
    ::tcl::clock::ClearCaches
    list $before [clock format 0 -timezone :Europe/Paris -format %B%H]
} {January01 January01}

# The other cases need the msgcat package of an installed Tcl.
if {[catch {package require msgcat}]} return

set catalogue {
    package require msgcat
    namespace eval ::tcl::clock {
        ::msgcat::mcmset xx {
            MONTHS_FULL {Uno Due Tre Quattro Cinque Sei Sette Otto Nove Dieci Undici Dodici}
            DATE_FORMAT {%d. %B %Y}
            LOCALE_NUMERALS {zero one two three four five}
            LOCALE_ERAS {{-1000000000 Old 1900} {0 New 1969}}
            LOCALE_YEAR_FORMAT {%EC/%Ey}
            AM early PM late
            GREGORIAN_CHANGE_DATE 2500000
        }
        ::msgcat::mcset xx_yy DATE_FORMAT {%B %Od}
    }
}
foreach {name script result} {
    "a locale has its own names and formats" {clock format 2000000 -gmt 1 -locale xx -format {%x %a %p %P}} {11. Uno 1970 Sat EARLY early}
    "a region falls back on its language" {clock format 1300000 -gmt 1 -locale XX_yy -format %x} {Uno three}
    "eras name the year" {clock format 2000000 -gmt 1 -locale xx -format %EY} New/one
    "scanning uses the names" {clock scan {11. uno 1970} -gmt 1 -locale xx -format %x} 1987200
    "scanning uses the numerals" {clock scan {three late} -gmt 1 -base 0 -locale xx -format {%OI %p}} 54000
    "the current locale is msgcat's" {msgcat::mclocale xx; clock format 2000000 -gmt 1 -locale current -format %B} Uno
    "the default is the root locale" {msgcat::mclocale xx; clock format 0 -gmt 1 -format %B} January
    "an unknown locale is the root locale" {clock format 0 -gmt 1 -locale zz -format %x} 01/01/1970
} {
    case $name "$catalogue; $script" $result
}
own case "a format that contains itself is replaced once" {
    package require msgcat
    namespace eval ::tcl::clock {::msgcat::mcset xx DATE_FORMAT <%x>}
    clock format 0 -gmt 1 -locale xx -format %x
} <%x>
