//! Saving an interpreter with its descendants, their aliases and their limits.

#![expect(clippy::disallowed_types, reason = "one entry for each interpreter")]

use std::collections::HashMap;

use tcl_core::state::{OmissionKind, Reader, SavedState, Writer};
use tcl_core::{Buffer, Command, Error, Interp, InterpId, Result, Snapshot, Text, Value, budget};

use crate::children::{self, ChildCommand};
use crate::limits::{self, Action, KINDS, Setting};
use crate::node::Node;
use crate::{alias, children_of, parent_of};

const CHILDREN: &str = "children";
const CHILD_COMMANDS: &str = "child commands";
const ALIASES: &str = "aliases";
const LIMITS: &str = "limits";

/// An omission quotes no more of a path.
const LONGEST_PATH: usize = 256;

/// An interpreter that is saved. They are numbered from the first, each after its parent.
struct Member<'a> {
    id: InterpId,
    base: &'a Snapshot,
    path: Text,
}

struct Family<'a> {
    interp: &'a Interp,
    members: Buffer<Member<'a>>,
    numbers: HashMap<InterpId, u64>,
}

/// Writes the current interpreter, which descends from `base`, and its descendants. `inspect` is called
/// after each has been written, and may [`omit`](Writer::omit) what other layers keep in it.
///
/// A child is kept only if it is safe, and was made as `interp create` makes one.
///
/// # Errors
/// What the writer or `inspect` fails with.
pub fn save_family<'a>(
    writer: &mut Writer<'a>,
    interp: &'a Interp,
    base: &'a Snapshot,
    mut inspect: impl FnMut(&mut Writer<'a>, InterpId) -> Result<()>,
) -> Result<()> {
    let family = Family::gather(interp, base)?;
    if family.members.len() > 1 {
        writer.section(CHILDREN)?;
        writer.number(family.members.len() as u64 - 1)?;
    }
    for (number, parent) in family.members.iter().enumerate() {
        for (name, _) in children_of(interp, parent.id).filter(|(_, id)| family.numbers.contains_key(id)) {
            writer.number(number as u64)?;
            writer.value(name.as_value())?;
        }
    }
    for member in family.members.iter() {
        writer.interp(member.id, &member.path, member.base, |command| family.keeps(member.id, command))?;
        family.save_children(writer, member.id)?;
        family.save_aliases(writer, member.id)?;
        if member.id != interp.id() {
            family.save_limits(writer, member.id)?;
        }
        inspect(writer, member.id)?;
    }
    Ok(())
}

impl<'a> Family<'a> {
    fn gather(interp: &'a Interp, base: &'a Snapshot) -> Result<Self> {
        let mut members = Buffer::collect([Ok(Member { id: interp.id(), base, path: Text::default() })])?;
        let mut numbers = HashMap::from([(interp.id(), 0)]);
        let mut visited = 0;
        while let Some((parent, above)) = members.get(visited).map(|parent| (parent.id, parent.path.clone()))
        {
            for (name, id) in children_of(interp, parent) {
                let prototype = Node::of(interp, id).and_then(|node| node.prototype.as_ref());
                let Some(base) = prototype.filter(|_| interp.is_safe_interp(id)) else { continue };
                let [above, name] =
                    [&above, name].map(|text| &text[..text.floor_char_boundary(LONGEST_PATH)]);
                let path = Value::concat(&[above.into(), Value::list([name])?])?.text()?;
                numbers.insert(id, members.len() as u64);
                members.push(Member { id, base, path })?;
            }
            visited += 1;
        }
        Ok(Self { interp, members, numbers })
    }

    fn keeps(&self, id: InterpId, command: &Command) -> bool {
        let other = match command.handler::<ChildCommand>() {
            Some(handler) => handler.child_of(self.interp, id),
            None => alias::forwarding_of(command).and_then(|forwarding| forwarding.target(self.interp, id)),
        };
        other.is_some_and(|other| self.numbers.contains_key(&other))
    }

