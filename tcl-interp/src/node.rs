//! An interpreter's place in the hierarchy, and what is undone when it is freed.

use std::rc::Rc;

use tcl_core::{Buffer, CommandId, Extension, Interp, InterpId, Result, Snapshot, Table, Text};

use crate::fault::Fault;
use crate::limits::Limits;
use crate::plugin::Loaded;
use crate::setup::Setup;
use crate::{alias, children};

/// How a child hangs from its parent.
pub(crate) struct Link {
    pub(crate) parent: InterpId,
    pub(crate) name: Text,
    pub(crate) command: Option<CommandId>,
}

#[derive(Default)]
pub(crate) struct Node {
    /// A prototype has none, so that its copies take their parent's.
    pub(crate) setup: Option<Rc<Setup>>,
    /// What a child is a copy of, unless that is a template of the host's.
    pub(crate) prototype: Option<Snapshot>,
    pub(crate) link: Option<Link>,
    pub(crate) depth: u32,
    pub(crate) children: Table<InterpId>,
    /// Some child has had a name that, as a path, might not mean just that child.
    pub(crate) has_odd_names: bool,
    /// Where the search for an unused name goes on, once there are many children.
    pub(crate) next_number: u64,
    /// The aliases that stand in this interpreter, by token.
    pub(crate) aliases: Table<CommandId>,
    /// The aliases of other interpreters that lead here.
    #[expect(clippy::disallowed_types, reason = "each alias's charge covers its entry")]
    pub(crate) callers: std::collections::BTreeSet<(InterpId, CommandId)>,
    pub(crate) limits: Option<Box<Limits>>,
    pub(crate) loaded: Buffer<Loaded>,
    pub(crate) debugs_frames: bool,
}

impl Node {
    #[inline]
    pub(crate) fn of(interp: &Interp, id: InterpId) -> Option<&Self> {
        interp.extension_of(id)
    }

    /// The node of an interpreter that has not been deleted, made if it has none.
    pub(crate) fn of_mut(interp: &mut Interp, id: InterpId) -> Result<&mut Self> {
        if !interp.exists(id) {
            return Err(Fault::Deleted.into());
        }
        if Self::of(interp, id).is_none() {
            interp.manage_interp(id, |interp| _ = interp.extension_mut::<Self>());
        }
        interp.extension_of_mut(id).ok_or_else(|| Fault::Deleted.into())
    }
}

impl Extension for Node {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(Self {
            setup: self.setup.clone(),
            aliases: self.aliases.try_clone().unwrap_or_default(),
            loaded: self.loaded.clone(),
            ..Self::default()
        }))
    }

    fn on_delete(self: Box<Self>, interp: &mut Interp) {
        let id = interp.id();
        self.aliases.values().for_each(|&command| alias::unregister(interp, command));
        self.children.values().for_each(|&child| children::delete_child(interp, child));
        for &(caller, command) in &self.callers {
            interp.manage_interp(caller, |caller| caller.delete_command(command));
        }
        if let Some(link) = self.link {
            children::unlink(interp, id, link);
        }
    }
}
