//! Saving a sandbox, and restoring one.

use std::cell::OnceCell;
use std::io::{Read, Write};
use std::rc::Rc;

use tcl_core::state::{Omission, SavedState, StateError, Writer};
use tcl_core::{Limit, Snapshot};

use super::{Builder, Error, Limits, Sandbox, Template, capabilities};

/// A state is seldom larger than what it is saved from. These allow for the rest.
const STATE_PER_BYTE: usize = 2;
const LEAST_ROOM: usize = 1 << 20;

/// How [`Sandbox::save_with`] saves. At first that is as [`Sandbox::save`] does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SaveOptions {
    leaves_out: bool,
    only_changes: bool,
}

impl SaveOptions {
    /// Saves all, and fails if something cannot be kept.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out what cannot be kept, instead of failing.
    #[must_use]
    pub fn leave_out(self) -> Self {
        Self { leaves_out: true, ..self }
    }

    /// Saves only how a fork differs from its template. [`Template::restore`] then refuses the state
    /// unless its scripts have defined the same.
    #[must_use]
    pub fn only_changes(self) -> Self {
        Self { only_changes: true, ..self }
    }
}

/// A snapshot that sandboxes are copies of, and those that it descends from.
#[derive(Debug)]
pub(super) struct Origin {
    pub(super) snapshot: Snapshot,
    /// What the builder made, unless this is that.
    built: Option<Rc<Origin>>,
    /// The sandbox before the builder's functions and setups were added.
    bare: Snapshot,
    /// The bytes that scripts have put in it.
    memory: usize,
    fingerprint: OnceCell<u128>,
}

impl Origin {
    pub(super) fn built(bare: Option<Snapshot>, snapshot: Snapshot) -> Rc<Self> {
        let bare = bare.unwrap_or_else(|| snapshot.clone());
        Rc::new(Self { snapshot, built: None, bare, memory: 0, fingerprint: OnceCell::new() })
    }

    /// That of a template of one of its copies, which holds `memory` of its own.
    pub(super) fn descendant(self: &Rc<Self>, snapshot: Snapshot, memory: usize) -> Rc<Self> {
        let (built, memory) = (Some(self.as_built().clone()), self.memory.saturating_add(memory));
        Rc::new(Self { snapshot, built, bare: self.bare.clone(), memory, fingerprint: OnceCell::new() })
    }

    fn as_built(self: &Rc<Self>) -> &Rc<Self> {
        self.built.as_ref().unwrap_or(self)
    }

    fn fingerprint(&self) -> Result<u128, Error> {
        if let Some(&known) = self.fingerprint.get() {
            return Ok(known);
        }
        let fingerprint = self.snapshot.fingerprint(&self.bare)?;
        Ok(*self.fingerprint.get_or_init(|| fingerprint))
    }
}

impl Sandbox {
    /// Writes all that scripts have made of the sandbox, for [`Builder::restore`]. It runs no script,
    /// changes nothing, and costs the sandbox nothing. The same state gives the same bytes.
    ///
    /// ```
    /// use tcl_safe::Sandbox;
    ///
    /// let mut sandbox = Sandbox::builder().build()?;
    /// sandbox.eval("proc visit {} {incr ::visits}; visit")?;
    /// let mut bytes = Vec::new();
    /// sandbox.save(&mut bytes)?;
    ///
    /// let mut restored = Sandbox::builder().restore(&bytes[..])?;
    /// assert_eq!(restored.eval("visit")?, "2");
    /// # Ok::<(), tcl_safe::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`StateError::CannotKeep`] names what cannot be kept, and then nothing has been written.
    /// It also fails when the sandbox is poisoned, or `writer` fails.
    pub fn save(&self, writer: impl Write) -> Result<(), Error> {
        self.save_with(writer, SaveOptions::new()).map(drop)
    }