    fn save_children(&self, writer: &mut Writer<'_>, id: InterpId) -> Result<()> {
        let mut commands = Buffer::new();
        for (name, child) in children_of(self.interp, id) {
            let command = Node::of(self.interp, child).and_then(|node| node.link.as_ref()?.command);
            match (self.numbers.get(&child), command.filter(|&command| writer.new_command(command).is_some()))
            {
                (None, _) => writer.omit(OmissionKind::Interpreter, name)?,
                (Some(&number), Some(command)) => commands.push((number, command))?,
                (Some(_), None) => {}
            }
        }
        begin(writer, CHILD_COMMANDS, commands.len())?;
        commands
            .iter()
            .try_for_each(|&(number, command)| writer.number(number).and_then(|()| writer.command(command)))
    }

    fn save_aliases(&self, writer: &mut Writer<'a>, id: InterpId) -> Result<()> {
        let aliases = Node::of(self.interp, id).into_iter().flat_map(|node| node.aliases.iter());
        let aliases = Buffer::collect(aliases.filter_map(|(token, &command)| {
            let forwarding = alias::forwarding_of(writer.new_command(command)?)?;
            let target = self.numbers.get(&forwarding.target(self.interp, id)?)?;
            Some(Ok((token, *target, forwarding.prefix(), command)))
        }))?;
        begin(writer, ALIASES, aliases.len())?;
        for &(token, target, prefix, command) in aliases.iter() {
            writer.value(token.as_value())?;
            writer.number(target)?;
            writer.number(prefix.len() as u64)?;
            prefix.iter().try_for_each(|word| writer.value(word))?;
            writer.command(command)?;
        }
        Ok(())
    }

    fn save_limits(&self, writer: &mut Writer<'_>, id: InterpId) -> Result<()> {
        writer.section(LIMITS)?;
        writer.number(self.interp.recursion_limit_of(id).unwrap_or_default().into())?;
        writer.number(Node::of(self.interp, id).is_some_and(|node| node.debugs_frames).into())?;
        for limit in KINDS {
            let setting = limits::own_setting(self.interp, id, limit);
            writer.number(setting.map_or(0, |setting| setting.granularity))?;
            if let Some(Setting { value, .. }) = setting {
                writer.number(value.is_some().into())?;
                value.map_or(Ok(()), |value| writer.number(value))?;
            }
            let mut scripts = Buffer::new();
            for (owner, action) in limits::actions(self.interp, id, limit) {
                match (action, self.numbers.get(&owner)) {
                    (Action::Script(script), Some(&owner)) => scripts.push((owner, script))?,
                    (Action::Script(_), None) => {}
                    (Action::Host(_), _) => writer.omit(OmissionKind::LimitCallback, &limit.to_string())?,
                }
            }
            writer.number(scripts.len() as u64)?;
            scripts
                .iter()
                .try_for_each(|&(owner, script)| writer.number(owner).and_then(|()| writer.value(script)))?;
        }
        Ok(())
    }
}

/// Begins a section of so many entries, unless there are none.
fn begin(writer: &mut Writer<'_>, section: &'static str, entries: usize) -> Result<()> {
    if entries == 0 { Ok(()) } else { writer.section(section).and_then(|()| writer.number(entries as u64)) }
}

/// Gives what [`save_family`] wrote to the current interpreter, which is a fresh copy of `base`.
///
/// Each child is safe, and is made under the present policy, as if by `interp create -safe`. So there
/// can be none unless the interpreter has that command.
///
/// # Errors
/// As for a [`Reader`].
pub fn restore_family(interp: &mut Interp, state: &SavedState, base: &Snapshot) -> Result<()> {
    let mut reader = Reader::new(state, base);
    let mut members = Buffer::from_slice(&[(interp.id(), base.clone())])?;
    for _ in 0..entries(&mut reader, CHILDREN)? {
        if interp.find_command("::interp").is_none() {
            return Err(Reader::lack_of("interp"));
        }
        let (parent, name) = (member(&mut reader, &members)?, reader.value()?.text()?);
        members
            .push(visit(interp, parent, |parent| children::create_without_command(parent, name, true))?)?;
    }
    // They come last, so that a child which has run into a limit can still be restored.
    let mut settings = Buffer::new();
    for (number, (id, base)) in members.iter().enumerate() {
        visit(interp, *id, |interp| {
            reader.interp(interp, base)?;
            restore_child_commands(&mut reader, interp, &members)?;
            restore_aliases(&mut reader, interp, &members)?;
            if number == 0 { Ok(()) } else { restore_limits(&mut reader, interp, &members, &mut settings) }
        })?;
    }
    reader.finish()?;
    settings.iter().try_for_each(|&(id, limit, setting)| limits::apply(interp, id, limit, setting))
}

