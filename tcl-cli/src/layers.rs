//! Putting an interpreter together from the layers that this build has.

use rustix::process::{Resource, getrlimit};
use tcl_core::{Interp, Result, Value};

use crate::console;

/// The stack that is assumed when the system sets no limit.
const LARGEST_STACK: u64 = 256 << 20;
/// Stack left for the command that is running when the allowance is found to be used up.
const STACK_RESERVE: u64 = 512 << 10;

/// Gives a new engine every layer, with full access to the machine.
pub fn install(interp: &mut Interp) -> Result<()> {
    interp.set_stack_allowance(stack_allowance());
    equip(interp)?;
    #[cfg(feature = "interp")]
    tcl_interp::install(interp, equip)?;
    Ok(())
}

/// What the first interpreter and each of its descendants get. A safe one is then stripped.
fn equip(interp: &mut Interp) -> Result<()> {
    interp.set_global("tcl_interactive", false)?;
    #[cfg(feature = "clock")]
    interp.set_time_zone_with(|| std::fs::read("/etc/localtime").ok());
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

#[cfg(feature = "fs")]
pub fn read_script(interp: &Interp, name: &str, encoding: Option<&str>) -> Result<Value> {
    tcl_chan::read_script(interp, &name.into(), encoding)
}

/// Scripts have no files, but the shell still reads the one that it is given.
#[cfg(not(feature = "fs"))]
pub fn read_script(_: &Interp, name: &str, encoding: Option<&str>) -> Result<Value> {
    use tcl_core::Error;

    if let Some(encoding) = encoding.filter(|&encoding| encoding != "utf-8") {
        return Err(Error::new(format!("unknown encoding \"{encoding}\"")));
    }
    let bytes =
        std::fs::read(name).map_err(|error| Error::new(format!("couldn't read file \"{name}\": {error}")))?;
    let text = crate::arguments::lenient_text(&bytes);
    let script = text.trim_start_matches('\u{FEFF}').split('\u{1A}').next().unwrap_or_default();
    Ok(script.replace("\r\n", "\n").into())
}
