//! The paths through a small procedure that only compute, done in the caller's machine registers.
//!
//! Such a path stores nothing before its result, so where a guard fails or the procedure does anything
//! else, the ordinary call is made from the beginning.

use cranelift_codegen::ir::{Block, InstBuilder};

use super::super::shape::{self, Scalar, Shape};
use super::operands::Unboxed;
use super::{Condition, Failure, Translator};
use crate::engine::compile::{Bytecode, Operand};

/// The most instructions of a callee that are translated for one call, over all its paths.
const MOST_INLINED: usize = 40;

/// A place in the callee, and what its registers hold there.
#[derive(Clone)]
struct Path {
    pc: u32,
    commands: u32,
    registers: Vec<Option<Unboxed>>,
}

/// The end of a path: its block, its result, and the commands that have begun on it.
pub(super) type Leaf = (Block, Unboxed, u32);

/// Whether `callee` is small, and may return after nothing but arithmetic and forward jumps.
pub(in super::super) fn has_leaf(callee: &Bytecode) -> bool {
    callee.instructions.len() <= 4 * MOST_INLINED && leads_to_leaf(callee, 0)
}

fn leads_to_leaf(callee: &Bytecode, start: u32) -> bool {
    let mut is_reached = vec![false; callee.instructions.len() + 1];
    is_reached[start as usize] = true;
    callee.instructions.iter().enumerate().skip(start as usize).any(|(pc, instruction)| {
        let shape = Shape::of(instruction.op);
        if is_reached[pc] && matches!(shape, Shape::Nothing | Shape::Jump | Shape::Scalar(_)) {
            is_reached[pc + 1] |= !matches!(shape, Shape::Jump);
            shape::target(instruction.op).inspect(|&to| is_reached[to as usize] = true);
        }
        is_reached[pc] && matches!(shape, Shape::Return { .. })
    })
}

impl Translator<'_> {
    /// Ends the current block with the callee's paths. Those that come to no leaf go to `otherwise`.
    pub(super) fn leaves(&mut self, callee: &Bytecode, arguments: &[Unboxed], otherwise: Block) -> Vec<Leaf> {
        let mut registers = vec![None; callee.registers.len()];
        registers.iter_mut().zip(arguments).for_each(|(register, &argument)| *register = Some(argument));
        self.failure = Failure::Block(otherwise);
        let (mut path, mut waiting, mut leaves) =
            (Path { pc: 0, commands: 0, registers }, Vec::new(), Vec::new());
        let mut allowance = 0..MOST_INLINED;
        loop {
            let result = self.follow_to_leaf(callee, &mut path, &mut waiting, &mut allowance);
            self.check_doubles();
            match result {
                Some(result) => {
                    let end = self.builder.create_block();
                    self.builder.ins().jump(end, &[]);
                    leaves.push((end, result, path.commands));
                }
                None => _ = self.builder.ins().jump(otherwise, &[]),
            }
            let Some((block, next)) = waiting.pop() else { return leaves };
            self.continue_in(block);
            path = next;
        }
    }

    /// Translates a path as far as it goes, and gives its result. The branches that it passes wait.
    fn follow_to_leaf(
        &mut self,
        callee: &Bytecode,
        path: &mut Path,
        waiting: &mut Vec<(Block, Path)>,
        allowance: &mut std::ops::Range<usize>,
    ) -> Option<Unboxed> {
        loop {
            allowance.next().filter(|_| leads_to_leaf(callee, path.pc))?;
            let instruction = callee.instructions[path.pc as usize];
            let to = shape::target(instruction.op);
            if to.is_some_and(|to| to <= path.pc) {
                return None;
            }
            (path.pc, path.commands) = (path.pc + 1, path.commands + instruction.commands);
            let scalar = match Shape::of(instruction.op) {
                Shape::Nothing => continue,
                Shape::Jump => {
                    path.pc = to?;
                    continue;
                }
                Shape::Return { src } => return self.operand_on(callee, path, src),
                Shape::Scalar(scalar) => scalar,
                _ => return None,
            };
            if let Some((condition, when)) = self.scalar_on(callee, path, scalar)? {
                let (taken, rest) = self.fork(condition, when);
                waiting.push((taken, Path { pc: to?, ..path.clone() }));
                self.continue_in(rest);
            }
        }
    }

    fn operand_on(&mut self, callee: &Bytecode, path: &Path, operand: Operand) -> Option<Unboxed> {
        match shape::register(operand) {
            Some(register) => path.registers[register],
            None => self.unbox_constant(&callee.constants[operand.position()]),
        }
    }

    /// Gives the condition of an instruction that may jump, and `None` if there is no translation.
    fn scalar_on(&mut self, callee: &Bytecode, path: &mut Path, scalar: Scalar) -> Option<Option<Condition>> {
        let [dst, sources @ ..] = scalar.operands();
        let mut values = [None; 2];
        for (value, source) in values.iter_mut().zip(sources).filter(|&(_, source)| source != Operand::NONE) {
            let found = self.operand_on(callee, path, source)?;
            *value = Some(if scalar.is_transfer() { found } else { found.as_number() })
                .filter(|found| found.seen().is_within(scalar.accepts()));
            value.as_ref()?;
        }
        let result = match (scalar, values) {
            (Scalar::Clear { .. }, _) => None,
            (Scalar::Move { .. }, [value, _]) => value,
            (Scalar::Increment { variable, .. }, _) => {
                path.registers[variable.position()] = Some(self.compute(scalar, values));
                path.registers[variable.position()]
            }
            (Scalar::Test { .. } | Scalar::Compare { .. }, _) => {
                let condition = self.condition(scalar, values);
                self.check_doubles();
                return Some(Some(condition));
            }
            _ => Some(self.compute(scalar, values)),
        };
        shape::register(dst).inspect(|&register| path.registers[register] = result);
        Some(None)
    }
}
