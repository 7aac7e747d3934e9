//! The subcommands of `json` that look at a document.

use super::fault::Fault;
use super::path::{find, resolve};
use crate::base::json::{self, Comments, Members, Node, Stop, Tour};
use crate::{Buffer, Choices, Dict, Error, Interp, Result, Text, Value, budget};

/// The value of a leading `option`, and the arguments after it. No document is spelled like an option.
fn take_option<'a>(args: &'a [Value], option: &str) -> Result<(Option<&'a Value>, &'a [Value])> {
    match args {
        [first, value, rest @ ..] if first.as_str() == Some(option) && !rest.is_empty() => {
            Ok((Some(value), rest))
        }
        [first, ..] if first.as_str() == Some(option) => Err(Error::usage()),
        _ => Ok((None, args)),
    }
}

/// The part of `args[0]` that the other arguments name.
fn named(args: &[Value]) -> Result<Node> {
    resolve(&args[0], &args[1..])
}

fn fetch(args: &[Value], convert: fn(Node) -> Result<Value>) -> Result<Value> {
    match take_option(args, "-default")? {
        (Some(default), args) => find(&args[0], &args[1..])?.map_or_else(|| Ok(default.clone()), convert),
        (None, args) => convert(named(args)?),
    }
}

pub(super) fn extract(args: &[Value]) -> Result<Value> {
    fetch(args, |node| Ok(node.into()))
}

pub(super) fn get(args: &[Value]) -> Result<Value> {
    fetch(args, to_native).or_else(|error| match args.split_last() {
        // The deprecated modifiers, which a real key of the same name hides.
        Some((last, rest @ [_, ..])) if !error.is_fatal() => match last.as_str() {
            Some("?type") => type_name(rest),
            Some("?length" | "?size") => length(rest),
            Some("?keys") => keys(rest),
            _ => Err(error),
        },
        _ => Err(error),
    })
}

/// A list or a dictionary that is being filled.
enum Native {
    List(Buffer<Value>),
    Dict(Dict),
}

/// Arrays become lists, objects dictionaries, and null the empty string.
fn to_native(root: Node) -> Result<Value> {
    let (mut tour, mut open) = (Tour::of(root), Buffer::new());
    while let Some(stop) = tour.next()? {
        let (key, value): (Option<Text>, _) = match stop {
            Stop::Member(key, Node::Null) => (key, Value::EMPTY),
            Stop::Member(key, Node::Boolean(flag)) => (key, flag.into()),
            Stop::Member(key, Node::Number(number)) => (key, number),
            Stop::Member(key, Node::String { text, .. }) => (key, text.into()),
            Stop::Member(key, Node::Container(container)) => {
                let native = match container.members() {
                    Members::Array(items) => Native::List(Buffer::with_capacity(items.len())?),
                    Members::Object(entries) => Native::Dict(Dict::with_capacity(entries.len())?),
                };
                open.push((key, native))?;
                tour.enter(container)?;
                continue;
            }
            Stop::End(_) => match open.pop() {
                Some((key, Native::List(items))) => (key, items.into()),
                Some((key, Native::Dict(entries))) => (key, entries.into()),
                None => break,
            },
        };
        match open.last_mut() {
            Some((_, Native::List(items))) => items.push(value)?,
            Some((_, Native::Dict(entries))) => drop(entries.insert(key.unwrap_or_default(), value)?),
            None => return Ok(value),
        }
    }
    Ok(Value::EMPTY)
}

pub(super) fn exists(args: &[Value]) -> Result<Value> {
    Ok(find(&args[0], &args[1..])?.is_some_and(|node| !matches!(node, Node::Null)).into())
}

pub(super) fn is_null(args: &[Value]) -> Result<Value> {
    Ok(matches!(named(args)?, Node::Null).into())
}

pub(super) fn type_name(args: &[Value]) -> Result<Value> {
    Ok(named(args)?.type_name().into())
}

pub(super) fn length(args: &[Value]) -> Result<Value> {
    match named(args)? {
        Node::String { text, .. } => Ok(text.char_count().into()),
        Node::Container(container) => Ok(container.members().len().into()),
        other => {
            Err(Fault::Type { wanted: "an array, an object or a string", found: other.type_name() }.into())
        }
    }
}

pub(super) fn keys(args: &[Value]) -> Result<Value> {
    let node = named(args)?;
    match node.members() {
        Some(Members::Object(entries)) => Value::list(entries.keys()),
        _ => Err(Fault::Type { wanted: "an object", found: node.type_name() }.into()),
    }
}

pub(super) fn pretty(args: &[Value]) -> Result<Value> {
    let (indent, args) = take_option(args, "-indent")?;
    let indent = indent.map(Value::text).transpose()?;
    json::pretty(&named(args)?, indent.as_deref().unwrap_or("    ")).map(Value::from)
}

pub(super) fn valid(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    #[derive(Clone, Copy)]
    enum Setting {
        Details,
        Extensions,
    }
    const OPTIONS: Choices<Setting> =
        Choices::new("option", &[("-details", Setting::Details), ("-extensions", Setting::Extensions)]);
    const EXTENSIONS: Choices<Comments> = Choices::new("extension", &[("comments", Comments::Allowed)]);

    let (options, [document]) = args.as_chunks() else { return Err(Error::usage()) };
    let (mut details, mut comments) = (None, Comments::Allowed);
    for [option, value] in options {
        budget::work(1)?;
        match OPTIONS.pick(option)? {
            Setting::Details => details = Some(value),
            Setting::Extensions => {
                comments =
                    value.to_list()?.iter().try_fold(Comments::Refused, |_, name| EXTENSIONS.pick(name))?;
            }
        }
    }
    // A text that has been parsed may still have comments.
    if document.known_json().is_some() && (comments == Comments::Allowed || document.as_str().is_none()) {
        return Ok(true.into());
    }
    let text = document.text()?;
    let Err(flaw) = json::validate(&text, comments)? else { return Ok(true.into()) };
    if let Some(variable) = details {
        let (reason, offset) = (flaw.reason.to_string().into(), flaw.offset(&text)?.into());
        interp.set_var(
            variable,
            Value::dict([("errmsg", reason), ("doc", document.clone()), ("char_ofs", offset)])?,
        )?;
    }
    Ok(false.into())
}
