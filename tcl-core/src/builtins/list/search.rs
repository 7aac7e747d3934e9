//! `lsearch`.

use std::cmp::Ordering;
use std::rc::Rc;

use super::collate::{Collation, Kind, TextOrder};
use super::{missing_argument, selector};
use crate::base::index::Index;
use crate::builtins::regexp::Regexp;
use crate::engine::vm::Glance;
use crate::{Buffer, Choices, Error, Interp, Result, Text, Value, budget, glob};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Exact,
    Glob,
    Regexp,
    Sorted,
}

#[derive(Clone, Copy)]
enum Switch {
    Style(Style),
    Kind(Kind),
    All,
    Bisect,
    Decreasing(bool),
    Index,
    Inline,
    NoCase,
    Not,
    Start,
    Subindices,
}

const SWITCHES: Choices<Switch> = Choices::new(
    "option",
    &[
        ("-all", Switch::All),
        ("-ascii", Switch::Kind(Kind::Ascii)),
        ("-bisect", Switch::Bisect),
        ("-decreasing", Switch::Decreasing(true)),
        ("-dictionary", Switch::Kind(Kind::Dictionary)),
        ("-exact", Switch::Style(Style::Exact)),
        ("-glob", Switch::Style(Style::Glob)),
        ("-increasing", Switch::Decreasing(false)),
        ("-index", Switch::Index),
        ("-inline", Switch::Inline),
        ("-integer", Switch::Kind(Kind::Integer)),
        ("-nocase", Switch::NoCase),
        ("-not", Switch::Not),
        ("-real", Switch::Kind(Kind::Real)),
        ("-regexp", Switch::Style(Style::Regexp)),
        ("-sorted", Switch::Style(Style::Sorted)),
        ("-start", Switch::Start),
        ("-subindices", Switch::Subindices),
    ],
);

struct Options<'a> {
    style: Style,
    kind: Kind,
    path: Buffer<Index>,
    start: Option<&'a Value>,
    finds_all: bool,
    bisects: bool,
    is_decreasing: bool,
    is_negated: bool,
    ignores_case: bool,
    gives_elements: bool,
    gives_subindices: bool,
}

/// A value that keys are compared with.
enum Wanted {
    Text(TextOrder, Text),
    Number(fn(&Value) -> Result<u64>, u64),
}

impl Wanted {
    fn new(pattern: &Value, collation: Collation) -> Result<Self> {
        Ok(match collation {
            Collation::Text(order) => Self::Text(order, pattern.text()?),
            Collation::Number(rank) => Self::Number(rank, rank(pattern)?),
        })
    }

    #[inline]
    fn compare(&self, key: &Value) -> Result<Ordering> {
        match self {
            Self::Text(order, wanted) => order.compare(wanted, &key.text()?),
            Self::Number(rank, wanted) => Ok(wanted.cmp(&rank(key)?)),
        }
    }
}

pub(super) fn lsearch(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    search(args, |pattern, ignores_case| Regexp::of(interp, pattern, ignores_case))
}

/// Any call but one with a regular expression that is yet to be compiled.
pub(super) fn at_a_glance(glance: &Glance<'_>, args: &[Value]) -> Option<Value> {
    search(args, |pattern, ignores_case| {
        Regexp::known(glance.state, pattern, ignores_case).ok_or_else(Error::usage)
    })
    .ok()
}

fn search(args: &[Value], compile: impl FnOnce(&Value, bool) -> Result<Rc<Regexp>>) -> Result<Value> {
    let [switches @ .., list, pattern] = args else { return Err(Error::usage()) };
    let options = Options::parse(switches)?;
    let regexp: Option<Rc<Regexp>> =
        (options.style == Style::Regexp).then(|| compile(pattern, options.ignores_case)).transpose()?;
    let list = list.to_list()?;
    let start =
        options.start.map_or(Ok(Index::FromStart(0)), Index::parse)?.position(list.len()).max(0) as usize;
    if options.start.is_some() && start >= list.len() {
        return Ok(if options.finds_all || options.gives_elements { Value::EMPTY } else { Value::int(-1) });
    }
    match &regexp {
        Some(regexp) => options.scan(&list, start, |key| regexp.is_match(&key.text()?)),
        None if options.style == Style::Glob => options.search_by_glob(&list, start, pattern),
        None => options.search_by_value(&list, start, pattern),
    }
}

impl<'a> Options<'a> {
    fn parse(words: &'a [Value]) -> Result<Self> {
        let mut options = Self {
            style: Style::Glob,
            kind: Kind::Ascii,
            path: Buffer::new(),
            start: None,
            finds_all: false,
            bisects: false,
            is_decreasing: false,
            is_negated: false,
            ignores_case: false,
            gives_elements: false,
            gives_subindices: false,
        };
        let mut words = words.iter();
        while let Some(word) = words.next() {
            budget::work(4)?;
            match SWITCHES.pick(word)? {
                Switch::Style(style) => options.style = style,
                Switch::Kind(kind) => options.kind = kind,
                Switch::All => options.finds_all = true,
                Switch::Bisect => (options.style, options.bisects) = (Style::Sorted, true),
                Switch::Decreasing(is_decreasing) => options.is_decreasing = is_decreasing,
                Switch::Index => options.path = selector::parse(words.next())?,
                Switch::Inline => options.gives_elements = true,
                Switch::NoCase => options.ignores_case = true,
                Switch::Not => options.is_negated = true,
                Switch::Start => {
                    options.start =
                        Some(words.next().ok_or_else(|| missing_argument("missing starting index"))?);
                }
                Switch::Subindices => options.gives_subindices = true,
            }
        }
        let conflict = if options.gives_subindices && options.path.is_empty() {
            "-subindices cannot be used without -index option"
        } else if options.bisects && (options.finds_all || options.is_negated) {
            "-bisect is not compatible with -all or -not"
        } else {
            return Ok(options);
        };
        Err(Error::new(conflict).with_code(["TCL", "OPERATION", "LSEARCH", "BAD_OPTION_MIX"]))
    }

