//! Checks back-references by trying the divisions of a span in order of preference.
//!
//! As in tclsh, a piece is held to its own best division of a given span. This can take exponential time, so
//! every attempt is metered.

use super::plan::{Inside, Part, Piece};
use super::{Dissection, Span};
use crate::builtins::regexp::engine::automata::Dfa;
use crate::builtins::regexp::engine::charset::cases;
use crate::builtins::regexp::engine::positions::Positions;
use crate::builtins::regexp::engine::tree::Quantifier;
use crate::{Buffer, Result};

/// A share that the part or round numbered `index` has yet to try.
struct Attempt {
    index: usize,
    span: Span,
}

/// The most preferred attempt is on top.
type Attempts = Buffer<Attempt>;

impl Dissection<'_, '_> {
    pub(super) fn verify_from(
        &mut self,
        plan: &Inside,
        whole: &Dfa,
        start: usize,
        shortest: bool,
    ) -> Result<Option<usize>> {
        // Scanning afresh for each end costs no more than verifying it, and never looks further than it must.
        let mut untried = start..self.search.text.len() + 1;
        let mut limit = self.search.text.len();
        while let Some(end) =
            whole.end_where(self.search, start, limit, shortest, |end| untried.contains(&end))?
        {
            self.forget(0..self.groups.len())?;
            if self.verify(plan, start..end)? {
                return Ok(Some(end));
            }
            if shortest {
                untried.start = end + 1;
            } else {
                (untried.end, limit) = (end, end);
            }
        }
        Ok(None)
    }

    /// Adds an attempt for each acceptable share at the start of `within` that `piece` matches.
    fn offer(
        &mut self,
        attempts: &mut Attempts,
        piece: &Piece,
        index: usize,
        within: Span,
        acceptable: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let (older, mut outcome) = (attempts.len(), Ok(()));
        piece.dfa.scan(self.search, within.start, within.end, |end| {
            if acceptable(end) {
                outcome = attempts.push(Attempt { index, span: within.start..end });
            }
            outcome.is_ok()
        })?;
        outcome?;
        if piece.shortest {
            attempts[older..].reverse();
        }
        self.search.spend(4 + (attempts.len() - older) / 2)
    }

    fn forget(&mut self, groups: Span) -> Result<()> {
        self.search.spend(2 + groups.len() / 8)?;
        self.groups[groups].fill(None);
        Ok(())
    }

    /// Whether a piece whose automaton matches `span` really does. Its groups are left unset if not.
    fn verify_piece(&mut self, piece: &Piece, span: Span) -> Result<bool> {
        self.forget(piece.groups.clone())?;
        if !piece.has_backrefs {
            return self.dissect(&piece.inside, span).map(|()| true);
        }
        let holds = self.verify(&piece.inside, span)?;
        if !holds {
            self.forget(piece.groups.clone())?;
        }
        Ok(holds)
    }

    fn verify(&mut self, inside: &Inside, span: Span) -> Result<bool> {
        match inside {
            Inside::Opaque => Ok(true),
            Inside::Capture(group, body) => {
                self.groups[*group] = Some(span.clone());
                self.verify(body, span)
            }
            Inside::Sequence(parts) => self.verify_sequence(parts, span),
            Inside::Choice(branches) => self.verify_choice(branches, span),
            Inside::Rounds(body, quantifier) => self.verify_rounds(body, *quantifier, span),
            Inside::Backref(group, quantifier) => self.verify_backref(*group, *quantifier, span),
        }
    }

