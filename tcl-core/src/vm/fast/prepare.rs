//! Getting a command ready that the fast tier cannot run itself, while its operands are at hand.

use super::cursor::Cursor;
use super::registers::{Registers, Words};
use super::{CallPlan, Stop};
use crate::compile::{CallSite, Op, Operand};
use crate::interp::State;
use crate::{Command, NamespaceId, Value};

/// Finds the command of the instruction that a closed cursor stands at, and moves its words to
/// `words`. Does nothing unless the command is known and the words are plain.
#[inline(always)]
pub(super) fn prepare(cursor: &mut Cursor<'_>, words: &mut Words) -> Option<Stop> {
    let namespace = cursor.namespace();
    let (state, instruction, code, registers) = cursor.parts_with_state();
    match instruction.op {
        Op::Invoke { call, .. } => {
            let site = registers.site(call);
            let operands = registers.run(site.words);
            let command = known_command(state, namespace, site, &registers, *operands.first()?)?;
            CallPlan::update(state, code, site, &command);
            registers.gather(operands, words).map(|()| Stop::Command(command))
        }
        Op::InvokeExpanded { call, .. } => {
            let site = registers.site(call);
            let operands = registers.run(site.words);
            let command = registers
                .expand(operands, words)
                .and_then(|()| site.cache.find(state, namespace, words.first()?));
            match command {
                Some(_) => registers.consume_all(operands),
                None => words.clear(),
            }
            command.map(Stop::Command)
        }
        Op::Call { call, .. } => {
            let site = registers.site(call);
            let (builtin, arguments) = (site.builtin?.0, registers.run(site.arguments()));
            registers.gather(arguments, words).map(|()| Stop::Builtin(builtin))
        }
        _ => None,
    }
}

#[inline(always)]
fn known_command(
    state: &State,
    namespace: NamespaceId,
    site: &CallSite,
    registers: &Registers<'_>,
    name: Operand,
) -> Option<Command> {
    let name = registers.get(name);
    match name.value() {
        Some(name) => site.cache.find(state, namespace, name),
        None => site.cache.find(state, namespace, &name.read()?),
    }
}

impl Registers<'_> {
    /// Copies operands to `words`, and the elements of those that are expanded and held as lists.
    #[inline(always)]
    fn expand(&self, operands: &[Operand], words: &mut Words) -> Option<()> {
        for &operand in operands {
            let word = self.get(operand).read()?;
            if !operand.is_expanded() {
                words.try_push(word).ok()?;
            } else if !word.is_identical(&Value::EMPTY) {
                word.with_items(|items| items.iter().try_for_each(|item| words.try_push(item.clone()).ok()))?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn consume_all(mut self, operands: &[Operand]) {
        operands.iter().for_each(|&operand| self.consume(operand));
    }
}
