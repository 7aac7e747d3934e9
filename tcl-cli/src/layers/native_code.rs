//! Which interpreters use native code.

use tcl_core::NativeCode;

use crate::arguments::Arguments;

pub fn choice(arguments: &Arguments) -> NativeCode {
    let choice = match arguments.wants_native_code {
        Some(true) => NativeCode::EVERYWHERE,
        None if !arguments.is_safe => NativeCode::TRUSTED,
        _ => NativeCode::OFF,
    };
    // A variable, and not an option, so that it reaches the shells that a test suite starts.
    if std::env::var_os("TCLCELL_JIT").is_some_and(|when| when == "eager") {
        choice.eagerly()
    } else {
        choice
    }
}
