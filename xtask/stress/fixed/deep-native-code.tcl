# Finding no stack to compile on was work.
#: memory 524288
#: call work 300000
for {set i 0} {$i < 40} {} {interp create s; catch {s eval { catch {set ::ch [chan create {read write} {apply {{method args} {if {$method eq "initialize"} {return {initialize finalize watch read write seek configure cget cgetall blocking}}; if {$method eq "read"} {catch {read $::ch 2147483647}}; switch $method read {} write {} seek {}}}}]};}}; catch { s eval {read $::ch 87382}};}
