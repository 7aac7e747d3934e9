//! Every way a command can end other than normally: errors, `return`, `break` and `continue`.

#[macro_use]
pub(crate) mod message;
mod options;
mod saving;
mod usage;

use std::fmt::{self, Write};

use crate::base::source::Path;
use crate::{Buffer, Limit, Traceback, Value};
use usage::Usage;

const TOO_DEEP: [&str; 3] = ["TCL", "LIMIT", "STACK"];

/// The result of evaluating Tcl.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A Tcl completion code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code(i32);

impl Code {
    /// Normal completion.
    pub const OK: Self = Self(0);
    /// An error.
    pub const ERROR: Self = Self(1);
    /// A `return` that has not reached its procedure yet.
    pub const RETURN: Self = Self(2);
    /// A `break`.
    pub const BREAK: Self = Self(3);
    /// A `continue`.
    pub const CONTINUE: Self = Self(4);

    /// The number that `catch` returns for it.
    pub fn number(self) -> i32 {
        self.0
    }
}

/// What raised an error. Unlike the error code, a script cannot forge it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A command or a script.
    Script,
    /// An exceeded limit.
    Limit(Limit),
    /// A [`CancelHandle`](crate::CancelHandle).
    Canceled,
    /// `exit`, with its status. No script can trap it.
    Exit(i32),
}

/// An exceptional completion, with its value, code, trace and return options.
#[derive(Clone, thiserror::Error)]
#[error("{}", self.message())]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    /// The code that applies once `level` procedures have been left.
    code: Code,
    level: u32,
    kind: ErrorKind,
    value: Value,
    error_code: Option<Value>,
    /// `errorInfo`, once there is more to it than the message.
    trace: Option<Value>,
    /// The script supplied the trace, so the command that raised the error is left out of it.
    is_logged: bool,
    line: u32,
    stack: Buffer<Value>,
    path: Path,
    /// The dictionary of options given to `return`, without `-code` and `-level`.
    options: Option<Value>,
    usage: Option<Box<Usage>>,
}

impl Error {
    /// An error with `message`, and the error code `NONE`.
    #[cold]
    pub fn new(message: impl Into<Value>) -> Self {
        Self::completion(Code::ERROR, 0, message.into())
    }

    pub(crate) fn completion(code: Code, level: u32, value: Value) -> Self {
        Self(Box::new(Details {
            code,
            level,
            kind: ErrorKind::Script,
            value,
            error_code: None,
            trace: None,
            is_logged: false,
            line: 1,
            stack: Buffer::new(),
            path: Path::default(),
            options: None,
            usage: None,
        }))
    }

    /// Ends every evaluation under way, and hands `status` to the host.
    pub fn exit(status: i32) -> Self {
        Self::new(format!("exit {status}")).with_code(["TCL", "EXIT"]).with_kind(ErrorKind::Exit(status))
    }

    #[cold]
    pub(crate) fn limit_exceeded(limit: Limit) -> Self {
        let code = match limit {
            Limit::Commands => "COMMANDS",
            Limit::Work => "WORK",
            Limit::Memory => "MEMORY",
            Limit::Disk => "DISK",
            Limit::Time | Limit::RunningTime => "TIME",
        };
        Self::new(format!("{limit} limit exceeded"))
            .with_code(["TCL", "LIMIT", code])
            .with_kind(ErrorKind::Limit(limit))
    }

    pub(crate) fn too_large() -> Self {
        Self::new("max size for a Tcl value (2147483647 bytes) exceeded").with_code(["TCL", "MEMORY"])
    }

    pub(crate) fn out_of_memory() -> Self {
        Self::new("out of memory").with_code(["TCL", "MEMORY"])
    }

    /// Nesting of `what` (a plural) beyond a fixed or configured limit.
    #[cold]
    pub fn too_deep(what: &str) -> Self {
        Self::new(format!("too many nested {what} (infinite loop?)")).with_code(TOO_DEEP)
    }

    /// Whether its code is that of [`too_deep`](Self::too_deep).
    pub(crate) fn is_too_deep(&self) -> bool {
        self.error_code().with_items(|words| Some(words.iter().map(Value::as_str).eq(TOO_DEEP.map(Some))))
            == Some(true)
    }

    /// Sets the words of `errorCode`. If a huge message has used up the budget, the result is the
    /// limit's error.
    #[must_use]
    pub fn with_code<T: Into<Value>>(self, words: impl IntoIterator<Item = T>) -> Self {
        // A message that quotes a huge word has been charged unchecked, and the code may quote it again.
        if self.0.value.as_str().is_some_and(|message| message.len() > LONGEST_CONTEXT)
            && let Err(refusal) = crate::budget::work(1)
        {
            return refusal;
        }
        self.with_code_list(Buffer::<Value>::collect_overdrawing(words.into_iter().map(Into::into)).into())
    }

