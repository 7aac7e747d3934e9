//! The inliner for `list`.

use super::Invocation;
use crate::engine::compile::Compiler;
use crate::{Buffer, Result, Value};

/// A list of literals is made once, and shared by all that use it.
pub(crate) fn list(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let texts = || command.arguments.iter().map(|word| compiler.static_text(word));
    if texts().any(|text| text.is_none()) {
        return Ok(false);
    }
    let list = Buffer::collect(texts().flatten().map(Value::literal))?;
    let src = compiler.constant(list.into())?;
    compiler.emit_move(command.dst, src).map(|()| true)
}
