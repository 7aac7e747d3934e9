//! Compiles and matches Tcl's regular expressions. It knows nothing of values or interpreters.
//!
//! A search has two phases. Lazy deterministic automata find the span of the whole match; [`submatch`] then
//! divides that span among the groups, if anyone asks for them. Without back-references both are linear in the
//! text. Everything is metered, and recursion is bounded by [`syntax::MAX_NESTING`].

mod about;
mod automata;
mod charset;
mod positions;
mod prefilter;
mod search;
mod simple;
mod submatch;
mod syntax;
mod tree;

use std::cell::OnceCell;
use std::ops::Range;

pub(crate) use syntax::Options;

use crate::budget::{self, Charge};
use crate::{Buffer, Result};
use automata::{Dfa, Direction, Fragment, Machine, Mode};
use prefilter::Prefilter;
use search::Search;
use simple::Simple;
use submatch::Submatcher;
use syntax::Notes;

/// The byte range of a group, if it took part in the match.
pub(crate) type Group = Option<Range<usize>>;

/// The text to search. Assertions see nothing of what may precede it.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub text: &'a str,
    /// Whether `^` matches at its start.
    pub starts_line: bool,
}

/// A compiled pattern.
pub(crate) struct Program {
    machine: Machine,
    notes: Notes,
    simple: Option<Simple>,
    prefilter: Prefilter,
    /// Finds where a match ends, given where it begins.
    anchored: Dfa,
    /// Finds where the first match ends.
    leftmost: Dfa,
    /// Finds where a match begins, given where it ends.
    backward: Dfa,
    submatcher: OnceCell<Submatcher>,
    _charge: Charge,
}

impl Program {
    pub(crate) fn compile(pattern: &str, options: Options) -> Result<Self> {
        let charge = Charge::new(size_of::<Self>())?;
        let (tree, notes) = syntax::parse(pattern, options)?;
        let whole = Fragment::node(tree.root);
        let shortest = tree[tree.root].traits.prefers_shortest();
        Ok(Self {
            notes,
            simple: Simple::of(&tree).filter(|_| tree.groups == 0),
            prefilter: Prefilter::new(&tree)?,
            anchored: Dfa::forward(whole),
            leftmost: Dfa::new(whole, Direction::Forward, Mode::Leftmost { shortest }),
            backward: Dfa::backward(whole),
            machine: Machine::new(tree)?,
            submatcher: OnceCell::new(),
            _charge: charge,
        })
    }

    /// The number of capturing groups.
    pub(crate) fn groups(&self) -> usize {
        self.machine.tree.groups
    }

    /// The names of the pattern's properties, for `regexp -about`.
    pub(crate) fn properties(&self) -> Result<impl Iterator<Item = &'static str> + use<>> {
        Ok(about::complete(self.notes, &self.machine)?.names())
    }

    fn root(&self) -> &tree::Node {
        &self.machine.tree[self.machine.tree.root]
    }

    /// Looks for the first match, and fills `groups` with as many of its groups as fit, the whole match first.
    /// The fewer are asked for, the less it costs.
    #[inline]
    pub(crate) fn find(&self, subject: Subject, groups: &mut [Group]) -> Result<bool> {
        let Some(found) =
            self.simple.as_ref().filter(|_| groups.len() < 2).and_then(|simple| simple.find(subject))
        else {
            return self.find_by_automata(subject, groups);
        };
        let found = budget::work(2).and(found)?;
        groups.iter_mut().for_each(|group| group.clone_from(&found));
        Ok(found.is_some())
    }

    /// The text that every match is, if it may stand anywhere.
    pub(crate) fn literal(&self) -> Option<&str> {
        self.simple.as_ref()?.text()
    }

    /// The ASCII characters that each make a match, if nothing else in the text can.
    pub(crate) fn lone_characters(&self, is_ascii: impl FnOnce() -> bool) -> Option<u128> {
        self.simple.as_ref()?.characters_in(is_ascii)
    }

    #[inline(never)]
    fn find_by_automata(&self, subject: Subject, groups: &mut [Group]) -> Result<bool> {
        let mut search = Search::new(&self.machine, subject.text, subject.starts_line);
        let found = if self.root().traits.has_backrefs {
            self.find_with_backrefs(&mut search, groups)?
        } else if let Some(span) = self.locate(&mut search, 0, groups.is_empty())? {
            if let [whole, inner @ ..] = groups {
                *whole = Some(span.clone());
                if !inner.is_empty() {
                    inner.fill(None);
                    self.submatcher()?.dissect(&mut search, span, groups)?;
                }
            }
            true
        } else {
            false
        };
        search.spend(groups.len() / 4)?;
        search.pay()?;
        Ok(found)
    }

    fn submatcher(&self) -> Result<&Submatcher> {
        if let Some(submatcher) = self.submatcher.get() {
            return Ok(submatcher);
        }
        let submatcher = Submatcher::new(&self.machine.tree)?;
        Ok(self.submatcher.get_or_init(|| submatcher))
    }

    /// The span of the first match from `from` on. If `any` will do, the span means nothing.
    ///
    /// Trying one beginning after another is quickest while failures are rare and short. When they are not, one
    /// pass forward finds the end, and one backward the beginning.
    #[inline]
    fn locate(&self, search: &mut Search, from: usize, any: bool) -> Result<Option<Range<usize>>> {
        /// What starting a scan costs, in bytes scanned.
        const ATTEMPT_COST: usize = 8;
        let (length, root) = (search.text.len(), self.root());
        let first_end = any || root.traits.prefers_shortest();
        let (mut position, mut wasted) = (from, 0);
        while wasted <= (position - from) / 2 + 4 * ATTEMPT_COST {
            let Some(start) = self.prefilter.candidate(search, position)? else { return Ok(None) };
            if let Some(length) = self.prefilter.whole_length() {
                return Ok(Some(start..start + length));
            }
            let mut end = None;
            let stop = self.anchored.scan(search, start, length, |position| {
                end = Some(position);
                !first_end
            })?;
            match (end, search.after(start)) {
                (None, Some(next)) if !root.is_anchored => position = next,
                _ => return Ok(end.map(|end| start..end)),
            }
            wasted += stop - start + ATTEMPT_COST;
        }
        let Some(end) = self.leftmost.end(search, position, length, any)? else { return Ok(None) };
        let start = if any { Some(end) } else { self.backward.end(search, end, position, false)? };
        Ok(start.map(|start| start..end))
    }

    /// The automata take a back-reference for a copy of its group, so what they find are only candidates.
    fn find_with_backrefs(&self, search: &mut Search, wanted: &mut [Group]) -> Result<bool> {
        let mut groups = Buffer::filled(None, self.groups() + 1)?;
        let mut from = Some(0);
        while let Some(position) = from
            && let Some(Range { start, .. }) = self.locate(search, position, false)?
        {
            let shortest = self.root().traits.prefers_shortest();
            if let Some(end) =
                self.submatcher()?.verify_from(search, &self.anchored, start, shortest, &mut groups)?
            {
                groups[0] = Some(start..end);
                wanted.fill(None);
                wanted.iter_mut().zip(groups.iter()).for_each(|(slot, group)| slot.clone_from(group));
                return Ok(true);
            }
            from = search.after(start);
        }
        Ok(false)
    }
}