    /// Sets `errorCode` to a list.
    #[must_use]
    pub fn with_code_list(mut self, list: Value) -> Self {
        self.0.error_code = Some(list);
        self
    }

    /// Replaces the message, and keeps the rest.
    #[must_use]
    pub fn with_message(mut self, message: impl Into<Value>) -> Self {
        self.0.value = message.into();
        self.0.usage = None;
        self
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Adds an indented line such as `("foreach" body line 2)` to the trace of an error. Other
    /// completions have no trace, and pass unchanged.
    #[must_use]
    pub fn with_context(mut self, context: impl fmt::Display) -> Self {
        if self.is_error() {
            let mut line = ContextLine(String::with_capacity(128) + "\n    ");
            if write!(line, "{context}").is_err() {
                line.0.push_str("...)");
            }
            self.add_to_trace(&line.0);
        }
        self
    }

    /// Adds `(PLACE line N)` to the trace of an error, with the line of the script that failed.
    #[must_use]
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        let line = self.line();
        self.with_context(format_args!("({place} line {line})"))
    }

    /// Appends `text` to the trace as it is. A trace that no longer fits the budget stops growing.
    pub(crate) fn add_to_trace(&mut self, text: &str) {
        self.add_pieces_to_trace(&[text]);
    }

    fn add_pieces_to_trace(&mut self, pieces: &[&str]) {
        let details = &mut *self.0;
        let trace = details.trace.get_or_insert_with(|| details.value.clone());
        if details.kind == ErrorKind::Script {
            let _ = trace.append_with_room(pieces, TRACE_ROOM);
        } else if let Some(start) = trace.as_str().filter(|start| start.len() < UNMETERED_TRACE) {
            // The budget that has run out would refuse this, and the host wants to know where it did.
            *trace = format!("{start}{}", Abridged(&pieces.concat(), UNMETERED_TRACE)).into();
        }
    }

    /// Adds `(KIND "NAME" line N)` to the trace of an error, as [`within`](Self::within) would.
    #[must_use]
    pub(crate) fn within_named(mut self, kind: &str, name: Abridged<'_>) -> Self {
        let ([name, dots], mut digits) = (name.pieces(), itoa::Buffer::new());
        self.add_pieces_to_trace(&[
            "\n    (",
            kind,
            " \"",
            name,
            dots,
            "\" line ",
            digits.format(self.line()),
            ")",
        ]);
        self
    }

    /// Records in the trace that the error came out of `command`, which starts on `line`.
    pub fn log_command(&mut self, command: &str, line: u32) {
        if !self.is_error() || std::mem::take(&mut self.0.is_logged) {
            return;
        }
        self.0.line = line;
        let verb = if self.0.trace.is_none() { "while executing" } else { "invoked from within" };
        let [command, dots] = Abridged(command, 150).pieces();
        self.add_pieces_to_trace(&["\n    ", verb, "\n\"", command, dots, "\""]);
    }

    /// Leaves out of the trace the next command that the error comes out of.
    #[must_use]
    pub fn skipping_next_command(mut self) -> Self {
        self.0.is_logged |= self.is_error();
        self
    }

    pub(crate) fn is_logged(&self) -> bool {
        self.0.is_logged
    }

    pub(crate) fn set_logged(&mut self, is_logged: bool) {
        self.0.is_logged = is_logged;
    }

    pub(crate) fn set_line(&mut self, line: u32) {
        self.0.line = line;
    }

    /// `-errorstack`, or nothing if that does not fit the budget.
    pub(crate) fn stack(&self) -> Value {
        Value::list_from_slice(&self.0.stack).unwrap_or_default()
    }

    /// Drops the parts that may hold a script's own values, which could print as anything.
    pub(crate) fn without_structure(mut self) -> Self {
        self.0.stack = Buffer::new();
        self.0.options = None;
        self
    }

    /// The words of `-errorstack` so far.
    pub(crate) fn stack_mut(&mut self) -> &mut Buffer<Value> {
        &mut self.0.stack
    }

    /// The code that `catch` would return here.
    #[inline]
    pub fn code(&self) -> Code {
        if self.0.level > 0 { Code::RETURN } else { self.0.code }
    }

    /// Whether this is an error, and not a `return`, `break` or the like.
    #[inline]
    pub fn is_error(&self) -> bool {
        self.code() == Code::ERROR
    }

    /// What raised it.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether a limit, a cancellation or `exit` raised it. Code that ignores or rewords errors
    /// must pass these on.
    pub fn is_fatal(&self) -> bool {
        self.0.kind != ErrorKind::Script
    }

    /// The message of an error, or the value of a `return`.
    pub fn value(&self) -> &Value {
        &self.0.value
    }

