//! Links: what the call sites that machine code serves by itself have been found to call.
#![allow(unsafe_code)]

use std::cell::Cell;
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

pub(super) struct Link {
    /// The stay and the caller's namespace for which the next three hold.
    pub(super) stamp: Cell<u64>,
    pub(super) namespace: Cell<NamespaceId>,
    pub(super) function: Cell<Option<Function>>,
    pub(super) callee: Cell<*const Bytecode>,
    pub(super) callee_namespace: Cell<NamespaceId>,
    pub(super) shape: CallShape,
    call: u32,
    /// The code that was planned for when the link was made, and whether the caller's holds parts of it.
    planned: Weak<Bytecode>,
    is_inlined: bool,
}

impl Link {
    /// A link for a site of `code`, if that is planned to call a simple procedure.
    pub(super) fn new(code: &Bytecode, call: u32) -> Option<Self> {
        let site = &code.calls[call as usize];
        let (shape, planned) = (CallShape::of(site)?, site.plan.target.try_borrow().ok()?.code.clone());
        let (stamp, namespace, function, callee, callee_namespace) = Default::default();
        Some(Self {
            stamp,
            namespace,
            function,
            callee,
            callee_namespace,
            shape,
            call,
            planned,
            is_inlined: false,
        })
    }

    /// The callee's code, if it suits. The link then holds for no other.
    pub(super) fn inline_if(&mut self, suits: impl FnOnce(&Bytecode) -> bool) -> Option<Rc<Bytecode>> {
        let callee = self.planned.upgrade().filter(|callee| suits(callee));
        self.is_inlined = callee.is_some();
        callee
    }
}

/// Makes `link` hold for this stay, and gives zero if it could.
///
/// # Safety
/// `level` must be the topmost, and the link belong to its code.
pub(super) unsafe extern "C" fn renew(context: &mut Context<'_, '_>, level: *mut Level, link: &Link) -> u32 {
    // SAFETY: the caller vouches for the level.
    let (code, namespace) = unsafe { (&*(*level).code, (*level).namespace) };
    let site = &code.calls[link.call as usize];
    if CallShape::of(site) != Some(link.shape) {
        return OUTDATED;
    }
    // SAFETY: as above.
    let Some((code, callee_namespace)) = (unsafe { context.frameless.prepare_simple_call(level, site) })
    else {
        return NOT_READY;
    };
    if link.is_inlined && !std::ptr::eq(link.planned.as_ptr(), Rc::as_ptr(&code)) {
        return OUTDATED;
    }
    let callee = Rc::as_ptr(&code);
    let function = code.progress.machine_code().map(|machine_code| machine_code.function);
    if !context.callees.iter().any(|known| Rc::ptr_eq(known, &code))
        && context.callees.try_push(code).is_err()
    {
        return NOT_READY;
    }
    (context.deepest, context.room_end) = context.frameless.room();
    link.stamp.set(context.stamp);
    link.namespace.set(namespace);
    link.function.set(function);
    link.callee.set(callee);
    link.callee_namespace.set(callee_namespace);
    0
}
