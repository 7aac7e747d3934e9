//! Finds things in the workspace, and builds its shell.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::error::{Error, Result};

pub fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// Cargo's output folder, wherever it is configured to be: this program runs from inside it.
pub fn target() -> Result<PathBuf> {
    let program = env::current_exe()?;
    Ok(program.ancestors().nth(2).map_or_else(|| root().join("target"), Path::to_owned))
}

/// The folder of the project's own Tcl cases.
pub fn corpus() -> PathBuf {
    root().join("tcl-cli/tests/corpus")
}

pub fn cargo() -> OsString {
    env::var_os("CARGO").unwrap_or_else(|| "cargo".into())
}

pub fn build_shell(profile: &str) -> Result<PathBuf> {
    build("tclcell", profile, |cargo| cargo.args(["--package", "tcl-cli"]))
}

/// Builds the binary `name`, and gives its path. `choose` tells Cargo the package.
pub fn build(
    name: &str,
    profile: &str,
    choose: impl FnOnce(&mut Command) -> &mut Command,
) -> Result<PathBuf> {
    let cargo = cargo();
    let status = choose(Command::new(&cargo).args(["build", "--bin", name, "--profile", profile]))
        .current_dir(root())
        .status()
        .map_err(Error::at(&cargo))?;
    if !status.success() {
        return Err(Error::Build);
    }
    let folder = if profile == "dev" { "debug" } else { profile };
    Ok(target()?.join(folder).join(name).with_extension(env::consts::EXE_EXTENSION))
}

/// The entries of `folder`, in order of name.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(Error::at(folder))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// The Tcl files in `folder`, in order of name.
pub fn scripts(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = entries(folder)?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "tcl"));
    Ok(paths)
}

/// A file's name without its folder and extension.
pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
