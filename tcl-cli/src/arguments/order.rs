//! Choosing the order of arrays: by the option, else by the environment, else by the shell's name.

use std::path::Path;

use tcl_core::Order;

use super::UsageError;
use super::quantity::Expected;

pub const VARIABLE: &str = "TCLCELL_ORDER";

pub fn named(name: &str) -> Result<Order, Expected> {
    match name {
        "tclsh" => Ok(Order::Tclsh),
        "insertion" => Ok(Order::Insertion),
        _ => Err(Expected("tclsh or insertion")),
    }
}

/// The order without the option, for a shell started as `shell` with `setting` in [`VARIABLE`].
pub fn implied(shell: &str, setting: &str) -> Result<Order, UsageError> {
    if !setting.is_empty() {
        return named(setting).map_err(|Expected(example)| UsageError::BadValue {
            option: VARIABLE.to_owned(),
            value: setting.to_owned(),
            example,
        });
    }
    let name = Path::new(shell).file_name().unwrap_or_default();
    Ok(if name.as_encoded_bytes().starts_with(b"tclsh") { Order::Tclsh } else { Order::Insertion })
}
