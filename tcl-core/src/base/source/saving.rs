//! Saving where in a named script the body of a procedure was written, without saving that script.

use std::rc::Rc;

use tcl_parse::Span;

use super::trail::{Fragment, find_word};
use super::{Link, Root, Trail, literal};
use crate::base::stored::{Decoder, Encoder};
use crate::budget::{self, Map};
use crate::{Budget, Buffer, Result, Text, Value};

/// What tracing all the bodies of one state may take, since a script chose the sizes. The rest go untraced.
const MOST_WORK: u64 = 200_000_000;
const HIGHEST_POSITION: usize = 1 << 30;

/// A text, by its identity.
type Identity = (u64, u64);

/// Traces bodies to their files. Many lie in the same few scripts, so it remembers what it finds of those.
pub(crate) struct Locator {
    allowance: Budget,
    /// By a script, and the command in which the search for it starts.
    literals: Map<(Identity, Identity, usize), Option<Rc<Literal>>>,
    newlines: Map<Identity, Rc<Buffer<usize>>>,
    /// By a file and an offset in it, the bodies that are written there with continued lines.
    continued: Map<(Identity, usize), Text>,
}

/// A script as a word of a command further out.
struct Literal {
    /// The position of that command among those that were searched.
    holder: usize,
    word: Span,
    /// After each continued line, the offset in the script and that in the command's.
    shifts: Buffer<(usize, usize)>,
}

impl Literal {
    fn find(script: &Text, outer: &[Link]) -> Result<Option<Self>> {
        let Some((holder, word)) = find_word(script, outer)? else { return Ok(None) };
        let is_verbatim = word.len() == script.len();
        let shifts = if is_verbatim { Buffer::new() } else { literal::shifts(&outer[holder].script, word)? };
        Ok(Some(Self { holder, word, shifts }))
    }

    fn widen(&self, span: Span) -> Span {
        let widen = |offset: usize| {
            let passed = &self.shifts[..self.shifts.partition_point(|&(inner, _)| inner <= offset)];
            let (inner, outer) = passed.last().copied().unwrap_or((0, self.word.start));
            (outer + (offset - inner)).min(self.word.end)
        };
        Span::new(widen(span.start), widen(span.end))
    }
}

impl Trail {
    /// Whether anything on it can be traced to a named script. That spares most searches.
    fn reaches_file(&self) -> bool {
        self.fragment.is_some()
            || self.links.iter().any(|link| match &link.root {
                Root::File(_) => true,
                Root::Definition(earlier) => earlier.reaches_file(),
                _ => false,
            })
    }
}

impl Locator {
    pub(crate) fn new() -> Self {
        let allowance = Budget::new(None);
        allowance.set_work_limit(Some(MOST_WORK));
        Self { allowance, literals: Map::default(), newlines: Map::default(), continued: Map::default() }
    }

    pub(crate) fn save(&mut self, out: &mut Encoder, body: &Text, trail: Option<&Trail>) -> Result<()> {
        let found = trail.filter(|trail| !out.is_fingerprint && trail.reaches_file()).and_then(|trail| {
            let _paying = budget::Paying::by(&self.allowance);
            self.locate(body, trail).ok().flatten()
        });
        out.flag(found.is_some())?;
        let Some(Fragment { file, lines_before, columns_before, text }) = found else { return Ok(()) };
        out.value(&file)?;
        [lines_before, columns_before]
            .into_iter()
            .try_for_each(|count| out.count(count.min(HIGHEST_POSITION)))?;
        out.optional_value(Some(text.as_value()).filter(|_| text.len() != body.len()))
    }

    pub(crate) fn restore(input: &mut Decoder<'_>, body: &Text) -> Result<Option<Rc<Trail>>> {
        input.optional(|input| {
            let file = input.value()?;
            let lines_before = input.at_most(HIGHEST_POSITION as u64)? as usize;
            let columns_before = input.at_most(HIGHEST_POSITION as u64)? as usize;
            let text = input.optional(Decoder::text)?.unwrap_or_else(|| body.clone());
            Trail::of_fragment(Fragment { file, lines_before, columns_before, text }).map(Rc::new)
        })
    }

