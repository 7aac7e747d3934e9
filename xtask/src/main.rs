//! Chores of the Tclcell workspace.

fn main() {}
