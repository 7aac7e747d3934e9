//! `lsort`. Keys are read once, and small entries are sorted in place of the elements.

use std::cmp::Ordering;

use super::collate::{Collation, Kind, TextOrder};
use super::merge::{Entry, Sorter};
use super::text_sort::TextSorter;
use super::{missing_argument, selector};
use crate::base::index::Index;
use crate::engine::command::CommandCache;
use crate::{Buffer, Choices, Error, Interp, Result, Text, Value, budget};

#[derive(Clone, Copy)]
enum Switch {
    Kind(Kind),
    Command,
    Decreasing(bool),
    Index,
    Indices,
    NoCase,
    Stride,
    Unique,
}

const SWITCHES: Choices<Switch> = Choices::new(
    "option",
    &[
        ("-ascii", Switch::Kind(Kind::Ascii)),
        ("-command", Switch::Command),
        ("-decreasing", Switch::Decreasing(true)),
        ("-dictionary", Switch::Kind(Kind::Dictionary)),
        ("-increasing", Switch::Decreasing(false)),
        ("-index", Switch::Index),
        ("-indices", Switch::Indices),
        ("-integer", Switch::Kind(Kind::Integer)),
        ("-nocase", Switch::NoCase),
        ("-real", Switch::Kind(Kind::Real)),
        ("-stride", Switch::Stride),
        ("-unique", Switch::Unique),
    ],
);

struct Options<'a> {
    kind: Kind,
    command: Option<&'a Value>,
    path: Buffer<Index>,
    stride: usize,
    is_decreasing: bool,
    is_unique: bool,
    ignores_case: bool,
    gives_indices: bool,
}

pub(super) fn lsort(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    sort(Some(interp), args)
}

/// Only `-command` needs the interpreter, and fails without it.
pub(super) fn sort(interp: Option<&mut Interp>, args: &[Value]) -> Result<Value> {
    let Some((list, switches)) = args.split_last() else { return Err(Error::usage()) };
    let options = Options::parse(switches)?;
    let command = options.command.map(Value::to_list).transpose()?;
    let list = list.to_list().map_err(|error| short_of_memory(error, list.list_len()))?;
    if list.is_empty() {
        return Ok(Value::EMPTY);
    }
    match command {
        Some(prefix) => {
            options.gather(&list, &options.sort_by_command(interp.ok_or_else(Error::usage)?, &list, &prefix)?)
        }
        None => options.gather(&list, &options.sort_by_collation(&list)?),
    }
}

/// Rewords a failure to make room for `count` items. The spelling is tclsh's.
fn short_of_memory(error: Error, count: Option<usize>) -> Error {
    match count.filter(|_| !error.is_fatal()) {
        Some(count) => error.with_message(format!("no enough memory to proccess sort of {count} items")),
        None => error,
    }
}

impl<'a> Options<'a> {
    fn parse(words: &'a [Value]) -> Result<Self> {
        let mut options = Self {
            kind: Kind::Ascii,
            command: None,
            path: Buffer::new(),
            stride: 1,
            is_decreasing: false,
            is_unique: false,
            ignores_case: false,
            gives_indices: false,
        };
        let mut words = words.iter();
        while let Some(word) = words.next() {
            budget::work(4)?;
            match SWITCHES.pick(word)? {
                Switch::Kind(kind) => (options.kind, options.command) = (kind, None),
                Switch::Command => {
                    let message = "\"-command\" option must be followed by comparison command";
                    options.command = Some(words.next().ok_or_else(|| missing_argument(message))?);
                }
                Switch::Decreasing(is_decreasing) => options.is_decreasing = is_decreasing,
                Switch::Index => options.path = selector::parse(words.next())?,
                Switch::Indices => options.gives_indices = true,
                Switch::NoCase => options.ignores_case = true,
                Switch::Stride => options.stride = parse_stride(words.next())?,
                Switch::Unique => options.is_unique = true,
            }
        }
        Ok(options)
    }

    /// An entry for each group of elements, with the rank that `read` gives its key.
    fn entries(&self, list: &[Value], mut read: impl FnMut(&Value) -> Result<u64>) -> Result<Buffer<Entry>> {
        if !list.len().is_multiple_of(self.stride) {
            return Err(fault("list size must be a multiple of the stride length", "BADSTRIDE"));
        }
        let (offset, path) = match &*self.path {
            [first, rest @ ..] if self.stride > 1 => (first.within(self.stride), rest),
            path => (Some(0), path),
        };
        let offset = offset.ok_or_else(|| {
            fault(
                "when used with \"-stride\", the leading \"-index\" value must be within the group",
                "BADINDEX",
            )
        })?;
        let mut entries = self.room(list)?;
        for (group, position) in list.chunks_exact(self.stride).zip(0..) {
            budget::work(2)?;
            let rank = match path {
                [] => read(&group[offset])?,
                path => read(&selector::select(&group[offset], path)?)?,
            };
            entries.push(Entry { rank: if self.is_decreasing { !rank } else { rank }, position })?;
        }
        Ok(entries)
    }

