# Running programs.

case "the result is the output without its last newline" {list [exec printf {a\r\nb\n\n}] [exec -keepnewline echo a]} "{a\nb\n} {a\n}"
case "commands are piped" {exec echo abc | tr a-c A-C | rev} CBA
case "input can be text" {list [exec cat << one] [exec <<two cat | cat]} {one two}
case "much input and output do not block" {string length [exec cat << [string repeat x 500000]]} 500000
case "files are written, appended to and read" {
    exec echo one > f
    exec echo two >>f
    exec cat < f
} "one\ntwo"
case "errors go where they are sent" {
    set both {echo out; echo err >&2}
    exec sh -c $both >& all
    exec sh -c $both >>& all
    list [exec sh -c $both 2> errors] [exec cat errors] [exec wc -l < all] [exec sh -c $both 2>@1] [exec sh -c $both |& sort]
} "out err 4 {out\nerr} {err\nout}"
case "a channel is flushed before a program writes to it" {
    set f [open f w]
    puts $f first
    exec echo second >@ $f
    close $f
    exec cat <@ [open f]
} "first\nsecond"
fails "a channel must be open the right way" {
    set f [open f w]
    catch {exec cat <@ $f} message
    error [string map [list $f F] $message]
} {channel "F" wasn't opened for reading}
fails "standard error makes an error" {exec sh -c {echo out; echo err >&2}} "out\nerr" NONE
case "a status is in the error code" {
    list [catch {exec sh -c {echo out; exit 3}} message] $message [lreplace $errorCode 1 1]
} "1 {out\nchild process exited abnormally} {CHILDSTATUS 3}"
case "a signal is in the error code" {
    catch {exec sh -c {kill -KILL $$}} message
    list $message [lreplace $errorCode 1 1]
} {{child killed: kill signal} {CHILDKILLED SIGKILL {kill signal}}}
case "-ignorestderr leaves standard error alone" {exec -ignorestderr -- sh -c {echo err >&2; echo out} 2> /dev/null} out
case "the background gives process ids" {llength [exec true | true &]} 2
case "a script needs no first line" {
    exec echo {echo ran $1} > script
    file attributes script -permissions +x
    exec ./script here
} {ran here}
fails "a missing program" {exec no-such-program} \
    {couldn't execute "no-such-program": no such file or directory} {POSIX ENOENT {no such file or directory}}
fails "a missing input" {exec cat < absent} {couldn't read file "absent": no such file or directory}
fails "an unwritable output" {exec true > absent/f} {couldn't write file "absent/f": no such file or directory}
fails "a pipe to nothing" {exec true |} {illegal use of | or |& in command} {TCL OPERATION EXEC PIPESYNTAX}
fails "a redirection to nothing" {exec true 2>>} {can't specify "2>>" as last word in command}
fails "2>@1 comes last" {exec true 2>@1 more} {must specify "2>@1" as last word in command}
fails "options are whole words" {exec -keep true} {bad option "-keep": must be -ignorestderr, -keepnewline, or --}
fails "a program is needed" {exec --} {wrong # args: should be "exec ?-option ...? arg ?arg ...?"}
case "a pipeline is read and written" {
    set f [open |sort r+]
    puts $f b\na
    close $f write
    list [read $f] [llength [pid $f]] [close $f]
} "{a\nb\n} 1 {}"
fails "closing a pipeline reports its errors" {close [open {|sh -c {echo oops >&2; exit 1}}]} oops
case "closing without blocking reports nothing" {
    set f [open |false]
    fconfigure $f -blocking 0
    close $f
} {}
fails "a redirected pipeline cannot be read" {open {|true > f}} {can't read output from command: standard output was redirected}
fails "a redirected pipeline cannot be written" {open {|true << a} w} {can't write input to command: standard input was redirected}
case "pid is the parent of a child" {expr {[exec sh -c {echo $PPID}] == [pid]}} 1
case "a file has no processes" {pid [open f w]} {}
own fails "waiting for a program stays within a time limit" {
    interp create child
    set deadline [expr {[clock milliseconds] + 50}]
    interp limit child time -seconds [expr {$deadline / 1000}] -milliseconds [expr {$deadline % 1000}]
    child eval {exec sleep 5 >& /dev/null}
} {time limit exceeded}
