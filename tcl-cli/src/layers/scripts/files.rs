//! Reading the shell's own scripts, as `source` does.

use tcl_core::{Interp, Result, Value};

pub fn read(interp: &Interp, name: &str, encoding: Option<&str>) -> Result<Value> {
    tcl_chan::read_script(interp, &name.into(), encoding)
}