type Members = [(InterpId, Snapshot)];

fn visit<R>(interp: &mut Interp, id: InterpId, work: impl FnOnce(&mut Interp) -> Result<R>) -> Result<R> {
    interp.with_interp(id, work).unwrap_or_else(|| Err(Error::new("an interpreter is missing")))
}

fn entries(reader: &mut Reader<'_>, section: &'static str) -> Result<u64> {
    if reader.section(section) { reader.number() } else { Ok(0) }
}

fn member(reader: &mut Reader<'_>, members: &Members) -> Result<InterpId> {
    let found = usize::try_from(reader.number()?).ok().and_then(|number| members.get(number));
    found.map(|&(id, _)| id).ok_or_else(|| Error::new("a reference leads to no interpreter"))
}

fn restore_child_commands(reader: &mut Reader<'_>, interp: &mut Interp, members: &Members) -> Result<()> {
    for _ in 0..entries(reader, CHILD_COMMANDS)? {
        let (parent, child) = (interp.id(), member(reader, members)?);
        let command = reader.define_command(interp, ChildCommand::new(interp, child)?)?;
        match Node::of_mut(interp, child)?.link.as_mut() {
            Some(link) if link.parent == parent && link.command.is_none() => link.command = Some(command),
            _ => return Err(Error::new("a command stands for another's child")),
        }
    }
    Ok(())
}

fn restore_aliases(reader: &mut Reader<'_>, interp: &mut Interp, members: &Members) -> Result<()> {
    alias::forget_lost(interp)?;
    for _ in 0..entries(reader, ALIASES)? {
        budget::work(20)?;
        let (token, target) = (reader.value()?.text()?, member(reader, members)?);
        let mut prefix = Buffer::new();
        (0..reader.number()?).try_for_each(|_| prefix.push(reader.value()?))?;
        alias::restore(interp, token, target, &prefix, |interp, alias| reader.define_command(interp, alias))?;
    }
    Ok(())
}

fn restore_limits(
    reader: &mut Reader<'_>,
    interp: &mut Interp,
    members: &Members,
    settings: &mut Buffer<(InterpId, tcl_core::Limit, Setting)>,
) -> Result<()> {
    if !reader.section(LIMITS) {
        return Err(Error::new("a section is out of place"));
    }
    let id = interp.id();
    // No safe script can raise it, so no state can.
    let inherited = parent_of(interp, id).and_then(|parent| interp.recursion_limit_of(parent)).unwrap_or(1);
    interp.set_recursion_limit(reader.number()?.clamp(1, inherited.max(1).into()) as u32);
    Node::of_mut(interp, id)?.debugs_frames = reader.number()? != 0;
    for limit in KINDS {
        if let granularity @ 1.. = reader.number()? {
            let value = (reader.number()? != 0).then(|| reader.number()).transpose()?;
            settings.push((id, limit, Setting { value, granularity }))?;
        }
        for _ in 0..reader.number()? {
            let (owner, script) = (member(reader, members)?, reader.value()?);
            if !std::iter::successors(parent_of(interp, id), |&above| parent_of(interp, above))
                .any(|it| it == owner)
            {
                return Err(Error::new("a limit is watched by no ancestor"));
            }
            budget::work(100)?;
            interp
                .manage_interp(owner, |owner| {
                    limits::set_action(owner, id, limit, Some(Action::Script(script)))
                })
                .transpose()?;
        }
    }
    Ok(())
}
