//! A command prefix that the host keeps for later.

use super::{Context, FromValue, ToArguments, ToValue};
use crate::{Buffer, Charge, Interp, Result, Value};

/// A command prefix that a script hands over for a later call: a command's name and any first
/// arguments, such as `log warning`, `$object method` or `apply {x {...}}`.
///
/// It counts against the memory limit of the script for as long as the host keeps it. It holds words
/// and no authority: they mean what they mean in the interpreter that it is called in.
///
/// ```
/// use tcl_core::convert::{Callback, FromValue};
///
/// let mut interp = tcl_core::Interp::new();
/// let callback = Callback::from_value(&interp.eval("list apply {{a b} {expr {$a * $b}}} 6")?)?;
/// assert_eq!(callback.call(&mut interp, (7,))?.to_i64()?, 42);
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Callback {
    prefix: Value,
    _charge: Charge,
}

impl Callback {
    /// Calls it at the global level. The arguments are added as words, and are never parsed as script.
    ///
    /// # Errors
    /// As for [`Interp::eval`].
    pub fn call(&self, interp: &mut Interp, arguments: impl ToArguments) -> Result<Value> {
        interp.run(|interp| {
            let mut words = Buffer::from_slice(&self.prefix.to_list()?)?;
            words.extend_from_slice(&arguments.to_arguments_in(&mut Context::new(interp))?)?;
            interp.enter_global_level();
            interp.begin_eval(&Value::from(words).imported()?)
        })
    }
}

impl FromValue for Callback {
    const NOUN: &'static str = "command";

    fn from_value(value: &Value) -> Result<Self> {
        // With no words of its own, it would run the host's first argument as a command.
        if value.to_list()?.is_empty() {
            return Err(value.expected("command prefix", "COMMAND"));
        }
        // The host's collection of them may be half empty.
        Ok(Self { prefix: value.clone(), _charge: Charge::new(2 * size_of::<Self>())? })
    }
}

impl ToValue for Callback {
    fn to_value(&self) -> Result<Value> {
        Ok(self.prefix.clone())
    }
}