    /// It follows the same links as [`Place::of_first`](super::trail::Place::of_first).
    fn locate(&mut self, body: &Text, trail: &Trail) -> Result<Option<Fragment>> {
        if trail.fragment.is_some() {
            return Ok(trail.fragment.as_deref().map(|(fragment, _)| fragment.clone()));
        }
        let (mut script, mut span, mut outer) = (body, Span::of(body), &trail.links[..]);
        let whole = loop {
            // A body is looked for once, but the scripts around it again for each of its neighbours.
            let literal = if std::ptr::eq(script, body) {
                Literal::find(body, outer)?.map(Rc::new)
            } else {
                self.literal(script, outer)?
            };
            let Some(literal) = literal else { return Ok(None) };
            let links = &outer[literal.holder..];
            (script, span) = (&links[0].script, literal.widen(span));
            outer = match &links[0].root {
                Root::File(file) => {
                    break Fragment {
                        file: file.clone(),
                        lines_before: 0,
                        columns_before: 0,
                        text: script.clone(),
                    };
                }
                Root::Definition(earlier) if let Some((fragment, _)) = earlier.fragment.as_deref() => {
                    span = literal::widen(span, &fragment.text, Span::of(&fragment.text))?;
                    break fragment.clone();
                }
                Root::Definition(earlier) => &earlier.links,
                Root::Argument => &links[1..],
                Root::Untraceable => return Ok(None),
            };
        };
        self.part_of(whole, span, body)
    }

    fn literal(&mut self, script: &Text, outer: &[Link]) -> Result<Option<Rc<Literal>>> {
        let Some(first) = outer.first() else { return Ok(None) };
        let key = (identity(script), identity(&first.script), first.command.start);
        if self.literals.get(&key).is_none() {
            self.literals.insert(key, Literal::find(script, outer)?.map(Rc::new))?;
        }
        // Two trails may begin alike and go on differently.
        let fits = |literal: &Rc<Literal>| {
            outer
                .get(literal.holder)
                .is_some_and(|link| link.script.get(literal.word.start..literal.word.end).is_some())
        };
        Ok(self.literals.get(&key).cloned().flatten().filter(fits))
    }

    /// The part `span` of `whole`, where `body` is written.
    fn part_of(&mut self, whole: Fragment, span: Span, body: &Text) -> Result<Option<Fragment>> {
        let (script, key) = (&whole.text, identity(&whole.text));
        if self.newlines.get(&key).is_none() {
            budget::work_bytes(script.len())?;
            self.newlines.insert(
                key,
                Rc::new(Buffer::collect(memchr::memchr_iter(b'\n', script.as_bytes()).map(Ok))?),
            )?;
        }
        let newlines = self.newlines.get(&key).cloned().unwrap_or_default();
        let lines = newlines.partition_point(|&newline| newline < span.start);
        let line_start = lines.checked_sub(1).map_or(0, |last| newlines[last] + 1);
        let (Some(before), Some(written)) =
            (script.get(line_start..span.start), script.get(span.start..span.end))
        else {
            return Ok(None);
        };
        budget::work_bytes(before.len())?;
        if written.len() != body.len() && self.continued.get(&(key, span.start)).is_none() {
            self.continued.insert((key, span.start), Text::new(written)?)?;
        }
        Ok(Some(Fragment {
            lines_before: whole.lines_before + lines,
            columns_before: before.chars().count() + if lines == 0 { whole.columns_before } else { 0 },
            text: self.continued.get(&(key, span.start)).unwrap_or(body).clone(),
            file: whole.file,
        }))
    }
}

fn identity(text: &Text) -> Identity {
    Value::bits(text.as_value())
}
