//! Zones from the machine's files, which only the host can read.

#![expect(clippy::disallowed_types, reason = "the host's own files")]

use jiff::tz::TimeZone;

use crate::{Extension, Interp};

type Reader = fn(&str) -> Option<Vec<u8>>;

#[derive(Clone, Copy, Default)]
pub(super) struct ZoneFiles(Option<Reader>);

impl Extension for ZoneFiles {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(*self))
    }
}

impl Interp {
    /// Has this interpreter and its copies, unless they are safe, prefer the machine's time zones to
    /// those that are compiled in. `read` gives the bytes of a TZif file. It gets a name in the zone
    /// database, such as `Asia/Tokyo`, or else the path that `env(TZ)` holds.
    pub fn set_time_zone_files(&mut self, read: Reader) {
        self.extension_mut::<ZoneFiles>().0 = Some(read);
    }
}

impl ZoneFiles {
    pub(super) fn of(interp: &Interp) -> Self {
        interp.extension().copied().filter(|_| !interp.is_safe()).unwrap_or_default()
    }

    pub(super) fn are_there(self) -> bool {
        self.0.is_some()
    }

    pub(super) fn at_path(self, path: &str) -> Option<TimeZone> {
        TimeZone::tzif(path, &self.0?(path)?).ok()
    }

    /// A name cannot lead out of the database.
    pub(super) fn named(self, name: &str) -> Option<TimeZone> {
        name.split('/').all(|part| !part.is_empty() && !part.starts_with('.')).then(|| self.at_path(name))?
    }
}
