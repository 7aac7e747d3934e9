//! Variables. A plain one is just a value in a slot; an array, or a variable that is traced or
//! linked to, is a shared [`Variable`].

mod access;
mod array;
#[cfg(feature = "jit")]
mod layout;
mod link;
mod lookup;
mod name;
mod quick;
pub(crate) mod saving;
mod search;
mod table;
mod trace;
mod unset;
pub(crate) mod updates;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub(crate) use access::{Missing, Update, tolerate};
pub(crate) use array::{Array, Selection};
pub(crate) use link::VariableCache;
pub(crate) use lookup::{Location, Purpose, Target};
pub use name::{IntoVariableName, VariableName};
pub(crate) use table::{VariableCopier, Variables};
pub use trace::Operation;
use trace::Traces;
pub(crate) use trace::{Trace, TraceAction};

use crate::Value;
use crate::base::value::{self, Binding, Linked};
use crate::budget::{ALLOCATION_OVERHEAD, Payer};

/// The first byte of a scalar's content.
const SCALAR: u8 = 1;
const VARIABLE_BYTES: usize = size_of::<Variable>() + 2 * ALLOCATION_OVERHEAD;

/// A register or a variable's place in a table.
pub(crate) type Slot = value::Slot<Variable>;

/// Where a variable lives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Home {
    Procedure,
    Global,
    Namespace,
}

/// Its layout is fixed, since machine code reads it.
#[derive(Default)]
#[repr(u8)]
pub(crate) enum Content {
    #[default]
    Undefined,
    Scalar(Value) = SCALAR,
    Array(Box<Variables>),
}

/// No borrow of its parts is held while a script runs.
pub(crate) struct Variable {
    pub(crate) content: RefCell<Content>,
    traces: RefCell<Traces>,
    /// It has no traces and is not orphaned, so that its content can be used as it is.
    is_plain: Cell<bool>,
    /// It has traces, but none on reads.
    is_read_freely: Cell<bool>,
    /// Code is bound to it by a name that could mean a global variable once it is unset.
    is_bound_relatively: Cell<bool>,
    is_tracing: Cell<bool>,
    /// Its array or namespace has been deleted.
    is_orphaned: Cell<bool>,
    /// `variable` named it, so that it belongs to its namespace even while undefined.
    pub(crate) is_declared: Cell<bool>,
    is_element: bool,
    home: Home,
    links: Cell<u32>,
    payer: Payer,
}

impl Variable {
    fn new(content: Content, home: Home, is_element: bool) -> Self {
        Self {
            content: RefCell::new(content),
            traces: RefCell::default(),
            is_plain: Cell::new(true),
            is_read_freely: Cell::new(false),
            is_bound_relatively: Cell::new(false),
            is_tracing: Cell::new(false),
            is_orphaned: Cell::new(false),
            is_declared: Cell::new(false),
            is_element,
            home,
            links: Cell::new(0),
            payer: Payer::force(VARIABLE_BYTES),
        }
    }

    pub(crate) fn is_defined(&self) -> bool {
        !matches!(*self.content.borrow(), Content::Undefined)
    }

    pub(crate) fn is_array(&self) -> bool {
        matches!(*self.content.borrow(), Content::Array(_))
    }

    /// Whether nothing would be different if it were not there.
    fn is_vacant(&self) -> bool {
        self.is_plain.get() && self.links.get() == 0 && !self.is_declared.get() && !self.is_defined()
    }

    #[inline]
    pub(crate) fn scalar(&self) -> Option<Value> {
        match &*self.content.borrow() {
            Content::Scalar(value) => Some(value.clone()),
            _ => None,
        }
    }

    /// Works on the elements, if it is an array.
    #[inline]
    pub(crate) fn with_elements<R>(&self, work: impl FnOnce(&mut Variables) -> R) -> Option<R> {
        match &mut *self.content.borrow_mut() {
            Content::Array(elements) => Some(work(elements)),
            _ => None,
        }
    }

    fn orphan(&self) {
        self.is_orphaned.set(true);
        self.is_plain.set(false);
    }
}