    /// As [`save`](Self::save), with options. It gives what has been left out.
    ///
    /// # Errors
    /// As for `save`.
    pub fn save_with(&self, writer: impl Write, options: SaveOptions) -> Result<Box<[Omission]>, Error> {
        if self.is_poisoned {
            return Err(Error::Poisoned);
        }
        let (interp, origin) = (&self.interp, &self.origin);
        let template = options.only_changes.then(|| origin.fingerprint()).transpose()?;
        let base = if options.only_changes { origin } else { origin.as_built() };
        // Values may share parts that a state does not, so its size needs a bound. Its buffer doubles.
        let held = interp.budget().memory_used();
        let room = self.limits.memory.map(|limit| room_for(limit.max(held).saturating_add(origin.memory)));
        let state = Writer::save(interp, template, room.map(|room| room.saturating_mul(3)), |writer| {
            tcl_interp::save_family(writer, interp, &base.snapshot, |writer, id| {
                capabilities::omit_channels(&self.attachments, writer, interp, id)
            })
        })?;
        if !options.leaves_out && !state.omissions().is_empty() {
            return Err(StateError::CannotKeep(state.omissions().into()).into());
        }
        state.write_to(writer)?;
        Ok(state.omissions().into())
    }

    /// Restoring needs tables of its own for a while, so the limit on memory binds what is left after it.
    fn restore(mut self, state: &SavedState) -> Result<Self, Error> {
        let (limits, base) = (self.limits, self.origin.snapshot.clone());
        self.limits = limits.memory(limits.memory.map(|bytes| bytes.saturating_add(bytes / 2)));
        // An ordinary call would record its error, which could set off a trace in what is half restored.
        let (meter, id) = (self.begin_call()?, self.interp.id());
        let outcome = self.interp.with_interp(id, |interp| tcl_interp::restore_family(interp, state, &base));
        self.end_call(meter);
        outcome
            .transpose()
            .map_err(|error| StateError::of(&error).map_or_else(|| error.into(), Error::State))?;
        (self.limits, self.usage.commands) = (limits, 0);
        if limits.is_exceeded_by(self.interp.budget().memory_used()) {
            return Err(Error::Limit(Limit::Memory));
        }
        Ok(self)
    }
}

fn room_for(memory: usize) -> usize {
    memory.saturating_mul(STATE_PER_BYTE).saturating_add(LEAST_ROOM)
}

fn read(reader: impl Read, limits: Limits) -> Result<SavedState, Error> {
    SavedState::read_from(reader, limits.memory.map(room_for)).map_err(|error| match error {
        StateError::TooLarge if limits.memory.is_some() => Error::Limit(Limit::Memory),
        error => error.into(),
    })
}

impl Template {
    /// A sandbox with the state that `reader` holds, as from [`Builder::restore`], and this template's
    /// limits and grants. A state of [only changes](SaveOptions::only_changes) gives a fork with those
    /// changes. A whole one gets nothing that scripts have put in this template.
    ///
    /// # Errors
    /// As for `Builder::restore`. Changes to another template give [`StateError::OtherTemplate`].
    pub fn restore(&self, reader: impl Read) -> Result<Sandbox, Error> {
        self.restore_under(reader, None)
    }

    /// `ceiling` is a second bound on memory.
    pub(crate) fn restore_under(&self, reader: impl Read, ceiling: Option<usize>) -> Result<Sandbox, Error> {
        let state = read(reader, self.limits)?;
        let origin = match state.template() {
            None => self.origin.as_built(),
            Some(fingerprint) if fingerprint == self.origin.fingerprint()? => &self.origin,
            Some(_) => return Err(StateError::OtherTemplate.into()),
        };
        let fork = self.fork_of(origin)?;
        fork.interp.budget().set_memory_ceiling(ceiling);
        fork.restore(&state)
    }
}

impl Builder {
    /// Makes the sandbox, with the state that [`Sandbox::save`] wrote. It reads to the end of `reader`.
    ///
    /// The bytes need not be trusted. Limits, profile, grants and host functions are this builder's, and
    /// restoring counts as a call under those limits. It runs no script.
    ///
    /// # Errors
    /// [`Error::State`] says whether the state is truncated, damaged, newer, or needs what this builder
    /// does not give. [`Error::Limit`] means that it does not fit. Otherwise as for [`build`](Self::build).
    pub fn restore(self, reader: impl Read) -> Result<Sandbox, Error> {
        self.template()?.restore(reader)
    }
}
