//! Groups the characters that a pattern cannot tell apart, giving each group a column in transition tables.
//!
//! ASCII is grouped at once. Other characters get their column when the text first shows them.

#![expect(
    clippy::disallowed_types,
    reason = "at most 128 groups of ASCII, and the others are charged one by one"
)]

use std::cell::{OnceCell, RefCell};

use foldhash::fast::RandomState;
use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::budget::{self, Charge};
use crate::builtins::regexp::engine::charset::Class;
use crate::builtins::regexp::engine::tree::{Assertion, Kind, Tree};
use crate::{Buffer, Result};

/// The column of every byte outside ASCII. It is never filled, so that such bytes leave the fast loop.
const UNDECODED: u8 = 0;
/// Columns 1 and 2 are the two kinds of edge.
const FIRST_ASCII: usize = 3;
const RECENT_CHARS: usize = 512;

/// What lies on one side of a position, as far as assertions care.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Other,
    /// The start or end of the text.
    Edge,
    /// The start of a text that is the rest of a line.
    Cut,
    Newline,
    Word,
}

impl Side {
    pub(crate) const ALL: [Side; 5] = [Side::Other, Side::Edge, Side::Cut, Side::Newline, Side::Word];

    #[inline]
    pub(crate) fn of(ch: char) -> Side {
        match ch {
            '\n' => Side::Newline,
            _ if Class::Word.contains(ch) => Side::Word,
            _ => Side::Other,
        }
    }
}

impl Assertion {
    pub(crate) fn holds(self, left: Side, right: Side) -> bool {
        let words = (left == Side::Word, right == Side::Word);
        match self {
            Self::TextStart => matches!(left, Side::Edge | Side::Cut),
            Self::FirstLineStart => left == Side::Edge,
            Self::LineStart => matches!(left, Side::Edge | Side::Newline),
            Self::TextEnd => right == Side::Edge,
            Self::LineEnd => matches!(right, Side::Edge | Side::Newline),
            Self::WordStart => words == (false, true),
            Self::WordEnd => words == (true, false),
            Self::WordEdge => words.0 != words.1,
            Self::NotWordEdge => words.0 == words.1,
        }
    }
}

pub(crate) struct Alphabet {
    pub byte_columns: [u8; 256],
    fixed_columns: usize,
    sees_lines: bool,
    sees_words: bool,
    wide: OnceCell<RefCell<Box<WideColumns>>>,
}

impl Alphabet {
    pub(crate) fn new(tree: &Tree) -> Result<Self> {
        let (mut sees_lines, mut sees_words, mut singled_out) = (false, false, 0u128);
        for node in tree.nodes.iter() {
            match node.kind {
                Kind::Char(ch) if ch.is_ascii() => singled_out |= 1 << ch as u32,
                Kind::Assert(Assertion::LineStart | Assertion::LineEnd) => sees_lines = true,
                Kind::Assert(Assertion::TextStart | Assertion::FirstLineStart | Assertion::TextEnd) => {}
                Kind::Assert(_) => sees_words = true,
                _ => {}
            }
        }
        singled_out |= u128::from(sees_lines) << b'\n';

        let mut groups: SmallVec<[u128; 16]> = SmallVec::from_slice(&[!singled_out]);
        for members in tree.sets.iter().map(|set| set.ascii).chain(sees_words.then_some(Class::Word.ascii()))
        {
            budget::work(groups.len() / 4)?;
            for index in 0..groups.len() {
                let (inside, outside) = (groups[index] & members, groups[index] & !members);
                if inside != 0 && outside != 0 {
                    groups[index] = inside;
                    groups.push(outside);
                }
            }
        }

        let mut byte_columns = [UNDECODED; 256];
        let mut fixed_columns = FIRST_ASCII;
        for group in groups.into_iter().chain(bits(singled_out).map(|byte| 1 << byte)) {
            bits(group).for_each(|byte| byte_columns[byte] = fixed_columns as u8);
            fixed_columns += 1;
        }
        Ok(Self { byte_columns, fixed_columns, sees_lines, sees_words, wide: OnceCell::new() })
    }

