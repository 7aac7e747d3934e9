//! The tclcell shell, a stand-in for tclsh.

fn main() {}
