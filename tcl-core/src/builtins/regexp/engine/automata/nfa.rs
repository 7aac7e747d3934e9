//! The nondeterministic automaton of a whole pattern, in which every node can also be run on its own.

#![expect(clippy::disallowed_types, reason = "an entry for each state or lookahead, which are charged")]

use std::cell::{RefCell, RefMut};

use super::Side;
use crate::budget::{self, Charge};
use crate::builtins::regexp::engine::tree::{Assertion, Kind, NodeId, Quantifier, Tree};
use crate::{Buffer, Result};

pub(crate) type StateId = u32;

/// Where the whole pattern and every lookahead end.
const FINAL: StateId = 0;
/// What the walker's stack, and the lists of live states that its callers keep, may need for each state.
const SCRATCH_PER_STATE: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Copy)]
pub(crate) enum State {
    Final,
    Char(char, StateId),
    Set(u32, StateId),
    Fork(StateId, StateId),
    Assert(Assertion, StateId),
    Lookahead { index: u32, negated: bool, next: StateId },
}

/// A piece of the pattern that can be matched on its own.
#[derive(Clone, Copy)]
pub(crate) enum Fragment {
    /// Neighbouring items of one sequence, both included.
    Run { first: NodeId, last: NodeId },
    /// A repeat of at least one round, less one round.
    OneRoundFewer(NodeId),
}

impl Fragment {
    pub(crate) fn node(node: NodeId) -> Self {
        Self::Run { first: node, last: node }
    }
}

/// Where a node lies in the automaton. If it was copied, any one copy serves.
#[derive(Clone, Copy, Default)]
struct Placement {
    entry: StateId,
    exit: StateId,
    after_first_round: StateId,
}

pub(crate) struct Nfa {
    pub states: Buffer<State>,
    placements: Buffer<Placement>,
    direction: Direction,
    scratch: RefCell<Scratch>,
}

struct Scratch {
    /// For each state, the last walk that visited it.
    visits: Buffer<u32>,
    walk: u32,
    stack: Vec<StateId>,
    charge: Charge,
}

impl Nfa {
    pub(crate) fn new(tree: &Tree, direction: Direction) -> Result<Self> {
        let scratch =
            Scratch { visits: Buffer::new(), walk: 0, stack: Vec::new(), charge: Charge::default() };
        let placements = Buffer::filled(Placement::default(), tree.nodes.len())?;
        let mut nfa = Self { states: Buffer::new(), placements, direction, scratch: RefCell::new(scratch) };
        nfa.states.reserve(tree.nodes.len())?;
        nfa.add(State::Final)?;
        for &node in tree.lookaheads.iter().chain([&tree.root]) {
            nfa.build(tree, node, FINAL)?;
        }
        let scratch = nfa.scratch.get_mut();
        scratch.visits.resize(nfa.states.len(), 0)?;
        scratch.charge.grow(nfa.states.len() * SCRATCH_PER_STATE)?;
        Ok(nfa)
    }

    fn add(&mut self, state: State) -> Result<StateId> {
        self.states.push(state)?;
        Ok(self.states.len() as StateId - 1)
    }

    /// Adds states that match `node` and go on to `exit`, and returns the first.
    fn build(&mut self, tree: &Tree, node: NodeId, exit: StateId) -> Result<StateId> {
        budget::work(2)?;
        let entry = match tree[node].kind {
            Kind::Char(ch) => self.add(State::Char(ch, exit)),
            Kind::Set(set) => self.add(State::Set(set, exit)),
            Kind::Assert(assertion) => self.add(State::Assert(assertion, exit)),
            Kind::Lookahead { index, negated } => self.add(State::Lookahead { index, negated, next: exit }),
            Kind::Capture { body, .. } | Kind::Backref { body, .. } => self.build(tree, body, exit),
            Kind::Sequence(ref items) => self.build_sequence(tree, items, exit),
            Kind::Alternation(ref branches) => self.build_alternation(tree, branches, exit),
            Kind::Repeat { body, quantifier } => self.build_repeat(tree, node, body, quantifier, exit),
        }?;
        let placement = &mut self.placements[node as usize];
        (placement.entry, placement.exit) = (entry, exit);
        Ok(entry)
    }

    fn build_sequence(&mut self, tree: &Tree, items: &[NodeId], mut next: StateId) -> Result<StateId> {
        for built in 0..items.len() {
            let index = if self.direction == Direction::Forward { items.len() - 1 - built } else { built };
            next = self.build(tree, items[index], next)?;
        }
        Ok(next)
    }

