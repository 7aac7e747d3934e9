//! From the name of a file in a script to a path for the operating system.

use std::path::PathBuf;

use nix::unistd::User;
use tcl_core::{Error, Result, Text, TextBuffer, budget};

use super::{environment, native};

/// No system takes a longer path. Cutting one to this leaves it too long, and bounds the work.
const LONGEST: usize = 1 << 16;

/// Replaces a leading `~` or `~user` by that home directory.
pub(crate) fn expand_home(name: &Text) -> Result<Text> {
    let Some(name) = name.strip_prefix('~') else { return Ok(name.clone()) };
    let (user, rest) = name.split_at(name.find('/').unwrap_or(name.len()));
    let home = if user.is_empty() {
        environment::get("HOME")?.ok_or_else(|| {
            Error::new("couldn't find HOME environment variable to expand path")
                .with_code(["TCL", "VALUE", "PATH", "HOMELESS"])
        })?
    } else {
        let account = User::from_name(user).ok().flatten().ok_or_else(|| {
            Error::new(message!("user \"{user}\" doesn't exist"))
                .with_code(["TCL", "VALUE", "PATH", "NOUSER"])
        })?;
        native::name(account.dir.as_os_str())?
    };
    let mut path = TextBuffer::new();
    path.push_str(if rest.is_empty() { &home } else { home.trim_end_matches('/') })?;
    path.push_str(rest)?;
    Ok(path.into())
}

/// The path of exactly this name.
pub(crate) fn literal(name: &str) -> Result<PathBuf> {
    native::os_string(&name[..name.floor_char_boundary(LONGEST)]).map(PathBuf::from)
}

/// Tcl drops them, so that a link stays a link. The root keeps its own.
pub(crate) fn without_final_slashes(name: Text) -> Result<Text> {
    budget::work_bytes(name.len())?;
    match name.trim_end_matches('/') {
        trimmed if trimmed.is_empty() || trimmed.len() == name.len() => Ok(name),
        trimmed => Text::new(trimmed),
    }
}

/// The path that a script means by `name`. It also pays for one system call on it.
#[cfg(feature = "process")]
pub(crate) fn resolve(name: &Text) -> Result<PathBuf> {
    budget::work(super::SYSTEM_CALL)?;
    literal(&without_final_slashes(expand_home(name)?)?)
}
