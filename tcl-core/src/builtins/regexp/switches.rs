//! The switches of `regexp` and `regsub`.

use super::engine::Options;
use crate::base::index::Index;
use crate::{Choices, Error, Result, Text, Value};

#[derive(Clone, Copy)]
pub(crate) enum Switch {
    About,
    All,
    Expanded,
    Indices,
    Inline,
    Line,
    LineAnchor,
    LineStop,
    Nocase,
    Start,
    Last,
}

pub(crate) const OF_REGEXP: Choices<Switch> = Choices::new(
    "option",
    &[
        ("-all", Switch::All),
        ("-about", Switch::About),
        ("-indices", Switch::Indices),
        ("-inline", Switch::Inline),
        ("-expanded", Switch::Expanded),
        ("-line", Switch::Line),
        ("-linestop", Switch::LineStop),
        ("-lineanchor", Switch::LineAnchor),
        ("-nocase", Switch::Nocase),
        ("-start", Switch::Start),
        ("--", Switch::Last),
    ],
)
.exact();

pub(crate) const OF_REGSUB: Choices<Switch> = Choices::new(
    "option",
    &[
        ("-all", Switch::All),
        ("-nocase", Switch::Nocase),
        ("-expanded", Switch::Expanded),
        ("-line", Switch::Line),
        ("-linestop", Switch::LineStop),
        ("-lineanchor", Switch::LineAnchor),
        ("-start", Switch::Start),
        ("--", Switch::Last),
    ],
)
.exact();

#[derive(Default)]
pub(crate) struct Switches {
    pub options: Options,
    pub about: bool,
    pub all: bool,
    pub indices: bool,
    pub inline: bool,
    start: Option<Index>,
}

impl Switches {
    /// Reads the leading switches, and returns the arguments after them too.
    pub(crate) fn parse<'a>(choices: &Choices<Switch>, mut args: &'a [Value]) -> Result<(Self, &'a [Value])> {
        let mut switches = Self::default();
        while let [word, rest @ ..] = args
            && word.as_str().map_or_else(
                || word.text().map(|text| text.starts_with('-')),
                |text| Ok(text.starts_with('-')),
            )?
        {
            args = rest;
            let options = &mut switches.options;
            match choices.pick(word)? {
                Switch::About => switches.about = true,
                Switch::All => switches.all = true,
                Switch::Expanded => options.expanded = true,
                Switch::Indices => switches.indices = true,
                Switch::Inline => switches.inline = true,
                Switch::Line => (options.line_anchor, options.line_stop) = (true, true),
                Switch::LineAnchor => options.line_anchor = true,
                Switch::LineStop => options.line_stop = true,
                Switch::Nocase => options.nocase = true,
                Switch::Start => {
                    let (index, rest) = args.split_first().ok_or_else(Error::usage)?;
                    (switches.start, args) = (Some(Index::parse(index)?), rest);
                }
                Switch::Last => break,
            }
        }
        Ok((switches, args))
    }

    /// The switches, if it is quick to see that just `count` arguments follow them.
    #[inline]
    pub(crate) fn before(choices: &Choices<Switch>, args: &[Value], count: usize) -> Option<Self> {
        let last = args[..args.len().checked_sub(count)?].last();
        last.is_none_or(|last| last.as_str().is_some_and(|word| word.starts_with('-')))
            .then(|| Self::parse(choices, args).ok())?
            .and_then(|(switches, rest)| (rest.len() == count).then_some(switches))
    }

    /// The character at which to start, which may be past the end. Here `end` is the length of the text.
    pub(crate) fn start(&self, text: &Text) -> usize {
        self.start.map_or(0, |index| index.position(text.char_count() + 1).try_into().unwrap_or(0))
    }
}
