//! Building a document from its parts, given in the order of its text.

use super::{Members, Node};
use crate::{Buffer, Result, Text};

#[derive(Default)]
pub(crate) struct Assembler {
    /// Each unfinished container, with the key of the member that it waits for.
    open: Buffer<(Members, Text)>,
    root: Node,
}

impl Assembler {
    pub(crate) fn open(&mut self, is_object: bool) -> Result<()> {
        self.open.push((Members::empty(is_object), Text::default()))
    }

    /// Names the next member of the innermost object.
    pub(crate) fn key(&mut self, key: Text) {
        if let Some((_, pending)) = self.open.last_mut() {
            *pending = key;
        }
    }

    /// A repeated key keeps its first place, and its last value.
    #[inline]
    pub(crate) fn add(&mut self, node: Node) -> Result<()> {
        match self.open.last_mut() {
            Some((Members::Array(items), _)) => items.push(node)?,
            Some((Members::Object(entries), key)) => drop(entries.insert(std::mem::take(key), node)?),
            None => self.root = node,
        }
        Ok(())
    }

    pub(crate) fn close(&mut self) -> Result<()> {
        let Some((mut members, _)) = self.open.pop() else { return Ok(()) };
        if let Members::Array(items) = &mut members {
            items.trim();
        }
        self.add(Node::container(members)?)
    }

    pub(crate) fn finish(self) -> Node {
        self.root
    }
}
