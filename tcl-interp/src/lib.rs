//! Tcl's interpreter hierarchy: children, aliases, hidden commands and limits.
