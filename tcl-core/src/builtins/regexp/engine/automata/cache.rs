//! The part of a deterministic automaton that has been worked out so far.

#![expect(
    clippy::disallowed_types,
    clippy::disallowed_methods,
    reason = "each state is charged, and a cache is capped at `MAX_BYTES`"
)]

use std::rc::Rc;

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::{Direction, Mode, Nfa, Side, StateId, Step, Unanswered};
use crate::budget::{self, Charge};
use crate::builtins::regexp::engine::search::Search;
use crate::{Buffer, Result};

/// A cache that outgrows this starts afresh, which bounds memory and keeps time linear.
const MAX_BYTES: usize = 2 << 20;
/// What a state costs beyond its row and its key.
const STATE_OVERHEAD: usize = 96;

/// A key starts with the side just crossed, and this bit if matches may still begin.
const RESTARTS: u32 = 1 << 8;
/// In a key, ends the NFA states whose matches began at the same position. Earlier beginnings come first.
const COHORT_END: u32 = u32::MAX;

/// A cell of the transition table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Entry(u32);

impl Entry {
    /// The fast loop cannot follow this entry.
    const SLOW: u32 = 1 << 31;
    /// A match ends just before the character crossed.
    const MATCH: u32 = 1 << 30;
    /// The target depends on a lookahead; the payload is an index into [`Cache::questions`].
    const QUESTION: u32 = 1 << 29;
    const PAYLOAD: u32 = Self::QUESTION - 1;
    const UNKNOWN: Entry = Entry(Self::SLOW | Self::QUESTION | Self::PAYLOAD);
    const DEAD: Entry = Entry(Self::SLOW);

    /// Whether it just leads to a row, with no match to report.
    #[inline]
    pub(crate) fn is_plain(self) -> bool {
        self.0 < Self::MATCH
    }

    /// Whether it leads to a row.
    #[inline]
    pub(crate) fn is_live(self) -> bool {
        self.0 < Self::SLOW
    }

    #[inline]
    pub(crate) fn is_settled(self) -> bool {
        self.0 & Self::QUESTION == 0
    }

    #[inline]
    pub(crate) fn is_match(self) -> bool {
        self.0 & Self::MATCH != 0
    }

    #[inline]
    pub(crate) fn row(self) -> usize {
        (self.0 & Self::PAYLOAD) as usize
    }
}

#[derive(Clone, Copy)]
struct Question {
    lookahead: u32,
    /// What follows if its body fails, and if it matches.
    outcomes: [Entry; 2],
}

/// Where an entry is stored.
#[derive(Clone, Copy)]
enum Slot {
    Table(usize),
    Outcome(usize, bool),
}

pub(crate) struct Cache {
    pub table: Buffer<Entry>,
    columns: usize,
    starts: [Entry; Side::ALL.len()],
    keys: Vec<Rc<[u32]>>,
    rows: HashMap<Rc<[u32]>, Entry, RandomState>,
    questions: Buffer<Question>,
    entry: StateId,
    exit: StateId,
    direction: Direction,
    mode: Mode,
    key_bytes: usize,
    charge: Charge,
}

impl Cache {
    pub(crate) fn new(
        bounds: (StateId, StateId),
        direction: Direction,
        mode: Mode,
        columns: usize,
    ) -> Result<Box<Self>> {
        Ok(Box::new(Self {
            charge: Charge::new(size_of::<Self>())?,
            table: Buffer::new(),
            columns,
            starts: [Entry::UNKNOWN; Side::ALL.len()],
            keys: Vec::new(),
            rows: HashMap::default(),
            questions: Buffer::new(),
            entry: bounds.0,
            exit: bounds.1,
            direction,
            mode,
            key_bytes: 0,
        }))
    }

    /// The row in which a scan starts, given what lies behind it.
    #[inline]
    pub(crate) fn start(&mut self, behind: Side) -> Result<usize> {
        if self.starts[behind as usize] == Entry::UNKNOWN {
            self.starts[behind as usize] = match self.mode {
                Mode::Anchored => self.intern(&[behind as u32, self.entry, COHORT_END])?,
                _ => self.intern(&[behind as u32 | RESTARTS])?,
            };
        }
        Ok(self.starts[behind as usize].row())
    }

    fn intern(&mut self, key: &[u32]) -> Result<Entry> {
        if let Some(&entry) = self.rows.get(key) {
            return Ok(entry);
        }
        budget::work(12)?;
        let bytes = size_of_val(key) + STATE_OVERHEAD;
        self.charge.grow(bytes)?;
        self.key_bytes += bytes;
        let row = self.table.len();
        self.table.resize(row + self.columns, Entry::UNKNOWN)?;
        let key: Rc<[u32]> = key.into();
        self.keys.push(key.clone());
        self.rows.insert(key, Entry(row as u32));
        Ok(Entry(row as u32))
    }

    /// Forgets everything but the state at `row`, whose new row it returns.
    fn restart(&mut self, row: usize, columns: usize) -> Result<usize> {
        let key = self.keys[row / self.columns].clone();
        self.table.truncate(0);
        self.questions.truncate(0);
        self.keys = Vec::new();
        self.rows = HashMap::default();
        self.starts.fill(Entry::UNKNOWN);
        self.charge.shrink(std::mem::take(&mut self.key_bytes));
        self.columns = columns;
        Ok(self.intern(&key)?.row())
    }

