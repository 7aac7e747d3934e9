# clock scan, with a format and without. The base is Wednesday 18 May 2033, 03:33:20 UTC.

proc scans {text result args} {
    case "scan \"$text\" $args" [format {clock format [%s] -gmt 1 -format {%%Y-%%m-%%d %%T}} \
        [list clock scan $text -base 2000000000 -gmt 1 {*}$args]] $result
}

foreach {format text result} {
    {%Y-%m-%d %T} { 2004-2-29 1:2:3 } {2004-02-29 01:02:03}
    {%Y%m%d} 2004111 {2004-11-01 00:00:00}
    {%m%d%Y} 112004 {2004-01-01 00:00:00}
    {%C %y %j} {19 99 365} {1999-12-31 00:00:00}
    {%y %b %e} {37 dec 1} {2037-12-01 00:00:00}
    {%y %B %e} {38 SEPTEM 1} {1938-09-01 00:00:00}
    {%G-W%V-%u} 2009-W53-7 {2010-01-03 00:00:00}
    {%g %V %a} {09 1 monday} {2008-12-29 00:00:00}
    {%V %w} {1 0} {2033-01-09 00:00:00}
    {%m/%d} 2/30 {2033-03-02 00:00:00}
    %d 7 {2033-05-07 00:00:00}
    %A Friday {2033-05-20 00:00:00}
    %Y 1999 {2033-05-18 00:00:00}
    {%J %H} {2451545 12} {2000-01-01 12:00:00}
    {%Y %s} {1999 -60} {1969-12-31 23:59:00}
    {%Y%j %Y%m%d} {2000100 20000102} {2000-01-02 00:00:00}
    {%Y%m%d %Y%j} {20000102 2000100} {2000-04-09 00:00:00}
    {%I:%M %p} {12:30 am} {2033-05-18 00:30:00}
    {%l%P} 1p {2033-05-18 13:00:00}
    {%H %S} {5 30} {2033-05-18 05:00:00}
    {%R %z} {12:00 -03:30} {2033-05-18 15:30:00}
    {%D %R %Z} {1/1/2000 12:00 pdt} {2000-01-01 19:00:00}
    {%Od%%%t%U} "09%\t11" {2033-05-09 00:00:00}
    %c {Sat Jan  1 01:02:03 2000} {2000-01-01 01:02:03}
} {
    scans $text $result -format $format
}
case "an era can be scanned" {clock scan {0044-03-15 b.c.} -gmt 1 -format {%Y-%m-%d %EE}} -63517996800
case "east of Greenwich a repeated time is the later" {clock scan {2020-10-25 02:30} -format {%Y-%m-%d %R} -timezone :Europe/Rome} 1603589400
case "west of it, the earlier" {clock scan {2020-11-01 01:30} -format {%Y-%m-%d %R} -timezone :America/Denver} 1604215800
case "a skipped time is moved" {clock scan {2020-03-29 02:30} -format {%Y-%m-%d %R} -timezone :Europe/Rome} 1585441800
fails "the input must match" {clock scan 99-1-1 -format %Y-%m-%d} {input string does not match supplied format} {CLOCK badInputString}
fails "a prefix must be unique" {clock scan ju -format %b} {input string does not match supplied format}
fails "a weekday is at most 7" {clock scan 9 -format %u} {day of week is greater than 7} {CLOCK badDayOfWeek}
fails "a date ends with 9999" {clock scan 6000000 -format %J} {requested date too large to represent} {CLOCK dateTooLarge}
fails "seconds must fit" {clock scan 99999999999999999999 -format %s} {integer value too large to represent}
fails "an unknown abbreviation" {clock scan xyz -format %Z} {time zone "xyz" not found} {CLOCK badTZName xyz}
fails "an unknown option" {clock scan now -x 1} {bad option "-x", must be -base, -format, -gmt, -locale or -timezone} {CLOCK badOption -x}
fails "options come in pairs" {clock scan} {wrong # args: should be "clock scan string ?-base seconds? ?-format string? ?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?"}
own fails "a hopeless match is given up quickly" {clock scan [string repeat 1 90]x -format [string repeat %d 60]} {input string does not match supplied format}

foreach {text result} {
    now {2033-05-18 03:33:20}
    {5:06:07 p.m.} {2033-05-18 17:06:07}
    0930 {2033-05-18 09:30:00}
    {12 am (a (nested) remark)} {2033-05-18 00:00:00}
    7/4 {2033-07-04 00:00:00}
    7/4/76 {1976-07-04 00:00:00}
    {July 4, 1976 9:00 EDT} {1976-07-04 13:00:00}
    {Sun, 4 Jul 1976 09:00:00 +0230} {1976-07-04 06:30:00}
    {Jul 4 09:00 PST DST 1976} {1976-07-04 16:00:00}
    4-Jul-1976 {1976-07-04 00:00:00}
    1976-07-04T09:08:07Z {1976-07-04 09:08:07}
    19760704T090807 {1976-07-04 09:08:07}
    {19760704 090807} {1976-07-04 09:08:07}
    tomorrow {2033-05-19 00:00:00}
    {yesterday 3pm} {2033-05-17 15:00:00}
    {90 mins} {2033-05-18 05:03:20}
    {1 fortnight 2 hours ago} {2033-05-03 22:00:00}
    {1/31/2000 +1 month} {2000-02-29 00:00:00}
    {last year} {2032-05-18 00:00:00}
    wednesday {2033-05-18 00:00:00}
    {next wed} {2033-05-25 00:00:00}
    {last friday} {2033-05-13 00:00:00}
    {3 tues} {2033-06-07 00:00:00}
    {next may} {2034-05-18 00:00:00}
    {next 2 june} {2034-06-18 00:00:00}
    {epoch 1 day} {1970-01-02 00:00:00}
    {stardate 54500.5} {2000-07-02 12:00:00}
} {
    scans $text $result
}
foreach {text reason} {
    {3 dogs} {syntax error (characters 1-5)}
    {5:} {syntax error (characters 2-2)}
    {1:00 2:00} {more than one time of day in string}
    {1/1 2/2} {more than one date in string}
    {UTC CET} {more than one time zone in string}
    {mon tue} {more than one weekday in string}
    {next may next june} {more than one ordinal month in string}
    {20000101MST010101} {}
} {
    fails "free-form $text" [list clock scan $text] "unable to convert date-time string \"$text\": $reason"
}
fails "free-form dates have no locale" {clock scan now -locale de} {legacy [clock scan] does not support -locale} {CLOCK flagWithLegacyFormat}
own fails "a number must not overflow" {clock scan {99999999999 days}} {unable to convert date-time string "99999999999 days": syntax error (characters 0-10)}
