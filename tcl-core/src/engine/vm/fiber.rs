//! The stacks of one thread of control: an interpreter's own, or a coroutine's.

use std::rc::Rc;

use super::stack::RegisterStack;
use super::{Callee, CoroutineId};
use crate::engine::compile::{Bytecode, Operand};
use crate::engine::source::SourcedFile;
use crate::engine::variable::{Slot, Variables};
use crate::{Buffer, Error, Interp, InterpId, NamespaceId, Result, Step, Text, Value};

/// An idle interpreter keeps no more registers or frames than this.
const SPARE_CAPACITY: usize = 256;

pub(crate) struct Fiber {
    pub(crate) registers: RegisterStack,
    pub(crate) frames: Buffer<Frame>,
    /// The first is the global one.
    pub(crate) scopes: Buffer<Scope>,
    /// The scope that names are looked up in, which `uplevel` moves.
    pub(crate) current_scope: usize,
    /// Commands nested on this fiber, and on those waiting for it.
    pub(crate) depth: u32,
    pub(crate) depth_below: u32,
    /// Frames that a `yield` cannot cross.
    pub(crate) barriers: u32,
    pub(crate) coroutine: Option<CoroutineId>,
    /// Its coroutine has been deleted, and its frames are being unwound.
    pub(crate) is_discarded: bool,
    /// What a `catch` has just trapped, for the next instruction.
    pub(crate) caught: Option<Error>,
    /// The outermost first.
    pub(crate) sourced_files: Buffer<SourcedFile>,
    /// The variable that an instruction has just failed to store its result in.
    pub(super) failed_store: Operand,
}

/// Something that waits for a result. Getting one restores the depth and scope it was pushed at.
pub(crate) struct Frame {
    pub(crate) depth: u32,
    pub(crate) scope: u32,
    pub(crate) kind: FrameKind,
}

pub(crate) type Continuation = Box<dyn FnOnce(&mut Interp, Result<Value>) -> Result<Step>>;

/// The state of a control command that runs scripts again and again. It pays for itself.
pub(crate) trait Loop {
    fn resume(self: Box<Self>, interp: &mut Interp, result: Result<Value>) -> Result<Step>;
}

/// With a tag of a whole word, a frame is written field by field and not copied into its place.
#[repr(u64)]
pub(crate) enum FrameKind {
    Activation(Activation),
    Continuation(Continuation),
    /// A continuation that can wait again in the same box.
    Loop(Box<dyn Loop>),
    /// A continuation that lets a normal result pass.
    OnException(fn(&mut Interp, Error) -> Result<Step>),
    /// Stands for a list that is being evaluated as a command, without compiling it.
    Words(Value),
    /// Adds `(PLACE line N)` to the trace of an error that passes.
    Within(&'static str),
    /// Ends the scope of a `namespace eval` or the like.
    Scope,
    /// Goes back to the interpreter that called into this one.
    Entry(InterpId),
    /// Returns to Rust code.
    Host,
    /// Ends the fiber's coroutine.
    Coroutine,
}

/// Running bytecode.
pub(crate) struct Activation {
    pub(crate) code: Rc<Bytecode>,
    /// The instruction that is running, or is about to.
    pub(crate) pc: u32,
    /// Its first register.
    pub(crate) base: u32,
    /// The running epoch at which its inlined commands and bound variables were last known good.
    pub(crate) epoch: u64,
}

/// What `info level` counts: the variables of a procedure call, or a namespace being evaluated in.
pub(crate) struct Scope {
    pub(crate) namespace: NamespaceId,
    /// The scope that `uplevel 1` reaches.
    pub(crate) caller: u32,
    pub(crate) level: u32,
    /// The words of the command that made it lie in the registers just below `base`.
    pub(crate) word_count: u32,
    pub(crate) base: usize,
    /// The code whose registers are the locals. A namespace's scope has none.
    pub(crate) locals: Option<Rc<Bytecode>>,
    /// Locals that the code does not name.
    pub(crate) extra: Option<Box<Variables>>,
    pub(crate) has_shared_locals: bool,
    pub(crate) callee: Callee,
    /// The command that `tailcall` left to run in the procedure's place.
    pub(crate) tail_call: Option<Value>,
}

impl Scope {
    #[inline]
    pub(super) fn new(namespace: NamespaceId, callee: Callee) -> Self {
        Self {
            namespace,
            caller: 0,
            level: 0,
            word_count: 0,
            base: 0,
            locals: None,
            extra: None,
            has_shared_locals: false,
            callee,
            tail_call: None,
        }
    }

    /// Variables of the namespace that the procedure sees without naming them in `variable`.
    pub(crate) fn declared_variables(&self) -> &[Text] {
        self.callee.context().map_or(&[], |context| context.declared_variables())
    }
}

impl Fiber {
    pub(crate) fn new(global: NamespaceId) -> Box<Self> {
        Box::new(Self {
            registers: RegisterStack::default(),
            frames: Buffer::new(),
            scopes: Buffer::collect_overdrawing([Scope::new(global, Callee::None)]),
            current_scope: 0,
            depth: 0,
            depth_below: 0,
            barriers: 0,
            coroutine: None,
            is_discarded: false,
            caught: None,
            sourced_files: Buffer::new(),
            failed_store: Operand::NONE,
        })
    }

