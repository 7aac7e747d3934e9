# clock add.

foreach {start spans zone end} {
    {2000-01-31 12:00} {1 month} :UTC {2000-02-29 12:00}
    {2000-02-29 12:00} {-1 year} :UTC {1999-02-28 12:00}
    {2000-01-31 12:00} {1 month 1 month} :UTC {2000-03-29 12:00}
    {2000-01-31 12:00} {-14 months} :UTC {1998-11-30 12:00}
    {2000-01-01 12:00} {2 weeks 1 day 3 hours -10 minutes 120 seconds} :UTC {2000-01-16 14:52}
    {2020-03-28 12:00} {1 day} :Europe/Rome {2020-03-29 12:00}
    {2020-03-28 12:00} {24 hours} :Europe/Rome {2020-03-29 13:00}
    {2020-03-28 02:30} {1 day} :Europe/Rome {2020-03-29 01:30}
    {2020-03-07 02:30} {1 day} :America/Denver {2020-03-08 03:30}
    {1582-10-04 00:00} {1 day} :UTC {1582-10-15 00:00}
    {2000-01-01 00:00} {} :UTC {2000-01-01 00:00}
} {
    case "$start plus $spans in $zone" [list apply {{start spans zone} {
        set options [list -format {%Y-%m-%d %R} -timezone $zone]
        clock format [clock add [clock scan $start {*}$options] {*}$spans -timezone $zone] {*}$options
    }} $start $spans $zone] $end
}
case "options may come first" {clock add 0 -gmt 1 1 day} 86400
case "the locale chooses the calendar" {lmap locale {en {}} {clock add -6857308800 1 month -gmt 1 -locale $locale}} {-6855667200 -6854716800}
fails "an unknown unit" {clock add 0 1 eon} {unknown unit "eon", must be  years, months, weeks, days, hours, minutes or seconds} {CLOCK badUnit eon}
fails "a count is an integer" {clock add 0 1.5 days} {bad option "1.5", must be -gmt, -locale or -timezone} {CLOCK badOption 1.5}
fails "a time is a number" {clock add now 1 day} {expected number but got "now"}
fails "counts and units come in pairs" {clock add 0 1} {wrong # args: should be "clock add clockval ?number units?... ?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?"} {CLOCK wrongNumArgs}
own case "a year later is later before the common era too" {clock add -80000000000 1 year -gmt 1} -79968464000
own fails "a sum must fit" {clock add 0x7fffffffffffffff 1 day -gmt 1} {requested date too large to represent}
