//! `--check`: listing syntax errors, and running nothing.

use std::io::{self, Read, Write};

use tcl_core::{Error, Interp, Result, Value};

use crate::arguments::{Arguments, Program};
use crate::layers::scripts;
use crate::status::{FAILURE, MISUSE, SUCCESS, complain};

/// Checks each file, and returns the worst exit status.
pub fn run(arguments: &Arguments) -> i32 {
    let (interp, encoding) = (Interp::new(), arguments.encoding.as_deref());
    let check_file = |name: &String| check(name, scripts::read(&interp, name, encoding));
    let first = match &arguments.program {
        Program::File(name) => check_file(name),
        Program::Script(script) => check("<script>", Ok(script.into())),
        Program::StandardInput => {
            check("<stdin>", standard_input().and_then(|bytes| scripts::decode(&interp, &bytes, encoding)))
        }
    };
    arguments.for_script.iter().map(check_file).fold(first, i32::max)
}

fn standard_input() -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = io::stdin().read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(|cause| Error::new(format!("error reading \"stdin\": {cause}")))
}

fn check(name: &str, script: Result<Value>) -> i32 {
    let errors = match script.and_then(|script| script.text()) {
        Ok(text) => tcl_parse::check(&text),
        Err(error) => {
            complain(format_args!("tclcell: {error}"));
            return MISUSE;
        }
    };
    for error in &errors {
        // The status says it too, if the reader has gone.
        let _ = writeln!(io::stdout(), "{name}:{error}\n{}", error.excerpt());
    }
    if errors.is_empty() { SUCCESS } else { FAILURE }
}
