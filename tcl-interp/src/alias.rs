//! Aliases: commands that pass their words on to a command of the same or another interpreter.

use std::cell::OnceCell;

use tcl_core::{
    Buffer, Charge, Command, CommandId, Forwarding, Handler, Interp, InterpId, Result, Step, Text, Value,
    budget,
};

use crate::calls::manage;
use crate::fault::Fault;
use crate::node::Node;

/// Where an alias leads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AliasTarget {
    /// The interpreter that runs the command.
    pub interp: InterpId,
    /// The command's name, and the arguments that come before the caller's.
    #[expect(clippy::disallowed_types, reason = "a passing copy of words that are charged")]
    pub prefix: Vec<Value>,
}

pub(crate) struct Alias {
    forwarding: Forwarding,
    token: OnceCell<Text>,
    _charge: Charge,
}

impl Alias {
    fn new(interp: &Interp, source: InterpId, target: InterpId, prefix: &[Value]) -> Result<Self> {
        if prefix.is_empty() {
            return Err(Fault::EmptyPrefix.into());
        }
        // An ancestor may ask for these words.
        interp.check_export(prefix)?;
        Ok(Self {
            forwarding: Forwarding::new(interp, (source != target).then_some(target), prefix)?,
            token: OnceCell::new(),
            _charge: Charge::new(size_of::<Self>() + 96)?,
        })
    }

    /// The target interpreter, unless the alias was copied away from it.
    fn target_in(&self, interp: &Interp) -> Option<InterpId> {
        self.forwarding.target(interp, interp.id())
    }
}

impl Handler for Alias {
    fn call(&self, interp: &mut Interp, _: &Command, words: &[Value]) -> Result<Step> {
        self.forwarding.begin(interp, words)
    }

    fn forwarding(&self) -> Option<&Forwarding> {
        Some(&self.forwarding)
    }

    fn on_rename(&self, interp: &mut Interp, command: &Command) -> Result<()> {
        prevent_loop(interp, command)
    }

    fn on_delete(&self, interp: &mut Interp, command: &Command) {
        unregister(interp, command.id());
        if let (Some(node), Some(token)) = (interp.extension_of_mut::<Node>(interp.id()), self.token.get()) {
            node.aliases.remove(token);
        }
    }
}

/// Defines `name` in `source` as a call of `prefix` in `target`, and returns the token that goes on
/// naming the alias if its command is renamed.
///
/// # Errors
/// Fails when `prefix` is empty, the alias would call itself, or either interpreter is gone.
pub fn create_alias(
    interp: &mut Interp,
    source: InterpId,
    name: &str,
    target: InterpId,
    prefix: &[Value],
) -> Result<Text> {
    let alias = Alias::new(interp, source, target, prefix)?;
    manage(interp, source, |source| {
        let id = source.define(name, alias)?;
        register(source, id, name, target).inspect_err(|_| source.delete_command(id))
    })
}

/// Enters a new alias of the current interpreter in the tables of both ends.
fn register(interp: &mut Interp, id: CommandId, name: &str, target: InterpId) -> Result<Text> {
    let (source, mut token) = (interp.id(), Text::new(name)?);
    // The command that it replaced may have been the target's own, or have had a trace.
    let command = interp.command(id).filter(|_| interp.exists(source) && interp.exists(target));
    let command = command.ok_or_else(|| Fault::AliasOrphaned(token.clone()))?;
    prevent_loop(interp, &command)?;
    let aliases = &mut Node::of_mut(interp, source)?.aliases;
    while aliases.contains(&token) {
        budget::work(10 + token.len() / 8)?;
        token = Text::new(&format!("::{token}"))?;
    }
    aliases.insert(token.clone(), id)?;
    if let Some(alias) = command.handler::<Alias>() {
        alias.token.get_or_init(|| token.clone());
    }
    if target != source {
        Node::of_mut(interp, target)?.callers.insert((source, id));
    }
    Ok(token)
}

/// Makes an alias of the current interpreter again, with the command that `define` gives it. As after
/// `interp expose`, it may be part of a loop.
pub(crate) fn restore(
    interp: &mut Interp,
    token: Text,
    target: InterpId,
    prefix: &[Value],
    define: impl FnOnce(&mut Interp, Alias) -> Result<CommandId>,
) -> Result<()> {
    let source = interp.id();
    let alias = Alias { token: token.clone().into(), ..Alias::new(interp, source, target, prefix)? };
    let id = define(interp, alias)?;
    if Node::of_mut(interp, source)?.aliases.insert(token, id)?.is_some() {
        return Err(tcl_core::Error::new("two aliases have one token"));
    } else if target != source {
        Node::of_mut(interp, target)?.callers.insert((source, id));
    }
    Ok(())
}

