//! What compiling costs and what it saves, in nanoseconds of a current processor. Only the
//! proportions matter, and no result depends on them.

use super::link::CallShape;
use super::profile::{Note, Profile, Seen};
use super::shape::Shape;
use super::translate::has_leaf;
use crate::engine::compile::{Bytecode, CallSite};

/// Compiling any code, and each of its instructions.
const COMPILING: (u64, u64) = (150_000, 20_000);
/// Leaving on a wrong guess, and being watched from there.
const MISS: u64 = 200;

/// What one run of an instruction saves.
const SCALAR: f32 = 2.0;
const DELEGATED: f32 = -1.0;
const LINKED_CALL: f32 = 8.0;
/// Leaving native code and entering it again.
const DETOUR: f32 = -10.0;
/// A smaller saving for each instruction is within the error of these figures.
const LEAST_SAVING: f32 = 0.25;

pub(super) fn compiling_time(instructions: usize) -> u64 {
    COMPILING.0 + COMPILING.1 * instructions as u64
}

pub(super) fn misses_to_repay(instructions: usize) -> u32 {
    (compiling_time(instructions) / MISS) as u32
}

/// The heat over which native code would repay its making, if it saves enough. The profile was
/// taken over `watched` heat.
pub(super) fn heat_to_repay(code: &Bytecode, profile: &Profile, watched: u32) -> Option<i64> {
    let seen = || code.instructions.iter().zip(&profile.notes).filter(|(_, note)| note.runs > 0);
    let saved: f32 = seen()
        .map(|(instruction, note)| {
            let (runs, declines) = (f32::from(note.runs), f32::from(note.declines));
            saving(Shape::of(instruction.op), note, code) * (runs - declines) + DETOUR * declines
        })
        .sum();
    let runs: f32 = seen().map(|(_, note)| f32::from(note.runs)).sum();
    (saved > LEAST_SAVING * runs)
        .then(|| (compiling_time(seen().count()) as f32 / saved * watched as f32) as i64)
}

fn saving(shape: Shape, note: &Note, code: &Bytecode) -> f32 {
    let is_plain = note.operands.iter().all(|seen| seen.is_within(Seen::PLAIN | Seen::SHARED));
    let has_values =
        note.operands.iter().all(|seen| seen.is_within(Seen::PLAIN | Seen::VALUE | Seen::SHARED));
    match shape {
        Shape::Nothing | Shape::Jump => SCALAR,
        Shape::Scalar(_) if is_plain && !note.is_irregular => SCALAR,
        Shape::Scalar(scalar) if scalar.is_transfer() && !note.operands[0].has_any(Seen::OBJECT) => {
            SCALAR / 2.0
        }
        Shape::Element(_) => SCALAR,
        Shape::Scalar(_) | Shape::Delegated => DELEGATED,
        Shape::Call { call, .. } if has_values && stays_native(&code.calls[call as usize]) => LINKED_CALL,
        // That is a gain where the caller is native too, and else a loss.
        Shape::Return { .. } if has_values && code.outer_registers.is_empty() => 0.0,
        Shape::Call { .. } | Shape::Return { .. } | Shape::Leaves => DETOUR,
    }
}

/// Whether a call can be linked, to code that is or may soon be native too.
fn stays_native(site: &CallSite) -> bool {
    let callee = CallShape::of(site).and_then(|_| site.plan.target.try_borrow().ok()?.code.upgrade());
    callee.is_some_and(|callee| !callee.progress.is_put_off() || has_leaf(&callee))
}
