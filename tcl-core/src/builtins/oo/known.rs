//! Plugging the objects into the VM, whose fast tier finds a method's body from what is cached.

use std::any::Any;

use slotmap::Key;

use super::chain::{Access, Chain, Purpose};
use super::context::Next;
use super::invoke::{Invocation, ObjectCommand};
use super::method::Method;
use super::world::{ObjectId, World};
use crate::engine::interp::State;
use crate::{Handler, Value};

use crate::engine::vm::Callee;
use crate::engine::vm::objects::{Body, MethodCall, ObjectSystem};
use crate::engine::vm::receivers::{Receiver, Receivers};

impl ObjectSystem for World {
    fn fork(&self) -> Box<dyn ObjectSystem> {
        let mut fork = Self { destruction_depth: 0, ..self.clone() };
        fork.objects.values_mut().for_each(|object| object.is_filtering = false);
        Box::new(fork)
    }

    fn find_body<'a>(
        &'a self,
        state: &'a State,
        handler: &dyn Handler,
        method: Option<&Value>,
        caller: Option<&'a Callee>,
    ) -> Body<'a> {
        let (id, is_public) = match (object_of(handler), caller) {
            (Some(found), _) => found,
            (None, Some(Callee::Method(running))) if (handler as &dyn Any).is::<Next>() => {
                return after(state, running).unwrap_or(Body::Never);
            }
            _ => return Body::Never,
        };
        let method = method.and_then(Value::cheap_text);
        let (Some(object), Some(method)) = (self.objects.get(id), method) else { return Body::Never };
        match self.cached_chain(object, &method, Access { is_public, is_within_filter: object.is_filtering })
        {
            Some(chain) if chain.purpose == Purpose::Method => {
                body(chain, Invocation::new(id, object, chain.clone(), 2), false)
            }
            Some(_) => Body::Never,
            None => Body::NotYet,
        }
    }

    fn claims(&self, handler: &dyn Handler) -> bool {
        object_of(handler).is_some() || (handler as &dyn Any).is::<Next>()
    }

    fn receiver(&self, handler: &dyn Handler) -> Option<Receiver> {
        let (id, is_public) = object_of(handler)?;
        let object = self.objects.get(id)?;
        let dispatch = self.dispatch(object, is_public)?;
        Some(Receiver { object: id.data(), namespace: object.namespace, dispatch })
    }

    fn receivers(&self) -> &Receivers {
        &self.receivers
    }
}

/// The object that `handler` is a command of, and whether it is the public one.
#[inline(always)]
fn object_of(handler: &dyn Handler) -> Option<(ObjectId, bool)> {
    match *(handler as &dyn Any).downcast_ref()? {
        ObjectCommand::Public(id) => Some((id, true)),
        ObjectCommand::Private(id) => Some((id, false)),
        ObjectCommand::Root(_) => None,
    }
}

/// What `next` runs.
fn after<'a>(state: &State, running: &'a MethodCall) -> Option<Body<'a>> {
    let chain = (&*running.chain as &dyn Any).downcast_ref()?;
    Some(body(chain, Invocation::of(running)?.next_link(state, 1)?, true))
}

/// `chain` is that of `invocation`. Filters are left to a call in full.
#[inline(always)]
fn body(chain: &Chain, invocation: Invocation, passes_over_caller: bool) -> Body<'_> {
    let (link, namespace) = (&chain.links[invocation.position], invocation.namespace);
    match (invocation.call_of(link), &*link.method) {
        _ if chain.filter_count > 0 => Body::Never,
        (Some(call), _) => Body::Found { call, method: invocation.into(), passes_over_caller },
        _ if passes_over_caller => Body::Never,
        (_, Method::Forward(forward)) => {
            Body::Forwarded { prefix: &forward.prefix, cache: &forward.cache, namespace }
        }
        (_, Method::Native(native)) if native.name == "variable" => Body::Declaring(namespace),
        _ => Body::Never,
    }
}
