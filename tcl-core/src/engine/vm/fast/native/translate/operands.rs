//! Reading and writing operands.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use cranelift_frontend::Variable as MachineVariable;

use super::super::profile::Seen;
use super::super::{shape, values};
use super::Translator;
use super::emit::Address;
use super::facts::{Fact, Kind};
use crate::base::value::layout::{self, PAYLOAD};
use crate::engine::compile::Operand;
use crate::engine::variable::{Slot, Variable};

/// A value in machine registers.
#[derive(Clone, Copy)]
pub(super) enum Unboxed {
    Int(Value),
    /// It is not marked as a literal.
    Double(Value),
    /// Its head and payload, and what is known of it. The payload of a known double is a float.
    /// Only one of `Kind::Any` may be an object, of which it holds no count.
    Words(Value, Value, Kind),
}

impl Unboxed {
    /// The same value as a number, if it is known to be one.
    pub(super) fn as_number(self) -> Self {
        match self {
            Self::Words(_, number, Kind::Double) => Self::Double(number),
            other => other,
        }
    }

    pub(super) fn seen(self) -> Seen {
        match self {
            Self::Int(_) => Seen::INT,
            Self::Double(_) => Seen::DOUBLE,
            Self::Words(.., Kind::Any) => Seen::VALUE,
            Self::Words(..) => Seen::INLINE,
        }
    }
}

/// Where a result will go, which has been found to own nothing.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    Nowhere,
    Local(usize),
    Shared(Address),
}