    /// How many columns a table needs for ASCII text.
    pub(crate) fn fixed_columns(&self) -> usize {
        self.fixed_columns
    }

    #[inline]
    pub(crate) fn has_sides(&self) -> bool {
        self.sees_lines || self.sees_words
    }

    #[inline]
    pub(crate) fn side(&self, ch: char) -> Side {
        match Side::of(ch) {
            Side::Word if self.sees_words => Side::Word,
            Side::Newline if self.sees_lines => Side::Newline,
            _ => Side::Other,
        }
    }

    #[inline]
    pub(crate) fn column(&self, tree: &Tree, ch: char) -> Result<usize> {
        if ch.is_ascii() {
            return Ok(self.byte_columns[ch as usize].into());
        }
        let known = self.wide.get().and_then(|wide| wide.borrow().recent_group(ch));
        Ok(self.fixed_columns + known.map_or_else(|| self.learn_group(tree, ch), Ok)? as usize)
    }

    /// Work is charged while nothing is borrowed, because a fork may come here during a pause.
    #[inline(never)]
    fn learn_group(&self, tree: &Tree, ch: char) -> Result<u32> {
        let wide = match self.wide.get() {
            Some(wide) => wide,
            None => {
                let made = WideColumns::new(tree)?;
                self.wide.get_or_init(|| RefCell::new(made))
            }
        };
        let set_count = wide.borrow().sets.len();
        budget::work(4 + 2 * set_count)?;
        let wide = &mut *wide.borrow_mut();
        let group = wide.classify(tree, ch, self.side(ch))?;
        wide.recent[ch as usize % RECENT_CHARS] = (ch, group);
        Ok(group)
    }
}

fn bits(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(bit)
    })
}

/// The groups of characters outside ASCII that have been seen.
struct WideColumns {
    /// Sorted: the characters that the pattern names outside brackets.
    literals: Buffer<char>,
    /// The sets that may have members outside ASCII.
    sets: Buffer<u32>,
    /// Numbers each distinct list of the tests that a character passes.
    groups: HashMap<Box<[u32]>, u32, RandomState>,
    recent: Buffer<(char, u32)>,
    charge: Charge,
}

impl WideColumns {
    fn new(tree: &Tree) -> Result<Box<Self>> {
        budget::work(tree.nodes.len() * 2)?;
        let (mut literals, mut sets) = (Buffer::new(), Buffer::new());
        for node in tree.nodes.iter() {
            match node.kind {
                Kind::Char(ch) if !ch.is_ascii() => literals.push(ch)?,
                Kind::Set(set) if tree.sets[set as usize].may_be_wide() => sets.push(set)?,
                _ => {}
            }
        }
        literals.sort_unstable();
        let recent = Buffer::filled(('\0', 0), RECENT_CHARS)?;
        let charge = Charge::new(size_of::<Self>() + 2 * size_of_val(&*sets))?;
        Ok(Box::new(Self { literals, sets, groups: HashMap::default(), recent, charge }))
    }

    #[inline]
    fn recent_group(&self, ch: char) -> Option<u32> {
        let (known, group) = self.recent[ch as usize % RECENT_CHARS];
        (known == ch).then_some(group)
    }

    fn classify(&mut self, tree: &Tree, ch: char, side: Side) -> Result<u32> {
        let literal = if self.literals.binary_search(&ch).is_ok() { ch.into() } else { 0 };
        let mut tests: SmallVec<[u32; 16]> = SmallVec::from_slice(&[literal, side as u32]);
        tests.extend(self.sets.iter().copied().filter(|&set| tree.sets[set as usize].contains(ch)));
        if let Some(&group) = self.groups.get(tests.as_slice()) {
            return Ok(group);
        }
        self.charge.grow(size_of_val(tests.as_slice()) + 64)?;
        let group = self.groups.len() as u32;
        self.groups.insert(tests.into_boxed_slice(), group);
        Ok(group)
    }
}
