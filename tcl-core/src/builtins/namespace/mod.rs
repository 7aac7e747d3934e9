//! The `namespace` command.

mod ensemble;
mod import;

use crate::base::error::Abridged;
use crate::base::order::Listed;
use crate::engine::compile::inline;
use crate::engine::namespace::{Namespace, names};
use crate::engine::variable::Location;
use crate::{Buffer, Builtin, Choices, Error, Interp, NamespaceId, Result, Step, Value, budget, glob};

pub(super) static COMMANDS: &[Builtin] = &[Builtin::ensemble("namespace", "::tcl::namespace", SUBCOMMANDS)];

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::repeatable("children", "?name? ?pattern?", children),
    Builtin::plain("code", "arg", code),
    Builtin::plain("current", "", |interp, _| Ok(interp.namespace_name(interp.current_namespace()).into()))
        .at_a_glance(|glance, _| Some((&glance.state.namespaces.get(glance.namespace)?.full_name).into())),
    Builtin::plain("delete", "?name name...?", delete),
    Builtin::options("ensemble", "subcommand ?arg ...?", "subcommand", ensemble::SUBCOMMANDS),
    Builtin::control("eval", "name arg ?arg...?", eval),
    Builtin::plain("exists", "name", |interp, args| {
        let found = interp.find_namespace(&args[0].text()?);
        Ok(found.is_some_and(|id| interp.state.namespaces.accepts_members(id)).into())
    }),
    Builtin::repeatable("export", "?-clear? ?pattern pattern...?", import::export),
    Builtin::repeatable("forget", "?pattern pattern...?", import::forget),
    Builtin::plain("import", "?-force? ?pattern pattern...?", import::import),
    Builtin::control("inscope", "name arg ?arg...?", inscope),
    Builtin::plain("origin", "name", import::origin),
    Builtin::plain("parent", "?name?", parent),
    Builtin::plain("path", "?pathList?", path),
    Builtin::pure("qualifiers", "string", qualifiers),
    Builtin::pure("tail", "string", |args| Value::string(names::split_tail(&args[0].text()?).1)),
    Builtin::plain("unknown", "?script?", unknown),
    Builtin::plain("upvar", "ns ?otherVar myVar ...?", upvar).inline(inline::namespace_upvar),
    Builtin::plain("which", "?-command? ?-variable? name", which).arity(1, 2),
];

/// A lookup along a namespace's path cannot be interrupted.
const LONGEST_PATH: usize = 1000;

fn current(interp: &Interp) -> Option<&Namespace> {
    interp.state.namespaces.get(interp.current_namespace())
}

fn current_mut(interp: &mut Interp) -> Option<&mut Namespace> {
    let id = interp.current_namespace();
    interp.state.namespaces.get_mut(id)
}

fn named_or_current(interp: &Interp, name: Option<&Value>) -> Result<NamespaceId> {
    name.map_or_else(|| Ok(interp.current_namespace()), |name| interp.require_namespace(&name.text()?))
}

fn children(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = named_or_current(interp, args.first())?;
    let Some(parent) = interp.state.namespaces.get(id) else { return Ok(Value::EMPTY) };
    let pattern = match args.get(1).map(Value::text).transpose()? {
        Some(pattern) if !pattern.starts_with("::") => parent.qualify(&pattern)?.text()?,
        pattern => pattern.unwrap_or_else(|| "*".into()),
    };
    let mut found = Buffer::new();
    parent.children.each(interp.order(), |_, &child| {
        budget::work(2)?;
        let name = interp.namespace_name(child);
        if glob::matches(&pattern, &name)? { found.push(Value::from(name)) } else { Ok(()) }
    })?;
    Ok(found.into())
}

fn code(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if args[0].text()?.strip_prefix("::namespace inscope ").is_some_and(|rest| !rest.is_empty()) {
        return Ok(args[0].clone());
    }
    let home = interp.namespace_name(interp.current_namespace());
    Value::list(["::namespace".into(), "inscope".into(), home.into(), args[0].clone()])
}

fn delete(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    for name in args {
        interp.pace(2)?;
        let name = name.text()?;
        if interp.find_namespace(&name).is_none() {
            return Err(Error::new(message!("unknown namespace \"{name}\" in namespace delete command"))
                .with_code(["TCL", "LOOKUP", "NAMESPACE", &name]));
        }
    }
    for name in args {
        interp.pace(10)?;
        // Deleting one may have taken another with it.
        if let Some(id) = interp.find_namespace(&name.text()?) {
            interp.delete_namespace(id);
        }
    }
    Ok(Value::EMPTY)
}

