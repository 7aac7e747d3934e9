//! `eval`, `uplevel`, `expr` and `subst`.

use tcl_parse::Substitutions;

use crate::engine::compile::Unit;
use crate::{Choices, Error, Interp, Result, Step, TextBuffer, Value, budget};

pub(super) fn eval(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    interp.describe_rest("\"eval\" body")?;
    let script = interp.retrying(|_| Value::script_of(args))?;
    interp.begin_eval(&script)
}

pub(super) fn uplevel(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (scope, script) = match interp.parse_level(&args[0])? {
        Some(scope) => (scope, &args[1..]),
        None => (interp.caller_scope()?, args),
    };
    if script.is_empty() {
        return Err(Error::usage());
    }
    let script = interp.retrying(|_| Value::script_of(script))?;
    interp.describe_rest("\"uplevel\" body")?;
    interp.state.fiber.current_scope = scope;
    interp.begin_eval(&script)
}

pub(super) fn expr(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    if let [expression] = args { interp.begin_expr(expression) } else { interp.begin_expr_words(args) }
}

pub(super) fn subst(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    type Setter = fn(Substitutions, bool) -> Substitutions;
    const OPTIONS: Choices<Setter> = Choices::new(
        "option",
        &[
            ("-nobackslashes", Substitutions::backslashes),
            ("-nocommands", Substitutions::commands),
            ("-novariables", Substitutions::variables),
        ],
    );
    let (text, options) = args.split_last().ok_or_else(Error::usage)?;
    let substitutions = options
        .iter()
        .try_fold(Substitutions::ALL, |kept, option| OPTIONS.pick(option).map(|set| set(kept, false)))?;
    if substitutions == substitutions.commands(false).variables(false) {
        return interp.retrying(|_| unescape(text, substitutions)).map(Step::from);
    }
    interp.begin_unit(text, Unit::Substitution(substitutions))
}

/// With neither commands nor variables to substitute, there is nothing to compile.
fn unescape(value: &Value, substitutions: Substitutions) -> Result<Value> {
    let text = value.text()?;
    budget::work_bytes(text.len())?;
    if substitutions == substitutions.backslashes(false) || !text.contains('\\') {
        return Ok(value.clone());
    }
    let (mut result, mut rest) = (TextBuffer::with_capacity(text.len())?, text.as_str());
    while let Some(start) = rest.find('\\') {
        budget::work(1)?;
        let (character, length) = tcl_parse::backslash(&rest[start..]);
        result.push_str(&rest[..start])?;
        result.push(character)?;
        rest = &rest[start + length..];
    }
    result.push_str(rest)?;
    Ok(result.into())
}
