//! The parts of a call in the fast tier that need no unchecked access.

use std::rc::Rc;

use super::cursor::Cursor;
use crate::compile::{Bytecode, CallSite, Op, Unit};
use crate::interp::State;
use crate::value::{Binding, Slot};
use crate::vm::Callee;
use crate::vm::fiber::{Frame, FrameKind, Scope};
use crate::{Command, Interp, Value, budget};

/// Gives a call whose registers are in place its scope and its frame.
#[inline(always)]
pub(super) fn push_frame(interp: &mut Interp, site: &CallSite, code: Rc<Bytecode>) {
    let target = site.plan.target.borrow();
    if let Some(detour) = &target.detour {
        interp.state.fiber.depth += 1;
        interp.enter_late(detour.interp);
    }
    let state = &mut *interp.state;
    let fiber = &mut *state.fiber;
    let (start, word_count) = (fiber.registers.top(), target.word_count as usize);
    fiber.registers.take(word_count + code.registers.len()).1[0].fill(target.name.clone());
    fiber.scopes.make_room_overdrawing();
    fiber.frames.make_room_overdrawing();
    fiber.depth += 1;
    let callee = target.record.upgrade().map_or(Callee::None, |record| Callee::Procedure(Command(record)));
    state.push_scope(target.namespace, callee, Some(code.clone()), start..start + word_count);
    state.fiber.push_activation(code, start + word_count, state.epochs.running);
}

/// Takes a result past the calls from other interpreters that have nothing to check.
#[inline(always)]
pub(super) fn pass_on(interp: &mut Interp, value: &Value) {
    while let Some(&Frame { kind: FrameKind::Entry(origin), .. }) = interp.state.fiber.frames.last()
        && interp.leave_plainly(origin, value)
    {}
}

/// Pops the bytecode on top, and the scope of a procedure, if nothing else has to happen.
#[inline(always)]
pub(super) fn pop_plainly(state: &mut State) -> bool {
    let fiber = &mut *state.fiber;
    let activation = fiber.activation();
    let mut start = activation.base as usize;
    if budget::is_due() {
        return false;
    }
    if activation.code.unit == Unit::Body {
        let is_plain = |scope: &Scope| !scope.has_shared_locals && scope.tail_call.is_none();
        if !fiber.scopes.last().is_some_and(is_plain) || state.namespaces.has_dying() {
            return false;
        }
        let namespace;
        (namespace, start) = fiber.pop_scope_in_place();
        state.namespaces.deactivate_plainly(namespace);
    }
    fiber.pop_activation();
    fiber.registers.truncate(start);
    true
}

/// Does a `variable` or `global` whose cache is good, or an `upvar 1` to a variable that is shared already.
#[inline(always)]
pub(super) fn link(cursor: &mut Cursor<'_, '_>) -> Option<()> {
    let (state, namespace) = (cursor.state(), cursor.namespace());
    let (epoch, global) = (state.epochs.running, state.namespaces.global());
    let (instruction, registers) = cursor.parts();
    let (local, variable) = match instruction.op {
        Op::LinkNamespace { declare, local, name } => {
            let home = if declare { namespace } else { global };
            let variable = registers.code().registers[local.position()].cache.get(
                epoch,
                home,
                registers.get(name).value()?,
            )?;
            variable.is_declared.set(declare || variable.is_declared.get());
            (local, variable)
        }
        Op::LinkLevel { local, level, name } if registers.get(level).as_int() == Some(1) => {
            let name = registers.get(name).peek(Value::cheap_text)?;
            (local, cursor.shared_by_caller(&name)?)
        }
        _ => return None,
    };
    let mut registers = cursor.parts().1;
    Some(registers.get_mut(local))
        .filter(|slot| slot.is_unset())?
        .fill(Slot::shared(variable, Binding::Link));
    Some(())
}
