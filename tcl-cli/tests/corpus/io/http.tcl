# The http package of an installed Tcl, against a server written in Tcl. Without one there is no case.

if {![catch {package require http}]} {
    case "http fetches plain, chunked and compressed pages" {
        package require http
        proc respond {peer args} {
            fconfigure $peer -translation {auto binary}
            fileevent $peer readable [list answer $peer]
        }
        proc answer {peer} {
            set path [lindex [gets $peer] 1]
            while {[gets $peer] ne ""} {}
            set body [encoding convertto utf-8 "caf\u00e9 $path"]
            set headers [list "Content-Type: text/plain; charset=utf-8" "Connection: close"]
            if {$path eq "/gzip"} {
                set body [zlib gzip $body]
                lappend headers "Content-Encoding: gzip"
            }
            if {$path eq "/chunked"} {
                set body [format "%x\r\n%s\r\n0\r\n\r\n" [string length $body] $body]
                lappend headers "Transfer-Encoding: chunked"
            } else {
                lappend headers "Content-Length: [string length $body]"
            }
            puts -nonewline $peer "HTTP/1.1 200 OK\r\n[join $headers \r\n]\r\n\r\n$body"
            close $peer
        }
        set port [lindex [fconfigure [socket -server respond -myaddr 127.0.0.1 0] -sockname] 2]
        lmap path {/plain /chunked /gzip} {
            set token [http::geturl http://127.0.0.1:$port$path -timeout 60000]
            list [http::ncode $token] [http::data $token]
        }
    } "{200 {caf\u00e9 /plain}} {200 {caf\u00e9 /chunked}} {200 {caf\u00e9 /gzip}}"
}
