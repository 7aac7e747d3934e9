# The encoding command.

case "single-byte encodings" {
    lmap {name text} {iso8859-1 \u00e9 cp1252 \u20ac koi8-r \u0434 cp437 \u2591 iso8859-8 \u05e0 macRoman \u00e9 ebcdic A} {
        set bytes [encoding convertto $name $text]
        list [binary encode hex $bytes] [expr {[encoding convertfrom $name $bytes] eq $text}]
    }
} {{e9 1} {80 1} {c4 1} {b0 1} {f0 1} {8e 1} {c1 1}}
case "multi-byte encodings" {
    lmap name {utf-8 shiftjis euc-jp jis0208 euc-cn big5 euc-kr iso2022-jp} {
        set bytes [encoding convertto $name \u65e5]
        list [binary encode hex $bytes] [expr {[encoding convertfrom $name $bytes] eq "\u65e5"}]
    }
} {{e697a5 1} {93fa 1} {c6fc 1} {467c 1} {c8d5 1} {a4e9 1} {eced 1} {1b2442467c1b2842 1}}
case "iso2022-kr has a preamble and shifts" {binary encode hex [encoding convertto iso2022-kr a\uac00]} 1b242943610e30210f
case "both spellings of the wave dash can be written" {
    lmap name {cp932 shiftjis} {binary encode hex [encoding convertto $name \u301c\uff5e]}
} {81608160 81608160}
case "a symbol font takes Latin letters for its glyphs" {encoding convertto symbol a\u03b1} aa
case "a missing character becomes a question mark" {encoding convertto ascii a\u00e9} a?
case "stray bytes in UTF-8 read as Latin-1" {scan [encoding convertfrom utf-8 \xe9a\xc3] %c%c%c} {233 97 195}
case "a two-byte NUL is read" {scan [encoding convertfrom utf-8 \xc0\x80] %c} 0
case "unicode has two bytes for a character" {
    set bytes [encoding convertto unicode a\u0434]
    list [string length $bytes] [scan [encoding convertfrom unicode $bytes] %c%c]
} {4 {97 1076}}
case "names has the usual ones" {lmap name {utf-8 ascii cp1251 gb2312} {expr {$name in [encoding names]}}} {1 1 1 1}
case "the system encoding is the default for conversions and channels" {
    set old [encoding system]
    encoding system koi8-r
    set seen [list [binary encode hex [encoding convertto \u0434]] [fconfigure [open data w] -encoding]]
    encoding system $old
    set seen
} {c4 koi8-r}
own case "dirs is kept, though nothing is loaded from it" {encoding dirs {a b}; encoding dirs} {a b}
own case "a character beyond the basic plane is one character" {
    list [string length [encoding convertfrom utf-8 \xf0\x9f\x98\x80]] [string length [encoding convertto unicode \U1F600]]
} {1 4}

fails "an unknown encoding" {encoding convertto klingon a} {unknown encoding "klingon"} {TCL LOOKUP ENCODING klingon}
fails "dirs wants a list" {encoding dirs \{} "expected directory list but got \"\{\"" {TCL OPERATION ENCODING BADPATH}
fails "convertfrom needs data" {encoding convertfrom} {wrong # args: should be "encoding convertfrom ?encoding? data"}
