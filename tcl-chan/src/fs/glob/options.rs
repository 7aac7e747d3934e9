//! The options of `glob`, and the patterns that its words stand for.

use tcl_core::{Buffer, Choices, Error, Result, Text, TextBuffer, Value};

use super::braces;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Switch {
    Directory,
    Join,
    NoComplain,
    Path,
    Tails,
    Types,
    End,
}

const SWITCHES: Choices<Switch> = Choices::new(
    "option",
    &[
        ("-directory", Switch::Directory),
        ("-join", Switch::Join),
        ("-nocomplain", Switch::NoComplain),
        ("-path", Switch::Path),
        ("-tails", Switch::Tails),
        ("-types", Switch::Types),
        ("--", Switch::End),
    ],
);

#[derive(Default)]
pub(super) struct Options {
    /// `-directory` or `-path`, and its value.
    base: Option<(&'static str, Text)>,
    joins: bool,
    allows_no_match: bool,
    pub(super) gives_tails: bool,
    pub(super) types: Value,
}

fn bad_combination(message: impl Into<Value>) -> Error {
    Error::new(message).with_code(["TCL", "OPERATION", "GLOB", "BADOPTIONCOMBINATION"])
}

fn take_value<'a>(args: &mut &'a [Value], option: &str) -> Result<&'a Value> {
    args.split_off_first().ok_or_else(|| {
        Error::new(format!("missing argument to \"{option}\"")).with_code(["TCL", "ARGUMENT", "MISSING"])
    })
}

impl Options {
    pub(super) fn take(args: &mut &[Value]) -> Result<Self> {
        let mut options = Self::default();
        while let [word, rest @ ..] = *args
            && word.text()?.starts_with('-')
        {
            *args = rest;
            match SWITCHES.pick(word)? {
                Switch::Directory => options.take_base(args, "-directory")?,
                Switch::Path => options.take_base(args, "-path")?,
                Switch::Join => options.joins = true,
                Switch::NoComplain => options.allows_no_match = true,
                Switch::Tails => options.gives_tails = true,
                Switch::Types => options.types = take_value(args, "-types")?.clone(),
                Switch::End => break,
            }
        }
        if options.gives_tails && options.base.is_none() {
            return Err(bad_combination(r#""-tails" must be used with either "-directory" or "-path""#));
        }
        Ok(options)
    }

    fn take_base(&mut self, args: &mut &[Value], option: &'static str) -> Result<()> {
        match self.base.replace((option, take_value(args, option)?.text()?)) {
            None => Ok(()),
            Some((earlier, _)) if earlier == option => {
                Err(bad_combination(format!("\"{option}\" may only be used once")))
            }
            Some((earlier, _)) => {
                Err(bad_combination(format!("\"{option}\" cannot be used with \"{earlier}\"")))
            }
        }
    }

    /// The directory to search, and the literal text that begins each name in it.
    fn directory_and_prefix(&self) -> (&str, &str) {
        match &self.base {
            None => ("", ""),
            Some(("-path", path)) => path.split_at(path.rfind('/').map_or(0, |slash| slash + 1)),
            Some((_, directory)) => (directory, ""),
        }
    }

    /// The directory to search, which may be empty.
    pub(super) fn directory(&self) -> &str {
        self.directory_and_prefix().0
    }

    /// Has `search` add what it finds for each pattern, which has no braces and starts in the directory.
    pub(super) fn gather(
        &self,
        words: &[Value],
        mut search: impl FnMut(&str, &mut Buffer<Value>) -> Result<()>,
    ) -> Result<Value> {
        let joined = self.joins.then(|| join(words, "/")).transpose()?;
        let patterns = joined.as_ref().map_or(words, std::slice::from_ref);
        let mut found = Buffer::new();
        for pattern in patterns {
            for alternative in braces::expand(&pattern.text()?)?.iter() {
                search(&self.after_prefix(alternative)?, &mut found)?;
            }
        }
        if found.is_empty() && !self.allows_no_match {
            let plural = if patterns.len() == 1 { "" } else { "s" };
            let message =
                format!("no files matched glob pattern{plural} \"{}\"", join(patterns, " ")?.text()?);
            return Err(Error::new(message).with_code(["TCL", "OPERATION", "GLOB", "NOMATCH"]));
        }
        Ok(found.into())
    }

    fn after_prefix(&self, pattern: &str) -> Result<TextBuffer> {
        let mut whole = TextBuffer::new();
        for character in self.directory_and_prefix().1.chars() {
            whole.push_str(if "\\[]*?".contains(character) { "\\" } else { "" })?;
            whole.push(character)?;
        }
        whole.push_str(pattern).map(|()| whole)
    }
}

fn join(words: &[Value], separator: &str) -> Result<Value> {
    let mut joined = TextBuffer::new();
    for (position, word) in words.iter().enumerate() {
        joined.push_str(if position == 0 { "" } else { separator })?;
        joined.push_value(word)?;
    }
    Ok(joined.into())
}
