//! Finding the body that a call of a method runs, from what is cached, for the VM's fast tier.

use std::any::Any;

use super::chain::{Access, Chain, Purpose};
use super::context::Next;
use super::invoke::{Invocation, ObjectCommand};
use super::world::ObjectId;
use crate::Command;
use crate::base::value::Slot;
use crate::engine::command::Implementation;
use crate::engine::interp::State;
use crate::engine::vm::{Call, Callee};

/// What a command is to the object system. Its record has this, so that a call need not ask the handler.
#[derive(Clone, Copy, Default)]
pub(crate) struct Role(Part);

#[derive(Clone, Copy, Default)]
enum Part {
    #[default]
    None,
    Object {
        id: ObjectId,
        is_public: bool,
    },
    Next,
}

impl Role {
    pub(crate) fn of(implementation: &Implementation) -> Self {
        let Implementation::Custom(handler) = implementation else { return Self::default() };
        let handler = &**handler as &dyn Any;
        Self(match handler.downcast_ref() {
            Some(&ObjectCommand::Public(id)) => Part::Object { id, is_public: true },
            Some(&ObjectCommand::Private(id)) => Part::Object { id, is_public: false },
            None if handler.is::<Next>() => Part::Next,
            _ => Part::None,
        })
    }
}

/// What can be told of a call without changing anything.
pub(crate) enum Known<'a> {
    Link {
        call: Call<'a>,
        invocation: Invocation,
        is_next: bool,
    },
    /// Its chain has yet to be made.
    NotYet,
    Never,
}

impl<'a> Known<'a> {
    /// `chain` is that of `invocation`.
    #[inline(always)]
    fn link(chain: &'a Chain, invocation: Invocation, is_next: bool) -> Self {
        match invocation.call_of(&chain.links[invocation.position]) {
            Some(call) if chain.filter_count == 0 => Self::Link { call, invocation, is_next },
            _ => Self::Never,
        }
    }
}

impl Invocation {
    /// The link that `command` would begin, if it is an object's or `next`, and no filter is involved.
    #[inline(always)]
    pub(crate) fn known<'a>(
        state: &'a State,
        command: &Command,
        method: Option<&Slot>,
        caller: Option<&'a Callee>,
    ) -> Known<'a> {
        let (id, is_public) = match (command.role().0, caller) {
            (Part::Object { id, is_public }, _) => (id, is_public),
            (Part::Next, Some(Callee::Method(running))) => {
                let Some(next) = running.next_link(state, 1) else { return Known::Never };
                return Known::link(&running.chain, next, true);
            }
            _ => return Known::Never,
        };
        let (Some(world), Some(method)) = (state.world.as_deref(), method.and_then(Slot::read)) else {
            return Known::Never;
        };
        let (Some(object), Some(method)) = (world.objects.get(id), method.into_text()) else {
            return Known::Never;
        };
        match world.cached_chain(object, &method, Access { is_public, is_within_filter: object.is_filtering })
        {
            Some(chain) if chain.purpose == Purpose::Method => {
                Known::link(chain, Self::new(id, object, chain.clone(), 2), false)
            }
            Some(_) => Known::Never,
            None => Known::NotYet,
        }
    }
}
