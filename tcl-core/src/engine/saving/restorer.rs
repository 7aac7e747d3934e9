//! What is known while one interpreter after another is read, and references to what they have.

use std::rc::Rc;

use super::{BASE_COMMAND, FIRST_LISTED, NO_COMMAND};
use crate::base::stored::{Decoder, malformed, mismatch};
use crate::engine::command::Implementation;
use crate::engine::event::Clocks;
use crate::{Buffer, Command, CommandId, Handler, Interp, NamespaceId, Result, Snapshot, Step, Text, Value};

pub(crate) struct Restorer<'a> {
    pub(crate) input: Decoder<'a>,
    pub(crate) clocks: Clocks,
    /// The rest is about the present interpreter.
    pub(crate) base: Snapshot,
    namespaces: Buffer<NamespaceId>,
    /// `None` is one that this base lacks.
    base_namespaces: Buffer<Option<NamespaceId>>,
    pub(crate) listed: Buffer<CommandId>,
    unclaimed: usize,
}

/// Holds the place of a command that a later section says more of.
struct Unclaimed;

impl Handler for Unclaimed {
    fn call(&self, _: &mut Interp, _: &Command, _: &[Value]) -> Result<Step> {
        Err(malformed("a command has no definition"))
    }
}

impl<'a> Restorer<'a> {
    /// It has to [turn to](Self::turn_to) an interpreter before it reads more than numbers and values.
    pub(crate) fn new(bytes: &'a [u8], start: usize, base: Snapshot) -> Self {
        Self {
            input: Decoder::new(bytes, start),
            clocks: Clocks::now(),
            base,
            namespaces: Buffer::new(),
            base_namespaces: Buffer::new(),
            listed: Buffer::new(),
            unclaimed: 0,
        }
    }

    /// Begins an interpreter, which is a fresh copy of `base`.
    pub(crate) fn turn_to(&mut self, base: Snapshot) -> Result<()> {
        self.require_all_claimed()?;
        let global = base.state().namespaces.global();
        self.namespaces = Buffer::from_slice(&[global])?;
        self.base_namespaces = Buffer::from_slice(&[Some(global)])?;
        (self.base, self.listed) = (base, Buffer::new());
        Ok(())
    }

    pub(crate) fn require_all_claimed(&self) -> Result<()> {
        if self.unclaimed == 0 { Ok(()) } else { Err(malformed("a command has no definition")) }
    }

    /// The namespace that is referred to, made if it is missing.
    pub(crate) fn namespace(&mut self, interp: &mut Interp) -> Result<NamespaceId> {
        let mut id = *self.input.one_of(&self.namespaces)?;
        for _ in 0..self.input.count()? {
            id = interp.state.namespaces.restore_child(id, self.input.text()?)?;
            self.namespaces.push(id)?;
        }
        Ok(id)
    }

    /// Without one it gives an id that finds nothing.
    pub(crate) fn optional_namespace(&mut self, interp: &mut Interp) -> Result<NamespaceId> {
        if self.input.flag()? { self.namespace(interp) } else { Ok(NamespaceId::default()) }
    }

    pub(crate) fn base_namespace(&mut self) -> Result<Option<NamespaceId>> {
        let mut id = *self.input.one_of(&self.base_namespaces)?;
        for _ in 0..self.input.count()? {
            let name = self.input.text()?;
            id = id.and_then(|id| self.base.state().namespaces.get(id)?.children.get(&name).copied());
            self.base_namespaces.push(id)?;
        }
        Ok(id)
    }

    /// The exposed command of the base that is referred to, or else its name. No hidden one can be named.
    pub(crate) fn base_command(&mut self) -> Result<Result<Command, Text>> {
        let (home, name) = (self.base_namespace()?, self.input.text()?);
        let home = home.and_then(|home| self.base.state().namespaces.get(home));
        Ok(home.and_then(|home| home.commands.get(&name).cloned()).ok_or(name))
    }

    pub(crate) fn command(&mut self) -> Result<Option<CommandId>> {
        match self.input.size()? {
            NO_COMMAND => Ok(None),
            BASE_COMMAND => match self.base_command()? {
                Ok(command) => Ok(Some(command.id())),
                Err(name) => Err(mismatch("the command", &name)),
            },
            number => {
                let id = self.listed.get(number - FIRST_LISTED);
                id.map(|&id| Some(id)).ok_or_else(|| malformed("a reference leads nowhere"))
            }
        }
    }

    /// What a command is until it is [claimed](Self::claim).
    pub(crate) fn placeholder(&mut self) -> Implementation {
        self.unclaimed += 1;
        Implementation::Custom(Rc::new(Unclaimed))
    }

    /// Gives its definition to a command that waits for one.
    pub(crate) fn claim(
        &mut self,
        interp: &mut Interp,
        id: Option<CommandId>,
        implementation: Implementation,
    ) -> Result<CommandId> {
        let waits =
            |&id: &CommandId| interp.command(id).is_some_and(|found| found.handler::<Unclaimed>().is_some());
        let id = id.filter(waits).ok_or_else(|| malformed("a command has two definitions"))?;
        if self.base.state().commands.get(id).is_some()
            && !matches!(implementation, Implementation::Import(_))
        {
            return Err(malformed("a command of the base has a new handler"));
        }
        crate::budget::work(20)?;
        self.unclaimed -= 1;
        interp.revise_command(id, |record| record.implementation = implementation);
        Ok(id)
    }
}
