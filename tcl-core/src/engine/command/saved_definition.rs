//! Saving what a command does: source for what a script defined, and a name for what is written in Rust.

use std::rc::Rc;

use super::ensemble::{Ensemble, Settings};
use super::procedure::Procedure;
use super::saving::Claims;
use super::{Command, Implementation};
use crate::base::stored::{Decoder, Encoder, malformed, mismatch};
use crate::engine::builtin::Action;
use crate::engine::saving::{OmissionKind, Restorer, Saver};
use crate::engine::source::Locator;
use crate::{Buffer, Builtin, Interp, Result, Text, Value};

const UNCHANGED: u8 = 0;
const PROCEDURE: u8 = 1;
const LATER: u8 = 2;
const ENSEMBLE: u8 = 3;
const CONFIGURED: u8 = 4;
const LOADED_ENSEMBLE: u8 = 5;
const LOADED_SUBCOMMAND: u8 = 6;

pub(super) enum Definition<'a> {
    /// What it does in the base.
    Unchanged,
    Procedure(&'a Rc<Procedure>),
    /// A later section says.
    Later,
    Ensemble(&'a Ensemble),
    /// An ensemble of the base, with other settings.
    Configured(&'a Ensemble),
    /// These two come from the loadable ensemble that is named first.
    LoadedEnsemble(&'static str, &'a Ensemble),
    LoadedSubcommand(&'static str, &'static str),
}

fn subcommands(ensemble: &'static Builtin) -> &'static [Builtin] {
    if let Action::Ensemble(_, subcommands) = ensemble.action { subcommands } else { &[] }
}

fn is_same(present: &Implementation, former: &Implementation) -> bool {
    match (present, former) {
        (Implementation::Builtin(present), Implementation::Builtin(former)) => {
            std::ptr::eq(*present, *former)
        }
        (Implementation::Procedure(present), Implementation::Procedure(former)) => {
            Rc::ptr_eq(present, former)
        }
        (Implementation::Ensemble(present), Implementation::Ensemble(former)) => Rc::ptr_eq(present, former),
        (Implementation::Custom(present), Implementation::Custom(former)) => Rc::ptr_eq(present, former),
        (Implementation::Import(present), Implementation::Import(former)) => present == former,
        _ => false,
    }
}

/// How a command that is not as in the base is kept, or else why it is not.
pub(super) fn of<'a>(
    saver: &Saver<'a>,
    command: &'a Command,
    loadable: &'static [Builtin],
    claims: Claims<'_>,
) -> Result<Definition<'a>, OmissionKind> {
    let commands = &saver.base.commands;
    let is_hidden_by_base = |id| commands.get(id).is_some_and(Command::is_hidden);
    if is_hidden_by_base(command.id()) || command.is_hidden() && commands.hidden.get(command.name()).is_some()
    {
        return Err(OmissionKind::HiddenCommand);
    }
    let former = commands.get(command.id()).map(Command::implementation);
    match command.implementation() {
        present if former.is_some_and(|former| is_same(present, former)) => Ok(Definition::Unchanged),
        Implementation::Procedure(procedure) => Ok(Definition::Procedure(procedure)),
        Implementation::Import(source) if is_hidden_by_base(*source) => Err(OmissionKind::HiddenCommand),
        Implementation::Import(_) => Ok(Definition::Later),
        Implementation::Coroutine(_) => Err(OmissionKind::Coroutine),
        Implementation::Custom(_) => claims(saver, command).map(|()| Definition::Later),
        Implementation::Ensemble(ensemble) => match (ensemble.builtin, former) {
            (None, _) => Ok(Definition::Ensemble(ensemble)),
            (Some(_), Some(Implementation::Ensemble(_))) => Ok(Definition::Configured(ensemble)),
            (Some(table), _) => {
                let loaded = loadable.iter().find(|loaded| std::ptr::eq(subcommands(loaded), table));
                Ok(Definition::LoadedEnsemble(loaded.ok_or(OmissionKind::Command)?.name, ensemble))
            }
        },
        Implementation::Builtin(builtin) => {
            let has =
                |loaded: &&'static Builtin| subcommands(loaded).iter().any(|its| std::ptr::eq(its, *builtin));
            Ok(Definition::LoadedSubcommand(
                loadable.iter().find(has).ok_or(OmissionKind::Command)?.name,
                builtin.name,
            ))
        }
    }
}

impl Definition<'_> {
    pub(super) fn save(&self, saver: &mut Saver<'_>) -> Result<()> {
        match *self {
            Self::Unchanged => saver.out.byte(UNCHANGED),
            Self::Later => saver.out.byte(LATER),
            Self::Procedure(procedure) => {
                saver.out.byte(PROCEDURE)?;
                saver.out.once(procedure, |out, procedure| procedure.save(out, &mut saver.locator))
            }
            Self::Ensemble(ensemble) => {
                saver.out.byte(ENSEMBLE)?;
                saver.optional_namespace(ensemble.namespace)?;
                ensemble.settings.save(&mut saver.out)
            }
            Self::Configured(ensemble) => {
                saver.out.byte(CONFIGURED)?;
                ensemble.settings.save(&mut saver.out)
            }
            Self::LoadedEnsemble(name, ensemble) => {
                saver.out.byte(LOADED_ENSEMBLE)?;
                saver.out.text(&name.into())?;
                saver.optional_namespace(ensemble.namespace)?;
                saver.out.flag(!ensemble.is_pristine)?;
                if ensemble.is_pristine { Ok(()) } else { ensemble.settings.save(&mut saver.out) }
            }
            Self::LoadedSubcommand(ensemble, name) => {
                saver.out.byte(LOADED_SUBCOMMAND)?;
                [ensemble, name].into_iter().try_for_each(|name| saver.out.text(&name.into()))
            }
        }
    }
}

