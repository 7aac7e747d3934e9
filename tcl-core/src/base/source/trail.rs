//! The commands that were under way at some moment, and where each was written.

use std::rc::Rc;

use tcl_parse::{Position, Span};

use super::literal;
use crate::{Buffer, Charge, Result, Text, Value, budget};

/// A script is looked for in at most this many of the commands that wait for it.
const REACH: usize = 24;

/// Procedures defined by procedures are traced through at most this many generations.
const GENERATIONS: u32 = 3;

/// The commands that were under way at some moment, from the innermost. It holds only their sources,
/// so it is cheap to take and to keep.
pub(crate) struct Trail {
    pub(super) links: Buffer<Link>,
    generation: u32,
    /// What stands for the links once the procedure has been saved and restored.
    pub(super) fragment: Option<Box<(Fragment, Charge)>>,
}

/// The part of a named script that is a procedure's body, as it is written there.
#[derive(Clone)]
pub(super) struct Fragment {
    pub(super) file: Value,
    pub(super) lines_before: usize,
    pub(super) columns_before: usize,
    pub(super) text: Text,
}

/// A command in its script.
#[derive(Clone)]
pub(crate) struct Link {
    pub(crate) script: Text,
    pub(crate) command: Span,
    pub(crate) root: Root,
}

/// What is known of where a script came from.
#[derive(Clone)]
pub(crate) enum Root {
    File(Value),
    /// It is the body of a procedure, defined at the end of this trail.
    Definition(Rc<Trail>),
    /// It may be a word of a command further out.
    Argument,
    Untraceable,
}

/// Some bytes of the outermost script that they can be traced to.
pub(super) struct Place<'a> {
    pub(super) file: Option<&'a Value>,
    pub(super) script: &'a str,
    pub(super) span: Span,
    /// The lines and the columns of the file that come before the script.
    pub(super) before: (usize, usize),
    /// The position, among the links that were searched, of the one whose command holds the first script.
    pub(super) holder: Option<usize>,
}

impl Trail {
    /// It ends at the first file, which nothing further out can have written.
    pub(crate) fn of(outward: impl Iterator<Item = Link>) -> Result<Self> {
        let (mut links, mut generation) = (Buffer::new(), 0);
        for mut link in outward.take(REACH) {
            match &link.root {
                Root::Definition(earlier) if earlier.generation == GENERATIONS => {
                    link.root = Root::Untraceable
                }
                Root::Definition(earlier) => generation = generation.max(earlier.generation + 1),
                _ => {}
            }
            let is_last = matches!(link.root, Root::File(_));
            links.push(link)?;
            if is_last {
                break;
            }
        }
        links.shrink_to_fit();
        Ok(Self { links, generation, fragment: None })
    }

    pub(super) fn of_fragment(fragment: Fragment) -> Result<Self> {
        let charge = Charge::new(size_of::<(Self, Fragment, Charge)>() + 3 * budget::ALLOCATION_OVERHEAD)?;
        Ok(Self { links: Buffer::new(), generation: 0, fragment: Some(Box::new((fragment, charge))) })
    }

    /// The file and line of the innermost command.
    pub(crate) fn locate_command(&self) -> Result<Option<(Value, u32)>> {
        let Some(place) = Place::of_first(&self.links)? else { return Ok(None) };
        budget::work_bytes(place.span.start)?;
        let line = || (place.before.0 + Position::of(place.script, place.span.start).line()) as u32;
        Ok(place.file.map(|file| (file.clone(), line())))
    }
}

impl<'a> Place<'a> {
    /// The command of `link`, in its own script.
    pub(super) fn untraced(link: &'a Link) -> Self {
        Self { file: None, script: &link.script, span: link.command, before: (0, 0), holder: None }
    }

    /// Where the command of the first link was written.
    pub(super) fn of_first(mut links: &'a [Link]) -> Result<Option<Self>> {
        let Some(mut place) = links.first().map(Self::untraced) else { return Ok(None) };
        let mut is_first = true;
        loop {
            let (outer, is_argument) = match &links[0].root {
                Root::File(path) => return Ok(Some(Self { file: Some(path), ..place })),
                Root::Definition(trail) if let Some((fragment, _)) = trail.fragment.as_deref() => {
                    let Fragment { file, lines_before, columns_before, text } = fragment;
                    let span = literal::widen(place.span, text, Span::of(text))?;
                    let before = (*lines_before, *columns_before);
                    return Ok(Some(Self { file: Some(file), script: text, span, before, ..place }));
                }
                Root::Definition(trail) => (&trail.links[..], false),
                Root::Argument => (&links[1..], true),
                Root::Untraceable => return Ok(Some(place)),
            };
            let Some((skipped, word)) = find_word(place.script, outer)? else { return Ok(Some(place)) };
            links = &outer[skipped..];
            place.script = &links[0].script;
            place.span = literal::widen(place.span, place.script, word)?;
            if std::mem::take(&mut is_first) && is_argument {
                place.holder = Some(1 + skipped);
            }
        }
    }
}

/// The first of `links` whose command has `text` as a literal, and where.
pub(super) fn find_word(text: &str, links: &[Link]) -> Result<Option<(usize, Span)>> {
    for (skipped, link) in links.iter().take(REACH).enumerate() {
        if let Some(found) = literal::find(text, &link.script, link.command, skipped == 0)? {
            return Ok(Some((skipped, found)));
        }
    }
    Ok(None)
}
