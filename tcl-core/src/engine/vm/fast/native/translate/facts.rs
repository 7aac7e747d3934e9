//! What is known of the registers at one place in the machine code.

use super::super::shape;
use crate::engine::compile::{Bytecode, Operand};

/// What a register is known to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Any,
    /// It is unset or holds an inline value.
    Plain,
    Unset,
    Int,
    Double,
    /// A double that is not marked as a literal.
    ComputedDouble,
}

impl Kind {
    pub(super) fn is_double(self) -> bool {
        matches!(self, Self::Double | Self::ComputedDouble)
    }

    /// What is known of a register that is one of the two.
    pub(super) fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Any, _) | (_, Self::Any) => Self::Any,
            _ if self.is_double() && other.is_double() => Self::Double,
            _ => Self::Plain,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub(super) kind: Kind,
    /// The number is also in the register's machine variable.
    pub(super) is_held: bool,
}

impl From<Kind> for Fact {
    fn from(kind: Kind) -> Self {
        Self { kind, is_held: false }
    }
}

#[derive(Clone)]
pub(super) struct Facts(pub(super) Box<[Fact]>);

impl Facts {
    pub(super) fn unknown(code: &Bytecode) -> Self {
        Self(vec![Kind::Any.into(); code.registers.len()].into())
    }

    pub(super) fn at_start(code: &Bytecode) -> Self {
        let mut facts = Self::unknown(code);
        code.temporaries.iter().for_each(|&register| facts.0[register as usize] = Kind::Unset.into());
        facts
    }

    /// Keeps what also holds on another path.
    pub(super) fn join(&mut self, other: &Self) {
        for (fact, other) in self.0.iter_mut().zip(&other.0) {
            let kind = fact.kind.or(other.kind);
            *fact = Fact { kind, is_held: fact.is_held && other.is_held && kind != Kind::Plain };
        }
    }

    /// Keeps what outlasts a call into the fast tier that writes these operands.
    pub(super) fn after_delegating(&mut self, written: &[Operand], code: &Bytecode) {
        // Loading a number again is no dearer than keeping it across the call.
        self.0.iter_mut().for_each(|fact| fact.is_held = false);
        for &register in code.temporaries.iter() {
            let fact = &mut self.0[register as usize];
            fact.kind = fact.kind.or(Kind::Unset);
        }
        for register in written.iter().filter_map(|&operand| shape::register(operand)) {
            self.0[register] = Kind::Any.into();
        }
    }

    /// Keeps what outlasts any script: it can change every variable, and no temporary.
    pub(super) fn after_script(&mut self, code: &Bytecode) {
        let mut kept = Self::unknown(code);
        for register in code.temporaries.iter().map(|&register| register as usize) {
            kept.0[register] = self.0[register].kind.or(Kind::Plain).into();
        }
        *self = kept;
    }
}
