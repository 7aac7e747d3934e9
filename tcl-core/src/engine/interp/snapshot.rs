//! Copying an interpreter. Copies share their commands and code, and store only what they change.

use std::rc::Rc;

use super::{Extensions, Interp, InterpId, State};
use crate::budget::{Handler, Paying};
use crate::{Budget, Error, Result};

/// A frozen copy of an interpreter, from which any number of independent ones can be started.
///
/// It keeps namespaces, commands, variables, traces and what [`Extension::fork`](crate::Extension::fork)
/// returns, but no limits. Closures behind host commands are shared, not copied.
#[derive(Clone)]
pub struct Snapshot(Rc<Frozen>);

struct Frozen {
    state: Box<State>,
    /// What a copy takes along only when it is the first interpreter of a new engine.
    stack_allowance: usize,
    #[cfg(feature = "jit")]
    native_code: crate::NativeCode,
    handler: Option<Handler>,
    engine_extensions: Extensions,
}

impl State {
    fn fork(&self, budget: Budget) -> Result<Box<Self>> {
        let mut fork = Self::new(budget, self.namespaces.fork()?, self.commands.clone());
        fork.epochs.inlining = self.epochs.inlining;
        fork.recursion_limit = self.recursion_limit;
        fork.order = self.order;
        fork.has_traced_reads = self.has_traced_reads;
        fork.is_safe = self.is_safe;
        fork.extensions = self.extensions.fork();
        fork.objects = self.objects.as_ref().map(|objects| objects.fork());
        Ok(fork)
    }
}

impl Snapshot {
    /// What [`Interp::is_safe`] says of its copies.
    pub fn is_safe(&self) -> bool {
        self.0.state.is_safe
    }

    pub(crate) fn state(&self) -> &State {
        &self.0.state
    }

    fn start(&self, enclosing: Option<Budget>) -> Result<Box<State>> {
        let budget = Budget::new(enclosing);
        let _paying = Paying::by(&budget);
        self.0.state.fork(budget.clone())
    }
}

impl Interp {
    /// Freezes a copy of the current interpreter.
    ///
    /// # Errors
    /// Fails if it has what cannot be copied: a coroutine, or a Rust object that cannot be cloned.
    pub fn snapshot(&self) -> Result<Snapshot> {
        if !self.state.coroutines.is_empty() {
            return Err(
                Error::new("cannot copy an interpreter that has coroutines").with_code(["TCL", "SNAPSHOT"])
            );
        }
        let _unmetered = Paying::nobody();
        self.state.extensions.check_fork(self)?;
        self.compile_for_copies();
        let mut frozen = self.state.fork(Budget::new(None))?;
        frozen.namespaces.freeze()?;
        frozen.commands.freeze()?;
        Ok(Snapshot(Rc::new(Frozen {
            state: frozen,
            stack_allowance: self.stack_allowance,
            #[cfg(feature = "jit")]
            native_code: self.native_code,
            handler: self.state.budget.handler(),
            engine_extensions: self.engine_extensions.fork(),
        })))
    }

    /// Compiles procedures once for all copies, at the cost of none. A script chose their bodies, so under
    /// a limit this stops at a cost in proportion to what the interpreter holds, and calls compile the rest.
    fn compile_for_copies(&self) {
        const LEAST_WORK: u64 = 2_000_000;
        let (own, allowance) = (&self.state.budget, Budget::new(None));
        let memory_limit = own.tightest_memory_limit().map(|(_, bytes)| bytes);
        if memory_limit.is_some() || own.limits_work() || own.limits_time() {
            allowance.set_memory_limit(memory_limit);
            allowance.set_work_limit(Some(LEAST_WORK + own.memory_used() as u64));
        }
        let _paying = Paying::by(&allowance);
        self.compile_procedures();
    }

    /// A new engine whose first interpreter is a copy of `snapshot`. It has the original's stack
    /// allowance, limit handler, event source, and what its engine extensions fork into.
    ///
    /// # Errors
    /// Fails only if the machine is out of memory.
    pub fn from_snapshot(snapshot: &Snapshot) -> Result<Self> {
        let mut interp = Self::with_state(snapshot.start(None)?);
        interp.stack_allowance = snapshot.0.stack_allowance;
        #[cfg(feature = "jit")]
        interp.set_native_code(snapshot.0.native_code);
        interp.engine_extensions = snapshot.0.engine_extensions.fork();
        interp.state.budget.replace_handler(snapshot.0.handler.clone());
        Ok(interp)
    }

    /// Adds a copy of `snapshot` to this engine. Its budget lies inside the current interpreter's.
    ///
    /// # Errors
    /// Fails when the copy does not fit that budget.
    pub fn create_interp(&mut self, snapshot: &Snapshot) -> Result<InterpId> {
        let state = snapshot.start(Some(self.state.budget.clone()))?;
        Ok(self.interps.insert(Some(state)))
    }
}

impl std::fmt::Debug for Snapshot {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Snapshot").finish_non_exhaustive()
    }
}
