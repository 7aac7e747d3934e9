//! Sets of characters. Unicode classes are never expanded into ranges, which keeps compiling cheap.

use super::syntax::Options;
pub(crate) use crate::base::text::Class;
use crate::base::text::{ascii_range, case};
use crate::{Buffer, Result, budget};

impl Class {
    const ALL: [Class; 14] = {
        use Class::*;
        [Alnum, Alpha, Ascii, Blank, Control, Digit, Graph, Lower, Print, Punct, Space, Upper, HexDigit, Word]
    };

    pub(crate) fn named(name: &str) -> Option<Class> {
        Some(match name {
            "alnum" => Class::Alnum,
            "alpha" => Class::Alpha,
            "ascii" => Class::Ascii,
            "blank" => Class::Blank,
            "cntrl" => Class::Control,
            "digit" => Class::Digit,
            "graph" => Class::Graph,
            "lower" => Class::Lower,
            "print" => Class::Print,
            "punct" => Class::Punct,
            "space" => Class::Space,
            "upper" => Class::Upper,
            "xdigit" => Class::HexDigit,
            _ => return None,
        })
    }
}

/// A character in lower, upper and title case.
pub(crate) fn cases(ch: char) -> [char; 3] {
    [case::lower(ch), case::upper(ch), case::title(ch)]
}

/// The stretches of Unicode that hold every letter with another case.
const CASED_BLOCKS: [(u32, u32); 9] = [
    (0x41, 0x5ff),
    (0x10a0, 0x13ff),
    (0x1c80, 0x21ff),
    (0x24b0, 0x24ff),
    (0x2c00, 0x2d2f),
    (0xa640, 0xabff),
    (0xff00, 0x118ff),
    (0x16e00, 0x16eff),
    (0x1e900, 0x1e95f),
];

pub(crate) struct CharSet {
    /// The ASCII members, with negation applied.
    pub ascii: u128,
    /// Sorted, disjoint, inclusive ranges outside ASCII.
    ranges: Buffer<(u32, u32)>,
    /// A bit for each [`Class`].
    classes: u16,
    negated: bool,
}

impl CharSet {
    #[inline]
    pub(crate) fn contains(&self, ch: char) -> bool {
        let code = u32::from(ch);
        if ch.is_ascii() {
            return self.ascii >> code & 1 == 1;
        }
        let range = self.ranges.get(self.ranges.partition_point(|&(_, high)| high < code));
        let listed = range.is_some_and(|&(low, _)| low <= code)
            || Class::ALL
                .iter()
                .any(|&class| self.classes >> class as u16 & 1 == 1 && class.contains_wide(ch));
        listed != self.negated
    }

    /// The members outside ASCII that it names, other than through a class.
    pub(crate) fn listed_wide(&self) -> impl Iterator<Item = char> {
        let ranges = if self.negated { &[] } else { &self.ranges[..] };
        ranges.iter().flat_map(|&(low, high)| low..=high).filter_map(char::from_u32)
    }

    /// False only if every member is ASCII.
    pub(crate) fn may_be_wide(&self) -> bool {
        self.negated || self.classes != 0 || !self.ranges.is_empty()
    }
}

pub(crate) struct SetBuilder {
    set: CharSet,
    options: Options,
}

impl SetBuilder {
    pub(crate) fn new(options: Options) -> Self {
        Self { set: CharSet { ascii: 0, ranges: Buffer::new(), classes: 0, negated: false }, options }
    }

    pub(crate) fn add_class(&mut self, class: Class) {
        let class = match class {
            // Digits too, as in tclsh.
            Class::Lower | Class::Upper if self.options.nocase => Class::Alnum,
            class => class,
        };
        self.set.ascii |= class.ascii();
        self.set.classes |= 1 << class as u16;
    }

    pub(crate) fn add_range(&mut self, low: u32, high: u32) -> Result<()> {
        self.add_exactly(low, high)?;
        if !self.options.nocase {
            return Ok(());
        }
        for (first, last) in CASED_BLOCKS {
            for ch in (low.max(first)..=high.min(last)).filter_map(char::from_u32) {
                budget::work(if ch.is_ascii() { 1 } else { 8 })?;
                for other in cases(ch).map(u32::from) {
                    if !(low..=high).contains(&other) {
                        self.add_exactly(other, other)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn add_exactly(&mut self, low: u32, high: u32) -> Result<()> {
        if low < 0x80 {
            self.set.ascii |= ascii_range(low as u8, high.min(0x7f) as u8);
        }
        if high >= 0x80 {
            self.set.ranges.push((low.max(0x80), high))?;
        }
        Ok(())
    }

    pub(crate) fn finish(self, negated: bool) -> Result<CharSet> {
        let mut set = self.set;
        budget::work(set.ranges.len() * 4)?;
        set.ranges.sort_unstable();
        let mut kept: usize = 0;
        for index in 0..set.ranges.len() {
            let (low, high) = set.ranges[index];
            match set.ranges[..kept].last_mut() {
                Some((_, last)) if low <= *last + 1 => *last = high.max(*last),
                _ => {
                    set.ranges[kept] = (low, high);
                    kept += 1;
                }
            }
        }
        set.ranges.truncate(kept);
        if negated {
            set.negated = true;
            set.ascii = !(set.ascii | u128::from(self.options.line_stop) << b'\n');
        }
        Ok(set)
    }
}

/// A set of bytes: those with which a match can begin.
#[derive(Clone, Copy, Default)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) fn starting_char(ch: char) -> Self {
        let byte = ch.encode_utf8(&mut [0; 4]).as_bytes()[0];
        let mut words = [0; 4];
        words[usize::from(byte / 64)] = 1 << (byte % 64);
        Self(words)
    }

    pub(crate) fn starting_set(set: &CharSet) -> Self {
        Self([set.ascii as u64, (set.ascii >> 64) as u64, 0, if set.may_be_wide() { u64::MAX } else { 0 }])
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub(crate) fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}
