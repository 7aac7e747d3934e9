//! Reading the words of a pipeline: its commands and its redirections.

use std::fs::File;
use std::io::{Seek, Write};
use std::os::fd::OwnedFd;

use tcl_core::{Buffer, Error, Interp, Result, Text, Value, budget};

use crate::fs::temporary;
use crate::system::paths;
use crate::{Channel, Direction, Encoding, posix};

/// One command of a pipeline.
#[derive(Default)]
pub(super) struct Stage {
    pub(super) words: Buffer<Text>,
    /// `|&` follows it.
    pub(super) pipes_errors: bool,
}

/// Where the standard error of a pipeline has been sent.
pub(super) enum Errors {
    To(OwnedFd),
    /// `2>@1`.
    WithOutput,
}

#[derive(Default)]
pub(super) struct Plan {
    pub(super) stages: Buffer<Stage>,
    pub(super) input: Option<OwnedFd>,
    pub(super) output: Option<OwnedFd>,
    pub(super) errors: Option<Errors>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stream {
    Input,
    Output,
    Errors,
    OutputAndErrors,
}

#[derive(Clone, Copy)]
enum Target {
    Text,
    Channel,
    File,
    FileEnd,
}

/// Each operator comes before those that it begins with.
const REDIRECTIONS: [(&str, Stream, Target); 12] = [
    ("<<", Stream::Input, Target::Text),
    ("<@", Stream::Input, Target::Channel),
    ("<", Stream::Input, Target::File),
    (">>&", Stream::OutputAndErrors, Target::FileEnd),
    (">>", Stream::Output, Target::FileEnd),
    (">&@", Stream::OutputAndErrors, Target::Channel),
    (">&", Stream::OutputAndErrors, Target::File),
    (">@", Stream::Output, Target::Channel),
    (">", Stream::Output, Target::File),
    ("2>>", Stream::Errors, Target::FileEnd),
    ("2>@", Stream::Errors, Target::Channel),
    ("2>", Stream::Errors, Target::File),
];

fn syntax_error(message: impl Into<Value>, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "OPERATION", "EXEC", code])
}

impl Plan {
    /// Opens the files that are redirected to, and starts nothing.
    pub(super) fn parse(interp: &mut Interp, mut words: &[Value]) -> Result<Self> {
        let (mut plan, mut stage) = (Self::default(), Stage::default());
        while let Some(word) = words.split_off_first() {
            budget::work(10)?;
            let word = word.text()?;
            if word == "|" || word == "|&" {
                stage.pipes_errors = word == "|&";
                plan.add(std::mem::take(&mut stage))?;
            } else if word == "2>@1" {
                if !words.is_empty() {
                    return Err(syntax_error("must specify \"2>@1\" as last word in command", "PIPESYNTAX"));
                }
                plan.errors = Some(Errors::WithOutput);
            } else if let Some(&(operator, stream, target)) =
                REDIRECTIONS.iter().find(|(operator, ..)| word.starts_with(operator))
            {
                let missing =
                    || syntax_error(format!("can't specify \"{word}\" as last word in command"), "SYNTAX");
                let name = match &word[operator.len()..] {
                    "" => words.split_off_first().ok_or_else(missing)?.text()?,
                    attached => Text::new(attached)?,
                };
                plan.redirect(stream, open(interp, stream, target, &name)?)?;
            } else {
                stage.words.push(word)?;
            }
        }
        plan.add(stage).map(|()| plan)
    }

    fn add(&mut self, stage: Stage) -> Result<()> {
        if stage.words.is_empty() {
            return Err(syntax_error("illegal use of | or |& in command", "PIPESYNTAX"));
        }
        self.stages.push(stage)
    }

    fn redirect(&mut self, stream: Stream, descriptor: OwnedFd) -> Result<()> {
        match stream {
            Stream::Input => self.input = Some(descriptor),
            Stream::Output => self.output = Some(descriptor),
            Stream::Errors => self.errors = Some(Errors::To(descriptor)),
            Stream::OutputAndErrors => {
                self.errors = Some(Errors::To(duplicate(&descriptor)?));
                self.output = Some(descriptor);
            }
        }
        Ok(())
    }
}

pub(super) fn duplicate(descriptor: &OwnedFd) -> Result<OwnedFd> {
    descriptor.try_clone().map_err(|error| posix::error("couldn't duplicate file descriptor", error))
}

fn open(interp: &mut Interp, stream: Stream, target: Target, name: &Text) -> Result<OwnedFd> {
    let direction = if stream == Stream::Input { Direction::Read } else { Direction::Write };
    let mut options = File::options();
    match target {
        Target::Text => return file_holding(&Encoding::system(interp).encode(name)?),
        Target::Channel => return channel_descriptor(interp, name, direction),
        Target::File if direction == Direction::Read => options.read(true),
        Target::File => options.write(true).create(true).truncate(true),
        Target::FileEnd => options.append(true).create(true),
    };
    let file = options.open(paths::resolve(name)?);
    file.map(OwnedFd::from)
        .map_err(|error| posix::error(format_args!("couldn't {} file \"{name}\"", direction.verb()), error))
}

fn file_holding(bytes: &[u8]) -> Result<OwnedFd> {
    let mut file = temporary::anonymous()?;
    let written = file.write_all(bytes).and_then(|()| file.rewind());
    written
        .map(|()| file.into())
        .map_err(|error| posix::error("couldn't create input file for command", error))
}

/// What the script has written to the channel goes out first.
pub(super) fn channel_descriptor(interp: &mut Interp, name: &str, direction: Direction) -> Result<OwnedFd> {
    let channel = Channel::find(interp, name)?;
    let descriptor = channel.descriptor(direction).ok_or_else(|| {
        syntax_error(format!("channel \"{name}\" wasn't opened for {}", direction.gerund()), "BADCHAN")
    })?;
    if direction == Direction::Write {
        channel.flush(interp)?;
    }
    Ok(descriptor)
}
