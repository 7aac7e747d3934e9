//! The options of `interpCreate`, `interpInit` and `interpConfigure`, and their help text.

#![expect(clippy::disallowed_types, reason = "the flags are a fixed table")]

use tcl_core::{Error, Result, Value};

use super::Settings;
use super::fault::Fault;

/// A line of help: the name, type, default and meaning.
type Row = [&'static str; 4];

#[derive(Clone, Copy)]
enum Flag {
    AccessPath,
    NoStatics,
    Statics,
    NestedLoadOk,
    Nested,
    DeleteHook,
}

const FLAGS: [(Flag, Row); 6] = [
    (Flag::AccessPath, ["-accessPath", "list", "()", "access path for the slave"]),
    (Flag::NoStatics, ["-noStatics", "boolflag", "(false)", "prevent loading of statically linked pkgs"]),
    (Flag::Statics, ["-statics", "boolean", "(true)", "loading of statically linked pkgs"]),
    (Flag::NestedLoadOk, ["-nestedLoadOk", "boolflag", "(false)", "allow nested loading"]),
    (Flag::Nested, ["-nested", "boolean", "(false)", "nested loading"]),
    (Flag::DeleteHook, ["-deleteHook", "script", "()", "delete hook"]),
];

/// Whether the child's name must come before the options.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Optional,
    Required,
}

impl Subject {
    fn row(self) -> Row {
        match self {
            Self::Optional => ["?slave?", "name", "()", "name of the slave (optional)"],
            Self::Required => ["slave", "name", "()", "name of the slave"],
        }
    }

    fn usage(self) -> String {
        let heading = [["Var/FlagName", "Type", "Value", "Help"], ["------------", "----", "-----", "----"]];
        let rest = [["(-help", "", "", "gives this help)"], self.row()];
        tabulate(&[&heading[..], &rest, &FLAGS.map(|(_, row)| row)].concat())
    }
}

#[derive(Default)]
pub(super) struct Changes {
    pub(super) access_path: Option<Value>,
    pub(super) statics: Option<bool>,
    pub(super) nested: Option<bool>,
    pub(super) delete_hook: Option<Value>,
}

fn tabulate(rows: &[Row]) -> String {
    let [first, second, third] =
        [0, 1, 2].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let line = |[name, kind, default, help]: &Row| {
        format!("\n    {name:first$} {kind:second$} {default:third$} {help}")
    };
    rows.iter().map(line).collect()
}

fn missing(row: Row) -> Error {
    let name = row[0];
    Error::new(format!(
        "no value given for parameter \"{name}\" (use -help for full usage) :{}",
        tabulate(&[row])
    ))
}

fn unfit(word: &str, row: Row) -> Error {
    Error::new(format!("bad value \"{word}\" for parameter{}", tabulate(&[row])))
}

/// A flag may be shortened, and written in any case.
fn pick(word: &str) -> Result<(Flag, Row)> {
    let begins = |row: &Row| row[0].get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let candidates: Vec<_> = FLAGS.into_iter().filter(|(_, row)| begins(row)).collect();
    let listed = |flags: &[(Flag, Row)]| tabulate(&flags.iter().map(|&(_, row)| row).collect::<Vec<_>>());
    match (candidates.iter().find(|(_, row)| row[0].len() == word.len()), &candidates[..]) {
        (Some(&found), _) | (_, &[found]) => Ok(found),
        (_, []) => Err(Error::new(format!("bad flag \"{word}\", must be one of{}", listed(&FLAGS)))),
        _ => Err(Error::new(format!("ambigous option \"{word}\", choose from:{}", listed(&candidates)))),
    }
}

/// The child's path, which is empty if it was left out, and what the options ask for.
pub(super) fn parse(subject: Subject, args: &[Value]) -> Result<(Value, Changes)> {
    let (path, mut args) = match args {
        [first, rest @ ..] if !first.text()?.starts_with('-') => (first.clone(), rest),
        [] if subject == Subject::Required => return Err(missing(subject.row())),
        [first, ..] if subject == Subject::Required && !first.is_word("-help") => {
            return Err(unfit(&first.text()?, subject.row()));
        }
        _ => (Value::EMPTY, args),
    };
    let (mut changes, mut no_statics, mut nested_load_ok) = (Changes::default(), false, false);
    while let [word, rest @ ..] = args {
        let word = word.text()?;
        if word.eq_ignore_ascii_case("-help") {
            return Err(Error::new(format!("Usage information:{}", subject.usage())));
        } else if !word.starts_with('-') {
            let (extra, usage) = (Value::list(args)?.text()?, subject.usage());
            return Err(Error::new(format!(
                "too many arguments (unexpected argument(s): {extra}), usage:{usage}"
            )));
        }
        let (flag, row) = pick(&word)?;
        args = rest;
        let mut value = || args.split_off_first().cloned().ok_or_else(|| missing(row));
        let truth = |value: Value| value.to_bool().or_else(|_| Err(unfit(&value.text()?, row)));
        match flag {
            Flag::AccessPath => changes.access_path = Some(value()?.to_list()?.into()),
            Flag::NoStatics => no_statics = true,
            Flag::Statics => changes.statics = Some(truth(value()?)?),
            Flag::NestedLoadOk => nested_load_ok = true,
            Flag::Nested => changes.nested = Some(truth(value()?)?),
            Flag::DeleteHook => changes.delete_hook = Some(value()?),
        }
    }
    if no_statics && changes.statics.replace(false) == Some(true) {
        return Err(Fault::Conflict("-statics", "-noStatics").into());
    }
    if nested_load_ok && changes.nested.replace(true) == Some(false) {
        return Err(Fault::Conflict("-nested", "-nestedLoadOk").into());
    }
    Ok((path, changes))
}

fn describe(settings: &Settings, (flag, [name, ..]): (Flag, Row)) -> Result<[Value; 2]> {
    let value = match flag {
        Flag::AccessPath => settings.access_path.directories()?,
        Flag::NoStatics => return Err(Fault::AmbiguousQuery(name, "-statics").into()),
        Flag::Statics => (!settings.refuses_statics).into(),
        Flag::NestedLoadOk => return Err(Fault::AmbiguousQuery(name, "-nested").into()),
        Flag::Nested => settings.allows_nested.into(),
        Flag::DeleteHook => settings.delete_hook.clone(),
    };
    Ok([name.into(), value])
}

pub(super) fn describe_one(settings: &Settings, option: &Value) -> Result<Value> {
    Value::list(describe(settings, pick(&option.text()?)?)?)
}

pub(super) fn describe_all(settings: &Settings) -> Result<Value> {
    let readable =
        FLAGS.into_iter().filter(|(flag, _)| !matches!(flag, Flag::NoStatics | Flag::NestedLoadOk));
    Value::list(readable.map(|flag| describe(settings, flag)).collect::<Result<Vec<_>>>()?.concat())
}
