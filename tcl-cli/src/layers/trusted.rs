//! An interpreter with every layer, and full access to the machine.

use rustix::process::{Resource, getrlimit};
use tcl_core::{Interp, Result};

use super::console;

/// The stack that is assumed when the system sets no limit.
const LARGEST_STACK: u64 = 256 << 20;
/// Stack left for the command that is running when the allowance is found to be used up.
const STACK_RESERVE: u64 = 512 << 10;

/// Gives a new engine its layers.
pub fn install(interp: &mut Interp) -> Result<()> {
    interp.set_stack_allowance(stack_allowance());
    equip(interp)?;
    #[cfg(feature = "interp")]
    tcl_interp::install(interp, equip)?;
    #[cfg(all(feature = "interp", feature = "json"))]
    tcl_interp::register_plugin(
        interp,
        tcl_interp::Plugin::new("Rl_json", Interp::load_json).on_safe_load(Interp::load_json),
    );
    Ok(())
}

/// What the first interpreter and each of its descendants get. A safe one is then stripped.
fn equip(interp: &mut Interp) -> Result<()> {
    interp.set_global("tcl_interactive", false)?;
    #[cfg(feature = "clock")]
    super::zones::install(interp);
    console::install(interp)?;
    #[cfg(feature = "safe")]
    tcl_safe::install(interp)?;
    Ok(())
}

fn stack_allowance() -> usize {
    let size = getrlimit(Resource::Stack).current.map_or(LARGEST_STACK, |size| size.min(LARGEST_STACK));
    // Arguments and the environment may fill a quarter of it.
    (size / 4 * 3).saturating_sub(STACK_RESERVE).max(size / 4) as usize
}
