//! Errors that have no caller to return to, and the handlers that hear of them.

use super::schedule::Action;
use crate::{Buffer, Charge, Code, Error, ErrorKind, Extension, Interp, Result, Value};

const DEFAULT_HANDLER: &str = "::tcl::Bgerror";
/// An error's record.
const REPORT_BYTES: usize = 256;

#[derive(Default)]
pub(super) struct Background {
    pub(super) handler: Option<Value>,
    pub(super) reports: Buffer<(Error, Charge)>,
}

impl Background {
    pub(super) fn queue(&mut self, error: Error) {
        self.reports.push_overdrawing((error, Charge::overdraw(REPORT_BYTES)));
    }
}

impl Extension for Background {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(Self { handler: Some(self.handler.clone()?), reports: Buffer::new() }))
    }
}

impl Interp {
    /// Queues `error` for the current interpreter's handler, which runs when the engine is idle.
    pub fn background_error(&mut self, error: Error) {
        if self.check_alive().is_err() {
            return;
        }
        if let ErrorKind::Exit(_) = error.kind() {
            self.event_loop().exit = Some(error);
            return;
        }
        if let Some(listener) = self.event_loop().listener {
            listener(self, &error.clone().into_unexpected());
        }
        let background = self.extension_mut::<Background>();
        background.queue(error);
        if background.reports.len() == 1 {
            self.add_task(None, Action::ReportErrors);
        }
    }

    /// The command prefix that gets each background error's message and return options.
    pub fn background_handler(&self) -> Value {
        let handler = self.extension::<Background>().and_then(|background| background.handler.clone());
        handler.unwrap_or_else(|| DEFAULT_HANDLER.into())
    }

    /// Sets what [`background_handler`](Self::background_handler) returns.
    pub fn set_background_handler(&mut self, prefix: Value) {
        self.extension_mut::<Background>().handler = Some(prefix);
    }

    pub(super) fn report_background_errors(&mut self) {
        // Errors that arise meanwhile wait for another round, so that a handler cannot hold up the loop.
        let mut reports = std::mem::take(&mut self.extension_mut::<Background>().reports);
        for (error, _charge) in reports.drain(0..reports.len()) {
            let Err(failure) = self.call_background_handler(&error) else { continue };
            match (failure.kind(), failure.code()) {
                (ErrorKind::Exit(_), _) => return self.background_error(failure),
                (_, Code::BREAK) => return,
                (_, Code::ERROR) if !self.is_safe() => {
                    let trace = failure.trace().text().unwrap_or_default();
                    self.complain(&message!("error in background error handler:\n{trace}"));
                }
                _ => {}
            }
        }
    }

    fn call_background_handler(&mut self, error: &Error) -> Result<()> {
        let mut words = Buffer::from_slice(&self.background_handler().to_list()?)?;
        words.extend_from_slice(&[error.value().clone(), error.options()?])?;
        let outcome = self.run(|interp| {
            // A `break` would become an error on leaving an interpreter that is otherwise idle.
            interp.defer(|_, result| match result {
                Err(error) if error.is_error() => Err(error),
                result => Ok(Value::from(result.is_err_and(|error| error.code() == Code::BREAK)).into()),
            })?;
            interp.enter_global_level();
            interp.begin_eval(&words.into())
        });
        if outcome?.to_bool()? { Err(Error::completion(Code::BREAK, 0, Value::EMPTY)) } else { Ok(()) }
    }

    /// Writes a line to the interpreter's standard error, if it has one.
    fn complain(&mut self, line: &str) {
        if let Some(puts) = ["::tcl::chan::puts", "::puts"].iter().find_map(|name| self.find_command(name)) {
            // There is nobody left to tell of a failure.
            let _ =
                self.run(|interp| interp.begin_command(&puts, &["puts", "stderr", line].map(Value::from)));
        }
    }
}

/// `::tcl::Bgerror`, which passes the message to `bgerror`.
pub(crate) fn default_handler(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let options = args[1].to_dict()?;
    for name in ["-level", "-code"] {
        let missing = || {
            Error::new(message!("missing return option \"{name}\"")).with_code(["TCL", "ARGUMENT", "MISSING"])
        };
        options.get(name).ok_or_else(missing)?.to_i32()?;
    }
    let Err(error) = Error::rethrow(&args[1], args[0].clone()) else { return Ok(Value::EMPTY) };
    let error = error.into_unexpected();
    interp.record_error(&error);
    let call = [Value::from("bgerror"), error.value().clone()];
    let failure = match interp.eval_global(Value::list(&call)?) {
        Err(failure) if failure.is_error() && !failure.is_fatal() => failure,
        result => return result,
    };
    if interp.is_safe() {
        if let Some(hidden) = interp.find_hidden("bgerror") {
            interp.record_error(&error);
            let outcome = interp.run(|interp| interp.begin_command(&hidden, &call));
            return outcome.or_else(|error| if error.is_fatal() { Err(error) } else { Ok(Value::EMPTY) });
        }
    } else if interp.find_command("::bgerror").is_none() {
        interp.complain(&error.trace().text()?);
    } else {
        interp.complain(&format!(
            "bgerror failed to handle background error.\n    Original error: {error}\n    Error in bgerror: {failure}"
        ));
    }
    Ok(Value::EMPTY)
}
