//! Text to and from the strings of the operating system, which are taken to be UTF-8.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use tcl_core::{Result, Text, budget};

use crate::Encoding;

pub(crate) fn text(native: &OsStr) -> Result<Text> {
    native.to_str().map_or_else(|| Encoding::UTF_8.decode(native.as_bytes())?.text(), Text::new)
}

pub(crate) fn os_string(text: &str) -> Result<OsString> {
    budget::work_bytes(text.len())?;
    Ok(text.into())
}

/// What a C program sees of a string.
#[cfg(feature = "process")]
pub(crate) fn up_to_nul(native: &OsStr) -> &OsStr {
    OsStr::from_bytes(native.as_bytes().split(|&byte| byte == 0).next().unwrap_or_default())
}
