//! Who waits for a channel's events, and telling them.

use std::cell::RefCell;
use std::rc::Rc;

use tcl_core::{Charge, Interp, InterpId, Result, Value, budget};

use super::registry::Registry;
use super::{Access, Channel, Direction, poll};

/// A listener, and a node of its own in both trees of [`Listeners`].
const LISTENER_BYTES: usize = 640;

pub(crate) struct Listener {
    /// Rises with each listener of a channel.
    number: u64,
    owner: InterpId,
    /// Without one it is called at the next turn of the event loop.
    direction: Option<Direction>,
    action: Action,
    _charge: Charge,
}

/// Any number of interpreters may listen to one channel, and each may go at a time when nothing can be
/// stopped, so adding and removing look at no other listener.
#[derive(Default)]
#[expect(clippy::disallowed_types, reason = "each listener's charge covers its entries")]
pub(super) struct Listeners {
    by_number: std::collections::BTreeMap<u64, Rc<Listener>>,
    /// The numbers of the scripts, by owner and [`kind`].
    scripts: std::collections::BTreeMap<(InterpId, usize), u64>,
    /// How many there are of each [`kind`].
    counts: [usize; 3],
    next_number: u64,
}

fn kind(direction: Option<Direction>) -> usize {
    direction.map_or(2, |direction| direction as usize)
}

impl Listeners {
    fn add(&mut self, owner: InterpId, direction: Option<Direction>, action: Action) -> Rc<Listener> {
        let (number, _charge) = (self.next_number, Charge::overdraw(LISTENER_BYTES));
        let listener = Rc::new(Listener { number, owner, direction, action, _charge });
        self.next_number += 1;
        self.counts[kind(direction)] += 1;
        if listener.script().is_some() {
            self.scripts.insert((owner, kind(direction)), number);
        }
        self.by_number.insert(number, listener.clone());
        listener
    }

    /// Says whether it was there.
    fn remove(&mut self, listener: &Listener) -> bool {
        if self.by_number.remove(&listener.number).is_none() {
            return false;
        }
        self.counts[kind(listener.direction)] -= 1;
        if listener.script().is_some() {
            self.scripts.remove(&(listener.owner, kind(listener.direction)));
        }
        if self.by_number.is_empty() {
            // An empty tree keeps its last node.
            *self = Self { next_number: self.next_number, ..Self::default() };
        }
        true
    }

    fn script_of(&self, owner: InterpId, direction: Direction) -> Option<Rc<Listener>> {
        self.by_number.get(self.scripts.get(&(owner, kind(Some(direction))))?).cloned()
    }

    fn has_any_for(&self, direction: Option<Direction>) -> bool {
        self.counts[kind(direction)] > 0
    }
}

type Callback = dyn Fn(&mut Interp, &Channel);

enum Action {
    /// A `fileevent` script. It goes when its owner lets go of the channel.
    Script(RefCell<Value>),
    Callback(Box<Callback>),
}

impl Listener {
    fn script(&self) -> Option<&RefCell<Value>> {
        match &self.action {
            Action::Script(script) => Some(script),
            Action::Callback(_) => None,
        }
    }
}

impl Channel {
    fn script_listener(&self, interp: &Interp, direction: Direction) -> Option<Rc<Listener>> {
        self.state().listeners.script_of(interp.id(), direction)
    }

    /// The current interpreter's `fileevent` script.
    pub(crate) fn event_script(&self, interp: &Interp, direction: Direction) -> Option<Value> {
        Some(self.script_listener(interp, direction)?.script()?.borrow().clone())
    }

    /// Sets the current interpreter's `fileevent` script, or removes it if `script` is empty.
    pub(crate) fn set_event_script(
        &self,
        interp: &mut Interp,
        direction: Direction,
        script: &Value,
    ) -> Result<()> {
        match (self.script_listener(interp, direction), script.is_empty()) {
            (Some(listener), true) => self.stop_listener(interp, &listener),
            (Some(listener), false) => drop(listener.script().map(|old| old.replace(script.clone()))),
            (None, true) => {}
            (None, false) => {
                let action = Action::Script(RefCell::new(script.clone()));
                self.state().listeners.add(interp.id(), Some(direction), action);
                self.update_interest(interp);
            }
        }
        // The channel's handler hears of the change, and has no way to fail but this.
        interp.check_limits()
    }

