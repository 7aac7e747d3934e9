//! What stands for `--safe` in a build without the features that it needs.

use crate::MISUSE;
use crate::arguments::{Arguments, UsageError};
use crate::shell::complain;

pub enum Setting {}

impl Setting {
    pub fn parse(_: &str, _: impl FnMut() -> Result<String, UsageError>) -> Result<Option<Self>, UsageError> {
        Ok(None)
    }
}

pub fn run(_: &Arguments) -> i32 {
    complain("tclcell: --safe needs a build with the features safe and fs");
    MISUSE
}
