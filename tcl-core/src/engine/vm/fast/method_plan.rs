//! What a site remembers of the methods that it calls. Each plan serves every object that dispatches alike.

use std::rc::{Rc, Weak};

use crate::engine::compile::{Bytecode, Op};
use crate::engine::interp::State;
use crate::engine::vm::Call;
use crate::engine::vm::declared::Use;
use crate::engine::vm::objects::{MethodCall, MethodChain};
use crate::{Buffer, Charge};

/// A site that meets more classes than this changes its plans only now and then.
const MOST_PLANS: usize = 6;

/// They are only used while a call is entered, so a fork that is paused in a call does not mind a change.
#[derive(Clone, Default)]
pub(super) struct MethodPlans {
    first: Option<Box<MethodPlan>>,
    /// Counts the calls that there was no room to plan for. The plans give way when this wraps.
    misses: u8,
}

/// That the site's second word names a method whose code accepts the rest.
#[derive(Clone)]
pub(super) struct MethodPlan {
    occasion: Occasion,
    /// The inlining epoch at which the code holds in every namespace that shadows no built-in.
    epoch: u64,
    next: Option<Box<MethodPlan>>,
    pub(super) chain: Weak<dyn MethodChain>,
    pub(super) code: Weak<Bytecode>,
    pub(super) variables: Buffer<Use>,
    /// Which link of the chain it runs.
    pub(super) position: u32,
    pub(super) register_count: u32,
    /// The work of the call, with the unit for its command.
    pub(super) cost: u32,
    pub(super) form: Form,
    _charge: Charge,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// There is no default, `args` or outer variable to see to.
    Simple,
    Full,
    /// The body only returns its one declared variable.
    Getter,
    /// The body only returns the argument at this position.
    Echo(u8),
}

/// Which calls a plan serves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Occasion(u64, u32);

impl Occasion {
    /// Those on any receiver with this dispatch.
    #[inline(always)]
    pub(super) fn of_dispatch(dispatch: u64) -> Self {
        Self(dispatch, 0)
    }

    /// Those of `next` that come to the link at `position` of a call's chain, whose address the plan keeps taken.
    #[inline(always)]
    pub(super) fn of_link(call: &MethodCall, position: u32) -> Self {
        Self(Rc::as_ptr(&call.chain).addr() as u64, position)
    }
}

impl MethodPlans {
    #[inline(always)]
    pub(super) fn find(&self, occasion: Occasion, epoch: u64) -> Option<&MethodPlan> {
        let mut plan = self.first.as_deref()?;
        while plan.occasion != occasion {
            plan = plan.next.as_deref()?;
        }
        if plan.epoch == epoch { Some(plan) } else { None }
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = &MethodPlan> {
        std::iter::successors(self.first.as_deref(), |plan| plan.next.as_deref())
    }

    /// Plans for calls like one that has just been entered with so many words, and says if there is a plan.
    pub(super) fn remember(
        &mut self,
        state: &State,
        occasion: Occasion,
        (call, method): (&Call<'_>, &MethodCall),
        word_count: usize,
    ) -> bool {
        let is_alive = |plan: &MethodPlan| {
            plan.epoch == state.epochs.inlining
                && plan.chain.strong_count() > 0
                && plan.code.strong_count() > 0
        };
        if self.iter().any(|plan| plan.occasion == occasion && is_alive(plan)) {
            return true;
        }
        let has_room = self.iter().count() < MOST_PLANS;
        self.misses = self.misses.wrapping_add((!has_room).into());
        if !self.iter().all(is_alive) || !has_room && self.misses == 0 {
            self.first = None;
        } else if !has_room {
            return true;
        }
        if let Some(plan) = MethodPlan::of(state, occasion, (call, method), word_count) {
            self.first = Some(Box::new(MethodPlan { next: self.first.take(), ..plan }));
        }
        self.first.is_some()
    }
}

impl MethodPlan {
    #[cold]
    fn of(
        state: &State,
        occasion: Occasion,
        (call, method): (&Call<'_>, &MethodCall),
        word_count: usize,
    ) -> Option<Self> {
        let epoch = state.epochs.inlining;
        let code = call.procedure.bytecode.borrow().clone();
        let code = code.filter(|code| code.verified.get() == (epoch, state.namespaces.global()))?;
        let variables = call.declared.map_or(Some(Buffer::new()), |declared| declared.uses(&code))?;
        let is_simple =
            call.procedure.takes_exactly(word_count - call.skip) && code.outer_registers.is_empty();
        Some(Self {
            occasion,
            epoch,
            position: method.position,
            next: None,
            chain: Rc::downgrade(&method.chain),
            register_count: code.registers.len() as u32,
            cost: u32::try_from(1 + code.entry_cost + call.declared.map_or(0, |declared| declared.cost()))
                .ok()?,
            form: if is_simple { Form::of_simple(&code, &variables) } else { Form::Full },
            variables,
            code: Rc::downgrade(&code),
            _charge: Charge::overdraw(size_of::<Self>() + 16),
        })
    }
}

impl Form {
    fn of_simple(code: &Bytecode, variables: &[Use]) -> Self {
        let first = code.instructions[0];
        let returned = match first.op {
            Op::Return { src } if src.is_variable() && first.commands == 0 => src.position(),
            _ => return Self::Simple,
        };
        match variables {
            [only] if only.register as usize == returned => Self::Getter,
            [] if returned < code.parameter_count => u8::try_from(returned).map_or(Self::Simple, Self::Echo),
            _ => Self::Simple,
        }
    }
}
