//! The instruction set.

use crate::base::arithmetic::Outcomes;
use crate::base::arithmetic::quick::Function;
use tcl_parse::expr::{BinaryOp, UnaryOp};

/// A register or a constant. Reading a temporary empties it, so that its value is not left shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operand(u32);

// The flags lie below the position, which is then also the offset of a 16-byte slot.
const CONSTANT: u32 = 1;
const TEMPORARY: u32 = 2;
const EXPANDED: u32 = 4;
const NOTHING: u32 = 8;
const FLAG_BITS: u32 = 4;

impl Operand {
    /// As a destination, discards the result.
    pub(crate) const NONE: Self = Self(NOTHING);
    /// How many registers or constants there can be.
    pub(super) const LIMIT: usize = 1 << (32 - FLAG_BITS - 1);

    pub(crate) fn variable(register: u32) -> Self {
        Self(register << FLAG_BITS)
    }

    pub(super) fn temporary(register: u32) -> Self {
        Self(register << FLAG_BITS | TEMPORARY)
    }

    pub(crate) fn constant(position: u32) -> Self {
        Self(position << FLAG_BITS | CONSTANT)
    }

    /// The same temporary, to be read without emptying it.
    pub(super) fn kept(self) -> Self {
        Self(self.0 & !TEMPORARY)
    }

    /// The same operand as a word with `{*}`.
    pub(super) fn expanded(self) -> Self {
        Self(self.0 | EXPANDED)
    }

    /// The same operand without `{*}`.
    pub(super) fn whole(self) -> Self {
        Self(self.0 & !EXPANDED)
    }

    #[inline]
    pub(crate) fn position(self) -> usize {
        (self.0 >> FLAG_BITS) as usize
    }

    #[inline]
    pub(crate) fn is_constant(self) -> bool {
        self.0 & CONSTANT != 0
    }

    #[inline]
    pub(crate) fn is_temporary(self) -> bool {
        self.0 & TEMPORARY != 0
    }

    #[inline]
    pub(crate) fn is_expanded(self) -> bool {
        self.0 & EXPANDED != 0
    }

    #[inline]
    pub(crate) fn is_variable(self) -> bool {
        self.0 & (CONSTANT | TEMPORARY | NOTHING) == 0
    }
}

/// A variable, or its element `index` unless that is [`Operand::NONE`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) variable: Operand,
    pub(crate) index: Operand,
}

impl Place {
    #[inline(always)]
    pub(crate) fn scalar(variable: Operand) -> Self {
        Self { variable, index: Operand::NONE }
    }
}

/// A run of the code's table of operands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Run {
    /// All but the first `count`, which it has.
    #[inline(always)]
    pub(crate) fn after(self, count: u32) -> Self {
        Self { start: self.start + count, len: self.len - count }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub(crate) op: Op,
    /// How many inlined commands begin here.
    pub(crate) commands: u32,
}

