//! The native tier: hot bytecode, compiled to machine code by Cranelift.
//!
//! Machine code writes every variable to its register, and beside that keeps numbers unboxed in machine
//! registers. So it can leave before any instruction that changes more than temporaries, and the fast tier
//! goes on from there. It runs only while the countdown has not run out, and charges where the fast tier
//! does, so limits trip at the same instruction.
//!
//! `progress` decides when code is watched and compiled, `profile` holds what was seen, `translate`
//! makes a function of that, `machine` keeps it, and `runtime` enters it and serves its calls.
#![expect(
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "`progress` bounds the size of the code, and charges for what is kept"
)]

mod estimate;
mod exit;
mod link;
mod lists;
mod machine;
mod policy;
mod profile;
mod progress;
mod runtime;
mod shape;
mod single;
mod translate;
mod values;

use std::ops::ControlFlow::{self, Break, Continue};

use exit::Reason;
pub use policy::NativeCode;
pub(crate) use progress::Progress;
use progress::{Advice, History};
use single::{Outcome, Single};

use super::cursor::Cursor;
use super::{Arrival, End, Interpreted, Tier, follow};
use crate::budget;
use crate::engine::compile::Instruction;

/// Interprets code, and hands it to machine code once it is hot.
pub(super) struct Native;

impl Tier for Native {
    type End = End;

    #[inline(always)]
    fn arrive(cursor: &mut Cursor<'_, '_>, arrival: Arrival, commands: &mut u32) -> Option<End> {
        if !cursor.code().progress.warm(heat_of(arrival, cursor)) {
            return None;
        }
        let mut left = 0;
        let end = cursor.with_copy(|cursor| take_over(cursor, arrival, &mut left));
        *commands = left;
        end
    }
}

/// About how many instructions an arrival stands for.
#[inline(always)]
fn heat_of(arrival: Arrival, cursor: &Cursor<'_, '_>) -> u32 {
    match arrival {
        Arrival::Call => 4 * cursor.code().entry_cost as u32,
        Arrival::Loop { bytes } => 1 + (bytes / size_of::<Instruction>()) as u32,
        Arrival::Resumption => 2,
    }
}

/// Goes on from an arrival for as long as the code is watched or native. `commands` starts as zero.
#[inline(never)]
fn take_over(cursor: &mut Cursor<'_, '_>, mut arrival: Arrival, commands: &mut u32) -> Option<End> {
    loop {
        match go_on(cursor, arrival, commands) {
            Break(end) => return end,
            Continue(next) => arrival = next,
        }
        if !cursor.code().progress.warm(heat_of(arrival, cursor)) {
            return None;
        }
    }
}

/// Breaks with `None` where the dispatch loop is to go on.
#[inline(always)]
fn go_on(
    cursor: &mut Cursor<'_, '_>,
    arrival: Arrival,
    commands: &mut u32,
) -> ControlFlow<Option<End>, Arrival> {
    if budget::is_due() || !cursor.levels().0.is_at_home() || !cursor.engine().uses_native_code() {
        return Break(None);
    }
    let code = cursor.code();
    match code.progress.advise(code, cursor.engine(), heat_of(arrival, cursor)) {
        Advice::Run => {}
        Advice::Watch(history) => return watch(cursor, &history, commands),
        Advice::Interpret => return Break(None),
    }
    let Some((exit, next)) = runtime::enter(cursor) else {
        // Every loop that had been seen to run can be entered.
        return if matches!(arrival, Arrival::Loop { .. }) { miss(cursor, commands) } else { Break(None) };
    };
    *commands = exit.commands();
    match exit.reason() {
        Reason::Interpret | Reason::Returning => Break(None),
        Reason::Called => Continue(Arrival::Call),
        Reason::Due => Break(Some(End::Due)),
        Reason::Performed => Break(follow::<Interpreted>(cursor, next, commands)),
        Reason::Missed => miss(cursor, commands),
    }
}

/// Goes on from a place that the machine code was not made for.
#[inline(never)]
fn miss(cursor: &mut Cursor<'_, '_>, commands: &mut u32) -> ControlFlow<Option<End>, Arrival> {
    let Some(history) = cursor.code().progress.count_miss().cloned() else { return Break(None) };
    let suspects = cursor.pc()..shape::end_of_run(cursor.code(), cursor.pc());
    let flow = watch(cursor, &history, commands);
    history.profile.borrow_mut().count_miss(suspects);
    flow
}

/// Interprets the cursor's code, whose history this is, up to the next arrival, and records what it sees.
#[inline(never)]
fn watch(
    cursor: &mut Cursor<'_, '_>,
    history: &History,
    commands: &mut u32,
) -> ControlFlow<Option<End>, Arrival> {
    loop {
        let pc = cursor.pc();
        history.profile.borrow_mut().observe(pc, &cursor.parts().1);
        let outcome = match single::perform(cursor, commands) {
            Outcome::Performed(next) => {
                let note = &mut history.profile.borrow_mut().notes[pc as usize];
                note.declines = note.declines.saturating_add(next.is_none().into());
                follow::<Single>(cursor, next, commands)
            }
            outcome => Some(outcome),
        };
        match outcome {
            Some(Outcome::Arrived(arrival)) => return Continue(arrival),
            Some(Outcome::Ended(end)) => return Break(Some(end)),
            Some(Outcome::Performed(_)) | None => {}
        }
    }
}
