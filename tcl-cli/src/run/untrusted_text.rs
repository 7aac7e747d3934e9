//! Reading the text of a program that is not trusted, and may have no end.

use std::io::{self, BufRead};

use tcl_core::{Buffer, Error, Interp, Result, Value};

use crate::arguments::{Arguments, Program};
use crate::layers::scripts;

/// What reading may take beyond the memory limit, which is for the script's own use.
const ALLOWANCE: usize = 64 << 20;

pub fn read(arguments: &Arguments) -> Result<Value> {
    let encoding = arguments.encoding.as_deref();
    let mut reader = Interp::new();
    reader.budget().set_memory_limit(arguments.sandbox.memory.map(|bytes| bytes.saturating_add(ALLOWANCE)));
    reader.run(|reader| {
        let script = match &arguments.program {
            Program::File(name) => scripts::read(reader, name, encoding)?,
            Program::Script(script) => script.into(),
            Program::StandardInput => scripts::decode(reader, &standard_input()?, encoding)?,
        };
        Ok(script.into())
    })
}

fn standard_input() -> Result<Buffer<u8>> {
    let (mut input, mut bytes) = (io::stdin().lock(), Buffer::new());
    loop {
        let piece =
            input.fill_buf().map_err(|cause| Error::new(format!("error reading \"stdin\": {cause}")))?;
        let length = piece.len();
        if length == 0 {
            return Ok(bytes);
        }
        bytes.extend_from_slice(piece)?;
        input.consume(length);
    }
}
