//! Text from the bytes that the operating system hands over.

/// Reads UTF-8 as Tcl does: a stray byte is the Latin-1 character of the same number.
pub fn lenient_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}
