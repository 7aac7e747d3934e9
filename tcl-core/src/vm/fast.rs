//! The fast tier: the common case of the common instructions, on registers alone.
//!
//! Nothing here can fail or run a script. Each function either does all of an instruction, or does
//! none of it and gives `None`, which leaves the instruction to the general tier.

use std::cmp::Ordering;

use tcl_parse::expr::{BinaryOp, UnaryOp};

use crate::arithmetic::quick::{self, Quick};
use crate::compile::{Bytecode, Op, Operand, Outcomes, Place};
use crate::value::Slot;
use crate::{Text, Value, budget};

/// Where the fast tier stopped.
pub(super) struct Stop {
    pub(super) pc: u32,
    /// It could not do that instruction. Otherwise the countdown has run out.
    pub(super) is_declined: bool,
}

struct Registers<'a> {
    slots: &'a mut [Slot],
    constants: &'a [Slot],
}

/// Charges for a loop's iteration, by the length of the loop, and says whether the jump was one.
#[inline]
pub(super) fn charge_jump(from: u32, to: u32) -> bool {
    if to <= from {
        budget::accrue(1 + (from - to) as usize / 8);
    }
    to <= from
}

#[inline(always)]
pub(super) fn run(code: &Bytecode, slots: &mut [Slot], mut pc: u32) -> Stop {
    let mut registers = Registers { slots, constants: &code.constants };
    let instructions = &code.instructions[..];
    let mut commands = 0;
    let is_declined = loop {
        let instruction = &instructions[pc as usize];
        commands += instruction.commands;
        let (jump, to) = match instruction.op {
            Op::Jump { to } => (Some(true), to),
            Op::JumpIf { when, src, to } => (registers.int(src).map(|value| (value != 0) == when), to),
            Op::JumpCompare { outcomes, left, right, to } => {
                (registers.compare(left, right).map(|order| outcomes.contains(order)), to)
            }
            Op::JumpEqual { when, left, right, to } => {
                (registers.equal(left, right).map(|is_equal| is_equal == when), to)
            }
            Op::JumpIfMore { list, cursor, to } => (registers.has_more(list, cursor), to),
            ref op => {
                if registers.compute(code, op).is_none() {
                    break true;
                }
                pc += 1;
                continue;
            }
        };
        match jump {
            None => break true,
            Some(false) => pc += 1,
            Some(true) => {
                if charge_jump(std::mem::replace(&mut pc, to), to) {
                    budget::count_commands(std::mem::take(&mut commands));
                    if budget::is_due() {
                        break false;
                    }
                }
            }
        }
    };
    budget::count_commands(commands);
    Stop { pc, is_declined }
}

