//! The general tier: every instruction in full, with its errors, traces and calls.

use std::cell::Cell;

use tcl_parse::expr::BinaryOp;

use super::execute::Flow;
use super::operands::Window;
use crate::base::arithmetic;
use crate::engine::builtin::Action;
use crate::engine::compile::{Op, Operand, Place, Run, Unit};
use crate::engine::variable::updates::{INCR, LAPPEND, LAPPEND_IN_BODY};
use crate::engine::variable::{Slot, Update};
use crate::{
    Buffer, Dict, DictRef, Error, Interp, List, Result, Step, Text, Value, VariableName, budget, glob,
};

/// The state of `dict for`. The dictionary keeps its form for as long as this lives.
pub(super) struct DictWalk {
    dict: DictRef,
    cursor: Cell<usize>,
}

impl DictWalk {
    pub(super) fn begin(dict: DictRef) -> Value {
        Value::opaque(Self { dict, cursor: Cell::new(0) })
    }

    #[inline]
    pub(super) fn next(&self) -> Option<(&Text, &Value)> {
        let mut cursor = self.cursor.get();
        let entry = self.dict.next_entry(&mut cursor)?;
        budget::accrue((cursor - self.cursor.replace(cursor)) / 8);
        Some(entry)
    }
}

fn jump_if(is_taken: bool, to: u32) -> Flow {
    if is_taken { Flow::Goto(to) } else { Flow::Next }
}

