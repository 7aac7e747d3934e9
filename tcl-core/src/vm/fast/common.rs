//! The frequent cases that are too long for the fast tier's loop: linked variables, arrays, lists,
//! text, and built-ins that need no interpreter.
//!
//! `None` hands the instruction to the general tier. That goes for failures too: an operation that
//! fails here has changed nothing, and fails again there, where the error is reported.

use std::cmp::Ordering;

use smallvec::SmallVec;
use tcl_parse::expr::{BinaryOp, UnaryOp};

use super::Next;
use super::cursor::Registers;
use crate::arithmetic::{
    self,
    quick::{self, Quick},
};
use crate::builtin::{Action, Recycler};
use crate::compile::{Bytecode, Op, Operand, Outcomes, Place};
use crate::value::Slot;
use crate::variable::{Missing, Update};
use crate::{Text, Value, glob};

#[inline(always)]
pub(super) fn run(mut registers: Registers<'_>, code: &Bytecode, op: &Op) -> Option<Next> {
    match *op {
        Op::JumpIfMore { list, cursor, to } => Some(Next::jump_if(registers.has_more(list, cursor)?, to)),
        Op::ListNext { dst, list, cursor } => {
            registers.list_next(dst, list, cursor).map(|()| Next::Following)
        }
        _ => run_apart(registers, code, op),
    }
}

/// Out of line, so that the loop keeps its state in machine registers.
#[inline(never)]
fn run_apart(mut registers: Registers<'_>, code: &Bytecode, op: &Op) -> Option<Next> {
    let this = &mut registers;
    match *op {
        Op::JumpIf { when, src, to } => return Some(Next::jump_if(this.truth(src)? == when, to)),
        Op::JumpCompare { outcomes, left, right, to } => {
            return Some(Next::jump_if(this.compare(outcomes, left, right)?, to));
        }
        Op::JumpEqual { when, left, right, to } => {
            return Some(Next::jump_if(this.equal(left, right)? == when, to));
        }
        Op::JumpMatch { nocase: false, pattern, src, to } => {
            return Some(Next::jump_if(
                glob::matches(this.get(pattern).value()?.as_str()?, &this.text(src)?).ok()?,
                to,
            ));
        }
        Op::JumpTable { table, src, to } => {
            let target = code.jump_tables[table as usize].get(&this.text(src)?).copied();
            this.consume(src);
            return Some(Next::Jump(target.unwrap_or(to)));
        }
        Op::Nop => Some(()),
        Op::Move { dst, src } => this.produce(dst, this.get(src).read()?, &[src]),
        Op::Clear { temporary } => this.put(temporary, Value::EMPTY),
        Op::Concat { dst, pieces } => this.apply_pure(dst, code.run(pieces), Value::join_values),
        Op::Add { dst, left, right } => this.binary(BinaryOp::Add, dst, left, right),
        Op::Subtract { dst, left, right } => this.binary(BinaryOp::Subtract, dst, left, right),
        Op::Multiply { dst, left, right } => this.binary(BinaryOp::Multiply, dst, left, right),
        Op::Binary { operator, dst, left, right } => this.binary(operator, dst, left, right),
        Op::Unary { operator, dst, src } => this.unary(operator, dst, src),
        Op::Numeric { dst, src } => this.put(dst, this.number(src)?.into_value()?),
        Op::Load { dst, place } => this.load(dst, place),
        Op::Exists { dst, place } => this.exists(dst, place),
        Op::Store { dst, place, src } => this.store(dst, place, src),
        Op::Increment { dst, place, amount } => this.increment(dst, place, amount),
        Op::ListAppend { dst: Operand::NONE, place, src } => this.list_append(place, src),
        Op::ListSet { dst: Operand::NONE, place, call }
            if this.list_set(place, code.words_of(call)).is_some() =>
        {
            Some(())
        }
        Op::ListSet { dst, place, call } | Op::Update { dst, place, call } => {
            match &code.calls[call as usize].builtin?.0.action {
                Action::Update(update) => this.update(dst, place, update, code.words_of(call)),
                _ => None,
            }
        }
        Op::ListIndex { dst, call } if this.list_index(dst, &code.words_of(call)[1..]).is_some() => Some(()),
        Op::Call { dst, call } | Op::ListIndex { dst, call } | Op::ListLength { dst, call } => {
            let (builtin, skip) = code.calls[call as usize].builtin?;
            let operands = &code.words_of(call)[skip as usize..];
            let handler = builtin.pure_handler(operands.len())?;
            let recycled = builtin.recycler.and_then(|recycler| this.recycle(dst, operands, recycler));
            recycled.or_else(|| this.apply_pure(dst, operands, handler))
        }
        Op::ListBegin { list, cursor, src } => {
            let items = this.get(src).read().filter(|items| items.list_len().is_some())?;
            this.produce(list, items, &[src])?;
            this.put(cursor, Value::int(0))
        }
        _ => None,
    }
    .map(|()| Next::Following)
}

