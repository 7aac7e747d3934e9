//! The heap part of a value: a cached text and one internal form.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::{Cell, RefCell, UnsafeCell};
use std::mem::ManuallyDrop;
use std::ptr;
use std::rc::Rc;

use super::held::Held;
use super::number::BigInt;
use super::packed::Packed;
use super::text_cell::TextCell;
use super::{Dict, TextBuffer, Value, blocks};
use crate::budget::{self, ALLOCATION_OVERHEAD, Budget, Buffer, Payer};

const OBJECT_BYTES: usize = size_of::<Object>() + ALLOCATION_OVERHEAD;
/// Objects nested deeper than this are dropped from a queue, not by recursion.
const DROP_DEPTH: u32 = 32;

/// One pin, in an object's counts. The references below it would fill sixteen terabytes.
const PIN: u64 = 1 << 40;
/// An object that has had this many pins keeps them, and so is leaked instead of being freed early.
const STUCK: u64 = 1 << 63;

/// What a value was last used as. Only a list has its buffer in place, which leaves a niche for the tag.
#[derive(Default)]
pub(super) enum Form {
    #[default]
    None,
    Int(i64),
    Double(f64),
    /// An integer beyond 64 bits that fits 128, as its bytes, which need less alignment.
    Wide([u8; 16]),
    Big(Rc<BigInt>),
    List(Held<Value>),
    Packed(Box<Packed>),
    Dict(Box<Dict>),
    Bytes(Box<Held<u8>>),
    #[cfg(feature = "json")]
    Json(Box<super::json::Document>),
    /// The byte offset of every few characters of a text that is not ASCII.
    CharOffsets(Box<Buffer<u32>>),
    /// Something that a higher floor derived from the text, such as bytecode or a regular expression.
    Cached(Rc<dyn Any>),
}

impl Form {
    #[inline(never)]
    fn free(&mut self) {
        match std::mem::take(self) {
            Self::List(Held::Shared(part)) if part.is_like_a_buffer() => {
                if let Ok(mut items) = part.into_buffer() {
                    items.forget_inline_runs();
                }
            }
            Self::Bytes(mut bytes) => {
                *bytes = Held::default();
                blocks::recycle_emptied(bytes);
            }
            _ => {}
        }
    }
}

/// Has a text, or a form that can produce one.
pub(super) struct Object {
    /// The references, and above them the pins: borrows of the form, during which it cannot be replaced.
    counts: Cell<u64>,
    /// A prefix of the text whose characters have been counted: its bytes, and its characters.
    pub(super) counted: Cell<(u32, u32)>,
    payer: Payer,
    pub(super) text: TextCell,
    form: UnsafeCell<Form>,
}

#[expect(clippy::disallowed_types, reason = "a word for each object that is being freed")]
type Deferred = Vec<Box<Object>>;

struct DropQueue {
    depth: Cell<u32>,
    has_deferred: Cell<bool>,
    deferred: ManuallyDrop<RefCell<Deferred>>,
}

thread_local! {
    static DROPS: DropQueue = const {
        DropQueue { depth: Cell::new(0), has_deferred: Cell::new(false), deferred: ManuallyDrop::new(RefCell::new(Deferred::new())) }
    };
}

/// Whether a value is being freed further up the stack.
#[cfg(feature = "async")]
pub(crate) fn is_dropping() -> bool {
    DROPS.with(|drops| drops.depth.get() > 0)
}

impl Object {
    #[cfg(feature = "jit")]
    pub(super) const COUNT_OFFSET: usize = std::mem::offset_of!(Self, counts);

    #[inline(always)]
    pub(super) fn new(text: TextCell, form: Form) -> Box<Self> {
        let (room, payer) = (blocks::room(), Payer::force(OBJECT_BYTES));
        let form = UnsafeCell::new(form);
        Box::write(room, Self { counts: Cell::new(1), counted: Cell::new((0, 0)), payer, text, form })
    }

    #[inline]
    pub(super) fn is_unique(&self) -> bool {
        self.counts.get() == 1
    }

    pub(super) fn references(&self) -> u64 {
        self.counts.get() % PIN
    }

    #[inline(always)]
    pub(super) fn retain(&self) {
        self.counts.set(self.counts.get() + 1);
    }

    /// Whether that was the last reference.
    #[inline(always)]
    pub(super) fn release(&self) -> bool {
        self.counts.set(self.counts.get() - 1);
        self.counts.get() == 0
    }

    /// Frees an object. Most hold no other, and need no care.
    #[inline(never)]
    pub(super) fn destroy(mut object: Box<Self>) {
        budget::accrue(1);
        if !matches!(object.form.get_mut(), Form::None | Form::Int(_) | Form::Double(_) | Form::Wide(_)) {
            return Self::destroy_with_form(object);
        }
        object.text.free_here();
        std::mem::take(&mut object.payer).refund(OBJECT_BYTES);
        blocks::recycle_emptied(object);
    }

