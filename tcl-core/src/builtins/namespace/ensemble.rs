//! `namespace ensemble`: making and configuring ensembles.

use std::rc::Rc;

use super::current;
use crate::engine::command::Implementation;
use crate::engine::command::ensemble::{Ensemble, Settings};
use crate::{Buffer, Builtin, Choices, CommandId, Error, Interp, Result, Value, budget};

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::plain("configure", "cmdname ?-option value ...? ?arg ...?", configure),
    Builtin::plain("create", "?option value ...?", create),
    Builtin::plain("exists", "cmdname", |interp, args| Ok(find(interp, &args[0].text()?).is_ok().into())),
];

#[derive(Clone, Copy)]
enum Setting {
    Map,
    Parameters,
    Prefixes,
    Subcommands,
    Unknown,
}

/// `None` is the one option that is not a setting.
const CREATE_OPTIONS: &[(&str, Option<Setting>)] = &[
    ("-command", None),
    ("-map", Some(Setting::Map)),
    ("-parameters", Some(Setting::Parameters)),
    ("-prefixes", Some(Setting::Prefixes)),
    ("-subcommands", Some(Setting::Subcommands)),
    ("-unknown", Some(Setting::Unknown)),
];

const CONFIGURE_OPTIONS: &[(&str, Option<Setting>)] = &[
    ("-map", Some(Setting::Map)),
    ("-namespace", None),
    ("-parameters", Some(Setting::Parameters)),
    ("-prefixes", Some(Setting::Prefixes)),
    ("-subcommands", Some(Setting::Subcommands)),
    ("-unknown", Some(Setting::Unknown)),
];

impl Setting {
    fn get(self, settings: &Settings) -> Value {
        match self {
            Self::Map => settings.map.clone(),
            Self::Parameters => settings.parameters.clone(),
            Self::Prefixes => (!settings.is_exact).into(),
            Self::Subcommands => settings.subcommands.clone(),
            Self::Unknown => settings.unknown.clone(),
        }
    }

    fn set(self, interp: &Interp, settings: &mut Settings, value: &Value) -> Result<()> {
        budget::work(2)?;
        let list =
            || value.to_list().map(|items| if items.is_empty() { Value::EMPTY } else { value.clone() });
        match self {
            Self::Map => settings.map = qualified_map(interp, value)?,
            Self::Parameters => settings.parameters = list()?,
            Self::Prefixes => settings.is_exact = !value.to_bool()?,
            Self::Subcommands => settings.subcommands = list()?,
            Self::Unknown => settings.unknown = list()?,
        }
        Ok(())
    }
}

/// `map`, with its relative command names taken from the current namespace.
fn qualified_map(interp: &Interp, map: &Value) -> Result<Value> {
    let entries = map.to_dict()?;
    let mut qualified = if entries.is_empty() { Value::EMPTY } else { map.clone() };
    for (subcommand, prefix) in entries.iter() {
        budget::work(4)?;
        let words = prefix.to_list()?;
        let Some(name) = words.first().map(Value::text).transpose()? else {
            return Err(Error::new("ensemble subcommand implementations must be non-empty lists")
                .with_code(["TCL", "ENSEMBLE", "EMPTY_TARGET"]));
        };
        if let Some(home) = current(interp).filter(|_| !name.starts_with("::")) {
            let mut words = Buffer::from_slice(&words)?;
            words[0] = home.qualify(&name)?;
            qualified.dict_mut()?.insert(subcommand.clone(), words.into())?;
        }
    }
    Ok(qualified)
}

fn find(interp: &Interp, name: &str) -> Result<(CommandId, Rc<Ensemble>)> {
    let command =
        interp.state.origin_of(&interp.find_command(name).ok_or_else(|| Error::unknown_command(name))?);
    match command.implementation() {
        Implementation::Ensemble(ensemble) => Ok((command.id(), ensemble.clone())),
        _ => Err(Error::new(message!("\"{name}\" is not an ensemble command"))
            .with_code(["TCL", "LOOKUP", "ENSEMBLE", name])),
    }
}

fn create(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let namespace = interp.current_namespace();
    if !interp.state.namespaces.is_alive(namespace) {
        return Err(Error::new("tried to manipulate ensemble of deleted namespace")
            .with_code(["TCL", "ENSEMBLE", "DEAD"]));
    }
    let (pairs, []) = args.as_chunks() else { return Err(Error::usage()) };
    let (mut name, mut settings) = (interp.namespace_name(namespace), Settings::default());
    for [option, value] in pairs {
        match Choices::new("option", CREATE_OPTIONS).pick(option)? {
            Some(setting) => setting.set(interp, &mut settings, value)?,
            None => name = value.text()?,
        }
    }
    let (home, name) = interp.place_for(namespace, &name)?;
    let ensemble = Implementation::Ensemble(Rc::new(Ensemble::new(namespace, settings)));
    let id = interp.create_command(home, name, ensemble)?;
    let state = &mut *interp.state;
    if let Some(owner) = state.namespaces.get_mut(namespace) {
        owner.ensembles.retain(|&other| state.commands.get(other).is_some());
        owner.ensembles.push_overdrawing(id);
    }
    interp.command(id).map_or(Ok(Value::EMPTY), |command| interp.command_full_name(&command))
}

fn configure(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const OPTIONS: Choices<Option<Setting>> = Choices::new("option", CONFIGURE_OPTIONS);
    if args.len() > 2 && args.len().is_multiple_of(2) {
        return Err(Error::usage());
    }
    let (id, ensemble) = find(interp, &args[0].text()?)?;
    let mut settings = ensemble.settings(interp)?;
    let show = |option: Option<Setting>| match option {
        Some(setting) => setting.get(&settings),
        None => interp.namespace_name(ensemble.namespace).into(),
    };
    match &args[1..] {
        [] => return Value::dict(CONFIGURE_OPTIONS.iter().map(|&(name, option)| (name, show(option)))),
        [option] => return OPTIONS.pick(option).map(show),
        _ => {}
    }
    for [option, value] in args[1..].as_chunks().0 {
        let setting = OPTIONS.pick(option)?.ok_or_else(|| {
            Error::new("option -namespace is read-only").with_code(["TCL", "ENSEMBLE", "READ_ONLY"])
        })?;
        setting.set(interp, &mut settings, value)?;
    }
    let configured = Implementation::Ensemble(Rc::new(ensemble.configured(settings)));
    interp.revise_command(id, |record| record.implementation = configured);
    Ok(Value::EMPTY)
}
