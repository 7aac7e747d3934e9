# fconfigure: buffering, line ends, end-of-file characters and blocking.

case "the options of a new file" {
    dict remove [fconfigure [open data w+]] -encoding
} {-blocking 1 -buffering full -buffersize 4096 -eofchar {{} {}} -translation {auto lf}}
case "binary sets three options" {
    set f [open data w]
    fconfigure $f -eofchar x -translation binary
    list [fconfigure $f -encoding] [fconfigure $f -eofchar] [chan configure $f -translation]
} {binary {{}} lf}
case "the buffer size is clamped" {
    set f [open data w]
    lmap size {0 77 99999999} {fconfigure $f -buffersize $size; fconfigure $f -buffersize}
} {1 77 1048576}
case "when each kind of buffering writes" {
    lmap buffering {full line none} {
        set f [open $buffering w]
        fconfigure $f -buffering $buffering -buffersize 8
        lmap text [list ab c\n defghijkl] {puts -nonewline $f $text; file size $buffering}
    }
} {{0 0 8} {0 4 12} {2 4 13}}
case "line ends on output" {
    lmap translation {lf cr crlf auto} {
        set f [open data w]
        fconfigure $f -translation $translation
        puts $f a
        close $f
        binary encode hex [read [open data rb]]
    }
} {610a 610d 610d0a 610a}
case "line ends on input" {
    set f [open data wb]; puts -nonewline $f a\r\nb\rc\nd\r; close $f
    lmap translation {auto lf cr crlf} {
        set f [open data]
        fconfigure $f -translation $translation -buffersize 2
        string map {\r R \n N} [read $f]
    }
} {aNbNcNdN aRNbRcNdR aNNbNcNdN aNbRcNdR}
case "a line feed that arrives late belongs to the return before it" {
    lassign [chan pipe] r w
    fconfigure $w -translation lf -buffering none
    puts -nonewline $w a\r
    set first [gets $r]
    puts $w \nb
    list $first [gets $r]
} {a b}
case "input stops at the end-of-file character until that changes" {
    set f [open data w+]
    puts -nonewline $f ab\x1acd
    seek $f 0
    fconfigure $f -eofchar {\x1a {}}
    set seen [list [read $f] [eof $f] [read $f] [tell $f]]
    fconfigure $f -eofchar {}
    lappend seen [eof $f] [string length [read $f]]
} {ab 1 {} 2 0 3}
case "closing writes the end-of-file character" {
    set f [open data w]
    fconfigure $f -eofchar !
    puts -nonewline $f a
    close $f
    read [open data]
} a!
case "the encoding may change between reads" {
    set f [open data wb]; puts -nonewline $f \xc3\xa9\n\xc3\xa9; close $f
    set f [open data]
    fconfigure $f -encoding utf-8
    set first [gets $f]
    fconfigure $f -encoding binary
    list [string length $first] [string length [read $f]]
} {1 2}
case "a non-blocking gets waits for a whole line" {
    lassign [chan pipe] r w
    fconfigure $r -blocking 0
    puts -nonewline $w par; flush $w
    set seen [list [gets $r line] [fblocked $r] [eof $r]]
    puts $w t; flush $w
    lappend seen [gets $r] [fblocked $r]
} {-1 1 0 part 0}
case "a non-blocking read keeps back half a character" {
    lassign [chan pipe] r w
    fconfigure $r -blocking 0 -encoding utf-8
    fconfigure $w -translation binary -buffering none
    puts -nonewline $w a\xc3
    set first [read $r]
    puts -nonewline $w \xa9
    list $first [scan [read $r] %c]
} {a 233}

fails "an unknown option" {fconfigure stdin -b} {bad option "-b": should be one of -blocking, -buffering, -buffersize, -encoding, -eofchar, or -translation}
fails "a value is missing" {fconfigure stdin -a b -c} {wrong # args: should be "fconfigure channelId ?-option value ...?"}
fails "bad buffering" {fconfigure stdin -buffering some} {bad value for -buffering: must be one of full, line, or none}
fails "a bad translation" {fconfigure stdin -translation dos} {bad value for -translation: must be one of auto, binary, cr, lf, crlf, or platform}
fails "three translations" {fconfigure stdin -translation {lf lf lf}} {bad value for -translation: must be a one or two element list}
fails "an end-of-file character beyond ASCII" {fconfigure stdin -eofchar \u00e9} {bad value for -eofchar: must be non-NUL ASCII character}
