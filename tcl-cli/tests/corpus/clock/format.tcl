# clock format, and readings of the clock.

case "the readings agree" {
    set before [clock seconds]
    set readings [list [expr {[clock milliseconds] / 1000}] [expr {[clock microseconds] / 1000000}] \
        [expr {[clock clicks -milliseconds] / 1000}] [expr {[clock clicks -microseconds] / 1000000}]]
    lmap reading $readings {expr {$before <= $reading && $reading <= [clock seconds]}}
} {1 1 1 1}
case "clicks are integers" {string is wide -strict [clock clicks]} 1
fails "clicks have two units" {clock clicks -hours} {bad option "-hours": must be -milliseconds or -microseconds}
fails "seconds takes no argument" {clock seconds 1} {wrong # args: should be "clock seconds"}

case "the default format" {clock format 1234567890 -gmt 1} {Fri Feb 13 23:31:30 GMT 2009}
foreach {format text} {
    {%a %A %b %B %h} {Sun Sunday Jan January Jan}
    {%C %y %Y %m %N %d %e %j %J} {20 10 2010 01  1 03  3 003 2455200}
    {%g %G %V %u %w %U %W} {09 2009 53 7 0 01 00}
    {%H %k %I %l %M %S %p %P %s} {16 16 04  4 05 06 PM pm 1262534706}
    {%c|%x|%X|%r|%R|%T|%D} {Sun Jan  3 16:05:06 2010|01/03/2010|16:05:06|04:05:06 pm|16:05|16:05:06|01/03/2010}
    {%+} {Sun Jan  3 16:05:06 GMT 2010}
    {%EC %Ey %EY %EE %Od %Ou} {20 10 2010 C.E. 03 07}
    {%z %Z %Q} {+0000 GMT Stardate 64005.6}
    {%%T %q %Eq %é %} {%T %q %Eq %é %}
    {%n%t} "\n\t"
    {} {}
} {
    case "format $format" [list clock format 1262534706 -gmt 1 -format $format] $text
}
case "days before 15 October 1582 are Julian" {lmap t {-12219292801 -12219292800} {clock format $t -gmt 1 -format %D}} {10/04/1582 10/15/1582}
case "English lands changed in 1752" {lmap t {-6857222401 -6857222400} {clock format $t -gmt 1 -locale en_US -format %D}} {09/02/1752 09/14/1752}
case "years before the era count backwards" {clock format -63517824000 -gmt 1 -format {%Y %EE}} {0044 B.C.E.}
case "every wide integer is a time" {lmap t {-0x8000000000000000 0x7fffffffffffffff} {clock format $t -gmt 1 -format %s}} {-9223372036854775808 9223372036854775807}
case "options may be abbreviated" {clock format 0 -g yes -f %Y} 1970
fails "a time is an integer" {clock format soon} {expected integer but got "soon"}
fails "a time does not wrap" {clock format 0x8000000000000000} {integer value too large to represent}
fails "options come in pairs" {clock format 0 -gmt} {wrong # args: should be "clock format clockval ?-format string? ?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?"} {CLOCK wrongNumArgs}
fails "an unknown option" {clock format 0 -base 0} {bad option "-base": must be -format, -gmt, -locale, or -timezone} {CLOCK badOption -base}
fails "-gmt excludes -timezone" {clock format 0 -gmt 0 -timezone UTC} {cannot use -gmt and -timezone in same call} {CLOCK gmtWithTimezone}

foreach {zone winter summer} {
    :Europe/Paris {01:00 +0100 CET} {02:00 +0200 CEST}
    Australia/Adelaide {10:30 +1030 ACDT} {09:30 +0930 ACST}
    UTC {00:00 +0000 UTC} {00:00 +0000 UTC}
    +0545 {05:45 +0545 +0545} {05:45 +0545 +0545}
    -01:02:03 {22:57 -010203 -01:02:03} {22:57 -010203 -01:02:03}
    <+03>-3 {03:00 +0300 +03} {03:00 +0300 +03}
    AB5CD {19:00 -0500 AB} {20:00 -0400 CD}
    XST-2XDT-4,M1.1.0/0,M2.1.0 {02:00 +0200 XST} {02:00 +0200 XST}
} {
    case "zone $zone" [format {lmap t {1577836800 1593561600} {clock format $t -format {%%R %%z %%Z} -timezone %s}} $zone] [list $winter $summer]
}
fails "an unknown location" {clock format 0 -timezone :Mars/Olympus} {time zone ":Mars/Olympus" not found} {CLOCK badTimeZone :Mars/Olympus}
fails "locations are case-sensitive" {clock format 0 -timezone europe/paris} {time zone europe/paris not found}
fails "a zone is not a path" {clock format 0 -timezone :../../../etc/localtime} {time zone ":../../../etc/localtime" not found}
case "the environment chooses the default zone" {
    set saved [array get env *TZ]
    set env(TZ) Asia/Tokyo
    set zones [clock format 0 -format %Z]
    lappend zones [clock format 0 -format %Z -timezone :localtime]
    set env(TCL_TZ) +0100
    lappend zones [clock format 0 -format %Z]
    unset env(TZ) env(TCL_TZ)
    array set env $saved
    set zones
} {JST +0900 +0100}
case "zones work in a safe child" {[interp create -safe] eval {clock format 0 -format %R -timezone :Asia/Kolkata}} 05:30
own case "summer time goes on after 2099" {clock format 5000000000 -format %Z -timezone :America/New_York} EDT
