//! Calling and leaving procedures, lambdas and methods.

use std::any::Any;
use std::rc::Rc;

use super::declared::Declared;
use super::fiber::{Activation, Frame, FrameKind};
use super::objects::MethodCall;
use crate::base::error::Abridged;
use crate::engine::command::Implementation;
use crate::engine::command::procedure::Procedure;
use crate::engine::compile::{Bytecode, Unit};
use crate::{Code, Command, Error, Interp, NamespaceId, Result, Step, Text, Value, budget};

/// What an object system attaches to the scope of a method or a definition script.
pub(crate) trait CallContext: Any {
    /// What error traces call the body, such as `class "::Shape" method "area"`.
    fn describe(&self, interp: &Interp) -> String;

    /// What a traceback calls the body, such as `::Shape area`.
    fn name(&self, _interp: &Interp) -> Value {
        Value::EMPTY
    }

    /// Variables of the namespace that the body sees without naming them in `variable`.
    fn declared_variables(&self) -> &[Text] {
        &[]
    }

    /// What `info frame` says of the body, such as `method area class ::Shape`.
    fn frame_details(&self, _interp: &Interp) -> Option<[(&'static str, Value); 2]> {
        None
    }

    /// The `definition` of the body's procedure, by which `info frame` finds its file.
    fn definition(&self) -> Option<Rc<crate::engine::source::Trail>> {
        None
    }
}

/// Whose scope it is.
#[cfg_attr(not(feature = "oo"), expect(dead_code, reason = "only an object system makes the last two"))]
pub(crate) enum Callee {
    None,
    Procedure(Command),
    Lambda,
    Method(MethodCall),
    Context(Rc<dyn CallContext>),
}

impl Callee {
    /// What the object system attached, if the scope is one of its own.
    #[inline]
    pub(crate) fn context(&self) -> Option<&dyn CallContext> {
        match self {
            Self::Method(call) => Some(call.chain.context(call.position as usize)),
            Self::Context(context) => Some(&**context),
            _ => None,
        }
    }
}

pub(crate) struct Call<'a> {
    pub(crate) procedure: &'a Procedure,
    pub(crate) namespace: NamespaceId,
    /// How many of the words come before the arguments.
    pub(crate) skip: usize,
    pub(crate) declared: Option<&'a Declared>,
}

impl Interp {
    #[inline(never)]
    pub(super) fn begin_procedure(
        &mut self,
        command: &Command,
        procedure: &Procedure,
        words: &[Value],
    ) -> Result<Step> {
        let call = Call { procedure, namespace: command.namespace(), skip: 1, declared: None };
        self.begin_call(call, words, || Callee::Procedure(command.clone()))
    }

    /// It is inlined into one function for each kind of callee, which is then built in its place.
    #[inline(always)]
    pub(crate) fn begin_call(
        &mut self,
        call: Call<'_>,
        words: &[Value],
        callee: impl FnOnce() -> Callee,
    ) -> Result<Step> {
        let Call { procedure, namespace, skip, declared } = call;
        let (name, arguments) = words.split_at(skip);
        let is_exact = procedure.takes_exactly(arguments.len());
        if !is_exact && !procedure.accepts(arguments.len()) {
            return Err(wrong_args(procedure, name, matches!(callee(), Callee::Lambda)));
        }
        let known = procedure.bytecode.borrow().clone().filter(|code| self.is_current(code, namespace));
        let code = known.map_or_else(|| self.compile_procedure(procedure, namespace), Ok)?;
        let (fiber, count) = (&mut *self.state.fiber, words.len() + code.registers.len());
        fiber.frames.make_room()?;
        fiber.scopes.make_room()?;
        fiber.registers.reserve(count)?;

        let start = fiber.registers.top();
        let (copies, locals) = fiber.registers.take(count).1.split_at_mut(words.len());
        let mut named = arguments;
        if !is_exact {
            match procedure.fill_rest(locals, arguments) {
                Ok(given) => named = given,
                Err(refusal) => {
                    fiber.registers.truncate(start);
                    return Err(refusal);
                }
            }
        }
        copies.iter_mut().zip(words).for_each(|(copy, word)| copy.fill(word.clone()));
        locals.iter_mut().zip(named).for_each(|(local, argument)| local.fill(argument.clone()));
        let base = start + words.len();
        if let Some(declared) = declared {
            crate::budget::accrue(declared.cost());
            if !declared.link(&code, self.state.namespaces.get(namespace), locals) {
                self.make_declared_variables(declared, namespace, base);
            }
        }
        self.state.push_scope(namespace, callee(), Some(code.clone()), start..base);
        self.activate(code, base);
        Ok(Step::RUN)
    }

