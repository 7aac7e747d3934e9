//! In a build without files, the shell still reads the script that it is given.

use tcl_core::{Error, Interp, Result, Value};

use crate::text::lenient_text;

pub fn read(interp: &Interp, name: &str, encoding: Option<&str>) -> Result<Value> {
    let bytes =
        std::fs::read(name).map_err(|error| Error::new(format!("couldn't read file \"{name}\": {error}")))?;
    decode(interp, &bytes, encoding)
}

pub fn decode(_: &Interp, bytes: &[u8], encoding: Option<&str>) -> Result<Value> {
    if let Some(encoding) = encoding.filter(|&encoding| encoding != "utf-8") {
        return Err(Error::new(format!("unknown encoding \"{encoding}\"")));
    }
    let text = lenient_text(bytes);
    let script = text.trim_start_matches('\u{FEFF}').split('\u{1A}').next().unwrap_or_default();
    Ok(script.replace("\r\n", "\n").replace('\r', "\n").into())
}
