//! The syntax tree, whose nodes are summarised as they are added so that later passes need not walk it.

use std::ops::{Index, Range};

use super::charset::{ByteSet, CharSet};
use super::syntax::{MAX_NESTING, SyntaxError};
use crate::budget::{self, Charge};
use crate::{Buffer, Result};

/// A level of parentheses is at most a repeat, a capture, an alternation and a sequence.
const MAX_DEPTH: usize = 4 * (MAX_NESTING + 1);
/// How many automaton states counted repetition and back-references may add to a pattern's own.
const MAX_EXPANSION: usize = 500_000;
/// Keeps state and node numbers well inside 32 bits.
const MAX_SIZE: usize = 1 << 26;

pub(crate) type NodeId = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Assertion {
    /// `\A`
    TextStart,
    /// `^`, which unlike `\A` fails where a search resumes in the middle of a line.
    FirstLineStart,
    LineStart,
    TextEnd,
    LineEnd,
    WordStart,
    WordEnd,
    WordEdge,
    NotWordEdge,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Preference {
    Longest = 1,
    Shortest = 2,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Quantifier {
    pub min: u8,
    pub max: Option<u8>,
    /// `{m}` has none of its own.
    pub preference: Option<Preference>,
}

impl Quantifier {
    pub(crate) const ONCE: Self = Self { min: 1, max: Some(1), preference: None };
}

pub(crate) enum Kind {
    Char(char),
    /// An index into [`Tree::sets`].
    Set(u32),
    Assert(Assertion),
    /// An index into [`Tree::lookaheads`].
    Lookahead {
        index: u32,
        negated: bool,
    },
    Capture {
        group: u32,
        body: NodeId,
    },
    /// `body` is the group's, and stands in for the reference in automata.
    Backref {
        group: u32,
        body: NodeId,
    },
    Sequence(Box<[NodeId]>),
    Alternation(Box<[NodeId]>),
    Repeat {
        body: NodeId,
        quantifier: Quantifier,
    },
}

/// What a piece of a pattern can match, roughly.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// Holds the first byte of every match that is not empty.
    pub first: ByteSet,
    pub may_be_empty: bool,
    /// The length in characters, if all matches have the same.
    pub width: Option<u32>,
}

impl Shape {
    pub(crate) fn empty() -> Self {
        Self { first: ByteSet::default(), may_be_empty: true, width: Some(0) }
    }

    fn one_char(first: ByteSet) -> Self {
        Self { first, may_be_empty: false, width: Some(1) }
    }

    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            first: if self.may_be_empty { self.first.union(next.first) } else { self.first },
            may_be_empty: self.may_be_empty && next.may_be_empty,
            width: self.width.zip(next.width).and_then(|(own, next)| own.checked_add(next)),
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            first: self.first.union(other.first),
            may_be_empty: self.may_be_empty || other.may_be_empty,
            width: self.width.filter(|_| self.width == other.width),
        }
    }

    pub(crate) fn repeated(self, min: u8, max: Option<u8>) -> Self {
        Self {
            first: self.first,
            may_be_empty: self.may_be_empty || min == 0,
            width: self.width.filter(|_| max == Some(min)).and_then(|width| width.checked_mul(min.into())),
        }
    }
}

/// What in a piece of a pattern bears on submatches.
#[derive(Clone, Default)]
pub(crate) struct Traits {
    /// The first preference stated, which is the whole piece's.
    pub preference: Option<Preference>,
    /// The bits of every preference stated.
    preferences: u8,
    pub groups: Range<u32>,
    pub has_backrefs: bool,
}

impl Traits {
    fn preferring(preference: Option<Preference>) -> Self {
        Self {
            preference,
            preferences: preference.map_or(0, |preference| preference as u8),
            ..Self::default()
        }
    }

    pub(crate) fn then(&self, next: &Self) -> Self {
        let groups = match (self.groups.is_empty(), next.groups.is_empty()) {
            (true, _) => next.groups.clone(),
            (_, true) => self.groups.clone(),
            _ => self.groups.start..next.groups.end,
        };
        Self {
            preference: self.preference.or(next.preference),
            preferences: self.preferences | next.preferences,
            groups,
            has_backrefs: self.has_backrefs || next.has_backrefs,
        }
    }

    pub(crate) fn prefers_shortest(&self) -> bool {
        self.preference == Some(Preference::Shortest)
    }

    /// Whether a match of the piece has an inside that needs working out.
    pub(crate) fn needs_dissecting(&self) -> bool {
        self.has_backrefs || !self.groups.is_empty()
    }

    /// Whether the piece takes its share of a match as one unit.
    pub(crate) fn is_plain(&self) -> bool {
        !self.needs_dissecting() && self.preferences.count_ones() < 2
    }
}

pub(crate) struct Node {
    pub kind: Kind,
    pub shape: Shape,
    pub traits: Traits,
    /// Whether it matches only at the start of the text.
    pub is_anchored: bool,
    /// A bound on the automaton states it needs.
    size: usize,
    depth: usize,
}

pub(crate) struct Tree {
    pub nodes: Buffer<Node>,
    pub sets: Buffer<CharSet>,
    /// The body of each lookahead.
    pub lookaheads: Buffer<NodeId>,
    pub root: NodeId,
    pub groups: usize,
    pub nocase: bool,
    max_size: usize,
    lookahead_size: usize,
    /// Pays for the lists of children, while they are parsed and afterwards.
    _children: Charge,
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }
}