impl Translator<'_> {
    pub(super) fn register(&self, register: usize) -> Address {
        Address(self.slots, register * size_of::<Slot>())
    }

    /// What a register is known to hold, or would if nothing were deferred.
    fn kind(&self, register: usize) -> Kind {
        match self.deferred.get(register) {
            Some(Unboxed::Int(_)) => Kind::Int,
            Some(_) => Kind::ComputedDouble,
            None => self.facts.0[register].kind,
        }
    }

    /// What an operand is known to be, or else what it has been seen to be.
    pub(super) fn expectation(&self, operand: Operand, seen: Seen) -> Seen {
        match shape::register(operand).map(|register| self.kind(register)) {
            _ if operand.is_constant() => Seen::of(&self.code.constants[operand.position()]),
            Some(Kind::Int) => Seen::INT,
            Some(Kind::Double | Kind::ComputedDouble) => Seen::DOUBLE,
            _ if operand.is_variable() && self.code.registers[operand.position()].is_outer => {
                seen.or_int() | Seen::SHARED
            }
            _ => seen.or_int(),
        }
    }

    /// The value that a variable's register holds or leads to, if it may be shared.
    fn shared(&mut self, operand: Operand, seen: Seen) -> Option<Address> {
        let register = shape::register(operand).filter(|&register| self.kind(register) == Kind::Any)?;
        if !operand.is_variable() || !self.expectation(operand, seen).has_any(Seen::SHARED) {
            return None;
        }
        let (slot, parts) = (self.register(register), Variable::layout());
        let (linked, found) = (self.builder.create_block(), self.builder.create_block());
        let address = self.builder.append_block_param(found, I64);
        let (head, own) = (self.load(I64, slot), self.pointer(slot));
        let distance = self.builder.ins().iadd_imm_s(head, -layout::SHARED.start);
        let is_linked =
            self.compare(IntCC::UnsignedLessThan, distance, layout::SHARED.end - layout::SHARED.start);
        self.builder.ins().brif(is_linked, linked, &[], found, &[BlockArg::Value(own)]);
        self.continue_in(linked);
        let variable = Address(self.load(I64, slot.plus(PAYLOAD)), 0);
        for (offset, expected) in parts.plain_scalar {
            let byte = self.load(I8, variable.plus(offset));
            self.require(byte, IntCC::Equal, expected.into());
        }
        let value = self.pointer(variable.plus(parts.value));
        self.builder.ins().jump(found, &[BlockArg::Value(value)]);
        self.continue_in(found);
        Some(Address(address, 0))
    }

    fn machine_variable(&mut self, register: usize, is_double: bool) -> MachineVariable {
        let kind = if is_double { F64 } else { I64 };
        *self.held[register][usize::from(is_double)].get_or_insert_with(|| self.builder.declare_var(kind))
    }

    fn hold(&mut self, register: usize, kind: Kind, number: Value) {
        let variable = self.machine_variable(register, kind.is_double());
        self.builder.def_var(variable, number);
        self.facts.0[register] = Fact { kind, is_held: true };
    }

    fn require_number(&mut self, address: Address, is_double: bool) {
        let head = self.load(I64, address);
        if is_double {
            let tag = self.builder.ins().band_imm_u(head, layout::TAG_BITS);
            self.require(tag, IntCC::Equal, layout::DOUBLE);
        } else {
            self.require(head, IntCC::Equal, layout::INT);
        }
    }

    /// The number that a register holds itself, guarded to be of that sort.
    pub(super) fn read_local(&mut self, register: usize, is_double: bool) -> Value {
        let (Fact { mut kind, is_held }, address) = (self.facts.0[register], self.register(register));
        if if is_double { !kind.is_double() } else { kind != Kind::Int } {
            self.require_number(address, is_double);
            kind = if is_double { Kind::Double } else { Kind::Int };
        } else if is_held {
            let variable = self.machine_variable(register, is_double);
            return self.builder.use_var(variable);
        }
        let number = self.load(if is_double { F64 } else { I64 }, address.plus(PAYLOAD));
        self.hold(register, kind, number);
        number
    }

    pub(super) fn unbox_constant(&mut self, constant: &Slot) -> Option<Unboxed> {
        let (head, payload) = constant.value().filter(|value| value.is_inline())?.bits();
        Some(match (constant.as_int(), constant.as_double()) {
            (Some(number), _) => Unboxed::Int(self.constant(number)),
            (_, Some(number)) => {
                Unboxed::Words(self.constant(head as i64), self.builder.ins().f64const(number), Kind::Double)
            }
            _ => Unboxed::Words(self.constant(head as i64), self.constant(payload as i64), Kind::Plain),
        })
    }

    /// An operand as the sort of number that is expected of it, a double being the likelier.
    pub(super) fn read_number(&mut self, operand: Operand, seen: Seen) -> Unboxed {
        let is_double = self.expectation(operand, seen).has_any(Seen::DOUBLE);
        if operand.is_constant() {
            return self.read_inline(operand, seen).as_number();
        } else if let Some(number) = self.deferred.get(operand.position()) {
            return number;
        }
        let number = if let Some(address) = self.shared(operand, seen) {
            self.require_number(address, is_double);
            self.load(if is_double { F64 } else { I64 }, address.plus(PAYLOAD))
        } else {
            self.read_local(operand.position(), is_double)
        };
        if is_double { Unboxed::Double(number) } else { Unboxed::Int(number) }
    }

    /// The same, where short text is expected to spell an integer.
    pub(super) fn read_spelled(&mut self, operand: Operand, seen: Seen) -> Unboxed {
        let expected = self.expectation(operand, seen);
        if !expected.has_any(Seen::SPELLED) || expected.has_any(Seen::DOUBLE) {
            return self.read_number(operand, seen);
        }
        let address = self.shared(operand, seen).unwrap_or(self.register(operand.position()));
        let (spelled, found) = (self.builder.create_block(), self.builder.create_block());
        let number = self.builder.append_block_param(found, I64);
        let (head, held) = (self.load(I64, address), self.load(I64, address.plus(PAYLOAD)));
        let is_held = self.equals(head, layout::INT);
        self.builder.ins().brif(is_held, found, &[BlockArg::Value(held)], spelled, &[]);
        self.continue_in(spelled);
        let read =
            if operand.is_variable() { values::spelled_int::<true> } else { values::spelled_int::<false> };
        let arguments = [self.pointer(address)];
        let parsed = self.call_host(read as *const (), &arguments, I64);
        self.require(parsed, IntCC::NotEqual, values::NO_NUMBER);
        self.builder.ins().jump(found, &[BlockArg::Value(parsed)]);
        self.continue_in(found);
        Unboxed::Int(number)
    }

    /// An operand that is guarded to be a value, and to be inline if nothing else is expected.
    pub(super) fn read_value(&mut self, operand: Operand, seen: Seen) -> Unboxed {
        if !self.expectation(operand, seen).has_any(Seen::OBJECT) {
            return self.read_inline(operand, seen);
        } else if operand.is_constant() {
            let (head, payload) =
                self.code.constants[operand.position()].value().expect("it is an object").bits();
            return Unboxed::Words(self.constant(head as i64), self.constant(payload as i64), Kind::Any);
        }
        let address = self.shared(operand, seen).unwrap_or(self.register(operand.position()));
        let head = self.load(I64, address);
        let is_other = self.builder.ins().band_imm_u(head, layout::UNSET);
        self.fail_if(is_other);
        Unboxed::Words(head, self.load(I64, address.plus(PAYLOAD)), Kind::Any)
    }

    /// Accounts for so many `copies` of the value of an operand, and empties that if it is a temporary.
    pub(super) fn take(&mut self, operand: Operand, value: Unboxed, copies: i64) {
        if let Unboxed::Words(.., Kind::Any) = value {
            self.retain(value, copies - i64::from(operand.is_temporary()));
        }
        // A number may be left in a temporary.
        if operand.is_temporary() && matches!(value, Unboxed::Words(..)) {
            self.unset(operand.position());
        }
    }

    fn retain(&mut self, value: Unboxed, copies: i64) {
        let (Unboxed::Words(head, object, _), 1..) = (value, copies) else { return };
        let is_object = self.builder.ins().band_imm_u(head, layout::OWNING);
        let (counted, rest) = self.fork(is_object, true);
        self.continue_in(counted);
        let before = self.load(I64, Address(object, layout::COUNT));
        let count = self.builder.ins().iadd_imm_s(before, copies);
        self.store(Address(object, layout::COUNT), count);
        self.builder.ins().jump(rest, &[]);
        self.continue_in(rest);
    }

    /// An operand that is guarded to be an inline value. A constant must be one.
    pub(super) fn read_inline(&mut self, operand: Operand, seen: Seen) -> Unboxed {
        if operand.is_constant() {
            return self.unbox_constant(&self.code.constants[operand.position()]).expect("it is inline");
        }
        let expected = self.expectation(operand, seen);
        let known = shape::register(operand).map(|register| self.kind(register));
        if expected.is_within(Seen::INT | Seen::SHARED) && expected.has_any(Seen::INT)
            || known == Some(Kind::ComputedDouble)
        {
            return self.read_number(operand, seen);
        }
        if expected == Seen::DOUBLE {
            let number = self.read_local(operand.position(), true);
            return Unboxed::Words(self.load(I64, self.register(operand.position())), number, Kind::Double);
        }
        let address = self.shared(operand, seen).unwrap_or(self.register(operand.position()));
        let head = self.load(I64, address);
        let is_other = self.builder.ins().band_imm_u(head, layout::OWNING | layout::UNSET);
        self.fail_if(is_other);
        Unboxed::Words(head, self.load(I64, address.plus(PAYLOAD)), Kind::Plain)
    }

    pub(super) fn owns_something(&mut self, address: Address) -> Value {
        let head = self.load(I64, address);
        self.builder.ins().band_imm_u(head, layout::OWNING)
    }

    /// Not zero if one of the registers owns something.
    pub(super) fn any_owns_something(&mut self, registers: &[usize]) -> Option<Value> {
        let heads: Vec<_> =
            registers.iter().map(|&register| self.load(I64, self.register(register))).collect();
        let all = heads.into_iter().reduce(|all, head| self.builder.ins().bor(all, head))?;
        Some(self.builder.ins().band_imm_u(all, layout::OWNING))
    }

    /// Guards that an operand can be overwritten.
    pub(super) fn destination(&mut self, operand: Operand, seen: Seen) -> Destination {
        let Some(register) = shape::register(operand) else { return Destination::Nowhere };
        let shared = self.shared(operand, seen);
        if self.facts.0[register].kind == Kind::Any {
            let is_taken = self.owns_something(shared.unwrap_or(self.register(register)));
            self.fail_if(is_taken);
        }
        shared.map_or(Destination::Local(register), Destination::Shared)
    }

    pub(super) fn store_value(&mut self, address: Address, value: Unboxed) {
        let (head, payload) = match value {
            Unboxed::Int(number) => (self.constant(layout::INT), number),
            Unboxed::Double(number) => (self.constant(layout::DOUBLE), number),
            Unboxed::Words(head, payload, _) => (head, payload),
        };
        self.store(address, head);
        self.store(address.plus(PAYLOAD), payload);
    }

    pub(super) fn write(&mut self, destination: Destination, value: Unboxed) {
        let register = match destination {
            Destination::Nowhere => return,
            Destination::Shared(address) => return self.store_value(address, value),
            Destination::Local(register) => register,
        };
        let (kind, payload) = match value {
            Unboxed::Int(number) => (Kind::Int, number),
            Unboxed::Double(number) => (Kind::ComputedDouble, number),
            Unboxed::Words(_, payload, kind) => (kind, payload),
        };
        if matches!(kind, Kind::Int | Kind::ComputedDouble) && self.facts.0[register].kind == kind {
            self.store(self.register(register).plus(PAYLOAD), payload);
        } else {
            self.store_value(self.register(register), value);
        }
        if kind == Kind::Int || kind.is_double() {
            self.hold(register, kind, payload);
        } else {
            self.facts.0[register] = kind.into();
        }
    }

    /// Unsets a register that owns nothing, or whose value has been moved.
    pub(super) fn unset(&mut self, register: usize) {
        if self.facts.0[register].kind != Kind::Unset {
            self.store_constant(self.register(register), layout::UNSET);
            self.facts.0[register] = Kind::Unset.into();
        }
    }
}
