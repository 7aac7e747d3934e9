//! Plants one line at a time in a small crate with floors.

use std::fs;

use super::violations;

const CRATE: [(&str, &str); 8] = [
    (
        "lib.rs",
        "mod base; mod engine; mod host;
         pub use base::{budget, value::Value};
         pub use engine::{Interp, vm::{Frame as Step}};
         #[cfg(feature = \"host\")] pub use host::convert;
         type Shortcut = engine::Interp;",
    ),
    ("base/mod.rs", "mod value; #[cfg_attr(not(unix), path = \"pause/absent.rs\")] mod pause;"),
    ("base/value.rs", "mod list;"),
    ("base/value/list.rs", ""),
    ("base/pause/mod.rs", ""),
    ("base/pause/absent.rs", ""),
    ("engine/mod.rs", "impl Interp { fn eval() {} } impl Frame { fn new() {} }"),
    ("host/mod.rs", "impl Interp { fn define_function() {} fn new() {} } impl Object { fn len() {} }"),
];

fn with_planted(file: &str, line: &str) -> Vec<String> {
    let source = tempfile::tempdir().unwrap();
    for (name, text) in CRATE.into_iter().chain([("tools.rs", "")]) {
        let path = source.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, format!("{text}\n{}", if name == file { line } else { "" })).unwrap();
    }
    violations(source.path()).unwrap()
}

#[test]
fn every_way_upwards_is_reported() {
    for (file, line, name) in [
        ("base/value.rs", "use crate::engine::vm::Frame;", "engine"),
        ("base/value.rs", "use crate::Interp;", "Interp"),
        ("base/value.rs", "use crate::{Value, budget::{self, work}, Step};", "Step"),
        ("base/value.rs", "fn f() { vec![crate::Interp::default()]; }", "Interp"),
        ("base/value.rs", "struct S { owner:crate::Interp }", "Interp"),
        ("base/value.rs", "macro_rules! m { () => { $crate::Step } }", "Step"),
        ("base/value.rs", "use crate::*;", "crate"),
        ("base/value.rs", "use crate as root;", "crate"),
        ("base/value.rs", "use crate::{self as root};", "self"),
        ("base/value.rs", "use crate::Shortcut;", "Shortcut"),
        ("base/value/list.rs", "use super::super::super::Interp;", "Interp"),
        ("base/value/list.rs", "use super::{List, super::super::engine};", "engine"),
        ("base/pause/absent.rs", "use super::super::Interp;", "Interp"),
        ("engine/mod.rs", "mod tests { use super::super::convert::Json; }", "convert"),
        ("engine/mod.rs", "fn f(interp: Interp) { interp.define_function(); }", "define_function"),
        ("engine/mod.rs", "const F: fn() = Interp::define_function;", "define_function"),
    ] {
        let found = with_planted(file, line);
        assert_eq!(found.len(), 1, "{line}: {found:?}");
        assert!(found[0].starts_with(&format!("{file}:2: `{name}` ")), "{line}: {found:?}");
    }
}

#[test]
fn a_module_beside_the_floors_is_reported() {
    assert_eq!(with_planted("lib.rs", "mod tools;"), ["tools.rs:1: this module stands on no floor"]);
}

#[test]
fn lower_floors_and_prose_pass() {
    for (file, line) in [
        ("host/mod.rs", "use crate::{Interp, Value, convert, engine::vm, host::Object};"),
        ("base/value.rs", "/// See [`crate::Interp`].\npub(crate) const A: &str = \"crate::host\";"),
        ("base/value.rs", "pub(super) fn f() {} // crate::engine"),
        ("base/value/list.rs", "use super::super::engine;"),
        ("engine/mod.rs", "mod tests { use super::*; }"),
        ("engine/mod.rs", "fn f() { Frame::new(); text.len(); }"),
    ] {
        assert_eq!(with_planted(file, line), [""; 0], "{line}");
    }
}
