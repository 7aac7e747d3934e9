//! Skips quickly to the places where a match could begin.

use memchr::memmem::Finder;

use super::charset::ByteSet;
use super::search::Search;
use super::tree::{Kind, NodeId, Tree};
use crate::Result;
use crate::budget::Charge;

/// The most bytes skipped between two looks at the budget.
const WINDOW: usize = 64 << 10;

pub(crate) enum Prefilter {
    /// A match may be empty, so it may begin anywhere.
    Anywhere,
    /// Every match begins with this text; if `is_whole`, the pattern is nothing else.
    Prefix {
        finder: Box<Finder<'static>>,
        is_whole: bool,
        _charge: Charge,
    },
    /// Every match begins with one of these bytes, which need not differ.
    FewBytes([u8; 3]),
    Bytes(ByteSet),
}

impl Prefilter {
    pub(crate) fn new(tree: &Tree) -> Result<Self> {
        let root = &tree[tree.root];
        if root.shape.may_be_empty || root.is_anchored {
            return Ok(Self::Anywhere);
        }
        let first = root.shape.first;
        if first.count() == 1 {
            let charge = Charge::new(size_of::<Finder>() + 2 * size_of::<char>() * tree.nodes.len())?;
            let (mut prefix, mut is_unconditional) = (String::new(), true);
            let is_whole =
                extend_prefix(tree, tree.root, &mut prefix, &mut is_unconditional) && is_unconditional;
            if prefix.len() > 1 || is_whole {
                let finder = Box::new(Finder::new(&prefix).into_owned());
                return Ok(Self::Prefix { finder, is_whole, _charge: charge });
            }
        }
        if !(1..=3).contains(&first.count()) {
            return Ok(Self::Bytes(first));
        }
        let mut bytes = (0..=u8::MAX).filter(|&byte| first.contains(byte));
        let one = bytes.next().unwrap_or_default();
        Ok(Self::FewBytes([one, bytes.next().unwrap_or(one), bytes.next().unwrap_or(one)]))
    }

    /// The length of every match, if finding a candidate is finding a match.
    #[inline]
    pub(crate) fn whole_length(&self) -> Option<usize> {
        match self {
            Self::Prefix { finder, is_whole: true, .. } => Some(finder.needle().len()),
            _ => None,
        }
    }

    /// The first position from `from` on at which a match could begin.
    #[inline]
    pub(crate) fn candidate(&self, search: &mut Search, mut from: usize) -> Result<Option<usize>> {
        let bytes = search.text.as_bytes();
        let overlap = match self {
            Self::Anywhere => return Ok(Some(from)),
            Self::Prefix { finder, .. } => finder.needle().len(),
            _ => 0,
        };
        loop {
            let end = bytes.len().min(from + WINDOW + 2 * overlap);
            let window = &bytes[from..end];
            let found = match self {
                Self::Anywhere => Some(0),
                Self::Prefix { finder, .. } => finder.find(window),
                Self::FewBytes([one, two, three]) => memchr::memchr3(*one, *two, *three, window),
                Self::Bytes(set) => window.iter().position(|&byte| set.contains(byte)),
            };
            search.spend(1 + found.map_or(window.len(), |offset| offset + overlap) / 16)?;
            if found.is_some() || end == bytes.len() {
                return Ok(found.map(|offset| from + offset));
            }
            from = end - overlap;
        }
    }
}

/// Appends the text with which every match of `node` begins, and returns whether that is all it consumes.
fn extend_prefix(tree: &Tree, node: NodeId, prefix: &mut String, is_unconditional: &mut bool) -> bool {
    match &tree[node].kind {
        Kind::Char(ch) => prefix.push(*ch),
        Kind::Assert(_) | Kind::Lookahead { .. } => *is_unconditional = false,
        Kind::Capture { body, .. } => return extend_prefix(tree, *body, prefix, is_unconditional),
        Kind::Sequence(items) => {
            for &item in items {
                if !extend_prefix(tree, item, prefix, is_unconditional) {
                    return false;
                }
            }
        }
        _ => return false,
    }
    true
}
