//! The engine and its interpreters.

mod appeals;
mod eval;
mod extension;
mod lifetime;
mod limits;
mod native_stack;
#[cfg(feature = "async")]
mod pausing;
mod snapshot;

use std::cell::Cell;

pub use extension::Extension;
use extension::Extensions;
pub use snapshot::Snapshot;

use crate::engine::command::CommandRegistry;
use crate::engine::namespace::Namespaces;
use crate::engine::vm::objects::ObjectSystem;
use crate::engine::vm::{Coroutines, Fiber, RecentSources};
use crate::{Budget, Charge, Order, Value};

const DEFAULT_RECURSION_LIMIT: u32 = 1000;

slotmap::new_key_type! {
    /// Names an interpreter of an engine. Once that is deleted, the id finds nothing.
    pub struct InterpId;
}

#[expect(
    clippy::disallowed_types,
    reason = "16 bytes for each interpreter at the peak, each of which paid far more"
)]
type Places = slotmap::SlotMap<InterpId, Option<Box<State>>>;

/// An engine, seen from its current interpreter.
///
/// An engine owns any number of interpreters and stays on one thread. Methods act on the current
/// one: the first, unless a command or [`with_interp`](Self::with_interp) is running in another.
pub struct Interp {
    pub(crate) state: Box<State>,
    id: InterpId,
    /// The current interpreter's place is empty, since its state is in `state`.
    interps: Places,
    engine_extensions: Extensions,
    stack_allowance: usize,
    #[cfg(feature = "jit")]
    pub(crate) native_code: crate::NativeCode,
    /// Commands that are being begun inside one another since the trampoline last ran.
    pub(crate) native_chain: u32,
    /// Counts the calls of [`run`](Self::run), to tell whether an operation has run a script.
    runs: u32,
    /// The status of an `exit` that is unwinding.
    exiting: Option<i32>,
}

/// One interpreter.
pub(crate) struct State {
    /// It is boxed so that a coroutine can take its place at once.
    pub(crate) fiber: Box<Fiber>,
    pub(crate) epochs: Epochs,
    pub(crate) namespaces: Namespaces,
    pub(crate) commands: CommandRegistry,
    pub(crate) coroutines: Coroutines,
    /// The objects and classes, once there are any.
    pub(crate) objects: Option<Box<dyn ObjectSystem>>,
    pub(crate) recent_sources: RecentSources,
    pub(crate) budget: Budget,
    pub(crate) recursion_limit: u32,
    pub(crate) order: Order,
    /// The return options of a normal completion, and the command count at which they were given.
    pub(crate) normal_options: Option<(u64, Value)>,
    /// `-errorstack` of the last error that was caught.
    pub(crate) error_stack: Value,
    /// Its `-errorline`, which an error that is given a trace and no line takes over.
    pub(crate) error_line: u32,
    /// Calls that have entered this interpreter and not yet left it.
    entries: u32,
    /// Switches to this interpreter that have not been undone. They keep it from being freed.
    visits: u32,
    /// A script has at some time traced the reads of a variable.
    pub(crate) has_traced_reads: bool,
    pub(crate) is_deleted: bool,
    pub(crate) is_safe: bool,
    serial: u64,
    extensions: Extensions,
    _charge: Charge,
}

/// Stamps that change when something cached may have become wrong. No stamp is given out twice on
/// a thread, so code that interpreters share can keep one cache.
#[derive(Clone, Copy)]
pub(crate) struct Epochs {
    /// Names may resolve to other commands.
    pub(crate) commands: u64,
    /// Inlined built-ins may no longer be what their names mean.
    pub(crate) inlining: u64,
    /// Running code must look again at its inlined commands and its cached variables.
    pub(crate) running: u64,
}

/// A number that no earlier call on this thread returned, and never zero.
pub(crate) fn fresh_stamp() -> u64 {
    thread_local!(static LAST: Cell<u64> = const { Cell::new(0) });
    LAST.set(LAST.get() + 1);
    LAST.get()
}

impl Epochs {
    fn new() -> Self {
        let stamp = fresh_stamp();
        Self { commands: stamp, inlining: stamp, running: stamp }
    }

    pub(crate) fn outdate_inlining(&mut self) {
        *self = Self::new();
    }

    pub(crate) fn outdate_variables(&mut self) {
        self.running = fresh_stamp();
    }
}

impl State {
    fn new(budget: Budget, namespaces: Namespaces, commands: CommandRegistry) -> Box<Self> {
        Box::new(Self {
            fiber: Fiber::new(namespaces.global()),
            epochs: Epochs::new(),
            namespaces,
            commands,
            coroutines: Coroutines::default(),
            objects: None,
            recent_sources: RecentSources::default(),
            budget,
            recursion_limit: DEFAULT_RECURSION_LIMIT,
            order: Order::default(),
            normal_options: None,
            error_stack: Value::EMPTY,
            error_line: 1,
            entries: 0,
            visits: 0,
            has_traced_reads: false,
            is_deleted: false,
            is_safe: false,
            serial: fresh_stamp(),
            extensions: Extensions::default(),
            _charge: Charge::overdraw(size_of::<Self>() + size_of::<Fiber>() + 256),
        })
    }
}

impl Interp {
    pub(crate) fn without_commands() -> Self {
        Self::with_state(State::new(Budget::new(None), Namespaces::new(), CommandRegistry::default()))
    }

    fn with_state(mut state: Box<State>) -> Self {
        state.visits = 1;
        let mut interps = Places::with_key();
        Self {
            state,
            id: interps.insert(None),
            interps,
            engine_extensions: Extensions::default(),
            stack_allowance: native_stack::DEFAULT_ALLOWANCE,
            #[cfg(feature = "jit")]
            native_code: crate::NativeCode::OFF,
            native_chain: 0,
            runs: 0,
            exiting: None,
        }
    }

    /// The current interpreter.
    #[inline]
    pub fn id(&self) -> InterpId {
        self.id
    }

    /// The engine's first interpreter, which lives as long as the engine.
    pub fn first_id(&self) -> InterpId {
        self.interps.keys().next().unwrap_or(self.id)
    }

    /// What the interpreter has spent, and its limits.
    pub fn budget(&self) -> &Budget {
        &self.state.budget
    }

    /// Whether the interpreter is marked as running untrusted code. Commands that it has then tell
    /// nothing about the host, and change nothing outside the interpreter.
    pub fn is_safe(&self) -> bool {
        self.state.is_safe
    }

    /// Sets the mark that [`is_safe`](Self::is_safe) reports. It removes no command.
    pub fn mark_safe(&mut self, is_safe: bool) {
        self.state.is_safe = is_safe;
    }

    /// How deeply commands may nest.
    pub fn recursion_limit(&self) -> u32 {
        self.state.recursion_limit
    }

    /// Sets how deeply commands may nest. Frames are on the heap, so any limit is safe.
    pub fn set_recursion_limit(&mut self, limit: u32) {
        self.state.recursion_limit = limit;
    }

    /// The order in which it lists arrays and namespaces.
    pub fn order(&self) -> Order {
        self.state.order
    }

    /// Sets the [`Order`], also of the arrays and namespaces that it has already. Copies of the
    /// interpreter keep it, and children that it makes from now on inherit it.
    pub fn set_order(&mut self, order: Order) {
        self.state.order = order;
    }

    /// How deeply commands are nested now. It is zero when none is running.
    pub fn recursion_depth(&self) -> u32 {
        self.state.fiber.total_depth()
    }
}

impl std::fmt::Debug for Interp {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Interp")
            .field("id", &self.id)
            .field("budget", self.budget())
            .finish_non_exhaustive()
    }
}
