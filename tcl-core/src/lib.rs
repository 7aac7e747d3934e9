//! A metered Tcl 8.6 evaluator that needs no operating system.
