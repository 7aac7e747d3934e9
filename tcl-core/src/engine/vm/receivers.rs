//! The objects that names have lately meant, so that a call of a method need not look at a command.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use slotmap::{Key, KeyData};

use crate::engine::command::{Implementation, Record};
use crate::engine::interp::State;
use crate::{Charge, Command, NamespaceId, Value};

const PLACES: usize = 256;
/// A place keeps its name alive.
const LONGEST_NAME: usize = 128;
/// It takes no memory until it has been given so many to remember.
const PATIENCE: u8 = 64;

/// An object, as a call through one of its commands sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Receiver {
    pub(crate) object: KeyData,
    pub(crate) namespace: NamespaceId,
    /// Stands for the chains which such calls run, for as long as those stay the same.
    pub(crate) dispatch: u64,
}

#[derive(Default)]
pub(crate) struct Receivers {
    places: OnceCell<Box<Places>>,
    /// Only the places of this generation hold, and only at this commands epoch.
    generation: Cell<u64>,
    epoch: Cell<u64>,
    offers: Cell<u8>,
}

struct Places {
    places: [Place; PLACES],
    _charge: Charge,
}

#[derive(Default)]
struct Place {
    name: Cell<(u64, u64)>,
    origin: Cell<u64>,
    generation: Cell<u64>,
    receiver: Cell<Receiver>,
    /// The command, and the value whose bits `name` has, so that no other comes to have them.
    held: RefCell<(Weak<Record>, Value)>,
}

impl Receivers {
    /// Forgets them all, since some object may now dispatch in another way.
    pub(crate) fn outdate(&self) {
        self.generation.update(|generation| generation + 1);
    }

    /// What `name` is known to mean in `namespace` at the commands `epoch`.
    #[inline(always)]
    pub(super) fn find(&self, epoch: u64, namespace: NamespaceId, name: &Value) -> Option<Receiver> {
        let origin = origin_of(name, namespace);
        let place = self.places.get()?.of(name, origin);
        let is_good = place.name.get() == name.bits()
            && place.origin.get() == origin
            && place.generation.get() == self.generation.get()
            && self.epoch.get() == epoch;
        let record = if is_good { place.held.try_borrow().ok()?.0.upgrade()? } else { return None };
        if record.is_replaced() || record.is_dying.get() { None } else { Some(place.receiver.get()) }
    }

    /// Notes that `name` has been found to mean `command`.
    fn remember(
        &self,
        (epoch, namespace, name): (u64, NamespaceId, &Value),
        command: &Command,
        receiver: Receiver,
    ) {
        if self.offers.get() < PATIENCE {
            return self.offers.update(|offers| offers + 1);
        }
        if self.epoch.replace(epoch) != epoch {
            self.outdate();
        }
        if name.is_plain_text() && name.as_str().is_some_and(|text| text.len() <= LONGEST_NAME) {
            let origin = origin_of(name, namespace);
            let place = self.places.get_or_init(Places::boxed).of(name, origin);
            place.name.set(name.bits());
            place.origin.set(origin);
            place.generation.set(self.generation.get());
            place.receiver.set(receiver);
            let old = place.held.replace((Rc::downgrade(&command.0), name.clone()));
            crate::budget::forgiving(|| drop(old));
        }
    }
}

impl State {
    /// The object behind `command`, if plans can serve it. That is then what `name` is known to mean.
    pub(crate) fn note_receiver(
        &self,
        namespace: NamespaceId,
        name: &Value,
        command: &Command,
    ) -> Option<Receiver> {
        let (Implementation::Custom(handler), objects) = (command.implementation(), self.objects.as_deref()?)
        else {
            return None;
        };
        let receiver = objects.receiver(&**handler)?;
        let is_plain = !command.is_traced()
            && self.commands.inlining_bans == 0
            && self.inlining_key(receiver.namespace) == self.namespaces.global();
        is_plain.then(|| {
            objects.receivers().remember((self.epochs.commands, namespace, name), command, receiver);
            receiver
        })
    }
}

/// Where a name is looked up from, which for a full one is all the same.
#[inline(always)]
fn origin_of(name: &Value, namespace: NamespaceId) -> u64 {
    if name.starts_with_pair(*b"::") { 0 } else { namespace.data().as_ffi() }
}

impl Places {
    #[cold]
    fn boxed() -> Box<Self> {
        let places = std::array::from_fn(|_| Place::default());
        Box::new(Self { places, _charge: Charge::overdraw(size_of::<Self>()) })
    }

    #[inline(always)]
    fn of(&self, name: &Value, origin: u64) -> &Place {
        let (head, payload) = name.bits();
        let mixed = (head ^ payload ^ origin).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &self.places[(mixed >> (u64::BITS - PLACES.ilog2())) as usize]
    }
}

/// A copy of an interpreter starts with none.
impl Clone for Receivers {
    fn clone(&self) -> Self {
        Self::default()
    }
}
