//! Temporaries that are only in machine registers.
//!
//! A run of instructions that change nothing but temporaries stores nothing. Where one of its guards fails,
//! or one of the instruction after it, the interpreter does the run from its start.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::profile::Seen;
use super::facts::Kind;
use super::operands::{Destination, Unboxed};
use super::{Failure, Translator, Uncounted};
use crate::engine::compile::Operand;

/// More would not fit the machine's registers, and allocating those would take quadratic time.
const MOST_DEFERRED: usize = 8;

#[derive(Default)]
pub(super) struct Deferred {
    /// Each is an `Int` or a `Double`. The facts describe what its register still holds.
    numbers: Vec<(Operand, Unboxed)>,
    /// Doubles that may be NaN, which is an error. Arithmetic passes that on, so only its last result is checked.
    unchecked: Vec<Value>,
    start: Option<Start>,
}

/// The first instruction of a run, and how its guards leave to there.
#[derive(Clone, Copy)]
struct Start {
    pc: u32,
    uncounted: Uncounted,
    failure: Failure,
}

impl Deferred {
    pub(super) fn get(&self, register: usize) -> Option<Unboxed> {
        self.numbers.iter().find(|(temporary, _)| temporary.position() == register).map(|&(_, number)| number)
    }

    pub(super) fn is_within(&self, operands: &[Operand]) -> bool {
        self.numbers.iter().all(|(temporary, _)| operands.contains(temporary))
    }

    /// Forgets the temporaries among operands that have been read.
    pub(super) fn consume(&mut self, operands: &[Operand]) {
        self.numbers.retain(|(temporary, _)| !operands.contains(temporary));
    }

    /// Notes a double that is NaN if one of its `sources` is, and may be otherwise.
    pub(super) fn suspect(&mut self, result: Value, sources: &[Value]) -> Unboxed {
        self.unchecked.retain(|number| !sources.contains(number));
        self.unchecked.push(result);
        Unboxed::Double(result)
    }
}

impl Translator<'_> {
    pub(super) fn defer(&mut self, temporary: Operand, number: Unboxed) {
        // A test may have left an object there, and the fast tier would pay for dropping it now.
        self.destination(temporary, Seen::default());
        let fact = &mut self.facts.0[temporary.position()];
        if fact.kind == Kind::Any {
            *fact = Kind::Plain.into();
        }
        self.deferred.consume(&[temporary]);
        self.deferred.numbers.push((temporary, number));
        let (pc, uncounted) = self.start_of_run();
        self.deferred.start = Some(Start { pc, uncounted, failure: self.failure });
    }

    /// Where the run starts, which may be the current instruction, and the commands not counted before that.
    pub(super) fn start_of_run(&self) -> (u32, Uncounted) {
        self.deferred.start.map_or((self.pc, self.uncounted_before), |start| (start.pc, start.uncounted))
    }

    /// Guards that no double so far has been NaN.
    pub(super) fn check_doubles(&mut self) {
        for pair in std::mem::take(&mut self.deferred.unchecked).chunks(2) {
            let is_nan = self.builder.ins().fcmp(FloatCC::Unordered, pair[0], pair[pair.len() - 1]);
            self.fail_if(is_nan);
        }
    }

    /// Has the last guards of an instruction, and stores the temporaries that it has not consumed.
    pub(super) fn commit(&mut self) {
        self.check_doubles();
        for (temporary, number) in std::mem::take(&mut self.deferred).numbers {
            self.write(Destination::Local(temporary.position()), number);
        }
    }

    /// Has the guards of the current instruction leave to the start of the run, unless that is full.
    pub(super) fn join_run(&mut self) {
        if self.deferred.numbers.len() >= MOST_DEFERRED {
            self.end_run();
        }
        self.failure = self.deferred.start.map_or(self.failure, |start| start.failure);
    }

    /// Ends the run before the current instruction.
    pub(super) fn end_run(&mut self) {
        if let Some(start) = self.deferred.start {
            let failure = std::mem::replace(&mut self.failure, start.failure);
            self.commit();
            self.failure = failure;
        }
    }
}
