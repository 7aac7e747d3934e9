//! The environment that trusted interpreters share, and the `env` array that shows it.
//!
//! It starts as a copy of the process's, which no thread can safely change. Child processes are
//! given the copy.

#![expect(clippy::disallowed_types, reason = "no safe interpreter can change the environment")]

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::RwLock;
use tcl_core::{Charge, Error, Extension, Interp, Operation, Result, Table, Text, VariableName};

use super::native;

const ARRAY: &str = "::env";

type Variables = BTreeMap<OsString, OsString>;

static SHARED: OnceLock<RwLock<Variables>> = OnceLock::new();

/// Counts changes to the variables that set up a new interpreter, such as `TCLLIBPATH`.
static SETTINGS_VERSION: AtomicU64 = AtomicU64::new(0);

#[cfg(feature = "share")]
pub(crate) fn settings_version() -> u64 {
    SETTINGS_VERSION.load(Ordering::SeqCst)
}

fn note_change(name: &str) {
    if name.starts_with("TCL") {
        SETTINGS_VERSION.fetch_add(1, Ordering::SeqCst);
    }
}

fn shared() -> &'static RwLock<Variables> {
    SHARED.get_or_init(|| RwLock::new(std::env::vars_os().collect()))
}

/// The value of an environment variable.
pub(crate) fn get(name: &str) -> Result<Option<Text>> {
    let key = native::os_string(name)?;
    let value = match SHARED.get() {
        // Most scripts only read a few variables, which is not worth a copy of all.
        None if !name.contains(['=', '\0']) => std::env::var_os(key),
        _ => shared().read().get(&key).cloned(),
    };
    value.map(|value| native::text(&value)).transpose()
}

pub(crate) fn all() -> Variables {
    shared().read().clone()
}

/// What one interpreter knows about its `env` array.
#[derive(Default)]
struct Mirror {
    /// The elements that the array has been given, each with the cost of a value set here.
    elements: Table<Option<Charge>>,
    /// The array is being brought up to date, so its changes are not news.
    is_refreshing: bool,
}

impl Extension for Mirror {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(Self { elements: self.elements.try_map(|_| Ok(None)).ok()?, is_refreshing: false }))
    }
}

/// Makes the array, empty. Its traces fetch elements as they are asked for.
pub(super) fn install(interp: &mut Interp) -> Result<()> {
    let placeholder = VariableName::element(ARRAY, "");
    interp.set_var(&placeholder, "")?;
    interp.unset_var(&placeholder)?;
    interp.trace_var(ARRAY, &[Operation::Array, Operation::Read, Operation::Write, Operation::Unset], follow)
}

fn follow(interp: &mut Interp, variable: &VariableName, operation: Operation) -> Result<()> {
    if interp.extension_mut::<Mirror>().is_refreshing {
        return Ok(());
    }
    match (operation, variable.index()) {
        (Operation::Array, _) => refresh_all(interp),
        (Operation::Read, Some(name)) => match get(name)? {
            None => refresh(interp, name, None).and(Err(Error::new("no such variable"))),
            value => refresh(interp, name, value),
        },
        (Operation::Write, Some(name)) => {
            let value = interp.get_var(variable)?.text()?;
            let charge = Charge::new(name.len() + value.len())?;
            let (key, value) = (native::os_string(name)?, native::os_string(&value)?);
            shared().write().insert(key, value);
            note_change(name);
            interp.extension_mut::<Mirror>().elements.insert(name.clone(), Some(charge)).map(drop)
        }
        (Operation::Unset, Some(name)) => {
            shared().write().remove(&native::os_string(name)?);
            note_change(name);
            interp.extension_mut::<Mirror>().elements.remove(name);
            Ok(())
        }
        _ => Ok(()),
    }
}

/// Gives an element the value that the environment has, or unsets it.
fn refresh(interp: &mut Interp, name: &Text, value: Option<Text>) -> Result<()> {
    let element = VariableName::element(ARRAY, name.clone());
    let mirror = interp.extension_mut::<Mirror>();
    if value.is_some() {
        mirror.elements.get_or_insert_with(name, || None)?;
    } else if mirror.elements.remove(name).is_none() {
        return Ok(());
    }
    mirror.is_refreshing = true;
    let outcome = match value {
        Some(value) => interp.set_var(element, value).map(drop),
        None => interp.unset_var(element).or_else(|error| if error.is_fatal() { Err(error) } else { Ok(()) }),
    };
    interp.extension_mut::<Mirror>().is_refreshing = false;
    outcome
}

fn refresh_all(interp: &mut Interp) -> Result<()> {
    let mut stale = interp.extension_mut::<Mirror>().elements.try_map(|_| Ok(()))?;
    for (name, value) in all() {
        let name = native::text(&name)?;
        stale.remove(&name);
        refresh(interp, &name, Some(native::text(&value)?))?;
    }
    stale.keys().try_for_each(|name| refresh(interp, name, None))
}
