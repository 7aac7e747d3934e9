//! Saving where commands stand, their traces, and imports.

use std::rc::Rc;

use super::saved_definition::{self, Definition};
use super::trace::{CommandTrace, Event};
use super::{Command, CommandId, Implementation, Record};
use crate::base::stored::{Decoder, malformed, mismatch};
use crate::budget::Map;
use crate::engine::namespace::{Namespace, names};
use crate::engine::saving::{OmissionKind, Restorer, Saver};
use crate::{Buffer, Builtin, Interp, NamespaceId, Result, budget};

const REMOVED: &str = "removed commands";
const REMOVED_HIDDEN: &str = "removed hidden commands";
const COMMANDS: &str = "commands";
const IMPORTS: &str = "imports";

/// A trace's events are bits, in this order from the lowest.
const EVENTS: [Event; 6] =
    [Event::Rename, Event::Delete, Event::Enter, Event::Leave, Event::EnterStep, Event::LeaveStep];

/// Says of a command with a handler whether a later section keeps it, or else what it is.
pub(crate) type Claims<'c> = &'c dyn Fn(&Saver<'_>, &Command) -> Result<(), OmissionKind>;

/// `loadable` are the built-ins that a script may add by itself.
pub(crate) fn save(saver: &mut Saver<'_>, loadable: &'static [Builtin], claims: Claims<'_>) -> Result<()> {
    let (state, base) = (saver.state, saver.base);
    let is_untouched = |command: &Command| {
        let records = state.commands.get(command.id()).zip(base.commands.get(command.id()));
        records.is_some_and(|(present, former)| Rc::ptr_eq(&present.0, &former.0))
    };
    let (mut removed, mut touched) = (Buffer::new(), Buffer::new());
    for &(id, namespace) in saver.namespaces()?.iter() {
        let former = base.namespaces.get(id);
        if former.is_none_or(|former| former.version != namespace.version) {
            let changed = |home| Namespace::command_list(home).filter(|command| !is_untouched(command));
            former.into_iter().flat_map(changed).try_for_each(|command| removed.push(command))?;
            changed(namespace).try_for_each(|command| touched.push(command))?;
        }
    }
    let hidden = state.commands.hidden.iter().map(|(_, command)| command);
    hidden.filter(|command| !is_untouched(command)).try_for_each(|command| touched.push(command))?;
    saver.entries(REMOVED, removed.len())?;
    removed.iter().try_for_each(|command| saver.base_command(command))?;

    let hidden =
        base.commands.hidden.iter().filter(|(_, command)| state.commands.get(command.id()).is_none());
    let hidden = Buffer::collect(hidden.map(|(name, _)| Ok(name)))?;
    saver.entries(REMOVED_HIDDEN, hidden.len())?;
    hidden.iter().try_for_each(|name| saver.out.text(name))?;

    let mut kept = Buffer::new();
    for &command in touched.iter() {
        match saved_definition::of(saver, command, loadable, claims) {
            Ok(definition) => kept.push((command, definition))?,
            Err(kind) => saver.omit_member(kind, command.namespace(), command.name())?,
        }
    }
    saver.entries(COMMANDS, kept.len())?;
    let mut imports = Buffer::new();
    for (command, definition) in kept.iter() {
        save_command(saver, command, definition)?;
        if let (Definition::Later, Implementation::Import(source)) = (definition, command.implementation()) {
            imports.push([command.id(), *source])?;
        }
    }
    saver.entries(IMPORTS, imports.len())?;
    imports.iter().flatten().try_for_each(|&id| saver.command(Some(id)))
}

impl Namespace {
    fn command_list(&self) -> impl Iterator<Item = &Command> {
        self.commands.iter().map(|(_, command)| command)
    }
}

fn save_command<'a>(saver: &mut Saver<'a>, command: &'a Command, definition: &Definition<'_>) -> Result<()> {
    saver.note_listed(command)?;
    saver.out.flag(!command.is_hidden())?;
    if !command.is_hidden() {
        saver.namespace(command.namespace())?;
    }
    saver.out.text(command.name())?;
    let former = saver.base.commands.get(command.id());
    saver.out.flag(former.is_some())?;
    former.map_or(Ok(()), |former| saver.base_command(former))?;
    definition.save(saver)?;
    saver.out.count(command.traces().len())?;
    for trace in command.traces() {
        saver
            .out
            .byte(EVENTS.iter().rev().fold(0, |bits, &event| bits << 1 | u8::from(trace.watches(event))))?;
        saver.out.text(&trace.prefix)?;
    }
    Ok(())
}

