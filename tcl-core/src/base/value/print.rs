//! Producing the text of heap values, without recursion however they nest.

use std::ops::Range;

use tcl_parse::list::Quote;

use super::object::{Form, Pinned};
use super::{Joiner, TextBuffer, Value};
use crate::Result;
use crate::budget::{self, Buffer, Charge, Map};

/// A shared collection with less text than this is printed again instead of being remembered.
const WORTH_REMEMBERING: usize = 256;
/// No inline number prints longer.
const LONGEST_NUMBER: usize = 24;
const SLOW_DIGITS: usize = 1000;

/// A list or dictionary without text, part of the way through its elements.
struct Walk {
    collection: Pinned,
    cursor: usize,
    /// The value that follows the dictionary key last yielded.
    pending: Option<Value>,
    /// How much text there was when the walk began.
    start: usize,
}

impl Walk {
    fn open(value: &Value, start: usize) -> Option<Self> {
        let is_collection =
            |form: &Form| matches!(form, Form::List(_) | Form::Packed(_) | Form::Dict(_)).then_some(());
        value.with_form(is_collection).filter(|()| value.as_str().is_none())?;
        Some(Self { collection: Pinned::new(value.clone()), cursor: 0, pending: None, start })
    }

    fn next(&mut self) -> Option<Value> {
        match self.collection.form()? {
            Form::List(_) | Form::Packed(_) => {
                self.cursor += 1;
                self.collection.value().list_item(self.cursor - 1)
            }
            Form::Dict(dict) => self.pending.take().or_else(|| {
                let (key, value) = dict.next_entry(&mut self.cursor)?;
                self.pending = Some(value.clone());
                Some(key.as_value().clone())
            }),
            _ => None,
        }
    }
}

/// What is known about collections met before, so that sharing does not make a walk exponential.
struct Seen<T>(Map<(u64, u64), T>);

impl<T> Seen<T> {
    fn new() -> Self {
        Self(Map::default())
    }

    fn get(&self, value: &Value) -> Option<&T> {
        self.0.get(&value.bits())
    }

    fn remember(&mut self, value: &Value, text_bytes: usize, fact: T) -> Result<()> {
        if text_bytes >= WORTH_REMEMBERING {
            self.0.insert(value.bits(), fact)?;
        }
        Ok(())
    }
}

/// The text of a heap value that has none.
pub(super) fn print(value: &Value) -> Result<TextBuffer> {
    if let Some(text) = value.with_items(print_short) {
        return text;
    }
    if let Some(walk) = Walk::open(value, 0) {
        return print_collection(walk);
    }
    let mut text = TextBuffer::new();
    match Pinned::new(value.clone()).form() {
        Some(Form::Wide(bytes)) => text.push_str(itoa::Buffer::new().format(i128::from_ne_bytes(*bytes)))?,
        Some(Form::Big(big)) => text.push_str(&big.to_decimal()?)?,
        #[cfg(feature = "json")]
        Some(Form::Json(document)) => return crate::base::json::print(document.root()),
        Some(Form::Bytes(bytes)) => {
            budget::work_bytes(bytes.len())?;
            text = TextBuffer::with_capacity(
                bytes.len() + bytes.iter().filter(|byte| !byte.is_ascii()).count(),
            )?;
            for chunk in bytes.chunks(4096) {
                budget::work(chunk.len() / 8)?;
                match str::from_utf8(chunk) {
                    Ok(ascii) if ascii.is_ascii() => text.push_str(ascii)?,
                    _ => chunk.iter().try_for_each(|&byte| text.push(byte.into()))?,
                }
            }
        }
        _ => {}
    }
    Ok(text)
}

/// The text of a short list whose elements are integers, or texts that need no more than braces.
fn print_short(items: &[Value]) -> Option<Result<TextBuffer>> {
    let mut joiner = Joiner::new();
    for (position, item) in items.iter().enumerate() {
        if position > 0 {
            joiner.push(&' '.into())?;
        }
        match item
            .as_str()
            .map(|text| (text.len() <= Joiner::LONGEST).then(|| Quote::of(text, position == 0)))
        {
            Some(Some(quote)) if quote.is_braced() => {
                [&'{'.into(), item, &'}'.into()].into_iter().try_for_each(|piece| joiner.push(piece))?;
            }
            Some(quote) if !quote?.is_bare() => return None,
            _ => joiner.push(item)?,
        }
    }
    budget::accrue(2 * items.len() + joiner.len() / 16);
    Some(Buffer::from_slice(joiner.as_str().as_bytes()).map(TextBuffer))
}

