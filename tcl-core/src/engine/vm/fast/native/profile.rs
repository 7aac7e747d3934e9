//! What has been seen of one piece of code while it ran: which instructions, on what kinds of value.

use std::ops::{BitOr, Range};

use super::link::CallShape;
use super::shape::{self, Scalar, Shape};
use crate::Value;
use crate::base::arithmetic::quick;
use crate::engine::compile::{Bytecode, Operand};
use crate::engine::variable::Slot;
use crate::engine::vm::fast::registers::Registers;

/// Code with more anchors times registers than this is left to the interpreter.
const MOST_ANCHORED: usize = 1 << 16;

/// A set of the things that a register has held.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Seen(u8);

impl Seen {
    pub(super) const INT: Self = Self(1);
    pub(super) const DOUBLE: Self = Self(2);
    const SHORT_TEXT: Self = Self(4);
    pub(super) const OBJECT: Self = Self(8);
    const UNSET: Self = Self(16);
    /// The others are then what a shared variable held.
    pub(super) const SHARED: Self = Self(32);
    /// A variable that is traced, an array, undefined or not yet looked up.
    const UNUSABLE: Self = Self(64);
    /// Short text that spells an integer, which then does not count as `SHORT_TEXT`.
    pub(super) const SPELLED: Self = Self(128);

    /// The values that are all in their sixteen bytes.
    pub(super) const INLINE: Self = Self(Self::INT.0 | Self::DOUBLE.0 | Self::SHORT_TEXT.0 | Self::SPELLED.0);
    pub(super) const VALUE: Self = Self(Self::INLINE.0 | Self::OBJECT.0);
    /// What can be overwritten with no more ado.
    pub(super) const PLAIN: Self = Self(Self::INLINE.0 | Self::UNSET.0);

    pub(super) fn of(slot: &Slot) -> Self {
        let kind = |value: &Value| match value {
            _ if value.as_int().is_some() => Self::INT,
            _ if value.as_double().is_some() => Self::DOUBLE,
            _ if quick::spelled_int(value).is_some() => Self::SPELLED,
            _ if value.is_inline() => Self::SHORT_TEXT,
            _ => Self::OBJECT,
        };
        match slot.value() {
            Some(value) => kind(value),
            None if slot.is_unset() => Self::UNSET,
            None => slot.peek(|value| Some(kind(value))).unwrap_or(Self::UNUSABLE) | Self::SHARED,
        }
    }

    pub(super) fn has_any(self, of: Self) -> bool {
        self.0 & of.0 != 0
    }

    pub(super) fn is_within(self, all: Self) -> bool {
        self.0 & !all.0 == 0
    }

    /// The same, or an integer where nothing has been seen.
    pub(super) fn or_int(self) -> Self {
        if self == Self::default() { Self::INT } else { self }
    }
}

impl BitOr for Seen {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// What has been seen of one instruction.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    pub(super) runs: u16,
    /// How many of the runs the fast tier handed on.
    pub(super) declines: u16,
    /// In the order of [`Scalar::operands`] or of a call's arguments. The second also serves a result.
    pub(super) operands: [Seen; 3],
    /// Something other than the kinds of its operands has gone against the common case.
    pub(super) is_irregular: bool,
    /// The latest machine code was made without some of this, which explains its further misses.
    has_news: bool,
    anchor: Option<u16>,
}

impl Note {
    /// The last record stands for all further arguments.
    pub(super) fn argument(self, position: usize) -> Seen {
        self.operands[position.min(self.operands.len() - 1)]
    }

    pub(super) fn is_often_declined(self) -> bool {
        self.declines > self.runs / 4
    }
}

/// A place where control enters a loop. Native code checks its registers there, and not in the loop.
pub(super) struct Anchor {
    pub(super) body: Range<u32>,
    pub(super) registers: Box<[Seen]>,
}

pub(super) struct Profile {
    pub(super) notes: Box<[Note]>,
    anchors: Vec<Anchor>,
}

impl Profile {
    /// The most memory that the profile of `code` takes.
    pub(super) fn bytes_for(code: &Bytecode) -> usize {
        let anchors = 2 * loops(code).count();
        size_of::<Note>() * code.instructions.len()
            + anchors * (2 * size_of::<Anchor>() + code.registers.len())
    }

