# Native code kept hundreds of temporaries in machine registers.
#: memory 4194304
#: call work 300000
subst "list [string repeat {$::w} 290]"
