//! `interp limit`: reading and changing the options of one limit.

use tcl_core::{Choices, Error, Interp, InterpId, Limit, Result, Step, Value};

use super::done;
use crate::fault::Fault;
use crate::limits::{self, Action, Setting};

#[derive(Clone, Copy)]
enum Field {
    Command,
    Granularity,
    Milliseconds,
    Seconds,
    Used,
    Value,
}

type Fields = &'static [(&'static str, Field)];

const COMMAND: (&str, Field) = ("-command", Field::Command);
const GRANULARITY: (&str, Field) = ("-granularity", Field::Granularity);
const VALUE: (&str, Field) = ("-value", Field::Value);

fn fields_of(limit: Limit) -> Fields {
    match limit {
        Limit::Commands => &[COMMAND, GRANULARITY, VALUE],
        Limit::Time => {
            &[COMMAND, GRANULARITY, ("-milliseconds", Field::Milliseconds), ("-seconds", Field::Seconds)]
        }
        _ => &[COMMAND, GRANULARITY, ("-used", Field::Used), VALUE],
    }
}

/// The message for a bad type lists only those that Tcl 8.6 has.
fn pick_limit(word: &Value) -> Result<Limit> {
    const STANDARD: Choices<Limit> =
        Choices::new("limit type", &[("commands", Limit::Commands), ("time", Limit::Time)]);
    const ADDED: Choices<Limit> =
        Choices::new("limit type", &[("memory", Limit::Memory), ("work", Limit::Work)]);
    ADDED.find(&word.text()?).map_or_else(|| STANDARD.pick(word), Ok)
}

/// `path` is the word that named the interpreter, if one did.
pub(super) fn limit(interp: &mut Interp, id: InterpId, args: &[Value], path: Option<&Value>) -> Result<Step> {
    let limit = pick_limit(&args[0])?;
    if id == interp.id() {
        return Err(Fault::OwnLimits.into());
    }
    let fields = fields_of(limit);
    match &args[1..] {
        [] => {
            let pairs =
                fields.iter().flat_map(|&(name, field)| [name.into(), read(interp, id, limit, field)]);
            Value::list(pairs).map(Step::from)
        }
        [option] => Ok(read(interp, id, limit, Choices::new("option", fields).pick(option)?).into()),
        options if options.len() % 2 == 1 => {
            let written = Value::list(path.into_iter().chain(&args[..1]))?;
            Err(Error::usage_with(format!("{} ?-option value ...?", written.text()?)))
        }
        options => done(configure(interp, id, limit, options)),
    }
}

fn read(interp: &Interp, id: InterpId, limit: Limit, field: Field) -> Value {
    let Setting { value, granularity } = limits::setting(interp, id, limit);
    let number = match field {
        Field::Command => match limits::action_of(interp, id, limit, interp.id()) {
            Some(Action::Script(script)) => return script,
            _ => None,
        },
        Field::Granularity => Some(granularity),
        Field::Milliseconds => value.map(|milliseconds| milliseconds % 1000),
        Field::Seconds => value.map(|milliseconds| milliseconds / 1000),
        Field::Used if limit == Limit::Memory => {
            interp.budget_of(id).map(|budget| budget.memory_used() as u64)
        }
        Field::Used => interp.budget_of(id).map(|budget| budget.work_used()),
        Field::Value => value,
    };
    number.map_or(Value::EMPTY, |number| i64::try_from(number).unwrap_or(i64::MAX).into())
}

fn at_least(least: i64, what: &'static str, word: &Value) -> Result<u64> {
    match word.to_i64()? {
        number if number >= least => Ok(number.unsigned_abs()),
        _ => Err(Fault::TooSmall { what, least }.into()),
    }
}

/// A count, or `None` for the empty word that lifts a limit.
fn optional_count(what: &'static str, word: &Value) -> Result<Option<u64>> {
    (!word.is_empty()).then(|| at_least(0, what, word)).transpose()
}

/// Changes nothing unless every option is good.
fn configure(interp: &mut Interp, id: InterpId, limit: Limit, options: &[Value]) -> Result<()> {
    let mut setting = limits::setting(interp, id, limit);
    let (mut script, mut seconds, mut milliseconds) = (None, None, None);
    let noun = match limit {
        Limit::Memory => "memory limit value",
        Limit::Work => "work limit value",
        _ => "command limit value",
    };
    for [option, word] in options.as_chunks().0 {
        tcl_core::budget::work(5)?;
        match Choices::new("option", fields_of(limit)).pick(option)? {
            Field::Command => script = Some(word),
            Field::Granularity => setting.granularity = at_least(1, "granularity", word)?,
            Field::Milliseconds => milliseconds = Some(optional_count("milliseconds", word)?),
            Field::Seconds => seconds = Some(optional_count("seconds", word)?),
            Field::Used => return Err(Fault::BadLimitUsage("option \"-used\" is read-only").into()),
            Field::Value => setting.value = optional_count(noun, word)?,
        }
    }
    if seconds.is_some() || milliseconds.is_some() {
        setting.value = moment(setting.value.unwrap_or(0), seconds, milliseconds)?;
    }
    if let Some(script) = script {
        limits::set_action(interp, id, limit, (!script.is_empty()).then(|| Action::Script(script.clone())))?;
    }
    limits::apply(interp, id, limit, setting)
}

/// The deadline that results from changing parts of `old`. `Some(None)` is a part that is reset.
fn moment(
    old: u64,
    seconds: Option<Option<u64>>,
    milliseconds: Option<Option<u64>>,
) -> Result<Option<u64>, Fault> {
    match (seconds, milliseconds) {
        (Some(None), Some(Some(_))) => {
            Err(Fault::BadLimitUsage("may only set -milliseconds if -seconds is not also being reset"))
        }
        (Some(None), _) => Ok(None),
        (_, Some(None)) => {
            Err(Fault::BadLimitUsage("may only reset -milliseconds if -seconds is also being reset"))
        }
        _ => {
            let whole = seconds.flatten().unwrap_or(old / 1000).saturating_mul(1000);
            Ok(Some(whole.saturating_add(milliseconds.flatten().unwrap_or(old % 1000))))
        }
    }
}
