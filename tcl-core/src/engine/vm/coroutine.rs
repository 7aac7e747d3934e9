//! Coroutines. Each has a fiber of its own, and switching to it is one swap.

use super::Fiber;
use super::fiber::FrameKind;
use crate::base::arena::Arena;
use crate::engine::command::Implementation;
use crate::{Buffer, Charge, CommandId, Error, Interp, NamespaceId, Result, Step, Text, Value};

slotmap::new_key_type! {
    pub(crate) struct CoroutineId;
}

pub(crate) type Coroutines = Arena<CoroutineId, Coroutine>;

/// What a suspended coroutine's command takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Resumption {
    /// At most one argument, for `yield`.
    Value,
    /// Any number, for `yieldto`.
    List,
}

pub(crate) struct Coroutine {
    /// Its own while it is suspended, and that of whoever resumed it while it runs.
    pub(crate) fiber: Box<Fiber>,
    /// `None` once the command has been deleted.
    pub(crate) command: Option<CommandId>,
    /// `None` while it runs.
    pub(crate) suspension: Option<Resumption>,
    _charge: Charge,
}

#[cold]
fn deleted() -> Error {
    Error::new("coroutine deleted")
}

impl Interp {
    /// Makes the command `name` in `home`, and begins `words` as its coroutine.
    pub(crate) fn begin_coroutine(&mut self, home: NamespaceId, name: Text, words: &[Value]) -> Result<Step> {
        let charge = Charge::new(size_of::<Fiber>() + 16)?;
        let mut fiber = Fiber::new(self.global_namespace());
        fiber.push(FrameKind::Coroutine)?;
        let id = self.state.coroutines.insert(Coroutine {
            fiber,
            command: None,
            suspension: None,
            _charge: charge,
        });
        let command = self
            .create_command(home, name, Implementation::Coroutine(id))
            .inspect_err(|_| drop(self.state.coroutines.remove(id)))?;
        let coroutine = self.state.coroutines.get_mut(id).ok_or_else(deleted)?;
        (coroutine.command, coroutine.fiber.coroutine) = (Some(command), Some(id));
        let namespace = self.current_namespace();
        self.switch_into(id)?;
        let call = Buffer::from_slice(words)?;
        self.defer(move |interp, result| {
            result.map(Step::from).map_err(|error| interp.log_words(error, &call))
        })?;
        self.begin_invoke_from(namespace, words)
    }

    fn switch_into(&mut self, id: CoroutineId) -> Result<()> {
        let state = &mut *self.state;
        let coroutine = state.coroutines.get_mut(id).ok_or_else(deleted)?;
        coroutine.suspension = None;
        coroutine.fiber.depth_below = state.fiber.total_depth();
        std::mem::swap(&mut state.fiber, &mut coroutine.fiber);
        Ok(())
    }

    pub(super) fn resume_coroutine(&mut self, id: CoroutineId, words: &[Value]) -> Result<Step> {
        let value =
            match (self.state.coroutines.get(id).and_then(|coroutine| coroutine.suspension), &words[1..]) {
                (None, _) => {
                    return Err(Error::new(message!(
                        "coroutine \"{}\" is already running",
                        words[0].text()?
                    ))
                    .with_code(["TCL", "COROUTINE", "BUSY"]));
                }
                (Some(Resumption::List), arguments) => Value::list_from_slice(arguments)?,
                (Some(Resumption::Value), []) => Value::EMPTY,
                (Some(Resumption::Value), [value]) => value.clone(),
                (Some(Resumption::Value), _) => return Err(Error::wrong_args(&words[..1], "?arg?")),
            };
        self.switch_into(id)?;
        Ok(value.into())
    }

    /// Has a suspended coroutine run `command` when it is next resumed. Its outcome is that of the `yield`.
    pub(crate) fn inject_into_coroutine(&mut self, id: CoroutineId, command: Value) -> Result<()> {
        let Some(coroutine) =
            self.state.coroutines.get_mut(id).filter(|coroutine| coroutine.suspension.is_some())
        else {
            return Err(Error::new("can only inject a command into a suspended coroutine").with_code([
                "TCL",
                "COROUTINE",
                "ACTIVE",
            ]));
        };
        coroutine.fiber.push(FrameKind::Continuation(Box::new(move |interp, resumed| {
            resumed.and_then(|_| interp.begin_eval(&command))
        })))
    }

    /// Switches back to whoever resumed the running coroutine. What the command `verb` does next
    /// is done there.
    pub(crate) fn suspend_coroutine(&mut self, verb: &str, resumption: Resumption) -> Result<()> {
        let state = &mut *self.state;
        let Some(id) = state.fiber.coroutine else {
            return Err(Error::new(format!("{verb} can only be called in a coroutine")).with_code([
                "TCL",
                "COROUTINE",
                "ILLEGAL_YIELD",
            ]));
        };
        if state.fiber.barriers > 0 || state.fiber.is_discarded {
            return Err(Error::new("cannot yield: C stack busy").with_code([
                "TCL",
                "COROUTINE",
                "CANT_YIELD",
            ]));
        }
        let coroutine = state.coroutines.get_mut(id).ok_or_else(deleted)?;
        coroutine.suspension = Some(resumption);
        std::mem::swap(&mut state.fiber, &mut coroutine.fiber);
        if coroutine.command.is_none() {
            self.discard_coroutine(id);
        }
        Ok(())
    }

    pub(super) fn end_coroutine(&mut self, result: Result<Value>) -> Result<Value> {
        if let Some(coroutine) = self.state.fiber.coroutine.and_then(|id| self.state.coroutines.remove(id)) {
            self.state.fiber = coroutine.fiber;
            if let Some(command) = coroutine.command {
                self.delete_command(command);
            }
        }
        result
    }

    /// Unwinds a coroutine whose command is being deleted: at once, or when it next yields.
    /// Its variables' traces run, but no `catch` or `finally` does.
    pub(crate) fn discard_coroutine(&mut self, id: CoroutineId) {
        let Some(coroutine) = self.state.coroutines.get_mut(id) else { return };
        coroutine.command = None;
        // A limit's callback may run before the unwinding begins, and must not resume it.
        if coroutine.suspension.take().is_none() {
            return;
        }
        coroutine.fiber.is_discarded = true;
        let _ = self.run(|interp| interp.switch_into(id).and_then(|()| Err(deleted())));
        // Where a limit forbids even that, its frames are just dropped.
        if let Some(coroutine) = self.state.coroutines.remove(id) {
            for scope in coroutine.fiber.scopes.iter().skip(1) {
                if self.state.namespaces.deactivate(scope.namespace) {
                    self.dismantle_namespace(scope.namespace);
                }
            }
        }
    }
}
