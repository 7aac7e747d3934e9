//! Text to and from the strings of the operating system, which are taken to be UTF-8.
//!
//! The name of a file has to lead back to it, whatever its bytes. So in a name, each byte that is not
//! part of UTF-8 is a private-use character of its own, from U+10FE80 to U+10FEFF.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use tcl_core::{Result, Text, budget};

use crate::Encoding;

/// Added to a stray byte, gives the character that stands for it.
const STRAY: u32 = 0x10_FE00;

/// A stray byte is read as Latin-1.
pub(crate) fn text(native: &OsStr) -> Result<Text> {
    native.to_str().map_or_else(|| Encoding::UTF_8.decode(native.as_bytes())?.text(), Text::new)
}

/// The name of a file.
#[cfg(feature = "fs")]
pub(crate) fn name(native: &OsStr) -> Result<Text> {
    match native.to_str() {
        Some(name) if !has_stray_bytes(name) => Text::new(name),
        _ => Text::new(&name_characters(native).collect::<String>()),
    }
}

#[cfg(feature = "fs")]
pub(crate) fn name_characters(native: &OsStr) -> impl Iterator<Item = char> {
    let stray = |byte: u8| char::from_u32(STRAY + u32::from(byte));
    native.as_bytes().utf8_chunks().flat_map(move |chunk| {
        // A name may really have one of those characters. Its bytes are then spelled out too.
        let (valid, invalid) = (chunk.valid(), chunk.invalid());
        let characters = valid.char_indices().flat_map(move |(at, character)| {
            let spelled = if stray_byte(character).is_some() { character.len_utf8() } else { 0 };
            let bytes = valid.as_bytes()[at..at + spelled].iter().copied().filter_map(stray);
            bytes.chain((spelled == 0).then_some(character))
        });
        characters.chain(invalid.iter().copied().filter_map(stray))
    })
}

fn stray_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(STRAY)?).ok().filter(|byte| !byte.is_ascii())
}

fn has_stray_bytes(text: &str) -> bool {
    !text.is_ascii() && text.chars().any(|character| stray_byte(character).is_some())
}

pub(crate) fn os_string(text: &str) -> Result<OsString> {
    budget::work_bytes(text.len())?;
    if !has_stray_bytes(text) {
        return Ok(text.into());
    }
    let mut native = OsString::with_capacity(text.len());
    for character in text.chars() {
        budget::work(1)?;
        match stray_byte(character) {
            Some(byte) => native.push(OsStr::from_bytes(&[byte])),
            None => native.push(character.encode_utf8(&mut [0; 4])),
        }
    }
    Ok(native)
}
