//! `cargo xtask conformance`: three ways to check that tclcell answers as Tcl does.

mod corpus;
mod differential;
mod groups;
mod score;
mod suite;

use crate::error::Result;
use crate::options::Options;

pub fn run(options: &Options) -> Result<bool> {
    match (&options.suite, options.differential) {
        (Some(folder), _) => suite::run(options, folder),
        (None, Some(count)) => differential::run(options, count),
        (None, None) => corpus::run(options),
    }
}
