//! Saying what scripts can do with a Rust type.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::saving::Saving;
use super::{IntoInstance, Method, Object};
use crate::convert::arguments::Arguments;
use crate::convert::function::busy;
use crate::convert::{Context, IntoOutcome, Signature};
use crate::{Result, Value};

pub(super) type Constructor<T> = Box<dyn Fn(&Context<'_>, &[Value]) -> Result<T>>;
type BoxedMethod<T> = Box<dyn Fn(&Object<T>, &mut Context<'_>, &[Value]) -> Result<Value>>;
type Measure<T> = Box<dyn Fn(&T) -> usize>;

/// A Rust type as scripts see it: its name, constructor and methods.
///
/// Each object is a command. It lives until `$object destroy`, until its command is deleted in any
/// other way, or until its interpreter ends, and then its value is dropped.
///
/// ```
/// use tcl_core::{Interp, Object, ObjectType};
///
/// struct Counter(i64);
///
/// let counter = ObjectType::new("Counter")
///     .constructor(|start: Option<i64>| Counter(start.unwrap_or(0)))
///     .method("add", |counter: &mut Counter, step: i64| counter.0 += step)
///     .method("value", |counter: &Counter| counter.0)
///     .method("copy", |counter: &Counter| Object::new(Counter(counter.0)));
///
/// let mut interp = Interp::new();
/// interp.define_type(counter)?;
/// interp.eval("set first [Counter new 40]; set second [$first copy]; $first destroy; $second add 2")?;
/// assert_eq!(interp.eval("$second value")?.to_i64()?, 42);
/// assert!(interp.eval("$first value").is_err());
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[must_use]
pub struct ObjectType<T> {
    pub(super) name: String,
    pub(super) constructor: Option<Constructor<T>>,
    pub(super) methods: BTreeMap<String, BoxedMethod<T>>,
    pub(super) heap_size: Option<Measure<T>>,
    pub(super) clone: Option<fn(&T) -> T>,
    pub(super) saving: Option<Saving<T>>,
}

impl<T: 'static> ObjectType<T> {
    /// A type that scripts know as `name`, with no constructor, and no method but `destroy`.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            constructor: None,
            methods: BTreeMap::new(),
            heap_size: None,
            clone: None,
            saving: None,
        }
    }

    /// Lets scripts make objects, with `NAME new ?arg ...?` or `NAME create objectName ?arg ...?`.
    /// Without it they have only those that the host gives them.
    pub fn constructor<Parameters>(
        self,
        constructor: impl Signature<Parameters, Output: IntoInstance<T>>,
    ) -> Self {
        let constructor = RefCell::new(constructor);
        let construct = move |context: &Context<'_>, arguments: &[Value]| {
            let mut constructor =
                constructor.try_borrow_mut().map_err(|_| busy("constructor is already running"))?;
            constructor.apply(context, arguments)?.into_instance()
        };
        Self { constructor: Some(Box::new(construct)), ..self }
    }

    /// Adds a method. Its arguments, errors and panics are treated as a function's are. One called
    /// `destroy` runs before `$object destroy` ends the object, and prevents that by failing.
    pub fn method<Parameters>(mut self, name: &str, method: impl Method<T, Parameters>) -> Self {
        let call = move |object: &Object<T>, context: &mut Context<'_>, arguments: &[Value]| {
            method.apply_to(object, Arguments::new(context, arguments))?.into_outcome_in(context)
        };
        self.methods.insert(name.to_owned(), Box::new(call));
        self
    }

    /// Says how many bytes a value owns beyond `size_of::<T>()`, so that they count against the memory
    /// limit too. It is asked after every change, and so has to be quick.
    ///
    /// That is after they have been allocated. A method that allocates as much as an argument says
    /// should first see whether [`Charge::new`](crate::Charge::new) grants that much.
    pub fn heap_size(self, measure: impl Fn(&T) -> usize + 'static) -> Self {
        Self { heap_size: Some(Box::new(measure)), ..self }
    }

    /// Gives each copy of an interpreter its own clones of the objects. Without this, an interpreter
    /// cannot be copied while it has one.
    pub fn cloneable(self) -> Self
    where
        T: Clone,
    {
        Self { clone: Some(T::clone), ..self }
    }
}

impl<T> std::fmt::Debug for ObjectType<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("ObjectType");
        fields.field("name", &self.name).field("methods", &self.methods.keys()).finish_non_exhaustive()
    }
}
