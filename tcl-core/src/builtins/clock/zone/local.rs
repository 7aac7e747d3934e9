//! The zone that applies when a script names none: that of its `env` array, the host's, or UTC.

use std::cell::LazyCell;
use std::rc::Rc;

use jiff::tz::TimeZone;

use super::{LOADING_WORK, Names, Zone, ZoneFiles, posix};
use crate::builtins::clock::fault::Fault;
use crate::builtins::clock::guardian;
use crate::engine::variable::tolerate;
use crate::{Extension, Interp, Result, Text, VariableName, budget};

type Loader = Box<dyn FnOnce() -> Option<Zone>>;

/// Copies of an interpreter share it, so it is loaded once at most.
#[derive(Clone, Default)]
struct HostZone(Option<Rc<LazyCell<Option<Zone>, Loader>>>);

impl Extension for HostZone {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(self.clone()))
    }
}

impl Interp {
    /// Sets the local time zone of this interpreter and of copies made of it, by any name that
    /// `clock format -timezone` takes. Without one it is UTC. A script can override it through
    /// `env(TCL_TZ)` or `env(TZ)`.
    ///
    /// ```
    /// let mut interp = tcl_core::Interp::new();
    /// interp.set_time_zone("Asia/Tokyo")?;
    /// assert_eq!(interp.eval("clock format 0 -format {%H:%M %Z}")?.text()?, "09:00 JST");
    /// # Ok::<(), tcl_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails when there is no such zone.
    pub fn set_time_zone(&mut self, name: &str) -> Result<()> {
        let name = Text::new(name)?;
        let zone = Zone::parse(&name, ZoneFiles::of(self)).ok_or(Fault::NoZone(name))?;
        self.set_zone_loader(Box::new(move || Some(zone)));
        Ok(())
    }

    /// As [`set_time_zone`](Self::set_time_zone), from the bytes of a TZif file such as
    /// `/etc/localtime`. `read` is called when the zone is first needed. If it gives nothing, or
    /// nothing valid, the zone is UTC.
    #[expect(clippy::disallowed_types, reason = "the host's own file")]
    pub fn set_time_zone_with(&mut self, read: impl FnOnce() -> Option<Vec<u8>> + 'static) {
        self.set_zone_loader(Box::new(move || {
            Some(Zone::varying(TimeZone::tzif("localtime", &read()?).ok()?, Names::Recorded))
        }));
    }

    fn set_zone_loader(&mut self, load: Loader) {
        self.extension_mut::<HostZone>().0 = Some(Rc::new(LazyCell::new(load)));
    }
}

#[expect(clippy::disallowed_methods, reason = "the host's zone is read once, for all who share it")]
fn host_zone(interp: &Interp) -> Zone {
    let host = interp.extension::<HostZone>().and_then(|host| host.0.as_deref());
    let zone = host.and_then(|zone| budget::unmetered(|| LazyCell::force(zone).clone()));
    zone.unwrap_or_else(|| Zone::Fixed { offset: 0, name: "UTC".into() })
}

fn environment(interp: &mut Interp, key: &str) -> Result<Option<Text>> {
    let name = || VariableName::element("::env", key);
    if !interp.var_exists(name())? {
        return Ok(None);
    }
    Ok(Some(interp.get_var(name())?.text()?).filter(|value| !value.is_empty()))
}

pub(super) fn default_zone(interp: &mut Interp) -> Result<Zone> {
    Ok(named_by_environment(interp, &["TCL_TZ", "TZ"])?.unwrap_or_else(|| host_zone(interp)))
}

/// `:localtime`, which is what the C library would use, and has offsets for names.
pub(super) fn system_zone(interp: &mut Interp) -> Result<Zone> {
    Ok(named_by_environment(interp, &["TZ"])?.unwrap_or_else(|| host_zone(interp)).unnamed())
}

/// The zone that the first of these variables names, here or else for the interpreter's guardian.
fn named_by_environment(interp: &mut Interp, keys: &[&str]) -> Result<Option<Zone>> {
    for (position, &key) in keys.iter().enumerate() {
        let Some(name) = environment(interp, key)? else { continue };
        // A name that means nothing should not make every use of `clock` fail.
        return match tolerate(Zone::explicit(interp, &name))?.filter(|_| name != ":localtime") {
            Some(zone) => Ok(Some(zone)),
            None if key == "TZ" && name != ":localtime" => as_the_c_library_reads(interp, &name),
            None => {
                let zone = named_by_environment(interp, &keys[position + 1..])?;
                Ok(Some(zone.unwrap_or_else(|| host_zone(interp)).unnamed()))
            }
        };
    }
    Ok(guardian::ask(interp, |guardian| named_by_environment(guardian, keys))?.flatten())
}

/// A value of `TZ` that is no name to Tcl: a path, or rules after a colon. Anything else is UTC.
fn as_the_c_library_reads(interp: &Interp, value: &str) -> Result<Option<Zone>> {
    budget::work(LOADING_WORK)?;
    let (files, value) = (ZoneFiles::of(interp), value.strip_prefix(':').unwrap_or(value));
    let from_file = files.at_path(value).map(|transitions| Zone::varying(transitions, Names::Offset));
    let zone = from_file.or_else(|| posix::parse(value)).map(Zone::unnamed);
    Ok(zone.or_else(|| files.are_there().then(|| Zone::fixed(0))))
}
