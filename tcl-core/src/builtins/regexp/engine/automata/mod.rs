//! Finite automata over pieces of a pattern, in both directions.

mod alphabet;
mod cache;
mod dfa;
mod nfa;

use std::cell::OnceCell;

pub(crate) use alphabet::{Alphabet, Side};
pub(crate) use dfa::{Dfa, Mode};
pub(crate) use nfa::{Direction, Fragment, Nfa, State, StateId, Step, Unanswered};

use super::tree::Tree;
use crate::{Buffer, Result};

/// The automata that test one lookahead.
pub(crate) struct Lookahead {
    /// Tests one position.
    pub probe: Dfa,
    /// Tests all positions in one pass.
    pub survey: Dfa,
}

/// A parsed pattern and what its automata share. Each part is built when first needed.
pub(crate) struct Machine {
    pub tree: Tree,
    pub alphabet: Alphabet,
    pub lookaheads: Buffer<Lookahead>,
    nfas: [OnceCell<Nfa>; 2],
}

impl Machine {
    pub(crate) fn new(tree: Tree) -> Result<Self> {
        let mut lookaheads = Buffer::new();
        for &body in tree.lookaheads.iter() {
            let fragment = Fragment::node(body);
            let survey = Dfa::new(fragment, Direction::Backward, Mode::Everywhere);
            lookaheads.push(Lookahead { probe: Dfa::forward(fragment), survey })?;
        }
        Ok(Self { alphabet: Alphabet::new(&tree)?, tree, lookaheads, nfas: Default::default() })
    }

    pub(crate) fn nfa(&self, direction: Direction) -> Result<&Nfa> {
        let cell = &self.nfas[direction as usize];
        if let Some(nfa) = cell.get() {
            return Ok(nfa);
        }
        let nfa = Nfa::new(&self.tree, direction)?;
        Ok(cell.get_or_init(|| nfa))
    }
}
