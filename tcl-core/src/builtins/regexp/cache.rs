//! Keeps compiled patterns: in the pattern's value, and by text for values that are inline or built afresh.

use std::rc::Rc;

use super::Regexp;
use super::engine::{Options, Program};
use crate::{Buffer, Extension, Interp, Result, Text, Value, budget};

const CAPACITY: usize = 48;
/// A longer pattern lives only as long as its value, so that a script can give its memory back.
const LONGEST_PATTERN: usize = 4096;

struct Entry {
    last_use: u64,
    pattern: Text,
    regexp: Rc<Regexp>,
}

/// An interpreter's most recently used patterns.
#[derive(Default)]
struct Recent {
    entries: Buffer<Entry>,
    clock: u64,
}

impl Extension for Recent {}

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
    fn get(&mut self, pattern: Text, options: Options) -> Result<Rc<Regexp>> {
        budget::work(2 + pattern.len() / 4)?;
        self.clock += 1;
        // Short patterns, which are most of those that come here, compare by their bits.
        let is_wanted = |entry: &&mut Entry| entry.pattern == pattern && entry.regexp.options == options;
        if let Some(entry) = self.entries.iter_mut().find(is_wanted) {
            entry.last_use = self.clock;
            return Ok(entry.regexp.clone());
        }
        let regexp = compile(&pattern, options)?;
        let entry = Entry { last_use: self.clock, pattern, regexp: regexp.clone() };
        if self.entries.len() < CAPACITY {
            self.entries.push(entry)?;
        } else if let Some(oldest) = self.entries.iter_mut().min_by_key(|entry| entry.last_use) {
            *oldest = entry;
        }
        Ok(regexp)
    }
}
