//! The `encoding` command.

use tcl_core::{Builtin, Error, Extension, Interp, Result, Value};

use crate::Encoding;

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::repeatable("convertfrom", "?encoding? data", |interp, args| {
        let (encoding, data) = conversion(interp, args)?;
        encoding.decode(&data.to_bytes()?)
    }),
    Builtin::repeatable("convertto", "?encoding? data", |interp, args| {
        let (encoding, data) = conversion(interp, args)?;
        Ok(encoding.encode(&data.text()?)?.into())
    }),
    Builtin::plain("dirs", "?dirList?", dirs),
    Builtin::pure("names", "", |_| Value::list(Encoding::names())),
    Builtin::plain("system", "?encoding?", system),
];

/// What `encoding dirs` was given. Every encoding is built in, so nothing is looked for there.
#[derive(Default)]
struct SearchPath(Value);

impl Extension for SearchPath {}

fn conversion<'a>(interp: &Interp, args: &'a [Value]) -> Result<(Encoding, &'a Value)> {
    match args {
        [name, data] => Ok((Encoding::find(&name.text()?)?, data)),
        _ => Ok((Encoding::system(interp), &args[0])),
    }
}

fn dirs(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let path = interp.extension_mut::<SearchPath>();
    if let [directories] = args {
        match directories.to_list() {
            Ok(_) => path.0 = directories.clone(),
            Err(error) if error.is_fatal() => return Err(error),
            Err(_) => {
                let message = message!("expected directory list but got \"{}\"", directories.text()?);
                return Err(Error::new(message).with_code(["TCL", "OPERATION", "ENCODING", "BADPATH"]));
            }
        }
    }
    Ok(path.0.clone())
}

fn system(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let [name] = args else { return Ok(Encoding::system(interp).name().into()) };
    if interp.is_safe() {
        let message = "permission denied: safe interpreters cannot change the system encoding";
        return Err(Error::new(message).with_code(["TCL", "OPERATION", "ENCODING", "UNSAFE"]));
    }
    let encoding = if name.is_empty() { Encoding::UTF_8 } else { Encoding::find(&name.text()?)? };
    encoding.make_system(interp);
    Ok(Value::EMPTY)
}
