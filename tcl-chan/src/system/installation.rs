//! Where the packages of an installed Tcl may be. None need be there.

use std::path::Path;

use tcl_core::{Interp, IntoVariableName, Result, Text, Value};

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

pub(super) fn install(interp: &mut Interp) -> Result<()> {
    let mut path = Vec::new();
    // A variable that is not a list should not keep the shell from starting.
    if let Some(Ok(directories)) = environment::get("TCLLIBPATH")?.map(|list| Value::from(list).to_list()) {
        path.extend_from_slice(&directories);
    }
    if let Some(library) = named_library()? {
        let parent =
            Path::new(library.as_str()).parent().and_then(Path::to_str).filter(|parent| !parent.is_empty());
        path.extend([library.as_str()].into_iter().chain(parent).map(Value::from));
    }
    path.extend(LIBRARIES.into_iter().chain(PACKAGE_HOMES).map(Value::from));
    if environment::get("TCL_PKG_PREFER_LATEST")?.is_some() {
        interp.invoke(&["::package".into(), "prefer".into(), "latest".into()])?;
    }
    interp.set_global("auto_path", Value::list(path)?)?;
    interp.set_global("tcl_pkgPath", Value::list(PACKAGE_HOMES)?)?;
    super::set_on_first_read(interp, "::tcl_library".into_variable_name()?, find_library)
}

fn named_library() -> Result<Option<Text>> {
    Ok(environment::get("TCL_LIBRARY")?.filter(|library| !library.is_empty()))
}

fn find_library() -> Result<Value> {
    let named = named_library()?;
    let mut candidates = named.as_deref().into_iter().chain(LIBRARIES);
    Ok(candidates.find(|library| Path::new(library).join("init.tcl").exists()).unwrap_or(LIBRARIES[0]).into())
}
