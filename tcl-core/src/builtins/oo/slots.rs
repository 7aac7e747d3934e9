//! `oo::Slot`, and the slots of definition scripts: `filter`, `mixin`, `superclass` and `variable`.

use std::rc::Rc;

use super::fault::Fault;
use super::invoke::Invocation;
use super::method::{ANY, Native};
use super::world::{ObjectId, Owner, Side, World};
use crate::engine::namespace::names;
use crate::{Buffer, Error, Interp, Result, Step, Table, Text, Value, VariableName, budget};

pub(super) const DEFAULT_OPERATION: &str = "--default-operation";

/// A list in a definition.
#[derive(Clone, Copy)]
pub(super) enum Property {
    Filters,
    Mixins,
    Superclasses,
    Variables,
}

pub(super) struct Slot {
    pub(super) name: &'static str,
    side: Side,
    property: Property,
}

pub(super) static SLOTS: &[Slot] = &[
    Slot { name: "::oo::define::filter", side: Side::Class, property: Property::Filters },
    Slot { name: "::oo::define::mixin", side: Side::Class, property: Property::Mixins },
    Slot { name: "::oo::define::superclass", side: Side::Class, property: Property::Superclasses },
    Slot { name: "::oo::define::variable", side: Side::Class, property: Property::Variables },
    Slot { name: "::oo::objdefine::filter", side: Side::Object, property: Property::Filters },
    Slot { name: "::oo::objdefine::mixin", side: Side::Object, property: Property::Mixins },
    Slot { name: "::oo::objdefine::variable", side: Side::Object, property: Property::Variables },
];

pub(super) static METHODS: &[Native] = &[
    Native::private("Get", "", 0..=0, |_, _, _| Err(Fault::AbstractSlot.into())),
    Native::private("Set", "list", 1..=1, |_, _, _| Err(Fault::AbstractSlot.into())),
    Native::public("-append", "?arg ...?", 0..=ANY, append),
    Native::public("-clear", "", 0..=0, |interp, call, _| {
        begin_own(interp, call.object, "Set", &[Value::EMPTY])
    }),
    Native::public("-set", "?arg ...?", 0..=ANY, |interp, call, words| {
        begin_own(interp, call.object, "Set", &[Value::list_from_slice(&words[call.skip..])?])
    }),
    Native::private("unknown", "?arg ...?", 0..=ANY, unknown),
];

/// Calls a method of the slot through its `my`, which counts against the recursion limit.
fn begin_own(interp: &mut Interp, id: ObjectId, method: &str, arguments: &[Value]) -> Result<Step> {
    let my = interp.world().object(id)?.my;
    let my = my.and_then(|my| interp.command(my)).ok_or_else(|| Error::invalid_command("my"))?;
    let mut call = Buffer::from_slice(&["my".into(), method.into()])?;
    call.extend_from_slice(arguments)?;
    interp.begin_command(&my, &call)
}

fn append(interp: &mut Interp, call: &Invocation, words: &[Value]) -> Result<Step> {
    let (id, added) = (call.object, Buffer::from_slice(&words[call.skip..])?);
    interp.defer(move |interp, items| {
        let mut items = items?;
        items.list_mut()?.extend_from_slice(&added)?;
        begin_own(interp, id, "Set", &[items])
    })?;
    begin_own(interp, id, "Get", &[])
}

fn unknown(interp: &mut Interp, call: &Invocation, words: &[Value]) -> Result<Step> {
    let arguments = &words[call.skip..];
    if !arguments.first().map(Value::text).transpose()?.is_some_and(|first| first.starts_with('-')) {
        return begin_own(interp, call.object, DEFAULT_OPERATION, arguments);
    }
    interp.check_native_stack()?;
    let successor = call.successor(interp, call.skip)?;
    interp.begin_link(&successor, words)
}

impl World {
    pub(super) fn property(&self, owner: Owner, property: Property) -> Result<Value> {
        let Some(definition) = self.definition(owner) else { return Ok(Value::EMPTY) };
        match property {
            Property::Filters => Value::list(definition.filters.iter()),
            Property::Mixins => self.names(&definition.mixins),
            Property::Superclasses => {
                self.names(self.class(owner.id).map_or(&[], |class| &class.superclasses))
            }
            Property::Variables => Value::list(definition.variables.iter()),
        }
    }
}

impl Slot {
    pub(super) fn short_name(&self) -> &str {
        self.name.trim_start_matches("::oo::")
    }

    pub(super) fn replaces_by_default(&self) -> bool {
        matches!(self.property, Property::Mixins | Property::Superclasses)
    }

    pub(super) fn get(&self, interp: &mut Interp) -> Result<Value> {
        let owner = interp.subject(self.side)?;
        interp.world().property(owner, self.property)
    }

    pub(super) fn set(&self, interp: &mut Interp, items: &Value) -> Result<()> {
        let (owner, items) = (interp.subject(self.side)?, items.to_list()?);
        match self.property {
            Property::Filters => {
                interp.world().edit(owner)?.filters = Buffer::collect(items.iter().map(Value::text))?;
                Ok(())
            }
            Property::Mixins => set_mixins(interp, owner, &items),
            Property::Superclasses => set_superclasses(interp, owner.id, &items),
            Property::Variables => set_variables(interp, owner, &items),
        }
    }
}

fn set_mixins(interp: &mut Interp, owner: Owner, names: &[Value]) -> Result<()> {
    let mut mixins = Buffer::new();
    for name in names {
        let mixin = interp.class_for_definition(name, "may only mix in classes")?;
        if owner.side == Side::Class && interp.world().would_be_circular(owner.id, mixin)? {
            return Err(Fault::SelfMixin.into());
        }
        mixins.push(mixin)?;
    }
    interp.world().set_mixins(owner, &mixins)
}

fn set_superclasses(interp: &mut Interp, id: ObjectId, names: &[Value]) -> Result<()> {
    if id == interp.world().root_object() {
        return Err(Fault::Fixed("superclass of the root object").into());
    }
    let (mut superclasses, mut seen) = (Buffer::new(), crate::budget::Map::default());
    for name in names {
        let superclass = interp.class_for_definition(name, "only a class can be a superclass")?;
        if !seen.insert(superclass, ())? {
            return Err(Fault::RepeatedSuperclass.into());
        }
        if interp.world().would_be_circular(id, superclass)? {
            return Err(Fault::Circular.into());
        }
        superclasses.push(superclass)?;
    }
    let world = interp.world();
    if superclasses.is_empty() {
        let stays_metaclass = id != world.root_class() && world.is_metaclass(id)?;
        superclasses.push(if stays_metaclass { world.root_class() } else { world.root_object() })?;
    }
    world.set_superclasses(id, &superclasses)
}

fn set_variables(interp: &mut Interp, owner: Owner, names: &[Value]) -> Result<()> {
    let mut unique = Table::new();
    for name in names {
        budget::work(4)?;
        unique.insert(checked_declaration(name.text()?)?, ())?;
    }
    interp.world().edit(owner)?.variables = Rc::new(Buffer::collect(unique.keys().cloned().map(Ok))?);
    Ok(())
}

pub(super) fn checked_declaration(name: Text) -> Result<Text> {
    if names::is_qualified(&name) {
        Err(Fault::BadDeclaration { name, rule: "contain namespace separators" }.into())
    } else if VariableName::split(&name).is_some() {
        Err(Fault::BadDeclaration { name, rule: "refer to an array element" }.into())
    } else {
        Ok(name)
    }
}
