//! The heap part of a value: a cached text and one internal form.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell, UnsafeCell};
use std::mem::{ManuallyDrop, MaybeUninit};
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::number::BigInt;
use super::{Dict, TextBuffer, Value};
use crate::budget::{self, ALLOCATION_OVERHEAD, Buffer, Payer};

const OBJECT_BYTES: usize = size_of::<Object>() + ALLOCATION_OVERHEAD;
/// Objects nested deeper than this are dropped from a queue, not by recursion.
const DROP_DEPTH: u32 = 32;

/// What a value was last used as.
#[derive(Default)]
pub(super) enum Form {
    #[default]
    None,
    Int(i64),
    Double(f64),
    Big(Rc<BigInt>),
    List(Buffer<Value>),
    Dict(Box<Dict>),
    Bytes(Buffer<u8>),
    /// The byte offset of every few characters of a text that is not ASCII.
    CharOffsets(Box<Buffer<u32>>),
    /// Something derived from the text, such as bytecode or a regular expression.
    Cached(Rc<dyn Any>),
}

/// Has a text, or a form that can produce one.
pub(super) struct Object {
    /// Sticks at its maximum, which leaks the object instead of freeing it early.
    references: Cell<u32>,
    /// Borrows of the form. While there are any, it cannot be replaced.
    pins: Cell<u32>,
    /// A prefix of the text whose characters have been counted: its bytes, and its characters.
    pub(super) counted: Cell<(u32, u32)>,
    payer: Payer,
    pub(super) text: OnceCell<TextBuffer>,
    form: UnsafeCell<Form>,
}

struct DropQueue {
    depth: Cell<u32>,
    #[expect(clippy::vec_box, reason = "the objects are boxed already")]
    deferred: ManuallyDrop<RefCell<Vec<Box<Object>>>>,
}

thread_local! {
    static SPARE_BOXES: RefCell<ArrayVec<Box<MaybeUninit<Object>>, 32>> = const { RefCell::new(ArrayVec::new_const()) };
    static DROPS: DropQueue = const {
        DropQueue { depth: Cell::new(0), deferred: ManuallyDrop::new(RefCell::new(Vec::new())) }
    };
}

impl Object {
    #[inline]
    pub(super) fn new(text: Option<TextBuffer>, form: Form) -> Self {
        Self {
            references: Cell::new(1),
            pins: Cell::new(0),
            counted: Cell::new((0, 0)),
            payer: Payer::force(OBJECT_BYTES),
            text: text.map_or_else(OnceCell::new, OnceCell::from),
            form: UnsafeCell::new(form),
        }
    }

    #[inline]
    pub(super) fn is_unique(&self) -> bool {
        self.references.get() == 1
    }

    #[inline]
    pub(super) fn retain(&self) {
        self.references.set(self.references.get().saturating_add(1));
    }

    /// Whether that was the last reference.
    #[inline]
    pub(super) fn release(&self) -> bool {
        let references = self.references.get();
        self.references.set(references - u32::from(references != u32::MAX));
        references == 1
    }

    #[inline(always)]
    pub(super) fn boxed(self) -> Box<Self> {
        let spare = SPARE_BOXES.try_with(|spares| spares.try_borrow_mut().ok()?.pop());
        Box::write(spare.ok().flatten().unwrap_or_else(Box::new_uninit), self)
    }

    /// Drops an object and keeps its box, which saves the next one a trip to the allocator.
    #[inline(always)]
    fn recycle(object: Box<Self>) {
        let pointer = Box::into_raw(object);
        // SAFETY: the object is dropped once, and its box is from then on only room of the same layout.
        let room = unsafe {
            pointer.drop_in_place();
            Box::from_raw(pointer.cast::<MaybeUninit<Self>>())
        };
        let _ = SPARE_BOXES
            .try_with(|spares| spares.try_borrow_mut().map(|mut spares| spares.try_push(room).is_ok()));
    }

    /// Frees an object. Values nest without bound, so this must not recurse without bound.
    #[inline(never)]
    pub(super) fn destroy(mut object: Box<Self>) {
        budget::accrue(1);
        if !matches!(object.form.get_mut(), Form::List(_) | Form::Dict(_) | Form::Cached(_)) {
            return Self::recycle(object);
        }
        DROPS.with(|drops| {
            let depth = drops.depth.get();
            if depth == DROP_DEPTH {
                return drops.deferred.borrow_mut().push(object);
            }
            drops.depth.set(depth + 1);
            Self::recycle(object);
            if depth == 0 && !drops.deferred.borrow().is_empty() {
                let next = || drops.deferred.borrow_mut().pop();
                while let Some(object) = next() {
                    drop(object);
                }
                drops.deferred.take();
            }
            drops.depth.set(depth);
        });
    }

    /// Looks at the form.
    #[inline]
    pub(super) fn with_form<R>(&self, look: impl FnOnce(&Form) -> R) -> R {
        let pins = self.pins.get();
        self.pins.set(pins.saturating_add(1));
        // SAFETY: the pin keeps `replace_form` away, and `form_mut` needs an exclusive borrow.
        let result = look(unsafe { &*self.form.get() });
        self.unpin();
        result
    }

    #[inline]
    fn unpin(&self) {
        let pins = self.pins.get();
        self.pins.set(pins - u32::from(pins != u32::MAX));
    }

    /// Swaps in another form, or hands it back if the present one is borrowed.
    /// The caller sees to it that the text is not lost.
    #[inline]
    pub(super) fn replace_form(&self, form: Form) -> Result<Form, Form> {
        if self.pins.get() > 0 {
            return Err(form);
        }
        // SAFETY: with no pins there is no reference to the form.
        Ok(unsafe { self.form.get().replace(form) })
    }

    #[inline]
    pub(super) fn form_mut(&mut self) -> &mut Form {
        self.form.get_mut()
    }

    /// The form, for a change that outdates the text.
    #[inline]
    pub(super) fn edit_form(&mut self) -> &mut Form {
        if self.text.get().is_some() {
            self.text.take();
            self.counted.set((0, 0));
        }
        self.form.get_mut()
    }
}

impl Drop for Object {
    #[inline]
    fn drop(&mut self) {
        self.payer.refund(OBJECT_BYTES);
    }
}

/// A value whose form stays as it is for as long as this lives.
pub(super) struct Pinned(Value);

impl Pinned {
    #[inline]
    pub(super) fn new(value: Value) -> Self {
        if let Some(object) = value.object() {
            object.pins.set(object.pins.get().saturating_add(1));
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
    #[inline]
    pub(super) fn from_form(form: Form) -> Self {
        Self::heap(Object::new(None, form))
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
            _ => None,
        }
    }

    /// An element, if the value is held as a list already and has it.
    #[inline(always)]
    pub(crate) fn list_item(&self, position: usize) -> Option<Value> {
        // SAFETY: as in `list_len`; cloning only counts a reference.
        match unsafe { &*self.object()?.form.get() } {
            Form::List(items) => items.get(position).cloned(),
            _ => None,
        }
    }

    /// What [`cache`](Self::cache) last stored, if it is a `T` and is still there.
    #[inline]
    pub(crate) fn cached<T: Any>(&self) -> Option<Rc<T>> {
        self.with_form(|form| match form {
            Form::Cached(derived) => derived.clone().downcast().ok(),
            _ => None,
        })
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