impl Interp {
    #[inline]
    pub(super) fn step(&mut self, window: Window<'_>, op: Op) -> Result<Flow> {
        let (dst, value) = match op {
            Op::Nop => return Ok(Flow::Next),
            Op::Move { dst, src } => (dst, self.read(window, src)?),
            Op::Clear { temporary } => (temporary, Value::EMPTY),
            Op::Concat { dst, pieces } => (dst, self.concat(window, pieces)?),

            Op::Jump { to } => return Ok(Flow::Goto(to)),
            Op::JumpIf { when, src, to } => {
                return Ok(jump_if(self.convert(window, src, Value::to_bool)? == when, to));
            }
            Op::JumpCompare { outcomes, left, right, to }
            | Op::JumpCompareNumber { outcomes, left, right, to, .. } => {
                let holds =
                    self.combine(window, left, right, |a, b| arithmetic::compares_as(outcomes, a, b))?;
                return Ok(jump_if(holds, to));
            }
            Op::JumpEqual { when, left, right, to } => {
                return Ok(jump_if(self.combine(window, left, right, Value::equals)? == when, to));
            }
            Op::JumpMatch { nocase, pattern, src, to } => {
                let matches = if nocase { glob::matches_nocase } else { glob::matches };
                let matches = |pattern: &Value, text: &Value| matches(&pattern.text()?, &text.text()?);
                return Ok(jump_if(self.combine(window, pattern, src, matches)?, to));
            }
            Op::JumpTable { table, src, to } => {
                let text = self.convert(window, src, Value::text)?;
                return Ok(Flow::Goto(
                    window.code.jump_tables[table as usize].get(&text).copied().unwrap_or(to),
                ));
            }

            Op::Add { dst, left, right } => (dst, self.binary(window, BinaryOp::Add, left, right)?),
            Op::Subtract { dst, left, right } => (dst, self.binary(window, BinaryOp::Subtract, left, right)?),
            Op::Multiply { dst, left, right } => (dst, self.binary(window, BinaryOp::Multiply, left, right)?),
            Op::Binary { operator, dst, left, right }
            | Op::Wrapping { operator, dst, left, right }
            | Op::Offset { operator, dst, left, right, .. } => {
                (dst, self.binary(window, operator, left, right)?)
            }
            Op::And { .. }
            | Op::Or { .. }
            | Op::Xor { .. }
            | Op::Mask { .. }
            | Op::ShiftRight { .. }
            | Op::ShiftLeft { .. } => return self.step(window, op.unspecialized()),
            Op::Unary { operator, dst, src } => {
                (dst, self.convert(window, src, |value| arithmetic::unary(operator, value))?)
            }
            Op::Numeric { dst, src } => {
                (dst, self.convert(window, src, |value| arithmetic::canonical(value.clone()))?)
            }

            Op::Load { dst, place } => {
                (dst, self.name_of(window, place, false).and_then(|name| self.read_variable(&name))?)
            }
            Op::LoadJoined { dst, array, pieces } => {
                let index = self.concat(window, pieces)?;
                let index = Some(self.retrying(|_| index.text())?);
                let name = VariableName { index, ..self.name_of(window, Place::scalar(array), false)? };
                (dst, self.read_variable(&name)?)
            }
            Op::Store { dst, place, src } => (dst, self.store(window, place, src)?),
            Op::Exists { dst, place } => {
                (dst, self.name_of(window, place, false).and_then(|name| self.var_exists(name))?.into())
            }
            Op::Unset { complain, place } => return self.unset(window, place, complain).map(|()| Flow::Next),
            Op::Increment { dst, place, amount } => (dst, self.update(window, place, &INCR, &[amount])?),
            Op::Count { variable, amount, .. } => {
                (Operand::NONE, self.update(window, Place::scalar(variable), &INCR, &[amount])?)
            }
            Op::ListAppend { dst, place, src } => {
                let update = if window.code.unit == Unit::Body { &LAPPEND_IN_BODY } else { &LAPPEND };
                (dst, self.update(window, place, update, &[src])?)
            }
            Op::Update { dst, place, call } | Op::ListSet { dst, place, call } => {
                (dst, self.update_by_call(window, place, call)?)
            }
            Op::LinkNamespace { declare, local, name } => {
                return self.link_namespace(window, local.position(), name, declare).map(|()| Flow::Next);
            }
            Op::LinkWithin { declare, local, namespace, name } => {
                return self
                    .link_within(window, local.position(), namespace, name, declare)
                    .map(|()| Flow::Next);
            }
            Op::LinkLevel { local, level, name } => {
                return self.link_level(window, local.position(), level, name).map(|()| Flow::Next);
            }

            Op::ListBegin { list, cursor, src } => {
                let items = self.convert(window, src, Value::to_list)?;
                self.write(window, cursor, Value::int(0))?;
                (list, items.into())
            }
            Op::ListNext { dst, list, cursor } => {
                let (items, position) = self.list_walk(window, list, cursor)?;
                self.write(window, cursor, (position + 1).into())?;
                (dst, items.get(position).cloned().unwrap_or_default())
            }
            Op::ListRest { dst, list, cursor } => {
                let (items, position) = self.list_walk(window, list, cursor)?;
                *self.register(window, list.position()) = Slot::UNSET;
                let (len, items) = (items.len(), Value::from(items));
                (dst, self.retrying(|_| items.surround_items(&[], position.min(len)..len, &[]))?)
            }
            Op::JumpIfMore { list, cursor, to } => {
                let (items, position) = self.list_walk(window, list, cursor)?;
                return Ok(jump_if(position < items.len(), to));
            }
            Op::ListStep { dst, list, cursor, to } => {
                let (items, position) = self.list_walk(window, list, cursor)?;
                let Some(item) = items.get(position).cloned() else { return Ok(Flow::Next) };
                drop(items);
                self.write(window, cursor, (position + 1).into())?;
                return self.write(window, dst, item).map(|()| Flow::Goto(to));
            }
            Op::DictBegin { walk, src } => {
                (walk, DictWalk::begin(self.convert(window, src, Value::to_dict)?))
            }
            Op::DictNext { walk, key, value, to } => {
                return Ok(jump_if(self.next_entry(window, walk, key, value)?, to));
            }

            Op::Invoke { call, .. } => return self.invoke_site(window, call).map(Flow::Switch),
            Op::Call { dst, call }
            | Op::Apply { dst, call, .. }
            | Op::Recycle { dst, call, .. }
            | Op::ListIndex { dst, call, .. }
            | Op::ListLength { dst, call, .. }
            | Op::Function { dst, call, .. }
            | Op::TextLength { dst, call, .. } => (dst, self.call_builtin(window, call)?),
            Op::InvokeExpanded { call, .. } => return self.invoke_expanded(window, call).map(Flow::Switch),
            Op::Evaluate { script, .. } => {
                let script = self.read(window, script)?;
                self.admit_command()?;
                return self.begin_eval(&script).map(Flow::Switch);
            }
            Op::Caught { code, result, options } => {
                return self.report_caught(window, code, result, options).map(|()| Flow::Next);
            }
            Op::Hold { held, earlier } => (held, self.hold(window, earlier)?),
            Op::Selects { dst, held, selector } => (dst, self.selects(window, held, selector)?.into()),
            Op::Reveal { held, result, options } => {
                return self.reveal(window, held, result, options).map(|()| Flow::Next);
            }
            Op::Rethrow { held } => return self.rethrow(window, held).map(|()| Flow::Next),
            Op::Raise { error } => return Err(window.code.errors[error as usize].clone()),
            Op::Return { src } => {
                let value = self.read(window, src)?;
                self.poll()?;
                return self.finish(Ok(value)).map(Flow::Switch);
            }
        };
        self.write(window, dst, value)?;
        Ok(Flow::Next)
    }

