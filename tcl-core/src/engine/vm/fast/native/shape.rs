//! The instruction set as the native tier sees it.

use tcl_parse::expr::{BinaryOp, UnaryOp};

use super::profile::Seen;
use crate::base::arithmetic::Outcomes;
use crate::base::arithmetic::quick::Function;
use crate::engine::compile::{Bytecode, Op, Operand, Place, Run};

const NONE: Operand = Operand::NONE;

/// What native code can make of an instruction.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Nothing,
    Jump,
    /// It has a translation for values that are held in the registers themselves.
    Scalar(Scalar),
    /// It has one for positions that are integers.
    Element(Element),
    /// The fast tier's own code does it.
    Delegated,
    Call {
        dst: Operand,
        call: u32,
    },
    Return {
        src: Operand,
    },
    /// Only the interpreter does it.
    Leaves,
}

#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Move { dst: Operand, src: Operand },
    Numeric { dst: Operand, src: Operand },
    Clear { temporary: Operand },
    Test { when: bool, src: Operand },
    Compare { outcomes: Outcomes, left: Operand, right: Operand },
    Unary { operator: UnaryOp, dst: Operand, src: Operand },
    Function { function: Function, dst: Operand, src: Operand },
    Binary { operator: BinaryOp, dst: Operand, left: Operand, right: Operand },
    Wrapping { operator: BinaryOp, dst: Operand, left: Operand, right: Operand },
    Increment { dst: Operand, variable: Operand, amount: Operand },
}

impl Scalar {
    /// The kinds of source for which it has a translation.
    pub(super) fn accepts(self) -> Seen {
        use BinaryOp::{
            Add, BitAnd, BitOr, BitXor, Divide, Multiply, Remainder, ShiftLeft, ShiftRight, Subtract,
        };
        let numbers = Seen::INT | Seen::DOUBLE;
        match self {
            Self::Move { dst: NONE, .. } | Self::Clear { .. } => Seen::INLINE,
            Self::Move { .. } => Seen::VALUE,
            Self::Function { function: Function::Magnitude, .. } => Seen::INT,
            Self::Function { .. } => numbers,
            Self::Numeric { .. } | Self::Compare { .. } => numbers,
            Self::Test { .. } | Self::Wrapping { .. } | Self::Increment { .. } => Seen::INT,
            Self::Unary { operator: UnaryOp::Minus, .. } => numbers,
            Self::Unary { operator: UnaryOp::Not | UnaryOp::BitNot, .. } => Seen::INT,
            Self::Binary { operator: Add | Subtract | Multiply | Divide, .. } => numbers,
            Self::Binary {
                operator: Remainder | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor, ..
            } => Seen::INT,
            Self::Binary { operator, .. } if Outcomes::of(operator).is_some() => numbers,
            Self::Unary { .. } | Self::Binary { .. } => Seen::default(),
        }
    }

    /// Whether it only passes a value on, or drops one.
    pub(super) fn is_transfer(self) -> bool {
        matches!(self, Self::Move { .. } | Self::Clear { .. })
    }

    /// Whether it also has a translation for short text that spells an integer.
    pub(super) fn reads_spellings(self) -> bool {
        matches!(self, Self::Binary { .. } | Self::Wrapping { .. } | Self::Compare { .. })
    }

    /// Whether it changes nothing but a temporary.
    pub(super) fn is_tentative(self) -> bool {
        self.operands()[0].is_temporary() && !matches!(self, Self::Clear { .. } | Self::Increment { .. })
    }

