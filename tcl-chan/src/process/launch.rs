//! Starting the processes of a pipeline, with their streams connected.

use std::io;
use std::os::fd::OwnedFd;

use tcl_core::{Interp, Result, Text, budget};

use super::children::Children;
use super::plan::{Errors, Plan, duplicate};
use super::spawn::Child;
use crate::fs::temporary;
use crate::system::{native, paths};
use crate::{Access, Channel, Direction, FdDriver, posix};

/// The work of starting one process.
const SPAWN_WORK: usize = 50_000;

/// What becomes of the streams that a pipeline does not redirect. The rest are the script's own.
pub(super) struct Defaults {
    /// The directions in which the script wants a pipe.
    pub(super) piped: Access,
    /// Standard error is kept, to be reported when the processes have ended.
    pub(super) collects_errors: bool,
}

/// The end to read and the end to write.
fn pipe() -> Result<(OwnedFd, OwnedFd)> {
    let (reader, writer) = io::pipe().map_err(|error| posix::error("couldn't create pipe", error))?;
    Ok((reader.into(), writer.into()))
}

/// A script that has closed a standard channel may have put another in its place.
fn standard(interp: &mut Interp, name: &str, direction: Direction) -> Option<OwnedFd> {
    Channel::find(interp, name).ok()?.descriptor(direction)
}

/// Returns the script's ends of the pipes, and the processes.
pub(super) fn launch(interp: &mut Interp, plan: Plan, defaults: Defaults) -> Result<(FdDriver, Children)> {
    let mut children = Children::new();
    let (mut input, script_writes) = match plan.input {
        None if defaults.piped.allows(Direction::Write) => {
            pipe().map(|(theirs, ours)| (Some(theirs), Some(ours)))?
        }
        input => (input.or_else(|| standard(interp, "stdin", Direction::Read)), None),
    };
    let (script_reads, mut output) = match plan.output {
        None if defaults.piped.allows(Direction::Read) => {
            pipe().map(|(ours, theirs)| (Some(ours), Some(theirs)))?
        }
        output => (None, output.or_else(|| standard(interp, "stdout", Direction::Write))),
    };
    let errors = match plan.errors {
        Some(Errors::To(descriptor)) => Some(descriptor),
        Some(Errors::WithOutput) => output.as_ref().map(duplicate).transpose()?,
        None if defaults.collects_errors => {
            Some(duplicate(children.errors.insert(temporary::anonymous()?.into()))?)
        }
        None => standard(interp, "stderr", Direction::Write),
    };
    for (position, stage) in plan.stages.iter().enumerate() {
        let (next_input, stage_output) = if position + 1 == plan.stages.len() {
            (None, output.take())
        } else {
            pipe().map(|(reader, writer)| (Some(reader), Some(writer)))?
        };
        let stage_errors = if stage.pipes_errors { &stage_output } else { &errors };
        children.add(spawn(&stage.words, [&input, &stage_output, stage_errors])?);
        input = next_input;
    }
    Ok((FdDriver::pair(script_reads, script_writes), children))
}

fn spawn(words: &[Text], streams: [&Option<OwnedFd>; 3]) -> Result<Child> {
    budget::prepay(SPAWN_WORK)?;
    let program = paths::resolve(&words[0]).map(Into::into);
    let arguments = words[1..].iter().map(|word| native::os_string(word));
    Child::spawn(&[program].into_iter().chain(arguments).collect::<Result<Vec<_>>>()?, streams)
        .map_err(|error| posix::error(format_args!("couldn't execute \"{}\"", words[0]), error))
}
