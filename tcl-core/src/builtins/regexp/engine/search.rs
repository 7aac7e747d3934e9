//! The state of one search: its text, the work it owes and what it has learnt about lookaheads.

use super::automata::{Dfa, Direction, Machine, Side};
use super::positions::Positions;
use crate::Result;
use crate::budget::{self, Buffer};

/// Work is passed on to the budget in batches of this many units.
const WORK_BATCH: usize = 512;

/// A lookahead is probed where it is needed until that has cost more than a pass over the text. It is then
/// tested everywhere in one such pass, which keeps the search linear.
enum Knowledge {
    Probing { scanned: usize },
    Surveyed(Positions),
}

pub(crate) struct Search<'a> {
    pub machine: &'a Machine,
    pub text: &'a str,
    start: Side,
    owed: usize,
    lookaheads: Buffer<Knowledge>,
}

impl<'a> Search<'a> {
    #[inline]
    pub(crate) fn new(machine: &'a Machine, text: &'a str, starts_line: bool) -> Self {
        let start = if starts_line { Side::Edge } else { Side::Cut };
        Self { machine, text, start, owed: 2, lookaheads: Buffer::new() }
    }

    #[inline]
    pub(crate) fn spend(&mut self, units: usize) -> Result<()> {
        self.owed += units;
        if self.owed >= WORK_BATCH { self.pay() } else { Ok(()) }
    }

    /// Charges the work that is still owed.
    #[inline]
    pub(crate) fn pay(&mut self) -> Result<()> {
        budget::work(std::mem::take(&mut self.owed))
    }

    /// The edge of the text at which a scan in `direction` ends.
    #[inline]
    pub(crate) fn edge(&self, direction: Direction) -> Side {
        if direction == Direction::Forward { Side::Edge } else { self.start }
    }

    #[inline]
    pub(crate) fn left_of(&self, position: usize) -> Side {
        let alphabet = &self.machine.alphabet;
        if position > 0 && !alphabet.has_sides() {
            return Side::Other;
        }
        self.text[..position].chars().next_back().map_or(self.start, |ch| alphabet.side(ch))
    }

    #[inline]
    pub(crate) fn right_of(&self, position: usize) -> Side {
        self.text[position..].chars().next().map_or(Side::Edge, |ch| self.machine.alphabet.side(ch))
    }

    /// The position after the character at `position`, if there is one.
    #[inline]
    pub(crate) fn after(&self, position: usize) -> Option<usize> {
        self.text[position..].chars().next().map(|ch| position + ch.len_utf8())
    }

    /// Whether the body of a lookahead matches at `position`.
    pub(crate) fn lookahead(&mut self, index: u32, position: usize) -> Result<bool> {
        let (index, length) = (index as usize, self.text.len());
        let automata = &self.machine.lookaheads[index];
        if self.lookaheads.is_empty() {
            self.start_probing()?;
        }
        self.spend(2)?;
        match self.lookaheads[index] {
            Knowledge::Surveyed(ref matches) => Ok(matches.contains(position)),
            Knowledge::Probing { scanned } if scanned <= 2 * length + 64 => {
                let mut matched = false;
                let stop = automata.probe.scan(self, position, length, |_| {
                    matched = true;
                    false
                })?;
                self.lookaheads[index] = Knowledge::Probing { scanned: scanned + (stop - position) + 1 };
                Ok(matched)
            }
            Knowledge::Probing { .. } => {
                let matches = self.match_ends(&automata.survey, length, 0)?;
                let matched = matches.contains(position);
                self.lookaheads[index] = Knowledge::Surveyed(matches);
                Ok(matched)
            }
        }
    }

    fn start_probing(&mut self) -> Result<()> {
        let count = self.machine.lookaheads.len();
        self.spend(count)?;
        self.lookaheads.extend_with(count, || Knowledge::Probing { scanned: 0 })
    }

    /// Every position at which a scan from `from` to `to` finds a match.
    pub(crate) fn match_ends(&mut self, dfa: &Dfa, from: usize, to: usize) -> Result<Positions> {
        let mut ends = Positions::new(&(from.min(to)..from.max(to)))?;
        self.spend(4)?;
        dfa.scan(self, from, to, |position| {
            ends.insert(position);
            true
        })?;
        Ok(ends)
    }
}
