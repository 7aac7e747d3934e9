//! Beginning a script, an expression or a command.

use std::rc::Rc;

use super::fiber::FrameKind;
use super::sources::Lifted;
use crate::engine::command::{CommandCache, Implementation};
use crate::engine::compile::{Bytecode, Unit};
use crate::engine::interp::State;
use crate::engine::variable::Slot;
use crate::{Buffer, Command, Error, Interp, NamespaceId, Result, Step, Value, budget};

/// Commands that only pass a call on, such as aliases and ensembles, recurse natively for at most
/// this many levels before the rest goes through the trampoline.
const NATIVE_CHAIN: u32 = 16;

impl Interp {
    /// Begins a script in the current frame. See [`Step`].
    ///
    /// # Errors
    /// Return the result from the control command at once, whatever it is.
    pub fn begin_eval(&mut self, script: &Value) -> Result<Step> {
        if !script.is_pure_list() {
            return self.begin_unit(script, Unit::Script);
        }
        // An empty list runs no command, and a loop over it must still come to an end.
        budget::accrue(1);
        let words = script.to_list()?;
        self.state.fiber.push(FrameKind::Words(script.clone()))?;
        self.begin_invoke(&words).map_err(Error::with_fixed_usage)
    }

    /// Begins the script that a shell was started with. Its errors are traced through each command
    /// at its top level, as in tclsh.
    ///
    /// # Errors
    /// Return the result from the control command at once, whatever it is.
    pub fn begin_main_script(&mut self, script: &Value) -> Result<Step> {
        self.begin_unit(script, Unit::MainScript)
    }

    /// Begins an expression in the current frame. See [`Step`].
    ///
    /// # Errors
    /// Return the result from the control command at once, whatever it is.
    pub(crate) fn begin_expr(&mut self, expression: &Value) -> Result<Step> {
        match expression.as_int() {
            Some(_) => Ok(expression.clone().into()),
            None => self.begin_unit(expression, Unit::Expression),
        }
    }

    /// As [`begin_expr`](Self::begin_expr), for an expression in several words.
    pub(crate) fn begin_expr_words(&mut self, words: &[Value]) -> Result<Step> {
        let mut lifted = Lifted::new();
        match self.retrying(|interp| interp.code_for_shape(words, &mut lifted))? {
            Some(code) => self.begin_code(code, &mut lifted),
            None => self.begin_expr(&Value::concat(words)?),
        }
    }

    #[inline]
    pub(crate) fn begin_unit(&mut self, source: &Value, unit: Unit) -> Result<Step> {
        match source.cached::<Bytecode>() {
            Some(code) if code.unit == unit && self.is_current(&code, self.current_namespace()) => {
                self.begin_code(code, &mut [])
            }
            _ => self.begin_uncached(source, unit),
        }
    }

    #[inline(never)]
    fn begin_uncached(&mut self, source: &Value, unit: Unit) -> Result<Step> {
        let mut lifted = Lifted::new();
        let code = self.retrying(|interp| interp.find_or_compile(source, unit, &mut lifted))?;
        self.begin_code(code, &mut lifted)
    }

    /// Begins code that may have been compiled elsewhere, or a copy of its own if that does not hold here.
    pub(crate) fn begin_compiled(&mut self, code: &Rc<Bytecode>) -> Result<Step> {
        if self.is_current(code, self.current_namespace()) {
            return self.begin_code(code.clone(), &mut []);
        }
        self.begin_unit(&Value::string(&code.source)?, code.unit)
    }

    #[inline(always)]
    fn begin_code(&mut self, code: Rc<Bytecode>, lifted: &mut [Value]) -> Result<Step> {
        self.check_alive()?;
        let fiber = &mut self.state.fiber;
        fiber.frames.make_room()?;
        fiber.registers.reserve(code.registers.len())?;
        let base = fiber.registers.top();
        let (_, registers) = fiber.registers.take(code.registers.len());
        for (register, number) in registers.iter_mut().zip(lifted) {
            register.fill(std::mem::take(number));
        }
        self.activate(code, base);
        Ok(Step::RUN)
    }

    /// Pushes the frame for code whose registers are in place, and for which there is room.
    #[inline(always)]
    pub(super) fn activate(&mut self, code: Rc<Bytecode>, base: usize) {
        let state = &mut *self.state;
        if !code.outer_registers.is_empty() {
            bind_outer_registers(state, &code, base);
        }
        budget::accrue(code.entry_cost);
        state.fiber.push_activation(code, base, state.epochs.running);
    }

