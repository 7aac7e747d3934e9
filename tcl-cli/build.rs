//! Links a release of the shell so that it starts quickly and maps few pages.
//!
//! Each measure depends on the linker and the C library, so it is first tried on a small program,
//! and left out if that does not link and run.

#![forbid(unsafe_code)]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// It unwinds, which needs the unwinder to be whole.
const TRIAL: &str = "fn main() {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).unwrap_err();
}";

fn main() {
    println!("cargo::rerun-if-changed=layout.ld");
    let is_native_release = variable("PROFILE") == "release" && variable("HOST") == variable("TARGET");
    if !is_native_release || !variable("TARGET").ends_with("-linux-gnu") {
        return;
    }
    let scratch = PathBuf::from(variable("OUT_DIR"));
    let layout = Path::new(&variable("CARGO_MANIFEST_DIR")).join("layout.ld");
    let measures = [
        Some(vec!["-T".to_owned(), layout.display().to_string()]),
        unwinder_inside(&scratch),
        // The program then needs the C library of this machine, or a later one, as it does anyway.
        Some(vec!["-Wl,-z,pack-relative-relocs".to_owned()]),
    ];
    let mut accepted = Vec::new();
    for arguments in measures.into_iter().flatten() {
        if links_and_runs(&scratch, &[&accepted[..], &arguments].concat()) {
            accepted.extend(arguments);
        }
    }
    for argument in accepted {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Spares the loading of `libgcc_s`, by having its name lead to the archive of the unwinder.
/// The C library itself has to stay shared, since it loads modules to look up users and hosts.
fn unwinder_inside(scratch: &Path) -> Option<Vec<String>> {
    fs::write(scratch.join("libgcc_s.a"), "INPUT(-lgcc_eh)\n").ok()?;
    Some(vec![format!("-L{}", scratch.display())])
}

fn links_and_runs(scratch: &Path, arguments: &[String]) -> bool {
    let (source, program) = (scratch.join("trial.rs"), scratch.join("trial"));
    let succeeds = |command: &mut Command| command.output().is_ok_and(|output| output.status.success());
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(&source).arg("-o").arg(&program);
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    fs::write(&source, TRIAL).is_ok() && succeeds(&mut rustc) && succeeds(&mut Command::new(&program))
}
