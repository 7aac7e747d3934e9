//! Typed closures as methods and constructors.

use super::Object;
use crate::Result;
use crate::convert::arguments::{Arguments, ParameterList, for_each_arity};
use crate::convert::function::raised;
use crate::convert::{IntoOutcome, Named, Parameter};

/// A closure that takes a `&T` or a `&mut T`, then up to eight [`Parameter`]s, and returns an
/// [`IntoOutcome`]. `Parameters` is inferred.
pub trait Method<T, Parameters>: 'static {
    /// What the closure returns.
    type Output: IntoOutcome;

    #[doc(hidden)]
    fn apply_to(&self, object: &Object<T>, arguments: Arguments<'_>) -> Result<Self::Output>;
}

// As for a `Signature`, the first bound lets the types be inferred, and the second lets them borrow.
macro_rules! method {
    ($($type:ident $position:tt)*) => {
        method!(@ borrow [] $($type $position)*);
        method!(@ borrow_mut [mut] $($type $position)*);
    };
    (@ $borrow:ident [$($mut:tt)?] $($type:ident $position:tt)*) => {
        impl<T: 'static, Closure, Output: IntoOutcome, $($type: Parameter),*> Method<T, (&'static $($mut)? (), $($type,)*)> for Closure
        where
            Closure: Fn(&$($mut)? T, $($type),*) -> Output + 'static,
            for<'c> &'c Closure: Fn(&$($mut)? T, $($type::Lent<'_>),*) -> Output,
        {
            type Output = Output;

            #[inline]
            fn apply_to(&self, object: &Object<T>, arguments: Arguments<'_>) -> Result<Output> {
                /// Picks the second bound.
                fn call<This, Output, $($type),*>(closure: impl Fn(This, $($type),*) -> Output, this: This, _lent: ($($type,)*)) -> Output {
                    closure(this, $(_lent.$position),*)
                }
                let mut spare = Default::default();
                let lent = <($($type,)*)>::lend_all(arguments, &mut spare)?;
                Ok(call(self, &$($mut)? *object.$borrow()?, lent))
            }
        }
    };
}

for_each_arity!(method);

impl<T, Parameters, F: Method<T, Parameters>> Method<T, Parameters> for Named<F> {
    type Output = F::Output;

    fn apply_to(&self, object: &Object<T>, arguments: Arguments<'_>) -> Result<F::Output> {
        self.closure.apply_to(object, arguments.named(&self.names))
    }
}

/// What a constructor may return: a `T`, or a `Result` of one, whose error is raised as a function's is.
pub trait IntoInstance<T> {
    /// Converts it.
    ///
    /// # Errors
    /// The constructor's error.
    fn into_instance(self) -> Result<T>;
}

impl<T> IntoInstance<T> for T {
    fn into_instance(self) -> Result<T> {
        Ok(self)
    }
}

impl<T, E: Into<Box<dyn std::error::Error>>> IntoInstance<T> for Result<T, E> {
    fn into_instance(self) -> Result<T> {
        self.map_err(|error| raised(error.into()))
    }
}
