//! What a site remembers of the method that it calls, which serves every object that dispatches alike.

use std::rc::{Rc, Weak};

use crate::engine::compile::Bytecode;
use crate::engine::vm::Call;
use crate::engine::vm::declared::Use;
use crate::engine::vm::objects::{MethodCall, MethodChain};
use crate::{Buffer, Charge};

/// That the site's second word names a method whose code accepts the rest. It is only used while a call
/// is entered, so a fork that is paused in a call does not mind a change.
#[derive(Clone)]
pub(super) struct MethodPlan {
    /// See [`ObjectSystem::dispatch_of`](crate::engine::vm::objects::ObjectSystem::dispatch_of).
    pub(super) dispatch: u64,
    pub(super) chain: Weak<dyn MethodChain>,
    pub(super) code: Weak<Bytecode>,
    pub(super) variables: Buffer<Use>,
    /// The work of the call, with the unit for its command.
    pub(super) cost: u32,
    /// There is no default or `args` to see to.
    pub(super) is_exact: bool,
    /// Counts the calls that it has not served. It gives way when this wraps.
    pub(super) misses: u8,
    _charge: Charge,
}

impl MethodPlan {
    /// The plan for calls like one that has just been entered, with so many words.
    #[cold]
    pub(super) fn of(
        dispatch: u64,
        call: &Call<'_>,
        method: &MethodCall,
        word_count: usize,
    ) -> Option<Box<Self>> {
        let code = call.procedure.bytecode.borrow().clone()?;
        Some(Box::new(Self {
            dispatch,
            chain: Rc::downgrade(&method.chain),
            variables: call.declared.map_or(Some(Buffer::new()), |declared| declared.uses(&code))?,
            cost: u32::try_from(1 + code.entry_cost + call.declared.map_or(0, |declared| declared.cost()))
                .ok()?,
            code: Rc::downgrade(&code),
            is_exact: call.procedure.takes_exactly(word_count - call.skip),
            misses: 0,
            _charge: Charge::overdraw(size_of::<Self>() + 16),
        }))
    }
}
