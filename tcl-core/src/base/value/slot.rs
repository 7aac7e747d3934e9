//! A register or variable slot: a value, nothing, or a reference to a shared variable.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZeroU64;
use std::ptr;
use std::rc::Rc;

use super::Value;
use super::repr::{HEAP, has_bit, head};

/// The bit of every tag that is not a value's, and by itself the tag of an empty slot.
pub(super) const UNSET: u8 = 4;
/// It has the `HEAP` bit although it owns nothing, so that it is never simply overwritten.
pub(super) const UNBOUND: u8 = 15;

/// Why a slot refers to a shared variable.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Binding {
    /// It is this slot's own variable, shared because it is an array, traced or linked to.
    Owner = 12,
    /// `upvar`, `global` or `variable` linked this name to it.
    Link = 13,
    /// The slot only remembers what its name resolved to.
    Cached = 14,
}

/// All that a slot knows of a shared variable: it counts the names that are linked to it.
pub(crate) trait Linked {
    fn add_link(&self);
    fn remove_link(&self);
}

/// Laid out as a [`Value`], with more tags. `V` is the shared variable.
#[repr(C)]
pub(crate) struct Slot<V: Linked> {
    head: NonZeroU64,
    payload: u64,
    thread_bound: PhantomData<*const V>,
}

impl<V: Linked> Slot<V> {
    pub(crate) const UNSET: Self = Self::from_parts(UNSET, 0);
    /// Stands for a variable that lives elsewhere and has not been looked up yet.
    pub(crate) const UNBOUND: Self = Self::from_parts(UNBOUND, 0);

    #[inline]
    const fn from_parts(tag: u8, payload: u64) -> Self {
        Self { head: head(tag), payload, thread_bound: PhantomData }
    }

    #[inline]
    pub(crate) fn shared(variable: Rc<V>, binding: Binding) -> Self {
        if binding == Binding::Link {
            variable.add_link();
        }
        Self::from_parts(binding as u8, Rc::into_raw(variable).expose_provenance() as u64)
    }

    /// A slot that remembers what its name resolves to, or else has yet to find out.
    #[inline(always)]
    pub(crate) fn cached(variable: Option<Rc<V>>) -> Self {
        match variable {
            Some(variable) => Self::shared(variable, Binding::Cached),
            None => Self::UNBOUND,
        }
    }

    #[inline]
    fn tag(&self) -> u8 {
        u64::from_le(self.head.get()) as u8 & 0x0f
    }

    #[inline]
    pub(crate) fn is_unset(&self) -> bool {
        self.head == head(UNSET)
    }

    #[inline]
    pub(crate) fn is_unbound(&self) -> bool {
        self.head == head(UNBOUND)
    }

    #[inline]
    fn holds_value(&self) -> bool {
        !has_bit(self.head, UNSET)
    }

    #[inline]
    pub(crate) fn as_int(&self) -> Option<i64> {
        (self.head == head(super::repr::INT)).then_some(self.payload as i64)
    }

    #[inline]
    pub(crate) fn as_double(&self) -> Option<f64> {
        (self.tag() == super::repr::DOUBLE).then_some(f64::from_bits(self.payload))
    }

    /// The value held directly.
    #[inline(always)]
    pub(crate) fn value(&self) -> Option<&Value> {
        // SAFETY: the layouts are the same, and the tag is a value's.
        self.holds_value().then(|| unsafe { &*ptr::from_ref(self).cast::<Value>() })
    }

    #[inline(always)]
    pub(crate) fn value_mut(&mut self) -> Option<&mut Value> {
        // SAFETY: as in `value`, and every value is a valid slot.
        self.holds_value().then(|| unsafe { &mut *ptr::from_mut(self).cast::<Value>() })
    }

    /// A copy of the value held directly, or else the empty one.
    #[inline(always)]
    pub(crate) fn copy(&self) -> Value {
        self.value().cloned().unwrap_or_default()
    }

    /// Moves out the value held directly, and leaves the slot unset.
    #[inline(always)]
    pub(crate) fn take_value(&mut self) -> Option<Value> {
        self.holds_value().then(|| {
            let head = std::mem::replace(&mut self.head, head(UNSET));
            Value { head, payload: self.payload, thread_bound: PhantomData }
        })
    }

