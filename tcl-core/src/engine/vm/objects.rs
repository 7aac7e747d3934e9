//! What the VM needs of an object system, in order to call methods as quickly as procedures.
#![cfg_attr(not(feature = "oo"), expect(dead_code, reason = "nothing plugs in"))]

use std::any::Any;
use std::num::NonZeroU64;
use std::rc::Rc;

use slotmap::{Key, KeyData};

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

    /// A number that stands for the chains which calls on `handler` run, for as long as those stay the same.
    fn dispatch_of(&self, handler: &dyn Handler) -> Option<u64>;

    /// The object that `handler` is a command of, if its [dispatch](Self::dispatch_of) is that one.
    fn receiver(&self, handler: &dyn Handler, dispatch: u64) -> Option<Receiver>;
}

/// An object and its namespace, as bits that travel in two machine registers.
#[derive(Clone, Copy)]
pub(crate) struct Receiver(NonZeroU64, u64);

impl Receiver {
    #[inline(always)]
    pub(crate) fn new(object: KeyData, namespace: NamespaceId) -> Option<Self> {
        Some(Self(NonZeroU64::new(object.as_ffi())?, namespace.data().as_ffi()))
    }

    #[inline(always)]
    pub(super) fn parts(self) -> (KeyData, NamespaceId) {
        (KeyData::from_ffi(self.0.get()), KeyData::from_ffi(self.1).into())
    }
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
