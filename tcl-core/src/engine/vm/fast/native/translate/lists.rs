//! `lindex` and `lset` with integers for positions.

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;

use super::super::exit::Reason;
use super::super::lists::{get, set};
use super::super::profile::Seen;
use super::super::shape::{self, Element};
use super::arithmetic::Guess;
use super::operands::Unboxed;
use super::{Failure, Translator};
use crate::engine::compile::Operand;

impl Translator<'_> {
    pub(super) fn guess_element(&self, element: Element) -> Option<Guess> {
        let positions = element.positions(self.code)?.iter().zip(self.note().operands);
        let mut expected = positions.map(|(&position, seen)| self.expectation(position, seen));
        let is_unrivalled = expected.clone().all(|seen| seen.is_within(Seen::INT | Seen::SHARED));
        expected
            .all(|seen| seen.has_any(Seen::INT) && !seen.has_any(Seen::DOUBLE))
            .then_some(Guess { is_unrivalled })
    }

    /// Translates an instruction for which there is a guess.
    pub(super) fn element(&mut self, element: Element) {
        let (operands, seen) = (element.positions(self.code).unwrap_or_default(), self.note().operands);
        let positions: Vec<_> = (operands.iter().zip(seen))
            .filter_map(|(&operand, seen)| match self.read_number(operand, seen) {
                Unboxed::Int(position) => Some(position),
                _ => None,
            })
            .collect();
        let (row, column, is_nested) = (positions[0], positions[positions.len() - 1], positions.len() == 2);
        let (status, written) = match element {
            Element::Get { dst, arguments } => {
                let list = self.code.run(arguments)[0];
                let function = match (is_nested, list.is_temporary() && list != dst) {
                    (false, false) => get::<false, false>,
                    (false, true) => get::<false, true>,
                    (true, false) => get::<true, false>,
                    (true, true) => get::<true, true>,
                };
                let arguments = [self.slot(list), row, column, self.slot(dst)];
                (self.call_host(function as *const (), &arguments, I32), dst)
            }
            Element::Set { list, call } => {
                let function = if is_nested { set::<true> } else { set::<false> };
                let src = self.code.run(self.code.calls[call as usize].words)[operands.len()];
                let arguments =
                    [self.slot(list), row, column, self.slot(src), self.constant(src.is_temporary().into())];
                (self.call_host(function as *const (), &arguments, I32), list)
            }
        };
        self.fail_if(status);
        self.facts.after_delegating(&[written], self.code);
        // Dropping what was overwritten is work.
        let failure =
            std::mem::replace(&mut self.failure, Failure::Exit(Reason::Due, self.pc + 1, self.uncounted));
        let countdown = self.countdown();
        self.require(countdown, IntCC::SignedGreaterThanOrEqual, 0);
        self.failure = failure;
    }

    /// The address of an operand's register or constant.
    fn slot(&mut self, operand: Operand) -> Value {
        match shape::register(operand) {
            Some(register) => self.pointer(self.register(register)),
            None => self.address_of(&raw const self.code.constants[operand.position()]),
        }
    }
}
