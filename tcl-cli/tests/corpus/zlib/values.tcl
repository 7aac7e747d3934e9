# The zlib command on whole values.
case "crc32" {list [zlib crc32 {}] [zlib crc32 123456789]} {0 3421780262}
case "crc32 continues from a start value" {zlib crc32 6789 [zlib crc32 12345]} 3421780262
case "adler32" {list [zlib adler32 {}] [zlib adler32 123456789]} {1 152961502}
case "adler32 continues from a start value" {
    list [zlib adler32 6789 [zlib adler32 12345]] [zlib adler32 a -1]
} {152961502 8192111}
case "characters stand for their low bytes" {expr {[zlib crc32 \u0141] == [zlib crc32 A]}} 1
case "compress" {binary encode hex [zlib compress {tick tick tick}]} {789c2bc94cce562881110027a70542}
case "the header shows the level" {
    lmap level {1 2 6 9} {binary encode hex [string range [zlib compress a $level] 0 1]}
} {7801 785e 789c 78da}
case "deflate" {binary encode hex [zlib deflate {tick tick tick}]} {2bc94cce5628811100}
own case "level 0 stores, however short the data" {binary encode hex [zlib deflate abc 0]} 010300fcff616263
case "gzip" {binary encode hex [zlib gzip tick -level 9]} {1f8b08000000000002032bc94cce0600cc98af1604000000}
case "gzip with every header field" {
    binary encode hex [zlib gzip a -header {comment c filename é crc 1 os 5 time 99 type text}]
} {1f8b081b630000000005e90063004d584b040043beb7e801000000}
case "every format and level round-trips" {
    set data [string repeat "line \xff\0 [string repeat ab 40]\n" 3000]
    lmap level {0 1 5 9} {
        expr {[zlib inflate [zlib deflate $data $level]] eq $data
            && [zlib decompress [zlib compress $data $level] 16] eq $data
            && [zlib gunzip [zlib gzip $data -level $level]] eq $data}
    }
} {1 1 1 1}
case "empty data round-trips" {list [zlib inflate [zlib deflate {}]] [zlib gunzip [zlib gzip {}]]} {{} {}}
case "gunzip reports the header" {
    zlib gunzip [zlib gzip abc -header {comment c filename é crc 1 os 5 time 99 type text}] -headerVar h; set h
} {comment c crc 1 filename é os 5 time 99 type text size 3}
case "gunzip leaves out absent fields" {
    zlib gunzip [zlib gzip abc -header {os 255}] -headerVar h; set h
} {crc 0 type binary size 3}
case "gunzip skips an extra field" {
    set data [binary decode hex 1f8b080c00000000000302007879][binary format a2 f][string range [zlib gzip abc] 10 end]
    list [zlib gunzip $data -headerVar h] [dict get $h filename]
} {abc f}
case "what follows the stream is ignored" {
    list [zlib decompress [zlib compress abc]xyz] [zlib gunzip [zlib gzip a][zlib gzip b]]
} {abc a}
case "the package is present" {package present zlib} 2.0.1
case "the configuration" {
    list [zlib::pkgconfig list] [regexp {^1\.\d+} [zlib::pkgconfig get zlibVersion]]
} {zlibVersion 1}
fails "an unknown configuration key" {zlib::pkgconfig get colour} {key not known} {TCL LOOKUP CONFIG colour}
fails "no subcommand" {zlib} {wrong # args: should be "zlib command arg ?...?"} {TCL WRONGARGS}
fails "an unknown subcommand" {
    zlib squash a
} {bad command "squash": must be adler32, compress, crc32, decompress, deflate, gunzip, gzip, inflate, push, or stream} {TCL LOOKUP INDEX command squash}
fails "a checksum needs data" {
    zlib crc32
} {wrong # args: should be "zlib crc32 data ?startValue?"} {TCL WRONGARGS}
fails "a level out of range" {zlib compress a 10} {level must be 0 to 9} {TCL VALUE COMPRESSIONLEVEL}
fails "a buffer size out of range" {zlib inflate a 8} {buffer size must be 16 to 65536} {TCL VALUE BUFFERSIZE}
fails "an option without a value" {
    zlib gzip a -level
} {wrong # args: should be "zlib gzip data ?-level level? ?-header header?"} {TCL WRONGARGS}
fails "an unknown gzip option" {
    zlib gzip a -name b
} {bad option "-name": must be -header or -level} {TCL LOOKUP INDEX option -name}
fails "an unknown gunzip option" {
    zlib gunzip a -name b
} {bad option "-name": must be -buffersize or -headerVar} {TCL LOOKUP INDEX option -name}
fails "a header that is no dictionary" {
    zlib gzip a -header x
} {missing value to go with key} {TCL VALUE DICTIONARY}
fails "corrupt data" {zlib inflate \x07} {data error} {TCL ZLIB DATA}
fails "the wrong format" {zlib gunzip [zlib compress abc]} {data error} {TCL ZLIB DATA}
fails "a wrong checksum" {
    zlib decompress [string replace [zlib compress abc] end end x]
} {data error} {TCL ZLIB DATA}
fails "push needs a mode and a channel" {
    zlib push gzip
} {wrong # args: should be "zlib push mode channel ?options...?"} {TCL WRONGARGS}
own fails "truncated data" {zlib decompress [string range [zlib compress abcdef] 0 5]} {stream error} {TCL ZLIB STREAM}
