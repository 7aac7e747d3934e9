//! Tcl 8.6 syntax with byte spans: scripts, lists and expressions.
