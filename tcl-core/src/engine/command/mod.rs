//! Commands: what they are, where they stand, and how names find them.

mod callback;
mod define;
pub(crate) mod ensemble;
mod forwarding;
mod hide;
pub(crate) mod lambda;
mod lazy;
pub(crate) mod procedure;
mod recent;
mod registry;
mod resolve;
mod restore;
mod saved_definition;
pub(crate) mod saving;
pub(crate) mod trace;

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use ensemble::Ensemble;
pub use forwarding::Forwarding;
pub(crate) use forwarding::Route;
use procedure::Procedure;
pub(crate) use registry::CommandRegistry;
pub(crate) use resolve::CommandCache;
use trace::CommandTrace;

use crate::engine::vm::CoroutineId;
use crate::{Buffer, Builtin, Charge, Interp, NamespaceId, Result, Step, Text, Value};

/// A command with state of its own. For a simple one, see [`Interp::define_fn`].
pub trait Handler: Any {
    /// Runs `command`. The first of `words` is the name that it was called by.
    ///
    /// # Errors
    /// Whatever the command raises.
    fn call(&self, interp: &mut Interp, command: &Command, words: &[Value]) -> Result<Step>;

    /// What [`call`](Self::call) passes its words on to, if it always does that and nothing else.
    /// The VM may then pass them on without calling it.
    fn forwarding(&self) -> Option<&Forwarding> {
        None
    }

    /// Lets the command refuse a new name, which it has already been given.
    ///
    /// # Errors
    /// An error undoes the renaming.
    fn on_rename(&self, _interp: &mut Interp, _command: &Command) -> Result<()> {
        Ok(())
    }

    /// Called as the command is deleted or replaced, while its name still finds it. It is not called
    /// when the whole interpreter is freed.
    fn on_delete(&self, _interp: &mut Interp, _command: &Command) {}
}

/// Identifies a command for its whole life, across renaming and hiding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CommandId(u64);

/// A command as it stood when it was looked up. It is cheap to clone.
#[derive(Clone)]
pub struct Command(pub(crate) Rc<Record>);

/// Never changed, only replaced, so that interpreters can share it.
#[derive(Clone)]
pub(crate) struct Record {
    id: CommandId,
    name: Text,
    namespace: NamespaceId,
    is_hidden: bool,
    /// Its deletion has begun, and callbacks are running.
    pub(crate) is_dying: Cell<bool>,
    pub(crate) implementation: Implementation,
    traces: Option<Rc<Buffer<Rc<CommandTrace>>>>,
    /// Some of the traces are on its execution.
    is_traced: bool,
    sharing: Cell<Sharing>,
    _charge: Charge,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    /// One interpreter has the record, so replacing it can be announced on the record itself.
    Exclusive,
    Replaced,
    /// A snapshot has it too, so replacing it needs a new epoch.
    Shared,
}

#[derive(Clone)]
pub(crate) enum Implementation {
    Builtin(&'static Builtin),
    Procedure(Rc<Procedure>),
    Ensemble(Rc<Ensemble>),
    Import(CommandId),
    Coroutine(CoroutineId),
    Custom(Rc<dyn Handler>),
}

impl Record {
    /// Whether the command has been changed or deleted since this record stood for it.
    #[inline]
    pub(crate) fn is_replaced(&self) -> bool {
        self.sharing.get() == Sharing::Replaced
    }
}

impl Command {
    /// Its lasting identity.
    pub fn id(&self) -> CommandId {
        self.0.id
    }

    /// Its name without qualifiers, or its hidden name.
    pub fn name(&self) -> &Text {
        &self.0.name
    }

    /// The namespace it stands in, which for a hidden command is the global one.
    #[inline]
    pub fn namespace(&self) -> NamespaceId {
        self.0.namespace
    }

    /// Whether it is hidden, so that no script can name it.
    pub fn is_hidden(&self) -> bool {
        self.0.is_hidden
    }

    /// Its handler, if that is a `T`.
    #[inline]
    pub fn handler<T: Handler>(&self) -> Option<&T> {
        match &self.0.implementation {
            Implementation::Custom(handler) => (&**handler as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn implementation(&self) -> &Implementation {
        &self.0.implementation
    }

    /// Whether execution traces must see each call.
    #[inline]
    pub(crate) fn is_traced(&self) -> bool {
        self.0.is_traced
    }

    /// Whether compiled code may have taken its meaning for granted.
    fn may_be_inlined(&self) -> bool {
        match self.implementation() {
            Implementation::Builtin(_) => true,
            Implementation::Ensemble(ensemble) => ensemble.is_builtin(),
            _ => false,
        }
    }
}

impl std::fmt::Debug for Command {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Command").field("name", self.name()).finish_non_exhaustive()
    }
}
