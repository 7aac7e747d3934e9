//! Finding the bytecode for a source, without compiling again what has been compiled before.

use std::rc::Rc;

use arrayvec::{ArrayString, ArrayVec};

use crate::engine::command::lambda::Lambda;
use crate::engine::command::procedure::Parameter;
use crate::engine::compile::{Bytecode, Unit};
use crate::{Interp, Result, Table, Text, Value};

/// Longer sources are only ever cached in their own values.
const RECENT_BYTES: usize = 1024;
const RECENT_COUNT: usize = 128;
const RECENT_BYTES_IN_ALL: usize = 32 << 10;

/// What short sources have lately been compiled to. It serves values that are inline and have no room
/// for a cache, and text that a script builds afresh each time.
#[derive(Default)]
pub(crate) struct RecentSources {
    code: Recent<Bytecode>,
    pub(crate) lambdas: Recent<Lambda>,
}

pub(crate) struct Recent<T> {
    by_source: Table<Rc<T>>,
    bytes: usize,
}

impl<T> Recent<T> {
    pub(crate) fn get(&self, source: &str) -> Option<&Rc<T>> {
        (source.len() <= RECENT_BYTES).then(|| self.by_source.get(source))?
    }

    pub(crate) fn remember(&mut self, source: &Text, made: Rc<T>) -> Result<()> {
        if source.len() > RECENT_BYTES {
            return Ok(());
        }
        if self.by_source.len() == RECENT_COUNT || self.bytes + source.len() > RECENT_BYTES_IN_ALL {
            *self = Self::default();
        }
        self.bytes += source.len();
        self.by_source.insert(source.clone(), made).map(drop)
    }
}

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self { by_source: Table::new(), bytes: 0 }
    }
}

const MOST_LIFTED: usize = 100;

/// The values of the first registers of some code.
pub(super) type Lifted = ArrayVec<Value, MOST_LIFTED>;

impl Interp {
    pub(super) fn find_or_compile(
        &mut self,
        source: &Value,
        unit: Unit,
        lifted: &mut Lifted,
    ) -> Result<Rc<Bytecode>> {
        let text = source.text()?;
        if unit == Unit::Expression
            && let Some(code) = self.code_for_shape(std::slice::from_ref(text.as_value()), lifted)?
        {
            return Ok(code);
        }
        lifted.clear();
        let code = self.recent_code(&text, unit, 0)?;
        // Code must not be cached in a value that it keeps: the message of one of its syntax errors,
        // or the only word of a script, handed back by `unknown`.
        let is_source = |constant: &Value| constant.as_str().is_some_and(|word| std::ptr::eq(word, &*text));
        if !code.errors.iter().any(crate::Error::is_error)
            && !code.constants.iter().filter_map(|slot| slot.value()).any(is_source)
        {
            source.cache(code.clone());
        }
        Ok(code)
    }

    /// Code for every expression of the shape that `words` make, which takes the numbers in `lifted`.
    pub(super) fn code_for_shape(
        &mut self,
        words: &[Value],
        lifted: &mut Lifted,
    ) -> Result<Option<Rc<Bytecode>>> {
        let mut shape = Shape::new();
        let is_shaped = shape_of(words, &mut shape, lifted).is_some();
        crate::budget::accrue(shape.len() / 8);
        if !is_shaped {
            return Ok(None);
        }
        let code = self.recent_code(&shape, Unit::Expression, lifted.len())?;
        // A syntax error has to quote the expression as it was written.
        Ok(code.errors.is_empty().then_some(code))
    }

    fn recent_code(&mut self, source: &str, unit: Unit, lifted_count: usize) -> Result<Rc<Bytecode>> {
        let namespace = self.current_namespace();
        let fits = |code: &&Rc<Bytecode>| {
            code.unit == unit && code.parameter_count == lifted_count && self.is_current(code, namespace)
        };
        if let Some(code) = self.state.recent_sources.code.get(source).filter(fits) {
            return Ok(code.clone());
        }
        let parameters: ArrayVec<_, MOST_LIFTED> = (0..lifted_count)
            .map(|position| Parameter { name: position.to_string().into(), default: None })
            .collect();
        let code = self.compile(&Text::new(source)?, unit, namespace, &parameters)?;
        self.state.recent_sources.code.remember(&code.source, code.clone())?;
        Ok(code)
    }
}

/// Unbraced, `expr $a + $b` is new text each time, but always of one shape. This is that shape, with
/// `$0`, `$1` and so on for the numbers.
type Shape = ArrayString<RECENT_BYTES>;

/// Writes the shape of the expression that `words` make, if it has only numbers, operators and functions.
fn shape_of(words: &[Value], shape: &mut Shape, numbers: &mut Lifted) -> Option<()> {
    numbers.clear();
    for word in words {
        if !shape.is_empty() {
            shape.try_push(' ').ok()?;
        }
        match word.as_int() {
            Some(0..) => lift(word.clone(), shape, numbers)?,
            _ if word.is_inline() => lift_all(&word.text().ok()?, shape, numbers)?,
            _ => lift_all(word.as_str()?, shape, numbers)?,
        }
    }
    Some(())
}

fn lift(number: Value, shape: &mut Shape, numbers: &mut Lifted) -> Option<()> {
    shape.try_push('$').ok()?;
    match numbers.len() {
        digit @ ..10 => shape.try_push(char::from(b'0' + digit as u8)).ok()?,
        position => shape.try_push_str(itoa::Buffer::new().format(position)).ok()?,
    }
    numbers.try_push(number).ok()
}

fn lift_all(text: &str, shape: &mut Shape, numbers: &mut Lifted) -> Option<()> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_');
    let mut rest = Some(text).filter(|text| text.len() <= RECENT_BYTES / 2)?;
    while let Some(first) = rest.bytes().next() {
        let word;
        (word, rest) = rest.split_at_checked(rest.bytes().take_while(is_word).count().max(1))?;
        match first {
            b'$' | b'[' | b'"' | b'{' | b'\\' => return None,
            b'0'..=b'9' | b'.' | b'_' if !rest.starts_with(['(', ':']) => {
                lift(Value::literal(word).ok().filter(|number| number.as_str().is_none())?, shape, numbers)?;
            }
            b'0'..=b'9' | b'.' | b'_' => return None,
            _ => word.chars().try_for_each(|character| shape.try_push(character)).ok()?,
        }
    }
    Some(())
}
