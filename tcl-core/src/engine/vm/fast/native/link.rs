//! Links: what the call sites that machine code serves by itself have been found to call.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use super::runtime::{Context, Function};
use crate::NamespaceId;
use crate::engine::compile::{Bytecode, CallSite, Run};
use crate::engine::vm::fast::frameless::Level;

/// What [`renew`] gives when the call has to wait for the interpreter.
const NOT_READY: u32 = 1;
/// What it gives when the machine code was made for another procedure.
pub(super) const OUTDATED: u32 = 2;

/// What machine code takes for granted about a planned call of a simple procedure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CallShape {
    pub(super) arguments: Run,
    pub(super) register_count: u32,
    pub(super) commands: u32,
    pub(super) cost: u32,
}

impl CallShape {
    pub(super) fn of(site: &CallSite) -> Option<Self> {
        let target = site.plan.target.try_borrow().ok()?;
        (target.is_simple && target.detour.is_none() && site.plan.has_held()).then(|| Self {
            arguments: target.arguments,
            register_count: target.register_count,
            commands: target.commands,
            cost: target.cost,
        })
    }
}

/// A site that is planned to call a simple procedure, and the code that it was planned for.
#[derive(Clone)]
pub(super) struct SimpleCall {
    pub(super) shape: CallShape,
    call: u32,
    planned: Weak<Bytecode>,
}

impl SimpleCall {
    pub(super) fn new(code: &Bytecode, call: u32) -> Option<Self> {
        let site = &code.calls[call as usize];
        Some(Self {
            shape: CallShape::of(site)?,
            call,
            planned: site.plan.target.try_borrow().ok()?.code.clone(),
        })
    }

    pub(super) fn callee(&self) -> Option<Rc<Bytecode>> {
        self.planned.upgrade()
    }

    fn calls(&self, code: &Rc<Bytecode>) -> bool {
        std::ptr::eq(self.planned.as_ptr(), Rc::as_ptr(code))
    }
}

pub(super) struct Link {
    /// The stay and the caller's namespace for which the next four hold.
    pub(super) stamp: Cell<u64>,
    pub(super) namespace: Cell<NamespaceId>,
    pub(super) function: Cell<Option<Function>>,
    pub(super) callee: Cell<*const Bytecode>,
    pub(super) callee_namespace: Cell<NamespaceId>,
    /// A caller below this level may rely on `inner`. It is null if one of them does not hold.
    pub(super) deepest_for_inner: Cell<*const Level>,
    pub(super) own: SimpleCall,
    /// The caller's machine code holds parts of the callee, so the link holds for no other.
    pub(super) is_inlined: bool,
    /// The calls of the callee whose own callees it holds parts of.
    pub(super) inner: RefCell<Vec<SimpleCall>>,
}

impl Link {
    pub(super) fn new(own: SimpleCall, is_inlined: bool) -> Self {
        let (stamp, namespace, function, callee, callee_namespace, deepest_for_inner, inner) =
            Default::default();
        Self {
            stamp,
            namespace,
            function,
            callee,
            callee_namespace,
            deepest_for_inner,
            own,
            is_inlined,
            inner,
        }
    }

    /// The memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        2 * size_of::<Self>() + self.inner.borrow().capacity() * size_of::<SimpleCall>()
    }
}

/// Makes `link` hold for this stay, and gives zero if it could.
///
/// # Safety
/// `level` must be the topmost, and the link belong to its code.
pub(super) unsafe extern "C" fn renew(context: &mut Context<'_, '_>, level: *mut Level, link: &Link) -> u32 {
    // SAFETY: the caller vouches for the level.
    let (code, namespace) = unsafe { (&*(*level).code, (*level).namespace) };
    let site = &code.calls[link.own.call as usize];
    if CallShape::of(site) != Some(link.own.shape) {
        return OUTDATED;
    }
    // SAFETY: as above.
    let Some((code, callee_namespace)) = (unsafe { context.frameless.prepare_simple_call(level, site) })
    else {
        return NOT_READY;
    };
    if link.is_inlined && !link.own.calls(&code) {
        return OUTDATED;
    }
    let inner_hold = link.inner.borrow().iter().all(|inner| {
        let site = &code.calls[inner.call as usize];
        let target = context.frameless.simple_target(site, callee_namespace);
        CallShape::of(site) == Some(inner.shape) && target.is_some_and(|(code, _)| inner.calls(&code))
    });
    let callee = Rc::as_ptr(&code);
    let function = code.progress.machine_code().map(|machine_code| machine_code.function);
    if !context.callees.iter().any(|known| Rc::ptr_eq(known, &code))
        && context.callees.try_push(code).is_err()
    {
        return NOT_READY;
    }
    (context.deepest, context.room_end) = context.frameless.room();
    link.deepest_for_inner.set(if inner_hold { context.deepest.wrapping_sub(1) } else { std::ptr::null() });
    link.stamp.set(context.stamp);
    link.namespace.set(namespace);
    link.function.set(function);
    link.callee.set(callee);
    link.callee_namespace.set(callee_namespace);
    0
}
