//! Child processes: `exec`, `pid`, and the pipelines that `open` opens.

mod children;
mod launch;
mod plan;
mod signals;
mod spawn;

use std::io;
use std::os::fd::BorrowedFd;

use children::Children;
use launch::Defaults;
use plan::Plan;
use tcl_core::{Builtin, Choices, Error, Interp, Result, Value};

use crate::{Access, Channel, Direction, Driver, FdDriver};

pub(crate) static COMMANDS: &[Builtin] =
    &[Builtin::plain("exec", "?-option ...? arg ?arg ...?", exec), Builtin::plain("pid", "?channelId?", pid)];

/// The ends of a pipeline that the script holds. Closing it waits for its processes.
struct Pipeline {
    ends: FdDriver,
    children: Children,
    is_blocking: bool,
}

impl Driver for Pipeline {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.ends.read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.ends.write(bytes)
    }

    fn set_blocking(&mut self, is_blocking: bool) -> io::Result<()> {
        self.is_blocking = is_blocking;
        self.ends.set_blocking(is_blocking)
    }

    fn descriptor(&self, direction: Direction) -> Option<BorrowedFd<'_>> {
        self.ends.descriptor(direction)
    }

    fn close_side(&mut self, direction: Direction) -> io::Result<()> {
        self.ends.close_side(direction)
    }

    fn close(self: Box<Self>, interp: &mut Interp) -> Result<()> {
        let Self { ends, children, is_blocking } = *self;
        drop(ends);
        if !is_blocking || !interp.exists(interp.id()) {
            return Ok(());
        }
        children.finish(interp)?.map_or(Ok(()), |failure| Err(without_final_newline(failure)?))
    }
}

/// Opens a channel to the pipeline that `words` spell.
pub(crate) fn open_pipeline(interp: &mut Interp, words: &[Value], access: Access) -> Result<Channel> {
    let plan = Plan::parse(interp, words)?;
    let refusal = |message| Err(Error::new(message).with_code(["TCL", "OPERATION", "EXEC", "BADREDIRECT"]));
    if access.allows(Direction::Read) && plan.output.is_some() {
        return refusal("can't read output from command: standard output was redirected");
    }
    if access.allows(Direction::Write) && plan.input.is_some() {
        return refusal("can't write input to command: standard input was redirected");
    }
    let (ends, children) = launch::launch(interp, plan, Defaults { piped: access, collects_errors: true })?;
    Channel::open_file(interp, access, Pipeline { ends, children, is_blocking: true })
}

fn pid(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let Some(name) = args.first() else { return Ok(std::process::id().into()) };
    let ids = Channel::named(interp, name)?.with_driver(|pipeline: &mut Pipeline| pipeline.children.ids());
    ids.unwrap_or_else(|| Ok(Value::EMPTY))
}

#[derive(Clone, Copy)]
enum Switch {
    IgnoreStderr,
    KeepNewline,
    End,
}

const SWITCHES: Choices<Switch> = Choices::new(
    "option",
    &[("-ignorestderr", Switch::IgnoreStderr), ("-keepnewline", Switch::KeepNewline), ("--", Switch::End)],
)
.exact();

fn exec(interp: &mut Interp, mut args: &[Value]) -> Result<Value> {
    let (mut collects_errors, mut keeps_newline) = (true, false);
    while let [word, rest @ ..] = args
        && word.text()?.starts_with('-')
    {
        args = rest;
        match SWITCHES.pick(word)? {
            Switch::IgnoreStderr => collects_errors = false,
            Switch::KeepNewline => keeps_newline = true,
            Switch::End => break,
        }
    }
    let (last, others) = args.split_last().ok_or_else(Error::usage)?;
    if last.is_word("&") {
        let plan = Plan::parse(interp, others)?;
        return launch::launch(interp, plan, Defaults { piped: Access::NONE, collects_errors: false })?
            .1
            .ids();
    }
    let plan = Plan::parse(interp, args)?;
    let (ends, children) = launch::launch(interp, plan, Defaults { piped: Access::READ, collects_errors })?;
    let mut output = read_to_end(interp, ends)?;
    match children.finish(interp)? {
        None if keeps_newline => Ok(output),
        None => chomp(&output),
        Some(failure) => {
            output.append(failure.value())?;
            let failure = failure.with_message(output);
            Err(if keeps_newline { failure } else { without_final_newline(failure)? })
        }
    }
}

/// The text that is still to be read from `source`, if it can be read at all.
fn read_to_end(interp: &mut Interp, source: FdDriver) -> Result<Value> {
    if source.descriptor(Direction::Read).is_none() {
        return Ok(Value::EMPTY);
    }
    Channel::private(interp, Access::READ, source).read(interp, None)
}

fn chomp(value: &Value) -> Result<Value> {
    value.text()?.strip_suffix('\n').map_or_else(|| Ok(value.clone()), Value::string)
}

fn without_final_newline(error: Error) -> Result<Error> {
    let message = chomp(error.value())?;
    Ok(error.with_message(message))
}