    /// Begins the command that `words` spell, in the current frame. See [`Step`].
    ///
    /// # Errors
    /// Return the result from the control command at once, whatever it is.
    pub fn begin_invoke(&mut self, words: &[Value]) -> Result<Step> {
        self.begin_invoke_from(self.current_namespace(), words)
    }

    /// As [`begin_invoke`](Self::begin_invoke), looking the command's name up from `namespace`.
    pub(crate) fn begin_invoke_from(&mut self, namespace: NamespaceId, words: &[Value]) -> Result<Step> {
        let Some(name) = words.first() else { return Ok(Value::EMPTY.into()) };
        let command = self.find_to_call(namespace, &name.text()?);
        self.begin_found(command, namespace, words)
    }

    /// As [`begin_invoke_from`](Self::begin_invoke_from), remembering the command in `cache`.
    pub(crate) fn begin_cached(
        &mut self,
        cache: &CommandCache,
        namespace: NamespaceId,
        words: &[Value],
    ) -> Result<Step> {
        let Some(name) = words.first() else { return Ok(Value::EMPTY.into()) };
        let found = match cache.look_up(&self.state, namespace, name) {
            None if name.as_str().is_none() => self.find_named(namespace, &name.text()?),
            found => found,
        };
        let outcome = match found {
            Some(command) => self.begin_chained(&command, words),
            None => self.begin_unknown(namespace, words),
        };
        outcome.map_err(|error| self.fix_usage_of_import(error, namespace, name))
    }

    /// As in Tcl, a usage error names an import, and not the alias or ensemble that led to it.
    #[cold]
    pub(super) fn fix_usage_of_import(
        &mut self,
        error: Error,
        namespace: NamespaceId,
        name: &Value,
    ) -> Error {
        let name = error.has_usage().then(|| name.text().ok()).flatten();
        match name.and_then(|name| self.find_command_in(namespace, &name)) {
            Some(command) if matches!(command.implementation(), Implementation::Import(_)) => {
                error.with_fixed_usage()
            }
            _ => error,
        }
    }

    #[inline]
    pub(crate) fn begin_found(
        &mut self,
        command: Option<Command>,
        namespace: NamespaceId,
        words: &[Value],
    ) -> Result<Step> {
        match command {
            Some(command) => self.begin_command(&command, words),
            None => self.begin_unknown(namespace, words),
        }
    }

    #[cold]
    fn begin_unknown(&mut self, namespace: NamespaceId, words: &[Value]) -> Result<Step> {
        self.check_alive()?;
        let handler_of = |id| self.state.namespaces.get(id)?.unknown_handler.clone();
        let handler = handler_of(self.current_namespace()).or_else(|| handler_of(self.global_namespace()));
        let mut call = Buffer::from_slice(&handler.unwrap_or_else(|| "::unknown".into()).to_list()?)?;
        let name = call.first().cloned().unwrap_or_default().text()?;
        let Some(command) = self.find_command_in(namespace, &name) else {
            return Err(Error::invalid_command(&words[0].text()?));
        };
        call.extend_from_slice(words)?;
        self.begin_command(&command, &call)
    }

    /// Begins `command`, which may be hidden, with `words` as its name and arguments. See [`Step`].
    ///
    /// # Errors
    /// Return the result from the control command at once, whatever it is.
    pub fn begin_command(&mut self, command: &Command, words: &[Value]) -> Result<Step> {
        if words.is_empty() {
            return Ok(Value::EMPTY.into());
        }
        self.begin_chained(command, words)
    }

    #[inline(always)]
    fn begin_chained(&mut self, command: &Command, words: &[Value]) -> Result<Step> {
        if self.native_chain >= NATIVE_CHAIN {
            return self.begin_later(command, words);
        }
        self.native_chain += 1;
        let outcome = self.begin_admitted(command, words);
        self.native_chain -= 1;
        outcome
    }

    #[cold]
    fn begin_later(&mut self, command: &Command, words: &[Value]) -> Result<Step> {
        let (command, words) = (command.clone(), Buffer::from_slice(words)?);
        self.defer(move |interp, _| interp.begin_command(&command, &words))?;
        Ok(Value::EMPTY.into())
    }

