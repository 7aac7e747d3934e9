//! A program: what a host does with a sandbox. As text it is Tcl, whose `#:` comments are the host's part.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    /// The sandbox's limit, in bytes.
    pub memory: usize,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Each sandbox evaluates a script.
    Call(Call),
    /// So many forks of the first sandbox take the place of all. Each has its number in `me`.
    Fork(u64),
    /// Each sandbox runs its due timers, under the limits of its last call.
    Timers,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Call {
    pub work: u64,
    pub commands: Option<u64>,
    pub microseconds: Option<u64>,
    /// The call is async, and the sandboxes take turns of so many units of work.
    pub slice: Option<u64>,
    /// The first sandbox's call is dropped after so many turns.
    pub turns: Option<u64>,
    pub lines: Vec<String>,
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "#: memory {}", self.memory)?;
        self.steps.iter().try_for_each(|step| match step {
            Step::Call(call) => call.fmt(out),
            Step::Fork(count) => writeln!(out, "#: fork {count}"),
            Step::Timers => writeln!(out, "#: timers"),
        })
    }
}

impl fmt::Display for Call {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "#: call work {}", self.work)?;
        let Self { commands, microseconds, slice, turns, .. } = self;
        for (name, number) in
            [("commands", commands), ("microseconds", microseconds), ("slice", slice), ("turns", turns)]
        {
            number.map_or(Ok(()), |number| write!(out, " {name} {number}"))?;
        }
        writeln!(out)?;
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut program = Self { memory: 0, steps: Vec::new() };
        for line in text.lines() {
            program.read_line(line).ok_or_else(|| Error::Program(line.to_owned()))?;
        }
        Ok(program)
    }
}

impl Program {
    fn read_line(&mut self, line: &str) -> Option<()> {
        let words = line.strip_prefix("#:").map(|words| words.split_whitespace().collect::<Vec<_>>());
        match (words.as_deref(), self.steps.last_mut()) {
            (Some(["memory", bytes]), _) => self.memory = bytes.parse().ok()?,
            (Some(["fork", count]), _) => self.steps.push(Step::Fork(count.parse().ok()?)),
            (Some(["timers"]), _) => self.steps.push(Step::Timers),
            (Some(["call", settings @ ..]), _) => self.steps.push(Step::Call(Call::with(settings)?)),
            (None, Some(Step::Call(call))) => call.lines.push(line.to_owned()),
            (None, _) if line.is_empty() || line.starts_with('#') => {}
            _ => return None,
        }
        Some(())
    }
}

impl Call {
    fn with(settings: &[&str]) -> Option<Self> {
        let mut call = Self::default();
        for setting in settings.chunks(2) {
            let number = setting.get(1)?.parse().ok()?;
            match setting[0] {
                "work" => call.work = number,
                "commands" => call.commands = Some(number),
                "microseconds" => call.microseconds = Some(number),
                "slice" => call.slice = Some(number),
                "turns" => call.turns = Some(number),
                _ => return None,
            }
        }
        Some(call)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_read_as_it_was_written() {
        let text = "#: memory 9\n#: call work 5\nset a 1\nlist\n#: fork 2\n#: timers\n\
            #: call work 1 commands 2 microseconds 3 slice 4 turns 5\n";
        assert_eq!(text.parse::<Program>().unwrap().to_string(), text);
        assert!("#: call work".parse::<Program>().is_err());
        assert!("set outside 1".parse::<Program>().is_err());
    }
}