pub(crate) fn restore(
    restorer: &mut Restorer<'_>,
    interp: &mut Interp,
    loadable: &'static [Builtin],
) -> Result<()> {
    for _ in 0..restorer.input.entries(REMOVED)? {
        restorer.base_command()?.map_or(Ok(()), |command| interp.discard_command(command.id()))?;
    }
    for _ in 0..restorer.input.entries(REMOVED_HIDDEN)? {
        let hidden = interp.find_hidden(&restorer.input.text()?);
        hidden.map_or(Ok(()), |command| interp.discard_command(command.id()))?;
    }
    for _ in 0..restorer.input.entries(COMMANDS)? {
        let id = restore_command(restorer, interp, loadable)?;
        restorer.listed.push(id)?;
    }
    let mut importers = Buffer::new();
    for _ in 0..restorer.input.entries(IMPORTS)? {
        let importer = restorer.command()?;
        let source = restorer.command()?.unwrap_or(CommandId(0));
        let importer = restorer.claim(interp, importer, Implementation::Import(source))?;
        interp.state.commands.imports.insert((source, importer));
        importers.push(importer)?;
    }
    refuse_loops(interp, &importers)?;
    discard_dangling_imports(interp)
}

fn restore_command(
    restorer: &mut Restorer<'_>,
    interp: &mut Interp,
    loadable: &'static [Builtin],
) -> Result<CommandId> {
    budget::work(20)?;
    let is_hidden = !restorer.input.flag()?;
    let namespace = if is_hidden { interp.global_namespace() } else { restorer.namespace(interp)? };
    let name = restorer.input.text()?;
    if names::is_qualified(&name) {
        return Err(malformed("a command has an impossible name"));
    } else if is_hidden && restorer.base.state().commands.hidden.get(&name).is_some() {
        return Err(mismatch("to replace the hidden command", &name));
    }
    let former = restorer.input.flag()?.then(|| restorer.base_command()).transpose()?;
    let implementation = saved_definition::restore(restorer, interp, former.as_ref(), loadable)?;
    let traces = restorer.input.list(restore_trace)?;

    // One that was the base's keeps its id, by which the base's imports, objects and aliases know it.
    let former = former.and_then(Result::ok);
    let mut record = Record::new(namespace, name, implementation)?;
    (record.id, record.is_hidden) = (former.as_ref().map_or(record.id, Command::id), is_hidden);
    let id = place(interp, record)?;
    if !traces.is_empty() {
        interp.revise_traces(id, |none| *none = traces);
    }
    Ok(id)
}

fn restore_trace(input: &mut Decoder<'_>) -> Result<Rc<CommandTrace>> {
    let bits = input.at_most((1 << EVENTS.len()) - 1)?;
    let events = EVENTS.into_iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1);
    CommandTrace::new(&Buffer::collect(events.map(|(_, event)| Ok(event)))?, input.text()?).map(Rc::new)
}

/// Lists a command after all others of its namespace, in the place of any with its name or its id.
fn place(interp: &mut Interp, record: Record) -> Result<CommandId> {
    let (id, state) = (record.id, &*interp.state);
    let occupant = match record.is_hidden {
        true => state.commands.hidden.get(&record.name),
        false => state.namespaces.get(record.namespace).and_then(|home| home.commands.get(&record.name)),
    };
    occupant.map(Command::id).into_iter().chain([id]).try_for_each(|id| interp.discard_command(id))?;
    if let Some(home) = interp.state.namespaces.get_mut(record.namespace) {
        home.commands.forget_place(&record.name);
    }
    match &record.implementation {
        Implementation::Import(source) => _ = interp.state.commands.imports.insert((*source, id)),
        Implementation::Ensemble(ensemble) if !ensemble.is_builtin() => {
            adopt(interp, ensemble.namespace, id)?
        }
        _ => {}
    }
    interp.list(record).map(|_| id)
}

/// Has an ensemble be deleted with its namespace.
fn adopt(interp: &mut Interp, namespace: NamespaceId, ensemble: CommandId) -> Result<()> {
    interp.state.namespaces.get_mut(namespace).map_or(Ok(()), |owner| owner.ensembles.push(ensemble))
}

fn refuse_loops(interp: &Interp, importers: &[CommandId]) -> Result<()> {
    // For each import, the walk that first came by it.
    let mut walks = Map::default();
    for (walk, &start) in importers.iter().enumerate() {
        let mut id = start;
        while let Some(Implementation::Import(source)) =
            interp.state.commands.get(id).map(Command::implementation)
        {
            budget::work(4)?;
            match walks.get(&id) {
                Some(&earlier) if earlier == walk => return Err(malformed("imports form a loop")),
                Some(_) => break,
                None => walks.insert(id, walk)?,
            };
            id = *source;
        }
    }
    Ok(())
}

/// An import goes with its source, also where that was left out.
fn discard_dangling_imports(interp: &mut Interp) -> Result<()> {
    let commands = &interp.state.commands;
    budget::work(commands.imports.len())?;
    let sources = commands.imports.iter().map(|&(source, _)| source);
    let mut gone = Buffer::collect(sources.filter(|&source| commands.get(source).is_none()).map(Ok))?;
    while let Some(source) = gone.pop() {
        for &importer in interp.state.commands.take_importers(source).iter() {
            interp.discard_command(importer)?;
            gone.push(importer)?;
        }
    }
    Ok(())
}

impl Interp {
    /// Removes a command, and tells no trace, handler or importer.
    pub(crate) fn discard_command(&mut self, id: CommandId) -> Result<()> {
        let Some(command) = self.command(id) else { return Ok(()) };
        self.unlist(&command);
        self.forget_import(&command);
        budget::work(10)
    }
}
