//! The paths through a small procedure that only compute, done in the caller's machine registers.
//!
//! Such a path stores nothing before its result, so where a guard fails or the procedure does anything
//! else, the ordinary call is made from the beginning. It may lead through such paths of further procedures,
//! one level down.

use std::rc::Rc;

use cranelift_codegen::ir::{Block, InstBuilder};

use super::super::link::SimpleCall;
use super::super::shape::{self, Scalar, Shape};
use super::operands::Unboxed;
use super::{Condition, Failure, Translator};
use crate::engine::compile::{Bytecode, Operand};

/// The most instructions of callees that are translated for one call, over all their paths.
const MOST_INLINED: usize = 48;

/// A place in a callee, and what its registers hold there.
#[derive(Clone)]
struct Place {
    code: Rc<Bytecode>,
    pc: u32,
    registers: Vec<Option<Unboxed>>,
}

impl Place {
    fn at_start(code: Rc<Bytecode>, arguments: &[Unboxed]) -> Self {
        let mut registers = vec![None; code.registers.len()];
        registers.iter_mut().zip(arguments).for_each(|(register, &argument)| *register = Some(argument));
        Self { code, pc: 0, registers }
    }

    fn set(&mut self, dst: Operand, value: Option<Unboxed>) {
        shape::register(dst).inspect(|&register| self.registers[register] = value);
    }
}

#[derive(Clone)]
struct Path {
    place: Place,
    /// Where it goes on after an inner call, and where the result of that goes.
    caller: Option<(Place, Operand)>,
    spent: Spent,
}

/// What a path has to be charged.
#[derive(Clone, Copy, Default)]
pub(super) struct Spent {
    pub(super) commands: u32,
    /// The work, that of the commands included.
    pub(super) units: u32,
    /// The most words and registers that an inner call would take.
    pub(super) inner_slots: u32,
}

/// The end of a path: its block and its result.
pub(super) type Leaf = (Block, Unboxed, Spent);

/// What the paths of one call share.
struct Search<'a> {
    waiting: Vec<(Block, Path)>,
    allowance: std::ops::Range<usize>,
    inner: &'a mut Vec<SimpleCall>,
}

/// Whether `callee` is small, and may return after nothing but arithmetic, forward jumps and calls of
/// procedures that may do so without a call.
pub(in super::super) fn has_leaf(callee: &Bytecode) -> bool {
    leads_to_leaf(callee, 0, true)
}

fn leads_to_leaf(callee: &Bytecode, start: u32, may_call: bool) -> bool {
    if callee.instructions.len() > 3 * MOST_INLINED {
        return false;
    }
    let mut is_reached = vec![false; callee.instructions.len() + 1];
    is_reached[start as usize] = true;
    callee.instructions.iter().enumerate().skip(start as usize).any(|(pc, instruction)| {
        match Shape::of(instruction.op) {
            _ if !is_reached[pc] => {}
            Shape::Return { .. } => return true,
            shape @ (Shape::Nothing | Shape::Jump | Shape::Scalar(_)) => {
                is_reached[pc + 1] |= !matches!(shape, Shape::Jump);
                shape::target(instruction.op).inspect(|&to| is_reached[to as usize] = true);
            }
            Shape::Call { call, .. } if may_call => {
                let inner = SimpleCall::new(callee, call).and_then(|inner| inner.callee());
                is_reached[pc + 1] |= inner.is_some_and(|inner| leads_to_leaf(&inner, 0, false));
            }
            _ => {}
        }
        false
    })
}

