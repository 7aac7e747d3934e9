//! The small pieces of IR that the rest is made of: memory, guards, exits and the meter.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, InstBuilder, InstructionData, MemFlagsData, Opcode, Signature, Type, Value,
};

use super::super::exit::{Exit, Reason};
use super::super::runtime::Context;
use super::{Failure, Translator, Uncounted};
use crate::budget;

/// A place in memory.
#[derive(Clone, Copy)]
pub(super) struct Address(pub(super) Value, pub(super) usize);

impl Address {
    pub(super) fn plus(self, bytes: usize) -> Self {
        Self(self.0, self.1 + bytes)
    }
}

impl Translator<'_> {
    pub(super) fn constant(&mut self, number: i64) -> Value {
        self.builder.ins().iconst(I64, number)
    }

    /// The number that `value` is, if it is a constant.
    pub(super) fn known(&self, value: Value) -> Option<i64> {
        let graph = &self.builder.func.dfg;
        match graph.insts[graph.value_def(value).inst()?] {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits()),
            _ => None,
        }
    }

    /// The address of something that outlives the machine code.
    pub(super) fn address_of<T>(&mut self, thing: *const T) -> Value {
        self.constant(thing.expose_provenance() as i64)
    }

    pub(super) fn pointer(&mut self, Address(base, offset): Address) -> Value {
        self.builder.ins().iadd_imm_s(base, offset as i64)
    }

    pub(super) fn load(&mut self, kind: Type, Address(base, offset): Address) -> Value {
        self.builder.ins().load(kind, MemFlagsData::new().with_notrap(), base, offset as i32)
    }

    pub(super) fn store(&mut self, Address(base, offset): Address, value: Value) {
        self.builder.ins().store(MemFlagsData::new().with_notrap(), value, base, offset as i32);
    }

    pub(super) fn store_constant(&mut self, address: Address, number: i64) {
        let value = self.constant(number);
        self.store(address, value);
    }

    pub(super) fn compare(&mut self, condition: IntCC, value: Value, number: i64) -> Value {
        self.builder.ins().icmp_imm_u(condition, value, number)
    }

    pub(super) fn equals(&mut self, value: Value, number: i64) -> Value {
        self.compare(IntCC::Equal, value, number)
    }

    /// Calls a function in the platform's convention.
    pub(super) fn call_function(&mut self, function: Value, arguments: &[Value], result: Type) -> Value {
        let mut signature = Signature::new(self.builder.func.signature.call_conv);
        signature
            .params
            .extend(arguments.iter().map(|&value| AbiParam::new(self.builder.func.dfg.value_type(value))));
        signature.returns.push(AbiParam::new(result));
        let known = self.builder.func.dfg.signatures.iter().find(|(_, known)| **known == signature);
        let known = known.map(|(reference, _)| reference);
        let signature = known.unwrap_or_else(|| self.builder.import_signature(signature));
        let call = self.builder.ins().call_indirect(signature, function, arguments);
        self.builder.inst_results(call)[0]
    }

    /// Calls one of the functions of `runtime`.
    pub(super) fn call_host(&mut self, function: *const (), arguments: &[Value], result: Type) -> Value {
        let function = self.address_of(function);
        self.call_function(function, arguments, result)
    }

    /// Goes on in a block to which every branch has been made.
    pub(super) fn continue_in(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
        self.is_reached = true;
    }

    /// Ends the current block. Gives the block for where the condition's truth is `when`, and the other.
    pub(super) fn fork(&mut self, condition: Value, when: bool) -> (Block, Block) {
        let (taken, rest) = (self.builder.create_block(), self.builder.create_block());
        let (then, otherwise) = if when { (taken, rest) } else { (rest, taken) };
        self.builder.ins().brif(condition, then, &[], otherwise, &[]);
        (taken, rest)
    }

    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// Does `work` first if `condition` is not zero, which is rare. It must learn no facts.
    pub(super) fn rarely(&mut self, condition: Value, work: impl FnOnce(&mut Self)) {
        let (aside, rest) = self.fork(condition, true);
        self.builder.set_cold_block(aside);
        self.continue_in(aside);
        work(self);
        if self.is_reached {
            self.builder.ins().jump(rest, &[]);
        }
        self.continue_in(rest);
    }

    fn failure_block(&mut self) -> Block {
        let block = match self.failure {
            Failure::Block(block) => block,
            Failure::Exit(reason, pc, uncounted) => self.exit_block(reason, pc, uncounted),
            Failure::Fallback => self.builder.create_block(),
        };
        self.failure = Failure::Block(block);
        block
    }

    /// A guard that fails if `condition` is not zero.
    pub(super) fn fail_if(&mut self, condition: Value) {
        let (failure, rest) = (self.failure_block(), self.builder.create_block());
        self.builder.ins().brif(condition, failure, &[], rest, &[]);
        self.continue_in(rest);
    }

    /// A guard that fails unless `value` stands in that relation to `number`.
    pub(super) fn require(&mut self, value: Value, condition: IntCC, number: i64) {
        let is_wrong = self.compare(condition.complement(), value, number);
        self.fail_if(is_wrong);
    }

    fn exit_block(&mut self, reason: Reason, pc: u32, uncounted: Uncounted) -> Block {
        let block = self.cold_block();
        self.exits.push((block, Exit::new(reason, pc, uncounted.known), uncounted.base));
        block
    }

    /// Leaves the function.
    pub(super) fn leave(&mut self, reason: Reason, pc: u32) {
        let block = self.exit_block(reason, pc, self.uncounted);
        self.builder.ins().jump(block, &[]);
        self.is_reached = false;
    }

    pub(super) fn return_status(&mut self, status: i64) {
        let status = self.builder.ins().iconst(I32, status);
        self.builder.ins().return_(&[status]);
        self.is_reached = false;
    }

    pub(super) fn fill_exits(&mut self) {
        let last = self.cold_block();
        let word = self.builder.append_block_param(last, I64);
        for (block, Exit(exit), base) in std::mem::take(&mut self.exits) {
            self.continue_in(block);
            let word = match base {
                Some(base) => self.builder.ins().iadd_imm_s(base, exit as i64),
                None => self.constant(exit as i64),
            };
            self.builder.ins().jump(last, &[BlockArg::Value(word)]);
        }
        self.continue_in(last);
        self.store(Address(self.context, offset_of!(Context<'_, '_>, exit)), word);
        self.store(Address(self.context, offset_of!(Context<'_, '_>, level)), self.level);
        self.return_status(1);
    }

    /// The commands that are not yet counted, and `more`.
    pub(super) fn uncounted_and(&mut self, more: u32) -> Value {
        let known = i64::from(self.uncounted.known) + i64::from(more);
        match self.uncounted.base {
            Some(base) => self.builder.ins().iadd_imm_s(base, known),
            None => self.constant(known),
        }
    }

    /// The meter's countdown, and its count of commands.
    fn counters(&mut self) -> [Address; 2] {
        let (meter, offsets) = budget::counters();
        let meter = self.address_of(meter);
        offsets.map(|offset| Address(meter, offset))
    }

    pub(super) fn countdown(&mut self) -> Value {
        let [address, _] = self.counters();
        self.load(I64, address)
    }

    /// What the countdown would be after the uncounted commands and `units` of work.
    pub(super) fn countdown_after(&mut self, units: u32) -> Value {
        let (countdown, spent) = (self.countdown(), self.uncounted_and(units));
        self.builder.ins().isub(countdown, spent)
    }

    /// Tells the meter of the uncounted commands and of `more`, and sets its countdown.
    pub(super) fn count(&mut self, more: u32, countdown: Value) {
        let [countdown_at, address] = self.counters();
        self.store(countdown_at, countdown);
        let (added, before) = (self.uncounted_and(more), self.load(I64, address));
        let sum = self.builder.ins().iadd(before, added);
        self.store(address, sum);
        self.uncounted = Uncounted::default();
    }
}