impl Registers<'_> {
    #[inline(always)]
    fn compute(&mut self, code: &Bytecode, op: &Op) -> Option<()> {
        match *op {
            Op::Nop => Some(()),
            Op::Move { dst, src } => self.produce(dst, self.get(src).read()?, &[src]),
            Op::Clear { temporary } => self.put(temporary, Value::EMPTY),
            Op::Add { dst, left, right } => {
                self.arithmetic(dst, left, right, i64::checked_add, |left, right| left + right)
            }
            Op::Subtract { dst, left, right } => {
                self.arithmetic(dst, left, right, i64::checked_sub, |left, right| left - right)
            }
            Op::Multiply { dst, left, right } => {
                self.arithmetic(dst, left, right, i64::checked_mul, |left, right| left * right)
            }
            Op::Binary { operator, dst, left, right } => self.binary(operator, dst, left, right),
            Op::Unary { operator, dst, src } => self.unary(operator, dst, src),
            Op::Numeric { dst, src } => self.put(dst, self.number(src)?.into_value()?),
            Op::Increment { dst, place, amount } => self.increment(dst, place, amount),
            Op::Load { dst, place } => self.load(dst, place),
            Op::Exists { dst, place } => self.exists(dst, place),
            Op::Store { dst: Operand::NONE, place, src } => self.store(place, src),
            Op::ListAppend { dst: Operand::NONE, place, src } => self.list_append(place, src),
            Op::ListSet { dst: Operand::NONE, place, call } => self.list_set(place, code.words_of(call)),
            Op::ListIndex { dst, call } => self.list_index(dst, &code.words_of(call)[1..]),
            Op::ListLength { dst, call } => {
                let list = &code.words_of(call)[1..];
                self.produce(dst, Value::int(self.get(*list.first()?).peek(Value::list_len)? as i64), list)
            }
            Op::ListNext { dst, list, cursor } => self.list_next(dst, list, cursor),
            _ => None,
        }
    }

    #[inline(always)]
    fn get(&self, operand: Operand) -> &Slot {
        &(if operand.is_constant() { self.constants } else { &*self.slots })[operand.position()]
    }

    #[inline(always)]
    fn put(&mut self, dst: Operand, value: Value) -> Option<()> {
        match self.slots.get_mut(dst.position()) {
            Some(slot) => slot.write(value).ok(),
            None => Some(()),
        }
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
            self.slots[operand.position()] = Slot::UNSET;
        }
    }

    #[inline(always)]
    fn int(&self, operand: Operand) -> Option<i64> {
        self.get(operand).as_int().or_else(|| match Quick::of_slot(self.get(operand))? {
            Quick::Int(value) => Some(value),
            Quick::Double(_) => None,
        })
    }

    #[inline(always)]
    fn number(&self, operand: Operand) -> Option<Quick> {
        let slot = self.get(operand);
        slot.as_int()
            .map(Quick::Int)
            .or_else(|| slot.as_double().map(Quick::Double))
            .or_else(|| Quick::of_slot(slot))
    }

    #[inline(always)]
    fn arithmetic(
        &mut self,
        dst: Operand,
        left: Operand,
        right: Operand,
        on_ints: impl Fn(i64, i64) -> Option<i64>,
        on_doubles: impl Fn(f64, f64) -> f64,
    ) -> Option<()> {
        let (first, second) = (self.get(left), self.get(right));
        if let (Some(left), Some(right)) = (first.as_int(), second.as_int()) {
            return self.put(dst, Value::int(on_ints(left, right)?));
        }
        let (left, right) = match (first.as_double(), second.as_double()) {
            (Some(left), Some(right)) => (left, right),
            _ => match (self.number(left)?, self.number(right)?) {
                (Quick::Int(left), Quick::Int(right)) => {
                    return self.put(dst, Value::int(on_ints(left, right)?));
                }
                (left, right) => (left.to_f64(), right.to_f64()),
            },
        };
        self.put(dst, Quick::Double(on_doubles(left, right)).into_value()?)
    }

    #[inline(always)]
    fn binary(&mut self, operator: BinaryOp, dst: Operand, left: Operand, right: Operand) -> Option<()> {
        let value = match (operator, self.number(left)?, self.number(right)?) {
            (_, Quick::Int(left), Quick::Int(right)) => Value::int(quick::on_ints(operator, left, right)?),
            (BinaryOp::Divide, left, right) => Quick::Double(left.to_f64() / right.to_f64()).into_value()?,
            (_, left, right) => Outcomes::of(operator)?.contains(left.compare(right)?).into(),
        };
        self.put(dst, value)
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

    #[inline(always)]
    fn compare(&self, left: Operand, right: Operand) -> Option<Option<Ordering>> {
        match (self.get(left).as_int(), self.get(right).as_int()) {
            (Some(left), Some(right)) => Some(Some(left.cmp(&right))),
            _ => self.number(left)?.compare(self.number(right)?),
        }
    }

    #[inline]
    fn equal(&self, left: Operand, right: Operand) -> Option<bool> {
        self.get(left).peek(|left| self.get(right).peek(|right| left.equals_inline(right)))
    }

    /// The text of a place's index, which is `Some(None)` for a scalar.
    #[inline(always)]
    fn index(&self, place: Place) -> Option<Option<Text>> {
        match place.index {
            Operand::NONE => Some(None),
            index => self.get(index).peek(Value::cheap_text).map(Some),
        }
    }

    /// Changes the value at a place. Its index is consumed if that succeeds.
    #[inline(always)]
    fn modify<R>(&mut self, place: Place, change: impl FnOnce(&mut Value) -> Option<R>) -> Option<R> {
        let index = self.index(place)?;
        let result =
            self.slots[place.register as usize].with_part(index.as_ref(), |slot| slot.modify(change))?;
        self.consume(place.index);
        Some(result)
    }

    #[inline(always)]
    fn increment(&mut self, dst: Operand, place: Place, amount: Operand) -> Option<()> {
        let amount = self.int(amount).filter(|_| !dst.is_variable())?;
        let sum = self.modify(place, |value| {
            let sum = value.as_int()?.checked_add(amount)?;
            *value = Value::int(sum);
            Some(sum)
        })?;
        self.put(dst, Value::int(sum))
    }

    #[inline]
    fn load(&mut self, dst: Operand, place: Place) -> Option<()> {
        let index = self.index(place)?;
        let value = self.slots[place.register as usize].with_part(index.as_ref(), |slot| slot.read())?;
        self.produce(dst, value, &[place.index])
    }

    #[inline]
    fn exists(&mut self, dst: Operand, place: Place) -> Option<()> {
        let exists = self.slots[place.register as usize].part_exists_plainly(self.index(place)?.as_ref())?;
        self.produce(dst, exists.into(), &[place.index])
    }

    #[inline]
    fn store(&mut self, place: Place, src: Operand) -> Option<()> {
        let new = self.get(src).read()?;
        self.modify(place, |value| Some(std::mem::replace(value, new)))?;
        self.consume(src);
        Some(())
    }

    #[inline]
    fn list_append(&mut self, place: Place, src: Operand) -> Option<()> {
        let item = self.get(src).read()?;
        self.modify(place, |list| {
            list.unshared_items().filter(|items| items.len() < items.capacity())?.push(item).ok()
        })?;
        self.consume(src);
        Some(())
    }

    #[inline]
    fn list_set(&mut self, place: Place, operands: &[Operand]) -> Option<()> {
        let position = |operand| usize::try_from(self.int(operand)?).ok();
        let (row, column, src) = match *operands {
            [column, src] => (None, position(column)?, src),
            [row, column, src] => (Some(position(row)?), position(column)?, src),
            _ => return None,
        };
        let item = self.get(src).read()?;
        self.modify(place, |mut list| {
            // Changing a list drops its text, which a failure must leave alone.
            let has_column = |list: &Value| list.list_len().filter(|&len| column < len);
            match row {
                Some(row) => {
                    list.with_items(|rows| has_column(rows.get(row)?))?;
                    list = &mut list.unshared_items()?[row];
                }
                None => drop(has_column(list)?),
            }
            Some(std::mem::replace(&mut list.unshared_items()?[column], item))
        })?;
        self.consume(src);
        Some(())
    }

    #[inline]
    fn list_index(&mut self, dst: Operand, operands: &[Operand]) -> Option<()> {
        let position = |operand| usize::try_from(self.int(operand)?).ok();
        let item = match *operands {
            [list, index] => {
                self.get(list).peek(|list| list.with_items(|items| items.get(position(index)?).cloned()))
            }
            [list, row, column] => self.get(list).peek(|list| {
                list.with_items(|rows| {
                    rows.get(position(row)?)?.with_items(|items| items.get(position(column)?).cloned())
                })
            }),
            _ => None,
        }?;
        self.produce(dst, item, &operands[..1])
    }

    #[inline]
    fn has_more(&self, list: Operand, cursor: Operand) -> Option<bool> {
        Some((self.get(cursor).as_int()? as usize) < self.get(list).value()?.list_len()?)
    }

    #[inline]
    fn list_next(&mut self, dst: Operand, list: Operand, cursor: Operand) -> Option<()> {
        let position = self.get(cursor).as_int()?;
        self.put(dst, self.get(list).value()?.with_items(|items| items.get(position as usize).cloned())?)?;
        self.put(cursor, Value::int(position + 1))
    }
}
