//! `file attributes`: a file's group, owner and permissions.

use std::fs::{self, Metadata, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use nix::unistd::{Group, User};
use tcl_core::{Choices, Error, Interp, Result, Text, Value};

use super::{inquire, permissions};
use crate::posix;
use crate::system::paths;

#[derive(Clone, Copy)]
enum Attribute {
    Group,
    Owner,
    Permissions,
}

const NAMES: &[(&str, Attribute)] =
    &[("-group", Attribute::Group), ("-owner", Attribute::Owner), ("-permissions", Attribute::Permissions)];
const ATTRIBUTES: Choices<Attribute> = Choices::new("option", NAMES);

pub(super) fn attributes(_: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = &args[0];
    match &args[1..] {
        [] => {
            let status = inquire::status(name)?;
            Value::list(
                NAMES.iter().flat_map(|&(option, attribute)| [option.into(), get(attribute, &status)]),
            )
        }
        [option] => Ok(get(ATTRIBUTES.pick(option)?, &inquire::status(name)?)),
        settings => {
            for setting in settings.chunks(2) {
                let attribute = ATTRIBUTES.pick(&setting[0])?;
                let Some(value) = setting.get(1) else {
                    return Err(Error::new(format!("value for \"{}\" missing", setting[0].text()?))
                        .with_code(["TCL", "OPERATION", "FATTR", "NOVALUE"]));
                };
                set(attribute, &name.text()?, value)?;
            }
            Ok(Value::EMPTY)
        }
    }
}

fn get(attribute: Attribute, status: &Metadata) -> Value {
    match attribute {
        Attribute::Group => match Group::from_gid(status.gid().into()) {
            Ok(Some(group)) => group.name.into(),
            _ => status.gid().into(),
        },
        Attribute::Owner => match User::from_uid(status.uid().into()) {
            Ok(Some(user)) => user.name.into(),
            _ => status.uid().into(),
        },
        Attribute::Permissions => format!("{:05o}", status.mode() & permissions::ALL).into(),
    }
}

fn set(attribute: Attribute, name: &Text, value: &Value) -> Result<()> {
    let path = paths::resolve(name)?;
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
    let (what, outcome) =
        match attribute {
            Attribute::Group => {
                let id = number.or_else(|| Some(Group::from_name(&text).ok()??.gid.as_raw()));
                let id = id.ok_or_else(|| unknown("group", "group", ["SETGRP", "NO_GROUP"]))?;
                ("group", chown(path, None, Some(id)))
            }
            Attribute::Owner => {
                let id = number.or_else(|| Some(User::from_name(&text).ok()??.uid.as_raw()));
                let id = id.ok_or_else(|| unknown("owner", "user", ["SETOWN", "NO_USER"]))?;
                ("owner", chown(path, Some(id), None))
            }
            Attribute::Permissions => {
                let mode =
                    match number {
                        Some(mode) => mode,
                        None => permissions::parse(&text, inquire::status(&name.into())?.mode()).ok_or_else(
                            || {
                                Error::new(format!("unknown permission string format \"{text}\""))
                                    .with_code(["TCL", "VALUE", "PERMISSION"])
                            },
                        )?,
                    };
                ("permissions", fs::set_permissions(path, Permissions::from_mode(mode & permissions::ALL)))
            }
        };
    outcome.map_err(|error| posix::error(refusal(what), error))
}
