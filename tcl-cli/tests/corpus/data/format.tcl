# format.

case "text and percent signs" {format {100%% of %s} it} {100% of it}
case "strings are cut and padded by characters" {
    format {%5s|%-5s|%.2s|%05s|%-05s} \u00e9 \u00e9 \u00e9ab ab ab
} "    \u00e9|\u00e9    |\u00e9a|000ab|ab000"
case "characters" {format %c%3c%c 65 233 -1} "A  \u00e9\ufffd"
case "decimal flags" {
    format {%d|%+d|% d|%5d|%-5d|%05d|%.3d|%08.3d|%i} 1 2 3 -4 5 -6 7 8 0x10
} {1|+2| 3|   -4|5    |-0006|007|     008|16}
case "other bases" {
    format {%x|%X|%o|%b|%#x|%#X|%#o|%#b|%#06x|%#o} 255 255 8 5 255 255 8 5 1 0
} {ff|FF|10|101|0xff|0XFF|010|0b101|0x0001|0}
case "negative numbers are unsigned in other bases" {
    format {%x|%u|%hx|%hd|%+x} -1 -1 -1 70000 1
} {ffffffffffffffff|18446744073709551615|ffff|4464|1}
case "integers are cut to 64 bits without ll" {
    format {%d|%lld|%llx|%#llo} 99999999999999999999999 99999999999999999999999 -99999999999999999999999 -8
} {200376420520689663|99999999999999999999999|-152d02c7e14af67fffff|-010}
fails "%llu is refused" {format %llu 1} {unsigned bignum format is invalid} {TCL FORMAT BADUNSIGNED}
case "fixed point rounds the exact value half to even" {
    format {%.0f|%.0f|%.2f|%.2f|%.1f|%f} 0.5 1.5 0.125 2.675 -0.04 1e-7
} {0|2|0.12|2.67|-0.0|0.000000}
case "fixed point of large numbers" {
    format {%.1f|%.25f} 1e22 0.1
} {10000000000000000000000.0|0.1000000000000000055511151}
case "float flags" {format {%8.2f|%-8.2f|%08.2f|%+.1f|%#.0f} 1 1 -1 1 1} {    1.00|1.00    |-0001.00|+1.0|1.}
case "exponents" {format {%e|%.0e|%#.0e|%.2E} 12345.678 1e100 1 1e-5} {1.234568e+04|1e+100|1.e+00|1.00E-05}
case "%g picks the shorter form" {
    lmap x {0 100000 1000000 0.0001 0.00001234 999999.5 1.5} {format %g $x}
} {0 100000 1e+06 0.0001 1.234e-05 1e+06 1.5}
case "%g flags" {format {%#g|%.0g|%.10G|%#.3g} 1 25 1e-10 100} {1.00000|2e+01|1E-10|100.}
case "infinity" {format {%f|%08g|%E} inf inf -inf} {inf|     inf|-INF}
case "a precision beyond any digit" {string length [format %.2000f 0.5]} {2002}
case "widths from arguments" {format {%*d|%*d|%.*f} 4 1 -4 2 1 2.55} {   1|2   |2.5}
case "arguments by position" {format {%2$s %1$s %2$s} a b} {b a b}
fails "positions cannot be mixed with turns" {
    format {%1$s %s} a b
} {cannot mix "%" and "%n$" conversion specifiers} {TCL FORMAT MIXEDSPECTYPES}
fails "a position must exist" {format {%3$s} a} {"%n$" argument index out of range} {TCL FORMAT INDEXRANGE}
fails "too few arguments" {
    format {%s %s} a
} {not enough arguments for all format specifiers} {TCL FORMAT FIELDVARMISMATCH}
fails "an unknown conversion" {format %q 1} {bad field specifier "q"} {TCL FORMAT BADTYPE}
fails "an unfinished specifier" {
    format %5 1
} {format string ended in middle of field specifier} {TCL FORMAT INCOMPLETE}
fails "a double is not an integer" {format %d 1.5} {expected integer but got "1.5"} {TCL VALUE NUMBER}
fails "a word is not a double" {format %f x} {expected floating-point number but got "x"} {TCL VALUE NUMBER}
fails "NaN is refused" {format %f nan} {floating point value is Not a Number} {TCL VALUE DOUBLE NAN}
fails "a width over 2 GiB" {format %3000000000s a} {max size for a Tcl value exceeded} {TCL FORMAT OVERFLOW}
