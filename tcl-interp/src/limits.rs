//! The limits that ancestors set on an interpreter, and their callbacks. Its budget enforces them.

#![expect(clippy::disallowed_types, reason = "one callback for each kind of limit and each ancestor")]

use std::rc::Rc;
use std::time::{Duration, Instant, SystemTime};

use tcl_core::{Charge, Interp, InterpId, Limit, Result, Value};

use crate::fault::Fault;
use crate::node::Node;
use crate::parent_of;

pub(crate) const KINDS: [Limit; 4] = [Limit::Commands, Limit::Time, Limit::Memory, Limit::Work];
/// A deadline further off than this is never reached, and could overflow the clock.
const CENTURY: Duration = Duration::from_secs(100 * 366 * 24 * 3600);

#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(crate) value: Option<u64>,
    pub(crate) granularity: u64,
}

type HostCallback = dyn Fn(&mut Interp, InterpId) -> Result<()>;

#[derive(Clone)]
pub(crate) enum Action {
    Script(Value),
    Host(Rc<HostCallback>),
}

#[derive(Clone)]
struct Callback {
    limit: Limit,
    /// The interpreter that set it, and that it runs in.
    owner: InterpId,
    action: Action,
}

pub(crate) struct Limits {
    /// In the order of `KINDS`, for those that have been set.
    settings: [Option<Setting>; KINDS.len()],
    callbacks: Vec<Callback>,
    _charge: Charge,
}

impl Limits {
    fn of(interp: &Interp, id: InterpId) -> Option<&Self> {
        Node::of(interp, id)?.limits.as_deref()
    }

    fn of_mut(interp: &mut Interp, id: InterpId) -> Result<&mut Self> {
        Ok(Node::of_mut(interp, id)?.limits.get_or_insert_with(|| {
            let charge = Charge::overdraw(size_of::<Self>() + KINDS.len() * size_of::<Callback>());
            Box::new(Self { settings: Default::default(), callbacks: Vec::new(), _charge: charge })
        }))
    }
}

fn position(limit: Limit) -> Option<usize> {
    KINDS.iter().position(|&kind| kind == limit)
}

pub(crate) fn own_setting(interp: &Interp, id: InterpId, limit: Limit) -> Option<Setting> {
    Limits::of(interp, id)?.settings[position(limit)?]
}

/// What is done when `id` exceeds `limit`, and for whom.
pub(crate) fn actions(
    interp: &Interp,
    id: InterpId,
    limit: Limit,
) -> impl Iterator<Item = (InterpId, &Action)> {
    let callbacks = Limits::of(interp, id).into_iter().flat_map(|limits| limits.callbacks.iter());
    callbacks
        .filter(move |callback| callback.limit == limit)
        .map(|callback| (callback.owner, &callback.action))
}

/// A deadline is the same moment for everyone, so one that was never set shows as the inherited one.
pub(crate) fn setting(interp: &Interp, id: InterpId, limit: Limit) -> Setting {
    let heirs = std::iter::successors(Some(id), |&id| parent_of(interp, id).filter(|_| limit == Limit::Time));
    let mut found = heirs.filter_map(|id| own_setting(interp, id, limit));
    found.next().unwrap_or(Setting { value: None, granularity: if limit == Limit::Time { 10 } else { 1 } })
}

pub(crate) fn apply(interp: &mut Interp, id: InterpId, limit: Limit, setting: Setting) -> Result<()> {
    let unknown = Fault::BadLimitUsage("no such kind of limit");
    Limits::of_mut(interp, id)?.settings[position(limit).ok_or(unknown)?] = Some(setting);
    let budget = interp.budget_of(id).ok_or(Fault::Deleted)?;
    // A count is looked at only when it is a multiple of the granularity.
    let highest = setting.value.map(|value| {
        let first_look =
            value.checked_add(1).and_then(|over| over.checked_next_multiple_of(setting.granularity));
        first_look.map_or(u64::MAX, |count| count - 1)
    });
    match limit {
        // Tcl looks at the count before it adds the command that is about to run.
        Limit::Commands => budget.set_commands_limit(highest.map(|count| count.saturating_add(1))),
        Limit::Work => budget.set_work_limit(highest),
        Limit::Memory => budget.set_memory_limit(highest.and_then(|bytes| bytes.try_into().ok())),
        _ => {
            budget.set_deadline(setting.value.map(instant_of));
            if setting.granularity > 1 {
                budget.put_off_deadline(setting.granularity);
            }
        }
    }
    Ok(())
}

