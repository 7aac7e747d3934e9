//! Calling a method: an object's commands, and running one link of a call chain.

use std::any::Any;
use std::rc::Rc;

use slotmap::Key;

use super::chain::{Access, Chain, Link, Purpose};
use super::fault::Fault;
use super::method::{Forward, Method};
use super::roots::Root;
use super::world::{Object, ObjectId, Owner, World};
use crate::base::error::Abridged;
use crate::engine::command::procedure::Procedure;
use crate::engine::interp::State;
use crate::engine::source::Trail;
use crate::engine::vm::objects::{MethodCall, MethodChain};
use crate::engine::vm::{Call, CallContext, Callee};
use crate::{Command, Error, Handler, Interp, NamespaceId, Result, Step, Text, Value, budget};

/// An error trace quotes this many bytes of a name.
const QUOTED_BYTES: usize = 60;

pub(super) enum ObjectCommand {
    Public(ObjectId),
    /// The object's `my`.
    Private(ObjectId),
    /// The command of a predefined object, which may not have been made yet.
    Root(Root),
}

impl ObjectCommand {
    #[inline]
    pub(super) fn object(&self, interp: &mut Interp) -> Result<ObjectId> {
        match self {
            Self::Public(id) | Self::Private(id) => Ok(*id),
            Self::Root(root) => root.object(interp),
        }
    }

    #[inline]
    pub(super) fn is_public(&self) -> bool {
        !matches!(self, Self::Private(_))
    }
}

impl Handler for ObjectCommand {
    fn call(&self, interp: &mut Interp, _: &Command, words: &[Value]) -> Result<Step> {
        let id = self.object(interp)?;
        interp.begin_method(id, self.is_public(), words)
    }

    fn on_rename(&self, interp: &mut Interp, command: &Command) -> Result<()> {
        if self.is_public() {
            let (id, name) = (self.object(interp)?, interp.command_full_name(command)?.text()?);
            if let Some(object) = interp.world().objects.get_mut(id) {
                object.name = name;
            }
        }
        Ok(())
    }

    fn on_delete(&self, interp: &mut Interp, _: &Command) {
        if self.is_public()
            && let Ok(id) = self.object(interp)
        {
            interp.destroy_object_of_command(id);
        }
    }
}

/// A call on an object, at one link of its chain.
#[derive(Clone)]
pub(super) struct Invocation {
    pub(super) object: ObjectId,
    pub(super) namespace: NamespaceId,
    pub(super) chain: Rc<Chain>,
    pub(super) position: usize,
    /// How many words of the call come before the arguments.
    pub(super) skip: usize,
}

impl Invocation {
    /// The start of `chain`, which is not empty.
    #[inline(always)]
    pub(super) fn new(id: ObjectId, object: &Object, chain: Rc<Chain>, skip: usize) -> Self {
        Self { object: id, namespace: object.namespace, chain, position: 0, skip }
    }

    /// The call that a scope keeps.
    #[inline(always)]
    pub(super) fn of(call: &MethodCall) -> Option<Self> {
        Some(Self {
            object: call.object.into(),
            namespace: call.namespace,
            chain: (call.chain.clone() as Rc<dyn Any>).downcast().ok()?,
            position: call.position as usize,
            skip: call.skip as usize,
        })
    }

    /// The same call at another link.
    #[inline(always)]
    pub(super) fn at(&self, position: usize, skip: usize) -> Self {
        Self { chain: self.chain.clone(), position, skip, ..*self }
    }

    #[inline]
    pub(super) fn link(&self) -> &Link {
        &self.chain.links[self.position]
    }

    /// It is empty once the object has been destroyed.
    pub(super) fn object_name(&self, world: &World) -> Text {
        world.name(self.object).cloned().unwrap_or_default()
    }

    /// The same call at the link after this one. An object that has been destroyed has none.
    #[inline]
    pub(super) fn successor(&self, interp: &Interp, skip: usize) -> Result<Self> {
        self.next_link(&interp.state, skip)
            .ok_or_else(|| Fault::NothingNext(self.chain.purpose.noun()).into())
    }

