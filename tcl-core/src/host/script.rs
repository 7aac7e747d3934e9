//! Scripts and formulas that are compiled once, and run often.

use std::rc::Rc;

use tcl_parse::expr::{self, Node};
use tcl_parse::{Part, Span, Substitutions};

use crate::base::source::{Link, Root};
use crate::engine::compile::{Bytecode, Unit, parsing, pay_for_parsing};
use crate::{Buffer, Error, Interp, Result, Text, Value, budget};

/// A compiled script or formula, with its name. It is cheap to clone.
///
/// It runs in any interpreter of its thread. One in which a built-in that it uses means something else
/// compiles it afresh, so it never reaches a command that is hidden there.
///
/// ```
/// use tcl_core::Interp;
///
/// let mut interp = Interp::new();
/// let total = interp.prepare_formula("total", "round($price * 1.2)")?;
/// interp.set_var("price", 50)?;
/// assert_eq!(interp.run_script(&total)?.to_i64()?, 60);
///
/// let refusal = interp.prepare_formula("total", "1 + [exit]").unwrap_err();
/// assert_eq!(refusal.to_string(), "commands are not allowed in a formula");
/// assert_eq!(refusal.traceback().frames()[0].column(), 5);
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Script {
    name: Text,
    code: Rc<Bytecode>,
}

impl Script {
    /// The name that errors give for it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its text.
    pub fn source(&self) -> &str {
        &self.code.source
    }
}

impl std::fmt::Debug for Script {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Script").field("name", &self.name).finish_non_exhaustive()
    }
}

/// Why a source is refused, and the part of it that is at fault.
type Refusal = Option<(Error, Span)>;

impl Interp {
    /// Compiles a script. The current interpreter pays for that, and for the script as long as it is kept.
    ///
    /// # Errors
    /// Fails when it does not fit the budget, or cannot be split into commands. A syntax error inside
    /// braces is raised only when that code runs, as always in Tcl: [`check`](crate::check) finds those.
    pub fn prepare(&mut self, name: &str, source: &str) -> Result<Script> {
        self.prepare_unit(name, source, Unit::Script, vet_script)
    }

    /// As [`prepare`](Self::prepare), for an expression that may read variables and call the functions
    /// in `tcl::mathfunc`, and nothing else.
    ///
    /// # Errors
    /// Fails when it does not fit the budget, is no expression, or has a command in brackets anywhere.
    /// The code of that last error is `TCL FORMULA COMMAND`.
    pub fn prepare_formula(&mut self, name: &str, source: &str) -> Result<Script> {
        self.prepare_unit(name, source, Unit::Expression, vet_formula)
    }

    /// Runs a prepared script or formula at the global level.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn run_script(&mut self, script: &Script) -> Result<Value> {
        self.run(|interp| {
            interp.enter_global_level();
            interp.name_next_script(script.name.as_value())?;
            interp.begin_compiled(&script.code)
        })
    }

    fn prepare_unit(
        &mut self,
        name: &str,
        source: &str,
        unit: Unit,
        vet: fn(&str) -> Result<Refusal>,
    ) -> Result<Script> {
        let mut prepared = None;
        self.run(|interp| {
            let (name, source) = (Text::new(name)?, Text::new(source)?);
            if let Some((mut error, command)) = vet(&source)? {
                let line = command.position(&source).line();
                error.log_command(command.text(&source), line as u32);
                let root = Root::File(name.as_value().clone());
                error.path_mut().extend(Link { script: source, command, root }, None);
                return Err(error);
            }
            prepared =
                Some(Script { name, code: interp.compile(&source, unit, interp.global_namespace(), &[])? });
            Ok(Value::EMPTY.into())
        })?;
        Ok(prepared.expect("a run that succeeds has begun"))
    }
}

fn vet_script(source: &str) -> Result<Refusal> {
    parsing::with_commands(source, Span::of(source), |mut commands| {
        let fault = commands.find_map(Result::err);
        Ok(fault.map(|fault| (parsing::syntax_error(&fault), Span::new(fault.offset(), fault.command().end))))
    })
}

fn vet_formula(source: &str) -> Result<Refusal> {
    let _charge = pay_for_parsing(source)?;
    let tree = match expr::parse(source, Span::of(source)) {
        Ok(tree) => tree,
        Err(fault) => {
            let error = Error::new(fault.to_string()).with_code(fault.code());
            return Ok(Some((error, Span::new(fault.offset(), fault.offset()))));
        }
    };
    let mut parts = Buffer::new();
    for (_, node) in tree.nodes() {
        if let Node::Word(word) = node {
            parts.extend_from_slice(word)?;
        }
    }
    parts.reverse();
    while let Some(part) = parts.pop() {
        match part {
            Part::Script(script) => {
                let error = Error::new("commands are not allowed in a formula");
                let brackets = Span::new(script.start - 1, script.end + 1);
                return Ok(Some((error.with_code(["TCL", "FORMULA", "COMMAND"]), brackets)));
            }
            Part::Variable { index: Some(index), .. } => {
                budget::prepay(index.len() / 8)?;
                let mut inner = tcl_parse::substitutions(source, index, Substitutions::ALL).flatten();
                inner.try_for_each(|part| parts.push(part))?;
            }
            _ => {}
        }
    }
    Ok(None)
}
