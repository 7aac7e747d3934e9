//! The safe interpreter that a sandbox starts from, before its host adds anything.

use std::cell::OnceCell;

use tcl_core::{Builtin, Interp, Result, Snapshot, Value};

use super::capabilities;
use crate::Profile;

/// A sandbox's `exit` ends the call, and nothing more.
static EXIT: &[Builtin] = &[Builtin::pure("exit", "?returnCode?", |args| {
    Err(tcl_core::Error::exit(args.first().map_or(Ok(0), Value::to_i32)?))
})];

thread_local! {
    static STANDARD: OnceCell<Snapshot> = const { OnceCell::new() };
}

/// One with the default profile. Each thread makes that once, and copies it.
pub(super) fn standard() -> Result<Interp> {
    // The cell is gone while the thread ends.
    if let Ok(Some(snapshot)) = STANDARD.try_with(|known| known.get().cloned()) {
        return Interp::from_snapshot(&snapshot);
    }
    let snapshot = with_profile(&Profile::default())?.snapshot()?;
    let _ = STANDARD.try_with(|known| known.set(snapshot.clone()));
    Interp::from_snapshot(&snapshot)
}

pub(super) fn with_profile(profile: &Profile) -> Result<Interp> {
    let mut interp = Interp::new();
    // It pays for itself, and not whichever script may be running.
    let equipped = interp.with_interp(interp.id(), |interp| {
        interp.mark_safe(true);
        capabilities::equip(interp)?;
        tcl_interp::install(interp, capabilities::equip)?;
        interp.set_global("tcl_interactive", false)?;
        profile.apply(interp)?;
        interp.install(EXIT)
    });
    equipped.transpose().map(|_| interp)
}