    fn call_builtin(&mut self, window: Window<'_>, call: u32) -> Result<Value> {
        let site = &window.code.calls[call as usize];
        let (builtin, _) = site.builtin.expect("a direct call has its built-in");
        let arguments = self.read_all(window, window.code.run(site.arguments()))?;
        builtin.call_directly(self, &arguments).map_err(|error| self.complete_usage_at_site(error))
    }

    fn invoke_site(&mut self, window: Window<'_>, call: u32) -> Result<Step> {
        let site = &window.code.calls[call as usize];
        let words = self.read_all(window, window.code.run(site.words))?;
        self.begin_cached(&site.cache, self.current_namespace(), &words)
    }

    fn invoke_expanded(&mut self, window: Window<'_>, call: u32) -> Result<Step> {
        let site = &window.code.calls[call as usize];
        let mut words = Buffer::with_capacity(site.words.len as usize + 4)?;
        for &operand in window.code.run(site.words) {
            let word = self.read(window, operand)?;
            if operand.is_expanded() {
                self.retrying(|_| words.extend_from_slice(&word.to_list()?))
            } else {
                words.push(word)
            }?;
        }
        self.begin_cached(&site.cache, self.current_namespace(), &words)
    }

    fn concat(&mut self, window: Window<'_>, pieces: Run) -> Result<Value> {
        let values = self.read_all(window, window.code.run(pieces))?;
        self.retrying(|_| Value::join_values(&values))
    }

    fn binary(
        &mut self,
        window: Window<'_>,
        operator: BinaryOp,
        left: Operand,
        right: Operand,
    ) -> Result<Value> {
        self.combine(window, left, right, |left, right| arithmetic::binary(operator, left, right))
    }

    fn store(&mut self, window: Window<'_>, place: Place, src: Operand) -> Result<Value> {
        let name = self.name_of(window, place, true)?;
        let value = self.read(window, src)?;
        self.write_variable(&name, value)
    }

    fn unset(&mut self, window: Window<'_>, place: Place, complain: bool) -> Result<()> {
        let name = self.name_of(window, place, false)?;
        if complain { self.unset_var(name) } else { self.unset_quietly(name) }
    }

    fn update(
        &mut self,
        window: Window<'_>,
        place: Place,
        update: &Update,
        operands: &[Operand],
    ) -> Result<Value> {
        let name = self.name_of(window, place, true)?;
        let arguments = self.read_all(window, operands)?;
        self.update_var(name, update, &arguments)
    }

    fn update_by_call(&mut self, window: Window<'_>, place: Place, call: u32) -> Result<Value> {
        let site = &window.code.calls[call as usize];
        match site.builtin.map(|(builtin, _)| &builtin.action) {
            Some(Action::Update(update)) => self.update(window, place, update, window.code.run(site.words)),
            _ => unreachable!("only an update is compiled as one"),
        }
    }

