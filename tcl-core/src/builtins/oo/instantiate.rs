//! Making an object: its namespace, its commands, and the run of its constructor.

use std::rc::Rc;

use super::fault::Fault;
use super::invoke::{Invocation, ObjectCommand};
use super::world::{Class, MEMBER_BYTES, Object, ObjectId};
use crate::engine::command::Implementation;
use crate::{Buffer, Charge, Error, Interp, NamespaceId, Result, Step, Text, Value, budget};

/// An object's place in the world and among its class's instances, its two handlers and its hook.
const OBJECT_BYTES: usize = MEMBER_BYTES + 3 * 64;

/// The names that a script has chosen for a new object.
#[derive(Default)]
pub(super) struct Naming {
    pub(super) command: Option<Text>,
    pub(super) namespace: Option<Text>,
}

impl Interp {
    /// Makes an instance of `class` without running its constructor.
    pub(super) fn allocate_object(&mut self, class: ObjectId, naming: &Naming) -> Result<ObjectId> {
        let place = naming.command.as_ref().map(|name| self.place_for_object(name)).transpose()?;
        let is_class = self.world().is_metaclass(class)?;
        let namespace = match naming.namespace.as_ref().filter(|name| self.find_namespace(name).is_none()) {
            Some(name) => self.ensure_namespace(name)?,
            None => {
                let home = self.home_of_objects()?;
                self.numbered_namespace(home)?
            }
        };
        let made = self.adopt_namespace(namespace, is_class).and_then(|id| {
            self.world().set_class(id, class);
            self.give_command(id, namespace, place)?;
            if is_class {
                let root = self.world().root_object();
                self.world().set_superclasses(id, &[root])?;
            }
            Ok(id)
        });
        made.inspect_err(|_| self.delete_namespace(namespace))
    }

    /// `::oo`, which is made again if it has been deleted.
    fn home_of_objects(&mut self) -> Result<NamespaceId> {
        let (helpers, namespaces) = (self.world().helpers, &self.state.namespaces);
        let home = namespaces.get(helpers).and_then(|helpers| helpers.parent);
        match home.filter(|&home| namespaces.is_alive(home)) {
            Some(home) => Ok(home),
            None => self.state.namespaces.ensure(self.global_namespace(), "oo"),
        }
    }

    fn place_for_object(&mut self, name: &Text) -> Result<(NamespaceId, Text)> {
        let (home, tail) = self.place_for(self.current_namespace(), name)?;
        if self.state.namespaces.get(home).is_some_and(|home| home.commands.get(&tail).is_some()) {
            return Err(Fault::NameTaken(name.clone()).into());
        }
        Ok((home, tail))
    }

    /// Makes `ObjN` in `home`, for the next number that no namespace or command there has.
    pub(super) fn numbered_namespace(&mut self, home: NamespaceId) -> Result<NamespaceId> {
        loop {
            budget::work(2)?;
            let number = self.world().serial + 1;
            let name = Value::join_strs(&["Obj", itoa::Buffer::new().format(number)])?.text()?;
            let home_now = self.state.namespaces.get(home);
            if home_now
                .is_none_or(|home| home.children.get(&name).is_none() && home.commands.get(&name).is_none())
            {
                return self.state.namespaces.create_child(home, name);
            }
            self.world().serial = number;
        }
    }

    /// Makes the object that lives in a new namespace. It has no class or public command yet.
    pub(super) fn adopt_namespace(&mut self, namespace: NamespaceId, is_class: bool) -> Result<ObjectId> {
        let mut path = Buffer::from_slice(&[self.world().helpers])?;
        if is_class && let Some(home) = self.find_namespace("::oo") {
            path.push(home)?;
        }
        let serial = self.world().serial + 1;
        let id = self.settle_object(namespace, serial, is_class)?;
        self.world().serial = serial;
        if let Some(home) = self.state.namespaces.get_mut(namespace) {
            // No code has run in the namespace, so no cache needs to hear of its path.
            home.path = path;
        }
        let handler = Implementation::Custom(Rc::new(ObjectCommand::Private(id)));
        let my = self.create_command(namespace, "my".into(), handler)?;
        self.world().objects.get_mut(id).ok_or(Fault::Deleted)?.my = Some(my);
        Ok(id)
    }

