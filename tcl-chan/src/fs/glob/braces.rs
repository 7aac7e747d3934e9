//! Expanding `{a,b}` in a pattern.

use tcl_core::{Buffer, Error, Result, Text, TextBuffer, budget};

/// The patterns without braces that `pattern` stands for, in order.
pub(super) fn expand(pattern: &str) -> Result<Buffer<Text>> {
    let mut pending = Buffer::from_slice(&[Text::new(pattern)?])?;
    let mut expanded = Buffer::new();
    while let Some(pattern) = pending.pop() {
        let marks = first_group(&pattern)?;
        let [open, .., close] = marks[..] else {
            expanded.push(pattern)?;
            continue;
        };
        for bounds in marks.windows(2).rev() {
            let mut choice = TextBuffer::new();
            for piece in [&pattern[..open], &pattern[bounds[0] + 1..bounds[1]], &pattern[close + 1..]] {
                choice.push_str(piece)?;
            }
            pending.push(choice.into())?;
        }
    }
    Ok(expanded)
}

/// Where the first group has its opening brace, its own commas and its closing brace.
fn first_group(pattern: &str) -> Result<Buffer<usize>> {
    let (mut marks, mut depth) = (Buffer::new(), 0usize);
    let mut bytes = pattern.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        budget::work(1)?;
        if matches!((byte, depth), (b'{', 0) | (b',' | b'}', 1)) {
            marks.push(at)?;
        }
        match (byte, depth) {
            (b'\\', _) => drop(bytes.next()),
            (b'{', _) => depth += 1,
            (b'}', 0) => return Err(unmatched("close")),
            (b'}', 1) => return Ok(marks),
            (b'}', _) => depth -= 1,
            _ => {}
        }
    }
    if depth > 0 { Err(unmatched("open")) } else { Ok(marks) }
}

fn unmatched(side: &str) -> Error {
    Error::new(format!("unmatched {side}-brace in file name")).with_code([
        "TCL",
        "OPERATION",
        "GLOB",
        "BALANCE",
    ])
}
