//! The `package` command, and what an interpreter knows of packages.

mod config;
mod require;
pub(crate) mod saving;
mod version;

use std::rc::Rc;

use version::{Requirement, Version};

use crate::{Buffer, Builtin, Choices, Error, Extension, Interp, Result, Table, Text, Value, budget};

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::options("package", "option ?arg ...?", "option", SUBCOMMANDS),
    Builtin::options("::tcl::pkgconfig", "subcommand ?arg?", "subcommand", config::SUBCOMMANDS).arity(1, 2),
];

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::plain("forget", "?package ...?", forget),
    Builtin::plain("ifneeded", "package version ?script?", ifneeded),
    Builtin::plain("names", "", names),
    Builtin::plain("prefer", "?latest|stable?", prefer),
    Builtin::plain("present", "?-exact? package ?requirement ...?", require::present),
    Builtin::plain("provide", "package ?version?", provide),
    Builtin::control("require", "?-exact? package ?requirement ...?", require::require),
    Builtin::plain("unknown", "?command?", unknown),
    Builtin::pure("vcompare", "version1 version2", vcompare),
    Builtin::plain("versions", "package", versions),
    Builtin::pure("vsatisfies", "version ?requirement ...?", vsatisfies).arity(2, usize::MAX),
];

#[derive(Clone, Default)]
struct Package {
    provided: Option<Version>,
    offers: Buffer<Offer>,
    /// The version whose script is running.
    loading: Option<Version>,
}

/// What `package ifneeded` records.
#[derive(Clone)]
struct Offer {
    version: Version,
    script: Text,
}

#[derive(Clone, Default)]
struct Registry {
    /// Shared with copies of the interpreter until one changes it.
    packages: Rc<Table<Package>>,
    unknown_handler: Value,
    prefers_latest: bool,
}

impl Extension for Registry {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(self.clone()))
    }
}

impl Registry {
    fn of(interp: &mut Interp) -> &mut Self {
        interp.extension_mut()
    }

    fn provided(&self, name: &Text) -> Option<&Version> {
        self.packages.get(name)?.provided.as_ref()
    }

    fn offers(&self, name: &Text) -> &[Offer] {
        self.packages.get(name).map_or(&[], |package| &package.offers)
    }

    fn existing_mut(&mut self, name: &Text) -> Option<&mut Package> {
        Rc::make_mut(&mut self.packages).get_mut(name)
    }

    fn entry(&mut self, name: &Text) -> Result<&mut Package> {
        Rc::make_mut(&mut self.packages).get_or_insert_with(name, Package::default)
    }

    fn provide(&mut self, name: &Text, version: Version) -> Result<()> {
        match self.provided(name) {
            None => self.entry(name).map(|package| package.provided = Some(version)),
            Some(earlier) if earlier.compare(&version).is_eq() => Ok(()),
            Some(earlier) => {
                let (earlier, version) = (earlier.text(), version.text());
                let message = message!(
                    "conflicting versions provided for package \"{name}\": {earlier}, then {version}"
                );
                Err(package_fault(message, "VERSIONCONFLICT"))
            }
        }
    }
}

fn package_fault(message: impl Into<Value>, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "PACKAGE", code])
}

impl Interp {
    /// Declares that a version of a package is present, as `package provide` does.
    ///
    /// # Errors
    /// Fails when `version` is malformed, or another version is present.
    pub fn provide_package(&mut self, name: &str, version: &str) -> Result<()> {
        Registry::of(self).provide(&Text::new(name)?, Version::parse(&Value::string(version)?)?)
    }
}

fn forget(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    for name in args {
        budget::work(2)?;
        Rc::make_mut(&mut Registry::of(interp).packages).remove(&name.text()?);
    }
    Ok(Value::EMPTY)
}

fn ifneeded(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (name, version, registry) = (args[0].text()?, Version::parse(&args[1])?, Registry::of(interp));
    let offers = registry.offers(&name);
    let mut known = None;
    for (position, offer) in offers.iter().enumerate() {
        budget::work(1)?;
        known = known.or(offer.version.compare(&version).is_eq().then_some(position));
    }
    let Some(script) = args.get(2).map(Value::text).transpose()? else {
        return Ok(known.map(|known| Value::from(&offers[known].script)).unwrap_or_default());
    };
    let offers = &mut registry.entry(&name)?.offers;
    match known {
        Some(known) => offers[known].script = script,
        None => offers.push(Offer { version, script })?,
    }
    Ok(Value::EMPTY)
}

fn names(interp: &mut Interp, _: &[Value]) -> Result<Value> {
    let packages = Registry::of(interp).packages.iter();
    let known = packages.filter(|(_, package)| package.provided.is_some() || !package.offers.is_empty());
    Value::list(known.map(|(name, _)| name))
}

fn prefer(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const IS_LATEST: Choices<bool> = Choices::new("preference", &[("latest", true), ("stable", false)]);
    let registry = Registry::of(interp);
    // There is no way back from `latest`.
    registry.prefers_latest |= args.first().map_or(Ok(false), |word| IS_LATEST.pick(word))?;
    Ok(if registry.prefers_latest { "latest" } else { "stable" }.into())
}

fn provide(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (name, registry) = (args[0].text()?, Registry::of(interp));
    match args.get(1) {
        Some(version) => registry.provide(&name, Version::parse(version)?).map(Value::from),
        None => Ok(registry.provided(&name).map(|version| version.text().into()).unwrap_or_default()),
    }
}

fn unknown(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let handler = &mut Registry::of(interp).unknown_handler;
    let Some(new_handler) = args.first() else { return Ok(handler.clone()) };
    *handler = new_handler.clone();
    Ok(Value::EMPTY)
}

fn vcompare(args: &[Value]) -> Result<Value> {
    Ok(Value::int(Version::parse(&args[0])?.compare(&Version::parse(&args[1])?) as i64))
}

fn versions(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Value::list(Registry::of(interp).offers(&args[0].text()?).iter().map(|offer| offer.version.text()))
}

fn vsatisfies(args: &[Value]) -> Result<Value> {
    let version = Version::parse(&args[0])?;
    meets_any(&version, &Buffer::collect(args[1..].iter().map(Requirement::parse))?).map(Value::from)
}

/// No requirements at all are met by any version.
fn meets_any(version: &Version, requirements: &[Requirement]) -> Result<bool> {
    for requirement in requirements {
        budget::work(4)?;
        if requirement.is_met_by(version) {
            return Ok(true);
        }
    }
    Ok(requirements.is_empty())
}