impl Linked for Variable {
    #[inline(always)]
    fn add_link(&self) {
        self.links.set(self.links.get().wrapping_add(1));
    }

    #[inline(always)]
    fn remove_link(&self) {
        self.links.set(self.links.get().wrapping_sub(1));
    }
}

impl Drop for Variable {
    fn drop(&mut self) {
        self.payer.refund(VARIABLE_BYTES);
    }
}

/// The quick ways to use a variable. Each declines when an error or a trace may be due.
impl Slot {
    #[inline(always)]
    fn plain_variable(&self) -> Option<&Variable> {
        self.variable().filter(|variable| variable.is_plain.get())
    }

    /// The content of the shared variable, if reading it runs no trace.
    #[inline(always)]
    pub(crate) fn readable_content(&self) -> Option<&RefCell<Content>> {
        let variable = self.variable()?;
        (variable.is_plain.get() || variable.is_read_freely.get()).then_some(&variable.content)
    }

    #[inline(always)]
    pub(crate) fn peek<R>(&self, look: impl FnOnce(&Value) -> Option<R>) -> Option<R> {
        if let Some(value) = self.value() {
            return look(value);
        }
        // It is not so rare, but the locals should not have to jump around it.
        std::hint::cold_path();
        match &*self.readable_content()?.try_borrow().ok()? {
            Content::Scalar(value) => look(value),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn read(&self) -> Option<Value> {
        self.peek(|value| Some(value.clone()))
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, value: Value) -> Result<(), Value> {
        self.store(value).or_else(|value| self.write_shared(value))
    }

    #[inline(never)]
    fn write_shared(&self, value: Value) -> Result<(), Value> {
        let Some(variable) = self.plain_variable() else { return Err(value) };
        match &mut *variable.content.borrow_mut() {
            Content::Array(_) => return Err(value),
            Content::Scalar(old) => *old = value,
            content => *content = Content::Scalar(value),
        }
        Ok(())
    }

    /// Whether [`write`](Self::write) would succeed.
    #[inline]
    pub(crate) fn is_writable(&self) -> bool {
        self.owns_nothing()
            || self.value().is_some()
            || self.plain_variable().is_some_and(|variable| !variable.is_array())
    }

    /// Changes the value in place. `change` must not run a script.
    #[inline(always)]
    pub(crate) fn modify<R>(&mut self, change: impl FnOnce(&mut Value) -> Option<R>) -> Option<R> {
        if let Some(value) = self.value_mut() {
            return change(value);
        }
        match &mut *self.plain_variable()?.content.borrow_mut() {
            Content::Scalar(value) => change(value),
            _ => None,
        }
    }

    /// Works on the elements of an array that has no traces of its own.
    #[inline]
    pub(crate) fn with_plain_elements<R>(&self, work: impl FnOnce(&mut Variables) -> Option<R>) -> Option<R> {
        self.plain_variable()?.with_elements(work)?
    }

    /// Whether the variable exists, if that can be told without running a trace.
    #[inline]
    pub(crate) fn exists_plainly(&self) -> Option<bool> {
        match self.variable() {
            Some(variable) => variable.is_plain.get().then(|| variable.is_defined()),
            None => (!self.is_unbound()).then(|| !self.is_unset()),
        }
    }

    /// Whether it holds or leads to a value or an array.
    pub(crate) fn is_defined(&self) -> bool {
        self.variable().map_or_else(|| self.value().is_some(), Variable::is_defined)
    }

    /// Whether its name counts as taken, though the variable may be undefined.
    pub(crate) fn is_occupied(&self) -> bool {
        match self.variable() {
            Some(variable) => self.binding() == Some(Binding::Link) || !variable.is_vacant(),
            None => self.value().is_some(),
        }
    }

    /// The shared variable, which a plain one is turned into.
    pub(crate) fn promote(&mut self, home: Home, is_element: bool) -> Rc<Variable> {
        self.share().unwrap_or_else(|| {
            let content = self.take_value().map_or(Content::Undefined, Content::Scalar);
            let variable = Rc::new(Variable::new(content, home, is_element));
            *self = Slot::shared(variable.clone(), Binding::Owner);
            variable
        })
    }
}
