//! What `info` tells about the host. The core knows none of it, so higher layers supply it.

use crate::engine::variable::tolerate;
use crate::{Error, Extension, Interp, InterpId, Result, Text, Value};

type TextFact = fn() -> String;
type InterpFinder = fn(&mut Interp, &Value) -> Result<InterpId>;

/// Kept both by the engine, for its other interpreters, and by the interpreter that was told, for
/// its copies in other engines.
#[derive(Clone, Default)]
struct Facts {
    hostname: Option<TextFact>,
    executable: Option<TextFact>,
    interp_finder: Option<InterpFinder>,
    path_normalizer: Option<fn(&Text) -> Result<Text>>,
}

impl Extension for Facts {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(self.clone()))
    }
}

impl Interp {
    fn tell_fact(&mut self, tell: impl Fn(&mut Facts)) {
        tell(self.extension_mut());
        tell(self.engine_extension_mut());
    }

    fn fact<T>(&self, read: impl Fn(&Facts) -> Option<T>) -> Option<T> {
        self.extension().and_then(&read).or_else(|| self.engine_extension().and_then(&read))
    }

    /// Has `info hostname` return what `hostname` does, in the engine's interpreters that are not safe.
    pub fn set_hostname(&mut self, hostname: fn() -> String) {
        self.tell_fact(|facts| facts.hostname = Some(hostname));
    }

    /// Has `info nameofexecutable` return what `path` does, in the engine's interpreters that are not safe.
    pub fn set_executable(&mut self, path: fn() -> String) {
        self.tell_fact(|facts| facts.executable = Some(path));
    }

    /// Has `info errorstack` and `info loaded` ask `finder` which interpreter a path names.
    pub fn set_interp_finder(&mut self, finder: fn(&mut Interp, &Value) -> Result<InterpId>) {
        self.tell_fact(|facts| facts.interp_finder = Some(finder));
    }

    /// Has `info frame` name files as `normalizer` spells them, in the engine's interpreters that are not safe.
    pub fn set_path_normalizer(&mut self, normalizer: fn(&Text) -> Result<Text>) {
        self.tell_fact(|facts| facts.path_normalizer = Some(normalizer));
    }
}

fn disclose(interp: &Interp, read: fn(&Facts) -> Option<TextFact>) -> Result<Value> {
    Ok(interp.fact(read).filter(|_| !interp.is_safe()).map(|fact| fact().into()).unwrap_or_default())
}

pub(super) fn hostname(interp: &mut Interp, _: &[Value]) -> Result<Value> {
    disclose(interp, |facts| facts.hostname)
}

pub(super) fn executable(interp: &mut Interp, _: &[Value]) -> Result<Value> {
    disclose(interp, |facts| facts.executable)
}

pub(super) fn normalized(interp: &Interp, path: Value) -> Result<Value> {
    let Some(normalize) = interp.fact(|facts| facts.path_normalizer).filter(|_| !interp.is_safe()) else {
        return Ok(path);
    };
    Ok(tolerate(normalize(&path.text()?))?.map_or(path, Value::from))
}

pub(super) fn library(interp: &mut Interp, _: &[Value]) -> Result<Value> {
    interp.get_global("tcl_library").map_err(|error| {
        let missing = Error::new("no library has been specified for Tcl");
        if error.is_fatal() { error } else { missing.with_code(["TCL", "LOOKUP", "VARIABLE", "tcl_library"]) }
    })
}

pub(super) fn find_interp(interp: &mut Interp, path: &Value) -> Result<InterpId> {
    if let Some(finder) = interp.fact(|facts| facts.interp_finder) {
        return finder(interp, path);
    }
    if path.to_list()?.is_empty() {
        return Ok(interp.id());
    }
    let path = path.text()?;
    Err(Error::new(message!("could not find interpreter \"{path}\""))
        .with_code(["TCL", "LOOKUP", "INTERP", &path]))
}

/// The core loads nothing. The layer that has `load` replaces this subcommand.
pub(super) fn loaded(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    args.iter().try_for_each(|path| find_interp(interp, path).map(drop)).map(|()| Value::EMPTY)
}
