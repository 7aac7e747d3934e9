//! The namespaces that full names have lately led to, which spares a walk down the tree.

use std::cell::Cell;

use super::{NamespaceId, names};

const PLACES: usize = 32;

/// A place holds only a guess, which its reader checks against the namespace's own full name.
#[derive(Default)]
pub(super) struct RecentNamespaces([Cell<NamespaceId>; PLACES]);

impl RecentNamespaces {
    #[inline(always)]
    pub(super) fn place_of(&self, full_name: &str) -> &Cell<NamespaceId> {
        &self.0[names::spread(full_name, 0, PLACES)]
    }
}
