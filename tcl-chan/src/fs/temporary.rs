//! Temporary files, for `file tempfile` and for the redirections of a pipeline.

use std::fs::File;
use std::path::PathBuf;

use tcl_core::{Interp, Result, Text, Value};

use super::names;
use crate::system::{environment, native, paths};
use crate::{Access, Channel, FdDriver, posix};

const REFUSAL: &str = "can't create temporary file";

/// `TMPDIR` if files can be made there, or else `/tmp`.
fn usual_directory() -> Result<PathBuf> {
    let named = environment::get("TMPDIR")?.map(|name| paths::literal(&name)).transpose()?;
    let is_usable =
        |path: &PathBuf| path.is_dir() && super::inquire::allows(path, rustix::fs::Access::WRITE_OK);
    Ok(named.filter(is_usable).unwrap_or_else(|| "/tmp".into()))
}

/// A file that has no name, and so goes when it is closed.
pub(crate) fn anonymous() -> Result<File> {
    tempfile::tempfile_in(usual_directory()?).map_err(|error| posix::error(REFUSAL, error.kind()))
}

pub(super) fn tempfile(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let Some(variable) = args.first() else {
        return Channel::open_file(interp, Access::READ_WRITE, FdDriver::new(anonymous()?)).map(Value::from);
    };
    let template = args.get(1).map_or_else(|| Ok(Text::default()), Value::text)?;
    let (directory, name) = template.split_at(template.rfind('/').map_or(0, |slash| slash + 1));
    let (stem, extension) = names::split_extension(name);
    let directory =
        if directory.is_empty() { usual_directory()? } else { paths::resolve(&Text::new(directory)?)? };
    let prefix = format!("{}_", if stem.is_empty() { "tcl" } else { stem });
    let made = tempfile::Builder::new().prefix(&prefix).suffix(extension).tempfile_in(&directory);
    // Until it is kept, a failure removes the file again.
    let made = made.map_err(|error| posix::error(REFUSAL, error.kind()))?;
    let path = directory.join(made.path().file_name().unwrap_or_default());
    interp.set_var(variable, native::text(path.as_os_str())?)?;
    let (file, _) = made.keep().map_err(|error| posix::error(REFUSAL, error.error))?;
    Channel::open_file(interp, Access::READ_WRITE, FdDriver::new(file)).map(Value::from)
}
