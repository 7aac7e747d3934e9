//! Entering, leaving and deleting the engine's interpreters.

use super::{Interp, InterpId, State};
use crate::budget::Paying;
use crate::{Budget, Buffer, Error, ErrorKind, Result, Step, Value, budget};

impl State {
    /// Counts a call that enters the interpreter.
    #[inline(always)]
    pub(super) fn count_entry(&mut self) {
        if self.entries == 0 {
            self.budget.begin_use();
        }
        self.entries += 1;
    }

    /// Whether a call can enter without a closer look at the budget. One that is already running looks
    /// at the clock when its own call out returns.
    #[inline(always)]
    pub(crate) fn is_clear_to_enter(&self) -> bool {
        self.budget.is_still_clear(self.entries == 0)
    }

    #[inline(always)]
    fn count_exit(&mut self) {
        self.entries -= 1;
        if self.entries == 0 {
            self.come_to_rest();
        }
    }

    fn mark_deleted(&mut self) {
        self.is_deleted = true;
        self.epochs.outdate_inlining();
    }

    #[inline(never)]
    fn come_to_rest(&mut self) {
        self.budget.end_use();
        self.fiber.release_spare_memory();
    }
}

impl Interp {
    #[inline]
    pub(crate) fn state_of(&self, id: InterpId) -> Option<&State> {
        self.interps.get(id).map(|state| &**state.as_ref().unwrap_or(&self.state))
    }

    /// An interpreter other than the current one.
    #[inline(always)]
    pub(crate) fn other_state_mut(&mut self, id: InterpId) -> Option<&mut State> {
        self.interps.get_mut(id)?.as_deref_mut()
    }

    /// Whether `id` names an interpreter that has not been deleted.
    #[inline]
    pub fn exists(&self, id: InterpId) -> bool {
        self.state_of(id).is_some_and(|state| !state.is_deleted)
    }

    /// A number that tells an interpreter from all others on this thread, whatever their engine.
    /// It is known until the interpreter is freed.
    #[inline]
    pub fn serial_of(&self, id: InterpId) -> Option<u64> {
        self.state_of(id).map(|state| state.serial)
    }

    /// The budget of any of the engine's interpreters.
    pub fn budget_of(&self, id: InterpId) -> Option<&Budget> {
        self.state_of(id).map(|state| &state.budget)
    }

    /// Whether `id` names an interpreter that [is safe](Self::is_safe).
    pub fn is_safe_interp(&self, id: InterpId) -> bool {
        self.state_of(id).is_some_and(|state| state.is_safe)
    }

    /// The [recursion limit](Self::recursion_limit) of any of the engine's interpreters.
    pub fn recursion_limit_of(&self, id: InterpId) -> Option<u32> {
        self.state_of(id).map(|state| state.recursion_limit)
    }

    /// Makes `id` the current interpreter, and returns the one that was.
    #[inline(always)]
    fn swap_to(&mut self, id: InterpId) -> InterpId {
        let origin = self.id;
        if let Some(state) = self.interps.get_mut(id).and_then(Option::take) {
            self.swap_in(id, state);
        }
        origin
    }

    /// Makes `state`, which has been taken from its place, the current one.
    #[inline(always)]
    fn swap_in(&mut self, id: InterpId, state: Box<State>) {
        let (origin, left) = (std::mem::replace(&mut self.id, id), std::mem::replace(&mut self.state, state));
        // The place was empty.
        std::mem::forget(self.interps[origin].replace(left));
    }

    /// Goes back to `origin`, and frees the interpreter left if it was deleted and is idle.
    fn return_to(&mut self, origin: InterpId) {
        self.state.visits -= 1;
        let is_finished = self.state.is_deleted && self.state.entries == 0 && self.state.visits == 0;
        if is_finished && origin != self.id {
            self.state.visits = 1;
            self.release_extensions();
            let freed = self.swap_to(origin);
            self.interps.remove(freed);
        } else {
            self.swap_to(origin);
        }
    }

    #[inline]
    fn visit(&mut self, id: InterpId) -> InterpId {
        let origin = self.swap_to(id);
        self.state.visits += 1;
        origin
    }

    fn release_extensions(&mut self) {
        self.state.budget.replace_handler(None);
        while let Some(extension) = self.state.extensions.pop() {
            extension.on_delete(self);
        }
    }

    /// Calls `visit` with `id` as the current interpreter, which pays for what is done meanwhile.
    /// Gives `None` if that interpreter has been freed.
    pub fn with_interp<R>(&mut self, id: InterpId, visit: impl FnOnce(&mut Self) -> R) -> Option<R> {
        let _paying = Paying::by(self.budget_of(id)?);
        self.manage_interp(id, visit)
    }

    /// As [`with_interp`](Self::with_interp), but the caller goes on paying for everything except
    /// scripts. So an interpreter that has run into a limit can still be inspected and changed.
    pub fn manage_interp<R>(&mut self, id: InterpId, visit: impl FnOnce(&mut Self) -> R) -> Option<R> {
        self.state_of(id)?;
        let origin = self.visit(id);
        let result = visit(self);
        self.state.budget.end_unwinding();
        self.return_to(origin);
        Some(result)
    }

    /// Continues the running command in the current frame of interpreter `id`, with whatever `begin`
    /// starts there. The outcome comes back as the command's, with all its return options.
    ///
    /// # Errors
    /// Fails if that interpreter is gone, and otherwise with what `begin` returns. Either way,
    /// return the result from the command at once.
    #[inline]
    pub fn begin_in(&mut self, id: InterpId, begin: impl FnOnce(&mut Self) -> Result<Step>) -> Result<Step> {
        self.enter(id)?;
        begin(self)
    }

