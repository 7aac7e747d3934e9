//! What the VM needs of an object system, in order to call methods as quickly as procedures.
#![cfg_attr(not(feature = "oo"), expect(dead_code, reason = "nothing plugs in"))]

use std::any::Any;
use std::rc::Rc;

use slotmap::KeyData;

use super::receivers::{Receiver, Receivers};
use super::{Call, CallContext, Callee};
use crate::engine::command::CommandCache;
use crate::engine::command::procedure::Procedure;
use crate::engine::interp::State;

use crate::{Handler, NamespaceId, Value};

/// The objects of one interpreter.
pub(crate) trait ObjectSystem: Any {
    /// Those of a copy of the interpreter.
    fn fork(&self) -> Box<dyn ObjectSystem>;

    /// The body that `handler` would begin, given the word after its name and whose scope calls it.
    fn find_body<'a>(
        &'a self,
        state: &'a State,
        handler: &dyn Handler,
        method: Option<&Value>,
        caller: Option<&'a Callee>,
    ) -> Body<'a>;

    /// Whether `handler` is one of its own.
    fn claims(&self, handler: &dyn Handler) -> bool;

    /// The object that `handler` is a command of, if its chains are cached.
    fn receiver(&self, handler: &dyn Handler) -> Option<Receiver>;

    /// It outdates them whenever a receiver changes, unless that is by the deletion of its commands.
    fn receivers(&self) -> &Receivers;
}

/// What can be told of a call without changing anything.
pub(crate) enum Body<'a> {
    Found {
        call: Call<'a>,
        method: MethodCall,
        /// It runs as if its caller's caller had made it, as after `next`.
        passes_over_caller: bool,
    },
    /// It puts `prefix` in place of the first two words, and looks that up from `namespace`.
    Forwarded {
        prefix: &'a [Value],
        cache: &'a CommandCache,
        namespace: NamespaceId,
    },
    /// It links the variables that its arguments name to those of the namespace.
    Declaring(NamespaceId),
    /// A call in full has to come first.
    NotYet,
    Never,
}

/// The bodies that one call on an object may run through.
pub(crate) trait MethodChain: Any {
    fn context(&self, position: usize) -> &dyn CallContext;

    fn procedure(&self, position: usize) -> Option<&Procedure>;
}

/// A call on an object, at one link of its chain.
pub(crate) struct MethodCall {
    pub(crate) object: KeyData,
    pub(crate) namespace: NamespaceId,
    pub(crate) chain: Rc<dyn MethodChain>,
    pub(crate) position: u32,
    /// How many words of the call come before the arguments.
    pub(crate) skip: u32,
}
