//! The command prefix behind a reflected channel or transform, and calling its methods.

#![expect(clippy::disallowed_types, reason = "each of the known methods at most once")]

use std::cell::Cell;

use rustix::io::Errno;
use tcl_core::{Buffer, Choices, Error, Extension, Interp, InterpId, List, Result, Text, Value};

use crate::Access;
use crate::channel::device::Fault;

/// How many handlers an engine has made.
#[derive(Default)]
struct Counts {
    channels: u64,
    transforms: u64,
}

impl Extension for Counts {}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Channel,
    Transform,
}

pub(super) struct Handler {
    pub(super) owner: InterpId,
    /// What the methods get as their first argument.
    pub(super) handle: Text,
    prefix: List,
    methods: Vec<&'static str>,
    is_finalized: Cell<bool>,
}

/// The methods that a kind of handler may have, as [`Choices`] wants them.
pub(super) type Methods = &'static [(&'static str, &'static str)];

pub(super) const fn self_named<const N: usize>(names: [&str; N]) -> [(&str, &str); N] {
    let mut pairs = [("", ""); N];
    let mut position = 0;
    while position < N {
        pairs[position] = (names[position], names[position]);
        position += 1;
    }
    pairs
}

/// The words for a set of directions.
pub(super) fn direction_list(access: Access) -> Result<Value> {
    Value::list(access.directions().map(|direction| direction.verb()))
}

impl Handler {
    /// Calls `initialize`, which must answer with some of the `known` methods, and all the `required`.
    pub(super) fn initialize(
        interp: &mut Interp,
        kind: Kind,
        prefix: &Value,
        access: Access,
        known: Methods,
        required: &[&str],
    ) -> Result<Self> {
        let counts = interp.engine_extension_mut::<Counts>();
        let (stem, count) = match kind {
            Kind::Channel => ("rc", &mut counts.channels),
            Kind::Transform => ("rt", &mut counts.transforms),
        };
        let handle = format!("{stem}{count}").into();
        *count += 1;
        let mut handler = Self {
            owner: interp.id(),
            handle,
            prefix: prefix.to_list()?,
            methods: Vec::new(),
            is_finalized: Cell::new(false),
        };
        let answer = handler.call(interp, "initialize", &[direction_list(access)?], Ok)?;
        let complaint =
            |what: String| Ok(message!("chan handler \"{} initialize\" returned {what}", prefix.text()?));
        let reword = |error: Error, message: Result<String>| match message {
            Ok(message) if !error.is_fatal() => error.with_message(message),
            message => message.err().unwrap_or(error),
        };
        let names = answer.to_list().map_err(|error| {
            reword(error, answer.text().and_then(|answer| complaint(message!("non-list: {answer}"))))
        })?;
        for name in names.iter().rev() {
            tcl_core::budget::work(10)?;
            let method = Choices::new("method", known).exact().pick(name).map_err(|error| {
                let message = complaint(error.message());
                reword(error, message)
            })?;
            if !handler.supports(method) {
                handler.methods.push(method);
            }
        }
        handler.demand(
            required.iter().all(|method| handler.supports(method)),
            "does not support all required methods",
        )?;
        Ok(handler)
    }

    pub(super) fn supports(&self, method: &str) -> bool {
        self.methods.contains(&method)
    }

    /// Fails with `complaint` about the handler unless `is_met`.
    pub(super) fn demand(&self, is_met: bool, complaint: &str) -> Result<()> {
        if is_met {
            return Ok(());
        }
        Err(Error::new(message!("chan handler \"{}\" {complaint}", Value::from(self.prefix.clone()).text()?)))
    }

    /// Fails if it has `method` without `needed`.
    pub(super) fn demand_companion(&self, method: &str, needed: &str) -> Result<()> {
        self.demand(
            !self.supports(method) || self.supports(needed),
            &message!("supports \"{method}\" but not \"{needed}\""),
        )
    }

    pub(super) fn is_finalized(&self) -> bool {
        self.is_finalized.get()
    }

    /// Calls `method` at the owner's global level. The owner also pays for `convert`, which makes
    /// of the result something of bounded size. A value in that has yet to be [imported](Value::imported).
    pub(super) fn call<T>(
        &self,
        interp: &mut Interp,
        method: &str,
        arguments: &[Value],
        convert: impl FnOnce(Value) -> Result<T>,
    ) -> Result<T> {
        let owner_lost = || Error::new("Owner lost");
        if !interp.exists(self.owner) || self.is_finalized() && method != "finalize" {
            return Err(owner_lost());
        }
        let outcome = interp.with_interp(self.owner, |interp| {
            let mut words = Buffer::with_capacity(self.prefix.len() + 2 + arguments.len())?;
            words.extend_from_slice(&self.prefix)?;
            words.extend_from_slice(&[method.into(), self.handle.clone().into()])?;
            words.extend_from_slice(arguments)?;
            let command = Value::from(words);
            let result = interp.eval_global(command.clone()).map_err(|error| {
                let error = if error.is_error() { error } else { bad_code(&error, &command) };
                interp
                    .export_error(error)
                    .with_context(format_args!("(chan handler subcommand \"{method}\")"))
            })?;
            interp.check_export(std::slice::from_ref(&result))?;
            convert(result)
        });
        match outcome {
            Some(Err(error)) if !error.is_fatal() && !interp.exists(self.owner) => Err(owner_lost()),
            outcome => outcome.unwrap_or_else(|| Err(owner_lost())).map_err(Error::imported),
        }
    }

    /// Calls a method whose failures do not count, unless they end the script.
    pub(super) fn inform(&self, interp: &mut Interp, method: &str, arguments: &[Value]) -> Result<()> {
        self.call(interp, method, arguments, |_| Ok(()))
            .or_else(|error| if error.is_fatal() { Err(error) } else { Ok(()) })
    }

    /// Whether there is nobody to call, and nobody who would want to know.
    pub(super) fn is_orphaned(&self, interp: &Interp) -> bool {
        !interp.exists(self.owner) && !interp.exists(interp.id())
    }

    /// Calls `finalize`, once.
    pub(super) fn finalize(&self, interp: &mut Interp) -> Result<()> {
        if self.is_finalized.replace(true) || self.is_orphaned(interp) {
            return Ok(());
        }
        self.call(interp, "finalize", &[], |_| Ok(()))
    }
}

fn bad_code(completion: &Error, command: &Value) -> Error {
    let mut error = Error::new(format!("chan handler returned bad code: {}", completion.code().number()));
    error.log_command(&command.text().unwrap_or_default(), 1);
    error
}

/// A handler stands for a system error by raising `EAGAIN`, or an error number made negative.
pub(super) fn as_fault(error: Error) -> Fault {
    match error.value().to_i32() {
        _ if error.value().is_word("EAGAIN") => Errno::AGAIN.into(),
        Ok(number @ -4095..0) => std::io::Error::from_raw_os_error(-number).into(),
        _ => error.into(),
    }
}
