//! Tcl channels, files, processes and sockets.
