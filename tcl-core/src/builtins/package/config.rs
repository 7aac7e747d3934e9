//! `::tcl::pkgconfig`: how Tcl was built. Nothing is installed on disk, so every directory is empty.

use crate::{Builtin, Error, Result, Value};

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::pure("get", "key", get),
    Builtin::pure("list", "", |_| Value::list(SETTINGS.iter().map(|&(key, _)| key))),
];

const fn flag(is_set: bool) -> &'static str {
    if is_set { "1" } else { "0" }
}

const SETTINGS: &[(&str, &str)] = &[
    ("debug", flag(cfg!(debug_assertions))),
    ("threaded", "1"),
    ("profiled", "0"),
    ("64bit", flag(cfg!(target_pointer_width = "64"))),
    ("optimized", flag(!cfg!(debug_assertions))),
    ("mem_debug", "0"),
    ("compile_debug", "0"),
    ("compile_stats", "0"),
    ("libdir,runtime", ""),
    ("bindir,runtime", ""),
    ("scriptdir,runtime", ""),
    ("includedir,runtime", ""),
    ("docdir,runtime", ""),
    ("libdir,install", ""),
    ("bindir,install", ""),
    ("scriptdir,install", ""),
    ("includedir,install", ""),
    ("docdir,install", ""),
];

fn get(args: &[Value]) -> Result<Value> {
    let wanted = args[0].text()?;
    let setting = SETTINGS.iter().find(|&&(key, _)| wanted == key).map(|&(_, value)| value.into());
    setting.ok_or_else(|| Error::new("key not known").with_code(["TCL", "LOOKUP", "CONFIG", &wanted]))
}
