//! Reading the template of `scan`.

use crate::base::text::{Class, search};
use crate::builtins::template::{fault, take, take_char, take_count, take_position};
use crate::{Result, budget};

pub(super) enum Directive<'a> {
    /// Skips any white space.
    Space,
    Literal(char),
    Field(Field<'a>),
}

pub(super) struct Field<'a> {
    pub(super) target: Target,
    /// The most characters to read.
    pub(super) width: Option<usize>,
    pub(super) conversion: Conversion<'a>,
}

/// Where a field's value goes.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Nowhere,
    Next,
    /// Counted from one.
    Position(usize),
}

pub(super) enum Conversion<'a> {
    /// Without a radix, the number's own prefix decides.
    Integer {
        radix: Option<u32>,
        range: Range,
    },
    Double,
    Word,
    Character,
    Set(Set<'a>),
    /// How much has been read.
    Offset,
}

#[derive(Clone, Copy)]
pub(super) enum Range {
    Signed,
    Unsigned,
    Unlimited,
}

/// What stands between the brackets.
pub(super) struct Set<'a> {
    is_negated: bool,
    members: &'a str,
}

impl<'a> Directive<'a> {
    /// Takes the next directive from `rest`. `check` sees a field's target before the rest is read.
    #[inline]
    pub(super) fn read(rest: &mut &'a str, check: impl FnOnce(Target) -> Result<()>) -> Result<Option<Self>> {
        if rest.is_empty() {
            return Ok(None);
        }
        budget::work(1)?;
        Ok(Some(match take_char(rest) {
            '%' if !take(rest, '%') => Self::Field(Field::read(rest, check)?),
            character if Class::Space.contains(character) => Self::Space,
            character => Self::Literal(character),
        }))
    }
}

impl<'a> Field<'a> {
    /// The usual fields, which have a letter and at most one digit.
    #[inline(always)]
    fn read_usual(rest: &mut &'a str) -> Option<Self> {
        let (width, letter, len) = match *rest.as_bytes() {
            [digit @ b'1'..=b'9', letter, ..] => (Some(usize::from(digit - b'0')), letter, 2),
            [letter, ..] => (None, letter, 1),
            [] => return None,
        };
        let conversion = match letter {
            b'd' => Conversion::Integer { radix: Some(10), range: Range::Signed },
            b'x' => Conversion::Integer { radix: Some(16), range: Range::Signed },
            b'f' => Conversion::Double,
            b's' => Conversion::Word,
            _ => return None,
        };
        *rest = &rest[len..];
        Some(Self { target: Target::Next, width, conversion })
    }

    #[inline(always)]
    fn read(rest: &mut &'a str, check: impl FnOnce(Target) -> Result<()>) -> Result<Self> {
        match Self::read_usual(rest) {
            Some(field) => check(field.target).map(|()| field),
            None => Self::read_any(rest, check),
        }
    }

    #[inline(never)]
    fn read_any(rest: &mut &'a str, check: impl FnOnce(Target) -> Result<()>) -> Result<Self> {
        let target = if take(rest, '*') {
            Target::Nowhere
        } else {
            take_position(rest)?.map_or(Target::Next, Target::Position)
        };
        check(target)?;
        let width = take_count(rest)?;
        let is_long = take(rest, 'l');
        let is_unlimited = is_long && take(rest, 'l');
        let is_sized = is_long || take(rest, 'L');
        if !is_sized {
            take(rest, 'h');
        }
        let range = if is_unlimited { Range::Unlimited } else { Range::Signed };
        let conversion = match take_char(rest) {
            'c' if width.is_some() => {
                return Err(fault("field width may not be specified in %c conversion", "BADWIDTH"));
            }
            letter @ ('c' | 'n' | 's' | '[') if is_sized => {
                let message = format!("field size modifier may not be specified in %{letter} conversion");
                return Err(fault(message, "BADSIZE"));
            }
            'u' if is_unlimited => return Err(fault("unsigned bignum scans are invalid", "BADUNSIGNED")),
            'u' => Conversion::Integer { radix: Some(10), range: Range::Unsigned },
            'd' => Conversion::Integer { radix: Some(10), range },
            'b' => Conversion::Integer { radix: Some(2), range },
            'o' => Conversion::Integer { radix: Some(8), range },
            'x' | 'X' => Conversion::Integer { radix: Some(16), range },
            'i' => Conversion::Integer { radix: None, range },
            'e' | 'E' | 'f' | 'g' | 'G' => Conversion::Double,
            's' => Conversion::Word,
            'c' => Conversion::Character,
            'n' => Conversion::Offset,
            '[' => Conversion::Set(Set::read(rest)?),
            other => return Err(fault(message!("bad scan conversion character \"{other}\""), "BADTYPE")),
        };
        Ok(Self { target, width: width.filter(|&width| width > 0), conversion })
    }
}

impl<'a> Set<'a> {
    fn read(rest: &mut &'a str) -> Result<Self> {
        let is_negated = take(rest, '^');
        let skipped = usize::from(rest.starts_with(']'));
        let close = search::find_byte(&rest.as_bytes()[skipped..], b']')?
            .ok_or_else(|| fault("unmatched [ in format string", "BRACKET"))?;
        let (members, after) = rest.split_at(skipped + close);
        *rest = &after[1..];
        Ok(Self { is_negated, members })
    }

    pub(super) fn contains(&self, character: char) -> Result<bool> {
        let (mut rest, mut previous) = (self.members, None);
        while !rest.is_empty() {
            budget::work(1)?;
            // The end of one range may be the start of the next.
            let is_chained = rest.len() > 1 && rest.starts_with('-');
            let first = previous.filter(|_| is_chained).unwrap_or_else(|| take_char(&mut rest));
            let last = if rest.len() > 1 && take(&mut rest, '-') { take_char(&mut rest) } else { first };
            if (first.min(last)..=first.max(last)).contains(&character) {
                return Ok(!self.is_negated);
            }
            previous = Some(last);
        }
        Ok(self.is_negated)
    }
}