    #[inline(always)]
    pub(super) fn next_link(&self, state: &State, skip: usize) -> Option<Self> {
        let has_next =
            self.position + 1 < self.chain.links.len() && state.namespaces.is_alive(self.namespace);
        has_next.then(|| self.at(self.position + 1, skip))
    }

    /// The call of the body of its link, if that has one.
    #[inline(always)]
    pub(super) fn call_of<'a>(&self, Link { method, variables, .. }: &'a Link) -> Option<Call<'a>> {
        let Method::Procedure(procedure) = &**method else { return None };
        let declared = (!variables.names.is_empty()).then_some(variables);
        Some(Call { procedure, namespace: self.namespace, skip: self.skip, declared })
    }

    #[inline]
    fn is_filtering(&self) -> bool {
        self.position < self.chain.filter_count || self.chain.access.is_within_filter
    }

    pub(super) fn wrong_args(&self, words: &[Value], usage: &str) -> Error {
        Error::wrong_args(&words[..self.skip], usage)
    }
}

impl From<Invocation> for MethodCall {
    #[inline(always)]
    fn from(Invocation { object, namespace, chain, position, skip }: Invocation) -> Self {
        Self { object: object.data(), namespace, chain, position: position as u32, skip: skip as u32 }
    }
}

impl MethodChain for Chain {
    fn context(&self, position: usize) -> &dyn CallContext {
        &self.links[position]
    }

    fn procedure(&self, position: usize) -> Option<&Procedure> {
        if let Method::Procedure(procedure) = &*self.links[position].method { Some(procedure) } else { None }
    }
}

impl CallContext for Link {
    fn describe(&self, interp: &Interp) -> String {
        let declarer = interp.existing_world().map_or("", |world| self.declarer_name(world));
        let role = match self.purpose {
            Purpose::Method | Purpose::Unknown => {
                format!("method \"{}\"", Abridged(&self.name, QUOTED_BYTES))
            }
            special => special.noun().to_owned(),
        };
        format!("{} \"{}\" {role}", self.declarer.side.noun(), Abridged(declarer, QUOTED_BYTES))
    }

    fn name(&self, interp: &Interp) -> Value {
        let declarer = interp.existing_world().map_or("", |world| self.declarer_name(world));
        let name = match self.purpose {
            Purpose::Method | Purpose::Unknown => &self.name,
            special => special.noun(),
        };
        format!("{} {}", Abridged(declarer, QUOTED_BYTES), Abridged(name, QUOTED_BYTES)).into()
    }

    fn declared_variables(&self) -> &[Text] {
        &self.variables.names
    }

    fn frame_details(&self, interp: &Interp) -> Option<[(&'static str, Value); 2]> {
        let declarer =
            interp.existing_world().map(|world| self.declarer_name(world).into()).unwrap_or_default();
        Some([("method", (&self.name).into()), (self.declarer.side.noun(), declarer)])
    }

    fn definition(&self) -> Option<Rc<Trail>> {
        match &*self.method {
            Method::Procedure(procedure) => procedure.definition.clone(),
            _ => None,
        }
    }
}

impl World {
    /// Starts a call whose chain is not cached, or is that of `unknown`.
    #[inline(never)]
    fn resolve_call(
        &mut self,
        id: ObjectId,
        name: Option<Text>,
        access: Access,
        words: &[Value],
    ) -> Result<Invocation> {
        let chain = match &name {
            Some(name) => self.method_chain(id, name, access)?,
            None => self.build_method_chain(Owner::object(id), None, access)?,
        };
        if !chain.has_target() {
            return Err(name.map_or_else(
                || Error::wrong_args(words, "method ?arg ...?"),
                |name| Fault::Uncallable(name).into(),
            ));
        }
        let skip = if chain.purpose == Purpose::Unknown { 1 } else { 2 };
        Ok(Invocation::new(id, self.object(id)?, chain, skip))
    }
}

impl Interp {
    /// Begins the method that `words[1]` names.
    #[inline]
    pub(super) fn begin_method(&mut self, id: ObjectId, is_public: bool, words: &[Value]) -> Result<Step> {
        let world = self.world();
        let object = world.object(id)?;
        let access = Access { is_public, is_within_filter: object.is_filtering };
        let name = words.get(1).map(Value::text).transpose()?;
        let invocation = match name.as_ref().and_then(|name| world.cached_chain(object, name, access)) {
            Some(chain) if chain.purpose == Purpose::Method => Invocation::new(id, object, chain.clone(), 2),
            _ => world.resolve_call(id, name, access, words)?,
        };
        self.begin_link(&invocation, words)
    }

