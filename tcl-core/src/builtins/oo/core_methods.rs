//! The methods of `oo::object` and `oo::class`.

use super::fault::Fault;
use super::instantiate::Naming;
use super::invoke::Invocation;
use super::method::{ANY, Native};
use super::world::Owner;
use super::{copy, define};
use crate::engine::namespace::names;
use crate::{Interp, Result, Step, Text, TextBuffer, Value, VariableName, budget};

pub(super) static OF_OBJECTS: &[Native] = &[
    Native::public("destroy", "", 0..=0, |interp, call, _| interp.begin_destruction(call.object)),
    Native::private("eval", "arg ?arg ...?", 1..=ANY, eval),
    Native::private("unknown", "method ?arg ...?", 1..=ANY, unknown),
    Native::private("variable", "?name ...?", 0..=ANY, variable),
    Native::private("varname", "varName", 1..=1, varname),
    Native::private("<cloned>", "originObject", 1..=1, copy::copy_namespace),
];

pub(super) static OF_CLASSES: &[Native] = &[
    Native::public("create", "objectName ?arg ...?", 1..=ANY, |interp, call, words| {
        let command = Some(chosen_name(&words[call.skip], "object")?);
        instantiate(interp, call, &Naming { command, namespace: None }, words, 1)
    }),
    Native::public("new", "?arg ...?", 0..=ANY, |interp, call, words| {
        instantiate(interp, call, &Naming::default(), words, 0)
    }),
    Native::private(
        "createWithNamespace",
        "objectName namespaceName ?arg ...?",
        2..=ANY,
        |interp, call, words| {
            let command = Some(chosen_name(&words[call.skip], "object")?);
            let namespace = Some(chosen_name(&words[call.skip + 1], "namespace")?);
            instantiate(interp, call, &Naming { command, namespace }, words, 2)
        },
    ),
];

pub(super) static CLASS_CONSTRUCTOR: Native =
    Native::private("oo::class constructor", "?definitionScript?", 0..=1, |interp, call, words| {
        let Some(script) = words.get(call.skip) else { return Ok(Value::EMPTY.into()) };
        let name = call.object_name(interp.world()).into();
        define::define_class(interp, &["::oo::define".into(), name, script.clone()])
    });

fn chosen_name(name: &Value, noun: &'static str) -> Result<Text> {
    let name = name.text()?;
    if name.is_empty() { Err(Fault::EmptyName(noun).into()) } else { Ok(name) }
}

/// The constructor gets the arguments that follow the `names`.
fn instantiate(
    interp: &mut Interp,
    call: &Invocation,
    naming: &Naming,
    words: &[Value],
    names: usize,
) -> Result<Step> {
    let world = interp.world();
    if world.class(call.object).is_none() {
        return Err(Fault::CannotInstantiate(call.object_name(world)).into());
    }
    interp.begin_instance(call.object, naming, words, call.skip + names)
}

fn eval(interp: &mut Interp, call: &Invocation, words: &[Value]) -> Result<Step> {
    let script = match &words[call.skip..] {
        [script] => script.clone(),
        pieces => Value::concat(pieces)?,
    };
    let name = if call.chain.access.is_public { call.object_name(interp.world()) } else { "my".into() };
    interp.defer(move |_, result| {
        result.map(Step::from).map_err(|error| error.within(format_args!("in \"{name} eval\" script")))
    })?;
    interp.enter_namespace(call.namespace, words)?;
    interp.begin_eval(&script)
}

fn unknown(interp: &mut Interp, call: &Invocation, words: &[Value]) -> Result<Step> {
    let (name, is_public) = (words[call.skip].text()?, call.chain.access.is_public);
    let world = interp.world();
    let known = world.method_names(Owner::object(call.object), is_public)?;
    if known.is_empty() {
        return Err(Fault::NoMethods { object: call.object_name(world), name, is_public }.into());
    }
    let mut choices = TextBuffer::new();
    for (position, choice) in known.iter().enumerate() {
        if position > 0 {
            choices.push_str(if position + 1 == known.len() { " or " } else { ", " })?;
        }
        choices.push_str(choice)?;
    }
    Err(Fault::UnknownMethod { name, choices: choices.into() }.into())
}

fn variable(interp: &mut Interp, call: &Invocation, words: &[Value]) -> Result<Step> {
    for name in &words[call.skip..] {
        budget::work(4)?;
        let name = name.text()?;
        if names::is_qualified(&name) {
            return Err(Fault::QualifiedVariable(name).into());
        }
        if VariableName::split(&name).is_some() {
            return Err(Fault::ElementVariable(name).into());
        }
        let variable =
            interp.variable_in_namespace(call.namespace, VariableName::whole(name.clone()), "define")?;
        variable.is_declared.set(true);
        interp.link_variable(&name, variable)?;
    }
    Ok(Value::EMPTY.into())
}

fn varname(interp: &mut Interp, call: &Invocation, words: &[Value]) -> Result<Step> {
    let name = words[call.skip].text()?;
    let full_name = match interp.state.namespaces.get(call.namespace) {
        Some(home) if !name.starts_with("::") => home.qualify(&name)?,
        _ => (&name).into(),
    };
    let variable = interp.variable_in_namespace(call.namespace, &full_name, "refer to").map_err(|error| {
        if error.is_fatal() { error } else { error.with_code(["TCL", "LOOKUP", "VARIABLE", &name]) }
    })?;
    if VariableName::split(&name).is_none() {
        variable.is_declared.set(true);
    }
    Ok(full_name.into())
}
