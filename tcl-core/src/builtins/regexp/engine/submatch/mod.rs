//! Divides a match among the groups by Tcl's rule: outer before inner, left before right, each taking the
//! longest or shortest share that still lets the whole match.

mod backrefs;
mod plan;
mod rounds;

use std::ops::Range;

use super::Group;
use super::automata::Dfa;
use super::search::Search;
use super::tree::Tree;
use crate::Result;
use crate::budget::Charge;
use plan::{Inside, Part, Piece, Planner};

type Span = Range<usize>;
/// Where each part of a sequence ends.
#[expect(clippy::disallowed_types, reason = "the plan's charge covers it")]
type Ends = smallvec::SmallVec<[usize; 16]>;

pub(crate) struct Submatcher {
    plan: Inside,
    _charge: Charge,
}

impl Submatcher {
    pub(crate) fn new(tree: &Tree) -> Result<Self> {
        let mut planner = Planner { tree, charge: Charge::default() };
        Ok(Self { plan: planner.inside(tree.root)?, _charge: planner.charge })
    }

    /// Sets the groups of a match of a pattern without back-references.
    pub(crate) fn dissect(&self, search: &mut Search, span: Span, groups: &mut [Group]) -> Result<()> {
        Dissection { search, groups }.dissect(&self.plan, span)
    }

    /// The preferred end, among those that `whole` finds from `start`, at which the back-references hold.
    pub(crate) fn verify_from(
        &self,
        search: &mut Search,
        whole: &Dfa,
        start: usize,
        shortest: bool,
        groups: &mut [Group],
    ) -> Result<Option<usize>> {
        Dissection { search, groups }.verify_from(&self.plan, whole, start, shortest)
    }
}

struct Dissection<'a, 'text> {
    search: &'a mut Search<'text>,
    /// The groups that are wanted; there may be more.
    groups: &'a mut [Group],
}

impl Dissection<'_, '_> {
    /// Sets the groups inside a piece without back-references that is known to match `span`.
    fn dissect(&mut self, inside: &Inside, span: Span) -> Result<()> {
        match inside {
            Inside::Opaque | Inside::Backref(..) => Ok(()),
            Inside::Capture(group, body) => {
                let Some(slot) = self.groups.get_mut(*group) else { return Ok(()) };
                *slot = Some(span.clone());
                self.dissect(body, span)
            }
            Inside::Sequence(parts) => self.dissect_sequence(parts, span),
            Inside::Choice(branches) => self.dissect_choice(branches, span),
            Inside::Rounds(body, quantifier) => {
                match rounds::last_start(self.search, body, quantifier.max, &span)? {
                    Some(start) => self.dissect(&body.inside, start..span.end),
                    None => Ok(()),
                }
            }
        }
    }

    fn matches(&mut self, piece: &Piece, span: &Span) -> Result<bool> {
        Ok(piece.dfa.end(self.search, span.start, span.end, false)? == Some(span.end))
    }

    fn dissect_choice(&mut self, branches: &[Piece], span: Span) -> Result<()> {
        for (index, branch) in branches.iter().enumerate() {
            if index + 1 == branches.len() || self.matches(branch, &span)? {
                return self.dissect(&branch.inside, span);
            }
        }
        Ok(())
    }

    fn dissect_sequence(&mut self, parts: &[Part], span: Span) -> Result<()> {
        let mut ends = Ends::new();
        if !self.divide_greedily(parts, &span, &mut ends)? {
            ends.clear();
            self.divide_exactly(parts, &span, &mut ends)?;
        }
        let mut start = span.start;
        for (part, &end) in parts.iter().zip(&ends) {
            if !part.piece.groups.is_empty() {
                self.dissect(&part.piece.inside, start..end)?;
            }
            start = end;
        }
        Ok(())
    }

    /// Gives each part the share it likes best among those that the next byte does not rule out. If that happens
    /// to use up the span, no better division exists.
    fn divide_greedily(&mut self, parts: &[Part], span: &Span, ends: &mut Ends) -> Result<bool> {
        let bytes = self.search.text.as_bytes();
        let (mut start, mut is_certain) = (span.start, true);
        for Part { piece, rest_shape, .. } in parts {
            let forced = if is_certain {
                self.forced_end(piece.width, rest_shape.width, start..span.end)?
            } else {
                None
            };
            is_certain = forced.is_some();
            let is_plausible = |end| {
                if end == span.end { rest_shape.may_be_empty } else { rest_shape.first.contains(bytes[end]) }
            };
            let end = match forced {
                None => piece.dfa.end_where(self.search, start, span.end, piece.shortest, is_plausible)?,
                forced => forced,
            };
            let Some(end) = end else { return Ok(false) };
            ends.push(end);
            start = end;
        }
        Ok(true)
    }

    /// Finds each part's share with a scan backward for where the rest can begin, and one forward.
    fn divide_exactly(&mut self, parts: &[Part], span: &Span, ends: &mut Ends) -> Result<()> {
        let mut start = span.start;
        for Part { piece, rest, rest_shape } in parts {
            let end = match (self.forced_end(piece.width, rest_shape.width, start..span.end)?, rest) {
                (None, Some(rest)) => {
                    let viable = self.search.match_ends(rest, span.end, start)?;
                    piece
                        .dfa
                        .end_where(self.search, start, span.end, piece.shortest, |end| viable.contains(end))?
                }
                (forced, _) => forced,
            };
            start = end.unwrap_or(span.end);
            ends.push(start);
        }
        Ok(())
    }

    /// Where `span` must be divided, if the length in characters of either side is fixed.
    #[inline]
    fn forced_end(&mut self, left: Option<u32>, right: Option<u32>, span: Span) -> Result<Option<usize>> {
        let Some(width) = left.or(right) else { return Ok(None) };
        self.search.spend(1 + width as usize / 8)?;
        let chars = self.search.text[span.clone()].chars();
        Ok(Some(match left {
            Some(_) => span.start + chars.take(width as usize).map(char::len_utf8).sum::<usize>(),
            None => span.end - chars.rev().take(width as usize).map(char::len_utf8).sum::<usize>(),
        }))
    }
}