    /// Begins a link. Only a chain with filters changes whether its object is filtering.
    #[inline(always)]
    pub(super) fn begin_link(&mut self, invocation: &Invocation, words: &[Value]) -> Result<Step> {
        if invocation.chain.filter_count == 0 {
            self.begin_method_of(invocation, words)
        } else {
            self.begin_marked(invocation, words)
        }
    }

    /// Begins a link, and marks its object as filtering or not for as long as that runs.
    #[inline(never)]
    pub(super) fn begin_marked(&mut self, invocation: &Invocation, words: &[Value]) -> Result<Step> {
        let (id, is_filtering) = (invocation.object, invocation.is_filtering());
        if self.world().objects.get(id).is_some_and(|object| object.is_filtering != is_filtering) {
            self.defer(move |interp, result| {
                interp.mark_filtering(id, !is_filtering);
                result.map(Step::from)
            })?;
            self.mark_filtering(id, is_filtering);
        }
        self.begin_method_of(invocation, words)
    }

    fn mark_filtering(&mut self, id: ObjectId, is_filtering: bool) {
        if let Some(object) = self.world().objects.get_mut(id) {
            object.is_filtering = is_filtering;
        }
        self.world().receivers.outdate();
    }

    #[inline(never)]
    fn begin_method_of(&mut self, invocation: &Invocation, words: &[Value]) -> Result<Step> {
        match invocation.call_of(invocation.link()) {
            Some(call) => self.begin_call(call, words, || Callee::Method(invocation.clone().into())),
            None => self.begin_frameless(invocation, words),
        }
    }

    #[inline(never)]
    fn begin_frameless(&mut self, invocation: &Invocation, words: &[Value]) -> Result<Step> {
        let Invocation { namespace, skip, .. } = *invocation;
        match (&*invocation.link().method, &words[skip..]) {
            (Method::Procedure(_), _) => unreachable!("a procedure gets a frame"),
            (Method::Forward(forward), _) => self.begin_forward(forward, namespace, words, skip),
            (Method::Native(native), arguments) if native.arity.contains(&arguments.len()) => {
                (native.begin)(self, invocation, words)
            }
            (Method::Native(native), _) => Err(invocation.wrong_args(words, native.usage)),
            (Method::Getter(slot), []) => slot.get(self).map(Step::from),
            (Method::Getter(_), _) => Err(invocation.wrong_args(words, "")),
            (Method::Setter(slot), [items]) => slot.set(self, items).map(|()| Value::EMPTY.into()),
            (Method::Setter(_), _) => Err(invocation.wrong_args(words, "list")),
        }
    }

    fn begin_forward(
        &mut self,
        forward: &Forward,
        namespace: NamespaceId,
        words: &[Value],
        skip: usize,
    ) -> Result<Step> {
        let (prefix, (written, arguments)) = (&forward.prefix, words.split_at(skip));
        budget::work((prefix.len() + arguments.len()) / 4)?;
        let begun =
            Value::with_joined(prefix, arguments, |call| self.begin_cached(&forward.cache, namespace, call));
        begun.map_err(|error| error.respell_usage(written, prefix.len()))
    }
}
