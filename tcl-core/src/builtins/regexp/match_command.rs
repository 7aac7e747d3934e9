//! The `regexp` command.

use super::engine::{Group, Options, Program};
use super::matches::Matches;
use super::switches::{self, Switches};
use super::{Regexp, cache};
use crate::base::text::PIECE;
use crate::engine::vm::Glance;
use crate::{Buffer, Error, Interp, Result, Text, Value, budget};

pub(crate) fn regexp(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if let [switches @ .., pattern, subject] = args
        && let Some(nocase) = plain_form(switches, pattern)
    {
        return Ok(Regexp::of(interp, pattern, nocase)?.is_match(&subject.text()?)?.into());
    }
    let (switches, args) = Switches::parse(&switches::OF_REGEXP, args)?;
    match args {
        [_] | [_, _, _, ..] if switches.inline && (switches.about || args.len() > 1) => {
            Err(Error::new("regexp match variables not allowed when using -inline").with_code([
                "TCL",
                "OPERATION",
                "REGEXP",
                "MIX_VAR_INLINE",
            ]))
        }
        [pattern, ..] if switches.about => about(interp, pattern, switches.options),
        [pattern, subject, variables @ ..] => {
            let text = subject.text()?;
            let regexp = cache::compiled(interp, pattern, switches.options)?;
            search(&regexp.program, &text, &switches, variables, |name, value| interp.assign_var(name, value))
        }
        _ => Err(Error::usage()),
    }
}

/// A call that names no variables, with a pattern that has been compiled.
pub(super) fn at_a_glance(glance: &Glance<'_>, args: &[Value]) -> Option<Value> {
    let [words @ .., pattern, subject] = args else { return None };
    if let Some(nocase) = plain_form(words, pattern) {
        let regexp = Regexp::known(glance.state, pattern, nocase)?;
        return regexp.is_match(&subject.text().ok()?).ok().map(Value::from);
    }
    let switches = Switches::before(&switches::OF_REGEXP, args, 2).filter(|switches| !switches.about)?;
    let regexp = cache::known(glance.state, pattern, switches.options)?;
    search(&regexp.program, &subject.text().ok()?, &switches, &[], |_, _| Ok(())).ok()
}

/// Recognises `regexp ?-nocase? ?--? exp string`, the only form in which tclsh lets a switch be abbreviated, and
/// says whether it ignores case.
#[inline]
fn plain_form(switches: &[Value], pattern: &Value) -> Option<bool> {
    let switches = match switches {
        [switches @ .., last] if last.as_str() == Some("--") => switches,
        _ if pattern.as_str()?.starts_with('-') => return None,
        _ => switches,
    };
    match switches {
        [] => Some(false),
        [switch] => {
            switch.as_str().filter(|switch| switch.len() > 1 && "-nocase".starts_with(switch)).map(|_| true)
        }
        _ => None,
    }
}

fn about(interp: &mut Interp, pattern: &Value, options: Options) -> Result<Value> {
    let program = &cache::compiled(interp, pattern, options)?.program;
    Value::list([program.groups().into(), Value::list(program.properties()?)?])
}

fn search(
    program: &Program,
    text: &Text,
    switches: &Switches,
    variables: &[Value],
    mut assign: impl FnMut(&Value, Value) -> Result<()>,
) -> Result<Value> {
    let start = switches.start(text);
    if switches.all
        && start == 0
        && !switches.inline
        && variables.is_empty()
        && let Some(characters) = program.lone_characters(|| text.char_count() == text.len())
    {
        return count_characters(text, characters).map(Value::from);
    }
    let offset = if start == 0 { 0 } else { text.char_offset(start)? };
    let wanted = if switches.inline { usize::MAX } else { variables.len().max(switches.all.into()) };
    let mut matches = Matches::new(program, text, offset, wanted)?;
    matches.is_beyond_text = start > 0 && start > text.char_count();
    let mut reporter = Reporter { text, indices: switches.indices, offset, index: start };

    let (mut count, mut inlined) = (0usize, Buffer::new());
    while matches.advance()? {
        count += 1;
        budget::work(2 * matches.groups.len().max(variables.len()))?;
        if switches.inline {
            for group in &matches.groups {
                inlined.push(reporter.report(group)?)?;
            }
        }
        for (number, variable) in variables.iter().enumerate() {
            assign(variable, reporter.report(matches.groups.get(number).unwrap_or(&None))?)?;
        }
        if !switches.all || matches.position >= text.len() {
            break;
        }
    }
    Ok(if switches.inline { inlined.into() } else { count.into() })
}

/// How many characters of `text` have their bits set in `ascii`.
fn count_characters(text: &str, ascii: u128) -> Result<usize> {
    let count = |piece: &[u8]| {
        budget::work(1 + piece.len() / 16)?;
        Ok(match ascii.is_power_of_two() {
            true => memchr::memchr_iter(ascii.trailing_zeros() as u8, piece).count(),
            false => {
                let words = [ascii as u64, (ascii >> 64) as u64, 0, 0];
                piece.iter().map(|&byte| (words[usize::from(byte / 64)] >> (byte % 64) & 1) as usize).sum()
            }
        })
    };
    text.as_bytes().chunks(PIECE).map(count).sum()
}

/// Turns groups into their text or their indices.
struct Reporter<'a> {
    text: &'a Text,
    indices: bool,
    /// The byte offset last converted, and its index in characters.
    offset: usize,
    index: usize,
}

impl Reporter<'_> {
    #[inline]
    fn report(&mut self, group: &Group) -> Result<Value> {
        match (group, self.indices) {
            (None, false) => Ok(Value::EMPTY),
            (None, true) => Value::list([-1, -1]),
            (Some(range), false) => self.text.part(&self.text[range.clone()]),
            (Some(range), true) => Value::list([self.index_of(range.start)?, self.index_of(range.end)? - 1]),
        }
    }

    fn index_of(&mut self, offset: usize) -> Result<i64> {
        let between = &self.text[offset.min(self.offset)..offset.max(self.offset)];
        budget::work_bytes(between.len())?;
        let distance = between.chars().count();
        self.index = if offset < self.offset { self.index - distance } else { self.index + distance };
        self.offset = offset;
        Ok(self.index as i64)
    }
}
