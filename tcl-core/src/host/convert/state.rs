//! The host's own state in an interpreter, found by its type.

use std::cell::{OnceCell, Ref, RefCell, RefMut};
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use super::Parameter;
use super::arguments::{Arguments, Shape};
use super::function::busy;
use crate::{Error, Extension, Interp, Result};

/// A parameter that borrows the interpreter's host state of type `T`, and takes no argument.
///
/// Where there is no such state, the call fails with the code `HOST STATE`.
///
/// ```
/// use tcl_core::convert::State;
///
/// struct Log(Vec<String>);
///
/// let mut interp = tcl_core::Interp::new();
/// interp.set_host_state(Log(Vec::new()));
/// interp.define_function("log", |mut log: State<Log>, line: String| log.0.push(line))?;
/// interp.eval("log one; log two")?;
/// assert_eq!(interp.host_state::<Log>().unwrap().0, ["one", "two"]);
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Debug)]
pub struct State<'a, T>(RefMut<'a, T>);

struct Kept<T> {
    value: OnceCell<RefCell<T>>,
    for_copies: Rule<T>,
}

/// What a copy of the interpreter starts with.
enum Rule<T> {
    Nothing,
    Cloned(fn(&T) -> T),
    Made(Rc<dyn Fn() -> T>),
}

impl<T> Kept<T> {
    #[inline]
    fn get(&self) -> Option<&RefCell<T>> {
        match &self.for_copies {
            Rule::Made(make) => Some(self.value.get_or_init(|| make().into())),
            _ => self.value.get(),
        }
    }
}

impl<T> Default for Kept<T> {
    fn default() -> Self {
        Self { value: OnceCell::new(), for_copies: Rule::Nothing }
    }
}

impl<T: 'static> Extension for Kept<T> {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(match &self.for_copies {
            Rule::Nothing => return None,
            Rule::Cloned(clone) => {
                let value = RefCell::new(clone(&self.value.get()?.borrow()));
                Self { value: value.into(), for_copies: Rule::Cloned(*clone) }
            }
            Rule::Made(make) => Self { value: OnceCell::new(), for_copies: Rule::Made(make.clone()) },
        }))
    }
}

impl Interp {
    /// Sets the current interpreter's host state of type `T`. Copies of the interpreter do not get it,
    /// unless one of the next two methods has said how.
    pub fn set_host_state<T: 'static>(&mut self, value: T) {
        self.extension_mut::<Kept<T>>().value = RefCell::new(value).into();
    }

    /// As [`set_host_state`](Self::set_host_state), and each copy starts with a clone of the state as
    /// it was when the snapshot was taken.
    pub fn set_cloned_host_state<T: Clone + 'static>(&mut self, value: T) {
        *self.extension_mut() =
            Kept { value: RefCell::new(value).into(), for_copies: Rule::Cloned(T::clone) };
    }

    /// Has the interpreter, and each copy of it, `make` its own state of type `T` when it first needs it.
    pub fn set_fresh_host_state<T: 'static>(&mut self, make: impl Fn() -> T + 'static) {
        *self.extension_mut() = Kept { value: OnceCell::new(), for_copies: Rule::Made(Rc::new(make)) };
    }

    /// The current interpreter's host state of type `T`, if it has any.
    pub fn host_state<T: 'static>(&self) -> Option<Ref<'_, T>> {
        self.extension::<Kept<T>>()?.get().map(RefCell::borrow)
    }

    /// As [`host_state`](Self::host_state), for changing it.
    pub fn host_state_mut<T: 'static>(&mut self) -> Option<&mut T> {
        let kept = self.extension_of_mut::<Kept<T>>(self.id())?;
        kept.get()?;
        kept.value.get_mut().map(RefCell::get_mut)
    }
}

impl<T: 'static> Parameter for State<'_, T> {
    type Lent<'a> = State<'a, T>;
    type Spare = ();
    const TAKES_NOTHING: bool = true;

    #[inline(always)]
    fn shape() -> Shape {
        Shape::Nothing
    }

    #[inline]
    fn lend<'a>(arguments: &mut Arguments<'a>, (): &mut ()) -> Result<State<'a, T>> {
        let kept = arguments.context.interp().and_then(Interp::extension::<Kept<T>>);
        let absent =
            || Error::new("host function lacks the state that it needs").with_code(["HOST", "STATE"]);
        let cell = kept.and_then(Kept::get).ok_or_else(absent)?;
        cell.try_borrow_mut().map(State).map_err(|_| busy("host state is already in use"))
    }
}

impl<T> Deref for State<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for State<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