impl Tree {
    pub(crate) fn new(pattern_length: usize, nocase: bool) -> Result<Self> {
        let mut nodes = Buffer::new();
        nodes.reserve(pattern_length.min(64) + 1)?;
        Ok(Self {
            nodes,
            sets: Buffer::new(),
            lookaheads: Buffer::new(),
            root: 0,
            groups: 0,
            nocase,
            max_size: (MAX_EXPANSION + 4 * pattern_length).min(MAX_SIZE),
            lookahead_size: 0,
            _children: Charge::new(2 * pattern_length * size_of::<NodeId>())?,
        })
    }

    pub(crate) fn add_set(&mut self, set: CharSet) -> Result<NodeId> {
        self.sets.push(set)?;
        self.add(Kind::Set(self.sets.len() as u32 - 1))
    }

    pub(crate) fn add_lookahead(&mut self, body: NodeId, negated: bool) -> Result<NodeId> {
        self.lookahead_size += self[body].size;
        self.lookaheads.push(body)?;
        self.add(Kind::Lookahead { index: self.lookaheads.len() as u32 - 1, negated })
    }

    pub(crate) fn add(&mut self, kind: Kind) -> Result<NodeId> {
        budget::work(6)?;
        let (size, depth) = self.extent(&kind);
        if depth > MAX_DEPTH {
            return Err(SyntaxError::TooDeep.into());
        }
        if size.saturating_add(self.lookahead_size) > self.max_size || self.nodes.len() == MAX_SIZE {
            return Err(SyntaxError::TooLarge.into());
        }
        let (shape, traits, is_anchored) = (self.shape(&kind), self.traits(&kind), self.is_anchored(&kind));
        self.nodes.push(Node { kind, shape, traits, is_anchored, size, depth })?;
        Ok(self.nodes.len() as NodeId - 1)
    }

    fn extent(&self, kind: &Kind) -> (usize, usize) {
        match kind {
            Kind::Char(_) | Kind::Set(_) | Kind::Assert(_) => (1, 1),
            Kind::Lookahead { index, .. } => (1, self[self.lookaheads[*index as usize]].depth + 1),
            Kind::Capture { body, .. } | Kind::Backref { body, .. } => {
                (self[*body].size + 1, self[*body].depth + 1)
            }
            Kind::Sequence(children) | Kind::Alternation(children) => children
                .iter()
                .map(|&child| &self[child])
                .fold((1, 1), |(size, depth): (usize, usize), child| {
                    (size.saturating_add(child.size), depth.max(child.depth + 1))
                }),
            Kind::Repeat { body, quantifier } => {
                let copies = quantifier.max.unwrap_or(quantifier.min).max(1);
                ((self[*body].size + 1).saturating_mul(copies.into()), self[*body].depth + 1)
            }
        }
    }

    fn shape(&self, kind: &Kind) -> Shape {
        let shape_of = |&child: &NodeId| self[child].shape;
        match kind {
            Kind::Char(ch) => Shape::one_char(ByteSet::starting_char(*ch)),
            Kind::Set(set) => Shape::one_char(ByteSet::starting_set(&self.sets[*set as usize])),
            Kind::Assert(_) | Kind::Lookahead { .. } => Shape::empty(),
            Kind::Capture { body, .. } | Kind::Backref { body, .. } => shape_of(body),
            Kind::Sequence(items) => items.iter().map(shape_of).fold(Shape::empty(), Shape::then),
            Kind::Alternation(branches) => {
                branches.iter().map(shape_of).reduce(Shape::or).unwrap_or_else(Shape::empty)
            }
            Kind::Repeat { body, quantifier } => shape_of(body).repeated(quantifier.min, quantifier.max),
        }
    }

    fn traits(&self, kind: &Kind) -> Traits {
        let extend = |traits: Traits, &child: &NodeId| traits.then(&self[child].traits);
        match kind {
            Kind::Char(_) | Kind::Set(_) | Kind::Assert(_) | Kind::Lookahead { .. } => Traits::default(),
            Kind::Capture { group, body } => {
                extend(Traits { groups: *group..group + 1, ..Traits::default() }, body)
            }
            Kind::Backref { .. } => Traits { has_backrefs: true, ..Traits::default() },
            Kind::Sequence(items) => items.iter().fold(Traits::default(), extend),
            Kind::Alternation(branches) => {
                branches.iter().fold(Traits::preferring(Some(Preference::Longest)), extend)
            }
            Kind::Repeat { body, quantifier } => extend(Traits::preferring(quantifier.preference), body),
        }
    }

    fn is_anchored(&self, kind: &Kind) -> bool {
        let is_anchored = |&child: &NodeId| self[child].is_anchored;
        match kind {
            Kind::Assert(assertion) => matches!(assertion, Assertion::TextStart | Assertion::FirstLineStart),
            Kind::Capture { body, .. } => is_anchored(body),
            Kind::Sequence(items) => items.iter().any(is_anchored),
            Kind::Alternation(branches) => branches.iter().all(is_anchored),
            Kind::Repeat { body, quantifier } => quantifier.min > 0 && is_anchored(body),
            Kind::Char(_) | Kind::Set(_) | Kind::Lookahead { .. } | Kind::Backref { .. } => false,
        }
    }
}
