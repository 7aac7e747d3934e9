//! Reading, writing and updating variables by name.

use super::lookup::Location;
use super::{Content, IntoVariableName, Operation, Purpose, Slot, Target, VariableName, Variables};
use crate::engine::namespace::names;
use crate::{Interp, Result, Text, Value};

/// How a command changes a variable's value in place.
#[derive(Clone, Copy)]
pub(crate) struct Update {
    /// Changes the value, given the arguments after the variable's name. When it fails, the value
    /// must be as it was.
    pub(crate) apply: fn(&mut Value, &[Value]) -> Result<()>,
    pub(crate) missing: Missing,
}

/// What an [`Update`] does about a variable that has no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Missing {
    /// It fails as reading the variable would.
    Fail,
    /// It starts from the empty string.
    Empty,
    /// As `Empty`, and read traces do not run first. Each argument is a piece to add.
    EmptyUnread,
    Zero,
}

impl Slot {
    /// The slot itself or its element `index`, if no trace of the array is in the way.
    #[inline]
    pub(crate) fn with_part<R>(
        &mut self,
        index: Option<&Text>,
        work: impl FnOnce(&mut Slot) -> Option<R>,
    ) -> Option<R> {
        match index {
            None => work(self),
            Some(index) => self.with_plain_elements(|elements| work(elements.get_mut(index)?)),
        }
    }

    /// Changes in place the value of the variable or its element `index`. One that does not exist
    /// gets what `change` makes of `initial`. `change` must not run a script.
    #[inline(always)]
    pub(crate) fn modify_part<R>(
        &mut self,
        index: Option<&Text>,
        initial: Option<Value>,
        change: impl FnOnce(&mut Value) -> Option<R>,
    ) -> Option<R> {
        match index {
            None if self.is_unset() => {
                let mut value = initial?;
                change(&mut value).inspect(|_| self.fill(value))
            }
            None => self.modify(change),
            Some(index) => self.with_plain_elements(|elements| {
                if let Some(element) = elements.get_mut(index) {
                    return element.modify(change);
                }
                let mut value = initial?;
                let result = change(&mut value)?;
                elements.write(index, value).ok()?.ok().map(|()| result)
            }),
        }
    }

    /// Whether the variable or its element `index` exists, if no trace is in the way.
    /// `is_local` is as for [`Variables::probe`].
    #[inline]
    pub(crate) fn part_exists_plainly(
        &self,
        index: Option<&Text>,
        is_local: impl FnOnce() -> bool,
    ) -> Option<bool> {
        match index {
            Some(index) if !self.is_unset() => self
                .with_plain_elements(|elements| elements.probe(index, is_local))
                .or_else(|| self.exists_plainly().filter(|exists| !exists)),
            _ => self.exists_plainly(),
        }
    }

    /// Sets the slot or its element `index`, or hands the value back if that is not plain.
    #[inline]
    pub(crate) fn write_part(&mut self, index: Option<&Text>, value: Value) -> Result<Result<(), Value>> {
        let Some(index) = index else { return Ok(self.write(value)) };
        let mut value = Some(value);
        let written = self.with_plain_elements(|elements| Some(elements.write(index, value.take()?)));
        written.unwrap_or_else(|| Ok(Err(value.unwrap_or_default())))
    }
}

impl Interp {
    /// Reads a variable of the current frame, as `set` does.
    ///
    /// # Errors
    /// Fails when it has no value, or a trace fails.
    pub fn get_var(&mut self, name: impl IntoVariableName) -> Result<Value> {
        self.read_variable(&name.into_variable_name()?)
    }

    /// Sets a variable of the current frame, as `set` does, and returns its value after any traces.
    ///
    /// # Errors
    /// Fails when it cannot be set, or a trace fails.
    pub fn set_var(&mut self, name: impl IntoVariableName, value: impl Into<Value>) -> Result<Value> {
        self.write_variable(&name.into_variable_name()?, value.into())
    }

