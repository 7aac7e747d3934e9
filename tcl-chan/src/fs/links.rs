//! Making and reading links.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::fs::symlink;

use rustix::io::Errno;
use tcl_core::{Choices, Interp, Result, Value};

use crate::posix;
use crate::system::{native, paths};

#[derive(Clone, Copy)]
enum Kind {
    Symbolic,
    Hard,
}

const KINDS: Choices<Kind> = Choices::new("option", &[("-symbolic", Kind::Symbolic), ("-hard", Kind::Hard)]);

pub(super) fn readlink(_: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = args[0].text()?;
    let target = fs::read_link(paths::resolve(&name)?)
        .map_err(|error| posix::error(format_args!("could not read link \"{name}\""), error))?;
    native::text(target.as_os_str()).map(Value::from)
}

pub(super) fn link(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    match args {
        [name, target] => make(Kind::Symbolic, name, target),
        [kind, name, target] => make(KINDS.pick(kind)?, name, target),
        _ => readlink(interp, args),
    }
}

fn make(kind: Kind, name: &Value, target: &Value) -> Result<Value> {
    let (name, target) = (name.text()?, target.text()?);
    let (path, target_path) = (paths::resolve(&name)?, paths::resolve(&target)?);
    let directory = path.parent().unwrap_or(&path);
    let outcome = match kind {
        _ if path.symlink_metadata().is_ok() => Err(Errno::EXIST.into()),
        Kind::Symbolic if target.is_empty() || !directory.join(&target_path).exists() => {
            Err(Errno::NOENT.into())
        }
        Kind::Symbolic => symlink(&target_path, &path),
        Kind::Hard => fs::hard_link(&target_path, &path),
    };
    let Err(error) = outcome else { return Ok(target.into()) };
    let refusal = format!("could not create new link \"{name}\"");
    let reason = match error.kind() {
        ErrorKind::AlreadyExists => "that path already exists".to_owned(),
        ErrorKind::NotFound if directory.join(".").exists() => format!("target \"{target}\" doesn't exist"),
        ErrorKind::NotFound => return Err(posix::error(refusal, error)),
        _ => return Err(posix::error(format_args!("{refusal} pointing to \"{target}\""), error)),
    };
    Err(posix::error(&refusal, error).with_message(format!("{refusal}: {reason}")))
}