/// Inner collections are streamed into the outer text and get none of their own. That works because
/// a list's own text always survives being put in braces.
fn print_collection(mut walk: Walk) -> Result<TextBuffer> {
    let mut text = TextBuffer::new();
    let mut outer = Buffer::new();
    let mut seen = Seen::<Range<usize>>::new();
    let mut quoted = String::new();
    // How many of the lists about to be opened are already known to need braces.
    let mut braced_chain = 0;
    loop {
        let Some(element) = walk.next() else {
            let Some(enclosing) = outer.pop() else { return Ok(text) };
            text.push('}')?;
            let range = walk.start - 1..text.len();
            seen.remember(walk.collection.value(), range.len(), range)?;
            walk = enclosing;
            continue;
        };
        budget::work(2)?;
        let is_first = text.len() == walk.start;
        if !is_first {
            text.push(' ')?;
        }
        if element.as_int().is_some()
            || element.as_inline().is_some_and(|word| Quote::of(word, is_first).is_bare())
        {
            braced_chain = 0;
            text.push_value(&element)?;
            continue;
        }
        let Some(inner) = Walk::open(&element, text.len() + 1) else {
            braced_chain = 0;
            push_quoted(&mut text, &element.text()?, is_first, &mut quoted)?;
            continue;
        };
        if let Some(range) = seen.get(&element) {
            braced_chain = 0;
            text.push_from_within(range.clone())?;
            continue;
        }
        if braced_chain == 0 {
            let (depth, innermost) = unwrap_singletons(element)?;
            if Walk::open(&innermost, 0).is_none() && Quote::of(&innermost.text()?, true).is_bare() {
                text.push_value(&innermost)?;
                continue;
            }
            braced_chain = depth.max(1);
        }
        braced_chain -= 1;
        text.push('{')?;
        outer.push(std::mem::replace(&mut walk, inner))?;
    }
}

/// Descends through lists of one element, which print as that element if it needs no quoting.
fn unwrap_singletons(mut value: Value) -> Result<(usize, Value)> {
    let mut depth = 0;
    while value.as_str().is_none()
        && let Some(only) = value.with_items(|items| (items.len() == 1).then(|| items[0].clone()))
    {
        budget::work(1)?;
        depth += 1;
        value = only;
    }
    Ok((depth, value))
}

fn push_quoted(text: &mut TextBuffer, element: &str, is_first: bool, scratch: &mut String) -> Result<()> {
    budget::work(element.len() / 8)?;
    let quote = Quote::of(element, is_first);
    if quote.is_bare() {
        return text.push_str(element);
    }
    budget::work(quote.size() - element.len())?;
    text.reserve(quote.size())?;
    if quote.is_braced() {
        return ["{", element, "}"].into_iter().try_for_each(|piece| text.push_str(piece));
    }
    let _scratch = Charge::new(quote.size())?;
    scratch.clear();
    quote.write(element, scratch);
    text.push_str(scratch)
}

impl Value {
    /// About how many bytes the text has, found without producing it. Quoting is not counted.
    ///
    /// # Errors
    /// Fails when walking the value does not fit the budget.
    pub fn text_size_estimate(&self) -> Result<usize> {
        self.measure(usize::MAX, |leaf| Ok(leaf.leaf_size()))
    }

    /// The same, if it is below `bound`. No more of the value is looked at than it takes to tell.
    pub(crate) fn text_size_below(&self, bound: usize) -> Option<usize> {
        self.measure(bound, |leaf| Ok(leaf.leaf_size())).ok().filter(|&size| size < bound)
    }

    /// A bound on the bytes of the text, if that takes no work to find.
    #[inline(always)]
    pub(crate) fn known_text_size(&self) -> Option<usize> {
        if self.is_inline() { Some(LONGEST_NUMBER) } else { self.as_str().map(str::len) }
    }

    /// As [`text_size_estimate`](Self::text_size_estimate), for a value that someone else will print.
    /// That takes more than linear time for a huge integer, so it is done now.
    pub(crate) fn export_size(&self) -> Result<usize> {
        self.measure(usize::MAX, |leaf| match leaf.leaf_size() {
            SLOW_DIGITS.. if leaf.with_form(|form| matches!(form, Form::Big(_)).then_some(())).is_some() => {
                Ok(leaf.text()?.len())
            }
            size => Ok(size),
        })
    }

    fn measure(&self, bound: usize, size_of_leaf: impl Fn(&Value) -> Result<usize>) -> Result<usize> {
        #[cfg(feature = "json")]
        let size_of_leaf = |leaf: &Value| leaf.unprinted_json_size().unwrap_or_else(|| size_of_leaf(leaf));
        let Some(mut walk) = Walk::open(self, 0) else { return size_of_leaf(self) };
        let mut size = 0usize;
        let mut outer = Buffer::new();
        let mut seen = Seen::<usize>::new();
        while size < bound {
            budget::work(1)?;
            let Some(element) = walk.next() else {
                let Some(enclosing) = outer.pop() else { break };
                seen.remember(walk.collection.value(), size - walk.start, size - walk.start)?;
                walk = enclosing;
                continue;
            };
            let added = match Walk::open(&element, size) {
                None => size_of_leaf(&element)? + 1,
                Some(_) if let Some(&known) = seen.get(&element) => known,
                Some(inner) => outer.push(std::mem::replace(&mut walk, inner)).map(|()| 3)?,
            };
            size = size.saturating_add(added);
        }
        Ok(size)
    }

    fn leaf_size(&self) -> usize {
        if let Some(value) = self.as_int() {
            return value.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1;
        }
        let from_form = |form: &Form| match form {
            Form::Bytes(bytes) => Some(bytes.len()),
            Form::Wide(bytes) => Some(i128::from_ne_bytes(*bytes).unsigned_abs().ilog10() as usize + 1),
            Form::Big(big) => Some(big.bits() / 3),
            _ => None,
        };
        self.as_str().map(str::len).or_else(|| self.with_form(from_form)).unwrap_or(LONGEST_NUMBER)
    }
}