    #[inline(never)]
    fn compile_procedure(&mut self, procedure: &Procedure, namespace: NamespaceId) -> Result<Rc<Bytecode>> {
        let code = self.retrying(|interp| {
            interp.compile(&procedure.body, Unit::Body, namespace, &procedure.parameters)
        })?;
        procedure.bytecode.replace(Some(code.clone()));
        Ok(code)
    }

    /// Compiles the procedures that have not run yet, so that no copy of the interpreter pays for
    /// it, or does other work than the next. One that cannot be compiled fails when it is called.
    pub(crate) fn compile_procedures(&self) {
        for command in self.state.commands.unfrozen().take_while(|_| budget::work(1).is_ok()) {
            if let Implementation::Procedure(procedure) = command.implementation()
                && procedure.bytecode.borrow().is_none()
            {
                procedure.bytecode.replace(
                    self.compile(&procedure.body, Unit::Body, command.namespace(), &procedure.parameters)
                        .ok(),
                );
            }
        }
    }

    /// Ends the running procedure from a control command, as `return` does.
    pub(crate) fn begin_return(&mut self) -> Result<Step> {
        let fiber = &mut *self.state.fiber;
        match fiber.frames.last() {
            // No exception is needed where nothing could catch it.
            Some(&Frame { kind: FrameKind::Activation(Activation { ref code, pc, .. }), depth, .. })
                if code.unit == Unit::Body && code.handler_at(pc, Code::RETURN).is_none() =>
            {
                fiber.depth = depth;
                self.finish(Ok(Value::EMPTY))
            }
            _ => Err(Error::completion(Code::OK, 1, Value::EMPTY)),
        }
    }

    /// Ends the procedure whose frame has just been popped.
    pub(super) fn leave_procedure(&mut self, result: Result<Value>) -> Result<Step> {
        let result = result.or_else(|error| self.settle_exception(error));
        match self.pop_scope() {
            Some((namespace, words)) if result.is_ok() => self.begin_tail_call(namespace, words),
            _ => result.map(Step::from),
        }
    }

    #[inline(never)]
    fn settle_exception(&mut self, error: Error) -> Result<Value> {
        let error = match error.code() {
            Code::RETURN => return self.settle_return(error),
            Code::BREAK | Code::CONTINUE => {
                error.into_unexpected().with_code(["TCL", "RESULT", "UNEXPECTED"])
            }
            Code::ERROR => error,
            _ => return Err(error),
        };
        let fiber = &self.state.fiber;
        let scope = fiber.scope();
        // A name that does not print within the budget is left out, since the error matters more.
        let word =
            |position| fiber.words(scope).nth(position).and_then(|word| word.text().ok()).unwrap_or_default();
        Err(match &scope.callee {
            Callee::Lambda => error.within_named("lambda term", Abridged(&word(1), 60)),
            callee if let Some(context) = callee.context() => error.within(context.describe(self)),
            _ => error.within_named("procedure", Abridged(&word(0), 60)),
        })
    }

    /// Takes one level off a `return`, keeping its options for a `catch` if that makes it normal.
    ///
    /// # Errors
    /// Whatever is still exceptional afterwards.
    pub fn settle_return(&mut self, error: Error) -> Result<Value> {
        let options = error.extra_options().cloned();
        let value = error.leave_procedure()?;
        self.state.normal_options = options.map(|options| (self.state.budget.commands_used(), options));
        Ok(value)
    }

    /// The procedure's frame is gone by now, so a chain of tail calls uses no stack.
    #[inline(never)]
    fn begin_tail_call(&mut self, namespace: NamespaceId, call: Value) -> Result<Step> {
        if self.state.namespaces.get(namespace).is_some() && !self.state.namespaces.is_alive(namespace) {
            self.require_namespace(&self.namespace_name(namespace))?;
        }
        let (fiber, words) = (&mut self.state.fiber, call.to_list()?);
        fiber.depth = fiber.depth.saturating_sub(1);
        // Traces name the call, in place of any earlier one of the chain.
        match fiber.frames.last_mut().map(|frame| &mut frame.kind) {
            Some(FrameKind::Words(earlier)) => *earlier = call,
            _ => fiber.push(FrameKind::Words(call))?,
        }
        self.begin_invoke_from(namespace, &words).map_err(Error::with_fixed_usage)
    }
}

#[cold]
fn wrong_args(procedure: &Procedure, name: &[Value], is_lambda: bool) -> Error {
    if is_lambda {
        procedure.wrong_args(&[name[0].clone(), "lambdaExpr".into()])
    } else {
        procedure.wrong_args(name)
    }
}
