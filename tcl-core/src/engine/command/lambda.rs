//! Anonymous procedures, and `apply`.

use std::rc::Rc;

use super::procedure::Procedure;
use crate::base::error::Abridged;
use crate::engine::interp::State;
use crate::engine::vm::{Call, Callee};
use crate::{Builtin, Error, Interp, Result, Step, Text, Value};

/// It stands alone so that the VM can tell it by its address.
pub(crate) static APPLY: Builtin = Builtin::control("apply", "lambdaExpr ?arg ...?", apply);

/// What a lambda's value caches.
pub(crate) struct Lambda {
    pub(crate) procedure: Procedure,
    /// Its full name, unless it is the global one.
    pub(crate) namespace: Option<Text>,
}

impl Lambda {
    /// The lambda that `value` spells, if it or another value of its text has been applied.
    #[inline(always)]
    pub(crate) fn known(state: &State, value: &Value) -> Option<Rc<Self>> {
        value.cached().or_else(|| {
            let lambda = state.recent_sources.lambdas.get(&value.text().ok()?)?;
            value.cache(lambda.clone());
            Some(lambda.clone())
        })
    }

    fn of(state: &mut State, value: &Value) -> Result<Rc<Self>> {
        let text = value.text()?;
        if let Some(lambda) = Self::known(state, value) {
            return Ok(lambda);
        }
        let parts = value.to_list();
        let (parameters, body, namespace) = match parts.as_deref() {
            Ok([parameters, body]) => (parameters, body, Text::default()),
            Ok([parameters, body, namespace]) => (parameters, body, namespace.text()?),
            _ => {
                return Err(Error::new(message!("can't interpret \"{text}\" as a lambda expression"))
                    .with_code(["TCL", "VALUE", "LAMBDA"]));
            }
        };
        let procedure = Procedure::new(parameters, body).map_err(|error| {
            error.with_context(format_args!("(parsing lambda expression \"{}\")", Abridged(&text, 150)))
        })?;
        let root = if namespace.starts_with("::") { "" } else { "::" };
        let namespace = Some(Value::join_strs(&[root, &namespace])?.text()?).filter(|name| *name != "::");
        let lambda = Rc::new(Self { procedure, namespace });
        drop(parts);
        state.recent_sources.lambdas.remember(&text, lambda.clone())?;
        value.cache(lambda.clone());
        Ok(lambda)
    }
}

fn apply(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let lambda = Lambda::of(&mut interp.state, &args[0])?;
    let namespace = lambda
        .namespace
        .as_ref()
        .map_or(Ok(interp.global_namespace()), |name| interp.require_namespace(name))?;
    let call = Call { procedure: &lambda.procedure, namespace, skip: 2, declared: None };
    Value::with_joined(&[APPLY.name.into()], args, |words| interp.begin_call(call, words, || Callee::Lambda))
}
