//! Saving sandboxes, and restoring them.
#![cfg(all(
    feature = "chan",
    feature = "json",
    feature = "oo",
    feature = "zlib",
    feature = "regexp",
    feature = "clock"
))]

mod authority;
mod between_commands;
#[path = "../corpus/mod.rs"]
mod corpus;
mod keeping;
#[cfg(feature = "async")]
mod pool;
mod refusals;
mod samples;
mod templates;

use tcl_safe::{Builder, Error, Sandbox, SaveOptions, StateError};

fn sandbox_with(script: &str) -> Sandbox {
    run(Sandbox::builder(), script)
}

fn run(builder: Builder, script: &str) -> Sandbox {
    let mut sandbox = builder.build().unwrap();
    sandbox.eval(script).unwrap();
    sandbox
}

fn bytes_of(sandbox: &Sandbox) -> Vec<u8> {
    let mut bytes = Vec::new();
    sandbox.save(&mut bytes).unwrap();
    bytes
}

fn changes_of(sandbox: &Sandbox) -> Vec<u8> {
    let mut bytes = Vec::new();
    sandbox.save_with(&mut bytes, SaveOptions::new().only_changes()).unwrap();
    bytes
}

fn restore(bytes: &[u8]) -> Result<Sandbox, Error> {
    Sandbox::builder().restore(bytes)
}

fn flaw<T: std::fmt::Debug>(outcome: Result<T, Error>) -> StateError {
    match outcome {
        Err(Error::State(flaw)) => flaw,
        other => panic!("not refused as state: {other:?}"),
    }
}

const HEADER: usize = 24;

fn body_of(state: &[u8]) -> &[u8] {
    &state[HEADER..state.len() - 4]
}

/// A state with checksums that are right, made as `docs/state-format.md` says.
fn sealed(version: u32, body: &[u8]) -> Vec<u8> {
    let header =
        [&b"\x89TCLS\x1a\r\n"[..], &version.to_le_bytes(), &(body.len() as u64).to_le_bytes()].concat();
    [&header[..], &crc32fast::hash(&header).to_le_bytes(), body, &crc32fast::hash(body).to_le_bytes()]
        .concat()
}

/// `state` with its only `old` bytes replaced, and sealed again.
fn forged(state: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let body = body_of(state);
    let places: Vec<_> = (0..body.len()).filter(|&at| body[at..].starts_with(old)).collect();
    assert_eq!(places.len(), 1, "{} in {}", old.escape_ascii(), body.escape_ascii());
    sealed(1, &[&body[..places[0]], new, &body[places[0] + old.len()..]].concat())
}
