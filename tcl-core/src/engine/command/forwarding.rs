//! Passing a call on to another command, which may be in another interpreter.

use std::rc::Rc;

use super::CommandCache;
use crate::{Buffer, Charge, Error, Interp, InterpId, Result, Step, Value, budget};

/// A command prefix that calls are passed on to, at the global level of its interpreter's names.
///
/// A [`Handler`](crate::Handler) that does nothing else says so through
/// [`forwarding`](crate::Handler::forwarding), and the VM may then call the target directly.
pub struct Forwarding(pub(crate) Rc<Route>);

pub(crate) struct Route {
    /// The interpreter and its serial number. `None` is the caller's own, which for a copy is the copy.
    target: Option<(InterpId, u64)>,
    pub(crate) prefix: Buffer<Value>,
    pub(crate) cache: CommandCache,
    _charge: Charge,
}

impl Route {
    /// The work of passing on so many arguments.
    pub(crate) fn cost(&self, arguments: usize) -> usize {
        (self.prefix.len() + arguments) / 2
    }
}

impl Forwarding {
    /// Forwards to `prefix` in `target`, or in whichever interpreter makes the call.
    ///
    /// # Errors
    /// Fails when `target` has been deleted, or the prefix does not fit the budget.
    pub fn new(interp: &Interp, target: Option<InterpId>, prefix: &[Value]) -> Result<Self> {
        target.map_or(Ok(()), |id| interp.require_existence(id))?;
        Ok(Self(Rc::new(Route {
            target: target.and_then(|id| Some((id, interp.serial_of(id)?))),
            prefix: Buffer::from_slice(prefix)?,
            cache: CommandCache::default(),
            _charge: Charge::new(size_of::<Route>() + 32)?,
        })))
    }

    /// The command's name, and the arguments that come before the caller's.
    pub fn prefix(&self) -> &[Value] {
        &self.0.prefix
    }

    /// The interpreter that a call from `caller` runs in, unless that has been freed, or a snapshot
    /// has carried the command to another engine.
    #[inline]
    pub fn target(&self, interp: &Interp, caller: InterpId) -> Option<InterpId> {
        self.0
            .target
            .map_or(Some(caller), |(id, serial)| (interp.serial_of(id) == Some(serial)).then_some(id))
    }

    /// Passes on the call that `words` spell. See [`Step`].
    ///
    /// # Errors
    /// Return the result from the command at once, whatever it is.
    pub fn begin(&self, interp: &mut Interp, words: &[Value]) -> Result<Step> {
        let (route, (name, arguments)) = (&*self.0, words.split_at(words.len().min(1)));
        let Some(target) = self.target(interp, interp.id()) else {
            return Err(Error::invalid_command(&name.first().unwrap_or(&Value::EMPTY).text()?));
        };
        if route.target.is_some() {
            interp.check_export(arguments)?;
        }
        budget::accrue(route.cost(arguments.len()));
        let is_covered =
            route.target.is_none() || interp.budget_of(target).is_none_or(|target| target.fence().is_none());
        Value::with_joined(&route.prefix, arguments, |call| {
            interp.begin_in(target, |target| {
                let begin = |target: &mut Interp, call: &[Value]| {
                    target.begin_cached(&route.cache, target.global_namespace(), call)
                };
                let outcome =
                    if is_covered { begin(target, call) } else { target.with_imported(call, begin) };
                outcome.map_err(|error| error.respell_usage(name, route.prefix.len()))
            })
        })
    }
}

impl std::fmt::Debug for Forwarding {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Forwarding").field("prefix", &self.prefix()).finish_non_exhaustive()
    }
}
