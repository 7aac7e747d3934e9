//! `glob`: its options, and where each pattern starts.

pub(super) mod braces;
mod filter;
mod walk;

use tcl_core::{Buffer, Choices, Error, Interp, Result, Text, TextBuffer, Value};

use crate::system::paths;
use filter::Filter;
use walk::Start;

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
struct Options {
    /// `-directory` or `-path`, and its value.
    base: Option<(&'static str, Text)>,
    joins: bool,
    allows_no_match: bool,
    gives_tails: bool,
    types: Value,
}

/// The path of `name` in `directory`. Either may be empty.
pub(super) fn below(directory: &str, name: &str) -> Result<Text> {
    let mut path = TextBuffer::new();
    path.push_str(directory)?;
    if !directory.is_empty() && !directory.ends_with('/') && !name.is_empty() {
        path.push('/')?;
    }
    path.push_str(name)?;
    Ok(path.into())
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
    fn take(args: &mut &[Value]) -> Result<Self> {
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

    fn search(&self, pattern: &str, filter: &Filter, found: &mut Buffer<Value>) -> Result<()> {
        let (directory, prefix) = self.directory_and_prefix();
        for alternative in braces::expand(pattern)?.iter() {
            let mut pattern = TextBuffer::new();
            for character in prefix.chars() {
                pattern.push_str(if "\\[]*?".contains(character) { "\\" } else { "" })?;
                pattern.push(character)?;
            }
            pattern.push_str(alternative)?;
            let (start, rest) = match pattern.chars().next() {
                _ if !directory.is_empty() => (Text::new(directory)?, &pattern[..]),
                Some('~') => {
                    let (home, rest) = pattern.split_once('/').unwrap_or((&pattern, ""));
                    (paths::expand_home(&walk::unescape(home)?)?, rest)
                }
                Some('/') => ("/".into(), &pattern[..]),
                _ => (Text::default(), &pattern[..]),
            };
            let shown =
                if self.gives_tails && !directory.is_empty() { Text::default() } else { start.clone() };
            walk::search(&Start { path: paths::resolve(&start)?, shown }, rest, filter, found)?;
        }
        Ok(())
    }
}

pub(super) fn glob(_: &mut Interp, mut args: &[Value]) -> Result<Value> {
    let options = Options::take(&mut args)?;
    let filter = if args.is_empty() { Filter::default() } else { Filter::parse(&options.types)? };
    let joined = options.joins.then(|| join(args, "/")).transpose()?;
    let patterns = joined.as_ref().map_or(args, std::slice::from_ref);
    let mut found = Buffer::new();
    for pattern in patterns {
        options.search(&pattern.text()?, &filter, &mut found)?;
    }
    if found.is_empty() && !options.allows_no_match {
        let plural = if patterns.len() == 1 { "" } else { "s" };
        let message = format!("no files matched glob pattern{plural} \"{}\"", join(patterns, " ")?.text()?);
        return Err(Error::new(message).with_code(["TCL", "OPERATION", "GLOB", "NOMATCH"]));
    }
    Ok(found.into())
}

fn join(words: &[Value], separator: &str) -> Result<Value> {
    let mut joined = TextBuffer::new();
    for (position, word) in words.iter().enumerate() {
        joined.push_str(if position == 0 { "" } else { separator })?;
        joined.push_value(word)?;
    }
    Ok(joined.into())
}
