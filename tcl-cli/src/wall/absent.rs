//! What stands for the second wall on a system that has none.

use crate::arguments::SandboxSettings;

pub fn raise(_: &SandboxSettings) -> Vec<&'static str> {
    Vec::new()
}
