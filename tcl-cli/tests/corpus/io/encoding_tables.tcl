# Every encoding that is a table, in both directions, over the Basic Multilingual Plane.

set everything {
    for {set point 0} {$point < 0x10000} {incr point} {
        if {$point < 0xD800 || $point > 0xDFFF} {append characters [format %c $point]}
        # Line feeds end what a stray byte has begun.
        append codes [binary format S $point] \n\n
    }
    proc digest {bytes} {format %08x [zlib crc32 $bytes]}
    proc both_ways {name} {
        set written [encoding convertto $name $::characters]
        switch -regexp $name {
            2022 {
                # tclsh loses what follows a stray escape character.
                set input [encoding convertto $name [string map {\x1b {}} $::characters]]
            }
            big5|cp9|euc|jis|ksc|cns|gb12|gb23|Japan {set input $::codes}
            default {set input [string range $::codes 0 1023]}
        }
        digest $written[encoding convertto utf-8 [encoding convertfrom $name $input]]
    }
}

foreach {group digests} {
    {East Asian encodings} {
        big5 c88954a5 cns11643 fcd5b59e cp932 255b2ac0 cp936 47783a6e cp949 4e46d727
        cp950 03c700c0 euc-cn 5b2beb05 euc-jp 53465644 euc-kr 891354b0 gb12345 3cfbe8fc
        gb2312 5b2beb05 gb2312-raw fae762c0 jis0208 9f532dfe jis0212 a053af6c ksc5601 c74dc115
        macJapan c30fe320 shiftjis a1036045
    }
    {escape encodings} {
        iso2022 b3a9e003 iso2022-jp 029201ea iso2022-kr b039cda4
    }
    {single-byte encodings} {
        ascii afe9a44b cp1250 305799f8 cp1251 2dc1702a cp1252 174dbf07 cp1253 e4f6b2af
        cp1254 a7e5d15c cp1255 aee8a6f2 cp1256 a85fd466 cp1257 b2e7077d cp1258 d83bf854
        cp437 1de81ced cp737 263564ad cp775 c089c843 cp850 903d6f77 cp852 a9b29d5a
        cp855 44c65197 cp857 76209932 cp860 ff1d6b07 cp861 0067b66b cp862 bb7b8057
        cp863 abcc8206 cp864 6feea267 cp865 95b60906 cp866 d6c3c980 cp869 0ed4edb9
        cp874 626672f0 dingbats de32b4be ebcdic 6bd98780 gb1988 d508db52 iso8859-1 4d2e8971
        iso8859-10 b3ced608 iso8859-11 b54c1002 iso8859-13 8615fbfb iso8859-14 78a79dd4 iso8859-15 96405a0b
        iso8859-16 3087c8cf iso8859-2 d95017e2 iso8859-3 b6526c6f iso8859-4 00df11f0 iso8859-5 bf583274
        iso8859-6 c1513d1e iso8859-7 fda80431 iso8859-8 ad62c5c6 iso8859-9 5074fb8a jis0201 0da79358
        koi8-r 11943ffe koi8-u 2dc45f64 macCentEuro 448a472e macCroatian 6bfd64f2 macCyrillic d6139ef5
        macDingbats f8200ad5 macGreek aab400b6 macIceland 8e942036 macRoman 9a8efe3a macRomania 2e94f0db
        macThai 4b540bf8 macTurkish 75288e07 macUkraine 5bd09074 symbol 3c0acfc6 tis-620 a793e7ba
    }
} {
    case "$group have tclsh's codes" "$everything; dict map {name _} {$digests} {both_ways \$name}" [list {*}$digests]
}

case "common ideographs are written in Big5's own codes" {
    lmap name {big5 cp950} {binary encode hex [encoding convertto $name \u90fd\u8d77\u8005]}
} {b3a3b05faacc b3a3b05faacc}
case "iso2022-jp uses no vendor's codes" {binary encode hex [encoding convertto iso2022-jp \u2116]} 1b24284422711b2842
case "the set in use writes what no set has" {
    binary encode hex [encoding convertto iso2022-jp \u65e5\ufffe]
} 1b2442467c21291b2842
case "an empty text has the preamble" {binary encode hex [encoding convertto iso2022-kr {}]} 1b242943
case "half a code at the end is ignored" {
    list [encoding convertfrom big5 A\xa4] [encoding convertfrom iso2022-jp A\x1b\$]
} {A A}