    /// Calls `callback` whenever the channel is ready in `direction`, or at every turn of the event
    /// loop. It takes effect at the next [`update_interest`](Self::update_interest).
    pub(crate) fn listen(
        &self,
        owner: InterpId,
        direction: Option<Direction>,
        callback: impl Fn(&mut Interp, &Channel) + 'static,
    ) -> Rc<Listener> {
        self.state().listeners.add(owner, direction, Action::Callback(Box::new(callback)))
    }

    /// Those that there are now, the newest first, each unless it has been stopped by its turn.
    #[expect(clippy::disallowed_methods, reason = "one pass over listeners that are charged")]
    fn listeners(&self) -> impl Iterator<Item = Rc<Listener>> {
        let mut end = self.state().listeners.next_number;
        std::iter::from_fn(move || {
            budget::accrue(2);
            let listener = self.state().listeners.by_number.range(..end).next_back()?.1.clone();
            end = listener.number;
            Some(listener)
        })
    }

    pub(crate) fn stop_listener(&self, interp: &mut Interp, listener: &Listener) {
        if self.state().listeners.remove(listener) {
            self.update_interest(interp);
        }
    }

    pub(super) fn stop_event_scripts(&self, interp: &mut Interp, owner: InterpId) {
        let mut own = Direction::BOTH.map(|direction| self.state().listeners.script_of(owner, direction));
        own.sort_by_key(|listener| listener.as_ref().map(|listener| listener.number));
        own.iter().rev().flatten().for_each(|listener| self.stop_listener(interp, listener));
    }

    pub(super) fn stop_listening_to(&self, interp: &mut Interp, direction: Direction) {
        self.stop_listeners(interp, |listener| listener.direction == Some(direction));
    }

    pub(super) fn stop_listeners(&self, interp: &mut Interp, is_stopped: impl Fn(&Listener) -> bool) {
        for listener in self.listeners().filter(|listener| is_stopped(listener)) {
            self.stop_listener(interp, &listener);
        }
    }

    /// The events that the device has been told to watch for.
    pub(crate) fn interest(&self) -> Access {
        self.state().interest
    }

    pub(super) fn has_eager_listener(&self) -> bool {
        self.state().listeners.has_any_for(None)
    }

    /// Tells the event loop and the device what the channel now waits for.
    pub(crate) fn update_interest(&self, interp: &mut Interp) {
        let mut state = self.state();
        let draining = state.output.is_stalled.then_some(Direction::Write);
        let awaited = Direction::BOTH.into_iter().filter(|&way| state.listeners.has_any_for(Some(way)));
        let interest = awaited.chain(draining).collect();
        let has_changed = std::mem::replace(&mut state.interest, interest) != interest;
        let is_watched = draining.is_some() || !state.listeners.by_number.is_empty();
        drop(state);
        if is_watched {
            Registry::of(interp).watched.insert(self.0.serial, self.clone());
            poll::join_event_loop(interp);
        } else {
            Registry::of(interp).watched.remove(&self.0.serial);
        }
        if has_changed {
            self.top().device().watch(interp, interest);
        }
    }

    /// Runs the listeners that wait for any of `ready`, the newest first.
    pub(crate) fn notify(&self, interp: &mut Interp, mut ready: Access) {
        if ready.allows(Direction::Write) && self.state().output.is_stalled {
            ready = ready.without(Direction::Write);
            self.send_in_background(interp);
        }
        for listener in self.listeners() {
            if listener.direction.is_none_or(|direction| ready.allows(direction)) {
                self.call_listener(interp, &listener);
            }
        }
    }

    fn call_listener(&self, interp: &mut Interp, listener: &Listener) {
        let called = interp.with_interp(listener.owner, |interp| match &listener.action {
            Action::Callback(callback) => callback(interp, self),
            Action::Script(script) => {
                let script = script.borrow().clone();
                if let Err(error) = interp.eval_global(script) {
                    // It would only fail again, for ever.
                    self.stop_listener(interp, listener);
                    interp.background_error(error);
                }
            }
        });
        if called.is_none() {
            self.stop_listener(interp, listener);
        }
    }
}
