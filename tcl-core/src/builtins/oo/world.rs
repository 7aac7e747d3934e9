//! The objects and classes of one interpreter, and the links between them.
//!
//! Everything is named by id, and an id may outlive what it names: scripts run while objects are
//! half destroyed, so every reader tolerates a missing one.

use std::any::Any;
use std::rc::Rc;

use super::chain::ChainCache;
use super::fault::Fault;
use super::invoke::ObjectCommand;
use super::method::Method;
use crate::base::arena::Arena;
use crate::engine::vm::receivers::Receivers;
use crate::{Buffer, Charge, CommandId, Interp, NamespaceId, Result, Table, Text, Value, budget};

slotmap::new_key_type! {
    pub(super) struct ObjectId;
}

/// Which half of an object a definition belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    /// What `oo::objdefine` changes: it applies to the object itself.
    Object,
    /// What `oo::define` changes: it applies to the instances.
    Class,
}

/// One half of one object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Owner {
    pub(super) id: ObjectId,
    pub(super) side: Side,
}

#[derive(Clone, Default)]
pub(super) struct World {
    pub(super) objects: Arena<ObjectId, Object>,
    /// The predefined objects, in the order of their table. Empty until first use.
    #[expect(clippy::disallowed_types, reason = "one for each predefined object")]
    pub(super) roots: Vec<ObjectId>,
    /// The namespace on every object's path.
    pub(super) helpers: NamespaceId,
    /// Counts the objects made, and numbers their namespaces.
    pub(super) serial: u64,
    /// Changes with any class that others depend on.
    pub(super) epoch: u64,
    pub(super) receivers: Receivers,
    /// Destructions under way inside one another, and those left for the outermost to do.
    pub(super) destruction_depth: u32,
    pub(super) postponed: Buffer<ObjectId>,
}

#[derive(Clone)]
pub(super) struct Object {
    /// The full name of its command.
    pub(super) name: Text,
    pub(super) command: Option<CommandId>,
    pub(super) my: Option<CommandId>,
    pub(super) namespace: NamespaceId,
    pub(super) class: ObjectId,
    pub(super) serial: u64,
    /// Most objects have no definitions of their own, and so share their class's call chains.
    pub(super) own: Option<Box<Definition>>,
    pub(super) as_class: Option<Box<Class>>,
    /// A filter is running, so calls on the object are not filtered.
    pub(super) is_filtering: bool,
    pub(super) has_run_destructor: bool,
    pub(super) is_dying: bool,
    pub(super) _charge: Charge,
}

#[derive(Clone)]
pub(super) struct Definition {
    pub(super) methods: Table<Declaration>,
    pub(super) mixins: Buffer<ObjectId>,
    pub(super) filters: Buffer<Text>,
    pub(super) variables: Rc<Buffer<Text>>,
    pub(super) cache: ChainCache,
    /// Also pays for its places in the member sets of its mixins.
    charge: Charge,
}

#[derive(Clone)]
pub(super) struct Declaration {
    /// `export` and `unexport` may declare only the visibility of an inherited method.
    pub(super) method: Option<Rc<Method>>,
    pub(super) is_public: bool,
}

#[derive(Clone)]
pub(super) struct Class {
    pub(super) definition: Definition,
    pub(super) superclasses: Buffer<ObjectId>,
    pub(super) constructor: Option<Rc<Method>>,
    pub(super) destructor: Option<Rc<Method>>,
    pub(super) instances: Members,
    pub(super) subclasses: Members,
    pub(super) mixing_objects: Members,
    pub(super) mixing_classes: Members,
    /// Also pays for its places in the member sets of its superclasses.
    charge: Charge,
}

/// Objects with their serial numbers, so the oldest first.
#[expect(clippy::disallowed_types, reason = "each member pays `MEMBER_BYTES` for its place")]
pub(super) type Members = std::collections::BTreeSet<(u64, ObjectId)>;

/// A place in a member set, whose nodes may be half empty.
pub(super) const MEMBER_BYTES: usize = 48;
/// A class with the first node of each of its member sets.
const CLASS_BYTES: usize = size_of::<Class>() + 4 * 200;

impl Definition {
    fn new() -> Self {
        Self {
            methods: Table::new(),
            mixins: Buffer::new(),
            filters: Buffer::new(),
            variables: Rc::default(),
            cache: ChainCache::default(),
            charge: Charge::overdraw(size_of::<Self>() + 64),
        }
    }
}

