//! The `regsub` command.

use std::rc::Rc;

use super::engine::{Group, Options};
use super::matches::Matches;
use super::switches::{self, Switches};
use super::{Regexp, cache};
use crate::base::text::{Translation, replace_all};
use crate::engine::vm::Glance;
use crate::{Error, Interp, Result, TextBuffer, Value, budget};

pub(crate) fn regsub(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (switches, args) = Switches::parse(&switches::OF_REGSUB, args)?;
    let ([pattern, subject, template] | [pattern, subject, template, _]) = args else {
        return Err(Error::usage());
    };
    let (result, count) = substitute(&switches, pattern, subject, template, |options| {
        cache::compiled(interp, pattern, options)
    })?;
    match args.get(3) {
        Some(variable) => interp.assign_var(variable, result).map(|()| count.into()),
        None => Ok(result),
    }
}

/// A call that names no variable, with a pattern that has been compiled.
pub(super) fn at_a_glance(glance: &Glance<'_>, args: &[Value]) -> Option<Value> {
    let (switches, [pattern, subject, template]) =
        (Switches::before(&switches::OF_REGSUB, args, 3)?, args.last_chunk()?);
    let known = |options| cache::known(glance.state, pattern, options).ok_or_else(Error::usage);
    substitute(&switches, pattern, subject, template, known).ok().map(|(result, _)| result)
}

fn substitute(
    switches: &Switches,
    pattern: &Value,
    subject: &Value,
    template: &Value,
    compile: impl FnOnce(Options) -> Result<Rc<Regexp>>,
) -> Result<(Value, usize)> {
    let (text, template) = (subject.text()?, template.text()?);
    let start = switches.start(&text);
    budget::work(template.len() / 8)?;
    let is_verbatim = !template.bytes().any(|byte| matches!(byte, b'&' | b'\\'));

    // tclsh treats replacing one plain text by another as `string map` does: it ignores `-expanded`, and finds no
    // empty pattern at the end of the text.
    let may_map = switches.all && start == 0 && is_verbatim;
    let mut options = switches.options;
    if may_map && options.expanded {
        budget::work(pattern.text()?.len() / 4)?;
        options.expanded = pattern.text()?.contains(|ch| "*+?{}()[].\\|^$".contains(ch));
    }
    let stops_before_end = may_map && pattern.is_empty();

    let regexp = compile(options)?;
    if start > 0 && start > text.char_count() {
        return Ok((subject.clone(), 0));
    }
    let finish = |replaced: Option<(TextBuffer, usize)>| {
        replaced.map_or_else(|| (subject.clone(), 0), |(text, count)| (text.into(), count))
    };
    if may_map && let Some(literal) = regexp.program.literal() {
        return replace_all(&text, literal, template.as_value()).map(finish);
    }
    if may_map
        && text.len() >= Translation::WORTHWHILE
        && let Some(characters) = regexp.program.lone_characters(|| text.char_count() == text.len())
        && let mut translation = Translation::new()
        && translation.add(characters, &template).is_some()
    {
        return translation.apply(&text).map(finish);
    }
    let wanted = if is_verbatim { 0 } else { highest_group(&template) } + 1;
    let offset = if start == 0 { 0 } else { text.char_offset(start)? };
    let mut matches = Matches::new(&regexp.program, &text, offset, wanted)?;
    let (mut result, mut copied, mut count) = (TextBuffer::new(), 0, 0);
    while (switches.all || count == 0)
        && !(stops_before_end && matches.position == text.len())
        && matches.advance()?
    {
        let Some(whole) = &matches.groups[0] else { break };
        if count == 0 {
            result.reserve(text.len() - whole.len() + template.len())?;
        }
        result.push_str(&text[copied..whole.start])?;
        if is_verbatim {
            result.push_str(&template)?;
        } else {
            expand(&template, &text, &matches.groups, &mut result)?;
        }
        (copied, count) = (whole.end, count + 1);
    }
    if count == 0 {
        return Ok((subject.clone(), 0));
    }
    result.push_str(&text[copied..])?;
    Ok((result.into(), count))
}

/// No group after this one is mentioned in `template`.
fn highest_group(template: &str) -> usize {
    let escaped = template.as_bytes().windows(2).filter(|pair| pair[0] == b'\\' && pair[1].is_ascii_digit());
    escaped.map(|pair| usize::from(pair[1] - b'0')).max().unwrap_or(0)
}

fn expand(mut template: &str, text: &str, groups: &[Group], result: &mut TextBuffer) -> Result<()> {
    let group =
        |number: u8| groups.get(usize::from(number)).cloned().flatten().map_or("", |range| &text[range]);
    while let Some(special) = template.bytes().position(|byte| matches!(byte, b'&' | b'\\')) {
        budget::work(1 + special / 8)?;
        result.push_str(&template[..special])?;
        let (replacement, length) = match template.as_bytes()[special..] {
            [b'&', ..] => (group(0), 1),
            [_, digit @ b'0'..=b'9', ..] => (group(digit - b'0'), 2),
            [_, b'&', ..] => ("&", 2),
            [_, b'\\', ..] => ("\\", 2),
            _ => ("\\", 1),
        };
        result.push_str(replacement)?;
        template = &template[special + length..];
    }
    budget::work(template.len() / 8)?;
    result.push_str(template)
}
