//! Tracing a script back to the file in which it was written.

use std::rc::Rc;

use tcl_parse::Span;

use super::literal::{self, Origin};
use super::position::{Form, Position};
use crate::engine::command::Implementation;
use crate::engine::vm::Callee;
use crate::{Buffer, Interp, Result, Text, Value};

/// A script is looked for in at most this many of the commands that wait for it.
const REACH: usize = 24;

/// Procedures defined by procedures are traced through at most this many generations.
const GENERATIONS: u32 = 3;

/// The commands that were under way at some moment, from the innermost. It holds only their sources,
/// so it is cheap to take and to keep.
pub(crate) struct Trail {
    links: Buffer<Link>,
    generation: u32,
}

struct Link {
    script: Text,
    command: Span,
    root: Root,
}

/// What is known of where a script came from.
enum Root {
    File(Value),
    /// It is the body of a procedure, defined at the end of this trail.
    Definition(Rc<Trail>),
    /// It may be a word of a command further out.
    Argument,
    Untraceable,
}

impl Link {
    fn at(position: &Position<'_>) -> Self {
        let Form::Compiled(code, site) = position.form else {
            return Self { script: Text::default(), command: Span::new(0, 0), root: Root::Untraceable };
        };
        let root = match (position.file(), &position.fiber.scopes[position.scope].callee) {
            (Some(path), _) => Root::File(path.clone()),
            (None, Callee::Procedure(command)) if position.is_in_body() => match command.implementation() {
                Implementation::Procedure(procedure) => {
                    procedure.definition.clone().map_or(Root::Untraceable, Root::Definition)
                }
                _ => Root::Untraceable,
            },
            (None, callee)
                if position.is_in_body()
                    && let Some(context) = callee.context() =>
            {
                context.definition().map_or(Root::Untraceable, Root::Definition)
            }
            _ => Root::Argument,
        };
        Self {
            script: code.source.clone(),
            command: Span::new(site.span.start as usize, site.span.end as usize),
            root,
        }
    }
}

impl Trail {
    pub(crate) fn of<'a>(outward: impl Iterator<Item = Position<'a>>) -> Result<Self> {
        let (mut links, mut generation) = (Buffer::new(), 0);
        for position in outward.take(REACH) {
            let mut link = Link::at(&position);
            match &link.root {
                Root::Definition(earlier) if earlier.generation == GENERATIONS => {
                    link.root = Root::Untraceable
                }
                Root::Definition(earlier) => generation = generation.max(earlier.generation + 1),
                _ => {}
            }
            links.push(link)?;
        }
        Ok(Self { links, generation })
    }

    /// The file and line of the innermost command.
    pub(crate) fn locate_command(&self) -> Result<Option<(Value, u32)>> {
        let Some(link) = self.links.first() else { return Ok(None) };
        let origin = origin_of_first(&self.links)?;
        origin
            .map(|origin| Ok((origin.file.clone(), origin.line_at(&link.script, link.command.start)?)))
            .transpose()
    }
}

/// Where the script of the first link was written.
fn origin_of_first(links: &[Link]) -> Result<Option<Origin>> {
    match &links[0].root {
        Root::File(path) => Ok(Some(Origin::file(path.clone()))),
        Root::Definition(trail) => origin_of_word(&links[0].script, &trail.links),
        Root::Argument => origin_of_word(&links[0].script, &links[1..]),
        Root::Untraceable => Ok(None),
    }
}

/// Where `text` was written, if that was as a literal in the command of one of `links`.
fn origin_of_word(text: &str, links: &[Link]) -> Result<Option<Origin>> {
    for (skipped, link) in links.iter().enumerate() {
        if let Some(found) = literal::find(text, &link.script, link.command, skipped == 0)? {
            let outer = origin_of_first(&links[skipped..])?;
            return outer.map(|outer| outer.narrowed(&link.script, found)).transpose();
        }
    }
    Ok(None)
}

impl Interp {
    /// What a procedure that is being defined now should keep, so that its body can be traced to a file.
    pub(crate) fn definition_trail(&self) -> Result<Option<Rc<Trail>>> {
        let mut trail = Trail::of(self.outward_positions())?;
        let is_rooted = |link: &Link| matches!(link.root, Root::File(_) | Root::Definition(_));
        let Some(last) = trail.links.iter().rposition(is_rooted) else { return Ok(None) };
        trail.links.truncate(last + 1);
        trail.links.shrink_to_fit();
        Ok(Some(Rc::new(trail)))
    }
}
