//! Landlock: no file is opened, made or removed outside the granted directories.

use landlock::{
    ABI, Access, AccessFs, AccessNet, BitFlags, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetError,
    RulesetStatus, Scope, make_bitflags, path_beneath_rules,
};

use crate::arguments::SandboxSettings;

/// The newest version that this has been tested on. An older kernel enforces the part that it knows.
const VERSION: ABI = ABI::V6;

const READ: BitFlags<AccessFs> = make_bitflags!(AccessFs::{ReadFile | ReadDir});
/// Moving a pipe or a socket counts as making one.
const WRITE: BitFlags<AccessFs> = make_bitflags!(AccessFs::{
    WriteFile | Truncate | Refer | RemoveDir | RemoveFile | MakeDir | MakeReg | MakeSym | MakeFifo | MakeSock
});

/// Tells whether the kernel has Landlock.
pub fn confine(settings: &SandboxSettings) -> Result<bool, RulesetError> {
    let readable = settings.grants.iter().map(|grant| &grant.path).chain(&settings.package_paths);
    let writable = settings.grants.iter().filter(|grant| grant.is_writable).map(|grant| &grant.path);
    let status = Ruleset::default()
        .handle_access(AccessFs::from_all(VERSION))?
        .handle_access(AccessNet::from_all(VERSION))?
        .scope(Scope::from_all(VERSION))?
        .create()?
        .add_rules(path_beneath_rules(readable, READ))?
        .add_rules(path_beneath_rules(writable, WRITE))?
        .restrict_self()?;
    Ok(status.ruleset != RulesetStatus::NotEnforced)
}
