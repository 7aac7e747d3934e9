//! Finding a script as a literal in the text of a command, and the places in it from there.

use tcl_parse::{Part, Quoting, Span, Word};

use crate::{Buffer, Result, budget};

/// Where the bytes `inner` of the value of `script[literal]` stand in `script`.
pub(super) fn widen(inner: Span, script: &str, literal: Span) -> Result<Span> {
    budget::work(inner.end / 16)?;
    let mut offsets = units(&script[..literal.end], literal.start).map(|unit| unit.at);
    let start = offsets.nth(inner.start).unwrap_or(literal.end);
    let end = inner.len().checked_sub(1).map_or(start, |rest| offsets.nth(rest).unwrap_or(literal.end));
    Ok(Span::new(start, end))
}

/// After each continued line of `script[literal]`: the offset in its value, and that in `script`.
pub(super) fn shifts(script: &str, literal: Span) -> Result<Buffer<(usize, usize)>> {
    budget::work(literal.len() / 16)?;
    let offsets = units(&script[..literal.end], literal.start).map(|unit| unit.at).chain([literal.end]);
    let mut shift = literal.start;
    Buffer::collect(
        offsets.enumerate().filter(|&(inner, at)| std::mem::replace(&mut shift, at - inner) != shift).map(Ok),
    )
}

/// A byte of a literal's value.
struct Unit {
    byte: u8,
    at: usize,
}

/// The bytes of `script` from `at` on, as a word in braces would have them.
fn units(script: &str, mut at: usize) -> impl Iterator<Item = Unit> {
    let (bytes, mut is_escaped) = (script.as_bytes(), false);
    std::iter::from_fn(move || {
        let (byte, start) = (*bytes.get(at)?, at);
        at += 1;
        let is_continuation = byte == b'\\' && !is_escaped && bytes.get(at) == Some(&b'\n');
        is_escaped = byte == b'\\' && !is_escaped && !is_continuation;
        if is_continuation {
            at += 1 + bytes[at + 1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        }
        Some(Unit { byte: if is_continuation { b' ' } else { byte }, at: start })
    })
}

/// Where `text` stands as a literal word of `script[command]`, or, if `may_nest`, between braces
/// inside such a word, as the body of a lambda or of a `switch` does. A command that was inlined
/// and no longer may be is evaluated whole, so `text` may also be all of it.
pub(crate) fn find(text: &str, script: &str, command: Span, may_nest: bool) -> Result<Option<Span>> {
    if text.len() > command.len() {
        return Ok(None);
    }
    budget::prepay(command.len() / 4)?;
    if may_nest && text == command.text(script) {
        return Ok(Some(command));
    }
    let Some(Ok(command)) = tcl_parse::commands(script, command).next() else { return Ok(None) };
    let is_braced = |word: &&Word| word.quoting() == Quoting::Braced;
    let is_plain =
        |word: &&Word| !is_braced(word) && word.parts().iter().all(|part| matches!(part, Part::Text(_)));
    // A script is likelier to be in braces, and a name may have the same text.
    let words = command.words().iter();
    for word in words.clone().filter(is_braced).chain(words.filter(is_plain)).map(Word::content) {
        let script = &script[..word.end];
        if end_of_match(text, script, word.start)? == Some(word.end) {
            return Ok(Some(word));
        }
        let inside = if may_nest { word.text(script) } else { "" };
        for start in memchr::memchr_iter(b'{', inside.as_bytes()).map(|brace| word.start + brace + 1) {
            if let Some(end) =
                end_of_match(text, script, start)?.filter(|&end| script[end..].starts_with('}'))
            {
                return Ok(Some(Span::new(start, end)));
            }
        }
    }
    Ok(None)
}

/// Where `text` ends in `script`, if it stands there from `start` on.
fn end_of_match(text: &str, script: &str, start: usize) -> Result<Option<usize>> {
    let mut rest = units(script, start);
    let matched = text.bytes().take_while(|&byte| rest.next().is_some_and(|unit| unit.byte == byte)).count();
    budget::work(1 + matched / 4)?;
    Ok((matched == text.len()).then(|| rest.next().map_or(script.len(), |unit| unit.at)))
}
