//! Where the packages of an installed Tcl may be. None need be there.

use std::path::Path;

use tcl_core::{Buffer, Builtin, Interp, IntoVariableName, Result, Value};

use super::environment;

/// Where Debian, Fedora, Arch, a build from source and Homebrew put Tcl's library.
const LIBRARIES: [&str; 5] = [
    "/usr/share/tcltk/tcl8.6",
    "/usr/share/tcl8.6",
    "/usr/lib/tcl8.6",
    "/usr/local/lib/tcl8.6",
    "/opt/homebrew/opt/tcl-tk@8/lib/tcl8.6",
];

/// Where they put other packages.
const PACKAGE_HOMES: [&str; 8] = [
    "/usr/local/lib/tcltk",
    "/usr/local/share/tcltk",
    "/usr/local/lib",
    "/usr/lib/tcltk",
    "/usr/share/tcltk",
    "/usr/lib64/tcl8.6",
    "/usr/lib",
    "/opt/homebrew/opt/tcl-tk@8/lib",
];

static COMMANDS: &[Builtin] = &[Builtin::pure("::tcl::library::Installed", "", |_| installed_library())];

pub(super) fn install(interp: &mut Interp) -> Result<()> {
    interp.install(COMMANDS)?;
    if environment::get("TCL_PKG_PREFER_LATEST")?.is_some() {
        interp.invoke(&["::package".into(), "prefer".into(), "latest".into()])?;
    }
    let named = environment::get("TCL_LIBRARY")?.filter(|library| is_library(library));
    interp.set_global("auto_path", search_path(named.as_deref())?)?;
    interp.set_global("tcl_pkgPath", Value::list(PACKAGE_HOMES)?)?;
    match named {
        Some(library) => interp.set_global("tcl_library", library).map(drop),
        None => super::set_on_first_read(interp, "::tcl_library".into_variable_name()?, installed_library),
    }
}

fn search_path(named_library: Option<&str>) -> Result<Value> {
    // A variable that is not a list should not keep the shell from starting.
    let listed = environment::get("TCLLIBPATH")?.and_then(|list| Value::from(list).to_list().ok());
    let mut path = Buffer::from_slice(listed.as_deref().unwrap_or_default())?;
    let above = named_library.and_then(|library| Path::new(library).parent()?.to_str());
    let above = above.map(|parent| if parent.is_empty() { "." } else { parent });
    for directory in named_library.into_iter().chain(above).chain(LIBRARIES).chain(PACKAGE_HOMES) {
        if !path.iter().any(|known| known.is_word(directory)) {
            path.push(directory.into())?;
        }
    }
    Value::list(path.iter())
}

fn is_library(directory: &str) -> bool {
    !directory.is_empty() && Path::new(directory).join("init.tcl").is_file()
}

/// The library that is in a usual place. Its modules are found whatever `TCL_LIBRARY` says.
fn installed_library() -> Result<Value> {
    Ok(LIBRARIES.into_iter().find(|library| is_library(library)).unwrap_or(LIBRARIES[0]).into())
}
