//! Waking a paused call at a given moment, whatever runtime polls it.
//!
//! One thread serves the process. Nearly every alarm is a deadline that is withdrawn long before it is
//! due, so setting and withdrawing one does not disturb that thread.

#![expect(clippy::disallowed_types, reason = "one entry for each call that waits")]

use std::collections::BTreeMap;
use std::task::Waker;
use std::time::Instant;

use parking_lot::{Condvar, Mutex, MutexGuard};

/// When an alarm is due, and a number that tells it from others.
type Key = (Instant, u64);

struct Alarms {
    /// A paused call has at most one.
    pending: BTreeMap<Key, Waker>,
    issued: u64,
    has_thread: bool,
    /// When the thread will look again by itself.
    next_look: Option<Instant>,
}

static ALARMS: Mutex<Alarms> =
    Mutex::new(Alarms { pending: BTreeMap::new(), issued: 0, has_thread: false, next_look: None });
static CHANGED: Condvar = Condvar::new();

/// Dropping it withdraws the alarm.
pub(super) struct Alarm(Key);

impl Alarm {
    pub(super) fn set(due: Instant, waker: &Waker) -> Self {
        let mut alarms = ALARMS.lock();
        alarms.issued += 1;
        let key = (due, alarms.issued);
        alarms.has_thread =
            alarms.has_thread || std::thread::Builder::new().name("tcl-alarms".into()).spawn(ring).is_ok();
        if !alarms.has_thread {
            // The call then watches the clock itself.
            drop(alarms);
            waker.wake_by_ref();
            return Self(key);
        }
        alarms.pending.insert(key, waker.clone());
        if alarms.next_look.is_none_or(|look| due < look) {
            alarms.next_look = Some(due);
            CHANGED.notify_one();
        }
        Self(key)
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        // Dropping a waker may drop another call, so it waits until the lock is free.
        let waker = ALARMS.lock().pending.remove(&self.0);
        drop(waker);
    }
}

fn ring() {
    let mut alarms = ALARMS.lock();
    loop {
        let now = Instant::now();
        if let Some(first) = alarms.pending.first_entry().filter(|first| first.key().0 <= now) {
            let waker = first.remove();
            MutexGuard::unlocked(&mut alarms, || waker.wake());
            continue;
        }
        let first = alarms.pending.first_key_value().map(|(&(due, _), _)| due);
        // Keeping an appointment that has been withdrawn spares later alarms their notice.
        alarms.next_look = first.into_iter().chain(alarms.next_look.filter(|&look| look > now)).min();
        match alarms.next_look {
            Some(look) => _ = CHANGED.wait_until(&mut alarms, look),
            None => CHANGED.wait(&mut alarms),
        }
    }
}