    /// Its destination and its two sources, or `Operand::NONE` for each that it lacks.
    pub(super) fn operands(self) -> [Operand; 3] {
        match self {
            Self::Move { dst, src }
            | Self::Numeric { dst, src }
            | Self::Unary { dst, src, .. }
            | Self::Function { dst, src, .. } => [dst, src, NONE],
            Self::Clear { temporary } => [temporary, NONE, NONE],
            Self::Test { src, .. } => [NONE, src, NONE],
            Self::Compare { left, right, .. } => [NONE, left, right],
            Self::Binary { dst, left, right, .. } | Self::Wrapping { dst, left, right, .. } => {
                [dst, left, right]
            }
            Self::Increment { dst, variable, amount } => [dst, variable, amount],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Element {
    Get { dst: Operand, arguments: Run },
    Set { list: Operand, call: u32 },
}

impl Element {
    /// Its one or two positions, unless its operands are such that it has no translation.
    pub(super) fn positions(self, code: &Bytecode) -> Option<&[Operand]> {
        let positions = match self {
            Self::Get { arguments, .. } => code.run(arguments).split_first()?.1,
            Self::Set { call, .. } => code.run(code.calls[call as usize].words).split_last()?.1,
        };
        matches!(positions.len(), 1 | 2).then_some(positions)
    }
}

impl Shape {
    pub(super) fn of(op: Op) -> Self {
        let binary = |operator, dst, left, right| Scalar::Binary { operator, dst, left, right };
        Self::Scalar(match op.unspecialized() {
            Op::Nop => return Self::Nothing,
            Op::Jump { .. } => return Self::Jump,
            Op::Invoke { dst, call } | Op::InvokeExpanded { dst, call } => return Self::Call { dst, call },
            Op::Return { src } => return Self::Return { src },
            Op::ListIndex { dst, arguments, .. } if dst != NONE => {
                return Self::Element(Element::Get { dst, arguments });
            }
            Op::ListSet { dst: NONE, place: Place { variable, index: NONE }, call } => {
                return Self::Element(Element::Set { list: variable, call });
            }
            Op::Move { dst, src } => Scalar::Move { dst, src },
            Op::Numeric { dst, src } => Scalar::Numeric { dst, src },
            Op::Clear { temporary } => Scalar::Clear { temporary },
            Op::JumpIf { when, src, .. } => Scalar::Test { when, src },
            Op::JumpCompare { outcomes, left, right, .. }
            | Op::JumpCompareNumber { outcomes, left, right, .. } => {
                Scalar::Compare { outcomes, left, right }
            }
            Op::Unary { operator, dst, src } => Scalar::Unary { operator, dst, src },
            Op::Function { function, dst, src, .. } => Scalar::Function { function, dst, src },
            Op::Add { dst, left, right } => binary(BinaryOp::Add, dst, left, right),
            Op::Subtract { dst, left, right } => binary(BinaryOp::Subtract, dst, left, right),
            Op::Multiply { dst, left, right } => binary(BinaryOp::Multiply, dst, left, right),
            Op::Binary { operator, dst, left, right } | Op::Offset { operator, dst, left, right, .. } => {
                binary(operator, dst, left, right)
            }
            Op::Wrapping { operator, dst, left, right } => Scalar::Wrapping { operator, dst, left, right },
            Op::Count { variable, amount, .. } => Scalar::Increment { dst: NONE, variable, amount },
            Op::Increment { dst, place: Place { variable, index: NONE }, amount } => {
                Scalar::Increment { dst, variable, amount }
            }
            Op::Evaluate { .. } | Op::Selects { .. } | Op::Reveal { .. } | Op::Raise { .. } => {
                return Self::Leaves;
            }
            _ => return Self::Delegated,
        })
    }
}

/// The end of the instructions whose guards may leave to `start`: those that change only temporaries,
/// and the next one.
pub(super) fn end_of_run(code: &Bytecode, start: u32) -> u32 {
    let is_tentative = |op| matches!(Shape::of(op), Shape::Scalar(scalar) if scalar.is_tentative());
    let rest = &code.instructions[start as usize..];
    start + rest.iter().position(|next| !is_tentative(next.op)).map_or(rest.len(), |last| last + 1) as u32
}

/// Where an instruction may jump, apart from the cases of a jump table.
pub(super) fn target(mut op: Op) -> Option<u32> {
    op.target_mut().copied()
}

/// The registers that the fast tier may give a new value in doing an instruction. Any temporary may
/// also be emptied, and any short text be turned into the integer that it spells.
pub(super) fn written(op: Op, code: &Bytecode) -> [Operand; 3] {
    match op {
        Op::Nop
        | Op::Clear { .. }
        | Op::Jump { .. }
        | Op::JumpIf { .. }
        | Op::JumpCompare { .. }
        | Op::JumpCompareNumber { .. }
        | Op::JumpEqual { .. }
        | Op::JumpMatch { .. }
        | Op::JumpTable { .. }
        | Op::JumpIfMore { .. }
        | Op::Rethrow { .. }
        | Op::Raise { .. }
        | Op::Return { .. } => [NONE; 3],
        Op::Move { dst, .. }
        | Op::Concat { dst, .. }
        | Op::Add { dst, .. }
        | Op::Subtract { dst, .. }
        | Op::Offset { dst, .. }
        | Op::Multiply { dst, .. }
        | Op::Binary { dst, .. }
        | Op::Wrapping { dst, .. }
        | Op::And { dst, .. }
        | Op::Or { dst, .. }
        | Op::Xor { dst, .. }
        | Op::Mask { dst, .. }
        | Op::ShiftRight { dst, .. }
        | Op::ShiftLeft { dst, .. }
        | Op::Unary { dst, .. }
        | Op::Numeric { dst, .. }
        | Op::Exists { dst, .. }
        | Op::Invoke { dst, .. }
        | Op::InvokeExpanded { dst, .. }
        | Op::Call { dst, .. }
        | Op::Apply { dst, .. }
        | Op::ListIndex { dst, .. }
        | Op::ListLength { dst, .. }
        | Op::TextLength { dst, .. }
        | Op::Function { dst, .. }
        | Op::Evaluate { dst, .. }
        | Op::Selects { dst, .. }
        | Op::Count { variable: dst, .. }
        | Op::Unset { place: Place { variable: dst, .. }, .. }
        | Op::LinkNamespace { local: dst, .. }
        | Op::LinkWithin { local: dst, .. }
        | Op::LinkLevel { local: dst, .. }
        | Op::DictBegin { walk: dst, .. }
        | Op::Hold { held: dst, .. } => [dst, NONE, NONE],
        Op::Load { dst, place }
        | Op::Store { dst, place, .. }
        | Op::Increment { dst, place, .. }
        | Op::ListAppend { dst, place, .. }
        | Op::ListSet { dst, place, .. }
        | Op::Update { dst, place, .. } => [dst, place.variable, NONE],
        Op::LoadJoined { dst, array, .. } => [dst, array, NONE],
        Op::Recycle { dst, arguments, .. } => {
            [dst, code.run(arguments).first().copied().unwrap_or(NONE), NONE]
        }
        Op::ListBegin { list, cursor, .. } => [list, cursor, NONE],
        Op::ListNext { dst, list, cursor }
        | Op::ListRest { dst, list, cursor }
        | Op::ListStep { dst, list, cursor, .. } => [dst, list, cursor],
        Op::DictNext { key, value, .. } => [key, value, NONE],
        Op::Caught { code, result, options } => [code, result, options],
        Op::Reveal { result, options, .. } => [result, options, NONE],
    }
}

/// The register that an operand names, if it names one.
pub(super) fn register(operand: Operand) -> Option<usize> {
    (operand != NONE && !operand.is_constant()).then(|| operand.position())
}
