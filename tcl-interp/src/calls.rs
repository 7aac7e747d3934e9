//! Evaluating in another interpreter, and using its hidden commands.

use tcl_core::{Buffer, Code, Extension, Interp, InterpId, Result, Step, Text, Value};

use crate::fault::Fault;

/// Does `work` with `id` as the current interpreter, at the caller's cost.
pub(crate) fn manage<T>(
    interp: &mut Interp,
    id: InterpId,
    work: impl FnOnce(&mut Interp) -> Result<T>,
) -> Result<T> {
    if !interp.exists(id) {
        return Err(Fault::Deleted.into());
    }
    interp.manage_interp(id, work).ok_or(Fault::Deleted)?
}

/// Evaluates a script in the current frame of `id`, as `interp eval` does.
///
/// # Errors
/// What the script raises.
pub fn eval_in(interp: &mut Interp, id: InterpId, script: impl Into<Value>) -> Result<Value> {
    interp.run(|interp| begin_eval_in(interp, id, &script.into()))
}

pub(crate) fn begin_eval_in(interp: &mut Interp, id: InterpId, script: &Value) -> Result<Step> {
    interp.begin_in(id, |target| {
        if target.recursion_depth() == 0 {
            // As at the top of a file, a `return` ends the script. Other codes pass through.
            target.defer_on_exception(|target, error| match error.code() {
                Code::RETURN => target.settle_return(error).map(Step::from),
                _ => Err(error),
            })?;
        }
        if script.is_pure_list() {
            // Its elements are words, which the interpreter may keep.
            return target
                .with_imported(std::slice::from_ref(script), |target, own| target.begin_eval(&own[0]));
        }
        let own = own_copy(target, script)?;
        target.begin_eval(own.as_ref().unwrap_or(script))
    })
}

/// The short scripts that an interpreter with a work limit was sent lately.
#[derive(Default)]
struct RecentScripts(Buffer<Text>);

impl RecentScripts {
    const CAPACITY: usize = 16;
    const LONGEST: usize = 2048;
}

impl Extension for RecentScripts {}

/// A value keeps its compiled code. Under a work limit the current interpreter gets a copy of its
/// own, so that what it burns does not depend on who ran the script before.
#[inline]
fn own_copy(interp: &mut Interp, script: &Value) -> Result<Option<Value>> {
    if !interp.budget().limits_work() {
        return Ok(None);
    }
    let text = script.text()?;
    let RecentScripts(recent) = interp.extension_mut();
    if let Some(known) = recent.iter().find(|known| known.as_str() == text.as_str()) {
        return Ok(Some(known.into()));
    }
    let copy = Text::new(&text)?;
    if copy.len() <= RecentScripts::LONGEST {
        if recent.len() == RecentScripts::CAPACITY {
            recent.clear();
        }
        recent.push(copy.clone())?;
    }
    Ok(Some(copy.into()))
}

/// Calls the hidden command of `id` that `words` spell, in its current frame, with no substitution.
///
/// # Errors
/// Fails when there is no such hidden command, or with what it raises.
pub fn invoke_hidden(interp: &mut Interp, id: InterpId, words: &[Value]) -> Result<Value> {
    interp.run(|interp| begin_hidden(interp, id, None, words))
}

/// `namespace` is taken from the global one, and made if it is missing.
pub(crate) fn begin_hidden(
    interp: &mut Interp,
    id: InterpId,
    namespace: Option<&str>,
    words: &[Value],
) -> Result<Step> {
    let name = words.first().unwrap_or(&Value::EMPTY).text()?;
    interp.begin_in(id, |target| {
        if let Some(namespace) = namespace {
            let namespace = target.at_global_level(|target| target.ensure_namespace(namespace))?;
            target.enter_namespace(namespace, &[])?;
        }
        let command = target.find_hidden(&name).ok_or_else(|| Fault::NoHidden(name.clone()))?;
        target.with_imported(words, |target, words| target.begin_logged(&command, words))
    })
}

/// Hides the global command `name` of `id` as `hidden_name`.
///
/// # Errors
/// As for [`Interp::hide_command`].
pub fn hide_in(interp: &mut Interp, id: InterpId, name: &str, hidden_name: &str) -> Result<()> {
    manage(interp, id, |target| target.hide_command(name, hidden_name))
}

/// Exposes the hidden command `hidden_name` of `id` as the global command `name`.
///
/// # Errors
/// As for [`Interp::expose_command`].
pub fn expose_in(interp: &mut Interp, id: InterpId, hidden_name: &str, name: &str) -> Result<()> {
    manage(interp, id, |target| target.expose_command(hidden_name, name))
}
