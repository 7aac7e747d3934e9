//! Keeps compiled patterns: in the pattern's value, and by text for values that are inline or built afresh.

use std::cell::Cell;
use std::rc::Rc;

use super::Regexp;
use super::engine::{Options, Program};
use crate::engine::interp::State;
use crate::{Buffer, Extension, Interp, Result, Text, Value, budget};

const CAPACITY: usize = 48;
/// A longer pattern lives only as long as its value, so that a script can give its memory back.
const LONGEST_PATTERN: usize = 4096;

struct Entry {
    last_use: Cell<u64>,
    pattern: Text,
    regexp: Rc<Regexp>,
}

/// An interpreter's most recently used patterns.
#[derive(Default)]
struct Recent {
    entries: Buffer<Entry>,
    clock: Cell<u64>,
}

impl Extension for Recent {}

/// The compiled pattern, if there is one already.
#[inline]
pub(super) fn known(state: &State, pattern: &Value, options: Options) -> Option<Rc<Regexp>> {
    pattern.cached::<Regexp>().filter(|regexp| regexp.options == options).or_else(|| {
        let text = pattern.cheap_text().filter(|text| text.len() <= LONGEST_PATTERN)?;
        let regexp = state.extension::<Recent>()?.find(&text, options)?;
        pattern.cache(regexp.clone());
        Some(regexp)
    })
}

pub(crate) fn compiled(interp: &mut Interp, pattern: &Value, options: Options) -> Result<Rc<Regexp>> {
    if let Some(regexp) = pattern.cached::<Regexp>().filter(|regexp| regexp.options == options) {
        return Ok(regexp);
    }
    let text = pattern.text()?;
    let regexp = match text.len() {
        0..=LONGEST_PATTERN => interp.extension_mut::<Recent>().get(text, options)?,
        _ => compile(&text, options)?,
    };
    pattern.cache(regexp.clone());
    Ok(regexp)
}

fn compile(pattern: &str, options: Options) -> Result<Rc<Regexp>> {
    Ok(Rc::new(Regexp { program: Program::compile(pattern, options)?, options }))
}

impl Recent {
    fn find(&self, pattern: &Text, options: Options) -> Option<Rc<Regexp>> {
        budget::work(2 + pattern.len() / 4).ok()?;
        self.clock.set(self.clock.get() + 1);
        // Short patterns, which are most of those that come here, compare by their bits.
        let short = Text::short(pattern);
        let is_same = |entry: &&Entry| match &short {
            Some(short) => entry.pattern.as_value().is_identical(short.as_value()),
            None => entry.pattern == *pattern,
        };
        let entry = self.entries.iter().filter(is_same).find(|entry| entry.regexp.options == options)?;
        entry.last_use.set(self.clock.get());
        Some(entry.regexp.clone())
    }

    fn get(&mut self, pattern: Text, options: Options) -> Result<Rc<Regexp>> {
        if let Some(regexp) = self.find(&pattern, options) {
            return Ok(regexp);
        }
        let regexp = compile(&pattern, options)?;
        let pattern = Text::short(&pattern).unwrap_or(pattern);
        let entry = Entry { last_use: self.clock.clone(), pattern, regexp: regexp.clone() };
        if self.entries.len() < CAPACITY {
            self.entries.push(entry)?;
        } else if let Some(oldest) = self.entries.iter_mut().min_by_key(|entry| entry.last_use.get()) {
            *oldest = entry;
        }
        Ok(regexp)
    }
}
