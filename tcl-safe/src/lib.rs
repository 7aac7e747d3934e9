//! Safe Tcl interpreters: profiles, the Safe Base and a sandbox API.
