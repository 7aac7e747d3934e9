//! Getting a command ready that the fast tier cannot run itself, while its operands are at hand.

use super::registers::{Registers, Words};
use super::{CallPlan, Stop};
use crate::engine::compile::{CallSite, Op, Operand};
use crate::engine::interp::State;
use crate::{Command, Interp, NamespaceId};

/// Finds the command that the current instruction calls, and moves its words to
/// `words`. Does nothing unless the command is known and the words are plain.
#[inline(always)]
pub(super) fn prepare(place: (&Interp, NamespaceId, &Op, Registers<'_>), words: &mut Words) -> Stop {
    match try_to_prepare(place, words) {
        Some(stop) => stop,
        None => Stop::Declined,
    }
}

#[inline(always)]
fn try_to_prepare(
    (interp, namespace, op, registers): (&Interp, NamespaceId, &Op, Registers<'_>),
    words: &mut Words,
) -> Option<Stop> {
    let state = &*interp.state;
    match *op {
        Op::Invoke { call, .. } => {
            let site = registers.site(call);
            let operands = registers.run(site.words);
            let command = registers.command(state, namespace, site, *operands.first()?)?;
            CallPlan::update(interp, &registers, site, &command);
            registers.gather(operands, words).map(|()| Stop::Command(command))
        }
        Op::InvokeExpanded { call, .. } => {
            let site = registers.site(call);
            let operands = registers.run(site.words);
            let command = registers.first_command(state, namespace, site)?;
            CallPlan::update_expanded(state, &registers, site, &command);
            registers.gather_expanding(operands, words).map(|()| Stop::Command(command))
        }
        Op::Call { call, .. } => {
            let site = registers.site(call);
            let (builtin, arguments) = (site.builtin?.0, registers.run(site.arguments()));
            registers.gather(arguments, words).map(|()| Stop::Builtin(builtin))
        }
        _ => None,
    }
}

impl Registers<'_> {
    /// The command that the operand `name` means at `site`.
    #[inline(always)]
    pub(super) fn command(
        &self,
        state: &State,
        namespace: NamespaceId,
        site: &CallSite,
        name: Operand,
    ) -> Option<Command> {
        site.cache.look_up(state, namespace, self.value(name)?)
    }
}
