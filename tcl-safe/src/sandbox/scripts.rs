//! Scripts with names, prepared scripts, and formulas.

use tcl_core::convert::{FromValue, Function};
use tcl_core::{Interp, Script, Value};

use super::{Builder, Error, Sandbox, Template};

impl Builder {
    /// As [`function`](Self::function), for one that formulas and `expr` call as `name(a, b)`.
    pub fn math_function<Parameters: 'static>(self, name: &str, function: impl Function<Parameters>) -> Self {
        self.function(&format!("::tcl::mathfunc::{name}"), function)
    }
}

impl Sandbox {
    /// As [`eval`](Self::eval), under a name such as that of the script's file. A
    /// [traceback](Self::traceback) gives it for the script, and for the procedures that it defines.
    ///
    /// # Errors
    /// Whatever ended the script.
    pub fn eval_named(&mut self, name: &str, script: &str) -> Result<String, Error> {
        self.run(|interp| interp.eval_named(name, Value::string(script)?))
    }

    /// Compiles a script, as one call under the limits, for [`run_script`](Self::run_script) in any sandbox
    /// of this thread. It counts against this one's memory for as long as it is kept.
    ///
    /// # Errors
    /// A limit, or a script that cannot be split into commands. [`check`](crate::check) also finds the
    /// syntax errors in bodies, which are raised only when those run.
    pub fn prepare(&mut self, name: &str, source: &str) -> Result<Script, Error> {
        self.prepare_with(|interp| interp.prepare(name, source))
    }

    /// As [`prepare`](Self::prepare), for an expression that may read global variables and call
    /// [functions](Builder::math_function), and may run no command.
    ///
    /// # Errors
    /// A limit, a syntax error, or a command in brackets, for which the code is `TCL FORMULA COMMAND`.
    pub fn prepare_formula(&mut self, name: &str, source: &str) -> Result<Script, Error> {
        self.prepare_with(|interp| interp.prepare_formula(name, source))
    }

    /// Runs a prepared script or formula at the global level, and converts its result.
    ///
    /// # Errors
    /// Whatever ended it, or [`Error::Conversion`].
    pub fn run_script<T: FromValue>(&mut self, script: &Script) -> Result<T, Error> {
        self.run_alone(|interp| interp.run_script(script))
    }

    /// Prepares a [formula](Self::prepare_formula) and runs it, as one call.
    ///
    /// # Errors
    /// Those of either step.
    pub fn eval_formula<T: FromValue>(&mut self, formula: &str) -> Result<T, Error> {
        self.run(|interp| {
            let formula = interp.prepare_formula("formula", formula)?;
            interp.run_script(&formula)
        })
    }

    fn prepare_with(
        &mut self,
        prepare: impl FnOnce(&mut Interp) -> tcl_core::Result<Script>,
    ) -> Result<Script, Error> {
        let mut prepared = None;
        self.run::<()>(|interp| {
            prepared = Some(prepare(interp)?);
            Ok(Value::EMPTY)
        })?;
        Ok(prepared.expect("a call that succeeds has run"))
    }
}

impl Template {
    /// As [`Sandbox::prepare`], at the cost of no fork that runs it.
    ///
    /// # Errors
    /// Those of [`fork`](Self::fork) and of `Sandbox::prepare`.
    pub fn prepare(&self, name: &str, source: &str) -> Result<Script, Error> {
        self.fork()?.prepare(name, source)
    }

    /// As [`Sandbox::prepare_formula`], at the cost of no fork that runs it.
    ///
    /// # Errors
    /// Those of [`fork`](Self::fork) and of `Sandbox::prepare_formula`.
    pub fn prepare_formula(&self, name: &str, source: &str) -> Result<Script, Error> {
        self.fork()?.prepare_formula(name, source)
    }
}
