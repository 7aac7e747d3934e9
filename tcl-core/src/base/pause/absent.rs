//! Without the feature `async` nothing pauses, and all of this compiles to nothing.

use std::time::Duration;

pub(crate) const fn is_possible() -> bool {
    false
}

pub(crate) const fn can_wait() -> bool {
    false
}

pub(crate) const fn is_any_interrupted() -> bool {
    false
}

pub(crate) const fn offer() -> Option<Duration> {
    None
}

pub(crate) const fn rest(_timeout: Option<Duration>) -> bool {
    false
}

pub(crate) struct Hold;

impl Hold {
    pub(crate) const fn set(_is_held: bool) -> Self {
        Self
    }
}