fn instant_of(milliseconds: u64) -> Instant {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    Instant::now() + Duration::from_millis(milliseconds).saturating_sub(now).min(CENTURY)
}

/// Sets or lifts a limit on `id`, which binds its descendants too.
///
/// `value` is the highest total allowed, and not what is left: commands or units of work since `id`
/// was made, bytes held, or for [`Limit::Time`] milliseconds since 1970. As in Tcl, one more
/// command can start when the count equals the limit.
/// [`Interp::budget_of`] tells what has been used, and gives a handle for cancelling.
///
/// # Errors
/// Fails when the interpreter is gone.
pub fn set_limit(interp: &mut Interp, id: InterpId, limit: Limit, value: Option<u64>) -> Result<()> {
    apply(interp, id, limit, Setting { value, granularity: 1 })
}

/// The value of a limit on `id`, in the units of [`set_limit`].
pub fn limit_of(interp: &Interp, id: InterpId, limit: Limit) -> Option<u64> {
    setting(interp, id, limit).value
}

/// Has `callback` called in the current interpreter, with `id`, when that exceeds `limit`. If it
/// raises the limit far enough the script goes on; its error is a background error. It replaces the
/// callback that the current interpreter had for this limit.
///
/// # Errors
/// Fails when the interpreter is gone.
pub fn set_limit_callback(
    interp: &mut Interp,
    id: InterpId,
    limit: Limit,
    callback: impl Fn(&mut Interp, InterpId) -> Result<()> + 'static,
) -> Result<()> {
    set_action(interp, id, limit, Some(Action::Host(Rc::new(callback))))
}

pub(crate) fn set_action(
    interp: &mut Interp,
    id: InterpId,
    limit: Limit,
    action: Option<Action>,
) -> Result<()> {
    let owner = interp.id();
    let callbacks = &mut Limits::of_mut(interp, id)?.callbacks;
    callbacks.retain(|callback| (callback.limit, callback.owner) != (limit, owner));
    callbacks.extend(action.map(|action| Callback { limit, owner, action }));
    let handled: Vec<_> = callbacks.iter().map(|callback| callback.limit).collect();
    let budget = interp.budget_of(id).ok_or(Fault::Deleted)?;
    budget.set_handler(&handled, move |interp, limit| run_callbacks(interp, id, limit));
    Ok(())
}

/// What `owner` has asked to be done when `id` exceeds `limit`.
pub(crate) fn action_of(interp: &Interp, id: InterpId, limit: Limit, owner: InterpId) -> Option<Action> {
    let mut callbacks = Limits::of(interp, id)?.callbacks.iter();
    Some(callbacks.find(|callback| (callback.limit, callback.owner) == (limit, owner))?.action.clone())
}

fn run_callbacks(interp: &mut Interp, id: InterpId, limit: Limit) {
    let callbacks = Limits::of(interp, id).into_iter().flat_map(|limits| &limits.callbacks);
    let owners: Vec<_> =
        callbacks.filter(|callback| callback.limit == limit).map(|callback| callback.owner).collect();
    for owner in owners.into_iter().rev() {
        let Some(action) = action_of(interp, id, limit, owner).filter(|_| interp.exists(owner)) else {
            continue;
        };
        interp.with_interp(owner, |owner| {
            let outcome = match action {
                Action::Script(script) => owner.eval_global(script).map(drop),
                Action::Host(callback) => callback(owner, id),
            };
            outcome.unwrap_or_else(|error| owner.background_error(error));
        });
    }
}
