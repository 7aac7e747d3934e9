# scan.

case "results come as a list" {scan {12 abc 1.5} {%d %s %f}} {12 abc 1.5}
case "results go to variables" {list [scan 3:x %d:%s a b] $a $b} {2 3 x}
case "fields that are not reached are empty" {scan {1 x} {%d %d %d}} {1 {} {}}
case "input that ends at once" {list [scan {} %d] [scan {} %d a] [scan - %d a] [scan x %d a]} {{} -1 -1 0}
case "bases" {scan {17 17 0x1f 0b11 0x10 010 089} {%o %x %x %b %i %i %d}} {15 23 31 3 16 8 89}
case "a base mark needs a digit" {scan 0xg %x%s} {0 xg}
case "integers saturate or wrap without ll" {
    lmap f {%d %u %lld} {scan -99999999999999999999999 $f}
} {-9223372036854775808 9223372036854775808 -99999999999999999999999}
case "unsigned" {scan -1 %u} {18446744073709551615}
case "doubles are decimal" {lmap s {010 1e3 1e .5x -inf 0x10} {scan $s %f}} {10.0 1000.0 1.0 0.5 -Inf 0.0}
case "widths" {scan 12345ab\u00e9d %2d%3d%3s%s} "12 345 ab\u00e9 d"
case "characters keep white space" {scan " \u00e9" %c%c} {32 233}
case "sets" {list [scan abc-1 {%[a-c]%[^0-9]}] [scan {]a-b} {%[]a-]}] [scan x {%[a]}]} {{abc -} {\]a-} {{}}}
case "suppressed fields and offsets" {scan {ab 12} {%*s %n%d%n}} {3 12 5}
case "an offset counts as string bytelength does" {scan "a\0 é" {%*s%n %*s%n}} {3 6}
case "a literal percent sign" {scan 5%x %d%%%s} {5 x}
case "results by position" {scan {a b} {%3$s %1$s}} {b {} a}
fails "positions cannot be mixed with turns" {
    scan a {%1$s %s}
} {cannot mix "%" and "%n$" conversion specifiers} {TCL FORMAT MIXEDSPECTYPES}
fails "a position must have a variable" {
    scan a {%2$s} x
} {"%n$" argument index out of range} {TCL FORMAT INDEXRANGE}
fails "a position is assigned once" {
    scan a {%1$s %1$s} x
} {variable is assigned by multiple "%n$" conversion specifiers} {TCL FORMAT POLYASSIGNED}
fails "every field needs a variable" {
    scan a {%s %s} x
} {different numbers of variable names and field specifiers} {TCL FORMAT FIELDVARMISMATCH}
fails "every variable needs a field" {
    scan a %s x y
} {variable is not assigned by any conversion specifiers} {TCL FORMAT UNASSIGNED}
fails "%c takes no width" {
    scan a %2c
} {field width may not be specified in %c conversion} {TCL FORMAT BADWIDTH}
fails "%s takes no size" {
    scan a %ls
} {field size modifier may not be specified in %s conversion} {TCL FORMAT BADSIZE}
fails "%llu is refused" {scan 1 %llu} {unsigned bignum scans are invalid} {TCL FORMAT BADUNSIGNED}
fails "a set must be closed" {scan a {%[a}} {unmatched [ in format string} {TCL FORMAT BRACKET}
fails "an unknown conversion" {scan a %z} {bad scan conversion character "z"} {TCL FORMAT BADTYPE}
case "later variables are set after one fails" {
    array set a {}; list [catch {scan {1 2} {%d %d} a b} message] $message $b
} {1 {can't set "a": variable is array} 2}
