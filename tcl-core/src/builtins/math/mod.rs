//! The functions of `expr` in `::tcl::mathfunc`, and its operators as commands in `::tcl::mathop`.

mod functions;
mod operators;
pub(crate) mod random;

use crate::{Buffer, Builtin, Interp, Result, Text};

pub(super) fn install(interp: &mut Interp) -> Result<()> {
    let function_names = functions::COMMANDS.iter().map(Builtin::name);
    install_namespace(interp, "::tcl::mathfunc", functions::COMMANDS, function_names)?;
    install_namespace(interp, "::tcl::mathop", operators::COMMANDS, ["*"].into_iter())
}

fn install_namespace(
    interp: &mut Interp,
    name: &str,
    commands: &'static [Builtin],
    exports: impl Iterator<Item = &'static str>,
) -> Result<()> {
    let global = interp.global_namespace();
    let id = interp.state.namespaces.ensure(global, name)?;
    interp.reserve_commands(id, commands.len())?;
    interp.install_in(id, commands)?;
    if let Some(namespace) = interp.state.namespaces.get_mut(id) {
        namespace.exports = Buffer::collect(exports.map(Text::new))?;
    }
    Ok(())
}