    fn enter(&mut self, id: InterpId) -> Result<()> {
        let Some(state) = self.interps.get_mut(id).and_then(|place| place.take_if(|state| !state.is_deleted))
        else {
            return self.require_existence(id);
        };
        let is_untroubled = budget::hand_over(&state.budget, state.entries == 0);
        self.push_entry(id, state);
        if is_untroubled && self.exiting.is_none() { Ok(()) } else { self.check_limits() }
    }

    /// Completes a call into `id` that has begun without a frame, and whose budget is paying already.
    #[inline]
    pub(crate) fn enter_late(&mut self, id: InterpId) {
        if let Some(state) = self.interps.get_mut(id).and_then(Option::take) {
            self.push_entry(id, state);
        }
    }

    #[inline(always)]
    fn push_entry(&mut self, id: InterpId, mut state: Box<State>) {
        state.visits += 1;
        state.count_entry();
        state.fiber.push_entry_frame(self.id);
        self.swap_in(id, state);
    }

    #[inline(never)]
    pub(crate) fn require_existence(&self, id: InterpId) -> Result<()> {
        if self.exists(id) {
            return Ok(());
        }
        Err(Error::new("attempt to call eval in deleted interpreter").with_code(["TCL", "IDELETE"]))
    }

    /// Ends a call that [`begin_in`](Self::begin_in) started, whose frame is on top, with `value`.
    /// It does so only if nothing has to be checked or reported, and says whether it did.
    #[inline(always)]
    pub(crate) fn leave_plainly(&mut self, origin: InterpId, value: &Value) -> bool {
        let crosses = |receiver| value.crosses_plainly(&self.state.budget, receiver);
        let is_admitted = value.is_inline() || self.budget_of(origin).is_some_and(crosses);
        let state = &mut *self.state;
        let is_plain = is_admitted
            && state.budget.is_known_clear()
            && !state.is_deleted
            && state.normal_options.is_none()
            && state.budget.plainly_exports(|| std::iter::once(value.known_text_size()));
        if !is_plain {
            std::hint::cold_path();
            return false;
        }
        state.fiber.pop_entry_frame();
        state.visits -= 1;
        state.count_exit();
        self.swap_to(origin);
        budget::hand_over(&self.state.budget, true);
        true
    }

    /// Ends a call that [`begin_in`](Self::begin_in) started.
    #[inline(never)]
    pub(crate) fn end_in(&mut self, origin: InterpId, result: Result<Value>) -> Result<Value> {
        let mut result = self.leave_interp(result);
        let options = self.state.normal_options.take();
        let mut options = options.filter(|(count, options)| {
            *count == self.state.budget.commands_used()
                && self.check_export(std::slice::from_ref(options)).is_ok()
        });
        let sender = self.state.budget.clone();
        self.return_to(origin);
        budget::hand_over(&self.state.budget, true);
        if let Err(error) = &mut result
            && !self.state.budget.covers(&sender)
        {
            // The path would keep scripts alive that no limit of the receiver counts.
            std::mem::take(error.path_mut());
        }
        if !(self.state.budget.covers(&sender) && sender.covers(&self.state.budget)) {
            result = self.import_outcome(result, options.as_mut().map(|(_, options)| options));
        }
        match (&mut result, options) {
            // The trace begins here, so the caller's command is one that the error passed through.
            (Err(error), _) if error.is_error() => {
                error.add_to_trace("");
                error.set_logged(false);
            }
            (_, Some((_, options))) => {
                self.state.normal_options = Some((self.state.budget.commands_used(), options));
            }
            _ => {}
        }
        result
    }

    /// Vets a result on its way out of the interpreter.
    pub(super) fn leave_interp(&mut self, result: Result<Value>) -> Result<Value> {
        // A command may have reworded what stopped the script, or a trace ignored it.
        let is_reported = result.as_ref().is_err_and(Error::is_fatal);
        let cause = if is_reported { None } else { self.state.budget.cause_of_unwinding() };
        let result = match (cause, result) {
            (Some(cause), Err(reworded)) => Err(cause.in_place_of(reworded)),
            (cause, result) => cause.map_or(result, Err),
        };
        let result = match result {
            Ok(value) => self.check_export(std::slice::from_ref(&value)).map(|()| value),
            Err(error) => {
                self.settle_refusal(&error);
                let error = self.export_error(error);
                // A trace on `errorInfo` must not outlast a cancellation, which is about to be withdrawn.
                let is_canceled = error.kind() == ErrorKind::Canceled;
                if is_canceled {
                    budget::overdrawing(|| self.record_error(&error));
                }
                if self.state.entries == 1 {
                    self.state.budget.absolve();
                }
                if !is_canceled {
                    self.record_error(&error);
                }
                Err(error)
            }
        };
        self.state.count_exit();
        result
    }

    /// Deletes an interpreter. If it is running, its next command fails, and it is freed when its
    /// last call returns. The engine's first interpreter is freed with the engine.
    pub fn delete_interp(&mut self, id: InterpId) {
        self.manage_interp(id, |interp| interp.state.mark_deleted());
    }
}

impl Drop for Interp {
    fn drop(&mut self) {
        if std::thread::panicking() {
            return;
        }
        if self.state.is_safe {
            // Every script here is untrusted, and nobody is left to stop one.
            self.state.mark_deleted();
            self.interps.values_mut().flatten().for_each(|state| state.mark_deleted());
        }
        // The newest go first, so that an interpreter outlives those it made.
        let others = Buffer::collect_overdrawing(self.interps.keys().filter(|&id| id != self.id));
        others.iter().rev().for_each(|&id| self.delete_interp(id));
        self.state.is_deleted = true;
        self.release_extensions();
        while let Some(extension) = self.engine_extensions.pop() {
            extension.on_delete(self);
        }
    }
}
