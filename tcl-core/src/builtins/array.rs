//! The `array` ensemble.

use crate::builtins::regexp::Regexp;
use crate::engine::variable::{Array, Selection, Variables};
use crate::{Buffer, Builtin, Choices, Error, Interp, Result, Value, budget, glob};

pub(super) static COMMANDS: &[Builtin] = &[Builtin::ensemble("array", "::tcl::array", SUBCOMMANDS)];

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::plain("anymore", "arrayName searchId", anymore),
    Builtin::plain("donesearch", "arrayName searchId", donesearch),
    Builtin::plain("exists", "arrayName", |interp, args| Ok(interp.find_array(&args[0])?.is_some().into())),
    Builtin::repeatable("get", "arrayName ?pattern?", get),
    Builtin::repeatable("names", "arrayName ?mode? ?pattern?", names),
    Builtin::plain("nextelement", "arrayName searchId", nextelement),
    Builtin::repeatable("set", "arrayName list", |interp, args| {
        interp.fill_array(&args[0], &args[1]).map(Value::from)
    }),
    Builtin::repeatable("size", "arrayName", size),
    Builtin::plain("startsearch", "arrayName", startsearch),
    Builtin::repeatable("statistics", "arrayName", statistics),
    Builtin::repeatable("unset", "arrayName ?pattern?", unset),
];

#[derive(Clone, Copy)]
enum Mode {
    Exact,
    Glob,
    Regexp,
}

const MODES: Choices<Mode> =
    Choices::new("option", &[("-exact", Mode::Exact), ("-glob", Mode::Glob), ("-regexp", Mode::Regexp)]);

/// Calls `work` with the elements that a glob pattern selects, or with all if there is none.
fn with_selection<R>(pattern: Option<&Value>, work: impl FnOnce(&Selection<'_>) -> Result<R>) -> Result<R> {
    let Some(pattern) = pattern.map(Value::text).transpose()? else { return work(&Selection::All) };
    budget::work(pattern.len() / 8)?;
    if glob::is_literal(&pattern) {
        work(&Selection::One(pattern))
    } else {
        work(&Selection::Matching(&|key| glob::matches(&pattern, key)))
    }
}

fn get(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let Some(array) = interp.find_array(&args[0])? else { return Ok(Value::EMPTY) };
    with_selection(args.get(1), |selection| array.contents(interp, selection)).map(Value::from)
}

fn names(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let array = interp.find_array(&args[0])?;
    let mode = if let [_, mode, _] = args { MODES.pick(mode)? } else { Mode::Glob };
    let Some(array) = array else { return Ok(Value::EMPTY) };
    let names = match mode {
        Mode::Glob => with_selection(args[1..].last(), |selection| array.names(selection)),
        Mode::Exact => array.names(&Selection::One(args[2].text()?)),
        Mode::Regexp if array.with_elements(|elements| elements.is_empty()) => Ok(Buffer::new()),
        Mode::Regexp => {
            let regexp = Regexp::of(interp, &args[2], false)?;
            array.names(&Selection::Matching(&|key| regexp.is_match(key)))
        }
    };
    names.map(Value::from)
}

fn size(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let array = interp.find_array(&args[0])?;
    Ok(array.map_or(0, |array| array.with_elements(|elements| elements.defined_count())).into())
}

fn unset(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    match (interp.find_array(&args[0])?, args.get(1)) {
        (None, _) => {}
        (Some(_), None) => interp.unset_var(&args[0])?,
        (Some(array), pattern) => with_selection(pattern, |selection| array.unset(interp, selection))?,
    }
    Ok(Value::EMPTY)
}

fn require_array(interp: &mut Interp, name: &Value) -> Result<Array> {
    let Some(array) = interp.find_array(name)? else {
        let name = name.text()?;
        return Err(
            Error::new(message!("\"{name}\" isn't an array")).with_code(["TCL", "LOOKUP", "ARRAY", &name])
        );
    };
    Ok(array)
}

fn statistics(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let array = require_array(interp, &args[0])?;
    let text = array.with_elements(|elements| Some(elements.statistics(interp.order())));
    Ok(text.transpose()?.unwrap_or_default().into())
}

fn startsearch(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let array = require_array(interp, &args[0])?;
    let number = array.with_elements(|elements| Some(elements.start_search(interp.order())));
    Value::join_strs(&[&format!("s-{}-", number.unwrap_or(Ok(0))?), args[0].text()?.as_str()])
}

fn anymore(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    with_search(interp, args, |elements, number| Some(elements.search(number, false)?.is_some().into()))
}

fn nextelement(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    with_search(interp, args, |elements, number| {
        Some(elements.search(number, true)?.unwrap_or_default().into())
    })
}

fn donesearch(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    with_search(interp, args, |elements, number| elements.end_search(number).then_some(Value::EMPTY))
}

/// Calls `work` with the number of the search that `args` name. It gives `None` if there is none such.
fn with_search(
    interp: &mut Interp,
    args: &[Value],
    work: impl FnOnce(&mut Variables, u64) -> Option<Value>,
) -> Result<Value> {
    let array = require_array(interp, &args[0])?;
    let (name, id) = (args[0].text()?, args[1].text()?);
    budget::work(id.len() / 8)?;
    let fault = |message: String| Error::new(message).with_code(["TCL", "LOOKUP", "ARRAYSEARCH", &id]);
    let (number, owner) = id
        .strip_prefix("s-")
        .and_then(|rest| rest.split_once('-'))
        .and_then(|(number, owner)| Some((number.parse().ok()?, owner)))
        .ok_or_else(|| fault(message!("illegal search identifier \"{id}\"")))?;
    if name != owner {
        return Err(fault(message!("search identifier \"{id}\" isn't for variable \"{name}\"")));
    }
    array
        .with_elements(|elements| work(elements, number))
        .ok_or_else(|| fault(message!("couldn't find search \"{id}\"")))
}
