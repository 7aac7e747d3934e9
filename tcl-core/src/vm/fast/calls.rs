//! Entering and leaving ordinary procedures, and linking their variables, in the fast tier.

use super::Next;
use super::cursor::Cursor;
use crate::budget;
use crate::command::Implementation;
use crate::compile::{Op, Operand, Unit};
use crate::interp::State;
use crate::value::{Binding, Slot};
use crate::vm::Callee;
use crate::vm::fiber::{Activation, Frame, FrameKind, Scope};

/// Calls a compiled procedure that the call site has cached, with one argument for each parameter
/// or fewer.
#[inline(always)]
pub(super) fn enter(state: &mut State, call: u32) -> Option<()> {
    let State { fiber, epochs, namespaces, commands, recursion_limit, .. } = state;
    let Some(Frame { kind: FrameKind::Activation(caller), .. }) = fiber.frames.last() else { return None };
    let (site, caller_base) = (caller.code.calls.get(call as usize)?, caller.base as usize);
    let (name, arguments) = caller.code.run(site.words).split_first()?;
    let constants = &caller.code.constants[..];
    let name = if name.is_constant() {
        constants.get(name.position())
    } else {
        fiber.registers.get(caller_base + name.position())
    };
    let (name, outer) = (name?.value()?, fiber.scopes.get(fiber.current_scope)?);
    let command = site.cache.get(epochs.commands, outer.namespace, name)?;
    let Implementation::Procedure(procedure) = command.implementation() else { return None };
    let (namespace, level) = (command.namespace(), outer.level + 1);
    let code = procedure.bytecode.borrow().clone()?;
    let (start, word_count) = (fiber.registers.top(), 1 + arguments.len());
    let is_ready = code.ran_in.get() == (epochs.inlining, namespace)
        && procedure.takes_plainly(arguments.len())
        && !command.is_traced()
        && commands.inlining_bans == 0
        && fiber.total_depth() < *recursion_limit
        && fiber.registers.has_room(word_count + code.registers.len())
        && fiber.frames.len() < fiber.frames.capacity()
        && fiber.scopes.len() < fiber.scopes.capacity()
        && !budget::would_be_due(1 + code.entry_cost);
    let is_readable = |operand: &Operand| {
        !operand.is_variable()
            || fiber.registers[caller_base + operand.position()].peek(|_| Some(())).is_some()
    };
    if !is_ready || !arguments.iter().all(is_readable) {
        return None;
    }

    let name = name.clone();
    let (below, taken) = fiber.registers.take(word_count + code.registers.len());
    let (words, locals) = taken.split_at_mut(word_count);
    words[0].fill(name);
    for ((word, local), argument) in words[1..].iter_mut().zip(&mut *locals).zip(arguments) {
        let value = match argument.position() {
            position if argument.is_temporary() => below[caller_base + position].take_value(),
            position if argument.is_constant() => constants[position].read(),
            position => below[caller_base + position].read(),
        };
        let value = value.unwrap_or_default();
        word.fill(value.clone());
        local.fill(value);
    }
    if arguments.len() < procedure.parameters.len() {
        procedure.fill_defaults(locals, arguments.len());
    }
    code.outer_registers.iter().for_each(|&register| locals[register as usize] = Slot::UNBOUND);

    budget::count_commands(1);
    budget::accrue(code.entry_cost);
    namespaces.activate(namespace);
    let (base, caller) =
        (start + word_count, std::mem::replace(&mut fiber.current_scope, fiber.scopes.len()) as u32);
    let scope = Scope::new(namespace, Callee::Procedure(command));
    fiber.scopes.push_overdrawing(Scope {
        caller,
        level,
        word_count: word_count as u32,
        base,
        locals: Some(code.clone()),
        ..scope
    });
    fiber.depth += 1;
    let activation = Activation { code, pc: 0, base: base as u32, epoch: epochs.running };
    fiber.frames.push_overdrawing(fiber.frame(FrameKind::Activation(activation)));
    Some(())
}

/// Returns from a procedure to the bytecode that called it, when nothing else has to happen.
#[inline(always)]
pub(super) fn leave(state: &mut State, src: Operand) -> Option<()> {
    let State { fiber, epochs, namespaces, .. } = state;
    let [
        ..,
        Frame { kind: FrameKind::Activation(caller), depth, scope: outer },
        Frame { kind: FrameKind::Activation(callee), .. },
    ] = &mut fiber.frames[..]
    else {
        return None;
    };
    let (Op::Invoke { dst, .. } | Op::InvokeExpanded { dst, .. }) =
        caller.code.instructions.get(caller.pc as usize)?.op
    else {
        return None;
    };
    let (scope, destination) = (fiber.scopes.last()?, caller.base as usize + dst.position());
    let is_simple = callee.code.unit == Unit::Body
        && caller.epoch == epochs.running
        && !scope.has_shared_locals
        && scope.tail_call.is_none()
        && (!dst.is_variable() || fiber.registers[destination].is_writable())
        && (!src.is_variable() || fiber.registers[scope.base + src.position()].peek(|_| Some(())).is_some());
    if !is_simple || !namespaces.deactivate_if_alive(scope.namespace) {
        return None;
    }

    let value = if src.is_constant() {
        &callee.code.constants[src.position()]
    } else {
        &fiber.registers[scope.base + src.position()]
    }
    .read();
    fiber.registers.truncate(scope.base - scope.word_count as usize);
    if let Some(value) = value.filter(|_| dst != Operand::NONE) {
        let _ = fiber.registers[destination].write(value);
    }
    caller.pc += 1;
    (fiber.depth, fiber.current_scope) = (*depth, *outer as usize);
    drop(fiber.scopes.pop());
    drop(fiber.frames.pop());
    Some(())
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
