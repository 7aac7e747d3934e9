//! Joining lists end to end, as `concat`, `eval` and `list {*}` do.

use tcl_parse::list::Quote;

use super::held::main_piece;
use super::{Text, TextBuffer, Value};
use crate::Result;
use crate::base::text::is_blank;
use crate::budget::{self, Buffer};

/// A longer text is not examined for whether it is spelled as a list would be.
const LONGEST_WORDS: usize = 128;

impl Value {
    /// Joins values as the `concat` command does.
    ///
    /// # Errors
    /// Fails when the result does not fit the budget.
    pub fn concat(values: &[Value]) -> Result<Value> {
        budget::work(values.len())?;
        // Numbers side by side are far more often used as a list than as text.
        if values.iter().any(|value| value.is_pure_list() || values.len() > 1 && value.as_int().is_some())
            && values.iter().all(|value| value.is_pure_list() || value.is_plain_words() || value.is_empty())
        {
            // Only at the start of a list is a leading # quoted, which joining texts would keep.
            let starts_with_hash = |list: &Value| {
                list.list_item(0)
                    .is_some_and(|first| first.as_str().is_some_and(|text| text.starts_with('#')))
            };
            if !values.iter().filter(|value| !value.is_empty()).skip(1).any(starts_with_hash) {
                return Self::splice_lists(values, |_| true);
            }
        }
        match values {
            [only] if only.is_plain_words() => Ok(only.clone()),
            _ => concat_texts(values),
        }
    }

    /// Whether it is a short list that needs no quoting, and has the text that it would be printed with.
    fn is_plain_words(&self) -> bool {
        let is_bare = |word: &str| Quote::of(word, true).is_bare();
        self.as_int().is_some()
            || self.as_str().is_some_and(|text| text.len() <= LONGEST_WORDS && text.split(' ').all(is_bare))
    }

    /// The script that the arguments of `eval` and its like stand for.
    pub(crate) fn script_of(words: &[Value]) -> Result<Value> {
        if let [only] = words { Ok(only.clone()) } else { Value::concat(words) }
    }

    /// The list of `words`, with the elements in place of each that `is_expanded`.
    pub(crate) fn splice_lists(words: &[Value], is_expanded: impl Fn(usize) -> bool) -> Result<Value> {
        let (mut total, mut longest) = (0usize, (0, 0));
        for (position, word) in words.iter().enumerate() {
            let len = if is_expanded(position) { word.item_count()? } else { 1 };
            (total, longest) = (total.saturating_add(len), longest.max((len, position)));
        }
        let copy = |positions: std::ops::Range<usize>, room: usize| {
            let mut items = Buffer::with_capacity(room)?;
            for (position, word) in positions.clone().zip(&words[positions]) {
                match is_expanded(position) {
                    true if word.is_empty() => {}
                    true => items.extend_with_values(&word.to_list()?)?,
                    false => items.push(word.clone())?,
                }
            }
            Ok::<_, crate::Error>(items)
        };
        let (len, main) = longest;
        if main_piece::<Value>([len].into_iter(), total).is_none() {
            return copy(0..words.len(), total).map(Self::from);
        }
        words[main].surround_items(&copy(0..main, 0)?, 0..len, &copy(main + 1..words.len(), 0)?)
    }
}

fn concat_texts(values: &[Value]) -> Result<Value> {
    let size = |value: &Value| value.as_str().map_or(0, str::len);
    let total = values.iter().map(size).fold(values.len(), usize::saturating_add);
    if let Some(main) = main_piece::<u8>(values.iter().map(size), total) {
        let text = values[main].text()?;
        let kept = trim(&text)?;
        if !kept.is_empty() {
            let (mut before, mut after) = (TextBuffer::new(), TextBuffer::new());
            push_trimmed(&mut before, &values[..main], false)?;
            before.push_str(if before.is_empty() { "" } else { " " })?;
            push_trimmed(&mut after, &values[main + 1..], true)?;
            return text.surround(&before, text.range_of(kept), &after);
        }
    }
    let mut joined = TextBuffer::with_capacity(total)?;
    push_trimmed(&mut joined, values, false).map(|()| joined.into())
}

/// Appends the values that are not blank, with spaces between them, and before them if they `follow` another.
fn push_trimmed(joined: &mut TextBuffer, values: &[Value], follow: bool) -> Result<()> {
    for value in values {
        let text = value.text()?;
        let kept = trim(&text)?;
        if !kept.is_empty() {
            budget::work_bytes(kept.len())?;
            joined.push_str(if follow || !joined.is_empty() { " " } else { "" })?;
            joined.push_str(kept)?;
        }
    }
    Ok(())
}

/// Takes off the white space at the ends, but for one character after a backslash.
fn trim(whole: &Text) -> Result<&str> {
    let text = whole.trim_start_matches(is_blank);
    let trimmed = text.trim_end_matches(is_blank);
    budget::work((whole.len() - trimmed.len()) / 8)?;
    Ok(if trimmed.ends_with('\\') && trimmed.len() < text.len() { &text[..=trimmed.len()] } else { trimmed })
}
