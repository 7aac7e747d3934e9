//! Making and reading links.

use std::io::ErrorKind;

use rustix::io::Errno;
use tcl_core::{Choices, Interp, Result, Text, Value};

use super::backend::FileSystem;
use super::names::{self, below};
use crate::posix;

#[derive(Clone, Copy)]
enum Kind {
    Symbolic,
    Hard,
}

const KINDS: Choices<Kind> = Choices::new("option", &[("-symbolic", Kind::Symbolic), ("-hard", Kind::Hard)]);

pub(super) fn readlink<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (files, name): (&dyn FileSystem, _) = (&F::of(interp), args[0].text()?);
    let target = files.read_link(&files.path(&name)?)?;
    target
        .map(Value::from)
        .map_err(|error| posix::error(format_args!("could not read link \"{name}\""), error))
}

pub(super) fn link<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    match args {
        [name, target] => make(&F::of(interp), Kind::Symbolic, name, target),
        [kind, name, target] => make(&F::of(interp), KINDS.pick(kind)?, name, target),
        _ => readlink::<F>(interp, args),
    }
}

fn make(files: &dyn FileSystem, kind: Kind, name: &Value, target: &Value) -> Result<Value> {
    let (name, target) = (name.text()?, target.text()?);
    let (path, target_path) = (files.path(&name)?, files.path(&target)?);
    let directory = names::split_last(&path)?.0;
    let is_beside = matches!(kind, Kind::Symbolic) && !target_path.starts_with('/');
    let pointee = if is_beside { below(directory, &target_path)? } else { target_path.clone() };
    let outcome = match kind {
        _ if target.is_empty() || files.status(&pointee)?.is_err() => Err(Errno::NOENT.into()),
        Kind::Symbolic => files.make_link(&path, &target_path)?,
        Kind::Hard => files.make_hard_link(&path, &target_path)?,
    };
    let Err(error) = outcome else { return Ok(target.into()) };
    let refusal = format!("could not create new link \"{name}\"");
    let reason = match error.kind() {
        ErrorKind::AlreadyExists => "that path already exists".to_owned(),
        ErrorKind::NotFound
            if directory.is_empty() || files.status(&files.path(&Text::new(directory)?)?)?.is_ok() =>
        {
            format!("target \"{target}\" doesn't exist")
        }
        ErrorKind::NotFound => return Err(posix::error(refusal, error)),
        _ => return Err(posix::error(format_args!("{refusal} pointing to \"{target}\""), error)),
    };
    Err(posix::error(&refusal, error).with_message(format!("{refusal}: {reason}")))
}
