//! What a trusted interpreter knows of its process and machine, and `exit`.

pub(crate) mod environment;
mod executable;
mod installation;
pub(crate) mod native;
#[cfg(feature = "fs")]
pub(crate) mod paths;

use std::ffi::CStr;

use nix::unistd::{User, getuid};
use tcl_core::{Builtin, Error, Interp, Operation, Result, Value, VariableName};

/// The work of one call to the file system.
#[cfg(feature = "fs")]
pub(crate) const SYSTEM_CALL: usize = 200;

static COMMANDS: &[Builtin] = &[Builtin::plain("exit", "?returnCode?", |_, args| {
    Err(Error::exit(args.first().map_or(Ok(0), Value::to_i32)?))
})];

/// A safe interpreter gets only the command, for its profile to hide.
pub(crate) fn install(interp: &mut Interp) -> Result<()> {
    interp.install(COMMANDS)?;
    if interp.is_safe() {
        return Ok(());
    }
    interp.set_hostname(|| lossy(rustix::system::uname().nodename()));
    executable::install(interp);
    #[cfg(feature = "fs")]
    interp.set_path_normalizer(crate::fs::normalize::on_host);
    environment::install(interp)?;
    describe_platform(interp)?;
    installation::install(interp)?;
    crate::install_library(interp)
}

fn lossy(text: &CStr) -> String {
    text.to_string_lossy().into_owned()
}

fn describe_platform(interp: &mut Interp) -> Result<()> {
    let field = |name| VariableName::element("::tcl_platform", name);
    let system = rustix::system::uname();
    for (name, text) in
        [("machine", system.machine()), ("os", system.sysname()), ("osVersion", system.release())]
    {
        interp.set_var(field(name), lossy(text))?;
    }
    set_on_first_read(interp, field("user"), || {
        Ok(User::from_uid(getuid()).ok().flatten().map(|user| user.name).unwrap_or_default().into())
    })
}

/// Makes a variable whose value takes a look at the disk. Until it is read, it is empty.
fn set_on_first_read(interp: &mut Interp, name: VariableName, find: fn() -> Result<Value>) -> Result<()> {
    interp.set_var(&name, "")?;
    interp.trace_var(name.clone(), &[Operation::Read], move |interp, _, _| {
        if interp.get_var(&name)?.is_empty() && !interp.is_safe() {
            interp.set_var(&name, find()?)?;
        }
        Ok(())
    })
}
