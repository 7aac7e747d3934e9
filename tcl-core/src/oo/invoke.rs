//! Calling a method: an object's commands, and running one link of a call chain.

use std::rc::Rc;

use smallvec::SmallVec;

use super::chain::{Access, Chain, Link, Purpose};
use super::fault::Fault;
use super::method::{Forward, Method};
use super::roots::Root;
use super::world::{ObjectId, World};
use crate::error::Abridged;
use crate::source::Trail;
use crate::vm::{Call, CallContext, Callee};
use crate::{Buffer, Command, Error, Handler, Interp, NamespaceId, Result, Step, Text, Value, budget};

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
    /// For when the object is deleted while the method runs.
    last_name: Text,
    pub(super) chain: Rc<Chain>,
    pub(super) position: usize,
    /// How many words of the call come before the arguments.
    pub(super) skip: usize,
}

impl Invocation {
    /// The start of `chain`, which is not empty.
    #[inline]
    pub(super) fn new(world: &World, id: ObjectId, chain: Rc<Chain>, skip: usize) -> Result<Self> {
        let object = world.object(id)?;
        Ok(Self {
            object: id,
            namespace: object.namespace,
            last_name: object.name.clone(),
            chain,
            position: 0,
            skip,
        })
    }

    #[inline]
    pub(super) fn link(&self) -> &Link {
        &self.chain.links[self.position]
    }

    pub(super) fn object_name<'a>(&'a self, world: &'a World) -> &'a Text {
        world.name(self.object).unwrap_or(&self.last_name)
    }

    /// The same call at the link after this one.
    pub(super) fn successor(&self, world: &World, skip: usize) -> Result<Self> {
        if self.position + 1 < self.chain.links.len() && world.objects.contains_key(self.object) {
            Ok(Self { position: self.position + 1, skip, ..self.clone() })
        } else {
            Err(Fault::NothingNext(self.chain.purpose.noun()).into())
        }
    }

    #[inline]
    fn is_filtering(&self) -> bool {
        self.position < self.chain.filter_count || self.chain.access.is_within_filter
    }

    pub(super) fn wrong_args(&self, words: &[Value], usage: &str) -> Error {
        Error::wrong_args(&words[..self.skip], usage)
    }
}

impl CallContext for Invocation {
    fn describe(&self, interp: &Interp) -> String {
        let link = self.link();
        let declarer = interp.extension().map_or("", |world| link.declarer_name(world));
        let role = match self.chain.purpose {
            Purpose::Method | Purpose::Unknown => {
                format!("method \"{}\"", Abridged(&link.name, QUOTED_BYTES))
            }
            special => special.noun().to_owned(),
        };
        format!("{} \"{}\" {role}", link.declarer.side.noun(), Abridged(declarer, QUOTED_BYTES))
    }

    fn declared_variables(&self) -> &[Text] {
        &self.link().variables
    }

    fn frame_details(&self, interp: &Interp) -> Vec<(&'static str, Value)> {
        let link = self.link();
        let declarer = interp.extension().map(|world| link.declarer_name(world).into()).unwrap_or_default();
        vec![("method", (&link.name).into()), (link.declarer.side.noun(), declarer)]
    }

    fn definition(&self) -> Option<Rc<Trail>> {
        match &*self.link().method {
            Method::Procedure(procedure) => procedure.definition.clone(),
            _ => None,
        }
    }
}

impl Interp {
    /// Begins the method that `words[1]` names.
    #[inline]
    pub(super) fn begin_method(&mut self, id: ObjectId, is_public: bool, words: &[Value]) -> Result<Step> {
        let world = self.world();
        let access = Access { is_public, is_within_filter: world.object(id)?.is_filtering };
        let owner = world.dispatcher(id);
        let chain = match words.get(1) {
            Some(name) => world.method_chain(owner, &name.text()?, access)?,
            None => world.build_method_chain(owner, None, access)?,
        };
        if !chain.has_target() {
            return Err(match words.get(1) {
                Some(name) => Fault::Uncallable(name.text()?).into(),
                None => Error::wrong_args(words, "method ?arg ...?"),
            });
        }
        let skip = if chain.purpose == Purpose::Unknown { 1 } else { 2 };
        let invocation = Invocation::new(world, id, chain, skip)?;
        if invocation.chain.filter_count == 0 {
            self.begin_implementation_of(invocation, words)
        } else {
            self.begin_link(invocation, words)
        }
    }

    /// Begins a link, and marks its object as filtering or not for as long as that runs.
    pub(super) fn begin_link(&mut self, invocation: Invocation, words: &[Value]) -> Result<Step> {
        let (id, is_filtering) = (invocation.object, invocation.is_filtering());
        if self.world().objects.get(id).is_some_and(|object| object.is_filtering != is_filtering) {
            self.defer(move |interp, result| {
                interp.mark_filtering(id, !is_filtering);
                result.map(Step::from)
            })?;
            self.mark_filtering(id, is_filtering);
        }
        self.begin_implementation_of(invocation, words)
    }

    fn mark_filtering(&mut self, id: ObjectId, is_filtering: bool) {
        if let Some(object) = self.world().objects.get_mut(id) {
            object.is_filtering = is_filtering;
        }
    }

    #[inline]
    fn begin_implementation_of(&mut self, invocation: Invocation, words: &[Value]) -> Result<Step> {
        let method = invocation.link().method.clone();
        let Invocation { namespace, skip, .. } = invocation;
        match (&*method, &words[skip..]) {
            (Method::Procedure(procedure), _) => {
                let callee = Callee::Context(Rc::new(invocation));
                self.begin_call(Call { procedure, namespace, skip, callee }, words)
            }
            (Method::Forward(forward), _) => self.begin_forward(forward, namespace, words, skip),
            (Method::Native(native), arguments) if native.arity.contains(&arguments.len()) => {
                (native.begin)(self, &invocation, words)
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
        let count = prefix.len() + arguments.len();
        budget::work(count / 4)?;
        let begun = if count <= 8 {
            let call: SmallVec<[Value; 8]> = prefix.iter().chain(arguments).cloned().collect();
            self.begin_cached(&forward.cache, namespace, &call)
        } else {
            let mut call = Buffer::from_slice(prefix)?;
            call.extend_from_slice(arguments)?;
            self.begin_cached(&forward.cache, namespace, &call)
        };
        begun.map_err(|error| error.respell_usage(written, prefix.len()))
    }
}
