//! What a child gets in place of `source`, `load`, `encoding`, `file` and `exit`.

use tcl_core::{Choices, Error, Interp, Result, Step, Value};

use super::fault::{Fault, Refusal};
use super::{Child, log};

/// Each alias, and the command of the parent's that gets the child's path and the arguments.
const ALIASES: [(&str, &str); 5] = [
    ("encoding", "::safe::AliasEncoding"),
    ("exit", "::safe::interpDelete"),
    ("glob", "::safe::AliasGlob"),
    ("load", "::safe::AliasLoad"),
    ("source", "::safe::AliasSource"),
];

pub(super) fn define(interp: &mut Interp, child: &Child) -> Result<()> {
    ALIASES.into_iter().try_for_each(|(name, target)| {
        let prefix = [target.into(), Value::from(&child.path)];
        tcl_interp::create_alias(interp, child.id, name, interp.id(), &prefix).map(drop)
    })
}

/// Gives the current interpreter `file`, with the subcommands that only take names apart.
pub(super) fn expose_file_names(child: &mut Interp) -> Result<()> {
    for subcommand in ["dirname", "extension", "rootname", "tail"] {
        let (hidden, home) = (format!("tcl:file:{subcommand}"), format!("::tcl::file::{subcommand}"));
        if child.find_hidden(hidden.as_str()).is_some() {
            if let Some(refusal) = child.find_command(&home) {
                child.delete_command(refusal.id());
            }
            child.expose_command(&hidden, &hidden)?;
            child.rename_command(&format!("::{hidden}"), &home)?;
        }
    }
    if child.find_hidden("file").is_some() && child.find_command("::file").is_none() {
        child.expose_command("file", "file")?;
    }
    Ok(())
}

/// Logs why a path was refused, and returns the error that the child may see.
pub(super) fn refuse(interp: &mut Interp, child: &Child, refusal: &Refusal) -> Error {
    log(interp, "ERROR", &child.path, refusal)
        .err()
        .filter(Error::is_fatal)
        .unwrap_or_else(|| refusal.for_child())
}

pub(super) fn source(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let child = Child::managed(interp, &args[0])?;
    let (encoding, name) = match &args[1..] {
        [name] => (None, name),
        [option, encoding, name] if option.is_word("-encoding") => (Some(encoding.text()?), name),
        _ => return Err(Error::wrong_args(&["source".into()], "?-encoding E? fileName")),
    };
    if encoding.as_deref() == Some("identity") {
        return Err(refuse(interp, &child, &Refusal::IdentityEncoding));
    }
    let found = child.settings(interp)?.access_path.file(&name.text()?);
    let real = found.map_err(|refusal| refuse(interp, &child, &refusal))?;
    if std::fs::File::open(&*real).is_err() {
        return Err(refuse(interp, &child, &Refusal::Unreadable(real.to_string())));
    }
    interp.begin_in(child.id, |child| {
        encoding.as_deref().map(tcl_chan::Encoding::find).transpose()?;
        // The reason for a failure would name the real file.
        let conceal = |error: Error| if error.is_fatal() { error } else { Fault::Denied.into() };
        let script = tcl_chan::read_script(child, &real, encoding.as_deref()).map_err(conceal)?;
        child.begin_source(&script, name, false)
    })
}

pub(super) fn load(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let child = Child::managed(interp, &args[0])?;
    let [file, rest @ ..] = &args[1..] else {
        return Err(Error::wrong_args(&["load".into()], "file ?arg ...?"));
    };
    let (file, package) = (file.text()?, rest.first().cloned().unwrap_or_default());
    let settings = child.settings(interp)?;
    let fault = match rest {
        [_, _, _, ..] => Some(Fault::BadLoad("too many arguments")),
        [_, target] if !target.is_empty() && !settings.allows_nested => {
            Some(Fault::LoadDenied("nested load"))
        }
        _ if !file.is_empty() => settings.access_path.member(&file).err().map(|_| Fault::LoadDenied("path")),
        _ if package.is_empty() => Some(Fault::BadLoad("empty filename and no package name")),
        _ => settings.refuses_statics.then_some(Fault::LoadDenied("static package")),
    };
    // No file is opened, so the token can stay in its name.
    let words = [&["load".into(), "--".into()], &args[1..]].concat();
    let error = match fault {
        Some(fault) => fault.into(),
        None => match tcl_interp::invoke_hidden(interp, child.id, &words) {
            Err(error) if !error.is_fatal() => {
                Error::new(format!("load of binary library for package {} failed: {error}", package.text()?))
            }
            result => return result,
        },
    };
    log(interp, "ERROR", &child.path, &error).and(Err(error))
}

pub(super) fn encoding(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    const SUBCOMMANDS: Choices<&str> = Choices::new(
        "option",
        &[
            ("convertfrom", "convertfrom"),
            ("convertto", "convertto"),
            ("names", "names"),
            ("system", "system"),
        ],
    );
    let child = Child::managed(interp, &args[0])?;
    let [option, rest @ ..] = &args[1..] else {
        return Err(Error::wrong_args(&["encoding".into()], "option ?arg ...?"));
    };
    let subcommand = SUBCOMMANDS.pick(option)?;
    if subcommand == "system" && !rest.is_empty() {
        return Err(Error::wrong_args(&["encoding system".into()], ""));
    }
    let start = ["::interp", "invokehidden", &child.path, "encoding", subcommand].map(Value::from);
    interp.begin_eval(&Value::list(start.iter().chain(rest))?)
}