/// `to` is a label until the compiler is done, and then the position of an instruction.
/// `call` is the position of a call site.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Op {
    /// Does nothing.
    Nop,
    /// dst = src
    Move {
        dst: Operand,
        src: Operand,
    },
    /// Empties a temporary.
    Clear {
        temporary: Operand,
    },
    /// dst = the pieces' texts, joined
    Concat {
        dst: Operand,
        pieces: Run,
    },

    /// Goes to `to`.
    Jump {
        to: u32,
    },
    /// Goes to `to` if src, as a boolean, is `when`.
    JumpIf {
        when: bool,
        src: Operand,
        to: u32,
    },
    /// Goes to `to` if comparing left with right, as numbers if both are, has one of the outcomes.
    JumpCompare {
        outcomes: Outcomes,
        left: Operand,
        right: Operand,
        to: u32,
    },
    /// As `JumpCompare`, where left is a register and right the constant `number`.
    JumpCompareNumber {
        outcomes: Outcomes,
        left: Operand,
        right: Operand,
        number: i32,
        to: u32,
    },
    /// Goes to `to` if whether left and right have the same text is `when`.
    JumpEqual {
        when: bool,
        left: Operand,
        right: Operand,
        to: u32,
    },
    /// Goes to `to` if src matches the glob pattern.
    JumpMatch {
        nocase: bool,
        pattern: Operand,
        src: Operand,
        to: u32,
    },
    /// Goes where the jump table has src, or else to `to`.
    JumpTable {
        table: u32,
        src: Operand,
        to: u32,
    },

    /// dst = left + right
    Add {
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    /// dst = left - right
    Subtract {
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    /// As `Binary`, where left is a register and the operation adds `amount` to an integer.
    Offset {
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
        amount: i32,
    },
    /// dst = left * right
    Multiply {
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    /// dst = left OPERATOR right, for every other operator that needs both operands
    Binary {
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    /// As `Binary`, for `+`, `-`, `*` or `<<` where only the low 64 bits of an integer result matter.
    Wrapping {
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    /// As `Binary`, for `&`, `|` and `^` of two registers.
    And {
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    Or {
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    Xor {
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    /// As `Binary`, for `&` of a register and the constant `mask`.
    Mask {
        dst: Operand,
        left: Operand,
        right: Operand,
        mask: u32,
    },
    /// As `Binary`, for `>>` of a register by the constant `count`, which is below 64.
    ShiftRight {
        count: u8,
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    /// The same for `<<`, and as `Wrapping` if it `wraps`.
    ShiftLeft {
        count: u8,
        wraps: bool,
        dst: Operand,
        left: Operand,
        right: Operand,
    },
    /// dst = OPERATOR src
    Unary {
        operator: UnaryOp,
        dst: Operand,
        src: Operand,
    },
    /// dst = src, spelled as a number if it is one
    Numeric {
        dst: Operand,
        src: Operand,
    },

    /// dst = place
    Load {
        dst: Operand,
        place: Place,
    },
    /// dst = the element of array whose index is the pieces' texts, joined
    LoadJoined {
        dst: Operand,
        array: Operand,
        pieces: Run,
    },
    /// dst = place = src
    Store {
        dst: Operand,
        place: Place,
        src: Operand,
    },
    /// dst = whether place exists
    Exists {
        dst: Operand,
        place: Place,
    },
    /// Unsets place, which must exist if `complain`.
    Unset {
        complain: bool,
        place: Place,
    },
    /// dst = place += amount
    Increment {
        dst: Operand,
        place: Place,
        amount: Operand,
    },
    /// As `Increment` with no result, of a scalar by the constant `number`.
    Count {
        variable: Operand,
        amount: Operand,
        number: i32,
    },
    /// dst = place, with src appended as an element
    ListAppend {
        dst: Operand,
        place: Place,
        src: Operand,
    },
    /// As `Update`, for `lset`.
    ListSet {
        dst: Operand,
        place: Place,
        call: u32,
    },
    /// dst = place, changed by the call's built-in with the call's words as arguments
    Update {
        dst: Operand,
        place: Place,
        call: u32,
    },
    /// Links a local to the variable `name` of the current namespace if `declare`, or else of the global one.
    LinkNamespace {
        declare: bool,
        local: Operand,
        name: Operand,
    },
    /// Links a local to the variable `name` of `namespace`: as `variable NAMESPACE::NAME` does if `declare`,
    /// or else as `namespace upvar` does. The name is a constant, and neither qualified nor an element's.
    LinkWithin {
        declare: bool,
        local: Operand,
        namespace: Operand,
        name: Operand,
    },
    /// Links a local to the variable `name` at `level`.
    LinkLevel {
        local: Operand,
        level: Operand,
        name: Operand,
    },

    /// list = src as a list; cursor = 0
    ListBegin {
        list: Operand,
        cursor: Operand,
        src: Operand,
    },
    /// dst = list\[cursor++], or the empty string past the end
    ListNext {
        dst: Operand,
        list: Operand,
        cursor: Operand,
    },
    /// dst = the elements of list from cursor on
    ListRest {
        dst: Operand,
        list: Operand,
        cursor: Operand,
    },
    /// Goes to `to` if cursor is inside list.
    JumpIfMore {
        list: Operand,
        cursor: Operand,
        to: u32,
    },
    /// If cursor is inside list, does `ListNext` and goes to `to`.
    ListStep {
        dst: Operand,
        list: Operand,
        cursor: Operand,
        to: u32,
    },
    /// walk = a walk through the dictionary src
    DictBegin {
        walk: Operand,
        src: Operand,
    },
    /// If the walk has another entry, stores it in key and value and goes to `to`.
    DictNext {
        walk: Operand,
        key: Operand,
        value: Operand,
        to: u32,
    },

    /// dst = the result of the command that the call's words spell
    Invoke {
        dst: Operand,
        call: u32,
    },
    /// As `Invoke`, where some words are expanded.
    InvokeExpanded {
        dst: Operand,
        call: u32,
    },
    /// As `Invoke`, of the built-in that the command's name meant at compile time.
    Call {
        dst: Operand,
        call: u32,
    },
    /// As `Call`, of a built-in that needs only its arguments. It `consumes` if it has temporaries to empty.
    Apply {
        consumes: bool,
        dst: Operand,
        call: u32,
        arguments: Run,
    },
    /// As `Apply`, where the first argument is not needed afterwards and may be changed in place.
    Recycle {
        dst: Operand,
        call: u32,
        arguments: Run,
    },
    /// As `Apply`, for `lindex`.
    ListIndex {
        dst: Operand,
        call: u32,
        arguments: Run,
    },
    /// As `Apply`, for `llength`.
    ListLength {
        dst: Operand,
        call: u32,
        arguments: Run,
    },
    /// As `Apply`, for `string length`.
    TextLength {
        dst: Operand,
        call: u32,
        arguments: Run,
    },
    /// As `Apply`, for a function of the one argument src. dst is a register.
    Function {
        function: Function,
        dst: Operand,
        call: u32,
        src: Operand,
    },
    /// dst = the result of evaluating script; then goes to `to`. It stands for a command whose
    /// inlining no longer holds, for a script nested too deeply to compile in place, and, where
    /// script is not a constant, for the computed body of a `catch`.
    Evaluate {
        dst: Operand,
        script: Operand,
        to: u32,
    },

    /// code, result, options = how the body of a `catch` ended. After a normal end, result is kept.
    Caught {
        code: Operand,
        result: Operand,
        options: Operand,
    },
    /// held = how a script of a `try` ended. An error records `earlier` as what was being handled.
    Hold {
        held: Operand,
        earlier: Operand,
    },
    /// dst = whether held has the completion code and the start of an error code that selector lists
    Selects {
        dst: Operand,
        held: Operand,
        selector: Operand,
    },
    /// result, options = those of held. After a normal end, result is kept.
    Reveal {
        held: Operand,
        result: Operand,
        options: Operand,
    },
    /// Raises held again, unless it is a normal end.
    Rethrow {
        held: Operand,
    },
    /// Raises one of the code's prepared errors.
    Raise {
        error: u32,
    },
    /// Ends the code with src as its result.
    Return {
        src: Operand,
    },
}

impl Op {
    /// The destination and the call site of a direct call of a built-in.
    #[inline]
    pub(crate) fn direct_call(self) -> Option<(Operand, u32)> {
        match self {
            Self::Call { dst, call }
            | Self::Apply { dst, call, .. }
            | Self::Recycle { dst, call, .. }
            | Self::ListIndex { dst, call, .. }
            | Self::ListLength { dst, call, .. }
            | Self::Function { dst, call, .. }
            | Self::TextLength { dst, call, .. } => Some((dst, call)),
            _ => None,
        }
    }

    /// The same instruction in a quicker form, if there is one. `constant` finds the operands that are integers.
    pub(super) fn specialized(self, constant: impl Fn(Operand) -> Option<i64>) -> Option<Self> {
        use BinaryOp::{Add, BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight, Subtract};
        let number = |operand| i32::try_from(constant(operand)?).ok();
        let count = |operand| u8::try_from(constant(operand)?).ok().filter(|&count| count < 64);
        Some(match self {
            Self::JumpCompare { outcomes, left, right, to } if !left.is_constant() => {
                Self::JumpCompareNumber { outcomes, left, right, number: number(right)?, to }
            }
            Self::Add { dst, left, right } if !left.is_constant() => {
                Self::Offset { operator: Add, dst, left, right, amount: number(right)? }
            }
            Self::Subtract { dst, left, right } if !left.is_constant() => {
                Self::Offset { operator: Subtract, dst, left, right, amount: number(right)?.checked_neg()? }
            }
            Self::Wrapping { operator: ShiftLeft, dst, left, right } if !left.is_constant() => {
                Self::ShiftLeft { count: count(right)?, wraps: true, dst, left, right }
            }
            Self::Binary { operator, dst, left, right } if !left.is_constant() => match operator {
                ShiftLeft => Self::ShiftLeft { count: count(right)?, wraps: false, dst, left, right },
                ShiftRight => Self::ShiftRight { count: count(right)?, dst, left, right },
                BitAnd if right.is_constant() => {
                    Self::Mask { dst, left, right, mask: constant(right)?.try_into().ok()? }
                }
                _ if right.is_constant() => return None,
                BitAnd => Self::And { dst, left, right },
                BitOr => Self::Or { dst, left, right },
                BitXor => Self::Xor { dst, left, right },
                _ => return None,
            },
            Self::Increment {
                dst: Operand::NONE,
                place: Place { variable, index: Operand::NONE },
                amount,
            } => Self::Count { variable, amount, number: number(amount)? },
            _ => return None,
        })
    }

    /// The `Binary` or `Wrapping` that an instruction on bits stands for, or else the same instruction.
    #[inline]
    pub(crate) fn unspecialized(self) -> Self {
        use BinaryOp::{BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight};
        let (operator, dst, left, right) = match self {
            Self::And { dst, left, right } | Self::Mask { dst, left, right, .. } => {
                (BitAnd, dst, left, right)
            }
            Self::Or { dst, left, right } => (BitOr, dst, left, right),
            Self::Xor { dst, left, right } => (BitXor, dst, left, right),
            Self::ShiftRight { dst, left, right, .. } => (ShiftRight, dst, left, right),
            Self::ShiftLeft { wraps: false, dst, left, right, .. } => (ShiftLeft, dst, left, right),
            Self::ShiftLeft { wraps: true, dst, left, right, .. } => {
                return Self::Wrapping { operator: ShiftLeft, dst, left, right };
            }
            _ => return self,
        };
        Self::Binary { operator, dst, left, right }
    }

    pub(crate) fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Jump { to }
            | Self::JumpIf { to, .. }
            | Self::JumpCompare { to, .. }
            | Self::JumpCompareNumber { to, .. }
            | Self::JumpEqual { to, .. }
            | Self::JumpMatch { to, .. }
            | Self::JumpTable { to, .. }
            | Self::JumpIfMore { to, .. }
            | Self::ListStep { to, .. }
            | Self::DictNext { to, .. }
            | Self::Evaluate { to, .. } => Some(to),
            _ => None,
        }
    }
}
