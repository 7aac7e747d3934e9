//! Destroying an object, with whatever depends on it. Deleting its command or namespace does that too.

#![expect(
    clippy::disallowed_methods,
    reason = "destruction cannot stop halfway, and is in proportion to what was built"
)]

use super::invoke::Invocation;
use super::world::{ObjectId, World};
use crate::{Buffer, Interp, Result, Step, Value, budget};

/// Objects can own one another through their namespaces to any depth. Beyond this one, they wait
/// for the outermost destruction, which keeps the native stack small.
const NESTED_DESTRUCTIONS: u32 = 24;

impl World {
    /// Those that depend on a class and are not yet dying, in the reverse of the order they go in.
    fn living_dependents(&self, id: ObjectId) -> Buffer<ObjectId> {
        let members = self.class(id).into_iter().flat_map(|class| class.dependents()).flatten();
        let is_living =
            |&other: &ObjectId| other != id && self.objects.get(other).is_some_and(|found| !found.is_dying);
        Buffer::collect_overdrawing(
            members.map(|&(_, member)| member).inspect(|_| budget::accrue(1)).filter(is_living),
        )
    }

    /// Says whether the object was alive until now.
    fn condemn(&mut self, id: ObjectId) -> bool {
        self.objects.get_mut(id).is_some_and(|object| !std::mem::replace(&mut object.is_dying, true))
    }

    /// The destructor's call, if there is one and it has not run.
    fn take_destructor(&mut self, id: ObjectId) -> Result<Option<Invocation>> {
        if self
            .objects
            .get_mut(id)
            .is_none_or(|object| std::mem::replace(&mut object.has_run_destructor, true))
        {
            return Ok(None);
        }
        let chain = self.destructor_chain(id)?;
        let object = self.object(id)?;
        Ok(chain.has_target().then(|| Invocation::new(id, object, chain, 0)))
    }
}

impl Interp {
    /// What `destroy` does. Only this way can the destructor yield, or its error be caught.
    pub(super) fn begin_destruction(&mut self, id: ObjectId) -> Result<Step> {
        let Some(destructor) = self.world().take_destructor(id)? else {
            self.destroy_object(id);
            return Ok(Value::EMPTY.into());
        };
        self.defer(move |interp, result| {
            interp.destroy_object(id);
            result.map(Step::from)
        })?;
        self.begin_marked(&destructor, &[])
    }

    /// Goes by way of the object's command, whose traces then still find the object.
    pub(super) fn destroy_object(&mut self, id: ObjectId) {
        if let Some(command) = self.world().objects.get(id).and_then(|object| object.command) {
            self.delete_command(command);
        }
    }

    pub(super) fn destroy_object_of_command(&mut self, id: ObjectId) {
        if let Some(object) = self.world().objects.get_mut(id) {
            object.command = None;
            self.destroy_once(id, true);
        }
    }

    pub(super) fn destroy_object_of_namespace(&mut self, id: ObjectId) {
        self.destroy_once(id, false);
    }

    fn destroy_once(&mut self, id: ObjectId, with_namespace: bool) {
        let has_stack = self.check_native_stack().is_ok();
        let world = self.world();
        if !world.condemn(id) {
            return;
        }
        if world.destruction_depth >= NESTED_DESTRUCTIONS || world.destruction_depth > 0 && !has_stack {
            world.postponed.push_overdrawing(id);
            return;
        }
        world.destruction_depth += 1;
        let is_outermost = world.destruction_depth == 1;
        self.destroy_dependents(id);
        self.dismantle(id, with_namespace);
        while is_outermost && let Some(id) = self.world().postponed.pop() {
            self.destroy_dependents(id);
            self.dismantle(id, true);
        }
        self.world().destruction_depth -= 1;
    }

    /// Destroys the instances, subclasses and users of a class, each after its own dependents.
    pub(super) fn destroy_dependents(&mut self, class: ObjectId) {
        if self.world().class(class).is_none() {
            return;
        }
        let mut path = Buffer::collect_overdrawing([(class, Buffer::new())]);
        while let Some((id, waiting)) = path.last_mut() {
            if waiting.is_empty() {
                // Destructors may have made more since the last look.
                *waiting = self.world().living_dependents(*id);
                waiting.retain(|&dependent| dependent != class);
            }
            let id = *id;
            match waiting.pop() {
                Some(dependent) if self.world().condemn(dependent) => {
                    // As in Tcl, an object does not run the destructor of the mixin that it dies with.
                    self.world().remove_mixin(dependent, id);
                    path.push_overdrawing((dependent, Buffer::new()));
                }
                Some(_) => {}
                None if id == class => return,
                None => {
                    path.pop();
                    self.dismantle(id, true);
                }
            }
        }
    }

    /// Runs the destructor of a condemned object, and takes the object apart.
    fn dismantle(&mut self, id: ObjectId, with_namespace: bool) {
        // A limit that stays exceeded is met again by the destructor.
        let _ = self.pace(20);
        let destructed = match self.world().take_destructor(id) {
            Ok(Some(destructor)) if self.check_alive().is_ok() => {
                let outcome = self.run(|interp| interp.begin_marked(&destructor, &[]));
                // A class's destructor may have given it new dependents.
                self.destroy_dependents(id);
                outcome.map(drop)
            }
            other => other.map(drop),
        };
        if let Err(error) = destructed {
            self.background_error(error);
        }
        self.destroy_object(id);
        let Some(object) = self.world().remove(id) else { return };
        if let Some(my) = object.my {
            self.delete_command(my);
        }
        if with_namespace {
            self.delete_namespace(object.namespace);
        }
    }
}
