//! `file attributes`: a file's group, owner and permissions.

use nix::unistd::{Group, User};
use tcl_core::{Choices, Error, Interp, Result, Text, Value, budget};

use super::backend::{FileSystem, Status};
use super::{inquire, permissions};
use crate::posix;

#[derive(Clone, Copy)]
enum Attribute {
    Group,
    Owner,
    Permissions,
}

const NAMES: &[(&str, Attribute)] =
    &[("-group", Attribute::Group), ("-owner", Attribute::Owner), ("-permissions", Attribute::Permissions)];
const ATTRIBUTES: Choices<Attribute> = Choices::new("option", NAMES);

/// As in Tcl, `-permissions` shows the bits of the type too, but for the one that marks a regular file.
const SHOWN_BITS: u32 = 0o77777;

pub(super) fn attributes<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    run(&F::of(interp), args)
}

fn run(files: &dyn FileSystem, args: &[Value]) -> Result<Value> {
    let name = &args[0];
    match &args[1..] {
        [] => {
            let status = inquire::status(files, name)?;
            Value::list(
                NAMES.iter().flat_map(|&(option, attribute)| [option.into(), get(files, attribute, &status)]),
            )
        }
        [option] => Ok(get(files, ATTRIBUTES.pick(option)?, &inquire::status(files, name)?)),
        settings => {
            for setting in settings.chunks(2) {
                let attribute = ATTRIBUTES.pick(&setting[0])?;
                let Some(value) = setting.get(1) else {
                    return Err(Error::new(format!("value for \"{}\" missing", setting[0].text()?))
                        .with_code(["TCL", "OPERATION", "FATTR", "NOVALUE"]));
                };
                set(files, attribute, &name.text()?, value)?;
            }
            Ok(Value::EMPTY)
        }
    }
}

/// The names of the host's users and groups are no business of a confined script, which gets numbers.
fn get(files: &dyn FileSystem, attribute: Attribute, status: &Status) -> Value {
    let (user, group) = (status.st_uid, status.st_gid);
    match attribute {
        Attribute::Group if files.is_confined() => group.into(),
        Attribute::Owner if files.is_confined() => user.into(),
        Attribute::Group => {
            Group::from_gid(group.into()).ok().flatten().map_or(group.into(), |group| group.name.into())
        }
        Attribute::Owner => {
            User::from_uid(user.into()).ok().flatten().map_or(user.into(), |user| user.name.into())
        }
        Attribute::Permissions => format!("0{:04o}", status.mode() & SHOWN_BITS).into(),
    }
}

fn set(files: &dyn FileSystem, attribute: Attribute, name: &Text, value: &Value) -> Result<()> {
    let path = files.path(name)?;
    let (text, number) = (value.text()?, value.to_i32().ok().map(i32::cast_unsigned));
    let refusal = |what| format!("could not set {what} for file \"{name}\"");
    let unknown = |what, account, code: [&str; 2]| {
        Error::new(format!("{}: {account} \"{text}\" does not exist", refusal(what))).with_code([
            "TCL",
            "OPERATION",
            code[0],
            code[1],
        ])
    };
    let account = Some(text.as_str()).filter(|_| !files.is_confined());
    let (what, outcome) = match attribute {
        Attribute::Group => {
            let id = number.or_else(|| Some(Group::from_name(account?).ok()??.gid.as_raw()));
            let id = id.ok_or_else(|| unknown("group", "group", ["SETGRP", "NO_GROUP"]))?;
            ("group", files.set_owners(&path, None, Some(id))?)
        }
        Attribute::Owner => {
            let id = number.or_else(|| Some(User::from_name(account?).ok()??.uid.as_raw()));
            let id = id.ok_or_else(|| unknown("owner", "user", ["SETOWN", "NO_USER"]))?;
            ("owner", files.set_owners(&path, Some(id), None)?)
        }
        Attribute::Permissions => {
            let mode = number.map_or_else(|| spelled_mode(files, name, &text), Ok)?;
            ("permissions", files.set_permissions(&path, mode & permissions::ALL)?)
        }
    };
    outcome.map_err(|error| posix::error(refusal(what), error))
}

fn spelled_mode(files: &dyn FileSystem, name: &Text, text: &str) -> Result<u32> {
    budget::prepay(text.len())?;
    permissions::parse(text, inquire::status(files, &name.into())?.mode()).ok_or_else(|| {
        Error::new(format!("unknown permission string format \"{text}\"")).with_code([
            "TCL",
            "VALUE",
            "PERMISSION",
        ])
    })
}
