//! `tcl::prefix`: completing a word from a table.

use crate::base::choice;
use crate::base::text::{self, search};
use crate::{Buffer, Builtin, Charge, Choices, Error, List, Result, Text, Value, budget};

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::pure("all", "table string", |args| Value::list(completions(args)?.iter())),
    Builtin::pure("longest", "table string", longest),
    Builtin::pure("match", "?options? table string", pick).arity(2, usize::MAX),
];

/// The entries of the table that start with the string.
fn completions(args: &[Value]) -> Result<Buffer<Text>> {
    let (table, start) = (args[0].to_list()?, args[1].text()?);
    let mut found = Buffer::new();
    for entry in table.iter() {
        budget::work(1)?;
        let entry = entry.text()?;
        if let Some(head) = entry.as_bytes().get(..start.len())
            && search::compare(head, start.as_bytes())?.is_eq()
        {
            found.push(entry)?;
        }
    }
    Ok(found)
}

fn longest(args: &[Value]) -> Result<Value> {
    let found = completions(args)?;
    let mut common = found.first().map_or("", Text::as_str);
    for entry in found.iter().skip(1) {
        budget::work(1)?;
        let mut others = entry.chars();
        common = &common[..text::span(common, |character| others.next() == Some(character))?];
    }
    Value::string(common)
}

#[derive(Clone, Copy)]
enum Flag {
    Error,
    Exact,
    Message,
}

const FLAGS: Choices<Flag> =
    Choices::new("option", &[("-error", Flag::Error), ("-exact", Flag::Exact), ("-message", Flag::Message)]);

fn pick(args: &[Value]) -> Result<Value> {
    let [options @ .., table, word] = args else { return Err(Error::usage()) };
    let (mut allows_prefix, mut noun, mut return_options) = (true, Text::from("option"), None);
    let mut options = options.iter();
    while let Some(option) = options.next() {
        budget::work(1)?;
        let mut value_of = |name| {
            let missing = || Error::new(format!("missing value for {name}"));
            options.next().ok_or_else(|| missing().with_code(["TCL", "OPERATION", "NOARG"]))
        };
        match FLAGS.pick(option)? {
            Flag::Exact => allows_prefix = false,
            Flag::Message => noun = value_of("-message")?.text()?,
            Flag::Error => return_options = Some(pairs(value_of("-error")?)?),
        }
    }
    let (names, word) = (Buffer::collect(table.to_list()?.iter().map(Value::text))?, word.text()?);
    // The message for a miss lists the whole table, whose entries may share their memory.
    let bytes = names.iter().fold(0usize, |bytes, name| bytes.saturating_add(name.len() + 32));
    budget::prepay(bytes / 16)?;
    let entries = names.iter().map(Text::as_str);
    if let Ok(position) = choice::find(&word, entries.clone(), allows_prefix) {
        return Ok(Value::from(&names[position]));
    }
    if return_options.as_ref().is_some_and(|options| options.is_empty()) {
        return Ok(Value::EMPTY);
    }
    let _message = Charge::new(bytes.saturating_mul(3))?;
    choice::pick(&word, &noun, entries, allows_prefix).map(Value::from).or_else(|error| {
        let Some(options) = return_options else { return Err(error) };
        let mut options = Value::from(options);
        options.list_mut()?.extend_from_slice(&["-code".into(), "error".into()])?;
        Error::rethrow(&options, error.value().clone())
    })
}

/// The value of `-error`.
fn pairs(options: &Value) -> Result<List> {
    match options.to_list()? {
        options if options.len() % 2 == 0 => Ok(options),
        _ => Err(Error::new("error options must have an even number of elements").with_code([
            "TCL",
            "VALUE",
            "DICTIONARY",
        ])),
    }
}