    /// Makes an object that has nothing yet, and ends with its namespace.
    #[inline]
    pub(super) fn settle_object(
        &mut self,
        namespace: NamespaceId,
        serial: u64,
        is_class: bool,
    ) -> Result<ObjectId> {
        budget::work(20)?;
        let charge = Charge::new(OBJECT_BYTES)?;
        let id = self.world().objects.insert(Object {
            name: Text::default(),
            command: None,
            my: None,
            namespace,
            class: ObjectId::default(),
            serial,
            own: None,
            as_class: is_class.then(Class::boxed),
            is_filtering: false,
            // There is nothing to destruct until the object is whole.
            has_run_destructor: true,
            is_dying: false,
            _charge: charge,
        });
        if let Some(home) = self.state.namespaces.get_mut(namespace) {
            home.on_delete = Some(Rc::new(move |interp, _| interp.destroy_object_of_namespace(id)));
        }
        Ok(id)
    }

    /// A command that has no place chosen for it is named after the namespace.
    fn give_command(
        &mut self,
        id: ObjectId,
        namespace: NamespaceId,
        place: Option<(NamespaceId, Text)>,
    ) -> Result<()> {
        let own = self.state.namespaces.get(namespace).ok_or(Fault::Deleted)?;
        let (home, tail, name) = match place {
            Some((home, tail)) => {
                let name = self.state.namespaces.get(home).ok_or(Fault::Deleted)?.qualify(&tail)?.text()?;
                (home, tail, name)
            }
            None => (own.parent.ok_or(Fault::Deleted)?, own.name.clone(), own.full_name.clone()),
        };
        let command =
            self.create_command(home, tail, Implementation::Custom(Rc::new(ObjectCommand::Public(id))))?;
        // Replacing a command runs its traces, which may have deleted the namespace.
        let object = self.world().objects.get_mut(id).ok_or(Fault::Deleted)?;
        (object.command, object.name, object.has_run_destructor) = (Some(command), name, false);
        Ok(())
    }

    /// Makes an instance of `class`, and begins its constructor with the words after `skip`.
    pub(super) fn begin_instance(
        &mut self,
        class: ObjectId,
        naming: &Naming,
        words: &[Value],
        skip: usize,
    ) -> Result<Step> {
        let chain = self.world().constructor_chain(class)?;
        let id = self.allocate_object(class, naming)?;
        if !chain.has_target() {
            return self.finish_construction(id, Ok(Value::EMPTY));
        }
        let invocation = Invocation::new(id, self.world().object(id)?, chain, skip);
        self.defer_construction(id, |result| result)?;
        self.begin_link(&invocation, words)
    }

    /// Has the rest of the running command decide whether a new object lives.
    pub(super) fn defer_construction(
        &mut self,
        id: ObjectId,
        adjust: fn(Result<Value>) -> Result<Value>,
    ) -> Result<()> {
        self.defer(move |interp, result| interp.finish_construction(id, adjust(result)))
            .inspect_err(|_| self.destroy_object(id))
    }

    /// Spares the first call of a new object its search, if its command is still named after its namespace.
    fn introduce(&self, id: ObjectId, name: &Value) -> Option<()> {
        let object = self.existing_world()?.objects.get(id)?;
        let (home, command) = (self.state.namespaces.get(object.namespace)?, self.command(object.command?)?);
        let is_so_named = home.full_name.as_value().is_identical(name)
            && home.name.as_value().is_identical(command.name().as_value())
            && home.parent == Some(command.namespace())
            && self.state.namespaces.is_alive(command.namespace())
            && !command.is_hidden();
        is_so_named.then(|| self.state.note_receiver(self.global_namespace(), name, &command))?.map(drop)
    }

    fn finish_construction(&mut self, id: ObjectId, result: Result<Value>) -> Result<Step> {
        match (result, self.world().name(id).map(Value::from)) {
            (Ok(_), Some(name)) => {
                self.introduce(id, &name);
                Ok(name.into())
            }
            (Ok(_), None) => Err(Fault::Stillborn.into()),
            (Err(error), _) => {
                self.destroy_object(id);
                Err(if error.is_error() { error } else { Error::new(error.value().clone()) })
            }
        }
    }
}
