//! Visiting the parts of a document in the order of its text.

use std::rc::Rc;

use super::{Container, Node};
use crate::{Buffer, Result, Text, budget};

/// A metered walk, which goes into only the containers that it is told to.
pub(crate) struct Tour {
    root: Option<Node>,
    /// Each container that has been entered, with its cursor.
    open: Buffer<(Rc<Container>, usize)>,
}

pub(crate) enum Stop {
    /// The root, an element, or a member of an object with its key.
    Member(Option<Text>, Node),
    /// The end of a container that was entered.
    End(Rc<Container>),
}

impl Tour {
    pub(crate) fn of(root: Node) -> Self {
        Self { root: Some(root), open: Buffer::new() }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<Stop>> {
        budget::work(2)?;
        let Some((container, cursor)) = self.open.last_mut() else {
            return Ok(self.root.take().map(|root| Stop::Member(None, root)));
        };
        Ok(match container.members.next(cursor) {
            Some((key, node)) => Some(Stop::Member(key.cloned(), node.clone())),
            None => self.open.pop().map(|(container, _)| Stop::End(container)),
        })
    }

    /// Has the members of `container` come next.
    pub(crate) fn enter(&mut self, container: Rc<Container>) -> Result<()> {
        self.open.push((container, 0))
    }

    /// How many containers have been entered and not yet left.
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }
}
