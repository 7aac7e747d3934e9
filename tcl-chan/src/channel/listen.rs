//! Who waits for a channel's events, and telling them.

use std::cell::RefCell;
use std::rc::Rc;

use tcl_core::{Charge, Interp, InterpId, Result, Value};

use super::registry::Registry;
use super::{Access, Channel, Direction, poll};

const LISTENER_BYTES: usize = 192;

pub(crate) struct Listener {
    owner: InterpId,
    /// Without one it is called at the next turn of the event loop.
    direction: Option<Direction>,
    action: Action,
    _charge: Charge,
}

#[expect(clippy::disallowed_types, reason = "each listener's charge covers its place")]
pub(super) type Listeners = Vec<Rc<Listener>>;

type Callback = dyn Fn(&mut Interp, &Channel);

enum Action {
    /// A `fileevent` script. It goes when its owner lets go of the channel.
    Script(RefCell<Value>),
    Callback(Box<Callback>),
}

impl Listener {
    fn new(owner: InterpId, direction: Option<Direction>, action: Action) -> Rc<Self> {
        Rc::new(Self { owner, direction, action, _charge: Charge::overdraw(LISTENER_BYTES) })
    }

    fn script(&self) -> Option<&RefCell<Value>> {
        match &self.action {
            Action::Script(script) => Some(script),
            Action::Callback(_) => None,
        }
    }
}

impl Channel {
    fn script_listener(&self, interp: &Interp, direction: Direction) -> Option<Rc<Listener>> {
        let is_wanted = |listener: &&Rc<Listener>| {
            listener.owner == interp.id()
                && listener.direction == Some(direction)
                && listener.script().is_some()
        };
        self.state().listeners.iter().find(is_wanted).cloned()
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
                self.state().listeners.push(Listener::new(interp.id(), Some(direction), action));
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
        let listener = Listener::new(owner, direction, Action::Callback(Box::new(callback)));
        self.state().listeners.push(listener.clone());
        listener
    }

    pub(crate) fn stop_listener(&self, interp: &mut Interp, listener: &Listener) {
        self.stop_listeners(interp, |other| std::ptr::eq(other, listener));
    }

    pub(super) fn stop_event_scripts(&self, interp: &mut Interp, owner: InterpId) {
        self.stop_listeners(interp, |listener| listener.owner == owner && listener.script().is_some());
    }

    pub(super) fn stop_listening_to(&self, interp: &mut Interp, direction: Direction) {
        self.stop_listeners(interp, |listener| listener.direction == Some(direction));
    }

    pub(super) fn stop_listeners(&self, interp: &mut Interp, is_stopped: impl Fn(&Listener) -> bool) {
        let listeners = self.state().listeners.clone();
        for stopped in listeners.iter().rev().filter(|listener| is_stopped(listener)) {
            self.state().listeners.retain(|listener| !Rc::ptr_eq(listener, stopped));
            self.update_interest(interp);
        }
    }

    /// The events that the device has been told to watch for.
    pub(crate) fn interest(&self) -> Access {
        self.state().interest
    }

    pub(super) fn has_eager_listener(&self) -> bool {
        self.state().listeners.iter().any(|listener| listener.direction.is_none())
    }

    /// Tells the event loop and the device what the channel now waits for.
    pub(crate) fn update_interest(&self, interp: &mut Interp) {
        let mut state = self.state();
        let draining = state.output.is_stalled.then_some(Direction::Write);
        let interest =
            state.listeners.iter().filter_map(|listener| listener.direction).chain(draining).collect();
        let has_changed = std::mem::replace(&mut state.interest, interest) != interest;
        let is_watched = draining.is_some() || !state.listeners.is_empty();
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
        let listeners = self.state().listeners.clone();
        for listener in listeners.iter().rev() {
            let is_current = self.state().listeners.iter().any(|other| Rc::ptr_eq(other, listener));
            if is_current && listener.direction.is_none_or(|direction| ready.allows(direction)) {
                self.call_listener(interp, listener);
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