    /// The settled entry for leaving `row` at `position` across `ch`. Rows from before the call become invalid.
    #[inline]
    pub(crate) fn cross(
        &mut self,
        search: &mut Search,
        row: usize,
        position: usize,
        ch: Option<char>,
    ) -> Result<Entry> {
        let machine = search.machine;
        let column = match ch {
            Some(ch) => machine.alphabet.column(&machine.tree, ch)?,
            None => search.edge(self.direction) as usize,
        };
        if column < self.columns && self.table[row + column].is_settled() {
            return Ok(self.table[row + column]);
        }
        self.settle(search, row, column, position, ch)
    }

    #[inline(never)]
    fn settle(
        &mut self,
        search: &mut Search,
        mut row: usize,
        column: usize,
        position: usize,
        ch: Option<char>,
    ) -> Result<Entry> {
        if column >= self.columns {
            row = self.restart(row, column + column / 2)?;
        } else if self.key_bytes + size_of_val(&*self.table) + size_of_val(&*self.questions) > MAX_BYTES {
            row = self.restart(row, self.columns)?;
        }
        let mut slot = Slot::Table(row + column);
        let mut answers = smallvec::SmallVec::<[(u32, bool); 4]>::new();
        loop {
            if *self.slot(slot) == Entry::UNKNOWN {
                *self.slot(slot) = self.work_out(search, row, ch, answers.to_vec())?;
            }
            let entry = *self.slot(slot);
            if entry.is_settled() {
                return Ok(entry);
            }
            let lookahead = self.questions[entry.row()].lookahead;
            let matched = search.lookahead(lookahead, position)?;
            answers.push((lookahead, matched));
            slot = Slot::Outcome(entry.row(), matched);
        }
    }

    fn slot(&mut self, slot: Slot) -> &mut Entry {
        match slot {
            Slot::Table(index) => &mut self.table[index],
            Slot::Outcome(question, matched) => &mut self.questions[question].outcomes[usize::from(matched)],
        }
    }

    fn work_out(
        &mut self,
        search: &Search,
        row: usize,
        ch: Option<char>,
        answers: Vec<(u32, bool)>,
    ) -> Result<Entry> {
        let key = &self.keys[row / self.columns];
        let behind = Side::ALL[(key[0] & !RESTARTS) as usize];
        let ahead = ch.map_or(search.edge(self.direction), |ch| search.machine.alphabet.side(ch));
        let (left, right) =
            if self.direction == Direction::Forward { (behind, ahead) } else { (ahead, behind) };
        let step = Step { left, right, ch, answers };
        let nfa = search.machine.nfa(self.direction)?;

        let mut next = Vec::with_capacity(key.len() + 8);
        next.push(ahead as u32 | key[0] & RESTARTS);
        let (outcome, visited) = self.advance(nfa, search, key, &step, &mut next);
        budget::work(8 + visited + next.len())?;
        match outcome {
            Ok(is_match) => {
                let is_dead = ch.is_none() || next == [ahead as u32];
                let target = if is_dead { Entry::DEAD } else { self.intern(&next)? };
                Ok(Entry(target.0 | if is_match { Entry::MATCH } else { 0 }))
            }
            Err(Unanswered(lookahead)) => {
                self.questions.push(Question { lookahead, outcomes: [Entry::UNKNOWN; 2] })?;
                Ok(Entry(Entry::SLOW | Entry::QUESTION | (self.questions.len() as u32 - 1)))
            }
        }
    }

    /// Completes `next`, the key that follows `key`. Returns whether a match ends before the step, and the work done.
    fn advance(
        &self,
        nfa: &Nfa,
        search: &Search,
        key: &[u32],
        step: &Step,
        next: &mut Vec<u32>,
    ) -> (std::result::Result<bool, Unanswered>, usize) {
        let mut walk = nfa.walk(&search.machine.tree, self.exit, step);
        let newcomer = [self.entry, COHORT_END];
        let newcomer = if key[0] & RESTARTS != 0 { &newcomer[..] } else { &[] };
        let is_leftmost = matches!(self.mode, Mode::Leftmost { .. });
        let (mut cohort_start, mut is_match) = (next.len(), false);
        for &state in key[1..].iter().chain(newcomer) {
            if state != COHORT_END {
                match walk.follow(state, |arrival| next.push(arrival)) {
                    Ok(is_complete) => is_match |= is_complete,
                    Err(unanswered) => return (Err(unanswered), walk.visited),
                }
            } else if is_leftmost {
                if is_match && self.mode == (Mode::Leftmost { shortest: true }) {
                    next.truncate(cohort_start);
                }
                cohort_start = close_cohort(next, cohort_start);
                if is_match {
                    // Whatever began later has lost.
                    next[0] &= !RESTARTS;
                    break;
                }
            }
        }
        close_cohort(next, cohort_start);
        (Ok(is_match), walk.visited)
    }
}

/// Puts the states from `start` on in canonical form, and returns where the next cohort starts.
fn close_cohort(key: &mut Vec<u32>, start: usize) -> usize {
    if key.len() > start {
        key[start..].sort_unstable();
        let mut kept = start + 1;
        for index in start + 1..key.len() {
            if key[index] != key[kept - 1] {
                key[kept] = key[index];
                kept += 1;
            }
        }
        key.truncate(kept);
        key.push(COHORT_END);
    }
    key.len()
}