    /// The message as a string, or the reason why it cannot be printed.
    pub fn message(&self) -> String {
        match self.0.value.text() {
            Ok(text) => text.to_string(),
            Err(reason) => reason.0.value.as_str().unwrap_or_default().to_owned(),
        }
    }

    /// `errorCode`.
    pub fn error_code(&self) -> Value {
        self.0.error_code.clone().unwrap_or_else(|| "NONE".into())
    }

    /// `errorInfo`: the message, and the commands that the error passed through.
    pub fn trace(&self) -> &Value {
        self.0.trace.as_ref().unwrap_or(&self.0.value)
    }

    /// The line, within the last script left, of the command that failed.
    pub fn line(&self) -> u32 {
        self.0.line
    }

    /// Where it happened, in all the scripts and procedures that it has come out of. An error that a script
    /// catches and raises anew starts there.
    ///
    /// It is worked out on each call, within an allowance of its own of about ten milliseconds.
    pub fn traceback(&self) -> Traceback {
        Traceback::along(&self.0.path)
    }

    pub(crate) fn path_mut(&mut self) -> &mut Path {
        &mut self.0.path
    }

    /// Takes over the path of an `earlier` exception, whose place this error takes.
    #[must_use]
    pub(crate) fn in_place_of(mut self, earlier: Self) -> Self {
        self.0.path = earlier.0.path;
        self
    }

    /// What a `return` becomes on leaving a procedure or a sourced file. Anything else is unchanged.
    ///
    /// # Errors
    /// Whatever is still exceptional afterwards.
    pub(crate) fn leave_procedure(mut self) -> Result<Value> {
        self.0.level = self.0.level.saturating_sub(1);
        if self.code() == Code::OK { Ok(self.0.value) } else { Err(self) }
    }

    /// Turns a `break`, `continue` or other code that nothing handled into an error.
    #[must_use]
    pub(crate) fn into_unexpected(self) -> Self {
        let message = match self.code() {
            Code::ERROR => return self,
            Code::BREAK => "invoked \"break\" outside of a loop".to_owned(),
            Code::CONTINUE => "invoked \"continue\" outside of a loop".to_owned(),
            Code(number) => format!("command returned bad code: {number}"),
        };
        let mut error = Self::new(message).with_code([
            "TCL".into(),
            "UNEXPECTED_RESULT_CODE".into(),
            Value::from(self.code().0),
        ]);
        error.0.line = self.0.line;
        error.in_place_of(self)
    }

    /// The same error, with its values [imported](Value::imported). If they do not fit the budget,
    /// the result is the limit's error.
    #[must_use]
    pub fn imported(mut self) -> Self {
        // What is ending the script anyway says more about where it was.
        self.import().err().filter(|_| !self.is_fatal()).unwrap_or(self)
    }

    pub(crate) fn import(&mut self) -> Result<()> {
        let Details { value, error_code, trace, options, stack, usage, .. } = &mut *self.0;
        let optional = [error_code, trace, options].into_iter().flatten();
        let usage = usage.iter_mut().flat_map(|usage| usage.values_mut());
        optional.chain([value]).chain(stack.iter_mut()).chain(usage).try_for_each(Value::import)
    }

    /// Every value that travels with the error.
    pub(crate) fn values(&self) -> impl Iterator<Item = &Value> {
        let details = &*self.0;
        let optional = [&details.error_code, &details.trace, &details.options];
        optional.into_iter().flatten().chain([&details.value]).chain(details.stack.iter())
    }
}

/// The room that a trace starts with, which lasts for a few levels.
const TRACE_ROOM: usize = 256;
/// Bytes of trace that the error of an exhausted budget may still gather.
const UNMETERED_TRACE: usize = 8 << 10;
/// Every frame that an error unwinds adds a line, also once the budget has run out.
const LONGEST_CONTEXT: usize = 8 << 10;

/// A line of a trace, which refuses to grow past [`LONGEST_CONTEXT`].
struct ContextLine(String);

impl Write for ContextLine {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fitting = &text[..text.floor_char_boundary(LONGEST_CONTEXT - self.0.len())];
        self.0.push_str(fitting);
        if fitting.len() == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Error")
            .field("code", &self.code().0)
            .field("kind", &self.0.kind)
            .field("trace", self.trace())
            .finish_non_exhaustive()
    }
}

/// Displays at most so many bytes of a text, with `...` if there are more.
pub(crate) struct Abridged<'a>(pub(crate) &'a str, pub(crate) usize);

impl<'a> Abridged<'a> {
    fn pieces(&self) -> [&'a str; 2] {
        let Self(text, most) = *self;
        [&text[..text.floor_char_boundary(most)], if text.len() > most { "..." } else { "" }]
    }
}

impl fmt::Display for Abridged<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces().into_iter().try_for_each(|piece| formatter.write_str(piece))
    }
}