impl Translator<'_> {
    /// Ends the current block with the callee's paths. Those that come to no leaf go to `otherwise`.
    /// The calls on them are added to `inner`.
    pub(super) fn leaves(
        &mut self,
        callee: Rc<Bytecode>,
        arguments: &[Unboxed],
        otherwise: Block,
        inner: &mut Vec<SimpleCall>,
    ) -> Vec<Leaf> {
        self.failure = Failure::Block(otherwise);
        let mut path =
            Path { place: Place::at_start(callee, arguments), caller: None, spent: Spent::default() };
        let (mut search, mut leaves) =
            (Search { waiting: Vec::new(), allowance: 0..MOST_INLINED, inner }, Vec::new());
        loop {
            let result = self.follow_to_leaf(&mut path, &mut search);
            self.check_doubles();
            match result {
                Some(result) => {
                    let end = self.builder.create_block();
                    self.builder.ins().jump(end, &[]);
                    leaves.push((end, result, path.spent));
                }
                None => _ = self.builder.ins().jump(otherwise, &[]),
            }
            let Some((block, next)) = search.waiting.pop() else { return leaves };
            self.continue_in(block);
            path = next;
        }
    }

    /// Translates a path as far as it goes, and gives its result. The branches that it passes wait.
    fn follow_to_leaf(&mut self, path: &mut Path, search: &mut Search<'_>) -> Option<Unboxed> {
        loop {
            let Path { place, caller, spent } = path;
            search.allowance.next().filter(|_| leads_to_leaf(&place.code, place.pc, caller.is_none()))?;
            let instruction = place.code.instructions[place.pc as usize];
            let to = shape::target(instruction.op);
            if to.is_some_and(|to| to <= place.pc) {
                return None;
            }
            place.pc += 1;
            spent.commands += instruction.commands;
            spent.units += instruction.commands;
            match Shape::of(instruction.op) {
                Shape::Nothing => {}
                Shape::Jump => place.pc = to?,
                Shape::Return { src } => {
                    let result = self.operand_on(place, src)?;
                    let Some((outer, dst)) = caller.take() else { return Some(result) };
                    *place = outer;
                    place.set(dst, Some(result));
                }
                Shape::Call { dst, call } => search.inner.push(self.enter_inner(path, dst, call)?),
                Shape::Scalar(scalar) => {
                    if let Some((condition, when)) = self.scalar_on(place, scalar)? {
                        let ((taken, rest), mut branch) = (self.fork(condition, when), path.clone());
                        branch.place.pc = to.expect("an instruction with a condition has a target");
                        search.waiting.push((taken, branch));
                        self.continue_in(rest);
                    }
                }
                _ => return None,
            }
        }
    }

    fn enter_inner(&mut self, path: &mut Path, dst: Operand, call: u32) -> Option<SimpleCall> {
        let inner = SimpleCall::new(&path.place.code, call).filter(|_| path.caller.is_none())?;
        let operands = path.place.code.run(inner.shape.arguments).iter();
        let arguments: Vec<_> =
            operands.map(|&operand| self.operand_on(&path.place, operand)).collect::<Option<_>>()?;
        let outer = std::mem::replace(&mut path.place, Place::at_start(inner.callee()?, &arguments));
        let Spent { commands, units, inner_slots } = path.spent;
        path.spent = Spent {
            commands: commands + inner.shape.commands,
            units: units + inner.shape.cost,
            inner_slots: inner_slots.max(1 + inner.shape.arguments.len + inner.shape.register_count),
        };
        path.caller = Some((outer, dst));
        Some(inner)
    }

    fn operand_on(&mut self, place: &Place, operand: Operand) -> Option<Unboxed> {
        match shape::register(operand) {
            Some(register) => place.registers[register],
            None => self.unbox_constant(&place.code.constants[operand.position()]),
        }
    }

    /// Gives the condition of an instruction that may jump, and `None` if there is no translation.
    fn scalar_on(&mut self, place: &mut Place, scalar: Scalar) -> Option<Option<Condition>> {
        let [dst, sources @ ..] = scalar.operands();
        let mut values = [None; 2];
        for (value, source) in values.iter_mut().zip(sources).filter(|&(_, source)| source != Operand::NONE) {
            let found = self.operand_on(place, source)?;
            *value = Some(if scalar.is_transfer() { found } else { found.as_number() })
                .filter(|found| found.seen().is_within(scalar.accepts()));
            value.as_ref()?;
        }
        let result = match (scalar, values) {
            (Scalar::Clear { .. }, _) => None,
            (Scalar::Move { .. }, [value, _]) => value,
            (Scalar::Increment { variable, .. }, _) => {
                place.registers[variable.position()] = Some(self.compute(scalar, values));
                place.registers[variable.position()]
            }
            (Scalar::Test { .. } | Scalar::Compare { .. }, _) => {
                let condition = self.condition(scalar, values);
                self.check_doubles();
                return Some(Some(condition));
            }
            _ => Some(self.compute(scalar, values)),
        };
        place.set(dst, result);
        Some(None)
    }
}
