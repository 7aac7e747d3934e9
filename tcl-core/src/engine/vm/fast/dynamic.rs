//! Calls whose body is found anew each time: methods, lambdas, and procedures with a computed name.

use std::rc::Rc;

use super::plan::Obstacle;

use crate::engine::command::Implementation;
use crate::engine::command::lambda::{APPLY, Lambda};
use crate::engine::command::procedure::Procedure;
use crate::engine::compile::Bytecode;
use crate::engine::interp::State;
use crate::engine::variable::Slot;
use crate::engine::vm::objects::Body;
use crate::engine::vm::{Call, Callee};
use crate::{Command, Value, budget};

/// What a call that has no plan needs for its scope.
pub(super) struct Dynamic {
    pub(super) callee: Callee,
    pub(super) word_count: u32,
    /// It runs as if its caller's caller had made it, as after `next`.
    pub(super) passes_over_caller: bool,
    /// The commands that have passed it on, each of which is a level of recursion.
    pub(super) forwardings: u8,
}

/// Has `enter` call what `command` runs for so many words, if that has a body. `caller` is
/// whose scope the call is made from.
#[inline(always)]
pub(super) fn with_body<R>(
    state: &State,
    command: &Command,
    (second_word, word_count): (Option<&Value>, usize),
    caller: Option<&Callee>,
    enter: impl FnOnce(Call<'_>, Dynamic) -> Result<R, Obstacle>,
) -> Result<R, Obstacle> {
    let dynamic = |callee, passes_over_caller| Dynamic {
        callee,
        word_count: word_count as u32,
        passes_over_caller,
        forwardings: 0,
    };

    // Each arm gets a copy of `enter`, so that nothing has to be put together in memory.
    match command.implementation() {
        _ if command.is_traced() || state.commands.inlining_bans > 0 => Err(Obstacle::Lasting),
        Implementation::Custom(handler) => {
            let objects = state.objects.as_deref().ok_or(Obstacle::Lasting)?;
            match objects.find_body(state, &**handler, second_word, caller) {
                Body::Found { call, method, passes_over_caller } => {
                    enter(call, dynamic(Callee::Method(method), passes_over_caller))
                }
                Body::NotYet => Err(Obstacle::Passing),
                Body::Forwarded { .. } | Body::Declaring(_) | Body::Never => Err(Obstacle::Lasting),
            }
        }
        Implementation::Procedure(procedure) => {
            let call = Call { procedure, namespace: command.namespace(), skip: 1, declared: None };
            enter(call, dynamic(Callee::Procedure(command.clone()), false))
        }
        Implementation::Builtin(builtin) if std::ptr::eq(*builtin, &APPLY) => {
            let lambda = second_word.and_then(|word| Lambda::known(state, word)).ok_or(Obstacle::Passing)?;
            let Lambda { procedure, namespace: None } = &*lambda else { return Err(Obstacle::Lasting) };
            let call = Call { procedure, namespace: state.namespaces.global(), skip: 2, declared: None };
            enter(call, dynamic(Callee::Lambda, false))
        }
        _ => Err(Obstacle::Lasting),
    }
}

/// The code for a call with so many words, if it is accepted and the code is known to be current.
#[inline(always)]
pub(super) fn ready_code(state: &State, call: &Call<'_>, word_count: usize) -> Option<Rc<Bytecode>> {
    let code = call.procedure.bytecode.try_borrow().ok()?.clone()?;
    (call.procedure.accepts(word_count - call.skip) && state.is_known_current(&code, call.namespace))
        .then_some(code)
}

/// Has `place` put a call's words in `words`, and fills the unset `locals`. It does all of that or none.
#[inline(always)]
pub(super) fn fill_registers(
    state: &State,
    (call, code): (&Call<'_>, &Rc<Bytecode>),
    place: impl FnOnce(&mut [Slot]) -> Option<()>,
    words: &mut [Slot],
    locals: &mut [Slot],
) -> Option<()> {
    let is_linked = match call.declared {
        Some(declared) => declared.link(code, state.namespaces.get(call.namespace), locals),
        None => true,
    };
    if !is_linked || place(words).is_none() {
        std::hint::cold_path();
        locals.iter_mut().for_each(Slot::clear);
        return None;
    }
    let arguments = &words[call.skip..];
    if call.procedure.takes_exactly(arguments.len()) {
        for (parameter, argument) in locals.iter_mut().zip(arguments) {
            parameter.fill(argument.copy());
        }
    } else {
        fill_parameters(call.procedure, arguments, locals);
    }
    code.bind_known(locals, state.epochs.running, call.namespace);
    budget::count_commands(1);
    budget::accrue(code.entry_cost + call.declared.map_or(0, |declared| declared.cost()));
    Some(())
}

#[inline(never)]
pub(super) fn fill_parameters(procedure: &Procedure, arguments: &[Slot], locals: &mut [Slot]) {
    let (named, rest) = arguments.split_at(arguments.len().min(procedure.named_parameters().len()));
    for (parameter, argument) in locals.iter_mut().zip(named) {
        parameter.fill(argument.copy());
    }
    if rest.is_empty() {
        procedure.fill_defaults(locals, named.len());
    } else {
        locals[named.len()].fill(Value::list_overdrawing(rest, Slot::copy));
    }
}
