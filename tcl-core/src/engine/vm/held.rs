//! The instructions of an inlined `try`, which holds an outcome in a temporary while its clauses run.

use std::rc::Rc;

use super::operands::Window;
use crate::engine::compile::Operand;
use crate::{Code, Error, Interp, Result, Value};

impl Interp {
    /// The exception in `held`. A normal outcome is held as an ordinary value.
    fn exception_in(&mut self, window: Window<'_>, held: Operand) -> Result<Option<Rc<Error>>> {
        Ok(self.read(window, held)?.cached())
    }

    pub(super) fn hold(&mut self, window: Window<'_>, earlier: Operand) -> Result<Value> {
        let Some(mut error) = self.state.fiber.caught.take() else { return Ok(Value::EMPTY) };
        if earlier != Operand::NONE && !error.is_fatal() {
            let earlier = self.exception_in(window, earlier)?;
            error.set_option(
                "-during",
                earlier.map_or_else(|| self.normal_options(), |earlier| earlier.options())?,
            )?;
        }
        Ok(Value::opaque(error))
    }

    pub(super) fn selects(&mut self, window: Window<'_>, held: Operand, selector: Operand) -> Result<bool> {
        let selector = self.read(window, selector)?.to_list()?;
        let code = selector[0].to_i32()?;
        match self.exception_in(window, held)? {
            Some(error) => {
                Ok(error.code().number() == code && error.code_starts_with(&selector[1].to_list()?)?)
            }
            None => Ok(code == Code::OK.number()),
        }
    }

    pub(super) fn reveal(
        &mut self,
        window: Window<'_>,
        held: Operand,
        result: Operand,
        options: Operand,
    ) -> Result<()> {
        self.state.fiber.caught = self.exception_in(window, held)?.map(Rc::unwrap_or_clone);
        self.report_caught(window, Operand::NONE, result, options)
    }

    pub(super) fn rethrow(&mut self, window: Window<'_>, held: Operand) -> Result<()> {
        let Some(mut error) = self.exception_in(window, held)?.map(Rc::unwrap_or_clone) else {
            return Ok(());
        };
        // Its trace already says where in this code it came from.
        error.set_logged(true);
        Err(error)
    }
}
