# Running files, however they were saved.

# Sources a file of these bytes.
proc sourcing {bytes args} {
    list apply {{bytes options} {
        set f [open script wb]
        puts -nonewline $f $bytes
        close $f
        source {*}$options script
    }} $bytes $args
}

case "the result is the last command's" [sourcing {list a; list b}] b
case "return ends the file" [sourcing {return early; error late}] early
case "the file knows its name" [sourcing {info script}] script
case "any line ending is a newline" [sourcing "list a \\\r\n{b\r\nc\rd}\r\n"] "a {b\nc\nd}"
case "control-Z ends the script" [sourcing "list a\x1a\xff\{"] a
case "a UTF-8 mark is dropped" [sourcing "\xef\xbb\xbfset x \xc3\xa9" -encoding utf-8] \u00e9
case "a stray byte is Latin-1" [sourcing "# caf\xe9\nset x \"\xe9!\"" -encoding utf-8] \u00e9!
case "an encoding can be named" [sourcing "set x \xa4" -encoding iso8859-15] \u20ac
own case "little-endian UTF-16 is known by its mark" \
    [sourcing [binary format s* {0xfeff 0x6c 0x69 0x73 0x74 0x20 0x011a 13 10}]] \u011a
own case "big-endian UTF-16 is known by its mark" \
    [sourcing [binary format S* {0xfeff 0x6c 0x69 0x73 0x74 0x20 0x011a 13 10}]] \u011a
case "an error names the file and line" "catch {[sourcing "\r\nerror oops"]}; lindex \[split \$errorInfo \\n\] 3" \
    {    (file "script" line 2)}
fails "a missing file" {source absent} {couldn't read file "absent": no such file or directory}
fails "a directory" {source .} {couldn't read file ".": illegal operation on a directory}
fails "an unknown encoding" [sourcing {} -encoding none] {unknown encoding "none"}
fails "an unknown option" {source -e utf-8 f} {bad option "-e": must be -encoding}
fails "an option needs its value" {source -encoding f} {wrong # args: should be "source ?-encoding name? fileName"}
