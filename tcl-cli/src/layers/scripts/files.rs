//! Reading the shell's own scripts, as `source` does.

pub use tcl_chan::decode_script as decode;
use tcl_core::{Interp, Result, Value};

pub fn read(interp: &Interp, name: &str, encoding: Option<&str>) -> Result<Value> {
    tcl_chan::read_script(interp, &name.into(), encoding)
}
