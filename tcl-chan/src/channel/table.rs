//! The names that an interpreter has for channels.

use tcl_core::{Error, Extension, Interp, InterpId, Result, Table, Text, Value};

use super::{Channel, Fault, Registry, close, standard};

#[derive(Default)]
struct Channels {
    by_name: Table<Channel>,
    /// The one that was found last, since most scripts use one many times over.
    recent: Option<Channel>,
    has_standard: bool,
}

impl Extension for Channels {
    fn on_delete(self: Box<Self>, interp: &mut Interp) {
        // The newest go first, so a pipe is written before its reading end closes.
        for channel in self.by_name.iter().rev().map(|(_, channel)| channel) {
            if let Err(fault) = channel.release(interp) {
                channel.report_late(interp, fault);
            }
        }
        close::retry_lingering(interp);
    }
}

/// The current interpreter's channels. Unless it is safe, they start as the standard ones.
fn channels(interp: &mut Interp) -> Result<&mut Table<Channel>> {
    if !std::mem::replace(&mut interp.extension_mut::<Channels>().has_standard, true) && !interp.is_safe() {
        // The first interpreter holds them from the start, so that no other can close them for it.
        interp.with_interp(interp.first_id(), |first| channels(first).map(drop)).transpose()?;
        standard::channels(interp).try_for_each(|channel| channel.register(interp))?;
    }
    Ok(&mut interp.extension_mut::<Channels>().by_name)
}

#[cold]
pub(crate) fn not_found(name: &str) -> Error {
    Error::new(message!("can not find channel named \"{name}\""))
        .with_code(["TCL", "LOOKUP", "CHANNEL", name])
}

/// The names of the current interpreter's channels.
pub(crate) fn names(interp: &mut Interp) -> Result<impl Iterator<Item = &Text>> {
    Ok(channels(interp)?.keys())
}

impl Channel {
    /// The channel that the current interpreter knows as `name`.
    ///
    /// # Errors
    /// `can not find channel named "NAME"`.
    pub fn find(interp: &mut Interp, name: &str) -> Result<Self> {
        let channel = channels(interp)?.get(name).cloned().ok_or_else(|| not_found(name))?;
        interp.extension_mut::<Channels>().recent = Some(channel.clone());
        Ok(channel)
    }

    /// The names of the channels that interpreter `id` has used or been given, the oldest first.
    pub fn names_in(interp: &Interp, id: InterpId) -> impl Iterator<Item = &Text> {
        interp.extension_of::<Channels>(id).into_iter().flat_map(|channels| channels.by_name.keys())
    }

    /// As [`find`](Self::find), and quicker for a name that is a value already.
    #[inline]
    pub(crate) fn named(interp: &mut Interp, name: &Value) -> Result<Self> {
        let name = name.text()?;
        let recent = interp.extension::<Channels>().and_then(|channels| channels.recent.as_ref());
        match recent.filter(|recent| *recent.name() == name) {
            Some(channel) => Ok(channel.clone()),
            None => Self::find(interp, &name),
        }
    }

    /// Gives the current interpreter a name for the channel.
    pub(super) fn register(&self, interp: &mut Interp) -> Result<()> {
        let channels = channels(interp)?;
        match channels.get(self.name()) {
            Some(known) if known.is_same(self) => Ok(()),
            Some(_) => Err(Error::new(message!("channel name \"{}\" is already in use", self.name()))
                .with_code(["TCL", "OPERATION", "CHANNEL", "EXISTS"])),
            None => {
                channels.insert(self.name().clone(), self.clone())?;
                self.state().holders += 1;
                Registry::of(interp).open.insert(self.0.serial, self.clone());
                Ok(())
            }
        }
    }

    /// Whether the current interpreter has a name for the channel.
    pub(crate) fn is_held_by(&self, interp: &Interp) -> bool {
        let known = interp.extension::<Channels>().and_then(|channels| channels.by_name.get(self.name()));
        known.is_some_and(|known| known.is_same(self))
    }

    /// Takes the channel from the current interpreter, and closes it if no other holds it.
    ///
    /// # Errors
    /// Fails if buffered output cannot be written, or the driver reports a fault. The channel is
    /// gone all the same.
    pub fn close(&self, interp: &mut Interp) -> Result<()> {
        if !self.is_held_by(interp) {
            return Ok(());
        }
        let channels = interp.extension_mut::<Channels>();
        channels.by_name.remove(self.name());
        channels.recent = None;
        self.release(interp).map_err(Fault::into_error)
    }

    /// Gives interpreter `receiver` a name for the channel too, as `interp share` does. The two share
    /// its buffers, position and options, and each has its own event scripts.
    ///
    /// # Errors
    /// Fails if the channel has been closed, or the receiver is gone, has another channel of that
    /// name, or has no memory left.
    pub fn share(&self, interp: &mut Interp, receiver: InterpId) -> Result<()> {
        if self.state().is_closing {
            return Err(not_found(self.name()));
        }
        let registered =
            interp.exists(receiver).then(|| interp.with_interp(receiver, |interp| self.register(interp)));
        registered.flatten().unwrap_or_else(|| {
            Err(Error::new("cannot give a channel to a deleted interpreter").with_code(["TCL", "IDELETE"]))
        })
    }

    /// Moves the channel from the current interpreter to `receiver`, as `interp transfer` does. The
    /// current one loses its name for it, and its event scripts.
    ///
    /// # Errors
    /// As for [`share`](Self::share), and then nothing has changed.
    pub fn transfer(&self, interp: &mut Interp, receiver: InterpId) -> Result<()> {
        self.share(interp, receiver)?;
        if receiver == interp.id() { Ok(()) } else { self.close(interp) }
    }
}
