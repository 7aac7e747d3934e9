# zlib stream and the commands it makes.
case "close deletes the command" {
    set s [zlib stream gzip]; $s close; list $s [info commands $s]
} {::tcl::zlib::streamcmd_1 {}}
case "pieces compress as one" {
    set s [zlib stream compress]; $s put ab; $s put cd; $s finalize; zlib decompress [$s get]
} {abcd}
case "add is put and get" {
    set s [zlib stream deflate -level 1]; zlib inflate [$s add ab][$s add -finalize cd]
} {abcd}
case "get takes a count" {
    set s [zlib stream inflate]; $s put [zlib deflate abcdef]; list [$s get 2] [$s eof] [$s get] [$s eof] [$s get]
} {ab 0 cdef 1 {}}
case "add -buffer limits the result" {
    set s [zlib stream inflate]; list [$s add -buffer 2 [zlib deflate abcdef]] [$s get]
} {ab cdef}
case "input may come a byte at a time" {
    set s [zlib stream gunzip]
    foreach byte [split [zlib gzip abcdef -header {filename f}] {}] {append out [$s add $byte]}
    list $out [$s eof] [$s header]
} {abcdef 1 {crc 0 filename f os 0 type binary}}
case "-flush makes the data so far readable" {
    set out [zlib stream compress]
    set in [zlib stream decompress]
    list [$in add [$out add -flush ab]] [$in add [$out add -fullflush cd]] [$in eof]
} {ab cd 0}
case "checksums" {
    lmap mode {compress gzip deflate} {set s [zlib stream $mode]; $s put -finalize abc; $s checksum}
} {38600999 891568578 1}
case "the checksum of decompressed data" {
    set s [zlib stream decompress]; $s add [zlib compress abc]; $s checksum
} 38600999
case "a gzip stream writes its header" {
    zlib gunzip [[zlib stream gzip -header {comment hi}] add -finalize a] -headerVar h; dict get $h comment
} {hi}
case "reset starts again" {
    set s [zlib stream compress]; $s put -finalize old; $s reset; zlib decompress [$s add -finalize new]
} {new}
case "dictionaries" {
    lmap {pack unpack} {compress decompress deflate inflate} {
        set data [[zlib stream $pack -dictionary {hello world}] add -finalize {hello world!}]
        [zlib stream $unpack -dictionary {hello world}] add $data
    }
} {{hello world!} {hello world!}}
case "a dictionary may come late" {
    set s [zlib stream decompress]
    list [catch {$s add [[zlib stream compress -dictionary abc] add -finalize abcabc]}] [$s add -dictionary abc {}]
} {1 abcabc}
fails "a missing dictionary" {
    zlib decompress [[zlib stream compress -dictionary abc] add -finalize abcabc]
} {need dictionary} {TCL ZLIB NEED_DICT 38600999}
fails "a wrong dictionary" {
    [zlib stream decompress -dictionary x] add [[zlib stream compress -dictionary abc] add -finalize abc]
} {data error} {TCL ZLIB DATA}
fails "an unknown mode" {
    zlib stream zip
} {bad mode "zip": must be compress, decompress, deflate, gunzip, gzip, or inflate} {TCL LOOKUP INDEX mode zip}
fails "an option of another mode" {
    zlib stream inflate -level 1
} {bad option "-level": must be -dictionary} {TCL LOOKUP INDEX option -level}
fails "gunzip has no options" {
    zlib stream gunzip -level 1
} {bad option "-level": no valid options} {TCL LOOKUP INDEX option -level}
fails "a level out of range" {zlib stream gzip -level 10} {level must be 0 to 9} {TCL VALUE COMPRESSIONLEVEL}
fails "an unknown method" {
    [zlib stream gzip] squash
} {bad option "squash": must be add, checksum, close, eof, finalize, flush, fullflush, get, header, put, or reset} {TCL LOOKUP INDEX option squash}
fails "a method with too many arguments" {
    [zlib stream gzip] eof now
} {wrong # args: should be "::tcl::zlib::streamcmd_1 eof"} {TCL WRONGARGS}
fails "get with too many arguments" {
    [zlib stream gzip] get 1 2
} {wrong # args: should be "::tcl::zlib::streamcmd_1 get ?count?"} {TCL WRONGARGS}
fails "two kinds of flush" {
    [zlib stream gzip] put -flush -finalize a
} {"-flush", "-fullflush" and "-finalize" options are mutually exclusive} {TCL ZIP EXCLUSIVE}
fails "-dictionary needs a value" {
    [zlib stream deflate] put -dictionary a
} {"-dictionary" option must be followed by compression dictionary bytes} {TCL ZIP NOVAL}
fails "only gunzip has a header" {
    [zlib stream gzip] header
} {only gunzip streams can produce header information} {TCL ZIP BADOP}
fails "data after finalizing" {
    set s [zlib stream deflate]; $s put -finalize a; $s put b
} {stream error} {TCL ZLIB STREAM}
fails "data after the end" {
    set s [zlib stream inflate]; $s add [zlib deflate a]; $s put b
} {already past compressed stream end} {TCL ZIP CLOSED}
fails "corrupt data" {[zlib stream inflate] add \x07} {data error} {TCL ZLIB DATA}
own case "get returns all there is" {string length [[zlib stream inflate] add [zlib deflate [string repeat a 200000]]]} 200000
own case "flush needs no new data" {
    set out [zlib stream deflate]
    $out put ab; $out flush; $out put cd; $out fullflush
    [zlib stream inflate] add [$out get]
} abcd