    fn verify_choice(&mut self, branches: &[Piece], span: Span) -> Result<bool> {
        for branch in branches {
            if self.matches(branch, &span)? && self.verify_piece(branch, span.clone())? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn verify_sequence(&mut self, parts: &[Part], whole: Span) -> Result<bool> {
        let (mut attempts, mut viable) = (Attempts::new(), Buffer::new());
        let mut forced = self.offer_part(&mut attempts, &mut viable, parts, 0, whole.start, &whole)?;
        while let Some(Attempt { index, span }) = forced.take().or_else(|| attempts.pop()) {
            if self.verify_piece(&parts[index].piece, span.clone())? {
                if index + 1 == parts.len() {
                    return Ok(true);
                }
                forced = self.offer_part(&mut attempts, &mut viable, parts, index + 1, span.end, &whole)?;
            }
        }
        Ok(false)
    }

    /// Adds the attempts of a part, or returns its only one. `viable` remembers, for each part, where those after
    /// it can begin.
    fn offer_part(
        &mut self,
        attempts: &mut Attempts,
        viable: &mut Buffer<Option<Positions>>,
        parts: &[Part],
        index: usize,
        start: usize,
        whole: &Span,
    ) -> Result<Option<Attempt>> {
        let Part { piece, rest, rest_shape } = &parts[index];
        let rest = match (self.forced_end(piece.width, rest_shape.width, start..whole.end)?, rest) {
            (None, Some(rest)) => rest,
            (end, _) => return Ok(Some(Attempt { index, span: start..end.unwrap_or(whole.end) })),
        };
        viable.extend_with((index + 1).saturating_sub(viable.len()), || None)?;
        let viable = match &mut viable[index] {
            Some(known) => known,
            unknown => unknown.insert(self.search.match_ends(rest, whole.end, whole.start)?),
        };
        self.offer(attempts, piece, index, start..whole.end, |end| viable.contains(end)).map(|()| None)
    }

    fn verify_rounds(&mut self, body: &Piece, quantifier: Quantifier, whole: Span) -> Result<bool> {
        if quantifier.min == 0 && whole.is_empty() {
            return Ok(true);
        }
        let (min, max) = (usize::from(quantifier.min), quantifier.max.map_or(usize::MAX, usize::from));
        let mut attempts = Attempts::new();
        // Rounds do not see each other's groups, so without a limit it is futile to go on from a position twice.
        let mut continued = Positions::new(&whole)?;
        let mut next = Some((1, whole.start));
        loop {
            if let Some((round, start)) = next.take() {
                let acceptable = |end: usize| match end {
                    _ if end == whole.end => round >= min,
                    // An empty round must be needed to reach the minimum.
                    _ if end == start => round < min && min - round >= whole.end - end,
                    _ => round < max,
                };
                self.offer(&mut attempts, body, round, start..whole.end, acceptable)?;
            }
            let Some(Attempt { index: round, span }) = attempts.pop() else { return Ok(false) };
            let is_free = quantifier.max.is_none() && round >= min;
            if (is_free && continued.contains(span.end)) || !self.verify_piece(body, span.clone())? {
                continue;
            }
            if span.end == whole.end {
                return Ok(true);
            }
            if is_free {
                continued.insert(span.end);
            }
            next = Some((round + 1, span.end));
        }
    }

    fn verify_backref(&mut self, group: usize, quantifier: Quantifier, span: Span) -> Result<bool> {
        let Some(group) = self.groups[group].clone() else { return Ok(false) };
        let (original, mut rest) = (&self.search.text[group], &self.search.text[span]);
        if original.is_empty() {
            return Ok(rest.is_empty());
        }
        let nocase = self.search.machine.tree.nocase;
        let mut copies = 0;
        while !rest.is_empty() {
            self.search.spend(1 + original.len().min(rest.len()) / if nocase { 1 } else { 32 })?;
            let after =
                if nocase { strip_ignoring_case(rest, original) } else { rest.strip_prefix(original) };
            let Some(after) = after else { return Ok(false) };
            (rest, copies) = (after, copies + 1);
        }
        Ok(copies >= usize::from(quantifier.min)
            && quantifier.max.is_none_or(|max| copies <= usize::from(max)))
    }
}

fn strip_ignoring_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let mut chars = text.chars();
    let is_same = |one: char, other: char| one == other || cases(one)[0] == cases(other)[0];
    prefix
        .chars()
        .all(|expected| chars.next().is_some_and(|ch| is_same(ch, expected)))
        .then_some(chars.as_str())
}
