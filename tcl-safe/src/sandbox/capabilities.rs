//! Granting directories, packages and streams.

#![expect(clippy::disallowed_types, reason = "the host's grants")]

use std::path::{Path, PathBuf};

use tcl_chan::{Access, Directories};
use tcl_core::{Interp, Value};

pub(super) use super::streams::{Attachments, omit_channels};
use super::{Builder, Error};

#[derive(Default)]
pub(super) struct Capabilities {
    /// The name that scripts use, the real path, and what they may do.
    directories: Vec<(PathBuf, PathBuf, Access)>,
    package_paths: Vec<PathBuf>,
    pub(super) streams: Attachments,
}

pub(super) use tcl_chan::install as equip;

impl Builder {
    /// Lets scripts read what is in the directory at `path`, which they know as `name`.
    ///
    /// They get `open`, `source`, `glob`, `file`, `cd`, `pwd`, `fconfigure` and `encoding`. Other relative
    /// paths start in the first directory granted. No `..`, absolute path or symbolic link leads out, and
    /// the innermost grant that a path leads into decides what may be done there.
    pub fn allow_read(mut self, name: impl AsRef<Path>, path: impl AsRef<Path>) -> Self {
        self.capabilities.directories.push((name.as_ref().into(), path.as_ref().into(), Access::READ));
        self
    }

    /// As [`allow_read`](Self::allow_read), and scripts may also make, change and delete what is there.
    /// [`Limits::disk`](crate::Limits::disk) bounds how much they write.
    pub fn allow_write(mut self, name: impl AsRef<Path>, path: impl AsRef<Path>) -> Self {
        self.capabilities.directories.push((name.as_ref().into(), path.as_ref().into(), Access::READ_WRITE));
        self
    }

    /// Lets `package require` find the packages and modules in the directory at `path`. Scripts can
    /// read all of it, under a name such as `/packages/0`.
    pub fn package_path(mut self, path: impl AsRef<Path>) -> Self {
        self.capabilities.package_paths.push(path.as_ref().into());
        self
    }
}

impl Capabilities {
    pub(super) fn grant(mut self, interp: &mut Interp) -> Result<Attachments, Error> {
        let names: Vec<_> =
            (0..self.package_paths.len()).map(|number| format!("/packages/{number}")).collect();
        let packages =
            names.iter().zip(self.package_paths).map(|(name, path)| (name.into(), path, Access::READ));
        self.directories.extend(packages);
        if self.directories.is_empty() {
            return Ok(self.streams);
        }
        let mut directories = Directories::new();
        for (name, path, access) in self.directories {
            directories
                .grant(name, &path, access)
                .map_err(|cause| Error::Grant { what: format!("\"{}\"", path.display()), cause })?;
        }
        directories.install(interp)?;
        for command in ["encoding", "fconfigure"] {
            if interp.find_hidden(command).is_some() {
                interp.expose_command(command, command)?;
            }
        }
        if !names.is_empty() {
            tcl_chan::install_library(interp)?;
            interp.set_global("auto_path", Value::list(&names)?)?;
            names.iter().try_for_each(|name| {
                interp.invoke(&["::tcl::tm::path", "add", name].map(Value::from)).map(drop)
            })?;
        }
        Ok(self.streams)
    }
}