impl Registers<'_> {
    #[inline(always)]
    fn put(&mut self, dst: Operand, value: Value) -> Option<()> {
        if dst == Operand::NONE { Some(()) } else { self.get_mut(dst).write(value).ok() }
    }

    #[inline(always)]
    fn can_put(&self, dst: Operand) -> Option<()> {
        (!dst.is_variable() || self.get(dst).is_writable()).then_some(())
    }

    /// Stores a result, and empties the temporaries that it was made from.
    #[inline(always)]
    fn produce(&mut self, dst: Operand, value: Value, sources: &[Operand]) -> Option<()> {
        self.put(dst, value)?;
        sources.iter().filter(|&&source| source != dst).for_each(|&source| self.consume(source));
        Some(())
    }

    #[inline(always)]
    fn consume(&mut self, operand: Operand) {
        if operand.is_temporary() {
            self.get_mut(operand).clear();
        }
    }

    #[inline(always)]
    fn number(&self, operand: Operand) -> Option<Quick> {
        let slot = self.get(operand);
        slot.as_int().map(Quick::Int).or_else(|| Quick::of_slot(slot))
    }

    #[inline(always)]
    fn position(&self, operand: Operand) -> Option<usize> {
        match self.number(operand)? {
            Quick::Int(value) => value.try_into().ok(),
            Quick::Double(_) => None,
        }
    }

    #[inline(always)]
    fn text(&self, operand: Operand) -> Option<Text> {
        self.get(operand).peek(Value::cheap_text)
    }

    #[inline]
    fn apply_pure(
        &mut self,
        dst: Operand,
        operands: &[Operand],
        handler: fn(&[Value]) -> crate::Result<Value>,
    ) -> Option<()> {
        self.can_put(dst)?;
        let value = self.lend(operands, handler)?.ok()?;
        self.produce(dst, value, operands)
    }

    /// Works in place on a first operand that is a temporary, or that the result is to replace.
    #[inline(never)]
    fn recycle(&mut self, dst: Operand, operands: &[Operand], recycler: Recycler) -> Option<()> {
        let (&first, rest) = operands.split_first().filter(|(_, rest)| rest.len() <= 16)?;
        self.can_put(dst).filter(|()| first == dst || first.is_temporary())?;
        let rest: SmallVec<[Value; 4]> =
            rest.iter().map(|&operand| self.get(operand).read()).collect::<Option<_>>()?;
        let value = self.get_mut(first).modify(|value| recycler(value, &rest).map(|()| value.clone()))?;
        self.produce(dst, value, operands)
    }

    #[inline]
    fn binary(&mut self, operator: BinaryOp, dst: Operand, left: Operand, right: Operand) -> Option<()> {
        let value = match operator {
            BinaryOp::StringEqual | BinaryOp::StringNotEqual | BinaryOp::In | BinaryOp::NotIn => None,
            _ => self
                .number(left)
                .zip(self.number(right))
                .and_then(|(left, right)| quick::binary(operator, left, right)),
        };
        match value {
            Some(value) => self.put(dst, value),
            None => self.binary_in_full(operator, dst, left, right),
        }
    }

    #[inline(never)]
    fn binary_in_full(
        &mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    ) -> Option<()> {
        self.can_put(dst)?;
        let value = self
            .get(left)
            .peek(|left| self.get(right).peek(|right| arithmetic::binary(operator, left, right).ok()))?;
        self.produce(dst, value, &[left, right])
    }

    #[inline]
    fn unary(&mut self, operator: UnaryOp, dst: Operand, src: Operand) -> Option<()> {
        let result = match (operator, self.number(src)?) {
            (UnaryOp::Not, Quick::Int(value)) => Quick::Int((value == 0).into()),
            (UnaryOp::BitNot, Quick::Int(value)) => Quick::Int(!value),
            (UnaryOp::Minus, Quick::Int(value)) => Quick::Int(value.checked_neg()?),
            (UnaryOp::Minus, Quick::Double(value)) => Quick::Double(-value),
            _ => return None,
        };
        self.put(dst, result.into_value()?)
    }

    #[inline]
    fn truth(&self, src: Operand) -> Option<bool> {
        self.get(src).peek(|value| value.to_bool().ok())
    }

    #[inline]
    fn compare(&mut self, outcomes: Outcomes, left: Operand, right: Operand) -> Option<bool> {
        let numbers: Option<Option<Ordering>> =
            self.number(left).and_then(|left| left.compare(self.number(right)?));
        match numbers {
            Some(order) => Some(outcomes.contains(order)),
            None => self.test(left, right, |left, right| arithmetic::compares_as(outcomes, left, right)),
        }
    }

    #[inline]
    fn equal(&mut self, left: Operand, right: Operand) -> Option<bool> {
        self.test(left, right, Value::equals)
    }

    #[inline(always)]
    fn test(
        &mut self,
        left: Operand,
        right: Operand,
        holds: impl FnOnce(&Value, &Value) -> crate::Result<bool>,
    ) -> Option<bool> {
        let result = self.get(left).peek(|left| self.get(right).peek(|right| holds(left, right).ok()))?;
        self.consume(left);
        self.consume(right);
        Some(result)
    }

    /// The text of a place's index, which is `Some(None)` for a scalar.
    #[inline(always)]
    fn index(&self, place: Place) -> Option<Option<Text>> {
        if place.index == Operand::NONE { Some(None) } else { self.text(place.index).map(Some) }
    }

    /// Changes the value at a place, or gives one that has none the value that `change` makes of
    /// `initial`. The index is consumed if that succeeds.
    #[inline(always)]
    fn modify<R>(
        &mut self,
        place: Place,
        initial: Option<Value>,
        change: impl FnOnce(&mut Value) -> Option<R>,
    ) -> Option<R> {
        let index = self.index(place)?;
        let result = self.get_mut(place.variable).modify_part(index.as_ref(), initial, change)?;
        self.consume(place.index);
        Some(result)
    }

    #[inline]
    fn increment(&mut self, dst: Operand, place: Place, amount: Operand) -> Option<()> {
        self.can_put(dst)?;
        let Quick::Int(amount) = self.number(amount)? else { return None };
        let sum = self.modify(place, Some(Value::int(0)), |value| {
            let sum = value.as_int()?.checked_add(amount)?;
            *value = Value::int(sum);
            Some(sum)
        })?;
        self.put(dst, Value::int(sum))
    }

    #[inline]
    fn load(&mut self, dst: Operand, place: Place) -> Option<()> {
        let index = self.index(place)?;
        let value = self.get_mut(place.variable).with_part(index.as_ref(), |slot| slot.read())?;
        self.produce(dst, value, &[place.index])
    }

    #[inline]
    fn exists(&mut self, dst: Operand, place: Place) -> Option<()> {
        let exists = self.get(place.variable).part_exists_plainly(self.index(place)?.as_ref())?;
        self.produce(dst, exists.into(), &[place.index])
    }

    #[inline]
    fn store(&mut self, dst: Operand, place: Place, src: Operand) -> Option<()> {
        self.can_put(dst)?;
        let (index, value) = (self.index(place)?, self.get(src).read()?);
        self.get_mut(place.variable).write_part(index.as_ref(), value.clone()).ok()?.ok()?;
        self.produce(dst, value, &[place.index, src])
    }

    #[inline]
    fn update(&mut self, dst: Operand, place: Place, update: &Update, operands: &[Operand]) -> Option<()> {
        self.can_put(dst)?;
        let mut arguments = SmallVec::<[Value; 4]>::new();
        for &operand in Some(operands).filter(|operands| operands.len() <= 16)? {
            arguments.push(self.get(operand).read()?);
        }
        let initial = matches!(update.missing, Missing::Empty | Missing::EmptyUnread).then_some(Value::EMPTY);
        let initial = initial.filter(|_| !operands.is_empty());
        let value = self
            .modify(place, initial, |value| (update.apply)(value, &arguments).ok().map(|()| value.clone()))?;
        self.produce(dst, value, operands)
    }

    #[inline]
    fn list_append(&mut self, place: Place, src: Operand) -> Option<()> {
        let item = self.get(src).read()?;
        self.modify(place, Some(Value::EMPTY), |list| list.list_mut().ok()?.push(item).ok())?;
        self.consume(src);
        Some(())
    }

    #[inline]
    fn list_set(&mut self, place: Place, operands: &[Operand]) -> Option<()> {
        let (row, column, src) = match *operands {
            [column, src] => (None, self.position(column)?, src),
            [row, column, src] => (Some(self.position(row)?), self.position(column)?, src),
            _ => return None,
        };
        let item = self.get(src).read()?;
        self.modify(place, None, |mut list| {
            // Changing a list drops its text, which a failure must leave alone.
            let has_column = |list: &Value| list.list_len().is_some_and(|len| column < len).then_some(());
            match row {
                Some(row) => {
                    list.with_items(|rows| has_column(rows.get(row)?))?;
                    list = &mut list.unshared_items()?[row];
                }
                None => has_column(list)?,
            }
            Some(std::mem::replace(&mut list.unshared_items()?[column], item))
        })?;
        self.consume(src);
        Some(())
    }

    #[inline]
    fn list_index(&mut self, dst: Operand, operands: &[Operand]) -> Option<()> {
        let element = |list: &Value, position: usize| list.with_items(|items| items.get(position).cloned());
        let item = match *operands {
            [list, index] => {
                self.position(index).and_then(|index| self.get(list).peek(|list| element(list, index)))
            }
            [list, row, column] => {
                let (row, column) = (self.position(row)?, self.position(column)?);
                self.get(list).peek(|list| list.with_items(|rows| element(rows.get(row)?, column)))
            }
            _ => None,
        }?;
        self.produce(dst, item, &operands[..1])
    }

    #[inline(always)]
    fn has_more(&self, list: Operand, cursor: Operand) -> Option<bool> {
        Some((self.get(cursor).as_int()? as usize) < self.get(list).value()?.list_len()?)
    }

    #[inline(always)]
    fn list_next(&mut self, dst: Operand, list: Operand, cursor: Operand) -> Option<()> {
        let position = self.get(cursor).as_int()?;
        self.put(dst, self.get(list).value()?.with_items(|items| items.get(position as usize).cloned())?)?;
        *self.get_mut(cursor) = Slot::from(Value::int(position + 1));
        Some(())
    }
}
