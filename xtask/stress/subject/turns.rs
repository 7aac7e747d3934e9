//! Polling async calls in turn.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Wake, Waker};
use std::time::Duration;

pub type Running<'a> = Pin<Box<dyn Future<Output = ()> + 'a>>;

/// Calls that are all waiting are dropped after so many naps.
const MOST_NAPS: u32 = 4;
const NAP: Duration = Duration::from_millis(1);

struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Runs the calls to their ends, but drops the first after `turns_of_first`.
pub fn interleave<'a>(calls: impl Iterator<Item = Running<'a>>, turns_of_first: Option<u64>) {
    let mut calls: Vec<_> = calls.map(|call| (call, Arc::new(Woken(true.into())))).collect();
    let (mut turns, mut naps) = (0, 0);
    while !calls.is_empty() && naps <= MOST_NAPS {
        if turns_of_first == Some(turns) {
            drop(calls.remove(0));
        }
        calls.retain_mut(|(call, woken)| {
            !woken.0.swap(false, Ordering::Relaxed)
                || call.as_mut().poll(&mut Context::from_waker(&Waker::from(woken.clone()))).is_pending()
        });
        turns += 1;
        if !calls.is_empty() && !calls.iter().any(|(_, woken)| woken.0.load(Ordering::Relaxed)) {
            std::thread::sleep(NAP);
            naps += 1;
        }
    }
}