/// Forgets the tokens of the current interpreter's aliases that restoring has taken away.
pub(crate) fn forget_lost(interp: &mut Interp) -> Result<()> {
    let mut aliases = std::mem::take(&mut interp.extension_mut::<Node>().aliases);
    aliases.retain(|_, &id| interp.command(id).is_some_and(|command| command.handler::<Alias>().is_some()));
    let count = aliases.len();
    interp.extension_mut::<Node>().aliases = aliases;
    budget::work(count)
}

pub(crate) fn forwarding_of(command: &Command) -> Option<&Forwarding> {
    command.handler::<Alias>().map(|alias| &alias.forwarding)
}

fn target_of(interp: &Interp, command: CommandId) -> Option<InterpId> {
    interp.command(command)?.handler::<Alias>()?.target_in(interp)
}

/// Makes its target forget an alias of the current interpreter.
pub(crate) fn unregister(interp: &mut Interp, command: CommandId) {
    let source = interp.id();
    if let Some(target) =
        target_of(interp, command).and_then(|target| interp.extension_of_mut::<Node>(target))
    {
        target.callers.remove(&(source, command));
    }
}

/// Tells their targets of the aliases that the current interpreter was copied with.
pub(crate) fn register_inherited(interp: &mut Interp) {
    let source = interp.id();
    let commands = Buffer::adopt(interp.extension_mut::<Node>().aliases.values().copied().collect());
    for &command in commands.iter() {
        match target_of(interp, command) {
            Some(target) if target == source => {}
            target => match target.and_then(|target| interp.extension_of_mut::<Node>(target)) {
                Some(target) => _ = target.callers.insert((source, command)),
                None => interp.delete_command(command),
            },
        }
    }
}

/// Follows the aliases from `start`, a command of the current interpreter, and fails if they lead back.
fn prevent_loop(interp: &mut Interp, start: &Command) -> Result<()> {
    let origin = (interp.id(), start.id());
    let mut at = (interp.id(), start.clone());
    // Exposing a command can close a loop among the others. The walk then comes back to a landmark, which
    // is moved on after ever longer stretches.
    let (mut landmark, mut steps) = (origin, 0_u64);
    loop {
        budget::work(10)?;
        let Some(alias) = at.1.handler::<Alias>() else { return Ok(()) };
        let target = alias.forwarding.target(interp, at.0);
        let name = alias.forwarding.prefix()[0].text()?;
        let next = target.and_then(|target| {
            let find = |interp: &mut Interp| interp.find_command_in(interp.global_namespace(), &name);
            Some((target, interp.manage_interp(target, find)??))
        });
        match next {
            Some((id, command)) if (id, command.id()) == origin => {
                return Err(Fault::AliasLoop(start.name().clone()).into());
            }
            Some((id, command)) if (id, command.id()) != landmark => {
                steps += 1;
                if steps.is_power_of_two() {
                    landmark = (id, command.id());
                }
                at = (id, command);
            }
            _ => return Ok(()),
        }
    }
}

/// Deletes the alias that `token` names in `source`, whatever its command is called by now.
///
/// # Errors
/// Fails when there is no such alias.
pub fn delete_alias(interp: &mut Interp, source: InterpId, token: &str) -> Result<()> {
    let Some(&command) = Node::of(interp, source).and_then(|node| node.aliases.get(token)) else {
        return Err(Fault::NoAlias(Text::new(token)?).into());
    };
    interp.manage_interp(source, |source| source.delete_command(command));
    Ok(())
}

/// Where the alias that `token` names in `source` leads.
#[expect(clippy::disallowed_methods, reason = "one copy of words that are charged")]
pub fn alias_target(interp: &mut Interp, source: InterpId, token: &str) -> Option<AliasTarget> {
    let command = *Node::of(interp, source)?.aliases.get(token)?;
    interp.manage_interp(source, |source| {
        let command = source.command(command)?;
        let alias = command.handler::<Alias>()?;
        budget::accrue(alias.forwarding.prefix().len());
        Some(AliasTarget { interp: alias.target_in(source)?, prefix: alias.forwarding.prefix().to_vec() })
    })?
}

/// The tokens of the aliases that stand in `source`, the newest first.
pub fn aliases_of(interp: &Interp, source: InterpId) -> impl Iterator<Item = &Text> {
    Node::of(interp, source).into_iter().flat_map(|node| node.aliases.iter().rev().map(|(token, _)| token))
}
