//! For a host that has a loop of its own, and runs timers from that.

use std::time::Instant;

use super::Schedule;
use crate::{Error, Interp, Result};

impl Interp {
    /// When [`run_due_timers`](Self::run_due_timers) next has something to do, in any of the engine's
    /// interpreters. That may be in the past. An idle callback is due at once.
    pub fn next_timer(&self) -> Option<Instant> {
        let schedule = self.engine_extension::<Schedule>()?;
        schedule.next_timer().into_iter().chain(schedule.has_idle_tasks().then(Instant::now)).min()
    }

    /// Runs the timers that are due, and then the idle callbacks, without waiting. A timer that one of
    /// them sets is left for the next call, so scripts cannot keep the host here.
    ///
    /// # Errors
    /// Fails when the current interpreter must stop, or a callback calls `exit`.
    pub fn run_due_timers(&mut self) -> Result<()> {
        self.in_event_loop(|interp| Ok(interp.run_timers()? | interp.run_idle_tasks()?)).map(drop)
    }

    /// Has `listener` told of each [background error](Self::background_error) in the engine as it
    /// arises, in the interpreter that had it. That interpreter's own handler still gets it afterwards.
    pub fn set_background_listener(&mut self, listener: fn(&mut Interp, &Error)) {
        self.event_loop().listener = Some(listener);
    }
}