fn eval(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let id = interp.ensure_namespace(&args[0].text()?)?;
    begin_within(interp, id, "eval", args, &Value::script_of(&args[1..])?)
}

fn inscope(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let id = interp.require_namespace(&args[0].text()?)?;
    let script = match &args[2..] {
        [] => args[1].clone(),
        extra => Value::concat(&[args[1].clone(), Value::list_from_slice(extra)?])?,
    };
    begin_within(interp, id, "inscope", args, &script)
}

fn begin_within(
    interp: &mut Interp,
    id: NamespaceId,
    verb: &'static str,
    args: &[Value],
    script: &Value,
) -> Result<Step> {
    let name = interp.namespace_name(id);
    interp.defer(move |_, result| {
        let place = format_args!("in namespace {verb} \"{}\" script", Abridged(&name, 200));
        result.map(Step::from).map_err(|error| error.within(place))
    })?;
    #[expect(clippy::disallowed_types, reason = "a passing copy of the command's words")]
    let words: smallvec::SmallVec<[Value; 4]> =
        ["namespace".into(), verb.into()].into_iter().chain(args.iter().cloned()).collect();
    interp.enter_namespace(id, &words)?;
    interp.begin_eval(script)
}

fn parent(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = named_or_current(interp, args.first())?;
    let parent = interp.state.namespaces.get(id).and_then(|namespace| namespace.parent);
    Ok(parent.map(|parent| interp.namespace_name(parent)).unwrap_or_default().into())
}

fn path(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let Some(names) = args.first() else {
        let path = current(interp).into_iter().flat_map(|home| home.path.iter().copied());
        let living = path.filter(|&id| interp.state.namespaces.is_alive(id));
        return Value::list(living.map(|id| interp.namespace_name(id)));
    };
    let names = names.to_list()?;
    if names.len() > LONGEST_PATH {
        return Err(Error::new("too many namespaces in path").with_code(["TCL", "LIMIT", "PATH"]));
    }
    let path = Buffer::collect(names.iter().map(|name| {
        budget::work(2)?;
        interp.require_namespace(&name.text()?)
    }))?;
    interp.set_namespace_path(interp.current_namespace(), path);
    Ok(Value::EMPTY)
}

fn qualifiers(args: &[Value]) -> Result<Value> {
    Value::string(names::split_tail(&args[0].text()?).0.trim_end_matches(':'))
}

fn unknown(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let Some(handler) = args.first() else {
        let standard = if interp.current_namespace() == interp.global_namespace() { "::unknown" } else { "" };
        return Ok(current(interp).and_then(|home| home.unknown_handler.clone()).unwrap_or(standard.into()));
    };
    let is_set = !handler.to_list()?.is_empty();
    if let Some(home) = current_mut(interp) {
        home.unknown_handler = is_set.then(|| handler.clone());
    }
    Ok(handler.clone())
}

fn upvar(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (pairs, []) = args[1..].as_chunks() else { return Err(Error::usage()) };
    let id = interp.require_namespace(&args[0].text()?)?;
    for [other, local] in pairs {
        interp.pace(4)?;
        let variable = interp.variable_in_namespace(id, other, "access")?;
        interp.link_variable(&local.text()?, variable)?;
    }
    Ok(Value::EMPTY)
}

fn which(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const IS_VARIABLE: Choices<bool> = Choices::new("option", &[("-command", false), ("-variable", true)]);
    let (is_variable, name) = match args {
        [kind, name] => (IS_VARIABLE.find(&kind.text()?).ok_or_else(Error::usage)?, name.text()?),
        _ => (false, args[0].text()?),
    };
    if !is_variable {
        return interp.find_command(&name).map_or(Ok(Value::EMPTY), |found| interp.command_full_name(&found));
    }
    let location = interp.locate_from_namespace(interp.current_namespace(), &name, true);
    if let Some(location @ Location::Namespace { id, name, .. }) = &location
        && interp.slot_at(location).is_some_and(|slot| slot.is_occupied())
        && let Some(home) = interp.state.namespaces.get(*id)
    {
        return home.qualify(name);
    }
    Ok(Value::EMPTY)
}
