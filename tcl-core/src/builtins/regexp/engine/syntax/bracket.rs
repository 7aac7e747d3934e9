//! Bracket expressions: ranges, named classes, collating elements and equivalence classes.

use super::SyntaxError;
use super::lexer::{Flavor, Lexer, Token};
use super::notes::Note;
use crate::Result;
use crate::builtins::regexp::engine::charset::{CharSet, Class, SetBuilder};

/// The collating names of the characters from NUL to `@`; a slash separates synonyms.
const LOW_NAMES: &str = "NUL SOH STX ETX EOT ENQ ACK BEL/alert BS/backspace HT/tab LF/newline VT/vertical-tab \
    FF/form-feed CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US \
    space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe \
    left-parenthesis right-parenthesis asterisk plus-sign comma hyphen/hyphen-minus period/full-stop slash/solidus \
    zero one two three four five six seven eight nine colon semicolon less-than-sign equals-sign \
    greater-than-sign question-mark commercial-at";

/// Runs of consecutive named characters: the first one's code, and their names.
const NAMED_RUNS: [(u32, &str); 3] = [
    (0, LOW_NAMES),
    (
        '[' as u32,
        "left-square-bracket backslash/reverse-solidus right-square-bracket circumflex/circumflex-accent \
         underscore/low-line grave-accent",
    ),
    ('{' as u32, "left-brace/left-curly-bracket vertical-line right-brace/right-curly-bracket tilde DEL"),
];

#[derive(Clone, Copy, PartialEq)]
enum Item<'a> {
    Char(u32),
    Collating(&'a str),
    Equivalent(&'a str),
    Named(&'a str),
    Shorthand(Class),
    Dash,
    Close,
}

impl<'a> Lexer<'a> {
    /// Reads what follows the `[` of a bracket expression.
    pub(super) fn read_bracket(&mut self) -> Result<CharSet> {
        let negated = self.eat("^");
        let mut set = SetBuilder::new(self.options);
        let mut item = self.read_item(true)?;
        while item != Item::Close {
            if item == Item::Dash {
                return Err(SyntaxError::Range.into());
            }
            let mut next = self.read_item(false)?;
            match item {
                Item::Shorthand(class) => set.add_class(class),
                Item::Named(name) => set.add_class(Class::named(name).ok_or(SyntaxError::Class)?),
                Item::Equivalent(name) => {
                    let code = self.collating_element(name)?;
                    set.add_range(code, code)?;
                }
                _ => {
                    let low = self.endpoint(item)?;
                    let mut high = low;
                    if next == Item::Dash {
                        let last = self.read_item(false)?;
                        if matches!(last, Item::Char(_) | Item::Dash | Item::Collating(_)) {
                            next = self.read_item(false)?;
                        }
                        high = self.endpoint(last)?;
                    }
                    if high < low {
                        return Err(SyntaxError::Range.into());
                    } else if high > low {
                        self.notes.add(Note::Unportable);
                    }
                    set.add_range(low, high)?;
                }
            }
            item = next;
        }
        set.finish(negated)
    }

    fn endpoint(&mut self, item: Item<'_>) -> Result<u32> {
        match item {
            Item::Char(code) => Ok(code),
            Item::Dash => Ok('-'.into()),
            Item::Collating(name) => self.collating_element(name),
            _ => Err(SyntaxError::Range.into()),
        }
    }

    fn read_item(&mut self, is_first: bool) -> Result<Item<'a>> {
        Ok(match self.bump().ok_or(SyntaxError::Brackets)? {
            ']' if !is_first => Item::Close,
            '-' if !is_first && !self.rest.starts_with(']') => Item::Dash,
            '[' if self.rest.is_empty() => return Err(SyntaxError::Brackets.into()),
            '[' if self.eat(".") => Item::Collating(self.read_name(".]")?),
            '[' if self.eat("=") => {
                self.notes.add(Note::Locale);
                Item::Equivalent(self.read_name("=]")?)
            }
            '[' if self.eat(":") => {
                self.notes.add(Note::Locale);
                Item::Named(self.read_name(":]")?)
            }
            '\\' => {
                self.notes.add(Note::BackslashInBracket);
                if self.flavor != Flavor::Advanced {
                    return Ok(Item::Char('\\'.into()));
                }
                self.notes.add(Note::NonPosix);
                match self.read_escape()? {
                    Token::Char(code) => Item::Char(code),
                    Token::Class { class, negated: false } => Item::Shorthand(class),
                    _ => return Err(SyntaxError::Escape.into()),
                }
            }
            ch => Item::Char(ch.into()),
        })
    }

    fn read_name(&mut self, terminator: &str) -> Result<&'a str> {
        let (name, rest) = self.rest.split_once(terminator).ok_or(SyntaxError::Brackets)?;
        self.rest = rest;
        Ok(name)
    }

    fn collating_element(&mut self, name: &str) -> Result<u32> {
        let mut chars = name.chars();
        if let (Some(only), None) = (chars.next(), chars.next()) {
            return Ok(only.into());
        }
        self.notes.add(Note::Locale);
        crate::budget::work(LOW_NAMES.len() / 4)?;
        let mut named = NAMED_RUNS.iter().flat_map(|&(first, names)| (first..).zip(names.split(' ')));
        let found = named.find(|(_, synonyms)| synonyms.split('/').any(|synonym| synonym == name));
        Ok(found.ok_or(SyntaxError::CollatingElement)?.0)
    }
}
