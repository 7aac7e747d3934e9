//! `info nameofexecutable`: the program, by the name that started it, which may be that of a link.

use std::env;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use tcl_core::Interp;

/// The working directory before any script could leave it.
static FIRST_DIRECTORY: OnceLock<PathBuf> = OnceLock::new();

pub(super) fn install(interp: &mut Interp) {
    FIRST_DIRECTORY.get_or_init(|| env::current_dir().unwrap_or_default());
    interp.set_executable(|| {
        let program = env::current_exe().unwrap_or_default();
        name_as_started(&program).unwrap_or(program).to_string_lossy().into_owned()
    });
}

/// Nothing, if that name does not lead to `program`: whoever starts a process may give it any.
fn name_as_started(program: &Path) -> Option<PathBuf> {
    let name = env::args_os().next()?;
    let search_path = if name.as_encoded_bytes().contains(&b'/') { ".".into() } else { env::var_os("PATH")? };
    let (start, wanted) = (FIRST_DIRECTORY.get()?, identity(program)?);
    env::split_paths(&search_path)
        .map(|directory| start.join(directory).join(&name).components().collect::<PathBuf>())
        .find(|candidate| identity(candidate) == Some(wanted))
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().map(|status| (status.dev(), status.ino()))
}
