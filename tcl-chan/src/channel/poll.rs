//! Finding the channels that are ready, for the event loop.

#![expect(
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "passing lists with an entry for each open channel, which is charged"
)]

use std::rc::Rc;
use std::time::Duration;

use rustix::event::PollFd;
use tcl_core::{EventSource, Interp, Result, budget};

use super::native::{self, Native, RETRY_INTERVAL};
use super::registry::Registry;
use super::{Access, Channel, Direction};

/// The work of looking at one channel.
const LOOK_WORK: usize = 20;

struct ChannelEvents;

pub(super) fn join_event_loop(interp: &mut Interp) {
    if !std::mem::replace(&mut Registry::of(interp).is_event_source, true) {
        interp.set_event_source(Rc::new(ChannelEvents));
    }
}

impl EventSource for ChannelEvents {
    fn is_watching(&self, interp: &Interp) -> bool {
        interp.engine_extension::<Registry>().is_some_and(|registry| !registry.watched.is_empty())
    }

    /// Serves one channel, since a `vwait` ends with the first handler that sets its variable. The
    /// others that were ready come before it is served again.
    fn poll(&self, interp: &mut Interp, timeout: Option<Duration>) -> Result<bool> {
        let registry = Registry::of(interp);
        let mut next = None;
        while next.is_none()
            && let Some(serial) = registry.ready.pop_front()
        {
            budget::work(LOOK_WORK)?;
            // An earlier handler may have used up what made it ready.
            next = survey(registry.watched.get(&serial), Some(Duration::ZERO)).pop();
        }
        if next.is_none() {
            budget::work(LOOK_WORK * registry.watched.len())?;
            let mut ready = survey(registry.watched.values().rev(), timeout).into_iter();
            next = ready.next();
            registry.ready.extend(ready.map(|(channel, _)| channel.0.serial));
        }
        Ok(next.map(|(channel, events)| channel.notify(interp, events)).is_some())
    }
}

/// Waits until some of `channels` are ready, and returns those with their events.
fn survey<'a>(
    channels: impl IntoIterator<Item = &'a Channel>,
    mut timeout: Option<Duration>,
) -> Vec<(Channel, Access)> {
    let channels: Vec<_> = channels.into_iter().map(|channel| (channel, channel.top())).collect();
    let mut drivers: Vec<_> =
        channels.iter().map(|(_, top)| top.bottom().device_as::<Native>().and_then(Native::driver)).collect();
    let mut events = vec![Access::NONE; channels.len()];
    let (mut descriptors, mut askers, mut candidates) = (Vec::new(), Vec::new(), Vec::new());
    for (position, (channel, _)) in channels.iter().enumerate() {
        let mut is_ready = channel.has_eager_listener();
        for direction in channel.interest().directions() {
            if direction == Direction::Read && channel.has_input_to_offer() {
                (events[position], is_ready) = (Access::READ, true);
            } else if let Some(driver) = &drivers[position] {
                if let Some(descriptor) = driver.descriptor(direction) {
                    descriptors.push(PollFd::from_borrowed_fd(descriptor, native::poll_flags(direction)));
                    askers.push((position, direction));
                } else {
                    candidates.push((position, direction));
                    is_ready |= driver.is_ready(direction);
                    timeout = Some(timeout.map_or(RETRY_INTERVAL, |timeout| timeout.min(RETRY_INTERVAL)));
                }
            }
        }
        timeout = if is_ready { Some(Duration::ZERO) } else { timeout };
    }
    if !descriptors.is_empty() || timeout != Some(Duration::ZERO) {
        native::wait_for(&mut descriptors, timeout);
    }
    let answered = descriptors.iter().zip(askers).filter(|(descriptor, _)| !descriptor.revents().is_empty());
    candidates.extend(answered.map(|(_, asker)| asker));
    for (position, direction) in candidates {
        if let Some(driver) = &mut drivers[position] {
            driver.wake();
            if driver.is_ready(direction) {
                events[position] = events[position].with(direction);
            }
        }
    }
    let outcomes = channels.iter().zip(events);
    let ready =
        outcomes.filter(|((channel, _), events)| *events != Access::NONE || channel.has_eager_listener());
    ready.map(|(&(channel, _), events)| (channel.clone(), events)).collect()
}

impl Channel {
    /// Whether a read would get somewhere with no new input from outside.
    fn has_input_to_offer(&self) -> bool {
        let state = self.state();
        state.input.has_something_to_offer() || state.top.holds_input()
    }
}
