# binary format, scan, encode and decode.

case "strings are cut or padded" {binary encode hex [binary format a3A3aa* x y zz \u0141]} {7800007920207a41}
case "bits and nibbles" {binary encode hex [binary format b*B3h3H* 100000001 111 abc abc]} {0101e0ba0cabc0}
case "integers in both orders" {
    binary encode hex [binary format csSiIwW 257 1 1 -2 2 3 3]
} {0101000001feffffff0000000203000000000000000000000000000003}
case "lists of integers" {binary encode hex [binary format c2S* {1 2 3} {4 5}]} {010200040005}
case "floats" {
    binary encode hex [binary format RrQR 1.5 1.5 -2 1e300]
} {3fc000000000c03fc0000000000000007f7fffff}
case "native fields read back" {
    binary scan [binary format tnmfd 1 2 3 0.5 0.25] tnmfd a b c d e; list $a $b $c $d $e
} {1 2 3 0.5 0.25}
case "the cursor moves" {binary encode hex [binary format a3X2a@5x2X*a@*a abc x y z]} {797863000000007a}
fails "binary format needs enough arguments" {
    binary format aa x
} {not enough arguments for all format specifiers} {NONE}
fails "binary format needs enough elements" {
    binary format c3 {1 2}
} {number of elements in list does not match count} {NONE}
fails "binary format checks the template first" {binary format cz x} {bad field specifier "z"} {NONE}
fails "binary format checks numbers" {binary format i 1.5} {expected integer but got "1.5"} {TCL VALUE NUMBER}
fails "binary format checks digits" {
    binary format b* 102
} {expected binary string but got "102" instead} {NONE}
fails "x takes no star" {binary format x*} {cannot use "*" in format string with "x"} {NONE}
fails "@ needs a count" {binary format @} {missing count for "@" field specifier} {NONE}
case "binary scan of strings" {binary scan "ab \0cd \0" a4A* a b; list [string length $a] $b} {4 cd}
case "binary scan of digits" {binary scan \x81\x1f\xa5 B8h2b3 a b c; list $a $b $c} {10000001 f1 101}
case "binary scan of signed and unsigned" {
    binary scan [string repeat \xff 22] {c cu s Su w wu} a b c d e f; list $a $b $c $d $e $f
} {-1 255 -1 65535 -1 18446744073709551615}
case "binary scan of lists" {binary scan \1\2\3\4\5 c1S* a b; list $a $b} {1 {515 1029}}
case "binary scan stops when data runs out" {list [binary scan abc a2i a b] [info exists b]} {1 0}
case "binary scan moves the cursor" {binary scan abcde x2aX2a@4ax9a* a b c d; list $a $b $c $d} {c b e {}}
fails "binary scan needs enough variables" {
    binary scan ab aa x
} {not enough arguments for all format specifiers} {NONE}
case "hex" {list [binary encode hex \0\xffA] [binary decode hex {4 1 4a4}]} {00ff41 AJ}
fails "hex rejects other characters" {
    binary decode hex 4x
} {invalid hexadecimal digit "x" at position 1} {TCL BINARY DECODE INVALID}
fails "strict hex rejects spaces" {
    binary decode hex -strict {4 1}
} {invalid hexadecimal digit " " at position 1} {TCL BINARY DECODE INVALID}
case "base64 pads" {lmap s {{} a ab abc} {binary encode base64 $s}} {{} YQ== YWI= YWJj}
case "base64 wraps" {binary encode base64 -maxlen 4 -wrapchar / abcdefghi} {YWJj/ZGVm/Z2hp}
case "base64 skips what does not belong" {
    lmap s {{YW Jj} YQ YQ==YQ== Y} {binary decode base64 $s}
} {abc a a {}}
fails "strict base64 rejects spaces" {
    binary decode base64 -strict {YW Jj}
} {invalid base64 character " " at position 2} {TCL BINARY DECODE INVALID}
fails "strict base64 rejects data after padding" {
    binary decode base64 -strict YQ==YQ==
} {invalid base64 character "=" at position 3} {TCL BINARY DECODE INVALID}
fails "a line length must not be negative" {
    binary encode base64 -maxlen -1 a
} {line length out of range} {TCL BINARY ENCODE LINE_LENGTH}
fails "options come in pairs" {
    binary encode base64 -maxlen a
} {wrong # args: should be "binary encode base64 ?-maxlen len? ?-wrapchar char? data"} {TCL WRONGARGS}
case "uuencode" {split [binary encode uuencode -maxlen 9 abcdefg] \n} {&86)C9&5F !9P {}}
case "uuencode reads back" {
    string equal [binary decode uuencode [binary encode uuencode [string repeat \0\xffx 50]]] [string repeat \0\xffx 50]
} {1}
fails "uuencode needs a line ending that decodes" {
    binary encode uuencode -wrapchar x a
} {invalid wrapchar; will defeat decoding} {TCL BINARY ENCODE WRAPCHAR}
fails "strict uuencode rejects a short line" {
    binary decode uuencode -strict {&86)C}
} {short uuencode data} {TCL BINARY DECODE SHORT}
fails "formats cannot be abbreviated" {
    binary encode h a
} {unknown subcommand "h": must be base64, hex, or uuencode} {TCL LOOKUP SUBCOMMAND h}