    fn link_namespace(
        &mut self,
        window: Window<'_>,
        register: usize,
        name: Operand,
        declare: bool,
    ) -> Result<()> {
        let local = &window.code.registers[register];
        let namespace = if declare { self.current_namespace() } else { self.global_namespace() };
        let name = self.read(window, name)?.text()?;
        let variable = match local.cache.get(self.state.epochs.running, namespace, name.as_value()) {
            Some(variable) => variable,
            None => {
                let variable =
                    self.variable_in_namespace(namespace, VariableName::whole(name.clone()), "access")?;
                local.cache.set(self.state.epochs.running, namespace, &name, &variable);
                variable
            }
        };
        if declare {
            variable.is_declared.set(true);
        }
        self.link_register(window.base + register, &local.name, variable)
    }

    fn link_within(
        &mut self,
        window: Window<'_>,
        register: usize,
        namespace: Operand,
        name: Operand,
        declare: bool,
    ) -> Result<()> {
        let (home, name) = (self.convert(window, namespace, Value::text)?, self.read(window, name)?.text()?);
        let (start, name) = match declare {
            true => (self.current_namespace(), Value::join_strs(&[home.as_str(), "::", &name])?.text()?),
            false => (self.require_namespace(&home)?, name),
        };
        let variable = self.variable_in_namespace(start, VariableName::whole(name), "access")?;
        variable.is_declared.set(declare || variable.is_declared.get());
        self.link_register(window.base + register, &window.code.registers[register].name, variable)
    }

    fn link_level(
        &mut self,
        window: Window<'_>,
        register: usize,
        level: Operand,
        name: Operand,
    ) -> Result<()> {
        let (level, name) = (self.read(window, level)?, self.read(window, name)?);
        let scope = self.parse_level(&level)?.map_or_else(|| self.caller_scope(), Ok)?;
        let variable = self.variable_in_scope(scope, &name)?;
        self.link_register(window.base + register, &window.code.registers[register].name, variable)
    }

    /// A list that lost its form to the loop's body is copied, so that this happens only once.
    fn list_walk(&mut self, window: Window<'_>, list: Operand, cursor: Operand) -> Result<(List, usize)> {
        let position = self.register(window, cursor.position()).as_int().unwrap_or_default() as usize;
        let slot = self.register(window, list.position());
        let mut value = slot.read().unwrap_or_default();
        if value.list_len().is_none() && value.to_list()?.len() > 1 {
            value = Value::list_from_slice(&value.to_list()?)?;
            *slot = value.clone().into();
        }
        Ok((value.to_list()?, position))
    }

    fn next_entry(
        &mut self,
        window: Window<'_>,
        walk: Operand,
        key: Operand,
        value: Operand,
    ) -> Result<bool> {
        let Some(walk) = self.register(window, walk.position()).peek(Value::cached::<DictWalk>) else {
            return Ok(false);
        };
        let Some(entry) = walk.next() else { return Ok(false) };
        self.write(window, key, entry.0.into())?;
        self.write(window, value, entry.1.clone())?;
        Ok(true)
    }

    pub(super) fn report_caught(
        &mut self,
        window: Window<'_>,
        code: Operand,
        result: Operand,
        options: Operand,
    ) -> Result<()> {
        let caught = self.state.fiber.caught.take();
        if options != Operand::NONE {
            let dict = caught.as_ref().map_or_else(|| self.normal_options(), Error::options)?;
            self.write(window, options, dict)?;
        }
        self.write(window, code, caught.as_ref().map_or(0, |error| error.code().number()).into())?;
        caught.map_or(Ok(()), |error| self.write(window, result, error.value().clone()))
    }

    /// The return options of the normal completion that has just happened.
    pub(crate) fn normal_options(&mut self) -> Result<Value> {
        let given =
            self.state.normal_options.take().filter(|(count, _)| *count == self.state.budget.commands_used());
        let mut options =
            given.map_or_else(|| Dict::with_capacity(2).map(Value::from), |(_, options)| Ok(options))?;
        let entries = options.dict_mut()?;
        entries.insert("-code".into(), Value::int(0))?;
        entries.insert("-level".into(), Value::int(0))?;
        Ok(options)
    }
}