    pub(super) fn new(code: &Bytecode) -> Option<Self> {
        let mut profile =
            Self { notes: vec![Note::default(); code.instructions.len()].into(), anchors: Vec::new() };
        for body in loops(code) {
            profile.add_anchor(body.start, body.clone(), code)?;
            // A loop whose test stands at the bottom begins with a jump there.
            let before = body.start.checked_sub(1).map(|before| code.instructions[before as usize].op);
            if let Some(test) = before.and_then(shape::target).filter(|to| body.contains(to)) {
                profile.add_anchor(test, body, code)?;
            }
        }
        Some(profile)
    }

    fn add_anchor(&mut self, pc: u32, body: Range<u32>, code: &Bytecode) -> Option<()> {
        let note = &mut self.notes[pc as usize];
        if let Some(known) = note.anchor {
            self.anchors[usize::from(known)].body.end = body.end;
        } else {
            note.anchor = Some(self.anchors.len().try_into().ok()?);
            self.anchors.push(Anchor { body, registers: vec![Seen::default(); code.registers.len()].into() });
        }
        (self.anchors.len() * code.registers.len() <= MOST_ANCHORED).then_some(())
    }

    pub(super) fn anchor(&self, pc: u32) -> Option<&Anchor> {
        self.notes[pc as usize].anchor.map(|anchor| &self.anchors[usize::from(anchor)])
    }

    /// Records that a guess about one of these instructions, which have been observed since, was wrong.
    pub(super) fn count_miss(&mut self, suspects: Range<u32>) {
        let notes = &mut self.notes[suspects.start as usize..suspects.end as usize];
        if !notes.iter().any(|note| note.has_news) {
            notes.iter_mut().for_each(|note| note.is_irregular = true);
        }
    }

    /// Records that machine code has been made from all that is here.
    pub(super) fn mark_used(&mut self) {
        self.notes.iter_mut().for_each(|note| note.has_news = false);
    }

    /// Records that the instruction at `pc` is about to run.
    pub(super) fn observe(&mut self, pc: u32, registers: &Registers<'_>) {
        let (code, note) = (registers.code(), &mut self.notes[pc as usize]);
        let (mut is_news, was_irregular) = (note.runs == 0, note.is_irregular);
        let mut record = |seen: &mut Seen, operand: Operand| {
            if operand != Operand::NONE {
                let now = Seen::of(registers.get(operand));
                is_news |= !now.is_within(*seen);
                *seen = *seen | now;
            }
        };
        note.runs = note.runs.saturating_add(1);
        match Shape::of(code.instructions[pc as usize].op) {
            Shape::Scalar(scalar) => {
                note.operands
                    .iter_mut()
                    .zip(scalar.operands())
                    .for_each(|(seen, operand)| record(seen, operand));
                note.is_irregular |= overflows(scalar, registers);
            }
            Shape::Call { call, .. } => {
                let site = &code.calls[call as usize];
                let arguments = CallShape::of(site).map_or(&[][..], |shape| code.run(shape.arguments));
                for (position, &argument) in arguments.iter().enumerate() {
                    record(&mut note.operands[position.min(2)], argument);
                }
            }
            Shape::Element(element) => {
                let positions = element.positions(code).unwrap_or_default();
                note.operands.iter_mut().zip(positions).for_each(|(seen, &position)| record(seen, position));
            }
            Shape::Return { src } => record(&mut note.operands[1], src),
            Shape::Nothing | Shape::Jump | Shape::Delegated | Shape::Leaves => {}
        }
        if let Some(anchor) = note.anchor {
            for (register, seen) in self.anchors[usize::from(anchor)].registers.iter_mut().enumerate() {
                record(seen, Operand::variable(register as u32));
            }
        }
        note.has_news |= is_news || note.is_irregular != was_irregular;
    }
}

/// The instructions that each backward jump repeats.
fn loops(code: &Bytecode) -> impl Iterator<Item = Range<u32>> {
    let jumps = code
        .instructions
        .iter()
        .zip(0..)
        .filter_map(|(instruction, pc)| Some((shape::target(instruction.op)?, pc)));
    jumps.filter(|(to, pc)| to <= pc).map(|(to, pc)| to..pc + 1)
}

fn overflows(scalar: Scalar, registers: &Registers<'_>) -> bool {
    let Scalar::Binary { operator, left, right, .. } = scalar else { return false };
    let integer = |operand| registers.get(operand).peek(Value::as_int);
    integer(left)
        .zip(integer(right))
        .is_some_and(|(left, right)| quick::on_ints(operator, left, right).is_none())
}
