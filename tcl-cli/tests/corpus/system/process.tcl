# What a shell has from the process that starts it, and passes on to those that it starts.

# The output of a new shell that runs `script`, after `sh` has run `before`.
proc shell {before script} {
    list apply {{before script} {
        set f [open script w]; puts $f $script; close $f
        exec sh -c "$before; exec \"\$0\" script" [info nameofexecutable]
    }} $before $script
}

case "a program does not inherit ignored signals" [shell {trap '' TERM HUP} {
    foreach signal {TERM HUP PIPE} {
        catch {exec sh -c "kill -$signal \$\$"}
        puts [lindex $errorCode 2]
    }
}] "SIGTERM\nSIGHUP\nSIGPIPE"
case "a reopened standard channel takes over its descriptor" "[shell : {
    close stderr; open log w
    set f [open /dev/stderr a]; puts $f note; close $f
}]; exec cat log" note
case "reopened standard input does too" [shell {echo line > in} {
    close stdin; open in
    puts [gets [open /dev/stdin]]
}] line
case "closing a reopened channel ends its pipe" "[shell : {
    close stdout; open {|sort > sorted} w
    puts b; puts a; close stdout
}]; exec cat sorted" "a\nb"
case "so does closing one side of it" "[shell : {
    close stdout; set f [open |sort r+]
    puts b; puts a; close $f w
    exec cat > sorted << [read $f]
}]; exec cat sorted" "a\nb"
case "programs are looked for on the present PATH, past files that cannot run" {
    file mkdir one two
    exec echo {echo wrong} > one/tool
    exec echo {echo right $1} > two/tool
    file attributes two/tool -permissions +x
    set path $env(PATH)
    set env(PATH) one:two
    catch {exec tool here} found
    set env(PATH) one
    catch {exec tool} refused
    set env(PATH) $path
    list $found $refused
} {{right here} {couldn't execute "tool": permission denied}}
own case "a name that is not UTF-8 leads back to its file" {
    exec sh -c {printf one > "$(printf 'caf\351')"; printf three > "$(printf 'caf\303\251')"}
    set sizes [lmap name [lsort [glob caf?]] {list [file size $name] [exec cat $name]}]
    file delete [lindex [lsort [glob caf?]] 1]
    list $sizes [glob *]
} "{{5 three} {3 one}} caf\u00e9"