    fn build_alternation(&mut self, tree: &Tree, branches: &[NodeId], exit: StateId) -> Result<StateId> {
        let mut entry = self.build(tree, branches[0], exit)?;
        for &branch in &branches[1..] {
            let branch = self.build(tree, branch, exit)?;
            entry = self.add(State::Fork(entry, branch))?;
        }
        Ok(entry)
    }

    fn build_repeat(
        &mut self,
        tree: &Tree,
        node: NodeId,
        body: NodeId,
        count: Quantifier,
        exit: StateId,
    ) -> Result<StateId> {
        let (mut entry, mut after_first_round, mut required) = (exit, exit, count.min);
        if let Some(max) = count.max {
            for _ in count.min..max {
                let round = self.build(tree, body, entry)?;
                entry = self.add(State::Fork(round, exit))?;
            }
        } else {
            let again = self.add(State::Final)?;
            let round = self.build(tree, body, again)?;
            self.states[again as usize] = State::Fork(round, exit);
            (entry, after_first_round) = (if required == 0 { again } else { round }, again);
            required = required.saturating_sub(1);
        }
        for _ in 0..required {
            after_first_round = entry;
            entry = self.build(tree, body, entry)?;
        }
        self.placements[node as usize].after_first_round = after_first_round;
        Ok(entry)
    }

    /// The states at which a fragment starts and is complete.
    pub(crate) fn bounds(&self, fragment: Fragment) -> (StateId, StateId) {
        let placement = |node: NodeId| self.placements[node as usize];
        match (fragment, self.direction) {
            (Fragment::Run { first, last }, Direction::Forward) => {
                (placement(first).entry, placement(last).exit)
            }
            (Fragment::Run { first, last }, Direction::Backward) => {
                (placement(last).entry, placement(first).exit)
            }
            (Fragment::OneRoundFewer(node), _) => (placement(node).after_first_round, placement(node).exit),
        }
    }

    /// Starts moving states across one character. A walk visits each state once, however many paths lead to it.
    pub(crate) fn walk<'a>(&'a self, tree: &'a Tree, exit: StateId, step: &'a Step) -> Walk<'a> {
        let mut scratch = self.scratch.borrow_mut();
        if scratch.walk == u32::MAX {
            scratch.visits.fill(0);
            scratch.walk = 0;
        }
        scratch.walk += 1;
        Walk { states: &self.states, tree, exit, step, scratch, visited: 0 }
    }
}

/// All that is known of a position in the text.
pub(crate) struct Step {
    pub left: Side,
    pub right: Side,
    /// The character to cross, unless the text ends here.
    pub ch: Option<char>,
    /// The lookaheads that were tested here, and whether their bodies matched.
    pub answers: Vec<(u32, bool)>,
}

/// A walk reached this lookahead, and has to start again once it is among [`Step::answers`].
pub(crate) struct Unanswered(pub u32);

pub(crate) struct Walk<'a> {
    states: &'a [State],
    tree: &'a Tree,
    exit: StateId,
    step: &'a Step,
    scratch: RefMut<'a, Scratch>,
    /// The work done so far.
    pub visited: usize,
}

impl Walk<'_> {
    /// Reports the states beyond the character that `from` leads to, and returns whether it leads to the exit.
    pub(crate) fn follow(
        &mut self,
        from: StateId,
        mut arrive: impl FnMut(StateId),
    ) -> std::result::Result<bool, Unanswered> {
        let Scratch { visits, walk, stack, .. } = &mut *self.scratch;
        let step = self.step;
        let mut is_complete = false;
        stack.clear();
        stack.push(from);
        while let Some(id) = stack.pop() {
            self.visited += 1;
            if std::mem::replace(&mut visits[id as usize], *walk) == *walk {
                continue;
            }
            match self.states[id as usize] {
                _ if id == self.exit => is_complete = true,
                State::Char(ch, next) if step.ch == Some(ch) => arrive(next),
                State::Set(set, next)
                    if step.ch.is_some_and(|ch| self.tree.sets[set as usize].contains(ch)) =>
                {
                    arrive(next)
                }
                State::Fork(one, other) => stack.extend([one, other]),
                State::Assert(assertion, next) if assertion.holds(step.left, step.right) => stack.push(next),
                State::Lookahead { index, negated, next } => {
                    self.visited += step.answers.len() / 8;
                    let &(_, matched) =
                        step.answers.iter().find(|answer| answer.0 == index).ok_or(Unanswered(index))?;
                    if matched != negated {
                        stack.push(next);
                    }
                }
                _ => {}
            }
        }
        Ok(is_complete)
    }
}