    /// Whether it is unset or holds an inline value, so that [`fill`](Self::fill) loses nothing.
    #[inline(always)]
    pub(crate) fn owns_nothing(&self) -> bool {
        !has_bit(self.head, HEAP)
    }

    /// Stores `value` in a slot that owns nothing, without looking at what is there.
    #[inline(always)]
    pub(crate) fn fill(&mut self, value: impl Into<Self>) {
        debug_assert!(self.owns_nothing());
        std::mem::forget(std::mem::replace(self, value.into()));
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        if !self.owns_nothing() {
            drop(std::mem::replace(self, Self::UNSET));
        }
        self.head = head(UNSET);
    }

    /// As [`clear`](Self::clear), with no call for a link either. It is for the one loop that ends calls.
    #[inline(always)]
    pub(crate) fn clear_in_line(&mut self) {
        let tag = std::mem::replace(&mut self.head, head(UNSET));
        if !has_bit(tag, HEAP) {
            return;
        }
        // SAFETY: the slot no longer has what these words stand for.
        unsafe {
            if !has_bit(tag, UNSET) {
                Value::release(self.payload);
            } else if tag == head(Binding::Link as u8) {
                Rc::from_raw(ptr::with_exposed_provenance::<V>(self.payload as usize)).remove_link();
            } else {
                Self::release_variable(tag, self.payload);
            }
        }
    }

    /// Stores `value`, or hands it back if the slot stands for a variable elsewhere.
    #[inline(always)]
    pub(crate) fn store(&mut self, value: Value) -> Result<(), Value> {
        if self.owns_nothing() {
            self.fill(value);
        } else if let Some(old) = self.value_mut() {
            drop(std::mem::replace(old, value));
        } else {
            return Err(value);
        }
        Ok(())
    }

    pub(crate) fn binding(&self) -> Option<Binding> {
        [Binding::Owner, Binding::Link, Binding::Cached]
            .into_iter()
            .find(|&binding| self.tag() == binding as u8)
    }

    #[inline]
    fn pointer(&self) -> Option<*const V> {
        let first = Binding::Owner as u64;
        (first..u64::from(UNBOUND))
            .contains(&u64::from_le(self.head.get()))
            .then(|| ptr::with_exposed_provenance(self.payload as usize))
    }

    /// The shared variable referred to.
    #[inline]
    pub(crate) fn variable(&self) -> Option<&V> {
        // SAFETY: the slot holds one count of that variable.
        self.pointer().map(|pointer| unsafe { &*pointer })
    }

    /// A new reference to the shared variable.
    #[inline]
    pub(crate) fn share(&self) -> Option<Rc<V>> {
        // SAFETY: the pointer came from `Rc::into_raw`, and the slot's count is left in place.
        self.pointer().map(|pointer| Rc::clone(&ManuallyDrop::new(unsafe { Rc::from_raw(pointer) })))
    }

    /// Gives up the count of a slot that holds no value. It takes the words, which travel in registers.
    ///
    /// # Safety
    /// They must be those of a slot that is not used again.
    #[inline(never)]
    unsafe fn release_variable(head: NonZeroU64, payload: u64) {
        let slot = ManuallyDrop::new(Self { head, payload, thread_bound: PhantomData });
        if let Some(pointer) = slot.pointer() {
            // SAFETY: the pointer came from `Rc::into_raw`, and the slot's count is given up once.
            let variable = unsafe { Rc::from_raw(pointer) };
            if slot.tag() == Binding::Link as u8 {
                variable.remove_link();
            }
        }
    }
}

impl<V: Linked> From<Value> for Slot<V> {
    #[inline]
    fn from(value: Value) -> Self {
        let value = ManuallyDrop::new(value);
        Self { head: value.head, payload: value.payload, thread_bound: PhantomData }
    }
}

impl<V: Linked> Clone for Slot<V> {
    fn clone(&self) -> Self {
        match (self.value(), self.share().zip(self.binding())) {
            (Some(value), _) => value.clone().into(),
            (_, Some((variable, binding))) => Self::shared(variable, binding),
            _ => Self::from_parts(self.tag(), 0),
        }
    }
}

impl<V: Linked> Drop for Slot<V> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.owns_nothing() {
            return;
        }
        // SAFETY: the slot is at the end of its life, and a value in it is a heap value.
        unsafe {
            if self.holds_value() {
                Value::release(self.payload)
            } else {
                Self::release_variable(self.head, self.payload)
            }
        }
    }
}
