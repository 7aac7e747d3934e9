//! Where a script failed, for people: names, lines, columns and a caret.

use std::fmt;
use std::sync::Arc;

use tcl_parse::Excerpt;

use super::path::{INNERMOST, Step};
use super::trail::Place;
use super::{Path, Root};
use crate::base::error::Abridged;
use crate::base::pause::Hold;
use crate::{Budget, Buffer, Value, budget};

/// What working out a traceback may take. The script chose the sizes, and its own budget may be spent.
const MOST_WORK: u64 = 1_000_000;
const LONGEST_NAME: usize = 256;

/// The commands that were under way when a script failed, from the innermost: one for each procedure
/// call, and for each script that is not written inside the command that ran it.
///
/// It owns its text, so it can cross threads, and it displays each frame with its line and a caret.
/// It has at most the innermost 32 frames and the outermost 16.
///
/// ```
/// let mut interp = tcl_core::Interp::new();
/// let script = "proc share {n} {\n    expr {100 / $n}\n}\nshare 0";
/// let traceback = interp.eval_named("rules.tcl", script).unwrap_err().traceback();
/// let frame = &traceback.frames()[0];
/// assert_eq!((frame.procedure(), frame.line(), frame.column()), (Some("share"), 2, 5));
/// assert_eq!(traceback.to_string(), "  at rules.tcl:2:5 in share
///     2 |     expr {100 / $n}
///       |     ^^^^^^^^^^^^^^^
///   at rules.tcl:4:1
///     4 | share 0
///       | ^^^^^^^");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traceback {
    frames: Arc<[Frame]>,
    omitted: usize,
    /// How many frames come before those that are left out.
    gap: usize,
}

/// A command in a [`Traceback`]. It displays as `SCRIPT:LINE:COLUMN in PROCEDURE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    script: Option<Box<str>>,
    procedure: Option<Box<str>>,
    excerpt: Excerpt,
}

impl Traceback {
    /// The frames. There are none if no script was running, as when the host calls a missing command.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// How many commands are left out of a deep stack.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    pub(crate) fn along(path: &Path) -> Self {
        if path.is_empty() {
            return Self::default();
        }
        let (_held, allowance) = (Hold::set(true), Budget::new(None));
        allowance.set_work_limit(Some(MOST_WORK));
        let payer = budget::activate(Some(allowance));
        let traceback = Self::work_out(path);
        budget::activate(payer);
        traceback
    }

    fn work_out(path: &Path) -> Self {
        let steps = &path.steps;
        let links = Buffer::collect_overdrawing(steps.iter().map(|step| step.link.clone()));
        let (mut frames, mut omitted, mut gap) = (Buffer::new(), path.omitted, 0);
        // The step is the command in which the previous one is written, and so says nothing new.
        let mut is_implied = false;
        for (position, step) in steps.iter().enumerate() {
            let traced = Place::of_first(&links[position..]).and_then(|place| {
                budget::work_bytes(place.as_ref().map_or(0, |place| place.span.start)).map(|()| place)
            });
            if traced.is_err() && position > 0 {
                (omitted, gap) = (omitted + steps.len() - position, frames.len());
                break;
            }
            let place = traced.ok().flatten().unwrap_or_else(|| Place::untraced(&step.link));
            if !is_implied {
                frames.push_overdrawing(Frame {
                    script: place.file.map(name_of),
                    procedure: owner(&steps[position..], place.holder).map(name_of),
                    excerpt: Excerpt::new(place.script, place.span).after(place.before.0, place.before.1),
                });
            }
            is_implied = place.holder == Some(1) && step.procedure.is_none();
            if position < INNERMOST {
                gap = frames.len();
            }
        }
        Self { frames: frames.iter().cloned().collect(), omitted, gap }
    }
}

/// The procedure that the first step runs in. A script that was passed to one, as to a loop written with
/// `uplevel`, belongs to the `holder` in which it is written.
fn owner(outward: &[Step], holder: Option<usize>) -> Option<&Value> {
    let from_holder = outward[..1].iter().chain(&outward[holder.unwrap_or(1)..]);
    let mut in_same_file = from_holder.take_while(|step| !matches!(step.link.root, Root::File(_)));
    in_same_file.find_map(|step| step.procedure.as_ref())
}

/// A script may have chosen the name, so it is made short and harmless to print.
fn name_of(name: &Value) -> Box<str> {
    let text = name.cheap_text().unwrap_or_default();
    Abridged(&text, LONGEST_NAME).to_string().replace(char::is_control, "\u{FFFD}").into()
}

impl Frame {
    /// The name of the file or script that the command is written in. A script that was given no name has
    /// none, nor has one that another has computed.
    pub fn script(&self) -> Option<&str> {
        self.script.as_deref()
    }

    /// The procedure that it stands in, as that was called: `apply` for a lambda, and the class and the
    /// name for a method.
    pub fn procedure(&self) -> Option<&str> {
        self.procedure.as_deref()
    }

    /// The line of that script on which the command starts, from one.
    pub fn line(&self) -> usize {
        self.excerpt.position().line()
    }

    /// The column at which it starts, in characters and from one.
    pub fn column(&self) -> usize {
        self.excerpt.position().column()
    }

    /// That line, which displays with a caret under the command.
    pub fn excerpt(&self) -> &Excerpt {
        &self.excerpt
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.script().unwrap_or("<script>"), self.excerpt.position())?;
        self.procedure().map_or(Ok(()), |procedure| write!(formatter, " in {procedure}"))
    }
}

impl fmt::Display for Traceback {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (inner, outer) = self.frames.split_at(self.gap);
        let mut separator = "";
        for (frames, omitted) in [(inner, self.omitted), (outer, 0)] {
            for same in frames.chunk_by(Frame::eq) {
                write!(formatter, "{separator}  at {}", same[0])?;
                if same.len() > 1 {
                    write!(formatter, " ({} times)", same.len())?;
                }
                write!(formatter, "\n{}", same[0].excerpt)?;
                separator = "\n";
            }
            if omitted > 0 {
                write!(formatter, "\n  ... {omitted} more")?;
            }
        }
        Ok(())
    }
}