/// `former` is the command of the base that this one was, or the name of one that this base lacks.
pub(super) fn restore(
    restorer: &mut Restorer<'_>,
    interp: &mut Interp,
    former: Option<&Result<Command, Text>>,
    loadable: &'static [Builtin],
) -> Result<Implementation> {
    let former = || match former {
        Some(Ok(command)) => Ok(command),
        Some(Err(name)) => Err(mismatch("the command", name)),
        None => Err(malformed("a command has no definition")),
    };
    let named = |input: &mut Decoder<'_>, table: &'static [Builtin]| {
        let name = input.text()?;
        table.iter().find(|builtin| name == builtin.name).ok_or_else(|| mismatch("the command", &name))
    };
    let ensemble = match restorer.input.byte()? {
        UNCHANGED => return Ok(former()?.implementation().clone()),
        LATER => return Ok(restorer.placeholder()),
        PROCEDURE => {
            return restorer
                .input
                .once(|input| Procedure::restore(input).map(Rc::new))
                .map(Implementation::Procedure);
        }
        LOADED_SUBCOMMAND => {
            let ensemble = named(&mut restorer.input, loadable)?;
            return named(&mut restorer.input, subcommands(ensemble)).map(Implementation::Builtin);
        }
        ENSEMBLE => {
            Ensemble::new(restorer.optional_namespace(interp)?, Settings::restore(&mut restorer.input)?)
        }
        CONFIGURED => match former()?.implementation() {
            Implementation::Ensemble(former) => former.configured(Settings::restore(&mut restorer.input)?),
            _ => return Err(mismatch("the ensemble", former()?.name())),
        },
        LOADED_ENSEMBLE => {
            let loaded = named(&mut restorer.input, loadable)?;
            let pristine =
                Ensemble::builtin(restorer.optional_namespace(interp)?, subcommands(loaded), loaded.is_exact);
            match restorer.input.optional(Settings::restore)? {
                Some(settings) => pristine.configured(settings),
                None => pristine,
            }
        }
        _ => return Err(malformed("a command is of no known kind")),
    };
    Ok(Implementation::Ensemble(Rc::new(ensemble)))
}

impl Settings {
    fn save(&self, out: &mut Encoder) -> Result<()> {
        let Self { map, subcommands, parameters, unknown, is_exact } = self;
        [map, subcommands, parameters, unknown].into_iter().try_for_each(|value| out.value(value))?;
        out.flag(*is_exact)
    }

    fn restore(input: &mut Decoder<'_>) -> Result<Self> {
        let (map, subcommands, parameters, unknown) =
            (input.value()?, input.value()?, input.value()?, input.value()?);
        let has_words = |list: &Value| match list.to_list()?.is_empty() {
            true => Err(malformed("a setting of an ensemble has no words")),
            false => crate::budget::work(2),
        };
        map.to_dict()?.values().try_for_each(has_words)?;
        [&subcommands, &parameters, &unknown]
            .into_iter()
            .filter(|list| !list.is_empty())
            .try_for_each(has_words)?;
        Ok(Self { map, subcommands, parameters, unknown, is_exact: input.flag()? })
    }
}

impl Procedure {
    pub(crate) fn save(&self, out: &mut Encoder, locator: &mut Locator) -> Result<()> {
        out.count(self.parameters.len())?;
        for parameter in self.parameters.iter() {
            out.text(&parameter.name)?;
            out.optional_value(parameter.default.as_ref())?;
        }
        out.text(&self.body)?;
        locator.save(out, &self.body, self.definition.as_deref())
    }

    pub(crate) fn restore(input: &mut Decoder<'_>) -> Result<Self> {
        let parameters: Buffer<Value> = input.list(|input| {
            let name = input.value()?;
            Value::list(std::iter::once(name).chain(input.optional(Decoder::value)?))
        })?;
        let mut procedure = Self::new(&parameters.into(), &input.value()?)?;
        procedure.definition = Locator::restore(input, &procedure.body)?;
        Ok(procedure)
    }
}
