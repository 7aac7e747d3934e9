//! `info object` and `info class`.

use std::rc::Rc;

use super::chain::Access;
use super::fault::Fault;
use super::method::Method;
use super::slots::Property;
use super::world::{Class, Members, ObjectId, Owner, Side};
use crate::engine::command::procedure::Procedure;
use crate::{Buffer, Builtin, Choices, Error, Interp, Result, Text, Value, budget, glob};

pub(super) const COMMANDS: &[Builtin] = &[
    Builtin::ensemble("::oo::InfoObject", "::oo::InfoObject", OF_OBJECTS),
    Builtin::ensemble("::oo::InfoClass", "::oo::InfoClass", OF_CLASSES),
];

const OF_OBJECTS: &[Builtin] = &[
    Builtin::plain("call", "objName methodName", |interp, args| call(interp, Side::Object, args)),
    Builtin::plain("class", "objName ?className?", class),
    Builtin::plain("definition", "objName methodName", |interp, args| definition(interp, Side::Object, args)),
    Builtin::plain("filters", "objName", |interp, args| {
        property(interp, Side::Object, args, Property::Filters)
    }),
    Builtin::plain("forward", "objName methodName", |interp, args| forward(interp, Side::Object, args)),
    Builtin::plain("isa", "category objName ?arg ...?", is_a),
    Builtin::repeatable("methods", "objName ?-option value ...?", |interp, args| {
        methods(interp, Side::Object, args)
    }),
    Builtin::plain("methodtype", "objName methodName", |interp, args| {
        Ok(method(interp, Side::Object, args)?.kind())
    }),
    Builtin::plain("mixins", "objName", |interp, args| {
        property(interp, Side::Object, args, Property::Mixins)
    }),
    Builtin::plain("namespace", "objName", namespace),
    Builtin::plain("variables", "objName", |interp, args| {
        property(interp, Side::Object, args, Property::Variables)
    }),
    Builtin::repeatable("vars", "objName ?pattern?", vars),
];

const OF_CLASSES: &[Builtin] = &[
    Builtin::plain("call", "className methodName", |interp, args| call(interp, Side::Class, args)),
    Builtin::plain("constructor", "className", |interp, args| {
        special(interp, args, |class| &class.constructor, spell)
    }),
    Builtin::plain("definition", "className methodName", |interp, args| {
        definition(interp, Side::Class, args)
    }),
    Builtin::plain("destructor", "className", |interp, args| {
        special(interp, args, |class| &class.destructor, |procedure| Ok((&procedure.body).into()))
    }),
    Builtin::plain("filters", "className", |interp, args| {
        property(interp, Side::Class, args, Property::Filters)
    }),
    Builtin::plain("forward", "className methodName", |interp, args| forward(interp, Side::Class, args)),
    Builtin::repeatable("instances", "className ?pattern?", |interp, args| {
        members(interp, args, |class| [&class.instances, &class.mixing_objects])
    }),
    Builtin::repeatable("methods", "className ?-option value ...?", |interp, args| {
        methods(interp, Side::Class, args)
    }),
    Builtin::plain("methodtype", "className methodName", |interp, args| {
        Ok(method(interp, Side::Class, args)?.kind())
    }),
    Builtin::plain("mixins", "className", |interp, args| {
        property(interp, Side::Class, args, Property::Mixins)
    }),
    Builtin::repeatable("subclasses", "className ?pattern?", |interp, args| {
        members(interp, args, |class| [&class.subclasses, &class.mixing_classes])
    }),
    Builtin::plain("superclasses", "className", |interp, args| {
        property(interp, Side::Class, args, Property::Superclasses)
    }),
    Builtin::plain("variables", "className", |interp, args| {
        property(interp, Side::Class, args, Property::Variables)
    }),
];

fn owner(interp: &mut Interp, side: Side, name: &Value) -> Result<Owner> {
    match side {
        Side::Object => interp.require_object(name).map(Owner::object),
        Side::Class => interp.require_class(name, Fault::NotClass).map(Owner::class),
    }
}

/// The list of those of `names` that match `pattern`, if there is one.
fn matching<'a>(names: impl Iterator<Item = &'a Text>, pattern: Option<&Value>) -> Result<Value> {
    let pattern = pattern.map(Value::text).transpose()?;
    let mut found = Buffer::new();
    for name in names {
        budget::work(1)?;
        if pattern.as_ref().map_or(Ok(true), |pattern| glob::matches(pattern, name))? {
            found.push(Value::from(name))?;
        }
    }
    Ok(found.into())
}

fn call(interp: &mut Interp, side: Side, args: &[Value]) -> Result<Value> {
    let owner = owner(interp, side, &args[0])?;
    let world = interp.world();
    let is_within_filter = side == Side::Object && world.object(owner.id)?.is_filtering;
    let chain = world.build_method_chain(
        owner,
        Some(&args[1].text()?),
        Access { is_public: true, is_within_filter },
    )?;
    if chain.has_target() { chain.describe(world) } else { Err(Fault::NoChain.into()) }
}

fn class(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = interp.require_object(&args[0])?;
    let wanted = args.get(1).map(|name| interp.require_class(name, Fault::NotClass)).transpose()?;
    let world = interp.world();
    match wanted {
        Some(class) => world.inherits(Owner::object(id), class).map(Value::from),
        None => Ok(world.name(world.object(id)?.class).cloned().unwrap_or_default().into()),
    }
}

fn property(interp: &mut Interp, side: Side, args: &[Value], property: Property) -> Result<Value> {
    let owner = owner(interp, side, &args[0])?;
    interp.world().property(owner, property)
}

