//! `cargo xtask layout`: writes the linker script that keeps the shell's everyday code together.
//!
//! The kernel maps a program in pieces of 64 KiB, so a few functions that are spread over all of it
//! make all of it resident. A name that goes stale costs only its share of that saving.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::error::{Error, Result};
use crate::options::Options;
use crate::{process, workspace};

/// Each script's functions come after those of the one before.
const TIERS: [(&str, &str); 2] =
    [("Starting up", ""), ("Everyday commands", include_str!("../layout/everyday.tcl"))];

/// The C runtime's few bytes would otherwise come after all the rest.
const OPENING: &str = "/* Written by `cargo xtask layout`. */
SECTIONS {
.init : { KEEP(*(SORT_NONE(.init))) }
.fini : { KEEP(*(SORT_NONE(.fini))) }
.plt : { *(.plt) *(.iplt) }
.text.everyday : {
*crt1.o(.text) *crtbegin*.o(.text) *(.text.main)
";

pub fn run(options: &Options) -> Result<bool> {
    let shell = options.shell("release")?;
    let mut text = OPENING.to_owned();
    let mut placed = BTreeSet::new();
    for (title, script) in TIERS {
        text += &format!("/* {title} */\n");
        for pattern in functions_run(&shell, script, options)?.iter().filter_map(|symbol| pattern_for(symbol))
        {
            if placed.insert(pattern.clone()) {
                text += &format!("*(.text.*{pattern})\n");
            }
        }
    }
    text += "}\n/* The rest, module by module */\n.text.modules : { *(SORT_BY_NAME(.text._ZN*)) }\n} INSERT BEFORE .text;\n";
    let path = workspace::root().join("tcl-cli/layout.ld");
    fs::write(&path, text).map_err(Error::at(&path))?;
    println!("{}: {} functions", path.display(), placed.len());
    Ok(true)
}

/// The symbol of each function that `shell` runs for `script`, as Valgrind sees it.
fn functions_run(shell: &Path, script: &str, options: &Options) -> Result<BTreeSet<String>> {
    let scratch = tempfile::tempdir()?;
    let (source, profile) = (scratch.path().join("script.tcl"), scratch.path().join("profile"));
    fs::write(&source, script).map_err(Error::at(&source))?;
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--quiet", "--tool=callgrind", "--demangle=no", "--compress-strings=no"]);
    valgrind.arg(format!("--callgrind-out-file={}", profile.display())).arg(shell).arg(&source);
    let outcome = process::run(&mut valgrind, options.timeout)?;
    if !outcome.succeeded() {
        return Err(Error::shell(shell, outcome.ending()));
    }
    let profile = fs::read_to_string(&profile).map_err(Error::at(&profile))?;
    // Valgrind marks a recursive call with a quote and the depth.
    Ok(profile
        .lines()
        .filter_map(|line| line.strip_prefix("fn=")?.split('\'').next())
        .map(str::to_owned)
        .collect())
}

/// A symbol with wildcards for its hashes, which differ from one build to the next.
fn pattern_for(symbol: &str) -> Option<String> {
    if symbol.starts_with("_ZN") {
        return Some(format!("{}17h*", symbol.rsplit_once("17h")?.0));
    }
    // The optimiser numbers the copies of a function after a dot.
    let symbol = symbol.split_once('.').map_or(symbol.to_owned(), |(name, _)| format!("{name}*"));
    let mut pieces = symbol.strip_prefix("_R")?.split("Cs");
    let first = format!("_R{}", pieces.next()?);
    Some(pieces.fold(first, |pattern, piece| match piece.split_once('_') {
        Some((_, after_hash)) => format!("{pattern}Cs*_{after_hash}"),
        None => format!("{pattern}Cs{piece}"),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hashes_become_wildcards() {
        assert_eq!(pattern_for("_ZN4main3run17h0123456789abcdefE").unwrap(), "_ZN4main3run17h*");
        assert_eq!(pattern_for("_RNvCsgEmfK2I1SDS_4core5write").unwrap(), "_RNvCs*_4core5write");
        assert_eq!(pattern_for("_RNvCsgEmfK2I1SDS_4core5write.14").unwrap(), "_RNvCs*_4core5write*");
        assert_eq!(pattern_for("malloc"), None);
    }
}
