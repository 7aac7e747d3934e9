//! Entering and leaving ordinary procedures, and linking their variables, in the fast tier.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::Next;
use super::cursor::Cursor;
use crate::command::{Implementation, Record};
use crate::compile::{Bytecode, CallSite, Op, Operand, Unit};
use crate::interp::State;
use crate::value::{Binding, Slot};
use crate::vm::Callee;
use crate::vm::fiber::{Activation, Frame, FrameKind, Scope};
use crate::{Command, NamespaceId, Value, budget};

/// The compiled procedure that a call site can enter with no more questions asked: it is untraced,
/// its code is current, and it takes the site's arguments one for one.
#[derive(Clone, Default)]
pub(crate) struct CallPlan(RefCell<Plan>);

#[derive(Clone, Default)]
struct Plan {
    /// The commands epoch, which changes whenever the inlining epoch does.
    epoch: u64,
    caller_namespace: NamespaceId,
    record: Weak<Record>,
    code: Weak<Bytecode>,
    /// Defaults have to be filled in, or registers marked as unbound.
    needs_finishing: bool,
    /// The commands epoch at which the site was found to call something other than a procedure.
    hopeless_at: u64,
}

/// Plans the call at `site` from what the general tier has cached there.
#[inline(never)]
fn make_plan(state: &State, code: &Bytecode, site: &CallSite) -> Option<()> {
    let (epoch, caller_namespace) = (state.epochs.commands, state.fiber.scope().namespace);
    let give_up = || {
        site.plan.0.borrow_mut().hopeless_at = epoch;
        None
    };
    let Some((name, arguments)) = code.run(site.words).split_first().filter(|(name, _)| name.is_constant())
    else {
        return give_up();
    };
    let command = site.cache.get(epoch, caller_namespace, code.constants[name.position()].value()?)?;
    let Implementation::Procedure(procedure) = command.implementation() else { return give_up() };
    let body = procedure.bytecode.borrow().clone()?;
    let is_plain = body.ran_in.get() == (state.epochs.inlining, command.namespace())
        && procedure.takes_plainly(arguments.len())
        && !command.is_traced()
        && state.commands.inlining_bans == 0;
    is_plain.then(|| {
        let needs_finishing =
            arguments.len() < procedure.parameters.len() || !body.outer_registers.is_empty();
        let (record, code) = (Rc::downgrade(&command.0), Rc::downgrade(&body));
        site.plan.0.replace(Plan { epoch, caller_namespace, record, code, needs_finishing, hopeless_at: 0 });
    })
}

/// Calls a procedure as its site has planned. The cursor is then the callee's.
#[inline(always)]
pub(super) fn enter(cursor: &mut Cursor<'_>, call: u32) -> Option<()> {
    let (state, caller) = (cursor.state(), cursor.code());
    let (site, fiber) = (&caller.calls[call as usize], &state.fiber);
    let plan = site.plan.0.borrow();
    if (plan.epoch, plan.caller_namespace) != (state.epochs.commands, fiber.scope().namespace) {
        if plan.hopeless_at == state.epochs.commands {
            return None;
        }
        drop(plan);
        // The general tier makes this call, and the plan serves the next.
        return make_plan(state, caller, site).and(None);
    }
    let (Some(record), Some(code), needs_finishing) =
        (plan.record.upgrade(), plan.code.upgrade(), plan.needs_finishing)
    else {
        drop(plan);
        return make_plan(state, caller, site).and(None);
    };
    drop(plan);
    let (words, register_count) = (site.words, code.registers.len());
    let is_ready = !record.is_replaced()
        & (fiber.total_depth() < state.recursion_limit)
        & fiber.registers.has_room(words.len as usize + register_count)
        & (fiber.frames.len() < fiber.frames.capacity())
        & (fiber.scopes.len() < fiber.scopes.capacity())
        & !budget::would_be_due(1 + code.entry_cost);
    if !is_ready {
        return None;
    }
    cursor.pass_words(words, register_count)?;
    cursor.switch(|state| push_call(state, Command(record), code, words.len, needs_finishing));
    Some(())
}

