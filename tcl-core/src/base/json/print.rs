//! Producing the text of a document, for machines or for people.

use super::{Members, Node, Stop, Tour};
use crate::{Buffer, Result, Text, TextBuffer, budget};

/// Bytes of a string that are written between two looks at the budget.
const STRIDE: usize = 4096;

/// The text with no optional white space.
pub(crate) fn print(root: &Node) -> Result<TextBuffer> {
    write(root, None)
}

/// The text with a line for each member, and the values of each object in one column.
pub(crate) fn pretty(root: &Node, indent: &str) -> Result<TextBuffer> {
    write(root, Some(Layout { indent, key_widths: Buffer::new() }))
}

struct Layout<'a> {
    indent: &'a str,
    /// The longest key of each open container.
    key_widths: Buffer<usize>,
}

impl Layout<'_> {
    fn open(&mut self, members: &Members) -> Result<()> {
        let mut widest = 0;
        if let Members::Object(entries) = members {
            for key in entries.keys() {
                budget::work(1)?;
                widest = widest.max(key.char_count());
            }
        }
        self.key_widths.push(widest)
    }

    fn new_line(&self, text: &mut TextBuffer) -> Result<()> {
        text.push('\n')?;
        text.push_repeated(self.indent, self.key_widths.len())
    }

    fn pad_after(&self, key: &Text, text: &mut TextBuffer) -> Result<()> {
        text.push_repeated(" ", 1 + self.key_widths.last().map_or(0, |widest| widest - key.char_count()))
    }
}

fn write(root: &Node, mut layout: Option<Layout<'_>>) -> Result<TextBuffer> {
    // A small tree may print as terabytes, and then this fails at once.
    let mut text = TextBuffer::with_capacity(root.text_size()?)?;
    let (mut tour, mut is_first) = (Tour::of(root.clone()), true);
    while let Some(stop) = tour.next()? {
        let (key, node) = match stop {
            Stop::Member(key, node) => (key, node),
            Stop::End(container) => {
                if let Some(layout) = &mut layout {
                    layout.key_widths.pop();
                    if !is_first {
                        layout.new_line(&mut text)?;
                    }
                }
                text.push(if container.members.is_object() { '}' } else { ']' })?;
                is_first = false;
                continue;
            }
        };
        if !std::mem::take(&mut is_first) {
            text.push(',')?;
        }
        if let Some(layout) = layout.as_ref().filter(|_| tour.depth() > 0) {
            layout.new_line(&mut text)?;
        }
        if let Some(key) = key {
            push_string(&mut text, &key, false)?;
            text.push(':')?;
            layout.as_ref().map_or(Ok(()), |layout| layout.pad_after(&key, &mut text))?;
        }
        match node {
            Node::Null => text.push_str("null")?,
            Node::Boolean(flag) => text.push_str(if flag { "true" } else { "false" })?,
            Node::Number(number) => text.push_value(&number)?,
            Node::String { text: string, is_masked } => push_string(&mut text, &string, is_masked)?,
            Node::Container(container) => {
                text.push(if container.members.is_object() { '{' } else { '[' })?;
                layout.as_mut().map_or(Ok(()), |layout| layout.open(&container.members))?;
                tour.enter(container)?;
                is_first = true;
            }
        }
    }
    Ok(text)
}

fn needs_escape(byte: u8) -> bool {
    byte < b' ' || byte == b'"' || byte == b'\\'
}

fn push_string(text: &mut TextBuffer, mut rest: &str, is_masked: bool) -> Result<()> {
    text.push('"')?;
    if is_masked && let Some(tail) = rest.strip_prefix('~') {
        push_escape(text, b'~')?;
        rest = tail;
    }
    while !rest.is_empty() {
        let piece = &rest[..rest.floor_char_boundary(STRIDE)];
        let plain = piece.bytes().position(needs_escape).unwrap_or(piece.len());
        budget::work(1 + plain / 8)?;
        text.push_str(&piece[..plain])?;
        let special = piece.as_bytes().get(plain);
        special.map_or(Ok(()), |&byte| push_escape(text, byte))?;
        rest = &rest[plain + usize::from(special.is_some())..];
    }
    text.push('"')
}

fn push_escape(text: &mut TextBuffer, byte: u8) -> Result<()> {
    let digit = |bits: u8| char::from(b"0123456789abcdef"[usize::from(bits)]);
    let letters: &[char] = match byte {
        b'"' | b'\\' => &[byte.into()],
        0x8 => &['b'],
        0xC => &['f'],
        b'\n' => &['n'],
        b'\r' => &['r'],
        b'\t' => &['t'],
        _ => &['u', '0', '0', digit(byte >> 4), digit(byte & 15)],
    };
    text.push('\\')?;
    letters.iter().try_for_each(|&letter| text.push(letter))
}
