//! Translating bytecode to Cranelift's IR, in one pass.
//!
//! A forward jump takes what is known of the registers along. At an anchor the profile says what
//! they hold, and every path there checks that. An instruction's guards all come before its first store.

mod arithmetic;
mod calls;
mod control;
mod deferred;
mod emit;
mod facts;
mod leaves;
mod lists;
mod operands;

use std::rc::Rc;

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, Block, Function, Value};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch, Variable};

use self::deferred::Deferred;
use self::facts::Facts;
pub(super) use self::leaves::has_leaf;
use super::exit::{Exit, Reason};
use super::link::Link;
use super::profile::{Note, Profile};
use super::runtime;
use super::shape::{self, Shape};
use crate::engine::compile::{Bytecode, Instruction, Op};

/// How boldly the profile is taken for the future.
#[derive(Clone, Copy)]
pub(super) struct Guessing {
    /// A wrong guess leaves the machine code. Otherwise the fast tier's code steps in.
    pub(super) may_fail: bool,
    /// Instructions that have not been seen to run are compiled too, for integers.
    pub(super) covers_unseen: bool,
}

/// What goes with a translated function.
pub(super) struct Translation {
    pub(super) entries: Box<[bool]>,
    /// The function holds their addresses.
    pub(super) links: Vec<Rc<Link>>,
}

/// A number, and whether something is to happen when that is not zero or when it is.
type Condition = (Value, bool);

/// Commands that have begun and are not yet counted: a number that depends on the path, and a known one.
#[derive(Clone, Copy, Default)]
struct Uncounted {
    base: Option<Value>,
    known: u32,
}

/// The start of an instruction that more than one path leads to.
struct Join {
    block: Block,
    facts: Facts,
    /// The uncounted commands, if they are known to be the same on every path.
    commands: Option<u32>,
}

/// Where the guards of the current instruction go when they fail.
#[derive(Clone, Copy)]
enum Failure {
    /// Out of the function, by a block that has yet to be made.
    Exit(Reason, u32, Uncounted),
    /// To the fast tier's code, by a block that has yet to be made.
    Fallback,
    Block(Block),
}

struct Translator<'a> {
    builder: FunctionBuilder<'a>,
    code: &'a Bytecode,
    profile: &'a Profile,
    guessing: Guessing,
    /// The function's parameters.
    context: Value,
    level: Value,
    slots: Value,
    result: Value,

    pc: u32,
    /// Control can reach this place. If not, there is no current block.
    is_reached: bool,
    facts: Facts,
    deferred: Deferred,
    uncounted: Uncounted,
    /// What that was before the current instruction.
    uncounted_before: Uncounted,
    failure: Failure,

    /// Carries [`Uncounted`] across joins.
    uncounted_variable: Variable,
    /// For each register, the machine variables of its integer and its double.
    held: Box<[[Option<Variable>; 2]]>,
    joins: Box<[Option<Join>]>,
    /// Blocks that are filled last: each exit, and what is added to its word.
    exits: Vec<(Block, Exit, Option<Value>)>,
    /// Takes the position where the function is entered, unless that is the start.
    entries: Switch,
    links: Vec<Rc<Link>>,
}

/// Fills `function`, whose signature becomes that of [`runtime::Function`].
pub(super) fn translate(
    code: &Bytecode,
    profile: &Profile,
    guessing: Guessing,
    function: &mut Function,
    target: TargetFrontendConfig,
) -> Translation {
    function.signature.params.extend([I64, I64, I64, I64, I32].map(AbiParam::new));
    function.signature.returns.push(AbiParam::new(I32));
    let mut room = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(function, &mut room);
    let (first, dispatch) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(first);
    builder.switch_to_block(first);
    builder.seal_block(first);
    let [context, level, slots, result, entry] =
        std::array::from_fn(|position| builder.block_params(first)[position]);
    let mut translator = Translator {
        uncounted_variable: builder.declare_var(I64),
        builder,
        code,
        profile,
        guessing,
        context,
        level,
        slots,
        result,
        pc: 0,
        is_reached: true,
        // Only a call begins there, unless a loop does too.
        facts: if profile.anchor(0).is_some() { Facts::unknown(code) } else { Facts::at_start(code) },
        deferred: Deferred::default(),
        uncounted: Uncounted::default(),
        uncounted_before: Uncounted::default(),
        failure: Failure::Block(dispatch),
        held: vec![[None; 2]; code.registers.len()].into(),
        joins: code.instructions.iter().map(|_| None).collect(),
        exits: Vec::new(),
        entries: Switch::new(),
        links: Vec::new(),
    };
    translator.fail_if(entry);
    for (instruction, pc) in code.instructions.iter().zip(0..) {
        translator.begin(pc);
        if translator.is_reached {
            translator.instruction(instruction);
        }
    }
    translator.finish(dispatch, entry, target)
}

