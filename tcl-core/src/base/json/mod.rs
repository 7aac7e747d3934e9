//! JSON documents: a tree whose parts are shared until they change. Nothing here recurses natively.

mod assemble;
mod parse;
mod print;
mod tour;

use std::cell::Cell;
use std::rc::Rc;

pub(crate) use assemble::Assembler;
pub(crate) use parse::{Comments, Flaw, parse, validate};
pub(crate) use print::{pretty, print};
pub(crate) use tour::{Stop, Tour};

use crate::budget::{ALLOCATION_OVERHEAD, Payer};
use crate::{Buffer, Charge, Result, Table, Text, Value};

/// A container, with the counts of its `Rc`.
const CONTAINER_BYTES: usize = size_of::<Container>() + 2 * size_of::<usize>() + ALLOCATION_OVERHEAD;

/// A document, or a part of one. It is cheap to clone.
#[derive(Clone, Default)]
pub(crate) enum Node {
    #[default]
    Null,
    Boolean(bool),
    /// Its text is a JSON number, spelled as in the document.
    Number(Value),
    /// `is_masked` says that it begins with a tilde, but an escape kept it from being a placeholder
    /// of a template. It is printed with an escape again.
    String {
        text: Text,
        is_masked: bool,
    },
    Container(Rc<Container>),
}

/// An array or an object.
pub(crate) struct Container {
    members: Members,
    /// What [`Node::text_size`] found, or zero. Without it, sharing would make measuring exponential.
    size: Cell<usize>,
    charge: Charge,
}

pub(crate) enum Members {
    Array(Buffer<Node>),
    Object(Table<Node>),
}

impl Node {
    pub(crate) fn string(text: Text) -> Self {
        Self::String { text, is_masked: false }
    }

    pub(crate) fn container(members: Members) -> Result<Self> {
        let charge = Charge::new(CONTAINER_BYTES)?;
        Ok(Self::Container(Rc::new(Container { members, size: Cell::new(0), charge })))
    }

    pub(crate) fn type_name(&self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Boolean(_) => "boolean",
            Self::Number(_) => "number",
            Self::String { .. } => "string",
            Self::Container(container) if container.members.is_object() => "object",
            Self::Container(_) => "array",
        }
    }

    pub(crate) fn members(&self) -> Option<&Members> {
        if let Self::Container(container) = self { Some(&container.members) } else { None }
    }

    /// The members, for changing in place. Those of a shared container are copied first.
    pub(crate) fn members_mut(&mut self) -> Result<Option<&mut Members>> {
        if let Self::Container(shared) = self
            && Rc::strong_count(shared) > 1
        {
            *self = Self::container(match &shared.members {
                Members::Array(items) => Members::Array(Buffer::from_slice(items)?),
                Members::Object(entries) => Members::Object(entries.try_clone()?),
            })?;
        }
        let Self::Container(container) = self else { return Ok(None) };
        container.size.set(0);
        Ok(Rc::get_mut(container).map(|container| &mut container.members))
    }

    /// About how many bytes the text has, found without producing it. Escapes are not counted.
    pub(crate) fn text_size(&self) -> Result<usize> {
        let (mut tour, mut size, mut outer_sizes) = (Tour::of(self.clone()), 0usize, Buffer::new());
        while let Some(stop) = tour.next()? {
            let added = match stop {
                Stop::Member(key, node) => {
                    size = size.saturating_add(key.map_or(1, |key| key.len() + 4));
                    match node {
                        Self::Null | Self::Boolean(_) => 5,
                        Self::Number(number) => number.text()?.len(),
                        Self::String { text, .. } => text.len() + 2,
                        Self::Container(known) if known.size.get() > 0 => known.size.get(),
                        Self::Container(container) => {
                            tour.enter(container)?;
                            outer_sizes.push(std::mem::take(&mut size))?;
                            2
                        }
                    }
                }
                Stop::End(container) => {
                    container.size.set(size);
                    outer_sizes.pop().unwrap_or_default()
                }
            };
            size = size.saturating_add(added);
        }
        Ok(size)
    }

    /// Whether every block has a payer that `counts`, and every key and scalar `is_covered`. A document
    /// that has been through several interpreters may have parts from each.
    pub(crate) fn is_paid_for(
        &self,
        counts: &dyn Fn(&Payer) -> bool,
        is_covered: &dyn Fn(&Value) -> bool,
    ) -> bool {
        let mut tour = Tour::of(self.clone());
        while let Ok(stop) = tour.next() {
            let (key, node) = match stop {
                Some(Stop::Member(key, node)) => (key, node),
                Some(Stop::End(_)) => continue,
                None => return true,
            };
            let is_paid = match node {
                Self::Null | Self::Boolean(_) => true,
                Self::Number(number) => is_covered(&number),
                Self::String { text, .. } => is_covered(text.as_value()),
                Self::Container(container) => {
                    let members = match &container.members {
                        Members::Array(items) => items.payer(),
                        Members::Object(entries) => entries.payer(),
                    };
                    counts(container.charge.payer())
                        && members.is_none_or(counts)
                        && tour.enter(container).is_ok()
                }
            };
            if !is_paid || key.is_some_and(|key| !is_covered(key.as_value())) {
                break;
            }
        }
        false
    }
}

impl Members {
    pub(crate) fn empty(is_object: bool) -> Self {
        if is_object { Self::Object(Table::new()) } else { Self::Array(Buffer::new()) }
    }

    pub(crate) fn is_object(&self) -> bool {
        matches!(self, Self::Object(_))
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Array(items) => items.len(),
            Self::Object(entries) => entries.len(),
        }
    }

    /// The member at or after `*cursor`, which starts at zero and is moved past it, with its key.
    pub(crate) fn next(&self, cursor: &mut usize) -> Option<(Option<&Text>, &Node)> {
        match self {
            Self::Array(items) => items.get(*cursor).inspect(|_| *cursor += 1).map(|item| (None, item)),
            Self::Object(entries) => entries.next_entry(cursor).map(|(key, value)| (Some(key), value)),
        }
    }
}

impl Container {
    pub(crate) fn members(&self) -> &Members {
        &self.members
    }

    /// Lets go of the members, and hands over the containers that end with them.
    fn empty_into(&mut self, doomed: &mut Buffer<Rc<Container>>) {
        let release = |node: &mut Node| {
            if let Node::Container(inner) = std::mem::take(node)
                && Rc::strong_count(&inner) == 1
            {
                doomed.push_overdrawing(inner);
            }
        };
        match &mut std::mem::replace(&mut self.members, Members::empty(false)) {
            Members::Array(items) => items.iter_mut().for_each(release),
            Members::Object(entries) => entries.iter_mut().map(|(_, value)| value).for_each(release),
        }
    }
}

impl Drop for Container {
    fn drop(&mut self) {
        let mut doomed = Buffer::new();
        self.empty_into(&mut doomed);
        while let Some(mut container) = doomed.pop() {
            if let Some(container) = Rc::get_mut(&mut container) {
                container.empty_into(&mut doomed);
            }
        }
    }
}
