//! Writing what a sandboxed script has left in the buffers of its open files.

use tcl_core::Value;
use tcl_safe::{Error, Sandbox, Usage};

use crate::arguments::SandboxSettings;
use crate::layers::{self, console};
use crate::status::{FAILURE, LIMIT_EXCEEDED, SUCCESS, complain};

/// Returns the exit status, which was to be `status`. Dropping the sandbox would write too, but could not
/// tell of a failure.
pub fn flush(sandbox: &mut Sandbox, settings: &SandboxSettings, status: i32) -> i32 {
    if status == LIMIT_EXCEEDED || !settings.grants.iter().any(|grant| grant.is_writable) {
        return status;
    }
    sandbox.set_limits(layers::sandbox::limits_left(settings, sandbox.usage()));
    let mut lost_output = Vec::new();
    let outcome = sandbox.run::<()>(|interp| {
        lost_output = console::flush_all(interp);
        interp.check_limits().map(|()| Value::EMPTY)
    });
    sandbox.set_limits(layers::sandbox::limits_left(settings, Usage::default()));
    if let Err(error @ Error::Limit(_)) = outcome {
        complain(format_args!("tclcell: {error}"));
        return LIMIT_EXCEEDED;
    }
    lost_output.iter().for_each(complain);
    if status == SUCCESS && !lost_output.is_empty() { FAILURE } else { status }
}