    /// Values nest without bound, so this must not recurse without bound.
    #[inline(never)]
    fn destroy_with_form(object: Box<Self>) {
        let depth = DROPS.with(|drops| drops.depth.get());
        if depth == DROP_DEPTH {
            return Self::defer_drop(object);
        }
        DROPS.with(|drops| drops.depth.set(depth + 1));
        Self::take_apart(object);
        if depth == 0 && DROPS.with(|drops| drops.has_deferred.get()) {
            Self::drop_deferred();
        }
        DROPS.with(|drops| drops.depth.set(depth));
    }

    #[inline(always)]
    fn take_apart(mut object: Box<Self>) {
        if let Form::List(Held::Own(items)) = object.form.get_mut() {
            // Lists come and go most, and this spares them two calls.
            items.forget_inline_runs();
            items.free_here();
        } else {
            object.form.get_mut().free();
        }
        if object.text.get().is_some() {
            object.text.clear();
        }
        std::mem::take(&mut object.payer).refund(OBJECT_BYTES);
        blocks::recycle_emptied(object);
    }

    #[cold]
    fn defer_drop(object: Box<Self>) {
        DROPS.with(|drops| {
            drops.has_deferred.set(true);
            drops.deferred.borrow_mut().push(object);
        });
    }

    #[cold]
    fn drop_deferred() {
        DROPS.with(|drops| {
            let next = || drops.deferred.borrow_mut().pop();
            while let Some(object) = next() {
                Self::take_apart(object);
            }
            drops.deferred.take();
            drops.has_deferred.set(false);
        });
    }

    /// Looks at the form.
    #[inline]
    pub(super) fn with_form<R>(&self, look: impl FnOnce(&Form) -> R) -> R {
        // These pins nest only as deep as the native stack, so they cannot overflow.
        self.counts.set(self.counts.get() + PIN);
        // SAFETY: the pin keeps `replace_form` away, and `form_mut` needs an exclusive borrow.
        let result = look(unsafe { &*self.form.get() });
        self.counts.set(self.counts.get() - PIN);
        result
    }

    #[inline]
    fn pin(&self) {
        let counts = self.counts.get();
        // Far enough above the threshold that no pin of `with_form` takes it back below.
        self.counts.set(if counts < STUCK { counts + PIN } else { counts | STUCK >> 1 });
    }

    #[inline]
    fn unpin(&self) {
        let counts = self.counts.get();
        self.counts.set(if counts < STUCK { counts - PIN } else { counts });
    }

    #[inline]
    pub(super) fn payer(&self) -> &Payer {
        &self.payer
    }

    /// Has `heir` pay for the object, its text and its form, but not for its elements.
    pub(super) fn pass_to(&mut self, heir: &Budget) {
        self.payer.pass_to(OBJECT_BYTES, heir);
        self.text.pass_to(heir);
        self.form.get_mut().pass_to(heir);
    }

    /// Caches the text of an object that has none.
    #[inline]
    pub(super) fn keep_text(&self, mut text: TextBuffer) {
        if self.payer.is_another()
            && let Some(lender) = self.lender()
        {
            text.0.pass_to(&lender);
        }
        self.text.set(text);
    }

    /// Swaps in another form, or hands it back if the present one is borrowed, or the object is lent
    /// and its lender cannot be charged for it. The caller sees to it that the text is not lost.
    #[inline]
    pub(super) fn replace_form(&self, mut form: Form) -> Result<Form, Form> {
        if self.counts.get() >= PIN {
            return Err(form);
        }
        if self.payer.is_another()
            && let Some(lender) = self.lender()
        {
            if !form.is_movable() {
                return Err(form);
            }
            form.pass_fresh_to(&lender);
        }
        // SAFETY: with no pins there is no reference to the form.
        Ok(unsafe { self.form.get().replace(form) })
    }

    /// Has `change` hold the same content in another way, unless the form is borrowed. It must not look
    /// at the budget.
    #[inline]
    pub(super) fn rearrange_form<R>(&self, change: impl FnOnce(&mut Form) -> Option<R>) -> Option<R> {
        if self.counts.get() >= PIN {
            return None;
        }
        // SAFETY: with no pins there is no reference to the form.
        let mut form = unsafe { self.form.get().replace(Form::None) };
        let result = change(&mut form);
        assert!(self.counts.get() < PIN);
        // SAFETY: there is still none.
        unsafe { self.form.get().write(form) };
        result
    }

    #[inline]
    pub(super) fn form_mut(&mut self) -> &mut Form {
        self.form.get_mut()
    }

    /// The form, for a change that outdates the text.
    #[inline]
    pub(super) fn edit_form(&mut self) -> &mut Form {
        if self.text.get().is_some() {
            self.text.clear();
            self.counted.set((0, 0));
        }
        self.form.get_mut()
    }
}

/// A value whose form stays as it is for as long as this lives.
pub(super) struct Pinned(Value);

impl Pinned {
    #[inline]
    pub(super) fn new(value: Value) -> Self {
        if let Some(object) = value.object() {
            object.pin();
        }
        Self(value)
    }

