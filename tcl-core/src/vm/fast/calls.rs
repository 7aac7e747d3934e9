//! The parts of a call in the fast tier that need no unchecked access.

use std::rc::Rc;

use super::Next;
use super::cursor::{Cursor, Registers};
use crate::command::{Implementation, Record};
use crate::compile::{Bytecode, CallSite, Op, Operand, Unit};
use crate::interp::State;
use crate::value::{Binding, Slot};
use crate::vm::Callee;
use crate::vm::fiber::{Activation, Frame, FrameKind, Scope};
use crate::{Buffer, Command, Value};

/// Fills the copies that `info level` shows, and the parameters. Does nothing unless every argument is plain.
#[inline(always)]
pub(super) fn pass_arguments(
    mut caller: Registers<'_>,
    arguments: &[Operand],
    copies: &mut [Slot],
    parameters: &mut [Slot],
) -> Option<()> {
    if let ([argument], [copy], [parameter]) = (arguments, &mut *copies, &mut *parameters) {
        let value = if argument.is_temporary() {
            caller.get_mut(*argument).take_value()
        } else {
            caller.get(*argument).read()
        }?;
        copy.fill(value.clone());
        parameter.fill(value);
        return Some(());
    }
    pass_several(caller, arguments, copies, parameters)
}

#[inline(never)]
fn pass_several(
    mut caller: Registers<'_>,
    arguments: &[Operand],
    copies: &mut [Slot],
    parameters: &mut [Slot],
) -> Option<()> {
    for &argument in arguments {
        if argument.is_variable() {
            caller.get(argument).peek(|_| Some(()))?;
        }
    }
    for (position, (&argument, copy)) in arguments.iter().zip(copies).enumerate() {
        let value = if argument.is_temporary() {
            caller.get_mut(argument).take_value()
        } else {
            caller.get(argument).read()
        };
        if let Some(value) = value {
            if let Some(parameter) = parameters.get_mut(position) {
                parameter.fill(value.clone());
            }
            copy.fill(value);
        }
    }
    Some(())
}

/// Fills in defaults and `args`, and binds the outer variables that are known.
#[inline(never)]
pub(super) fn finish_registers(
    epoch: u64,
    record: &Record,
    code: &Bytecode,
    arguments: &[Slot],
    registers: &mut [Slot],
) {
    if let Implementation::Procedure(procedure) = &record.implementation {
        let named = procedure.named_parameters().len();
        procedure.fill_defaults(registers, arguments.len().min(named));
        if let Some(rest @ [_, ..]) = arguments.get(named..) {
            let rest = rest.iter().map(|argument| argument.value().cloned().unwrap_or_default());
            registers[named].fill(Buffer::<Value>::adopt(rest.collect()).into());
        }
    }
    code.bind_known(registers, epoch, record.namespace());
}

/// Gives a call whose registers are in place its scope and its frame.
#[inline(always)]
pub(super) fn push_frame(state: &mut State, site: &CallSite, code: Rc<Bytecode>) {
    let (fiber, target) = (&mut state.fiber, site.plan.target.borrow());
    let word_count = target.word_count;
    let base = fiber.registers.top() + word_count as usize;
    let (_, words) = fiber.registers.take(word_count as usize + code.registers.len());
    words[0].fill(target.name.clone());
    state.namespaces.activate(target.namespace);
    let callee = target.record.upgrade().map_or(Callee::None, |record| Callee::Procedure(Command(record)));
    let (caller, level, index) = (fiber.current_scope as u32, fiber.scope().level + 1, fiber.scopes.len());
    let locals = Some(code.clone());
    fiber.scopes.make_room_overdrawing();
    fiber.scopes.push_within_capacity(|| Scope {
        caller,
        level,
        word_count,
        base,
        locals,
        ..Scope::new(target.namespace, callee)
    });
    (fiber.current_scope, fiber.depth) = (index, fiber.depth + 1);
    let (depth, epoch) = (fiber.depth, state.epochs.running);
    let kind = FrameKind::Activation(Activation { code, pc: 0, base: base as u32, epoch });
    fiber.frames.make_room_overdrawing();
    fiber.frames.push_within_capacity(|| Frame { depth, scope: index as u32, kind });
}

/// Returns from the code on top to the bytecode that waits for it, if nothing else has to happen.
#[inline(never)]
pub(super) fn return_from_frame(state: &mut State, value: Value) -> Result<(), Value> {
    let fiber = &mut state.fiber;
    let [
        ..,
        Frame { kind: FrameKind::Activation(caller), depth, scope },
        Frame { kind: FrameKind::Activation(callee), .. },
    ] = &mut fiber.frames[..]
    else {
        return Err(value);
    };
    let (Op::Invoke { dst, .. } | Op::InvokeExpanded { dst, .. }) =
        caller.code.instructions[caller.pc as usize].op
    else {
        return Err(value);
    };
    let (is_body, callee_base, own) =
        (callee.code.unit == Unit::Body, callee.base as usize, &fiber.scopes[fiber.scopes.len() - 1]);
    let has_more_to_do =
        is_body & (own.has_shared_locals | own.tail_call.is_some() | state.namespaces.has_dying());
    if has_more_to_do | (caller.epoch != state.epochs.running) {
        return Err(value);
    }
    if dst != Operand::NONE {
        fiber.registers[caller.base as usize + dst.position()].write(value)?;
    }
    caller.pc += 1;
    (fiber.depth, fiber.current_scope) = (*depth, *scope as usize);
    fiber.pop_activation();
    let mut start = callee_base;
    if is_body {
        let namespace;
        (namespace, start) = fiber.pop_scope_in_place();
        state.namespaces.deactivate(namespace);
    }
    fiber.registers.truncate(start);
    Ok(())
}

/// Does a `variable` or `global` whose cache is good, or an `upvar 1` to a variable that is shared already.
#[inline(always)]
pub(super) fn link(cursor: &mut Cursor<'_>) -> Option<Next> {
    let (state, namespace) = (cursor.state(), cursor.namespace());
    let (epoch, global) = (state.epochs.running, state.namespaces.global());
    let (instruction, code, registers) = cursor.parts();
    let (local, variable) = match instruction.op {
        Op::LinkNamespace { declare, local, name } => {
            let home = if declare { namespace } else { global };
            let variable =
                code.registers[local.position()].cache.get(epoch, home, registers.get(name).value()?)?;
            variable.is_declared.set(declare || variable.is_declared.get());
            (local, variable)
        }
        Op::LinkLevel { local, level, name } if registers.get(level).as_int() == Some(1) => {
            let name = registers.get(name).peek(Value::cheap_text)?;
            (local, cursor.shared_by_caller(&name)?)
        }
        _ => return None,
    };
    let mut registers = cursor.parts().2;
    *Some(registers.get_mut(local)).filter(|slot| slot.is_unset())? = Slot::shared(variable, Binding::Link);
    Some(Next::Following)
}
