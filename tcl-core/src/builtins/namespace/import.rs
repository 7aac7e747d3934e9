//! Exporting, importing and forgetting commands.

use super::{current, current_mut};
use crate::engine::command::Implementation;
use crate::engine::interp::fresh_stamp;
use crate::engine::namespace::names;
use crate::{Buffer, Command, CommandId, Error, Interp, NamespaceId, Result, Text, Value, budget, glob};

/// Whether `args` begin with `flag`, and the rest of them.
fn take_flag<'a>(args: &'a [Value], flag: &str) -> (bool, &'a [Value]) {
    let is_there = args.first().is_some_and(|word| word.is_word(flag));
    (is_there, &args[usize::from(is_there)..])
}

pub(super) fn export(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if args.is_empty() {
        return Value::list(current(interp).into_iter().flat_map(|home| home.exports.iter()));
    }
    let (clear, patterns) = take_flag(args, "-clear");
    if clear {
        // Calls through the namespace's ensembles may have been planned.
        interp.state.epochs.commands = fresh_stamp();
    }
    let Some(home) = current_mut(interp) else { return Ok(Value::EMPTY) };
    home.version = fresh_stamp();
    if clear {
        home.exports.clear();
    }
    for pattern in patterns {
        let pattern = pattern.text()?;
        budget::work(1 + home.exports.len() * (1 + pattern.len() / 64))?;
        if names::is_qualified(&pattern) {
            let message = message!("invalid export pattern \"{pattern}\": pattern can't specify a namespace");
            return Err(Error::new(message).with_code(["TCL", "EXPORT", "INVALID"]));
        }
        if !home.exports.contains(&pattern) {
            home.exports.push(pattern)?;
        }
    }
    Ok(Value::EMPTY)
}

fn import_fault(message: impl Into<Value>, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "IMPORT", code])
}

/// The command that `command` was imported from, if it was.
fn source_of(interp: &Interp, command: &Command) -> Option<Command> {
    match command.implementation() {
        Implementation::Import(source) => interp.command(*source),
        _ => None,
    }
}

fn imports(interp: &Interp) -> impl Iterator<Item = &Command> {
    interp.commands_in(interp.current_namespace()).filter(|command| source_of(interp, command).is_some())
}

pub(super) fn import(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if args.is_empty() {
        return Value::list(imports(interp).map(Command::name));
    }
    let (force, patterns) = take_flag(args, "-force");
    for pattern in patterns {
        budget::work(4)?;
        if interp.find_command_in(interp.global_namespace(), "auto_import").is_some() {
            interp.eval_global(Value::list(["auto_import".into(), pattern.clone()])?)?;
        }
        let pattern = pattern.text()?;
        for &id in interp.retrying(|interp| exported(interp, &pattern))?.iter() {
            interp.poll()?;
            if let Some(command) = interp.command(id) {
                import_command(interp, &command, &pattern, force)?;
            }
        }
    }
    Ok(Value::EMPTY)
}

/// The namespace that a qualified pattern names. `role` is for the error message.
fn namespace_of_pattern(interp: &Interp, pattern: &str, role: &str) -> Result<NamespaceId> {
    interp.state.namespaces.descend(interp.current_namespace(), names::split_tail(pattern).0).ok_or_else(
        || {
            Error::new(message!("unknown namespace in {role} pattern \"{pattern}\"")).with_code([
                "TCL",
                "LOOKUP",
                "NAMESPACE",
                pattern,
            ])
        },
    )
}

/// The exported commands that an import pattern matches.
fn exported(interp: &Interp, pattern: &str) -> Result<Buffer<CommandId>> {
    if pattern.is_empty() {
        return Err(import_fault("empty import pattern", "EMPTY"));
    }
    let id = namespace_of_pattern(interp, pattern, "import")?;
    let (qualifiers, tail) = names::split_tail(pattern);
    let mut found = Buffer::new();
    let Some(source) = interp.state.namespaces.get(id) else { return Ok(found) };
    if qualifiers.is_empty() {
        return Err(import_fault(
            message!("no namespace specified in import pattern \"{pattern}\""),
            "ORIGIN",
        ));
    }
    if id == interp.current_namespace() {
        let name = &source.name;
        let message =
            message!("import pattern \"{pattern}\" tries to import from namespace \"{name}\" into itself");
        return Err(import_fault(message, "SELF"));
    }
    source.each_command(interp.order(), tail, |command| {
        if glob::matches_any(&source.exports, command.name())? { found.push(command.id()) } else { Ok(()) }
    })?;
    Ok(found)
}

/// Whether following imports from `start` reaches the command `id`.
fn leads_to(interp: &Interp, start: &Command, id: CommandId) -> Result<bool> {
    for link in std::iter::successors(source_of(interp, start), |link| source_of(interp, link)) {
        budget::work(1)?;
        if link.id() == id {
            return Ok(true);
        }
    }
    Ok(false)
}

fn import_command(interp: &mut Interp, command: &Command, pattern: &str, force: bool) -> Result<()> {
    let name = command.name();
    if let Some(existing) = current(interp).and_then(|home| home.commands.get(name)) {
        if !force {
            return match source_of(interp, existing) {
                Some(source) if source.id() == command.id() => Ok(()),
                _ => Err(import_fault(
                    message!("can't import command \"{name}\": already exists"),
                    "OVERWRITE",
                )),
            };
        }
        if leads_to(interp, command, existing.id())? {
            let existing = interp.command_full_name(existing)?.text()?;
            let message = message!(
                "import pattern \"{pattern}\" would create a loop containing command \"{existing}\""
            );
            return Err(import_fault(message, "LOOP"));
        }
    }
    let id = interp.create_command(
        interp.current_namespace(),
        // Deleting imports hashes their names and cannot stop, so each pays for a name of its own.
        Text::new(name)?,
        Implementation::Import(command.id()),
    )?;

    interp.state.commands.imports.insert((command.id(), id));
    // A trace on the command that was replaced may have deleted the source.
    if interp.command(command.id()).is_none() {
        interp.delete_command(id);
    }
    Ok(())
}

pub(super) fn forget(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    for pattern in args {
        budget::work(4)?;
        let pattern = pattern.text()?;
        let home = namespace_of_pattern(interp, &pattern, "namespace forget")?;
        let (qualifiers, tail) = names::split_tail(&pattern);
        let mut doomed = Buffer::new();
        for import in imports(interp) {
            budget::work(2)?;
            let known_as = if qualifiers.is_empty() {
                Some(import.clone())
            } else {
                let sources = [Some(interp.state.origin_of(import)), source_of(interp, import)];
                sources.into_iter().flatten().find(|source| source.namespace() == home)
            };
            if known_as.map_or(Ok(false), |command| glob::matches(tail, command.name()))? {
                doomed.push(import.id())?;
            }
        }
        doomed.iter().for_each(|&id| interp.delete_command(id));
    }
    Ok(Value::EMPTY)
}

pub(super) fn origin(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = args[0].text()?;
    let command = interp.find_command(&name).ok_or_else(|| Error::invalid_command(&name))?;
    interp.command_full_name(&interp.state.origin_of(&command))
}
