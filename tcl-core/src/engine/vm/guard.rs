//! The guard on inlining. Code that assumed something which no longer holds is recompiled before its
//! next run, and patched if it is running already.

use std::rc::Rc;

use crate::engine::compile::{Assumption, Bytecode, Op, Operand, Reliant};
use crate::engine::interp::State;
use crate::engine::variable::Slot;
use crate::{Buffer, Interp, NamespaceId, Result, Value, budget};

impl State {
    /// Whether everything that `code` assumes has been found to hold in `namespace`, or in one like it.
    #[inline(always)]
    pub(super) fn is_known_current(&self, code: &Bytecode, namespace: NamespaceId) -> bool {
        let epoch = self.epochs.inlining;
        if code.ran_in.get() != (epoch, namespace) {
            let is_plain = self.namespaces.get(namespace).is_some_and(|home| home.plain_at.get() == epoch);
            let key = if is_plain { self.namespaces.global() } else { self.inlining_key(namespace) };
            if code.verified.get() != (epoch, key) {
                return false;
            }
            code.ran_in.set((epoch, namespace));
        }
        true
    }
}

impl Interp {
    /// Whether everything that `code` assumes holds in `namespace`.
    #[inline]
    pub(super) fn is_current(&self, code: &Bytecode, namespace: NamespaceId) -> bool {
        code.ran_in.get() == (self.state.epochs.inlining, namespace) || self.verify(code, namespace)
    }

    #[inline(never)]
    fn verify(&self, code: &Bytecode, namespace: NamespaceId) -> bool {
        let (epoch, key) = (self.state.epochs.inlining, self.state.inlining_key(namespace));
        let is_outlived = code.is_stopgap && self.state.commands.inlining_bans == 0
            || code.reads_late && self.state.has_traced_reads;
        let is_sound = code.verified.get() == (epoch, key)
            || !is_outlived && code.assumptions.iter().all(|assumption| self.holds(assumption, namespace));
        if is_sound {
            code.verified.set((epoch, key));
            code.ran_in.set((epoch, namespace));
        }
        is_sound
    }

    fn holds(&self, assumption: &Assumption, namespace: NamespaceId) -> bool {
        budget::accrue(4);
        let found = self.find_inlinable(namespace, &assumption.name, assumption.subcommand.as_ref());
        found.is_some_and(|(builtin, _)| std::ptr::eq(builtin, assumption.builtin))
    }

    /// Brings the running code up to date with whatever has happened since it last ran.
    #[inline]
    pub(super) fn catch_up(&mut self) -> Result<()> {
        if self.state.fiber.activation().epoch == self.state.epochs.running {
            Ok(())
        } else {
            self.revalidate()
        }
    }

    #[inline(never)]
    fn revalidate(&mut self) -> Result<()> {
        self.check_alive()?;
        let (namespace, epoch) = (self.current_namespace(), self.state.epochs.running);
        let mut code = self.state.fiber.activation().code.clone();
        if !self.is_current(&code, namespace) {
            code = self.patched(&code, namespace)?;
        }
        let fiber = &mut self.state.fiber;
        let base = fiber.activation().base as usize;
        budget::accrue(code.outer_registers.len() / 4);
        for &register in code.outer_registers.iter() {
            fiber.registers[base + register as usize] = Slot::UNBOUND;
        }
        let activation = fiber.activation();
        (activation.code, activation.epoch) = (code, epoch);
        Ok(())
    }

    /// A copy of `code` with the same layout, which relies only on what still holds.
    fn patched(&self, code: &Bytecode, namespace: NamespaceId) -> Result<Rc<Bytecode>> {
        if let Some(patched) =
            code.patched.borrow().clone().filter(|patched| self.is_current(patched, namespace))
        {
            return Ok(patched);
        }
        budget::work(code.instructions.len() * 4)?;
        code.patched.take();
        let mut copy = code.clone();
        copy.is_stopgap = false;
        let mut kept = Buffer::new();
        let renumbered = Buffer::collect(code.assumptions.iter().map(|assumption| {
            self.holds(assumption, namespace)
                .then(|| kept.push(assumption.clone()).map(|()| kept.len() as u32 - 1))
                .transpose()
        }))?;
        (copy.assumptions, copy.reliances) = (kept, Buffer::new());
        // An outer command is recorded after those inside it, so its patch is the one that stays.
        for reliance in code.reliances.iter() {
            match renumbered[reliance.assumption as usize] {
                Some(assumption) => {
                    copy.reliances.push(crate::engine::compile::Reliance { assumption, ..*reliance })?
                }
                None => patch(&mut copy, reliance.code)?,
            }
        }
        if self.state.has_traced_reads && std::mem::take(&mut copy.reads_late) {
            for (site, _) in code.sites.iter().enumerate().filter(|(_, site)| site.reads_late) {
                patch(&mut copy, Reliant::Site(site as u32))?;
            }
        }
        let copy = Rc::new(copy);
        code.patched.replace(Some(copy.clone()));
        Ok(copy)
    }
}

fn patch(code: &mut Bytecode, reliant: Reliant) -> Result<()> {
    let (pc, op) = match reliant {
        Reliant::Call(pc) => match code.instructions[pc as usize].op.direct_call() {
            Some((dst, call)) => (pc, Op::Invoke { dst, call }),
            None => return Ok(()),
        },
        Reliant::Site(site) => {
            let site = code.sites[site as usize].clone();
            let covers = |op: Op| matches!(op, Op::Evaluate { to, .. } if to > site.instructions.end);
            if covers(code.instructions[site.instructions.start as usize].op) {
                return Ok(());
            }
            let script = Operand::constant(code.constants.len() as u32);
            code.constants.push(Value::heap_string(code.text_of(&site))?.into())?;
            (site.instructions.start, Op::Evaluate { dst: site.dst, script, to: site.instructions.end })
        }
    };
    let instruction = &mut code.instructions[pc as usize];
    (instruction.op, instruction.commands) = (op, instruction.commands.saturating_sub(1));
    Ok(())
}
