# Hiding, exposing and invoking hidden commands.

case "a hidden command cannot be named" {
    interp create a; a hide list
    list [a hidden] [catch {a eval {list 1}}] [a eval {info commands list}]
} {list 1 {}}
case "hide and expose take other names" {
    interp create a
    interp hide a list stowed; set hidden [interp hidden a]
    interp expose a stowed group
    list $hidden [a hidden] [a eval {group 1 2}]
} {stowed {} {1 2}}
case "a hidden and an exposed command may share a name" {
    interp create a; a hide list; a eval {proc list args {return mine}}
    list [a eval list 1] [a invokehidden list 1]
} {mine 1}
case "hiding reaches code that was compiled before" {
    interp create a
    a eval {rename unknown {}; proc p {} {lappend v 1}; p}
    a hide lappend
    list [catch {a eval p} message] $message
} {1 {invalid command name "lappend"}}
case "hiding reaches code that is running" {
    interp create a; a alias conceal a hide incr
    a eval {proc unknown args {return gone}; proc p {} {set n 0; incr n; conceal; incr n}; p}
} gone
case "hide looks in the global namespace" {
    interp create a; a alias conceal a hide list
    a eval {namespace eval n {proc list {} {return inner}; conceal}}
    list [a eval n::list] [a invokehidden list 1]
} {inner 1}
own fails "an import does not lead to a hidden command" {
    interp create a
    a eval {proc secret {} {}; namespace export secret; namespace eval n {namespace import ::secret}}
    a hide secret; a eval {rename unknown {}; n::secret}
} {invalid command name "n::secret"}
fails "hide needs a command" {interp hide {} nothing} {unknown command "nothing"} {TCL LOOKUP COMMAND nothing}
fails "only global commands can be hidden" {interp hide {} ::tcl::string::length size} {can only hide global namespace commands (use rename then hide)}
fails "a hidden name has no qualifiers" {interp hide {} list a::b} {cannot use namespace qualifiers in hidden command token (rename)}
fails "a hidden name is used once" {interp hide {} split x; interp hide {} join x} {hidden command named "x" already exists}
fails "expose needs a hidden command" {interp expose {} list} {unknown hidden command "list"}
fails "an exposed name has no qualifiers" {interp hide {} split; interp expose {} split a::b} {cannot expose to a namespace (use expose to toplevel, then rename)}
fails "an exposed name must be free" {interp hide {} split; interp expose {} split join} {exposed command "join" already exists}

case "invokehidden substitutes nothing" {interp create a; a hide list; interp invokehidden a list {$x} {[y]}} {{$x} {[y]}}
case "invokehidden runs in the current frame" {
    interp create a; a hide append; a alias extend a invokehidden append v +
    a eval {set v global; proc p {v} {extend; return $v}; list [p local] $v}
} {local+ global}
case "-global runs at the global level" {
    interp create a; a hide append; a alias extend a invokehidden -global append v +
    a eval {set v global; proc p {v} {extend; return $v}; list [p local] $v}
} {local global+}
case "-namespace runs in a namespace, and makes it" {
    interp create a; a hide variable
    a invokehidden -namespace m::n variable v 3
    a eval {set m::n::v}
} 3
case "-global after -namespace wins" {
    interp create a; a hide namespace
    a invokehidden -namespace n -global namespace current
} ::
case "-- lets a name start with a dash" {interp create a; a hide list -l; a invokehidden -- -l 1} 1
case "any trusted ancestor may invoke" {
    interp create a; interp create -safe {a b}; interp hide {a b} list
    interp invokehidden {a b} list 1
} 1
case "the trace quotes the hidden command" {
    interp create a; a hide error
    catch {a invokehidden error oops}
    lrange [split $errorInfo \n] 0 2
} {oops {    while executing} {"error oops"}}
fails "invokehidden needs a hidden command" {interp invokehidden {} list} {invalid hidden command name "list"} {TCL LOOKUP HIDDENTOKEN list}
fails "invokehidden knows three switches" {interp invokehidden {} -x y} {bad option "-x": must be -global, -namespace, or --}
fails "switches alone are too few" {interp invokehidden {} -namespace n} {wrong # args: should be "interp invokehidden path ?-namespace ns? ?-global? ?--? cmd ?arg ..?"}
case "a parent can audit a command" {
    set child [interp create -safe]
    proc audited {child args} {lappend ::log $args; interp invokehidden $child lappend {*}$args}
    interp hide $child lappend; interp alias $child lappend {} audited $child
    list [$child eval {proc p {} {lappend v 1; lappend v 2}; p}] $log
} {{1 2} {{v 1} {v 2}}}

fails "load needs a file or a name" {load {}} {must specify either file name or package name} {TCL OPERATION LOAD NOLIBRARY}
fails "load knows only registered extensions" {load {} Absent} {package "Absent" isn't loaded statically} {TCL OPERATION LOAD NOTSTATIC}
fails "load lists its switches" {load -x a} {bad option "-x": must be -global, -lazy, or --}
own fails "load refuses a C library" {load libm.so} {couldn't load file "libm.so": only extensions that the host has registered can be loaded}
fails "unload needs a file that was loaded" {unload a.so} {file "a.so" has never been loaded} {TCL OPERATION UNLOAD NEVERLOADED}
case "unload can keep quiet" {unload -nocomplain a.so} {}
case "a new child has loaded nothing" {info loaded [interp create]} {}
fails "info loaded needs an interpreter that exists" {info loaded a} {could not find interpreter "a"}
