# chan push, chan pop and zlib push.

case "a transform covers what is written between push and pop" {
    proc upper {method handle {data ""}} {
        switch $method initialize {list initialize finalize write flush} write {string toupper $data} flush {list !}
    }
    set f [open data w]
    puts -nonewline $f a
    puts -nonewline [chan push $f upper] b
    chan pop $f
    puts -nonewline $f c
    close $f
    read [open data]
} aB!c
case "input that was buffered before the push is transformed, and drain ends it" {
    proc upper {method handle {data ""}} {
        switch $method initialize {list initialize finalize read drain} read {string toupper $data} drain {list !}
    }
    set f [open data w+]; puts -nonewline $f a\nb; seek $f 0
    list [gets $f] [read [chan push $f upper]]
} {a B!}
case "limit? leaves the rest for after the pop" {
    proc head {method handle {data ""}} {
        switch $method initialize {list initialize finalize read limit?} limit? {set ::left} read {
            incr ::left -[string length $data]
            string toupper $data
        }
    }
    set left 2
    set f [open data w+]; puts -nonewline $f abcd; seek $f 0
    list [read [chan push $f head]] [chan pop $f] [read $f]
} {AB {} cd}
case "transforms stack, the newest outermost" {
    proc mark {mark method handle {data ""}} {
        switch $method initialize {list initialize finalize write} write {string cat $mark $data}
    }
    set f [open data w]
    chan push $f {mark 1}; chan push $f {mark 2}
    puts -nonewline $f x
    close $f
    read [open data]
} 12x
case "popping a bare channel does nothing" {chan pop [open data w]; llength [chan names file*]} 1
own case "a stack has a limit" {
    proc idle {method args} {if {$method eq "initialize"} {list initialize finalize write}}
    set f [open data w]
    while {![catch {chan push $f idle}]} {incr count}
    list $count $::errorCode
} {63 {TCL LIMIT TRANSFORMS}}

case "each format survives a round trip" {
    set text [string repeat "some text\n" 3000]
    lmap {pack unpack} {compress decompress deflate inflate gzip gunzip} {
        set f [zlib push $pack [open data wb] -level 9]
        puts -nonewline $f $text
        close $f
        list [expr {[file size data] < 300}] [string equal [read [zlib push $unpack [open data rb]]] $text]
    }
} {{1 1} {1 1} {1 1}}
case "a gzip header and checksum can be read back" {
    set f [zlib push gzip [open data wb] -header {comment hi}]
    puts -nonewline $f abc
    close $f
    set f [zlib push gunzip [open data rb]]
    list [read $f] [dict get [fconfigure $f -header] comment] [expr {[fconfigure $f -checksum] == [zlib crc32 abc]}]
} {abc hi 1}
case "a sync flush lets the reader catch up, with a dictionary" {
    lassign [chan pipe] r w
    zlib push compress $w -dictionary words
    zlib push decompress $r -dictionary words
    fconfigure $r -blocking 0
    puts $w words; flush $w
    fconfigure $w -flush sync
    gets $r
} words
case "what follows a compressed stream can be read after the pop" {
    set f [open data wb+]
    puts -nonewline $f [zlib compress inside]outside
    seek $f 0
    list [read [zlib push decompress $f]] [chan pop $f] [read $f]
} {inside {} outside}

fails "a transform for the wrong direction" {proc h args {list initialize finalize write}; chan push stdin h} {chan handler "h" makes the channel inaccessible}
fails "corrupt input" {
    set f [open data wb+]; puts $f "plainly not compressed"; seek $f 0
    read [zlib push gunzip $f]
} {incorrect header check}
fails "compressing input" {zlib push gzip stdin} {compression may only be applied to writable channels} {TCL ZIP UNWRITABLE}
fails "an option with no value" {zlib push gzip stdout -level} {value missing for -level option} {TCL ZIP NOVAL}
fails "a bad read-ahead" {zlib push gunzip stdin -limit 0} {read ahead limit must be 1 to 65536}
fails "push needs a channel" {zlib push gzip} {wrong # args: should be "zlib push mode channel ?options...?"}
