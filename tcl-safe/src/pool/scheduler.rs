//! Taking turns among the calls of one worker.
//!
//! Calls that are new, or whose wait has ended, go before those that have used up a slice. So a short
//! call is not held up by the number of runaways. Those still get a share, so none is starved.

use std::collections::VecDeque;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Wake, Waker};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use slotmap::{DefaultKey, SlotMap};

pub(super) type LocalFuture<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

/// After a busy call's turn, the prompt ones may take this many times as long.
const PROMPT_SHARE: u32 = 4;

#[derive(Default)]
pub(super) struct Scheduler {
    tasks: SlotMap<DefaultKey, (LocalFuture<'static, ()>, Arc<Bell>)>,
    prompt: Arc<Mutex<Prompt>>,
    /// The tasks that asked for another turn during their last one.
    busy: VecDeque<DefaultKey>,
    /// How long prompt tasks may go on before a busy one has its turn.
    credit: Duration,
}

/// The tasks that have been woken, from any thread.
#[derive(Default)]
struct Prompt {
    queue: VecDeque<DefaultKey>,
    idle_worker: Option<Waker>,
}

/// Wakes one task.
struct Bell {
    key: DefaultKey,
    state: Mutex<State>,
    prompt: Arc<Mutex<Prompt>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Queued,
    Running,
}

impl Bell {
    fn change_to(&self, state: State) -> State {
        std::mem::replace(&mut self.state.lock(), state)
    }
}

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        // A task that is running is queued when its turn ends.
        if self.change_to(State::Queued) == State::Waiting {
            let mut prompt = self.prompt.lock();
            prompt.queue.push_back(self.key);
            let worker = prompt.idle_worker.take();
            drop(prompt);
            worker.into_iter().for_each(Waker::wake);
        }
    }
}

impl Scheduler {
    pub(super) fn is_empty(&self) -> bool {
        self.tasks.is_empty()
    }

    pub(super) fn spawn(&mut self, task: LocalFuture<'static, ()>) {
        let bell =
            |key| Arc::new(Bell { key, state: Mutex::new(State::Queued), prompt: self.prompt.clone() });
        let key = self.tasks.insert_with_key(|key| (task, bell(key)));
        self.prompt.lock().queue.push_back(key);
    }

    /// Gives one task a turn, and says whether any wanted one. If not, the next that does wakes `worker`.
    pub(super) fn take_turn(&mut self, worker: &Waker) -> bool {
        let mut prompt = self.prompt.lock();
        let is_prompt = !prompt.queue.is_empty() && (self.busy.is_empty() || !self.credit.is_zero());
        let next = if is_prompt { prompt.queue.pop_front() } else { self.busy.pop_front() };
        prompt.idle_worker = next.is_none().then(|| worker.clone());
        drop(prompt);
        let Some(key) = next else { return false };
        let start = Instant::now();
        self.poll(key);
        let time = start.elapsed();
        self.credit = if is_prompt { self.credit.saturating_sub(time) } else { time * PROMPT_SHARE };
        true
    }

    fn poll(&mut self, key: DefaultKey) {
        let Some((task, bell)) = self.tasks.get_mut(key) else { return };
        bell.change_to(State::Running);
        if task.as_mut().poll(&mut Context::from_waker(&bell.clone().into())).is_ready() {
            self.tasks.remove(key);
            return;
        }
        match &mut *bell.state.lock() {
            State::Queued => self.busy.push_back(key),
            state => *state = State::Waiting,
        }
    }
}