    /// As [`set_var`](Self::set_var), and quicker, for a command that was given the variable's name
    /// and has no use for its value.
    ///
    /// # Errors
    /// Fails when it cannot be set, or a trace fails.
    #[inline]
    pub fn assign_var(&mut self, name: &Value, value: Value) -> Result<()> {
        // Looking a name up cannot fail, so this is what stops a loop over long ones.
        if !name.is_inline() {
            crate::budget::work(0)?;
        }
        let written = match name.cheap_text().and_then(|name| self.existing_local(&name)) {
            Some(slot) => slot.write(value),
            None => Err(value),
        };
        written.or_else(|value| self.set_var(name, value).map(drop))
    }

    /// The slot that the running procedure has for the scalar `name`, if it has one already. No local
    /// has a name that is qualified, or that of an element.
    #[inline(always)]
    fn existing_local(&mut self, name: &Text) -> Option<&mut Slot> {
        let fiber = &mut *self.state.fiber;
        let scope = &mut fiber.scopes[fiber.current_scope];
        match scope.locals.as_ref()?.local_register(name) {
            Some(register) => fiber.registers.get_mut(scope.base + register),
            None => scope.extra.as_mut()?.get_mut(name),
        }
    }

    /// Whether a variable of the current frame exists, as `info exists` says.
    ///
    /// # Errors
    /// Fails only when the budget runs out.
    pub fn var_exists(&mut self, name: impl IntoVariableName) -> Result<bool> {
        let name = name.into_variable_name()?;
        let Some(slot) = self.locate(&name).and_then(|location| self.slot_at(&location)) else {
            return Ok(false);
        };
        if let Some(exists) = slot.part_exists_plainly(name.index.as_ref(), || self.is_compiled_local(&name))
        {
            return Ok(exists);
        }
        let Some(target) = tolerate(self.find_target(&name, Purpose::Read, "access"))? else {
            return Ok(false);
        };
        let traced = tolerate(self.run_traces(&target, &name, Operation::Read));
        let exists = target.variable.is_defined();
        target.release(&name);
        traced.map(|_| exists)
    }

    /// As [`get_var`](Self::get_var), at the global level.
    ///
    /// # Errors
    /// Fails when it has no value, or a trace fails.
    pub fn get_global(&mut self, name: impl IntoVariableName) -> Result<Value> {
        self.at_global_level(|interp| interp.get_var(name))
    }

    /// As [`set_var`](Self::set_var), at the global level.
    ///
    /// # Errors
    /// Fails when it cannot be set, or a trace fails.
    pub fn set_global(&mut self, name: impl IntoVariableName, value: impl Into<Value>) -> Result<Value> {
        let mut name = name.into_variable_name()?;
        if self.state.fiber.current_scope == 0 {
            return self.write_variable(&name, value.into());
        }
        let location = self.locate_in_scope(0, &name.base);
        let value = value.into();
        if let Some(location) = &location
            && self.write_plainly(location, &name, value.clone())?
        {
            return Ok(value);
        }
        // Traces run in the current frame, so they are told a name that works there.
        if !name.base.starts_with("::") {
            name.base = Value::join_strs(&["::", &name.base])?.text()?;
        }
        self.write_variable(&name, value)
    }