    /// Gives `value` the form, or puts the form in a value of its own if that is not possible.
    pub(super) fn convert(value: &Value, form: Form) -> Self {
        let refused = match value.object() {
            Some(object) => object.replace_form(form).err(),
            None => Some(form),
        };
        Self::new(refused.map_or_else(|| value.clone(), Value::from_form))
    }

    #[inline]
    pub(super) fn value(&self) -> &Value {
        &self.0
    }

    #[inline]
    pub(super) fn form(&self) -> Option<&Form> {
        // SAFETY: the pin keeps `replace_form` away. `form_mut` needs the only reference, and this
        // one is never lent out mutably.
        self.0.object().map(|object| unsafe { &*object.form.get() })
    }
}

impl Clone for Pinned {
    #[inline]
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl Drop for Pinned {
    #[inline]
    fn drop(&mut self) {
        if let Some(object) = self.0.object() {
            object.unpin();
        }
    }
}

impl Value {
    #[inline(always)]
    pub(super) fn from_form(form: Form) -> Self {
        Self::heap(Object::new(TextCell::default(), form))
    }

    /// Looks at the form of a heap value.
    #[inline]
    pub(super) fn with_form<R>(&self, look: impl FnOnce(&Form) -> Option<R>) -> Option<R> {
        self.object()?.with_form(look)
    }

    /// The length, if the value is held as a list already.
    #[inline(always)]
    pub(crate) fn list_len(&self) -> Option<usize> {
        // SAFETY: nothing runs while the form is borrowed, so it needs no pin.
        match unsafe { &*self.object()?.form.get() } {
            Form::List(items) => Some(items.len()),
            Form::Packed(packed) => Some(packed.len()),
            _ => None,
        }
    }

    /// An element, if the value is held as a list already and has it.
    #[inline(always)]
    pub(crate) fn list_item(&self, position: usize) -> Option<Value> {
        // SAFETY: as in `list_len`; cloning only counts a reference.
        match unsafe { &*self.object()?.form.get() } {
            Form::List(items) => Some(items.get(position)?.clone()),
            Form::Packed(packed) => Some(Value::unpack(*packed.get(position)?)),
            _ => None,
        }
    }

    /// An element of an element, if both are held as lists already.
    #[inline(always)]
    pub(crate) fn nested_item(&self, row: usize, column: usize) -> Option<Value> {
        // SAFETY: as in `list_item`.
        let Form::List(rows) = (unsafe { &*self.object()?.form.get() }) else { return None };
        rows.get(row)?.list_item(column)
    }

    /// Replaces an inline element by another, if that is all it takes: the list is unshared, has no text,
    /// and has room for the element in the way that it is held.
    #[inline(always)]
    pub(crate) fn replace_inline_item(&mut self, position: usize, item: &Value) -> Option<()> {
        let object = self.object_mut()?;
        match object.form.get_mut() {
            _ if object.text.get().is_some() || !item.is_inline() => return None,
            Form::List(Held::Own(items)) if items.get(position)?.is_inline() => {
                std::mem::forget(std::mem::replace(&mut items[position], item.clone()));
            }
            Form::Packed(packed) => *packed.get_mut(position)? = item.pack()?,
            _ => return None,
        }
        Some(())
    }

    /// What [`cache`](Self::cache) last stored, if it is a `T` and is still there.
    #[inline(always)]
    pub(crate) fn cached<T: Any>(&self) -> Option<Rc<T>> {
        // SAFETY: as in `list_item`.
        match unsafe { &*self.object()?.form.get() } {
            // Comparing vtables is several times quicker than asking for the type, though a type may have more than one.
            Form::Cached(derived)
                if ptr::eq(Rc::as_ptr(derived), Rc::as_ptr(derived).cast::<T>() as *const dyn Any) =>
            {
                // SAFETY: the vtable gives the type's identity, so only a `T` has this one.
                Some(unsafe { Rc::from_raw(Rc::into_raw(derived.clone()).cast()) })
            }
            Form::Cached(derived) => derived.clone().downcast().ok(),
            _ => None,
        }
    }

    /// Remembers something derived from the text, where there is room: an inline value has none.
    /// `derived` must not refer to this value, or neither is ever freed.
    pub(crate) fn cache<T: Any>(&self, derived: Rc<T>) {
        if let Some(object) = self.object().filter(|object| object.text.get().is_some()) {
            let _ = object.replace_form(Form::Cached(derived));
        }
    }
}

impl TextBuffer {
    /// The text so far.
    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: a text buffer is only ever extended by whole strings, and cut between characters.
        unsafe { str::from_utf8_unchecked(self.bytes()) }
    }
}

impl Value {
    /// Whether the value is text that holds no other values.
    pub(crate) fn is_plain_text(&self) -> bool {
        self.object().is_none_or(|object| object.with_form(|form| matches!(form, Form::None)))
    }

    /// Wraps the VM's own state, so that it can sit in a register. It must never reach a script.
    pub(crate) fn opaque<T: Any>(state: T) -> Self {
        Self::from_form(Form::Cached(Rc::new(state)))
    }
}
