//! Reading a field specifier, and choosing the arguments that it takes.

use super::overflow;
use crate::base::text;
use crate::builtins::template::{
    fault, mixed_specifiers, position_out_of_range, take, take_char, take_count, take_position,
};
use crate::{Error, Result, Value};

/// How many bits of an integer are shown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Size {
    Short,
    #[default]
    Wide,
    Unlimited,
}

#[derive(Default)]
pub(super) struct Spec {
    pub(super) is_left_justified: bool,
    pub(super) pads_with_zeros: bool,
    /// The `#` flag.
    pub(super) is_alternate: bool,
    /// What stands before a number that is not negative.
    plus: &'static str,
    pub(super) width: usize,
    pub(super) precision: Option<usize>,
    pub(super) size: Size,
    pub(super) conversion: char,
}

impl Spec {
    pub(super) fn of(conversion: char) -> Self {
        Self { conversion, ..Self::default() }
    }

    /// Takes what follows a `%` from `rest`.
    #[inline]
    pub(super) fn read(rest: &mut &str, arguments: &mut Arguments<'_>) -> Result<Self> {
        arguments.choose(take_position(rest)?)?;
        let mut spec = Self::default();
        let flags = text::span(rest, |flag| spec.set_flag(flag))?;
        *rest = &rest[flags..];
        if take(rest, '*') {
            let width = arguments.take_count()?;
            spec.is_left_justified |= width < 0;
            spec.width = width.unsigned_abs() as usize;
        } else {
            spec.width = take_count(rest)?.unwrap_or(0);
        }
        if spec.width > i32::MAX as usize {
            return Err(overflow());
        }
        // Tcl reads a precision even where no point announces it, and then ignores it.
        let has_precision = take(rest, '.');
        let precision = match take_count(rest)? {
            Some(count) => count.min(i32::MAX as usize),
            None if take(rest, '*') => arguments.take_count()?.max(0) as usize,
            None => 0,
        };
        spec.precision = has_precision.then_some(precision);
        if take(rest, 'h') {
            spec.size = Size::Short;
        } else if take(rest, 'l') && take(rest, 'l') {
            spec.size = Size::Unlimited;
        }
        spec.conversion = take_char(rest);
        Ok(spec)
    }

    /// Whether `flag` is one.
    #[inline]
    fn set_flag(&mut self, flag: char) -> bool {
        match flag {
            '-' => self.is_left_justified = true,
            '0' => self.pads_with_zeros = true,
            '#' => self.is_alternate = true,
            '+' => self.plus = "+",
            ' ' if self.plus.is_empty() => self.plus = " ",
            ' ' => {}
            _ => return false,
        }
        true
    }

    #[inline]
    pub(super) fn sign(&self, is_negative: bool) -> &'static str {
        if is_negative { "-" } else { self.plus }
    }
}

/// The values to format, taken either in turn or by position.
pub(super) struct Arguments<'a> {
    values: &'a [Value],
    next: usize,
    /// Settled by the first specifier.
    is_positional: Option<bool>,
}

impl<'a> Arguments<'a> {
    pub(super) fn new(values: &'a [Value]) -> Self {
        Self { values, next: 0, is_positional: None }
    }

    #[inline]
    pub(super) fn choose(&mut self, position: Option<usize>) -> Result<()> {
        if *self.is_positional.get_or_insert(position.is_some()) != position.is_some() {
            return Err(mixed_specifiers());
        }
        self.next = position.map_or(self.next, |position| position.wrapping_sub(1));
        if self.next < self.values.len() { Ok(()) } else { Err(self.missing()) }
    }

    #[inline]
    pub(super) fn take(&mut self) -> Result<&'a Value> {
        let value = self.values.get(self.next).ok_or_else(|| self.missing())?;
        self.next += 1;
        Ok(value)
    }

    /// Takes the argument for a `*`, which the field's own has to follow.
    fn take_count(&mut self) -> Result<i32> {
        if self.next + 1 < self.values.len() { self.take()?.to_i32() } else { Err(self.missing()) }
    }

    #[cold]
    fn missing(&self) -> Error {
        match self.is_positional {
            Some(true) => position_out_of_range(),
            _ => fault("not enough arguments for all format specifiers", "FIELDVARMISMATCH"),
        }
    }
}
