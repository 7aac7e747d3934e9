//! Typed async closures as commands.

use std::cell::RefCell;
use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;

use super::function::{busy, contained};
use super::{Context, IntoOutcome, Signature};
use crate::{CommandId, Interp, Result};

impl Interp {
    /// As [`define_function`](Self::define_function), from a closure that returns a future. The script
    /// pauses until that is ready, so it has to run under [`run_async`](Self::run_async).
    ///
    /// # Errors
    /// Fails when the command does not fit the budget.
    pub fn define_async_function<Parameters>(
        &mut self,
        name: &str,
        function: impl Signature<Parameters, Output: Future<Output: IntoOutcome>>,
    ) -> Result<CommandId> {
        let function = RefCell::new(function);
        self.define_fn(name, move |interp, arguments| {
            interp.check_can_pause()?;
            interp.check_export(arguments)?;
            let mut future = pin!(contained(|| {
                let mut function =
                    function.try_borrow_mut().map_err(|_| busy("host function is already running"))?;
                function.apply(&Context::new(interp), arguments)
            })?);
            let outcome = interp.wait_for(poll_fn(|context| {
                contained(|| Ok(future.as_mut().poll(context)))
                    .map_or_else(|panic| Poll::Ready(Err(panic)), |poll| poll.map(Ok))
            }))??;
            contained(|| outcome.into_outcome_in(&mut Context::new(interp)))
        })
    }
}
