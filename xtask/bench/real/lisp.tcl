# A Lisp written in TclOO computes a Fibonacci number. MAL names the folder impls/tcl of kanaka/mal.
cd $env(MAL)
set program [file tempfile programPath]
puts $program "(def! fib (fn* (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))) (println (fib 19))"
close $program
# Its `exit` only ends its file, so that this one can clean up.
proc exit args {return -code return}
set argv [list --raw $programPath]
set argc 2
source [set argv0 stepA_mal.tcl]
file delete $programPath