impl Translator<'_> {
    fn note(&self) -> Note {
        self.profile.notes[self.pc as usize]
    }

    fn is_compiled(&self, pc: u32) -> bool {
        self.guessing.covers_unseen || self.profile.notes[pc as usize].runs > 0
    }

    fn instruction(&mut self, instruction: &Instruction) {
        let shape = Shape::of(instruction.op);
        let guess = match shape {
            Shape::Scalar(scalar) => self.guess(scalar),
            Shape::Element(element) => self.guess_element(element),
            _ => None,
        };
        let is_bold = guess.is_some_and(|guess| guess.is_unrivalled)
            && self.guessing.may_fail
            && !self.note().is_irregular;
        self.failure = Failure::Exit(Reason::Missed, self.pc, self.uncounted);
        self.uncounted_before = self.uncounted;
        if !self.is_compiled(self.pc) {
            self.end_run();
            return self.leave(Reason::Missed, self.pc);
        }
        match shape {
            Shape::Scalar(_) if is_bold => self.join_run(),
            Shape::Call { dst, call } => return self.call(instruction, dst, call),
            _ => self.end_run(),
        }
        match shape {
            Shape::Leaves => return self.leave(Reason::Interpret, self.pc),
            Shape::Return { src } => return self.r#return(instruction, src),
            _ => self.uncounted.known += instruction.commands,
        }
        match (shape, shape::target(instruction.op)) {
            (Shape::Jump, Some(to)) => self.jump(to),
            (Shape::Nothing, _) => {}
            (Shape::Scalar(scalar), to) if is_bold => self.scalar(scalar, to),
            (Shape::Scalar(scalar), to) if guess.is_some() => {
                self.try_guess(instruction, |this| this.scalar(scalar, to))
            }
            (Shape::Element(element), _) if is_bold => self.element(element),
            (Shape::Element(element), _) if guess.is_some() => {
                self.try_guess(instruction, |this| this.element(element))
            }
            _ => self.delegate(instruction),
        }
    }

    /// Has `translate` do the instruction, and the fast tier's code where its guards fail.
    fn try_guess(&mut self, instruction: &Instruction, translate: impl FnOnce(&mut Self)) {
        let before = (self.facts.clone(), self.uncounted);
        self.failure = Failure::Fallback;
        translate(self);
        self.commit();
        if let Failure::Block(fallback) = self.failure {
            self.go_to(self.pc + 1);
            (self.facts, self.uncounted) = before;
            self.continue_in(fallback);
            self.delegate(instruction);
        }
    }

    /// Has the fast tier's own code do the instruction.
    fn delegate(&mut self, instruction: &Instruction) {
        let arguments = [self.context, self.level, self.address_of(instruction)];
        let next = self.call_host(runtime::delegate_for(instruction.op) as *const (), &arguments, I32);
        self.facts.after_delegating(&shape::written(instruction.op, self.code), self.code);
        self.failure = Failure::Exit(Reason::Performed, self.pc, self.uncounted);
        let Some(to) = shape::target(instruction.op) else { return self.fail_if(next) };
        let is_stopped = self.equals(next, runtime::STOPPED.into());
        self.fail_if(is_stopped);
        let Op::JumpTable { table, .. } = instruction.op else { return self.branch(next, true, to) };
        self.jump_by_table(next, table, to);
    }

    fn finish(mut self, dispatch: Block, entry: Value, target: TargetFrontendConfig) -> Translation {
        let mut entries = vec![false; self.code.instructions.len()];
        self.entries.entries().keys().chain([&0]).for_each(|&pc| entries[pc as usize] = true);
        let nowhere = self.builder.create_block();
        self.continue_in(dispatch);
        std::mem::take(&mut self.entries).emit(&mut self.builder, entry, nowhere);
        // The context starts out saying that nothing was done.
        self.builder.switch_to_block(nowhere);
        self.return_status(1);
        self.fill_exits();
        self.builder.seal_all_blocks();
        self.builder.finalize(target);
        Translation { entries: entries.into(), links: self.links }
    }
}
