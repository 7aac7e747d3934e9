//! What is known while one interpreter after another is written, and references to what they have.

use super::{BASE_COMMAND, FIRST_LISTED, NO_COMMAND, Omission, OmissionKind};
use crate::base::stored::Encoder;
use crate::budget::Map;
use crate::engine::event::Clocks;
use crate::engine::interp::State;
use crate::engine::namespace::{Namespace, Namespaces};
use crate::engine::source::Locator;
use crate::{Buffer, Command, CommandId, NamespaceId, Result, Text};

pub(crate) struct Saver<'a> {
    pub(crate) out: Encoder,
    pub(crate) omissions: Buffer<Omission>,
    pub(crate) locator: Locator,
    pub(crate) clocks: Clocks,
    /// The rest is about the present interpreter.
    pub(crate) state: &'a State,
    pub(crate) base: &'a State,
    path: Text,
    /// The namespaces that a name leads to, each after its parent and its older siblings.
    tree: Buffer<(NamespaceId, &'a Namespace)>,
    named: Map<NamespaceId, ()>,
    paths: Paths,
    base_paths: Paths,
    /// The commands that have been written, and their positions.
    pub(crate) listed: Buffer<&'a Command>,
    positions: Map<CommandId, usize>,
}

impl<'a> Saver<'a> {
    /// It has to [turn to](Self::turn_to) an interpreter before it writes.
    pub(crate) fn new(state: &'a State) -> Self {
        Self {
            out: Encoder::default(),
            omissions: Buffer::new(),
            locator: Locator::new(),
            clocks: Clocks::now(),
            state,
            base: state,
            path: Text::default(),
            tree: Buffer::new(),
            named: Map::default(),
            paths: Paths::default(),
            base_paths: Paths::default(),
            listed: Buffer::new(),
            positions: Map::default(),
        }
    }

    /// Begins an interpreter, which omissions will call `path`.
    pub(crate) fn turn_to(&mut self, state: &'a State, base: &'a State, path: Text) -> Result<()> {
        (self.state, self.base, self.path, self.tree) = (state, base, path, state.namespaces.tree()?);
        (self.named, self.paths, self.base_paths, self.listed, self.positions) = Default::default();
        self.tree.iter().try_for_each(|&(id, _)| self.named.insert(id, ()).map(drop))
    }

    pub(crate) fn namespaces(&self) -> Result<Buffer<(NamespaceId, &'a Namespace)>> {
        Buffer::from_slice(&self.tree)
    }

    /// Whether a name leads to the namespace. One that only a coroutine keeps alive is not saved.
    pub(crate) fn is_named(&self, id: NamespaceId) -> bool {
        self.named.get(&id).is_some()
    }

    /// Begins a section of so many entries, unless there are none.
    pub(crate) fn entries(&mut self, name: &str, count: usize) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        self.out.section(name)?;
        self.out.count(count)
    }

    /// Refers to a namespace that [is named](Self::is_named).
    pub(crate) fn namespace(&mut self, id: NamespaceId) -> Result<()> {
        self.paths.write(&mut self.out, &self.state.namespaces, id)
    }

    pub(crate) fn optional_namespace(&mut self, id: NamespaceId) -> Result<()> {
        self.out.flag(self.is_named(id))?;
        if self.is_named(id) { self.namespace(id) } else { Ok(()) }
    }

    pub(crate) fn base_namespace(&mut self, id: NamespaceId) -> Result<()> {
        self.base_paths.write(&mut self.out, &self.base.namespaces, id)
    }

    /// Refers to an exposed command of the base by the name that it has there.
    pub(crate) fn base_command(&mut self, command: &Command) -> Result<()> {
        self.base_namespace(command.namespace())?;
        self.out.text(command.name())
    }

    pub(crate) fn note_listed(&mut self, command: &'a Command) -> Result<()> {
        self.positions.insert(command.id(), self.listed.len())?;
        self.listed.push(command)
    }

    pub(crate) fn is_listed(&self, id: CommandId) -> bool {
        self.positions.get(&id).is_some()
    }

    /// Refers to a command, or to none if it is gone, left out, or one that the base hides.
    pub(crate) fn command(&mut self, id: Option<CommandId>) -> Result<()> {
        if let Some(position) = id.and_then(|id| self.positions.get(&id)) {
            return self.out.count(FIRST_LISTED + position);
        }
        let (state, base) = (self.state, self.base);
        let inherited =
            id.filter(|&id| state.commands.get(id).is_some()).and_then(|id| base.commands.get(id));
        match inherited.filter(|command| !command.is_hidden()) {
            Some(command) => self.out.count(BASE_COMMAND).and_then(|()| self.base_command(command)),
            None => self.out.count(NO_COMMAND),
        }
    }

    pub(crate) fn omit(&mut self, kind: OmissionKind, name: &str) -> Result<()> {
        self.omissions.push(Omission::new(kind, name, &self.path))
    }

    /// Omits what is called `tail` in a namespace.
    pub(crate) fn omit_member(&mut self, kind: OmissionKind, home: NamespaceId, tail: &str) -> Result<()> {
        let home = self.state.namespaces.get(home).map_or("", |home| home.full_name.as_str());
        let [home, tail] = [home, tail].map(|name| &name[..name.floor_char_boundary(1024)]);
        self.omit(kind, &format!("{}::{tail}", home.strip_suffix("::").unwrap_or(home)))
    }
}

/// The numbers of the namespaces that have been referred to, from one. The global one is zero.
#[derive(Default)]
struct Paths {
    numbers: Map<NamespaceId, usize>,
    count: usize,
}

impl Paths {
    /// Writes the nearest ancestor that has a number, and the names that lead down from it.
    fn write(&mut self, out: &mut Encoder, namespaces: &Namespaces, mut id: NamespaceId) -> Result<()> {
        let mut steps = Buffer::new();
        while self.numbers.get(&id).is_none()
            && let Some(Namespace { name, parent: Some(parent), .. }) = namespaces.get(id)
        {
            steps.push((id, name))?;
            id = *parent;
        }
        out.count(self.numbers.get(&id).copied().unwrap_or(0))?;
        out.count(steps.len())?;
        for &(id, name) in steps.iter().rev() {
            self.count += 1;
            self.numbers.insert(id, self.count)?;
            out.text(name)?;
        }
        Ok(())
    }
}