    /// Calls `work` with the global frame as the current one.
    pub fn at_global_level<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let scope = std::mem::replace(&mut self.state.fiber.current_scope, 0);
        let result = work(self);
        self.state.fiber.current_scope = scope;
        result
    }

    /// As [`get_var`](Self::get_var), and quicker for a local.
    #[inline]
    pub(crate) fn read_named(&mut self, name: &Text) -> Result<Value> {
        self.existing_local(name).and_then(|slot| slot.read()).map_or_else(|| self.get_var(name), Ok)
    }

    pub(crate) fn read_variable(&mut self, name: &VariableName) -> Result<Value> {
        let location = self.locate(name);
        let plainly = location.as_ref().and_then(|location| self.slot_at(location)).and_then(|slot| {
            match &name.index {
                None => slot.read(),
                Some(index) => slot.with_plain_elements(|elements| elements.get(index)?.read()),
            }
        });
        if let Some(value) = plainly {
            return Ok(value);
        }
        let is_unset_register = matches!(location, Some(Location::Register(_, register)) if self.state.fiber.registers[register].is_unset());
        if is_unset_register && name.index.is_none() {
            return Err(name.fault("read", "no such variable").with_code(["TCL", "READ", "VARNAME"]));
        }
        let target = self.target_at(location.as_ref(), name, Purpose::Read, "read")?;
        let value = self.read_target(&target, name);
        target.release(name);
        value
    }

    fn read_target(&mut self, target: &Target, name: &VariableName) -> Result<Value> {
        self.run_traces(target, name, Operation::Read)?;
        target.variable.scalar().ok_or_else(|| {
            let reason = if target.variable.is_array() {
                "variable is array"
            } else if target.array.as_ref().is_some_and(|array| array.is_defined()) {
                "no such element in array"
            } else {
                "no such variable"
            };
            name.fault("read", reason).with_code(["TCL", "READ", "VARNAME"])
        })
    }

    /// Says whether the variable was plain, and has been set.
    fn write_plainly(&mut self, location: &Location, name: &VariableName, value: Value) -> Result<bool> {
        if name.index.is_none()
            && let Some((table, name)) = self.table_at(location)
        {
            return Ok(table.write(name, value)?.is_ok());
        }
        self.slot_at_mut(location)
            .map_or(Ok(false), |slot| Ok(slot.write_part(name.index.as_ref(), value)?.is_ok()))
    }

    #[inline]
    pub(crate) fn write_variable(&mut self, name: &VariableName, value: Value) -> Result<Value> {
        if name.register.is_none()
            && name.index.is_none()
            && self.existing_local(&name.base).is_some_and(|slot| slot.write(value.clone()).is_ok())
        {
            return Ok(value);
        }
        self.write_located(name, value)
    }

    #[inline(never)]
    fn write_located(&mut self, name: &VariableName, value: Value) -> Result<Value> {
        // Making room in a large table is a long step.
        let (location, is_written) = self.retrying(|interp| {
            let Some(location) = interp.locate(name) else { return Ok((None, false)) };
            interp
                .write_plainly(&location, name, value.clone())
                .map(|is_written| (Some(location), is_written))
        })?;
        if is_written {
            return Ok(value);
        }
        let target = self.target_at(location.as_ref(), name, Purpose::Create, "set")?;
        let value = self.write_target(&target, name, value);
        target.release(name);
        value
    }

    pub(crate) fn write_target(
        &mut self,
        target: &Target,
        name: &VariableName,
        value: Value,
    ) -> Result<Value> {
        let variable = &target.variable;
        if variable.is_orphaned.get() {
            return Err(name.fault("set", variable.orphan_reason()).with_code(["TCL", "WRITE", "VARNAME"]));
        }
        if variable.is_array() {
            return Err(name.fault("set", "variable is array").with_code(["TCL", "WRITE", "VARNAME"]));
        }
        variable.content.replace(Content::Scalar(value));
        self.run_traces(target, name, Operation::Write)?;
        Ok(variable.scalar().unwrap_or_default())
    }

    /// As [`update_var`](Self::update_var), and quicker for a local that has no traces.
    #[inline]
    pub(crate) fn update_named(
        &mut self,
        name: &Value,
        update: &Update,
        arguments: &[Value],
    ) -> Result<Value> {
        match name.cheap_text().and_then(|name| self.update_local(&name, update, arguments)) {
            Some(value) => Ok(value),
            None => self.update_var(name, update, arguments),
        }
    }

    /// `None` goes for failures too, which change nothing.
    fn update_local(&mut self, name: &Text, update: &Update, arguments: &[Value]) -> Option<Value> {
        let apply = |value: &mut Value| (update.apply)(value, arguments).ok().map(|()| value.clone());
        let initial = match update.missing {
            Missing::Zero => Some(Value::int(0)),
            Missing::Empty | Missing::EmptyUnread if !arguments.is_empty() => Some(Value::EMPTY),
            _ => None,
        };
        if let Some(slot) = self.existing_local(name) {
            return slot.modify_part(None, initial, apply);
        }
        let fiber = &mut *self.state.fiber;
        let scope = &mut fiber.scopes[fiber.current_scope];
        let is_local =
            scope.locals.is_some() && names::is_plainly_simple(name) && scope.declared_variables().is_empty();
        let mut value = initial.filter(|_| is_local)?;
        let result = apply(&mut value)?;
        scope.extra.get_or_insert_with(Variables::boxed).write(name, value).ok()?.ok().map(|()| result)
    }

    /// Changes a variable, in place if its value is not shared, and returns the new value.
    pub(crate) fn update_var(
        &mut self,
        name: impl IntoVariableName,
        update: &Update,
        arguments: &[Value],
    ) -> Result<Value> {
        let name = name.into_variable_name()?;
        let apply = |value: &mut Value| (update.apply)(value, arguments).map(|()| value.clone());
        let plainly = self.retrying(|interp| {
            let slot = interp.locate(&name).and_then(|location| interp.slot_at_mut(&location));
            slot.and_then(|slot| {
                slot.with_part(name.index.as_ref(), |slot| slot.modify(|value| Some(apply(value))))
            })
            .transpose()
        })?;
        if let Some(value) = plainly {
            return Ok(value);
        }
        if update.missing == Missing::EmptyUnread && arguments.len() != 1 {
            return self.update_piecewise(&name, update, arguments);
        }
        let (purpose, verb) = match update.missing {
            Missing::Fail => (Purpose::Read, "read"),
            Missing::Zero => (Purpose::Create, "read"),
            Missing::Empty | Missing::EmptyUnread => (Purpose::Create, "set"),
        };
        let target = self.find_target(&name, purpose, verb)?;
        let value = self.update_target(&target, &name, update.missing, arguments.is_empty(), apply);
        target.release(&name);
        self.demote_register(&name);
        value
    }

    /// Traces see one write for each piece, and a read if there is none.
    fn update_piecewise(&mut self, name: &VariableName, update: &Update, pieces: &[Value]) -> Result<Value> {
        let Some((last, earlier)) = pieces.split_last() else { return self.read_variable(name) };
        for piece in earlier.chunks(1) {
            self.pace(4)?;
            self.update_var(name, update, piece)?;
        }
        self.update_var(name, update, std::slice::from_ref(last))
    }

    fn update_target(
        &mut self,
        target: &Target,
        name: &VariableName,
        missing: Missing,
        adds_nothing: bool,
        apply: impl Fn(&mut Value) -> Result<Value>,
    ) -> Result<Value> {
        let has_value = match missing {
            Missing::Fail => self.read_target(target, name).map(|_| true)?,
            // A host may supply a variable's value only when it is first read.
            Missing::EmptyUnread if target.variable.is_read_by_host_alone() => {
                self.run_traces(target, name, Operation::Read).map(|()| true)?
            }
            Missing::EmptyUnread => self.let_host_fill_array(target.array.as_deref(), name).map(|()| true)?,
            Missing::Empty | Missing::Zero => {
                tolerate(self.run_traces(target, name, Operation::Read))?.is_some()
            }
        };
        let value = self.retrying(|_| match &mut *target.variable.content.borrow_mut() {
            Content::Scalar(value) if has_value => apply(value),
            _ => apply(&mut if missing == Missing::Zero { Value::int(0) } else { Value::EMPTY }),
        })?;
        if missing == Missing::Empty && adds_nothing && has_value && target.variable.scalar().is_some() {
            return Ok(value);
        }
        self.write_target(target, name, value)
    }

    /// Makes a local a plain value again if nothing else needs its cell.
    fn demote_register(&mut self, name: &VariableName) {
        let Some(slot) = name.register.map(|register| &mut self.state.fiber.registers[register]) else {
            return;
        };
        let is_private = slot.binding() == Some(crate::base::value::Binding::Owner)
            && slot
                .share()
                .is_some_and(|variable| variable.is_plain.get() && std::rc::Rc::strong_count(&variable) == 2);
        if let Some(value) = slot.read().filter(|_| is_private) {
            *slot = value.into();
        }
    }
}

/// Ignores an ordinary failure, but not a limit or a cancellation.
pub(crate) fn tolerate<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is_fatal() => Err(error),
        result => Ok(result.ok()),
    }
}
