//! The predefined objects: `oo::object`, `oo::class`, `oo::Slot` and the slots.
//!
//! Every use of an object starts from its command, so these are made when one of theirs is first used.

use std::cell::OnceCell;
use std::rc::Rc;

use super::fault::Fault;
use super::invoke::ObjectCommand;
use super::method::{Method, Native};
use super::world::{Declaration, ObjectId, Owner, World};
use super::{core_methods, slots};
use crate::engine::interp::State;
use crate::{CommandId, Interp, Result, budget};

const CLASS_NAMES: [&str; 3] = ["::oo::object", "::oo::class", "::oo::Slot"];

/// Stands for one predefined object.
pub(super) struct Root {
    position: usize,
    /// The commands of all of them, which may have been renamed or hidden since.
    #[expect(clippy::disallowed_types, reason = "one for each predefined object")]
    commands: Rc<OnceCell<Vec<CommandId>>>,
}

pub(super) fn install_commands(interp: &mut Interp) -> Result<()> {
    let commands = Rc::new(OnceCell::new());
    let names = CLASS_NAMES.into_iter().chain(slots::SLOTS.iter().map(|slot| slot.name));
    let define = |(position, name)| {
        interp.define(name, ObjectCommand::Root(Root { position, commands: commands.clone() }))
    };
    let ids = names.enumerate().map(define).collect::<Result<_>>()?;
    commands.get_or_init(|| ids);
    Ok(())
}

/// The commands of all the predefined objects, if `state` has one of its own classes exposed where it began.
pub(super) fn commands_in(state: &State) -> Option<&[CommandId]> {
    let home = state.namespaces.get(state.namespaces.descend(state.namespaces.global(), "::oo")?)?;
    ["class", "object"].into_iter().find_map(|name| match home.commands.get(name)?.handler()? {
        ObjectCommand::Root(root) => root.commands.get().map(|commands| &commands[..]),
        _ => None,
    })
}

impl Root {
    #[expect(clippy::disallowed_methods, reason = "the predefined objects are a fixed table")]
    pub(super) fn object(&self, interp: &mut Interp) -> Result<ObjectId> {
        if interp.world().roots.is_empty() {
            // Half a world would be of no use, and the whole is small.
            budget::overdrawing(|| make_roots(interp, self.commands.get().map_or(&[], |ids| ids)))?;
        }
        Ok(*interp.world().roots.get(self.position).ok_or(Fault::SupportDeleted)?)
    }
}

fn make_roots(interp: &mut Interp, commands: &[CommandId]) -> Result<()> {
    let home = interp.find_namespace("::oo").ok_or(Fault::SupportDeleted)?;
    interp.world().helpers = interp.find_namespace("::oo::Helpers").unwrap_or_default();
    for (position, &command) in commands.iter().enumerate() {
        let namespace = interp.numbered_namespace(home)?;
        let id = interp.adopt_namespace(namespace, position < CLASS_NAMES.len())?;
        let name =
            interp.command(command).map(|found| interp.command_full_name(&found)?.text()).transpose()?;
        let world = interp.world();
        let object = world.objects.get_mut(id).ok_or(Fault::Deleted)?;
        (object.command, object.name, object.has_run_destructor) =
            (Some(command), name.unwrap_or_default(), false);
        world.roots.push(id);
    }
    define_roots(interp.world())
}

fn define_roots(world: &mut World) -> Result<()> {
    let roots = world.roots.clone();
    let &[object, class, slot_class, ref slot_objects @ ..] = &roots[..] else { return Ok(()) };
    for (id, methods) in
        [(object, core_methods::OF_OBJECTS), (class, core_methods::OF_CLASSES), (slot_class, slots::METHODS)]
    {
        world.set_class(id, class);
        if id != object {
            world.set_superclasses(id, &[object])?;
        }
        declare_natives(world, Owner::class(id), methods)?;
    }
    world.edit_class(class)?.constructor = Some(Rc::new(Method::Native(&core_methods::CLASS_CONSTRUCTOR)));
    declare_private(world, Owner::object(class), "new", None)?;
    declare_private(world, Owner::class(slot_class), "destroy", None)?;
    declare_default_operation(world, Owner::class(slot_class), "-append")?;
    for (&id, slot) in slot_objects.iter().zip(slots::SLOTS) {
        world.set_class(id, slot_class);
        declare_private(world, Owner::object(id), "Get", Some(Rc::new(Method::Getter(slot))))?;
        declare_private(world, Owner::object(id), "Set", Some(Rc::new(Method::Setter(slot))))?;
        if slot.replaces_by_default() {
            declare_default_operation(world, Owner::object(id), "-set")?;
        }
    }
    Ok(())
}

fn declare_natives(world: &mut World, owner: Owner, natives: &'static [Native]) -> Result<()> {
    let methods = &mut world.edit(owner)?.methods;
    natives.iter().try_for_each(|native| {
        let declaration =
            Declaration { method: Some(Rc::new(Method::Native(native))), is_public: native.is_public };
        methods.insert(native.name.into(), declaration).map(drop)
    })
}

fn declare_private(world: &mut World, owner: Owner, name: &str, method: Option<Rc<Method>>) -> Result<()> {
    world.edit(owner)?.methods.insert(name.into(), Declaration { method, is_public: false }).map(drop)
}

fn declare_default_operation(world: &mut World, owner: Owner, operation: &str) -> Result<()> {
    let forward = Method::forward(&["my".into(), operation.into()])?;
    declare_private(world, owner, slots::DEFAULT_OPERATION, Some(forward))
}
