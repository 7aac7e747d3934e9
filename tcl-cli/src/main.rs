//! The tclcell shell, a stand-in for tclsh.

use std::process::ExitCode;

use tcl_core::{Interp, Value};

/// The layers that the first interpreter and every child get.
fn equip(interp: &mut Interp) -> tcl_core::Result<()> {
    tcl_chan::install(interp)?;
    tcl_safe::install(interp)
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: tclcell FILE ?ARG ...?")?;
    let mut interp = Interp::new();
    interp.set_var("argv", Value::list(arguments)?)?;
    equip(&mut interp)?;
    tcl_interp::install(&mut interp, equip)?;
    let script = Value::from(std::fs::read_to_string(path)?);
    if let Err(error) = interp.run(|interp| interp.begin_main_script(&script)) {
        eprintln!("{}", error.trace().text()?);
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}
