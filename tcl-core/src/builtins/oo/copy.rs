//! `oo::copy`, and the `<cloned>` method that finishes a copy.

use super::fault::Fault;
use super::instantiate::Naming;
use super::invoke::Invocation;
use super::world::{Class, ObjectId, Owner, World};
use crate::engine::command::Implementation;
use crate::{Buffer, Error, Interp, NamespaceId, Result, Step, Text, Value, VariableName, budget};

pub(super) fn copy(interp: &mut Interp, words: &[Value]) -> Result<Step> {
    if !(2..=4).contains(&words.len()) {
        return Err(Error::wrong_args(&words[..1], "sourceName ?targetName? ?targetNamespace?"));
    }
    let source = interp.require_object(&words[1])?;
    let chosen =
        |position: usize| words.get(position).filter(|word| !word.is_empty()).map(Value::text).transpose();
    let naming = Naming { command: chosen(2)?, namespace: chosen(3)? };
    if let Some(taken) = naming.namespace.as_ref().filter(|name| interp.find_namespace(name).is_some()) {
        return Err(Fault::NamespaceTaken(taken.clone()).into());
    }
    let world = interp.world();
    if source == world.root_class() {
        return Err(Fault::CloningRoot.into());
    }
    let (class, source_name) = world.object(source).map(|object| (object.class, object.name.clone()))?;
    let id = interp.allocate_object(class, &naming)?;
    interp.world().copy_definitions(source, id).inspect_err(|_| interp.destroy_object(id))?;
    let call = [interp.world().object(id)?.name.clone().into(), "<cloned>".into(), source_name.into()];
    interp.defer_construction(id, |result| {
        result.map_err(|error| error.with_context("(while performing post-copy callback)"))
    })?;
    // The call is not the caller's own, so no alias or ensemble may respell its usage.
    interp.begin_method(id, false, &call).map_err(Error::with_fixed_usage)
}

impl World {
    fn copy_definitions(&mut self, source: ObjectId, copy: ObjectId) -> Result<()> {
        self.copy_definition(Owner::object(source), Owner::object(copy))?;
        let Some(class) = self.class(source) else { return Ok(()) };
        let (superclasses, constructor, destructor) =
            (Buffer::from_slice(&class.superclasses)?, class.constructor.clone(), class.destructor.clone());
        self.objects.get_mut(copy).ok_or(Fault::Deleted)?.as_class.get_or_insert_with(Class::boxed);
        self.set_superclasses(copy, &superclasses)?;
        let class = self.edit_class(copy)?;
        (class.constructor, class.destructor) = (constructor, destructor);
        self.copy_definition(Owner::class(source), Owner::class(copy))
    }

    fn copy_definition(&mut self, source: Owner, copy: Owner) -> Result<()> {
        let Some(original) = self.definition(source) else { return Ok(()) };
        let mixins = Buffer::from_slice(&original.mixins)?;
        let parts = (
            original.methods.try_clone()?,
            Buffer::from_slice(&original.filters)?,
            original.variables.clone(),
        );
        let definition = self.edit(copy)?;
        (definition.methods, definition.filters, definition.variables) = parts;
        self.set_mixins(copy, &mixins)
    }
}

/// Copies the procedures and variables of the object named into the one that is called.
pub(super) fn copy_namespace(interp: &mut Interp, call: &Invocation, words: &[Value]) -> Result<Step> {
    let source = interp.require_object(&words[call.skip])?;
    let source = interp.world().object(source)?.namespace;
    let procedures = interp
        .commands_in(source)
        .filter(|command| matches!(command.implementation(), Implementation::Procedure(_)));
    for procedure in Buffer::collect(procedures.cloned().map(Ok))?.iter() {
        interp.create_command(
            call.namespace,
            procedure.name().clone(),
            procedure.implementation().clone(),
        )?;
    }
    for name in interp.defined_variables(source)?.iter() {
        copy_variable(interp, name, source, call.namespace)?;
    }
    Ok(Value::EMPTY.into())
}

fn copy_variable(interp: &mut Interp, name: &Text, source: NamespaceId, target: NamespaceId) -> Result<()> {
    budget::work(10)?;
    let full_name = |home| Value::join_strs(&[&*interp.namespace_name(home), "::", name])?.text();
    let (from, to) = (full_name(source)?, full_name(target)?);
    let original = interp.variable_in_namespace(source, VariableName::whole(name.clone()), "read")?;
    let indices = original.with_elements(|elements| {
        Buffer::collect(
            elements.iter().filter(|(_, slot)| slot.is_defined()).map(|(index, _)| Ok(index.clone())),
        )
    });
    let Some(indices) = indices else {
        let value = interp.get_var(VariableName::whole(from))?;
        return interp.set_var(VariableName::whole(to), value).map(drop);
    };
    let array = interp.variable_in_namespace(target, VariableName::whole(name.clone()), "set")?;
    if !array.is_array() {
        array.make_array(&VariableName::whole(to.clone()), "set")?;
    }
    indices?.iter().try_for_each(|index| {
        budget::work(10)?;
        let value = interp.get_var(VariableName::element(from.clone(), index.clone()))?;
        interp.set_var(VariableName::element(to.clone(), index.clone()), value).map(drop)
    })
}

impl Interp {
    /// The names of the variables in a namespace that have a value.
    pub(super) fn defined_variables(&self, namespace: NamespaceId) -> Result<Buffer<Text>> {
        let variables =
            self.state.namespaces.get(namespace).into_iter().flat_map(|home| home.variables.iter());
        Buffer::collect(variables.filter(|(_, slot)| slot.is_defined()).map(|(name, _)| Ok(name.clone())))
    }
}
