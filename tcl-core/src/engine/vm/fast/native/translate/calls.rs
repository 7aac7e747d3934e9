//! Calls and returns. A simple procedure is called as `frameless` would, in line.

use std::mem::offset_of;
use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::exit::Reason;
use super::super::link::{self, Link, SimpleCall};
use super::super::profile::Seen;
use super::super::runtime::{self, Context};
use super::super::shape;
use super::emit::Address;
use super::facts::Kind;
use super::{Failure, Translator, Uncounted, leaves};
use crate::NamespaceId;
use crate::base::value::layout;
use crate::engine::compile::{Instruction, Operand};
use crate::engine::variable::Slot;
use crate::engine::vm::fast::frameless::Level;

const SLOT: usize = size_of::<Slot>();
/// With more arguments a call is not made in line, and with more registers they are not emptied in line.
const MOST_ARGUMENTS: usize = 12;
const MOST_EMPTIED: usize = 24;

const _: () = assert!(size_of::<NamespaceId>() == size_of::<u64>(), "a namespace is taken as one word");

impl Translator<'_> {
    pub(super) fn call(&mut self, instruction: &Instruction, dst: Operand, call: u32) {
        let note = self.note();
        let is_plain = |(position, &argument): (usize, &Operand)| {
            self.expectation(argument, note.argument(position)).is_within(Seen::VALUE | Seen::SHARED)
        };
        let link = SimpleCall::new(self.code, call).filter(|link| {
            let arguments = self.code.run(link.shape.arguments);
            arguments.len() <= MOST_ARGUMENTS
                && arguments.iter().enumerate().all(is_plain)
                && !note.is_irregular
        });
        let may_link = self.guessing.may_fail && note.runs > 0;
        match &link {
            Some(link) if may_link && self.deferred.is_within(self.code.run(link.shape.arguments)) => {
                self.join_run()
            }
            _ => self.end_run(),
        }
        match link {
            _ if !self.guessing.may_fail => self.call_by_fast_tier(instruction),
            _ if note.runs == 0 => return self.leave(Reason::Missed, self.pc),
            Some(link) => self.call_in_line(instruction, dst, link),
            None => self.call_by_fast_tier(instruction),
        }
        if self.is_reached {
            self.facts.after_script(self.code);
            shape::register(dst).inspect(|&register| self.facts.0[register] = Kind::Any.into());
            let countdown = self.countdown();
            self.go_on_after_call(countdown);
        }
    }

    /// The fast tier does not look at the countdown here, but machine code must not run without one.
    fn go_on_after_call(&mut self, countdown: Value) {
        self.failure = Failure::Exit(Reason::Interpret, self.pc + 1, self.uncounted);
        self.require(countdown, IntCC::SignedGreaterThanOrEqual, 0);
    }

    fn in_context(&self, offset: usize) -> Address {
        Address(self.context, offset)
    }

    /// Runs the level above this one, and gives its function's status.
    fn run_callee(&mut self, function: Value, slots: Value, result: Address) -> Value {
        let (level, result) = (self.pointer(Address(self.level, size_of::<Level>())), self.pointer(result));
        let start = self.builder.ins().iconst(I32, 0);
        self.call_function(function, &[self.context, level, slots, result, start], I32)
    }

    /// Has `end` finish the call, or else leaves for the reason that the callee has left.
    fn end_call(&mut self, end: *const ()) {
        let has_left = self.call_host(end, &[self.context, self.level], I32);
        self.rarely(has_left, |translator| translator.return_status(1));
    }

    fn call_by_fast_tier(&mut self, instruction: &Instruction) {
        let commands = self.uncounted_and(0);
        let arguments = [
            self.context,
            self.level,
            self.address_of(instruction),
            self.builder.ins().ireduce(I32, commands),
        ];
        self.uncounted = Uncounted::default();
        let function = self.call_host(runtime::begin_call as *const (), &arguments, I64);
        let is_stopped = self.equals(function, runtime::STOPPED.into());
        self.rarely(is_stopped, |translator| translator.return_status(1));
        let (entered, done) = self.fork(function, true);
        self.continue_in(entered);
        let slots = self.load(I64, Address(self.level, size_of::<Level>() + offset_of!(Level, slots)));
        self.run_callee(function, slots, self.in_context(offset_of!(Context<'_, '_>, closed)));
        self.end_call(runtime::end_call as *const ());
        self.builder.ins().jump(done, &[]);
        self.continue_in(done);
    }

    fn call_in_line(&mut self, instruction: &Instruction, dst: Operand, call: SimpleCall) {
        let (shape, note) = (call.shape, self.note());
        let arguments = self.code.run(shape.arguments);
        let read = |(position, &argument)| self.read_value(argument, note.argument(position));
        let values: Vec<_> = arguments.iter().enumerate().map(read).collect();
        let has_objects = values.iter().any(|value| value.seen().has_any(Seen::OBJECT));
        let inlined = call.callee().filter(|callee| !has_objects && leaves::has_leaf(callee));
        let record = Rc::new(Link::new(call, inlined.is_some()));
        self.deferred.consume(arguments);
        let (pc, uncounted) = self.start_of_run();
        self.commit();
        let link = self.require_link(&record, Failure::Exit(Reason::Interpret, pc, uncounted));

        self.require_below(self.level, self.in_context(offset_of!(Context<'_, '_>, deepest)));
        let words = self.register(self.code.registers.len());
        let parameters = words.plus((1 + arguments.len()) * SLOT);
        let end = parameters.plus(shape.register_count as usize * SLOT);
        // Making room is work, so a leaf needs as much as the call that it stands for.
        self.require_room(end);
        let countdown = self.countdown_after(instruction.commands + shape.cost);

        if let Some(callee) = inlined {
            let (before, otherwise) =
                ((self.facts.clone(), self.uncounted, self.failure), self.builder.create_block());
            for (block, result, spent) in
                self.leaves(callee, &values, otherwise, &mut record.inner.borrow_mut())
            {
                self.continue_in(block);
                if spent.inner_slots > 0 {
                    self.require_room(end.plus(spent.inner_slots as usize * SLOT));
                    self.require_below(self.level, link.plus(offset_of!(Link, deepest_for_inner)));
                }
                let destination = self.destination(dst, Seen::default());
                let countdown = self.builder.ins().iadd_imm_s(countdown, -i64::from(spent.units));
                self.require(countdown, IntCC::SignedGreaterThanOrEqual, 0);
                self.count(instruction.commands + shape.commands + spent.commands, countdown);
                self.write(destination, result);
                self.go_to(self.pc + 1);
                (self.facts, self.uncounted, self.failure) =
                    (before.0.clone(), before.1, Failure::Block(otherwise));
            }
            self.failure = before.2;
            self.continue_in(otherwise);
        }
        self.require(countdown, IntCC::SignedGreaterThanOrEqual, 0);
        let function = self.load(I64, link.plus(offset_of!(Link, function)));
        self.require(function, IntCC::NotEqual, 0);

        self.count(instruction.commands + shape.commands, countdown);
        for (position, value) in values.into_iter().enumerate() {
            self.take(arguments[position], value, 2);
            self.store_value(words.plus((1 + position) * SLOT), value);
            self.store_value(parameters.plus(position * SLOT), value);
        }
        let (call, slots, end) = (self.address_of(instruction), self.pointer(parameters), self.pointer(end));
        self.store(Address(self.level, offset_of!(Level, call)), call);
        let [code, namespace] = [offset_of!(Link, callee), offset_of!(Link, callee_namespace)]
            .map(|offset| self.load(I64, link.plus(offset)));
        for (offset, word) in [
            (offset_of!(Level, code), code),
            (offset_of!(Level, namespace), namespace),
            (offset_of!(Level, slots), slots),
            (offset_of!(Level, end), end),
        ] {
            self.store(Address(self.level, size_of::<Level>() + offset), word);
        }

        let discarded = self.in_context(offset_of!(Context<'_, '_>, discarded));
        let result = shape::register(dst).map_or(discarded, |register| self.register(register));
        let has_left = self.run_callee(function, slots, result);
        self.rarely(has_left, |translator| translator.end_call(runtime::end_linked_call as *const ()));
        if has_objects {
            self.clear_registers(words.plus(SLOT), arguments.len());
        } else {
            (1..=arguments.len())
                .for_each(|position| self.store_constant(words.plus(position * SLOT), layout::UNSET));
        }
        if dst == Operand::NONE {
            let is_object = self.owns_something(discarded);
            self.rarely(is_object, |translator| _ = translator.clear_registers(discarded, 1));
        }
    }

    fn require_room(&mut self, Address(slots, bytes): Address) {
        let last = self.pointer(Address(slots, bytes - SLOT));
        self.require_below(last, self.in_context(offset_of!(Context<'_, '_>, room_end)));
    }

    fn require_below(&mut self, pointer: Value, bound: Address) {
        let bound = self.load(I64, bound);
        let is_too_far = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, pointer, bound);
        self.fail_if(is_too_far);
    }

    /// Gives zero.
    fn clear_registers(&mut self, first: Address, count: usize) -> Value {
        let arguments = [self.pointer(first), self.constant(count as i64)];
        self.call_host(runtime::clear_registers as *const (), &arguments, I32)
    }

    /// Guards that the link holds, making it if need be. Later guards then fail without counting as misses.
    fn require_link(&mut self, link: &Rc<Link>, not_ready: Failure) -> Address {
        let address = Address(self.address_of(Rc::as_ptr(link)), 0);
        self.links.push(link.clone());
        let [stamps, namespaces] = [
            (offset_of!(Link, stamp), self.in_context(offset_of!(Context<'_, '_>, stamp))),
            (offset_of!(Link, namespace), Address(self.level, offset_of!(Level, namespace))),
        ]
        .map(|(offset, current)| {
            let (linked, current) = (self.load(I64, address.plus(offset)), self.load(I64, current));
            self.builder.ins().bxor(linked, current)
        });
        let is_stale = self.builder.ins().bor(stamps, namespaces);
        self.rarely(is_stale, |translator| {
            let arguments = [translator.context, translator.level, address.0];
            let obstacle = translator.call_host(link::renew as *const (), &arguments, I32);
            translator.require(obstacle, IntCC::NotEqual, link::OUTDATED.into());
            translator.failure = not_ready;
            translator.fail_if(obstacle);
        });
        address
    }

    /// Ends a linked call, and leaves any other return to the fast tier.
    pub(super) fn r#return(&mut self, instruction: &Instruction, src: Operand) {
        let seen = self.note().operands[1];
        let expected = self.expectation(src, seen);
        if !expected.has_any(Seen::VALUE) || !self.code.outer_registers.is_empty() {
            return self.leave(Reason::Returning, self.pc);
        }
        self.failure = Failure::Exit(Reason::Returning, self.pc, self.uncounted);
        let result = Address(self.result, 0);
        let is_closed = self.owns_something(result);
        self.fail_if(is_closed);
        let value = self.read_value(src, seen);

        if self.uncounted.base.is_some() || self.uncounted.known + instruction.commands > 0 {
            let countdown = self.countdown_after(instruction.commands);
            self.count(instruction.commands, countdown);
        }
        self.take(src, value, 1);
        self.store_value(result, value);
        let count = self.code.registers.len();
        let clear_all = |translator: &mut Self| {
            let status = translator.clear_registers(translator.register(0), count);
            translator.builder.ins().return_(&[status]);
            translator.is_reached = false;
        };
        if count > MOST_EMPTIED {
            return clear_all(self);
        }
        let unknown: Vec<_> =
            (0..count).filter(|&register| self.facts.0[register].kind == Kind::Any).collect();
        if let Some(owns_something) = self.any_owns_something(&unknown) {
            self.rarely(owns_something, clear_all);
        }
        (0..count).for_each(|register| self.unset(register));
        self.return_status(0);
    }
}
