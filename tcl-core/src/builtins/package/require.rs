//! `package require` and `package present`.

use super::version::{Requirement, Version};
use super::{Offer, Registry, meets_any, package_fault};
use crate::{Buffer, Error, Interp, Result, Step, Text, TextBuffer, Value, budget};

struct Request {
    name: Text,
    requirements: Buffer<Requirement>,
    has_asked_handler: bool,
}

pub(super) fn require(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    Request::parse(args)?.pursue(interp)
}

pub(super) fn present(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let request = Request::parse(args)?;
    let name = &request.name;
    if let Some(version) = Registry::of(interp).provided(name) {
        return request.accept(version);
    }
    let message = match request.requirements.first() {
        Some(Requirement::Compatible(version)) => {
            message!("package {name} {} is not present", version.text())
        }
        _ if args[0].is_word("-exact") => message!("package {name} {} is not present", args[2].text()?),
        _ => message!("package {name} is not present"),
    };
    Err(Error::new(message).with_code(["TCL", "LOOKUP", "PACKAGE", name]))
}

impl Request {
    fn parse(args: &[Value]) -> Result<Self> {
        let (name, requirements) = match args {
            [flag, name, version] if flag.is_word("-exact") => {
                let version = Version::parse(version)?;
                (name, Buffer::from_slice(&[Requirement::Range(version.clone(), version)])?)
            }
            [name, requirements @ ..] if !name.is_word("-exact") => {
                (name, Buffer::collect(requirements.iter().map(Requirement::parse))?)
            }
            _ => return Err(Error::usage()),
        };
        Ok(Self { name: name.text()?, requirements, has_asked_handler: false })
    }

    /// An error whose message is `start`, followed by the requirements.
    fn fault(&self, start: String, code: &str) -> Result<Error> {
        let mut message = TextBuffer::new();
        message.push_str(&start)?;
        for requirement in self.requirements.iter() {
            message.push(' ')?;
            message.push_value(&requirement.description()?)?;
        }
        Ok(package_fault(Text::from(message), code))
    }

    fn accept(&self, version: &Version) -> Result<Value> {
        if meets_any(version, &self.requirements)? {
            return Ok(version.text().into());
        }
        let start = message!("version conflict for package \"{}\": have {}, need", self.name, version.text());
        Err(self.fault(start, "VERSIONCONFLICT")?)
    }

    fn pursue(self, interp: &mut Interp) -> Result<Step> {
        #[cfg(feature = "json")]
        self.load_built_in(interp)?;
        let (name, registry) = (&self.name, Registry::of(interp));
        if let Some(version) = registry.provided(name) {
            return self.accept(version).map(Step::from);
        }
        if let Some(loading) = registry.packages.get(name).and_then(|package| package.loading.as_ref()) {
            let loading = loading.text();
            let start =
                message!("circular package dependency: attempt to provide {name} {loading} requires {name}");
            return Err(self.fault(start, "CIRCULARITY")?);
        }
        if let Some(offer) = self.best_offer(registry)?.cloned() {
            return self.load(interp, offer);
        }
        if self.has_asked_handler || registry.unknown_handler.is_empty() {
            return Err(self.fault(message!("can't find package {name}"), "UNFOUND")?);
        }
        self.ask_handler(interp)
    }

    /// It goes before any offer, since an index of the same name would ask for a C library.
    #[cfg(feature = "json")]
    fn load_built_in(&self, interp: &mut Interp) -> Result<()> {
        use crate::builtins::json;

        let is_wanted = self.name == json::PACKAGE
            && json::is_available(&interp.state)
            && Registry::of(interp).provided(&self.name).is_none()
            && meets_any(&Version::parse(&json::VERSION.into())?, &self.requirements)?;
        if is_wanted { interp.load_json() } else { Ok(()) }
    }

    fn best_offer<'r>(&self, registry: &'r Registry) -> Result<Option<&'r Offer>> {
        let is_preferred = |offer: &Offer| registry.prefers_latest || offer.version.is_stable();
        let mut best: Option<&Offer> = None;
        for offer in registry.offers(&self.name) {
            budget::work(1)?;
            let is_better = best.is_none_or(|best| {
                is_preferred(offer)
                    .cmp(&is_preferred(best))
                    .then(offer.version.compare(&best.version))
                    .is_gt()
            });
            if is_better && meets_any(&offer.version, &self.requirements)? {
                best = Some(offer);
            }
        }
        Ok(best)
    }

    fn load(self, interp: &mut Interp, Offer { version, script }: Offer) -> Result<Step> {
        let (name, loading) = (self.name.clone(), version.clone());
        interp.defer(move |interp, result| {
            let registry = Registry::of(interp);
            let outcome = self.check_loaded(&version, registry.provided(&self.name), result);
            if let Some(package) = registry.existing_mut(&self.name) {
                package.loading = None;
                package.provided.take_if(|_| outcome.is_err());
            }
            let context = format_args!("(\"package ifneeded {} {}\" script)", self.name, version.text());
            outcome.map(Step::from).map_err(|error| error.with_context(context))
        })?;
        Registry::of(interp).entry(&name)?.loading = Some(loading);
        interp.enter_global_level();
        // Its code is of no use afterwards, so it is cached in a copy.
        interp.begin_eval(&Value::string(&script)?)
    }

    /// The version that is present, if the script for `wanted` has done its job.
    fn check_loaded(
        &self,
        wanted: &Version,
        provided: Option<&Version>,
        result: Result<Value>,
    ) -> Result<Value> {
        let name = &self.name;
        let (reason, code) = match (result, provided) {
            (Err(error), _) if error.is_error() => return Err(error),
            (Err(other), _) => (format!("bad return code: {}", other.code().number()), "BADRESULT"),
            (Ok(_), None) => (message!("no version of package {name} provided"), "UNPROVIDED"),
            (Ok(_), Some(version)) if version.compare(wanted).is_eq() => return self.accept(version),
            (Ok(_), Some(other)) => {
                (message!("package {name} {} provided instead", other.text()), "WRONGPROVIDE")
            }
        };
        Err(package_fault(
            message!("attempt to provide package {name} {} failed: {reason}", wanted.text()),
            code,
        ))
    }

    fn ask_handler(mut self, interp: &mut Interp) -> Result<Step> {
        let mut arguments = Buffer::collect(self.requirements.iter().map(Requirement::spelling))?;
        if arguments.is_empty() {
            arguments.push("0-".into())?;
        }
        arguments.insert(0, Value::from(&self.name))?;
        let script = Registry::of(interp).unknown_handler.with_arguments(arguments.into())?;
        self.has_asked_handler = true;
        interp.defer(move |interp, result| {
            let error = match result {
                Ok(_) => return self.pursue(interp),
                Err(error) if error.is_error() => error,
                Err(other) => {
                    package_fault(format!("bad return code: {}", other.code().number()), "BADRESULT")
                }
            };
            Err(error.with_context("(\"package unknown\" script)"))
        })?;
        interp.enter_global_level();
        interp.begin_eval(&script)
    }
}
