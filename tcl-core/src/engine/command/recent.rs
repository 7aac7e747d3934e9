//! The commands that computed names have lately meant. A site such as `$object area` meets many.

use std::cell::{Cell, OnceCell};

use slotmap::Key;

use super::CommandCache;
use crate::engine::namespace::names;
use crate::{Charge, NamespaceId, Value};

const PLACES: usize = 128;
/// A place keeps its name alive.
const LONGEST_NAME: usize = 128;

/// It takes no memory until it has been asked so many times.
const PATIENCE: u8 = 64;

#[derive(Default)]
pub(super) struct RecentCommands {
    places: OnceCell<Box<Places>>,
    requests: Cell<u8>,
}

struct Places {
    caches: [CommandCache; PLACES],
    _charge: Charge,
}

impl RecentCommands {
    /// The cache for `name`, which has its text, in `namespace`.
    #[inline(always)]
    pub(super) fn place_of(&self, namespace: NamespaceId, name: &Value) -> Option<&CommandCache> {
        if self.requests.get() < PATIENCE {
            self.requests.update(|requests| requests + 1);
            return None;
        }
        let text = name.as_str().filter(|text| text.len() <= LONGEST_NAME)?;
        let start = if text.starts_with("::") { 0 } else { namespace.data().as_ffi() };
        let place = names::spread(text, start, PLACES);
        Some(&self.places.get_or_init(Places::boxed).caches[place])
    }
}

impl Places {
    #[cold]
    fn boxed() -> Box<Self> {
        let caches = std::array::from_fn(|_| CommandCache::default());
        Box::new(Self { caches, _charge: Charge::overdraw(size_of::<Self>()) })
    }
}

/// A copy of an interpreter starts with none.
impl Clone for RecentCommands {
    fn clone(&self) -> Self {
        Self::default()
    }
}