fn method(interp: &mut Interp, side: Side, args: &[Value]) -> Result<Rc<Method>> {
    let (owner, name) = (owner(interp, side, &args[0])?, args[1].text()?);
    let declared =
        interp.world().definition(owner).and_then(|found| found.methods.get(&name)?.method.clone());
    Ok(declared.ok_or(Fault::NoMethod(name))?)
}

/// A procedure's parameters and body.
fn spell(procedure: &Procedure) -> Result<Value> {
    let parameters = procedure.parameters.iter().map(|parameter| {
        Value::list(std::iter::once(Value::from(&parameter.name)).chain(parameter.default.clone()))
    });
    Value::list([Value::from(Buffer::collect(parameters)?), (&procedure.body).into()])
}

fn definition(interp: &mut Interp, side: Side, args: &[Value]) -> Result<Value> {
    match &*method(interp, side, args)? {
        Method::Procedure(procedure) => spell(procedure),
        _ => Err(Fault::WrongKind { what: "definition", name: args[1].text()? }.into()),
    }
}

fn forward(interp: &mut Interp, side: Side, args: &[Value]) -> Result<Value> {
    match &*method(interp, side, args)? {
        Method::Forward(forward) => Value::list_from_slice(&forward.prefix),
        _ => Err(Fault::WrongKind { what: "prefix argument list", name: args[1].text()? }.into()),
    }
}

/// Shows a constructor or destructor.
fn special(
    interp: &mut Interp,
    args: &[Value],
    pick: fn(&Class) -> &Option<Rc<Method>>,
    show: fn(&Procedure) -> Result<Value>,
) -> Result<Value> {
    let id = interp.require_class(&args[0], Fault::NotClass)?;
    match interp.world().class(id).and_then(|class| pick(class).as_deref()) {
        Some(Method::Procedure(procedure)) => show(procedure),
        Some(_) => Err(Fault::NativeConstructor.into()),
        None => Ok(Value::EMPTY),
    }
}

fn members(interp: &mut Interp, args: &[Value], sets: fn(&Class) -> [&Members; 2]) -> Result<Value> {
    let id = interp.require_class(&args[0], Fault::NotClass)?;
    let world = &*interp.world();
    let Some([direct, mixing]) = world.class(id).map(sets) else { return Ok(Value::EMPTY) };
    let all = direct.iter().chain(mixing.iter().filter(|member| !direct.contains(member)));
    matching(all.filter_map(|&(_, member)| world.name(member)), args.get(1))
}

fn methods(interp: &mut Interp, side: Side, args: &[Value]) -> Result<Value> {
    #[derive(Clone, Copy, PartialEq)]
    enum Scope {
        Public,
        /// Methods that only their own class can call, which scripts cannot make.
        Local,
        Any,
    }
    const OPTIONS: Choices<Option<Scope>> = Choices::new(
        "option",
        &[("-all", None), ("-localprivate", Some(Scope::Local)), ("-private", Some(Scope::Any))],
    );
    let owner = owner(interp, side, &args[0])?;
    let (mut scope, mut inherits) = (Scope::Public, false);
    for option in &args[1..] {
        budget::work(2)?;
        match OPTIONS.pick(option)? {
            Some(chosen) => scope = chosen,
            None => inherits = true,
        }
    }
    let world = interp.world();
    if inherits {
        return Value::list(world.method_names(owner, scope == Scope::Public)?.iter());
    }
    let declared = world.definition(owner).into_iter().flat_map(|definition| definition.methods.iter());
    let listed = declared.filter(|(_, declaration)| {
        declaration.method.is_some()
            && (scope == Scope::Any || scope == Scope::Public && declaration.is_public)
    });
    matching(listed.map(|(name, _)| name), None)
}

fn namespace(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = interp.require_object(&args[0])?;
    let namespace = interp.world().object(id)?.namespace;
    Ok(interp.namespace_name(namespace).into())
}

fn vars(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = interp.require_object(&args[0])?;
    let namespace = interp.world().object(id)?.namespace;
    matching(interp.defined_variables(namespace)?.iter(), args.get(1))
}

#[derive(Clone, Copy)]
enum Category {
    Class,
    Metaclass,
    Mixin,
    Object,
    TypeOf,
}

const CATEGORIES: Choices<Category> = Choices::new(
    "category",
    &[
        ("class", Category::Class),
        ("metaclass", Category::Metaclass),
        ("mixin", Category::Mixin),
        ("object", Category::Object),
        ("typeof", Category::TypeOf),
    ],
);

fn is_a(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let category = CATEGORIES.pick(&args[0])?;
    let is_relation = matches!(category, Category::Mixin | Category::TypeOf);
    if args.len() != 2 + usize::from(is_relation) {
        let more = if is_relation { " className" } else { "" };
        return Err(Error::usage_with(format!("{} objName{more}", args[0].text()?)));
    }
    let mut find = |name| interp.find_object_in(interp.current_namespace(), name);
    let Some(id) = find(&args[1])? else { return Ok(false.into()) };
    let class: ObjectId = args.get(2).map(find).transpose()?.flatten().unwrap_or_default();
    let world = interp.world();
    Ok(Value::from(match category {
        Category::Object => true,
        Category::Class => world.class(id).is_some(),
        Category::Metaclass => world.class(id).is_some() && world.is_metaclass(id)?,
        Category::TypeOf => world.inherits(Owner::class(world.object(id)?.class), class)?,
        Category::Mixin => {
            let mixins = world.definition(Owner::object(id)).map_or(&[][..], |own| &own.mixins);
            mixins.iter().try_fold(false, |found, &mixin| -> Result<_> {
                Ok(found || world.inherits(Owner::class(mixin), class)?)
            })?
        }
    }))
}
