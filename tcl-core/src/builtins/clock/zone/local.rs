//! The zone that applies when a script names none: that of its `env` array, the host's, or UTC.

use std::cell::LazyCell;
use std::rc::Rc;

use jiff::tz::TimeZone;

use super::{Names, Zone};
use crate::builtins::clock::fault::Fault;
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
        let zone = Zone::parse(&name).ok_or(Fault::NoZone(name))?;
        self.set_zone_loader(Box::new(move || Some(zone)));
        Ok(())
    }

    /// As [`set_time_zone`](Self::set_time_zone), from the bytes of a TZif file such as
    /// `/etc/localtime`. `read` is called when the zone is first needed. If it gives nothing, or
    /// nothing valid, the zone is UTC.
    pub fn set_time_zone_with(&mut self, read: impl FnOnce() -> Option<Vec<u8>> + 'static) {
        self.set_zone_loader(Box::new(move || {
            Some(Zone::varying(TimeZone::tzif("localtime", &read()?).ok()?, Names::Recorded))
        }));
    }

    fn set_zone_loader(&mut self, load: Loader) {
        self.extension_mut::<HostZone>().0 = Some(Rc::new(LazyCell::new(load)));
    }
}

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
    let name = match environment(interp, "TCL_TZ")? {
        None => environment(interp, "TZ")?,
        name => name,
    };
    match name {
        Some(name) if name == ":localtime" => system_zone(interp),
        Some(name) => explicit_or_host(interp, &name),
        None => Ok(host_zone(interp)),
    }
}

/// An environment that names no known zone should not make every use of `clock` fail.
fn explicit_or_host(interp: &mut Interp, name: &Text) -> Result<Zone> {
    Zone::explicit(interp, name)
        .or_else(|error| if error.is_fatal() { Err(error) } else { Ok(host_zone(interp)) })
}

/// `:localtime`, which is what the C library would use, and has offsets for names.
pub(super) fn system_zone(interp: &mut Interp) -> Result<Zone> {
    let zone = match environment(interp, "TZ")? {
        Some(name) => explicit_or_host(interp, &name)?,
        None => host_zone(interp),
    };
    Ok(match zone {
        Zone::Fixed { offset, .. } => Zone::fixed(offset),
        Zone::Varying(rules) => Zone::varying(rules.transitions.clone(), Names::Offset),
    })
}
