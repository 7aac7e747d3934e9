//! The parts of a call in the fast tier that need no unchecked access.

use std::rc::Rc;

use super::cursor::Cursor;
use super::dynamic::Dynamic;

use crate::engine::compile::{Bytecode, CallSite, Op, Operand, Unit};
use crate::engine::interp::State;

use crate::engine::vm::Callee;
use crate::engine::vm::fiber::{Activation, FrameKind};
use crate::{Command, Interp, NamespaceId, Value, budget};

/// Gives a planned call whose registers are in place its scope and its frame.
#[inline(always)]
pub(super) fn push_planned_frame(interp: &mut Interp, site: &CallSite, code: Rc<Bytecode>) {
    let target = site.plan.target.borrow();
    if let Some(detour) = &target.detour {
        interp.state.fiber.depth += 1;
        interp.enter_late(detour.interp);
    }
    let registers = &mut interp.state.fiber.registers;
    let name = registers.top();
    registers[name].fill(target.name.clone());
    let callee = target.record.upgrade().map_or(Callee::None, |record| Callee::Procedure(Command(record)));
    push_frame(&mut interp.state, target.namespace, callee, target.word_count, code);
}

/// As [`push_planned_frame`], for a call that had no plan.
#[inline(never)]
pub(super) fn push_dynamic_frame(
    state: &mut State,
    namespace: NamespaceId,
    dynamic: Dynamic,
    code: Rc<Bytecode>,
) {
    if dynamic.passes_over_caller {
        state.fiber.current_scope = state.fiber.scope().caller as usize;
    }
    state.fiber.depth += u32::from(dynamic.forwardings);
    push_frame(state, namespace, dynamic.callee, dynamic.word_count, code);
}

#[inline(always)]
fn push_frame(
    state: &mut State,
    namespace: NamespaceId,
    callee: Callee,
    word_count: u32,
    code: Rc<Bytecode>,
) {
    let fiber = &mut *state.fiber;
    let words = fiber.registers.top()..fiber.registers.top() + word_count as usize;
    fiber.registers.take(word_count as usize + code.registers.len());
    fiber.scopes.make_room_overdrawing();
    fiber.frames.make_room_overdrawing();
    fiber.depth += 1;
    state.push_scope(namespace, callee, Some(code.clone()), words.clone());
    state.fiber.push_activation(code, words.end, state.epochs.running);
}

/// Takes a result past the frames that have nothing to do with it, among them the calls from other
/// interpreters that have nothing to check.
#[inline(always)]
pub(super) fn pass_on(interp: &mut Interp, value: &Value) {
    while match interp.state.fiber.frames.last().map(|frame| &frame.kind) {
        Some(FrameKind::Activation(activation)) => only_returns(activation, interp.state.epochs.running)
            .is_some_and(
                #[inline(always)]
                |commands| {
                    let is_popped = !budget::would_be_due(commands) && pop_plainly(&mut interp.state);
                    budget::count_commands(if is_popped { commands } else { 0 });
                    is_popped
                },
            ),
        Some(&FrameKind::Entry(origin)) => interp.leave_plainly(origin, value),
        _ => interp.state.fiber.pop_passive_frame(),
    } {}
}

/// The commands that are left to count, if the code does nothing but return the result that it waits for.
#[inline(always)]
fn only_returns(activation: &Activation, epoch: u64) -> Option<u32> {
    let [call, next] = activation.code.instructions.get(activation.pc as usize..)?.first_chunk()?;
    let Op::Return { src } = next.op else { return None };
    let (Op::Invoke { dst, .. } | Op::InvokeExpanded { dst, .. }) = call.op else { return None };
    (src == dst && dst.is_temporary() && activation.epoch == epoch).then_some(next.commands)
}

/// Pops the bytecode on top, and the scope of a procedure, if nothing else has to happen.
#[inline(never)]
pub(super) fn pop_plainly(state: &mut State) -> bool {
    let fiber = &mut *state.fiber;
    let activation = fiber.activation();
    let mut start = activation.base as usize;
    if budget::is_due() {
        return false;
    }
    if activation.code.unit == Unit::Body {
        let Some(scope) = fiber.scopes.last().filter(|scope| scope.tail_call.is_none()) else { return false };
        if scope.has_shared_locals && state.has_locals_to_unset() || state.namespaces.has_dying() {
            return false;
        }
        let namespace;
        (namespace, start) = state.fiber.pop_scope_in_place();
        state.namespaces.deactivate_plainly(namespace);
    }
    state.fiber.pop_activation();
    state.fiber.registers.truncate(start);
    true
}

/// Stores `value` if the script of a `catch` or a `try` has just ended normally.
#[inline(always)]
pub(super) fn after_normal_end(cursor: &mut Cursor<'_, '_>, dst: Operand, value: Value) -> Option<()> {
    if cursor.state().fiber.caught.is_none() { cursor.parts().1.put(dst, value) } else { None }
}
