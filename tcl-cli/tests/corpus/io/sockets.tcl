# Sockets, on the loopback interface.

# A script that first has a server listen on `port`, with `accept` as the body of its callback.
proc withServer {accept script} {
    string cat [list proc accept {peer address port} $accept] {
        set server [socket -server accept -myaddr 127.0.0.1 0]
        set port [lindex [fconfigure $server -sockname] 2]
    } $script
}

case "a server hears who has connected, and lines end with CRLF" [withServer {set ::accepted [list $peer $address $port]} {
    set client [socket 127.0.0.1 $port]
    puts $client hi; flush $client
    vwait accepted
    lassign $accepted peer address clientPort
    fconfigure $peer -translation binary
    list $address [binary encode hex [read $peer 4]] \
        [expr {$clientPort == [lindex [fconfigure $client -sockname] 2]}] \
        [expr {$port == [lindex [fconfigure $client -peername] 2]}]
}] {127.0.0.1 68690d0a 1 1}
case "closing the writing side leaves the reading side" [withServer {puts $peer [string toupper [read $peer]]; close $peer; set ::done 1} {
    set client [socket -myaddr 127.0.0.1 127.0.0.1 $port]
    puts -nonewline $client ask
    close $client write
    vwait done
    list [gets $client] [catch {puts $client more}]
}] {ASK 1}
case "an asynchronous connection becomes writable" [withServer {} {
    set client [socket -async localhost $port]
    fileevent $client writable {set done [list [fconfigure $client -error] [fconfigure $client -connecting]]}
    vwait done
    set done
}] {{} 0}
case "a refused asynchronous connection tells why, once" [withServer {} {
    close $server
    set client [socket -async 127.0.0.1 $port]
    fileevent $client writable {set done [list [fconfigure $client -error] [fconfigure $client -error]]}
    vwait done
    set done
}] {{connection refused} {}}
case "a failing callback is reported, and its connection closed" [withServer {error refused} {
    proc bgerror {message} {set ::failure $message}
    set client [socket 127.0.0.1 $port]
    vwait failure
    list $failure [read $client] [eof $client]
}] {refused {} 1}

fails "nobody is listening" [withServer {} {close $server; socket 127.0.0.1 $port}] \
    {couldn't open socket: connection refused} {POSIX ECONNREFUSED {connection refused}}
fails "the port is taken" [withServer {} {socket -server accept -myaddr 127.0.0.1 $port}] \
    {couldn't open socket: address already in use}
fails "a server has no peer" [withServer {} {fconfigure $server -peername}] {can't get peername: socket is not connected}
fails "a port out of range" {socket 127.0.0.1 70000} {couldn't open socket: port number too high}
fails "an unknown service" {socket 127.0.0.1 no-such-service} {expected integer but got "no-such-service"}
fails "an asynchronous server" {socket -server accept -async 0} {cannot set -async option for server sockets}
fails "an option with no value" {socket -myaddr} {no argument given for -myaddr option}
case "a socket's name ends in hexadecimal digits" {
    regexp {^sock[0-9a-f]{6,}$} [socket -server never -myaddr 127.0.0.1 0]
} 1