    /// As [`begin_command`](Self::begin_command), and an error's trace quotes `words`.
    ///
    /// # Errors
    /// Return the result from the control command at once, whatever it is.
    pub fn begin_logged(&mut self, command: &Command, words: &[Value]) -> Result<Step> {
        if let Implementation::Builtin(builtin) = command.implementation()
            && let Some((name, arguments)) = words.split_at_checked(1)
            && builtin.is_direct()
            && builtin.accepts(arguments.len())
            && !(command.is_traced() || self.state.commands.inlining_bans > 0)
        {
            return match self.admit_command().and_then(|()| builtin.call_directly(self, arguments)) {
                Ok(value) => Ok(value.into()),
                Err(error) => Err(self.log_words(error.complete_usage(name, builtin.usage), words)),
            };
        }
        self.begin_logged_later(command, words)
    }

    #[inline(never)]
    fn begin_logged_later(&mut self, command: &Command, words: &[Value]) -> Result<Step> {
        let call = Buffer::from_slice(words)?;
        self.defer(move |interp, result| {
            result.map(Step::from).map_err(|error| interp.log_words(error, &call))
        })?;
        self.begin_command(command, words).map_err(Error::with_fixed_usage)
    }

    #[inline(always)]
    pub(super) fn begin_admitted(&mut self, command: &Command, words: &[Value]) -> Result<Step> {
        self.admit_command()?;
        if command.is_traced() || self.state.commands.inlining_bans > 0 {
            return self.begin_traced(command, words, true);
        }
        self.begin_implementation(command, words)
    }

    /// Counts a command that is about to run, and checks that it may.
    #[inline(always)]
    pub(super) fn admit_command(&mut self) -> Result<()> {
        budget::count_commands(1);
        if budget::is_due() || !self.is_alive() {
            self.check_limits()?;
        }
        let fiber = &mut *self.state.fiber;
        fiber.depth += 1;
        if u64::from(fiber.depth) + u64::from(fiber.depth_below) > self.state.recursion_limit.into() {
            return Err(Error::too_deep("evaluations"));
        }
        Ok(())
    }

    #[inline(never)]
    fn begin_import(&mut self, import: &Command, words: &[Value]) -> Result<Step> {
        let origin = self.state.origin_of(import);
        if origin.is_hidden() || matches!(origin.implementation(), Implementation::Import(_)) {
            Err(Error::invalid_command(&words[0].text()?))
        } else if origin.is_traced() {
            self.begin_traced(&origin, words, false)
        } else {
            self.begin_implementation(&origin, words)
        }
    }

    /// Begins a command that has been counted, and whose traces have been seen to.
    #[inline(always)]
    pub(crate) fn begin_implementation(&mut self, command: &Command, words: &[Value]) -> Result<Step> {
        match command.implementation() {
            Implementation::Builtin(builtin) => builtin.call(self, words, 1),
            Implementation::Procedure(procedure) => self.begin_procedure(command, procedure, words),
            Implementation::Ensemble(ensemble) => self.begin_ensemble(command, ensemble, words, true),
            Implementation::Import(_) => self.begin_import(command, words),
            Implementation::Coroutine(coroutine) => self.resume_coroutine(*coroutine, words),
            Implementation::Custom(handler) => handler.call(self, command, words),
        }
    }
}

/// Binds at once the variables that take no search to find. The rest are bound on first use.
#[inline(never)]
fn bind_outer_registers(state: &mut State, code: &Bytecode, base: usize) {
    let fiber = &mut *state.fiber;
    let (scope, (below, registers)) =
        (&fiber.scopes[fiber.current_scope], fiber.registers.split_at_mut(base));
    let Some(locals) = scope.locals.as_ref().filter(|_| code.unit != Unit::Body) else {
        return code.bind_known(registers, state.epochs.running, scope.namespace);
    };
    for &position in code.outer_registers.iter() {
        let name = &code.registers[position as usize].name;
        let shared = match locals.local_register(name) {
            Some(local) => below[scope.base + local].share(),
            None => scope
                .extra
                .as_ref()
                .and_then(|extra| extra.get(name))
                .filter(|slot| slot.is_occupied())
                .and_then(Slot::share),
        };
        registers[position as usize].fill(Slot::cached(shared));
    }
}
