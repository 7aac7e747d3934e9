# Opening, reading, writing, positioning and closing.

case "lines come back as they were written" {
    set f [open data w+]
    puts $f one
    puts -nonewline $f two
    seek $f 0
    list [gets $f] [eof $f] [gets $f line] $line [eof $f] [gets $f line] $line
} {one 0 3 two 1 -1 {}}
case "gets counts characters, not bytes" {
    set f [open data w+]
    fconfigure $f -encoding utf-8
    puts $f caf\u00e9
    seek $f 0
    list [gets $f line] [tell $f]
} {4 6}
case "gets sets links, elements and traced locals, the second time too" {
    set f [open data w+]
    puts $f [join {1 2 3 4 5 6} \n]
    seek $f 0
    apply {{f} {
        upvar 1 outer link
        trace add variable traced write {apply {args {incr ::writes}}}
        foreach name {link link array(key) array(key) traced traced} {gets $f $name}
        list $::outer $array(key) $traced $::writes
    }} $f
} {2 4 6 2}
case "read takes a count, or drops the last newline" {
    set f [open data w+]
    puts $f abcdef\n
    seek $f 0
    list [read $f 0] [read $f 2] [read -nonewline $f]
} "{} ab {cdef\n}"
case "the old nonewline words still work" {
    set f [open data w+]
    puts $f a\n nonewline
    seek $f 0
    read $f nonewline
} a
case "eof needs a read that meets the end, and a file may grow after it" {
    set out [open data w]
    set in [open data]
    puts -nonewline $out ab; flush $out
    set seen [list [read $in 2] [eof $in] [read $in 1] [eof $in]]
    puts -nonewline $out c; flush $out
    lappend seen [read $in 1] [eof $in]
} {ab 0 {} 1 c 0}
case "a write lands where reading stopped" {
    set f [open data w+]
    puts -nonewline $f abcdef
    seek $f 0
    read $f 2
    puts -nonewline $f X
    list [tell $f] [read $f] [seek $f 0] [read $f]
} {3 def {} abXdef}
case "seek counts from three origins" {
    set f [open data w+]
    puts -nonewline $f abcdef
    list [seek $f -2 end; read $f 1] [seek $f -3 current; read $f 1] [seek $f 1 start; read $f 1]
} {e c b}
case "a appends always, and a+ only starts at the end" {
    foreach mode {w a a+} text {123 45 x} {
        set f [open data $mode]
        lappend starts [tell $f]
        seek $f 0
        puts -nonewline $f $text
        close $f
    }
    list $starts [read [open data]]
} {{0 3 5} x2345}
case "access flags" {
    set f [open data {WRONLY CREAT EXCL BINARY} 0600]
    list [fconfigure $f -encoding] [catch {open data {WRONLY CREAT EXCL}} message] $message
} {binary 1 {couldn't open "data": file already exists}}
case "truncate cuts at a length or at the position" {
    set f [open data w+]
    puts -nonewline $f abcdef
    chan truncate $f 4
    set size [file size data]
    seek $f 0; read $f 1
    chan truncate $f
    list $size [file size data]
} {4 1}
case "pending counts buffered bytes" {
    lassign [chan pipe] r w
    puts $w a\nbcd
    set before [list [chan pending output $w] [chan pending input $w]]
    flush $w; gets $r
    list $before [chan pending input $r] [tell $r]
} {{6 -1} 4 -1}
case "names lists what is open" {
    set f [open data w]
    list [expr {[chan names file*] eq $f}] [close $f] [lsort [chan names]]
} {1 {} {stderr stdin stdout}}
case "chan has the older commands too" {
    set f [open data w+]
    chan puts $f a\nb; chan flush $f; chan seek $f 0
    list [chan gets $f] [chan tell $f] [chan read -nonewline $f] [chan eof $f] [chan blocked $f] [chan close $f]
} {a 2 b 1 0 {}}
case "closing the only side closes the channel" {
    close [open data w] write
    chan names file*
} {}
case "a broken pipe is reported by flush and by close" {
    lassign [chan pipe] r w
    close $r
    puts $w lost
    catch {flush $w} first
    puts $w lost
    catch {close $w} second
    list [string map [list $w W] $first] $second $::errorCode
} {{error flushing "W": broken pipe} {broken pipe} {POSIX EPIPE {broken pipe}}}

fails "an unknown channel" {gets nowhere} {can not find channel named "nowhere"} {TCL LOOKUP CHANNEL nowhere}
fails "writing what is for reading" {puts stdin a} {channel "stdin" wasn't opened for writing}
fails "reading what is for writing" {read stdout} {channel "stdout" wasn't opened for reading}
fails "a negative count" {read stdin -1} {expected non-negative integer but got "-1"} {TCL VALUE NUMBER}
fails "read has two forms" {read} {wrong # args: should be "read channelId ?numChars?" or "read ?-nonewline? channelId"}
fails "puts with a stray word" {puts a b c} {wrong # args: should be "puts ?-nonewline? ?channelId? string"}
fails "a bad origin" {seek stdin 0 middle} {bad origin "middle": must be start, current, or end}
fails "a side that is not open" {close stdin write} {Half-close of write-side not possible, side not opened or already closed}
fails "a negative length" {chan truncate stdout -1} {cannot truncate to negative length of file}
fails "a bad direction for pending" {chan pending up stdin} {bad mode "up": must be input or output}
fails "pipe takes no arguments" {chan pipe a} {wrong # args: should be "chan pipe "}
fails "a missing file" {open missing} {couldn't open "missing": no such file or directory} {POSIX ENOENT {no such file or directory}}
fails "bad access letters" {open data rw} {illegal access mode "rw"}
fails "flags without a direction" {open data CREAT} {access mode must include either RDONLY, WRONLY, or RDWR}

case "a long read leaves as much in the buffer as short ones would" {
    set file [open long w]
    puts -nonewline $file [string repeat abcdefghij 30000]
    close $file
    set file [open long]
    set result [list [string length [read $file 100001]] [chan pending input $file] [tell $file]]
    lappend result [string range [read $file] 0 2] [eof $file]
    close $file
    set result
} {100001 2399 100001 bcd 1}
