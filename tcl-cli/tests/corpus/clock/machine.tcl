# The zones and locales of the machine, and what a safe child has of them.

set under {
    proc under {zone script} {
        exec env TZ=$zone [info nameofexecutable] << "puts \[$script\]"
    }
    set show {clock format 1000000000 -format {%z %Z}}
}

foreach {zone expected} {
    :/usr/share/zoneinfo/Asia/Tokyo {+0900 +0900}
    /usr/share/zoneinfo/Asia/Tokyo {+0900 +0900}
    ../zoneinfo/Asia/Tokyo {+0900 +0900}
    :Asia/Tokyo {+0900 JST}
    :JST-9 {+0900 +0900}
    no/such/zone {+0000 +0000}
    /dev/zero {+0000 +0000}
} {
    case "TZ is $zone" "$under; under $zone \$show" $expected
}
case "a safe child has the parent's local time" [string cat $under {
    under Asia/Tokyo "\[interp create -safe\] eval {$show}"
}] {+0900 JST}
fails "-timezone takes no path" {clock format 0 -timezone :/usr/share/zoneinfo/UTC} {time zone ":/usr/share/zoneinfo/UTC" not found}
fails "-timezone stays in the database" {clock format 0 -timezone :../zoneinfo/UTC} {time zone ":../zoneinfo/UTC" not found}

case "a safe child has the parent's locales" {
    [interp create -safe] eval {
        list [clock format 0 -gmt 1 -locale de -format %B] [clock format 0 -gmt 1 -locale fr_CA_unheard -format %A] \
            [clock scan {1 Februar 1970} -gmt 1 -locale de -format {%d %B %Y}] [clock format 0 -gmt 1 -locale zz -format %B]
    }
} {Januar jeudi 2678400 January}
own case "a locale that does not exist leaves nothing behind in the parent" {
    exec [info nameofexecutable] << {
        [interp create -safe] eval {foreach name {de de_x1 x2 x3} {clock format 0 -locale $name -format %B}}
        puts [lsearch -all -inline [namespace eval ::tcl::clock {::msgcat::mcpackagelocale loaded}] *x?]
    }
} {}