/// Out of line, so that the optimiser does not take it for a rare path after so many checks.
#[inline(never)]
fn push_call(
    state: &mut State,
    command: Command,
    code: Rc<Bytecode>,
    word_count: u32,
    needs_finishing: bool,
) {
    let fiber = &mut state.fiber;
    let (namespace, base) = (command.namespace(), fiber.registers.top() - code.registers.len());
    if needs_finishing && let Implementation::Procedure(procedure) = command.implementation() {
        let locals = &mut fiber.registers[base..];
        procedure.fill_defaults(locals, word_count as usize - 1);
        for &register in code.outer_registers.iter() {
            locals[register as usize] = Slot::UNBOUND;
        }
    }
    budget::count_commands(1);
    budget::accrue(code.entry_cost);
    state.namespaces.activate(namespace);
    let (caller, level, index) = (fiber.current_scope as u32, fiber.scope().level + 1, fiber.scopes.len());
    let locals = Some(code.clone());
    fiber.scopes.push_within_capacity(|| Scope {
        caller,
        level,
        word_count,
        base,
        locals,
        ..Scope::new(namespace, Callee::Procedure(command))
    });
    (fiber.current_scope, fiber.depth) = (index, fiber.depth + 1);
    let (depth, epoch) = (fiber.depth, state.epochs.running);
    let kind = FrameKind::Activation(Activation { code, pc: 0, base: base as u32, epoch });
    fiber.frames.push_within_capacity(|| Frame { depth, scope: index as u32, kind });
}

/// Returns from a procedure to the bytecode that called it, when nothing else has to happen.
#[inline(always)]
pub(super) fn leave(cursor: &mut Cursor<'_>, src: Operand) -> Option<()> {
    let (state, is_body) = (cursor.state(), cursor.code().unit == Unit::Body);
    let fiber = &state.fiber;
    let ([.., Frame { kind: FrameKind::Activation(caller), .. }, _], Some(scope)) =
        (&fiber.frames[..], fiber.scopes.last())
    else {
        return None;
    };
    let (Op::Invoke { dst, .. } | Op::InvokeExpanded { dst, .. }) =
        caller.code.instructions[caller.pc as usize].op
    else {
        return None;
    };
    let destination = (dst != Operand::NONE).then_some(caller.base as usize + dst.position());
    let is_simple = is_body
        & (caller.epoch == state.epochs.running)
        & !scope.has_shared_locals
        & scope.tail_call.is_none()
        & !state.namespaces.has_dying();
    if !is_simple || dst.is_variable() && !fiber.registers[destination?].is_writable() {
        return None;
    }
    let value = cursor.parts().2.get(src).read()?;
    cursor.switch(|state| pop_call(state, value, destination));
    Some(())
}

#[inline(never)]
fn pop_call(state: &mut State, value: Value, destination: Option<usize>) {
    let fiber = &mut state.fiber;
    let (namespace, start) = fiber.pop_scope_in_place();
    fiber.pop_activation();
    state.namespaces.deactivate(namespace);
    fiber.registers.truncate(start);
    if let Some(destination) = destination {
        let _ = fiber.registers[destination].write(value);
    }
    if let Some(Frame { kind: FrameKind::Activation(caller), depth, scope }) = fiber.frames.last_mut() {
        caller.pc += 1;
        (fiber.depth, fiber.current_scope) = (*depth, *scope as usize);
    }
}

/// Does a `variable` or `global` whose cache is good.
#[inline(always)]
pub(super) fn link(cursor: &mut Cursor<'_>) -> Option<Next> {
    let Op::LinkNamespace { declare, local, name } = cursor.parts().0.op else { return None };
    let state = cursor.state();
    let namespace = if declare { state.fiber.scope().namespace } else { state.namespaces.global() };
    let epoch = state.epochs.running;
    let (_, code, mut registers) = cursor.parts();
    let variable =
        code.registers[local.position()].cache.get(epoch, namespace, registers.get(name).value()?)?;
    let slot = Some(registers.get_mut(local)).filter(|slot| slot.is_unset())?;
    variable.is_declared.set(declare || variable.is_declared.get());
    *slot = Slot::shared(variable, Binding::Link);
    Some(Next::Following)
}
