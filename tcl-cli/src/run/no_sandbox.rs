//! What stands for `--safe` in a build without the features that it needs.

use crate::arguments::Arguments;
use crate::status::{MISUSE, complain};

pub fn run(_: &Arguments) -> i32 {
    complain("tclcell: --safe needs a build with the features safe and fs");
    MISUSE
}