impl Class {
    pub(super) fn boxed() -> Box<Self> {
        Box::new(Self {
            definition: Definition::new(),
            superclasses: Buffer::new(),
            constructor: None,
            destructor: None,
            instances: Members::new(),
            subclasses: Members::new(),
            mixing_objects: Members::new(),
            mixing_classes: Members::new(),
            charge: Charge::overdraw(CLASS_BYTES),
        })
    }

    /// The sets of those that cannot outlive it.
    pub(super) fn dependents(&self) -> [&Members; 4] {
        [&self.instances, &self.mixing_objects, &self.subclasses, &self.mixing_classes]
    }
}

impl Owner {
    pub(super) fn object(id: ObjectId) -> Self {
        Self { id, side: Side::Object }
    }

    pub(super) fn class(id: ObjectId) -> Self {
        Self { id, side: Side::Class }
    }
}

impl Side {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Object => "object",
            Self::Class => "class",
        }
    }
}

impl World {
    pub(super) fn root_object(&self) -> ObjectId {
        self.roots.first().copied().unwrap_or_default()
    }

    pub(super) fn root_class(&self) -> ObjectId {
        self.roots.get(1).copied().unwrap_or_default()
    }

    #[inline]
    pub(super) fn object(&self, id: ObjectId) -> Result<&Object> {
        self.objects.get(id).ok_or_else(|| Fault::Deleted.into())
    }

    #[inline]
    pub(super) fn class(&self, id: ObjectId) -> Option<&Class> {
        self.objects.get(id)?.as_class.as_deref()
    }

    #[inline]
    pub(super) fn class_mut(&mut self, id: ObjectId) -> Option<&mut Class> {
        self.objects.get_mut(id)?.as_class.as_deref_mut()
    }

    pub(super) fn name(&self, id: ObjectId) -> Option<&Text> {
        self.objects.get(id).map(|object| &object.name)
    }

    /// The names of those of `ids` that still exist.
    pub(super) fn names(&self, ids: &[ObjectId]) -> Result<Value> {
        Value::list(ids.iter().filter_map(|&id| self.name(id)))
    }

    #[inline]
    pub(super) fn definition(&self, owner: Owner) -> Option<&Definition> {
        match owner.side {
            Side::Object => self.objects.get(owner.id)?.own.as_deref(),
            Side::Class => self.class(owner.id).map(|class| &class.definition),
        }
    }

    /// A definition that is about to change. Call chains that were made from it are forgotten.
    pub(super) fn edit(&mut self, owner: Owner) -> Result<&mut Definition> {
        if owner.side == Side::Class {
            return self.edit_class(owner.id).map(|class| &mut class.definition);
        }
        let object = self.objects.get_mut(owner.id).ok_or(Fault::Deleted)?;
        let definition = object.own.get_or_insert_with(|| Box::new(Definition::new()));
        definition.cache = ChainCache::default();
        self.receivers.outdate();
        Ok(definition)
    }

    /// As [`edit`](Self::edit), for all of a class.
    pub(super) fn edit_class(&mut self, id: ObjectId) -> Result<&mut Class> {
        let class =
            self.objects.get_mut(id).ok_or(Fault::Deleted)?.as_class.as_deref_mut().ok_or(Fault::Misuse)?;
        class.definition.cache = ChainCache::default();
        self.receivers.outdate();
        self.epoch += u64::from(class.dependents().iter().any(|members| !members.is_empty()));
        Ok(class)
    }

