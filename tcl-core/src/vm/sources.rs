//! Finding the bytecode for a source, without compiling again what has been compiled before.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::command::procedure::Parameter;
use crate::compile::{Bytecode, Unit};
use crate::{Interp, Result, Table, Text, TextBuffer, Value};

/// Longer sources are only ever cached in their own values.
const RECENT_BYTES: usize = 256;
const RECENT_COUNT: usize = 128;
/// The most numbers that are lifted out of one expression.
const LIFTED_COUNT: usize = 10;

/// The code of short sources lately compiled. It serves values that are inline and have no room for
/// a cache, and text that a script builds afresh each time.
#[derive(Default)]
pub(crate) struct RecentSources(Table<Rc<Bytecode>>);

impl RecentSources {
    fn remember(&mut self, source: &str, code: Rc<Bytecode>) -> Result<()> {
        if self.0.len() == RECENT_COUNT {
            self.0 = Table::new();
        }
        self.0.insert(Text::new(source)?, code).map(drop)
    }
}

/// The values of the first registers of some code.
pub(super) type Lifted = SmallVec<[Value; 4]>;

impl Interp {
    #[inline]
    pub(super) fn code_for(
        &mut self,
        source: &Value,
        unit: Unit,
        lifted: &mut Lifted,
    ) -> Result<Rc<Bytecode>> {
        match source.cached_code() {
            Some(code) if code.unit == unit && self.is_current(&code, self.current_namespace()) => Ok(code),
            _ => self.retrying(|interp| interp.find_or_compile(source, unit, lifted)),
        }
    }

    #[inline(never)]
    fn find_or_compile(&mut self, source: &Value, unit: Unit, lifted: &mut Lifted) -> Result<Rc<Bytecode>> {
        let text = source.text()?;
        if unit == Unit::Expression
            && let Some(shape) = lift_numbers(&text, lifted)?
        {
            let code = self.recent_code(&shape, unit, lifted.len())?;
            // A syntax error has to quote the expression as it was written.
            if code.errors.is_empty() {
                return Ok(code);
            }
        }
        lifted.clear();
        let code = self.recent_code(&text, unit, 0)?;
        // Code must not be cached in a value that it keeps: the message of one of its syntax errors,
        // or the only word of a script, handed back by `unknown`.
        let is_source = |constant: &Value| constant.as_str().is_some_and(|word| std::ptr::eq(word, &*text));
        if !code.errors.iter().any(crate::Error::is_error)
            && !code.constants.iter().filter_map(|slot| slot.value()).any(is_source)
        {
            source.cache_code(code.clone());
        }
        Ok(code)
    }

    fn recent_code(&mut self, source: &Text, unit: Unit, lifted_count: usize) -> Result<Rc<Bytecode>> {
        let (namespace, is_short) = (self.current_namespace(), source.len() <= RECENT_BYTES);
        let fits = |code: &&Rc<Bytecode>| {
            code.unit == unit && code.parameter_count == lifted_count && self.is_current(code, namespace)
        };
        if is_short && let Some(code) = self.state.recent_sources.0.get(source).filter(fits) {
            return Ok(code.clone());
        }
        let parameters: Vec<_> = (0..lifted_count)
            .map(|position| Parameter { name: position.to_string().into(), default: None })
            .collect();
        let code = self.compile(source, unit, namespace, &parameters)?;
        if is_short {
            self.state.recent_sources.remember(source, code.clone())?;
        }
        Ok(code)
    }
}

/// Unbraced, `expr $a + $b` is new text each time, but always of one shape. Gives that shape, with
/// `$0`, `$1` and so on for the numbers, if the expression has only numbers, operators and functions.
fn lift_numbers(expression: &str, numbers: &mut Lifted) -> Result<Option<Text>> {
    if expression.len() > RECENT_BYTES / 2 || expression.contains(['$', '[', '"', '{', '\\']) {
        return Ok(None);
    }
    numbers.clear();
    let is_word = |character: char| character.is_ascii_alphanumeric() || matches!(character, '.' | '_');
    let mut shape = TextBuffer::new();
    let mut rest = expression;
    while let Some(start) = rest.find(is_word) {
        let end = rest[start..].find(|character| !is_word(character)).map_or(rest.len(), |len| start + len);
        let word = &rest[start..end];
        if word.starts_with(|first: char| first.is_ascii_alphabetic()) {
            shape.push_str(&rest[..end])?;
        } else {
            let number = Value::literal(word)?;
            if number.as_str().is_some()
                || numbers.len() == LIFTED_COUNT
                || rest[end..].starts_with(['(', ':'])
            {
                return Ok(None);
            }
            shape.push_str(&rest[..start])?;
            shape.push('$')?;
            shape.push(char::from(b'0' + numbers.len() as u8))?;
            numbers.push(number);
        }
        rest = &rest[end..];
    }
    shape.push_str(rest)?;
    Ok(Some(shape.into()))
}
