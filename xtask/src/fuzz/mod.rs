//! `cargo xtask fuzz`: runs the targets of `xtask/fuzz` under `cargo fuzz`, and lists their findings.

mod seeds;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use self::seeds::Seeds;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::workspace;

const TARGETS: &[(&str, Seeds)] = &[
    ("script", Seeds::Scripts),
    ("list", Seeds::Arguments(&["list", "lindex", "llength", "lsort", "foreach"])),
    ("expr", Seeds::Arguments(&["expr", "if", "while"])),
    ("regexp", Seeds::Calls { files: &["regexp"], names: &["regexp", "regsub", "-inline", "-indices"] }),
    (
        "conversions",
        Seeds::Calls {
            files: &["data/format", "data/scan", "data/binary"],
            names: &["format", "scan", "binary", "encode", "decode", "base64", "hex", "uuencode"],
        },
    ),
    ("clock", Seeds::Calls { files: &["clock"], names: &["clock", "scan", "scans", "format", "add"] }),
    ("json", Seeds::Arguments(&["json"])),
    ("eval", Seeds::Scripts),
    ("state", Seeds::Scripts),
];

/// Debug assertions check all that is `unsafe`, so no sanitizer is needed, nor a nightly compiler.
/// Tracing comparisons would slow an interpreter severalfold, and the dictionary makes up for it.
const BUILD_FLAGS: &[&str] =
    &["--sanitizer=none", "--release", "--debug-assertions", "--codegen-units=16", "--no-trace-compares"];
/// Quick inputs are mutated most. A run ends at its first finding.
const RUN_FLAGS: &[&str] = &["-entropic_scale_per_exec_time=1", "-max_len=1024", "-print_final_stats=1"];

pub fn run(options: &Options) -> Result<bool> {
    let targets: Vec<_> = TARGETS.iter().filter(|(name, _)| options.names.admits(name)).collect();
    if targets.is_empty() {
        return Err(Error::NothingSelected("fuzz targets"));
    }
    let mut findings = Vec::new();
    for (name, seeds) in targets {
        findings.extend(fuzz(name, seeds, options)?);
    }
    for finding in &findings {
        println!("FOUND {}", finding.display());
    }
    println!("{} findings", findings.len());
    Ok(findings.is_empty())
}

/// Runs one target, and returns any input that made it fail.
fn fuzz(name: &str, seeds: &Seeds, options: &Options) -> Result<Vec<PathBuf>> {
    let home = workspace::target()?.join("fuzz").join(name);
    let [inputs, findings] = ["inputs", "findings"].map(|folder| home.join(folder));
    for folder in [&inputs, &findings] {
        fs::create_dir_all(folder).map_err(Error::at(folder))?;
    }
    // Earlier findings become inputs: those that are not yet fixed are found again at once.
    for finding in workspace::entries(&findings)? {
        let input = inputs.join(workspace::stem(&finding));
        fs::rename(&finding, input).map_err(Error::at(&finding))?;
    }
    for (number, seed) in seeds.collect()?.iter().enumerate() {
        let input = inputs.join(format!("seed-{number}"));
        fs::write(&input, seed).map_err(Error::at(&input))?;
    }
    let status = command(name, &inputs, &findings, options).status().map_err(Error::at("cargo"))?;
    let mut found = workspace::entries(&findings)?;
    found.retain(|path| !workspace::stem(path).starts_with("slow-unit"));
    if found.is_empty() && !status.success() { Err(Error::Fuzzer) } else { Ok(found) }
}

fn command(name: &str, inputs: &Path, findings: &Path, options: &Options) -> Command {
    let folder = workspace::root().join("xtask/fuzz");
    let mut command = Command::new(workspace::cargo());
    command.current_dir(workspace::root()).args(["fuzz", "run", "--fuzz-dir"]).arg(&folder);
    command.args(BUILD_FLAGS).arg(name).arg(inputs).arg("--").args(RUN_FLAGS);
    command.arg(format!("-max_total_time={}", options.seconds));
    command.arg(format!("-timeout={}", options.timeout.as_secs()));
    command.arg(format!("-dict={}", folder.join("tokens.dict").display()));
    command.arg(format!("-artifact_prefix={}/", findings.display()));
    command
}