    /// Moves `member` from one set of each class in `old` to that of each class in `new`.
    #[expect(
        clippy::disallowed_methods,
        reason = "one pass over lists that were paid for when they were set"
    )]
    fn relink(
        &mut self,
        member: ObjectId,
        old: &[ObjectId],
        new: &[ObjectId],
        set: fn(&mut Class) -> &mut Members,
    ) {
        let Some(member) = self.objects.get(member).map(|object| (object.serial, member)) else { return };
        budget::accrue(4 * (old.len() + new.len()));
        for &id in old {
            if let Some(class) = self.class_mut(id) {
                set(class).remove(&member);
            }
        }
        for &id in new {
            if let Some(class) = self.class_mut(id) {
                set(class).insert(member);
            }
        }
    }

    pub(super) fn set_class(&mut self, id: ObjectId, class: ObjectId) {
        let Some(object) = self.objects.get_mut(id) else { return };
        let old = std::mem::replace(&mut object.class, class);
        if let Some(own) = &mut object.own {
            own.cache = ChainCache::default();
        }
        if old != ObjectId::default() {
            self.receivers.outdate();
        }
        self.relink(id, &[old], &[class], |class| &mut class.instances);
    }

    pub(super) fn set_mixins(&mut self, owner: Owner, mixins: &[ObjectId]) -> Result<()> {
        let definition = self.edit(owner)?;
        let new = Buffer::from_slice(mixins)?;
        definition.charge.grow(new.len() * MEMBER_BYTES)?;
        let old = std::mem::replace(&mut definition.mixins, new);
        definition.charge.shrink(old.len() * MEMBER_BYTES);
        self.relink(owner.id, &old, mixins, mixing_set(owner.side));
        Ok(())
    }

    pub(super) fn remove_mixin(&mut self, id: ObjectId, mixin: ObjectId) {
        if let Some(own) = self.objects.get_mut(id).and_then(|object| object.own.as_mut()) {
            own.mixins.retain(|&other| other != mixin);
            own.cache = ChainCache::default();
            self.receivers.outdate();
            self.relink(id, &[mixin], &[], mixing_set(Side::Object));
        }
    }

    pub(super) fn set_superclasses(&mut self, id: ObjectId, superclasses: &[ObjectId]) -> Result<()> {
        let class = self.edit_class(id)?;
        let new = Buffer::from_slice(superclasses)?;
        class.charge.grow(new.len() * MEMBER_BYTES)?;
        let old = std::mem::replace(&mut class.superclasses, new);
        class.charge.shrink(old.len() * MEMBER_BYTES);
        self.relink(id, &old, superclasses, |class| &mut class.subclasses);
        Ok(())
    }

    /// Makes a class a plain object.
    pub(super) fn remove_class(&mut self, id: ObjectId) {
        let Some(class) = self.objects.get_mut(id).and_then(|object| object.as_class.take()) else { return };
        self.receivers.outdate();
        self.epoch += u64::from(class.dependents().iter().any(|members| !members.is_empty()));
        self.relink(id, &class.superclasses, &[], |class| &mut class.subclasses);
        self.relink(id, &class.definition.mixins, &[], mixing_set(Side::Class));
    }

    pub(super) fn remove(&mut self, id: ObjectId) -> Option<Object> {
        self.remove_class(id);
        let object = self.objects.get_mut(id)?;
        let (class, own) = (object.class, object.own.take());
        if let Some(own) = own {
            self.relink(id, &own.mixins, &[], mixing_set(Side::Object));
        }
        self.relink(id, &[class], &[], |class| &mut class.instances);
        self.objects.remove(id)
    }
}

fn mixing_set(side: Side) -> fn(&mut Class) -> &mut Members {
    match side {
        Side::Object => |class| &mut class.mixing_objects,
        Side::Class => |class| &mut class.mixing_classes,
    }
}

impl Interp {
    #[inline]
    pub(super) fn world(&mut self) -> &mut World {
        let objects = self.state.objects.get_or_insert_with(|| Box::<World>::default());
        (&mut **objects as &mut dyn Any).downcast_mut().expect("there is one object system")
    }

    /// The objects, if there have been any.
    #[inline]
    pub(super) fn existing_world(&self) -> Option<&World> {
        (self.state.objects.as_deref()? as &dyn Any).downcast_ref()
    }

    /// The object that `name` means in `namespace`, if any.
    pub(super) fn find_object_in(
        &mut self,
        namespace: NamespaceId,
        name: &Value,
    ) -> Result<Option<ObjectId>> {
        let command =
            self.find_command_in(namespace, &name.text()?).map(|command| self.state.origin_of(&command));
        match command.as_ref().and_then(|command| command.handler::<ObjectCommand>()) {
            Some(handler) if handler.is_public() => {
                handler.object(self).map(|id| self.world().objects.get(id).map(|_| id))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn require_object_in(&mut self, namespace: NamespaceId, name: &Value) -> Result<ObjectId> {
        match self.find_object_in(namespace, name)? {
            Some(id) => Ok(id),
            None => Err(Fault::NoObject(name.text()?).into()),
        }
    }

    pub(super) fn require_object(&mut self, name: &Value) -> Result<ObjectId> {
        self.require_object_in(self.current_namespace(), name)
    }

    /// The class that `name` means. `fault` is for an object that is not one.
    pub(super) fn require_class(&mut self, name: &Value, fault: fn(Text) -> Fault) -> Result<ObjectId> {
        let id = self.require_object(name)?;
        if self.world().class(id).is_some() { Ok(id) } else { Err(fault(name.text()?).into()) }
    }
}
