//! How far one piece of code has come on its way to machine code, and when it takes the next step.
//!
//! Code is interpreted until it is warm, and then watched for a while. It is compiled once the time
//! that native code would have saved so far has reached the time that compiling will take. When its
//! guesses have cost as much again, it is compiled anew from what has been seen since.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use super::estimate;
use super::machine::{self, MachineCode};
use super::profile::Profile;
use super::translate::Guessing;
use crate::engine::compile::Bytecode;
use crate::{Charge, Interp};

/// Heat is about the number of instructions that have run.
const WARM: u32 = 100_000;
const MUCH_LATER: i64 = 1000 * WARM as i64;
/// The heat for which code is watched, beside so much for each of its instructions.
const WATCHED: (u32, u32) = (2_000, 4);
/// The last version makes no guess that could fail.
const VERSIONS: usize = 4;
/// Code that has more instructions or registers is left to the interpreter.
const LONGEST: usize = 20_000;
const MOST_REGISTERS: usize = 512;
/// So is code of which more instructions would have to be compiled. This bounds the time it takes.
const MOST_COMPILED: usize = 2_500;
/// The most that the code generator allocates, for any code and for each instruction.
const GENERATOR_BYTES: (usize, usize) = (1 << 20, 16 << 10);

/// Every piece of bytecode has one. A copy of the code is as warm, but is watched and compiled anew.
pub(crate) struct Progress {
    /// The heat until it needs a closer look, which it does for as long as this is negative.
    patience: Cell<i64>,
    history: OnceCell<Rc<History>>,
}

impl Clone for Progress {
    fn clone(&self) -> Self {
        Self { patience: self.patience.clone(), history: OnceCell::new() }
    }
}

/// All that is kept for code that has become warm.
pub(super) struct History {
    /// It is never borrowed while an instruction runs.
    pub(super) profile: RefCell<Profile>,
    /// The heat that has passed while it was watched.
    watched: Cell<u32>,
    has_waited: Cell<bool>,
    /// An earlier one may still be running, further up the stack or in a paused call.
    versions: [OnceCell<MachineCode>; VERSIONS],
    version_count: Cell<usize>,
    /// How many more wrong guesses the latest version is allowed.
    misses_left: Cell<u32>,
    _charge: Charge,
}

/// How to go on from a place where code that needs a closer look has been entered.
pub(super) enum Advice {
    Interpret,
    Watch(Rc<History>),
    Run,
}

impl Progress {
    /// For code that `interp` is compiling.
    pub(crate) fn new(interp: &Interp) -> Self {
        Self {
            patience: Cell::new(if interp.native_code.is_eager { -1 } else { WARM.into() }),
            history: OnceCell::new(),
        }
    }

    /// Adds heat, and says whether the code needs a closer look.
    #[inline(always)]
    pub(super) fn warm(&self, heat: u32) -> bool {
        self.patience.set(self.patience.get().wrapping_sub(heat.into()));
        self.patience.get() < 0
    }

    /// Whether it has lately been found not worth compiling.
    pub(super) fn is_put_off(&self) -> bool {
        self.patience.get() > MUCH_LATER / 2
    }

    #[inline]
    pub(super) fn machine_code(&self) -> Option<&MachineCode> {
        self.history.get()?.latest()
    }

    /// Takes the next step for `code`, whose progress this is, if one is due.
    #[inline]
    pub(super) fn advise(&self, code: &Bytecode, interp: &Interp, heat: u32) -> Advice {
        match self.history.get() {
            Some(history) if history.misses_left.get() > 0 => Advice::Run,
            _ => self.take_step(code, interp, heat).unwrap_or_else(|| {
                // Whatever stood in the way may pass, so it is looked at again much later.
                self.patience.set(MUCH_LATER);
                Advice::Interpret
            }),
        }
    }

    #[cold]
    fn take_step(&self, code: &Bytecode, interp: &Interp, heat: u32) -> Option<Advice> {
        let is_eager = interp.native_code.is_eager;
        if self.history.get().is_none() && interp.budget().can_spare_memory(GENERATOR_BYTES.0) {
            let _ = self.history.set(Rc::new(History::new(code)?));
        }
        let history = self.history.get()?;
        if !is_eager && history.version_count.get() == 0 {
            history.watched.set(history.watched.get().saturating_add(heat));
            if history.watched.get() < WATCHED.0 + WATCHED.1 * code.instructions.len() as u32 {
                return Some(Advice::Watch(history.clone()));
            }
            let needed = estimate::heat_to_repay(code, &history.profile.borrow(), history.watched.get())?;
            if !history.has_waited.replace(true) && needed > WARM.into() {
                self.patience.set(needed - i64::from(WARM));
                return Some(Advice::Interpret);
            }
        }
        self.patience.set(-1);
        history.compile(code, interp).map(|()| Advice::Run)
    }

    /// Counts a wrong guess of the machine code. Gives the history, if there can be another version.
    pub(super) fn count_miss(&self) -> Option<&Rc<History>> {
        let history = self.history.get().filter(|history| history.version_count.get() < VERSIONS)?;
        history.misses_left.set(history.misses_left.get().saturating_sub(1));
        Some(history)
    }
}

impl History {
    fn new(code: &Bytecode) -> Option<Self> {
        if code.instructions.len() > LONGEST
            || code.registers.len() > MOST_REGISTERS
            || !machine::is_available()
        {
            return None;
        }
        let charge = code.charge.spare_beside(size_of::<Self>() + Profile::bytes_for(code))?;
        Some(Self {
            profile: RefCell::new(Profile::new(code)?),
            watched: Cell::new(0),
            has_waited: Cell::new(false),
            versions: Default::default(),
            version_count: Cell::new(0),
            misses_left: Cell::new(0),
            _charge: charge,
        })
    }

    #[inline]
    fn latest(&self) -> Option<&MachineCode> {
        self.versions.get(self.version_count.get().checked_sub(1)?)?.get()
    }

    /// Makes the next version, if the limits leave room for that.
    fn compile(&self, code: &Bytecode, interp: &Interp) -> Option<()> {
        let (mut profile, number) = (self.profile.borrow_mut(), self.version_count.get());
        let guessing =
            Guessing { may_fail: number + 1 < VERSIONS, covers_unseen: interp.native_code.is_eager };
        let count = profile.notes.iter().filter(|note| note.runs > 0 || guessing.covers_unseen).count();
        let time = Duration::from_nanos(estimate::compiling_time(count));
        let is_affordable = count <= MOST_COMPILED
            && interp.budget().can_spare_time(16 * time)
            && interp.budget().can_spare_memory(GENERATOR_BYTES.0 + GENERATOR_BYTES.1 * count)
            && interp.has_native_headroom();
        let version = is_affordable.then(|| MachineCode::new(code, &profile, guessing))??;
        self.version_count.set(number + 1);
        self.misses_left.set(if guessing.covers_unseen { 2 } else { estimate::misses_to_repay(count) });
        profile.mark_used();
        self.versions[number].set(version).ok()
    }
}
