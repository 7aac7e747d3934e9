//! Picking an option or subcommand by unique prefix, with Tcl's messages.

use std::cell::Cell;

use crate::{Error, Result, TextBuffer, Value, budget};

/// A fixed set of words, each standing for a `T`.
///
/// ```
/// use tcl_core::{Choices, Value};
///
/// const ORDER: Choices<bool> = Choices::new("option", &[("-decreasing", false), ("-increasing", true)]);
/// assert!(ORDER.pick(&Value::from("-inc"))?);
/// let error = ORDER.pick(&Value::from("-up")).unwrap_err();
/// assert_eq!(error.to_string(), r#"bad option "-up": must be -decreasing or -increasing"#);
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Choices<T: 'static> {
    noun: &'static str,
    entries: &'static [(&'static str, T)],
    allows_prefix: bool,
}

impl<T: Copy> Choices<T> {
    /// `noun` is what error messages call a word, and they list `entries` in this order.
    pub const fn new(noun: &'static str, entries: &'static [(&'static str, T)]) -> Self {
        Self { noun, entries, allows_prefix: true }
    }

    /// Accepts only whole words.
    #[must_use]
    pub const fn exact(mut self) -> Self {
        self.allows_prefix = false;
        self
    }

    /// What `word` stands for, if anything.
    pub fn find(&self, word: &str) -> Option<T> {
        find(word, self.names(), self.allows_prefix).ok().map(|position| self.entries[position].1)
    }

    /// What `word` stands for.
    ///
    /// # Errors
    /// `bad option "x": must be a, b, or c`, or `ambiguous option ...`.
    pub fn pick(&self, word: &Value) -> Result<T> {
        crate::budget::work(1)?;
        if let Some(&(_, choice)) = recall(word, self.entries, |&(name, _)| name) {
            return Ok(choice);
        }
        pick(&word.text()?, self.noun, self.names(), self.allows_prefix)
            .map(|position| self.entries[position].1)
    }

    fn names(&self) -> impl Iterator<Item = &'static str> + Clone {
        self.entries.iter().map(|&(name, _)| name)
    }
}

/// The entry whose whole name is `word`, if that has its text. It looks first where it last found the word.
#[inline]
pub(crate) fn recall<'e, E>(word: &Value, entries: &'e [E], name_of: impl Fn(&E) -> &str) -> Option<&'e E> {
    thread_local!(static GUESSES: [Cell<u8>; 256] = const { [const { Cell::new(0) }; 256] });
    let place = (word.bits().0 ^ entries.as_ptr().addr() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
    let is_wanted = |entry: &E| word.is_short_word(name_of(entry));
    let guess = GUESSES.with(|guesses| guesses[place as usize].get());
    entries.get(usize::from(guess)).filter(|entry| is_wanted(entry)).or_else(|| {
        let text = word.as_str()?;
        let position = entries.iter().position(|entry| name_of(entry) == text)?;
        GUESSES.with(|guesses| guesses[place as usize].set(position as u8));
        entries.get(position)
    })
}

/// The position of `word` among `names`, or else how many of them it is a prefix of.
pub(crate) fn find<'a>(
    word: &str,
    names: impl Iterator<Item = &'a str> + Clone,
    allows_prefix: bool,
) -> Result<usize, usize> {
    if let Some(position) = names.clone().position(|name| name.len() == word.len() && name == word) {
        return Ok(position);
    }
    let (mut found, mut matches) = (0, 0);
    let initial = word.as_bytes().first();
    let begins =
        |name: &str| (initial.is_none() || name.as_bytes().first() == initial) && name.starts_with(word);
    for (position, _) in names.enumerate().filter(|(_, name)| begins(name)) {
        (found, matches) = (position, matches + 1);
    }
    if allows_prefix && matches == 1 && !word.is_empty() { Ok(found) } else { Err(matches) }
}

/// As [`Choices::pick`], for names that are not known in advance.
pub(crate) fn pick<'a>(
    word: &str,
    noun: &str,
    names: impl Iterator<Item = &'a str> + Clone,
    allows_prefix: bool,
) -> Result<usize> {
    find(word, names.clone(), allows_prefix).map_err(|matches| {
        let fault = if allows_prefix && matches > 1 { "ambiguous" } else { "bad" };
        let names = names.filter(|name| !name.is_empty());
        let count = names.clone().count();
        let listed = match enumerate(names, if count == 2 { " or " } else { ", or " }) {
            Ok(listed) => listed,
            Err(refusal) => return refusal,
        };
        let advice = if count == 0 { "no valid options" } else { "must be " };
        Error::new(message!("{fault} {noun} \"{word}\": {advice}{}", &*listed))
            .with_code(["TCL", "LOOKUP", "INDEX", noun, word])
    })
}

/// `a, b, or c`, given what stands before the last name.
pub(crate) fn enumerate<'a>(names: impl Iterator<Item = &'a str>, before_last: &str) -> Result<TextBuffer> {
    let (mut listed, mut names) = (TextBuffer::new(), names.enumerate().peekable());
    while let Some((position, name)) = names.next() {
        budget::work(1)?;
        if position > 0 {
            listed.push_str(if names.peek().is_some() { ", " } else { before_last })?;
        }
        listed.push_str(name)?;
    }
    Ok(listed)
}
