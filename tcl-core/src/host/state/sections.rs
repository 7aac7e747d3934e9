//! The sections of one interpreter, in their order.

use crate::base::stored::{Decoder, malformed};
#[cfg(feature = "oo")]
use crate::builtins::oo;
use crate::builtins::{self, info, math, package};
use crate::engine::saving::{OmissionKind, Restorer, Saver, listings};
use crate::engine::source::CurrentScript;
use crate::engine::{command, event, namespace, variable};
use crate::host::object;
use crate::{Budget, Builtin, Command, Interp, Result, Text, Value};

const INTERPRETER: &str = "interpreter";
const LAST_ERROR: &str = "last error";
const SCRIPT_NAME: &str = "script name";
const COUNTS: &str = "counts";
const CANCELLATION: &str = "cancellation";

/// What a budget is given last, since restoring would change it or be stopped by it.
pub(super) struct Standing {
    budget: Budget,
    /// The commands, and the work unless the interpreter is the first.
    counts: Option<(u64, Option<u64>)>,
    /// Whether it unwinds, and its message.
    cancellation: Option<(bool, Option<Text>)>,
}

impl Standing {
    pub(super) fn resume(&self) {
        self.counts.into_iter().for_each(|(commands, work)| self.budget.resume_counts(commands, work));
        match &self.cancellation {
            Some((true, message)) => self.budget.cancel_handle().unwind(message.as_deref()),
            Some((false, message)) => self.budget.cancel_handle().interrupt(message.as_deref()),
            None => {}
        }
    }
}

/// What a script has defined. A template's fingerprint is made of this and never of more, since it has
/// to stay the same in every release.
pub(super) fn save_definitions(
    saver: &mut Saver<'_>,
    loadable: &'static [Builtin],
    is_kept_by_layer: &dyn Fn(&Command) -> bool,
) -> Result<()> {
    saver.out.section(INTERPRETER)?;
    namespace::saving::save(saver)?;
    command::saving::save(saver, loadable, &|saver, command| {
        #[cfg(feature = "oo")]
        if oo::saving::claims(saver, command) {
            return Ok(());
        }
        let by_layer = || if is_kept_by_layer(command) { Ok(()) } else { Err(OmissionKind::Command) };
        object::saving::claims(saver, command).unwrap_or_else(by_layer)
    })?;
    variable::saving::save(saver)?;
    #[cfg(feature = "oo")]
    oo::saving::save(saver)?;
    package::saving::save(saver)
}

/// All that follows the definitions.
pub(super) fn save_rest(saver: &mut Saver<'_>, interp: &Interp, is_first: bool) -> Result<()> {
    object::saving::save(saver)?;
    listings::save(saver)?;
    event::saving::save(saver, interp, is_first)?;
    math::random::save(saver)?;
    let (state, out) = (saver.state, &mut saver.out);
    if !state.error_stack.is_empty() || state.error_line != 1 {
        out.section(LAST_ERROR)?;
        out.number(state.error_line.into())?;
        out.value(&state.error_stack)?;
    }
    if let Some(CurrentScript(name)) = state.extension().filter(|CurrentScript(name)| !name.is_empty()) {
        out.section(SCRIPT_NAME)?;
        out.value(name)?;
    }
    // A child's limits are on its totals. The first one's would make every call a change of state.
    if !is_first || state.extension::<info::CountIsRead>().is_some() {
        out.section(COUNTS)?;
        out.number(state.budget.commands_used())?;
        out.number(if is_first { 0 } else { state.budget.work_used() })?;
    }
    // The first one's is the host's, and meant for this process.
    if let Some((unwinds, message)) = state.budget.outstanding_cancellation().filter(|_| !is_first) {
        out.section(CANCELLATION)?;
        out.flag(unwinds)?;
        out.optional_value(message.map(Value::from).as_ref())?;
    }
    Ok(())
}

pub(super) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp, is_first: bool) -> Result<Standing> {
    if !restorer.input.section(INTERPRETER) {
        return Err(malformed("a section is out of place"));
    }
    namespace::saving::restore(restorer, interp)?;
    command::saving::restore(restorer, interp, builtins::loadable(&interp.state))?;
    variable::saving::restore(restorer, interp)?;
    #[cfg(feature = "oo")]
    oo::saving::restore(restorer, interp)?;
    #[cfg(not(feature = "oo"))]
    if restorer.input.section("objects") {
        return Err(crate::base::stored::mismatch("the feature", "oo"));
    }
    package::saving::restore(restorer, interp)?;
    object::saving::restore(restorer, interp)?;
    listings::restore(restorer, interp)?;
    event::saving::restore(restorer, interp)?;
    math::random::restore(restorer, interp)?;
    let input = &mut restorer.input;
    if input.section(LAST_ERROR) {
        interp.state.error_line = input.at_most(u32::MAX.into())? as u32;
        interp.state.error_stack = input.value()?;
    }
    if input.section(SCRIPT_NAME) {
        interp.extension_mut::<CurrentScript>().0 = input.value()?;
    }
    let mut standing = Standing { budget: interp.budget().clone(), counts: None, cancellation: None };
    if input.section(COUNTS) {
        standing.counts = Some((input.counter()?, Some(input.counter()?).filter(|_| !is_first)));
        if is_first {
            interp.extension_mut::<info::CountIsRead>();
        }
    }
    if !is_first && input.section(CANCELLATION) {
        standing.cancellation = Some((input.flag()?, input.optional(Decoder::text)?));
    }
    Ok(standing)
}