    fn search_by_glob(&self, list: &[Value], start: usize, pattern: &Value) -> Result<Value> {
        let text = pattern.text()?;
        budget::work(text.len() / 8)?;
        if self.ignores_case {
            self.scan(list, start, |key| glob::matches_nocase(&text, &key.text()?))
        } else if glob::is_literal(&text) {
            self.scan_for_text(list, start, &text)
        } else {
            self.scan(list, start, |key| glob::matches(&text, &key.text()?))
        }
    }

    fn search_by_value(&self, list: &[Value], start: usize, pattern: &Value) -> Result<Value> {
        let wanted = Wanted::new(pattern, self.kind.collation(self.ignores_case))?;
        match &wanted {
            _ if self.style == Style::Sorted && !self.finds_all && !self.is_negated => {
                self.report(list, self.halve(list, start, &wanted)?)
            }
            Wanted::Text(TextOrder::Exact, text) => self.scan_for_text(list, start, text),
            Wanted::Number(_, _)
                if self.kind == Kind::Integer
                    && let Some(integer) = pattern.as_int() =>
            {
                let is_other = |key: &Value| key.as_int().is_some_and(|key| key != integer);
                self.scan(list, self.skip(list, start, is_other)?, |key| Ok(wanted.compare(key)?.is_eq()))
            }
            _ => self.scan(list, start, |key| Ok(wanted.compare(key)?.is_eq())),
        }
    }

    fn scan_for_text(&self, list: &[Value], start: usize, text: &Text) -> Result<Value> {
        let needle = text.as_value().needle()?;
        self.scan(list, self.skip(list, start, |key| needle.plainly_differs(key))?, |key| needle.matches(key))
    }

    /// Where a search from `start` is after the elements that `is_other` can tell from their bits.
    #[inline]
    fn skip(&self, list: &[Value], mut start: usize, is_other: impl Fn(&Value) -> bool) -> Result<usize> {
        if self.is_negated || !self.path.is_empty() {
            return Ok(start);
        }
        for piece in list[start..].chunks(1024) {
            let skipped = piece.iter().take_while(|key| is_other(key)).count();
            budget::work(skipped / 8)?;
            start += skipped;
            if skipped < piece.len() {
                break;
            }
        }
        Ok(start)
    }

    fn scan(&self, list: &[Value], start: usize, matches: impl Fn(&Value) -> Result<bool>) -> Result<Value> {
        let mut found = Buffer::new();
        for (position, element) in (start..).zip(&list[start..]) {
            if position.is_multiple_of(8) {
                budget::work(4)?;
            }
            let is_match = match &*self.path {
                [] => matches(element),
                path => matches(&selector::select(element, path)?),
            };
            if is_match? == self.is_negated {
                continue;
            }
            if !self.finds_all {
                return self.report(list, Some(position));
            }
            found.push(if self.gives_elements && self.gives_subindices {
                selector::select(element, &self.path)?
            } else {
                self.report(list, Some(position))?
            })?;
        }
        if self.finds_all { Ok(found.into()) } else { self.report(list, None) }
    }

    /// The first equal element, or with `-bisect` the last that does not come after what is wanted.
    fn halve(&self, list: &[Value], start: usize, wanted: &Wanted) -> Result<Option<usize>> {
        let (mut low, mut high, mut found) = (start, list.len(), None);
        let short = match wanted {
            Wanted::Text(TextOrder::Exact, text) => text.as_value().short_key(),
            _ => None,
        };
        while low < high {
            budget::work(2)?;
            let middle = (low + high - 1) / 2;
            let order = match &*self.path {
                [] if let Some(short) = short
                    && let Some(key) = list[middle].short_key() =>
                {
                    short.cmp(&key)
                }
                [] => wanted.compare(&list[middle])?,
                path => wanted.compare(&selector::select(&list[middle], path)?)?,
            };
            if order.is_eq() {
                found = Some(middle);
            }
            let is_later = if order.is_eq() { self.bisects } else { order.is_gt() != self.is_decreasing };
            (low, high) = if is_later { (middle + 1, high) } else { (low, middle) };
        }
        Ok(found.or(low.checked_sub(1).filter(|_| self.bisects)))
    }

    fn report(&self, list: &[Value], found: Option<usize>) -> Result<Value> {
        if self.gives_elements {
            return Ok(found.map(|position| list[position].clone()).unwrap_or_default());
        }
        let position = found.map_or(-1, |position| position as i64);
        if !self.gives_subindices {
            return Ok(position.into());
        }
        // As in tclsh, `end` is reported as the length of the list searched.
        let subindices = self.path.iter().map(|index| index.position(list.len() + 1));
        Value::list([position].into_iter().chain(subindices))
    }
}