    #[inline]
    pub(crate) fn scope(&self) -> &Scope {
        &self.scopes[self.current_scope]
    }

    #[inline]
    pub(crate) fn total_depth(&self) -> u32 {
        self.depth.saturating_add(self.depth_below)
    }

    /// The words of the command that made `scope`.
    pub(crate) fn words(&self, scope: &Scope) -> impl Iterator<Item = &Value> {
        self.registers[scope.base - scope.word_count as usize..scope.base].iter().filter_map(Slot::value)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, kind: FrameKind) -> Result<()> {
        let (depth, scope) = (self.depth, self.current_scope as u32);
        self.frames.make_room()?;
        self.frames.push_within_capacity(|| Frame { depth, scope, kind });
        Ok(())
    }

    /// Pushes the frame for code whose registers are in place, and for which there is room.
    #[inline(always)]
    pub(super) fn push_activation(&mut self, code: Rc<Bytecode>, base: usize, epoch: u64) {
        let (depth, scope) = (self.depth, self.current_scope as u32);
        let kind = FrameKind::Activation(Activation { code, pc: 0, base: base as u32, epoch });
        self.frames.push_within_capacity(|| Frame { depth, scope, kind });
    }

    #[inline(always)]
    pub(crate) fn push_entry_frame(&mut self, origin: InterpId) {
        let (depth, scope) = (self.depth, self.current_scope as u32);
        self.frames.make_room_overdrawing();
        self.frames.push_within_capacity(|| Frame { depth, scope, kind: FrameKind::Entry(origin) });
        self.barriers += 1;
    }

    /// Pops the frame on top if it would only pass a normal result on, and says whether it did.
    #[inline(always)]
    pub(super) fn pop_passive_frame(&mut self) -> bool {
        match self.frames.last_mut().map(|frame| &mut frame.kind) {
            Some(FrameKind::Words(words)) => *words = Value::EMPTY,
            Some(FrameKind::Within(_) | FrameKind::OnException(_)) => {}
            _ => return false,
        }
        std::mem::forget(self.frames.pop());
        true
    }

    /// Pops the entry frame on top, which holds nothing.
    #[inline(always)]
    pub(crate) fn pop_entry_frame(&mut self) {
        if let Some(&Frame { depth, scope, .. }) = self.frames.last() {
            (self.depth, self.current_scope) = (depth, scope as usize);
            std::mem::forget(self.frames.pop());
            self.barriers -= 1;
        }
    }

    /// The bytecode on top, which the caller knows to be there.
    #[inline]
    pub(super) fn activation(&mut self) -> &mut Activation {
        match self.frames.last_mut() {
            Some(Frame { kind: FrameKind::Activation(activation), .. }) => activation,
            _ => unreachable!("bytecode runs only while its frame is on top"),
        }
    }

    /// Pops the bytecode on top, without the code that would drop any other frame.
    #[inline(always)]
    pub(super) fn pop_activation(&mut self) {
        match self.frames.pop() {
            Some(Frame { kind: FrameKind::Activation(Activation { code, .. }), .. }) => drop(code),
            other => std::mem::forget(other),
        }
    }

    /// Empties the innermost scope where it lies, which is much quicker than moving it out. It
    /// returns its namespace and its first register.
    #[inline(always)]
    pub(super) fn pop_scope_in_place(&mut self) -> (NamespaceId, usize) {
        let Some(Scope {
            namespace,
            base,
            word_count,
            locals,
            extra,
            callee,
            tail_call,
            caller: _,
            level: _,
            has_shared_locals: _,
        }) = self.scopes.last_mut()
        else {
            unreachable!("a scope is popped once")
        };
        let place = (*namespace, *base - *word_count as usize);
        *locals = None;
        if extra.is_some() || tail_call.is_some() {
            forget_rare_parts(extra, tail_call);
        }
        match std::mem::replace(callee, Callee::None) {
            Callee::Procedure(command) => drop(command),
            Callee::Method(call) => drop(call),
            other => drop(other),
        }
        std::mem::forget(self.scopes.pop());
        place
    }

    #[inline]
    pub(crate) fn release_spare_memory(&mut self) {
        if self.registers.len().max(self.frames.capacity()) > SPARE_CAPACITY {
            self.registers.release_spare_memory();
            self.frames.shrink_to_fit();
            self.scopes.shrink_to_fit();
        }
    }
}

#[inline(never)]
fn forget_rare_parts(extra: &mut Option<Box<Variables>>, tail_call: &mut Option<Value>) {
    (*extra, *tail_call) = (None, None);
}