    /// A buffer with room for an item for each group of elements.
    fn room<T>(&self, list: &[Value]) -> Result<Buffer<T>> {
        let count = list.len() / self.stride;
        Buffer::with_capacity(count).map_err(|error| short_of_memory(error, Some(count)))
    }

    fn sort_by_collation(&self, list: &[Value]) -> Result<Buffer<Entry>> {
        match self.kind.collation(self.ignores_case) {
            Collation::Number(rank) => self.sort_by_rank(list, rank),
            Collation::Text(TextOrder::Exact) if self.path.is_empty() && are_short(list)? => {
                self.sort_by_rank(list, |key| Ok(key.short_rank().unwrap_or_default()))
            }
            Collation::Text(order) => {
                let mut keys = self.room::<Text>(list)?;
                let mut entries = self.entries(list, |key| keys.push(key.text()?).map(|()| 0))?;
                let mut sorter = TextSorter {
                    keys: &keys,
                    order,
                    is_decreasing: self.is_decreasing,
                    sorter: Sorter::default(),
                };
                sorter.sort(&mut entries)?;
                self.drop_repeats(entries, |left, right| sorter.compare(left, right))
            }
        }
    }

    fn sort_by_rank(&self, list: &[Value], rank: impl Fn(&Value) -> Result<u64>) -> Result<Buffer<Entry>> {
        let mut entries = self.entries(list, rank)?;
        Sorter::default().sort_by_rank(&mut entries)?;
        self.drop_repeats(entries, |_, _| Ok(Ordering::Equal))
    }

    fn sort_by_command(
        &self,
        interp: &mut Interp,
        list: &[Value],
        prefix: &[Value],
    ) -> Result<Buffer<Entry>> {
        let mut keys = self.room::<Value>(list)?;
        let mut entries = self.entries(list, |key| keys.push(key.clone()).map(|()| 0))?;
        let (mut words, cache) = (Buffer::from_slice(prefix)?, CommandCache::default());
        let mut compare = |left: Entry, right: Entry| {
            words.truncate(prefix.len());
            words.push(keys[left.position as usize].clone())?;
            words.push(keys[right.position as usize].clone())?;
            let order = ask(interp, &cache, &words)?;
            Ok(if self.is_decreasing { order.reverse() } else { order })
        };
        Sorter::default().sort_by(&mut entries, &mut compare)?;
        self.drop_repeats(entries, compare)
    }

    /// With `-unique`, keeps the last of each run of equal keys.
    fn drop_repeats(
        &self,
        mut entries: Buffer<Entry>,
        mut compare: impl FnMut(Entry, Entry) -> Result<Ordering>,
    ) -> Result<Buffer<Entry>> {
        if !self.is_unique {
            return Ok(entries);
        }
        let mut last = 0;
        for next in 1..entries.len() {
            budget::work(1)?;
            let (kept, entry) = (entries[last], entries[next]);
            last += usize::from(kept.rank != entry.rank || compare(kept, entry)?.is_ne());
            entries[last] = entry;
        }
        entries.truncate(last + 1);
        Ok(entries)
    }

    fn gather(&self, list: &[Value], entries: &[Entry]) -> Result<Value> {
        let mut sorted = Buffer::with_capacity(entries.len() * self.stride)?;
        if self.stride == 1 && !self.gives_indices {
            for piece in entries.chunks(1024) {
                budget::work(piece.len() / 2)?;
                sorted
                    .within_capacity()
                    .extend(piece.iter().map(|entry| list[entry.position as usize].clone()));
            }
            return Ok(sorted.into());
        }
        for entry in entries {
            let start = entry.position as usize * self.stride;
            for (position, item) in (start..).zip(&list[start..start + self.stride]) {
                budget::work(1)?;
                sorted.push(if self.gives_indices { Value::int(position as i64) } else { item.clone() })?;
            }
        }
        Ok(sorted.into())
    }
}

/// Whether the text of each element fits its rank.
fn are_short(list: &[Value]) -> Result<bool> {
    let is_short = |item: &Value| match item.as_int() {
        Some(integer) => (-999_999..=9_999_999).contains(&integer),
        None => item.short_rank().is_some(),
    };
    for piece in list.chunks(1024) {
        budget::work(piece.len() / 8)?;
        if !piece.iter().all(is_short) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Runs a script's comparison.
fn ask(interp: &mut Interp, cache: &CommandCache, words: &[Value]) -> Result<Ordering> {
    let answer = interp
        .run(|interp| interp.begin_cached(cache, interp.current_namespace(), words))
        .map_err(|error| interp.log_words(error, words).with_context("(-compare command)"))?;
    match answer.to_i32() {
        Ok(sign) => Ok(sign.cmp(&0)),
        Err(error) if error.is_fatal() => Err(error),
        Err(_) => Err(fault("-compare command returned non-integer result", "COMPARISONFAILED")),
    }
}

fn parse_stride(argument: Option<&Value>) -> Result<usize> {
    let argument =
        argument.ok_or_else(|| missing_argument("\"-stride\" option must be followed by stride length"))?;
    match argument.to_i32()? {
        stride @ 2.. => Ok(stride as usize),
        _ => Err(fault("stride length must be at least 2", "BADSTRIDE")),
    }
}

fn fault(message: &str, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "OPERATION", "LSORT", code])
}
