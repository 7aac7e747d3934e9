//! Jumps, the places where paths join, and the places where the function can be entered.

use std::collections::BTreeSet;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::Switch;

use super::super::exit::Reason;
use super::super::profile::{Anchor, Seen};
use super::super::shape::{self, Shape};
use super::facts::{Fact, Facts, Kind};
use super::{Failure, Join, Translator, Uncounted};
use crate::engine::compile::Instruction;
use crate::engine::vm::fast::cost_of_jump_back;

impl Translator<'_> {
    /// Starts the instruction at `pc`, joining the paths that lead to it.
    pub(super) fn begin(&mut self, pc: u32) {
        self.pc = pc;
        let is_anchor = self.profile.anchor(pc).is_some();
        let is_entry = self.is_compiled(pc) && (is_anchor || self.follows_script(pc));
        if !is_entry && self.joins[pc as usize].is_none() {
            return;
        }
        if self.is_reached {
            self.end_run();
            self.go_to(pc);
        }
        if is_entry && pc > 0 {
            self.add_entry(pc);
        }
        let Some(Join { block, facts, commands }) = &self.joins[pc as usize] else { return };
        let commands = commands.filter(|_| !is_anchor);
        (self.facts, self.is_reached) = (facts.clone(), true);
        self.builder.switch_to_block(*block);
        if !is_anchor {
            self.builder.seal_block(*block);
            self.joins[pc as usize] = None;
        }
        self.uncounted = match commands {
            Some(known) => Uncounted { base: None, known },
            None => Uncounted { base: Some(self.builder.use_var(self.uncounted_variable)), known: 0 },
        };
    }

    /// Whether the interpreter is likely to come to `pc` from the instruction before.
    fn follows_script(&self, pc: u32) -> bool {
        pc.checked_sub(1).is_some_and(|before| {
            self.is_compiled(before) && self.profile.notes[before as usize].is_often_declined()
                || matches!(
                    Shape::of(self.code.instructions[before as usize].op),
                    Shape::Call { .. } | Shape::Leaves
                )
        })
    }

    fn add_entry(&mut self, pc: u32) {
        let block = self.builder.create_block();
        self.entries.set_entry(pc.into(), block);
        self.builder.switch_to_block(block);
        (self.facts, self.uncounted) = (Facts::unknown(self.code), Uncounted::default());
        let is_regular = self.guessing.may_fail && !self.note().is_irregular;
        if let Some(join) =
            self.joins[pc as usize].as_ref().filter(|_| is_regular && self.profile.anchor(pc).is_none())
        {
            let mut expected = join.facts.clone();
            expected.after_script(self.code);
            self.conform(&expected, pc);
        }
        self.go_to(pc);
    }

    /// Jumps if `condition` is not zero or, without `when`, if it is.
    pub(super) fn branch(&mut self, condition: Value, when: bool, to: u32) {
        let (taken, rest) = self.fork(condition, when);
        if !self.is_compiled(to) {
            self.builder.set_cold_block(taken);
        }
        let before = (self.facts.clone(), self.uncounted, self.failure);
        self.continue_in(taken);
        self.jump(to);
        (self.facts, self.uncounted, self.failure) = before;
        self.continue_in(rest);
    }

    /// Jumps to one less than `next`, which is a case of the table or `otherwise`.
    pub(super) fn jump_by_table(&mut self, next: Value, table: u32, otherwise: u32) {
        let cases = self.code.jump_tables[table as usize].iter().map(|(_, &to)| to);
        let cases: BTreeSet<u32> = cases.filter(|&to| to != otherwise).collect();
        let (mut switch, default) = (Switch::new(), self.builder.create_block());
        let blocks: Vec<_> = cases.into_iter().map(|to| (to, self.builder.create_block())).collect();
        blocks.iter().for_each(|&(to, block)| switch.set_entry((to + 1).into(), block));
        switch.emit(&mut self.builder, next, default);
        let before = (self.facts.clone(), self.uncounted);
        for (to, block) in blocks.into_iter().chain([(otherwise, default)]) {
            (self.facts, self.uncounted) = before.clone();
            self.continue_in(block);
            self.jump(to);
        }
    }

    /// Jumps from the current instruction, and charges for that as the fast tier does.
    pub(super) fn jump(&mut self, to: u32) {
        if let Some(distance) = self.pc.checked_sub(to) {
            let countdown =
                self.countdown_after(cost_of_jump_back(distance as usize * size_of::<Instruction>()));
            self.count(0, countdown);
            self.failure = Failure::Exit(Reason::Due, to, self.uncounted);
            self.require(countdown, IntCC::SignedGreaterThanOrEqual, 0);
            if self.profile.anchor(to).is_none() {
                return self.leave(Reason::Interpret, to);
            }
        }
        self.go_to(to);
    }

    /// Ends the current block by going to the instruction at `to`.
    pub(super) fn go_to(&mut self, to: u32) {
        if !self.is_compiled(to) {
            return self.leave(Reason::Missed, to);
        }
        let anchor = self.profile.anchor(to);
        let commands = self.uncounted.base.is_none().then_some(self.uncounted.known);
        let mut join = self.joins[to as usize].take().unwrap_or_else(|| Join {
            block: self.builder.create_block(),
            facts: anchor.map_or_else(|| self.facts.clone(), |anchor| self.facts_at(anchor)),
            commands,
        });
        join.commands = join.commands.filter(|&known| commands == Some(known));
        match anchor {
            Some(_) => self.conform(&join.facts, to),
            None => join.facts.join(&self.facts),
        }
        let uncounted = self.uncounted_and(0);
        self.builder.def_var(self.uncounted_variable, uncounted);
        self.builder.ins().jump(join.block, &[]);
        (self.joins[to as usize], self.is_reached) = (Some(join), false);
    }

    /// What the profile promises of the registers that a loop computes with.
    fn facts_at(&self, anchor: &Anchor) -> Facts {
        let mut facts = Facts::unknown(self.code);
        if !self.guessing.may_fail {
            return facts;
        }
        let mut has_calls = false;
        for pc in anchor.body.clone().filter(|&pc| self.is_compiled(pc)) {
            let Shape::Scalar(scalar) = Shape::of(self.code.instructions[pc as usize].op) else {
                let shape = Shape::of(self.code.instructions[pc as usize].op);
                has_calls |= matches!(shape, Shape::Delegated | Shape::Call { .. } | Shape::Leaves);
                continue;
            };
            for (position, operand) in scalar.operands().into_iter().enumerate() {
                let Some(register) = shape::register(operand) else { continue };
                let is_read = position > 0 && !self.code.registers[register].name.is_empty();
                let kind = match anchor.registers[register] {
                    Seen::INT if is_read => Kind::Int,
                    Seen::DOUBLE if is_read => Kind::Double,
                    seen if seen.is_within(Seen::PLAIN) && seen != Seen::default() => Kind::Plain,
                    _ => Kind::Any,
                };
                if matches!(facts.0[register].kind, Kind::Any | Kind::Plain) {
                    facts.0[register] = kind.into();
                }
            }
        }
        for fact in &mut facts.0 {
            match fact.kind {
                // Checking each where it is used is no dearer than checking all after each call.
                _ if has_calls => *fact = Kind::Any.into(),
                Kind::Int | Kind::Double => fact.is_held = true,
                _ => {}
            }
        }
        facts
    }

    /// Checks what is expected at `pc` and not yet known.
    fn conform(&mut self, expected: &Facts, pc: u32) {
        self.failure = Failure::Exit(Reason::Missed, pc, self.uncounted);
        let mut unchecked = Vec::new();
        for (register, &Fact { kind, .. }) in expected.0.iter().enumerate() {
            match kind {
                Kind::Int | Kind::Double => _ = self.read_local(register, kind == Kind::Double),
                Kind::Plain if self.facts.0[register].kind == Kind::Any => unchecked.push(register),
                _ => {}
            }
        }
        if let Some(owns_something) = self.any_owns_something(&unchecked) {
            self.fail_if(owns_something);
        }
        unchecked.into_iter().for_each(|register| self.facts.0[register] = Kind::Plain.into());
    }
}
