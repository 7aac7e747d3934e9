//! The `trace` command.

mod command;
mod variable;

use crate::{Buffer, Builtin, Choices, Error, Result, Value};

pub(super) static COMMANDS: &[Builtin] =
    &[Builtin::options("trace", "option ?arg ...?", "option", SUBCOMMANDS)];

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::options("add", "type ?arg ...?", "option", ADD),
    Builtin::options("info", "type name", "option", INFO),
    Builtin::options("remove", "type ?arg ...?", "option", REMOVE),
    Builtin::plain("variable", "name ops command", variable::add_abbreviated),
    Builtin::plain("vdelete", "name ops command", variable::remove_abbreviated),
    Builtin::repeatable("vinfo", "name", variable::list_abbreviated),
];

const CHANGE: &str = "name opList command";

static ADD: &[Builtin] = &[
    Builtin::plain("execution", CHANGE, |interp, args| command::add(interp, &command::EXECUTION, args)),
    Builtin::plain("command", CHANGE, |interp, args| command::add(interp, &command::NAMING, args)),
    Builtin::plain("variable", CHANGE, variable::add),
];

static INFO: &[Builtin] = &[
    Builtin::repeatable("execution", "name", |interp, args| {
        command::list(interp, &command::EXECUTION, &args[0])
    }),
    Builtin::repeatable("command", "name", |interp, args| command::list(interp, &command::NAMING, &args[0])),
    Builtin::repeatable("variable", "name", variable::list),
];

static REMOVE: &[Builtin] = &[
    Builtin::plain("execution", CHANGE, |interp, args| command::remove(interp, &command::EXECUTION, args)),
    Builtin::plain("command", CHANGE, |interp, args| command::remove(interp, &command::NAMING, args)),
    Builtin::plain("variable", CHANGE, variable::remove),
];

/// The operations that one type of trace can watch.
struct Operations<T: 'static> {
    names: &'static [(&'static str, T)],
    /// The order in which `trace info` shows them.
    shown: &'static [T],
    advice: &'static str,
}

impl<T: Copy> Operations<T> {
    fn parse(&self, list: &Value) -> Result<Buffer<T>> {
        let words = list.to_list()?;
        if words.is_empty() {
            return Err(Error::new(message!(
                "bad operation list \"\": must be one or more of {}",
                self.advice
            ))
            .with_code(["TCL", "OPERATION", "TRACE", "NOOPS"]));
        }
        let choices = Choices::new("operation", self.names).exact();
        Buffer::collect(words.iter().map(|word| crate::budget::work(2).and_then(|()| choices.pick(word))))
    }
}
