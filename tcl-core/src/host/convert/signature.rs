//! Calling a typed closure with a script's arguments.

use super::arguments::{Arguments, ParameterList, for_each_arity};
use super::{Context, Parameter};
use crate::{Result, Value};

/// A closure of up to eight [`Parameter`]s, whatever it returns. `Parameters` is the tuple of their types.
///
/// One whose result can become a value is a [`Function`](super::Function).
pub trait Signature<Parameters>: 'static {
    /// What the closure returns.
    type Output;

    /// Counts and converts the arguments, and calls the closure.
    ///
    /// # Errors
    /// Tcl's usual message for wrong arguments.
    #[inline(always)]
    fn apply(&mut self, context: &Context<'_>, arguments: &[Value]) -> Result<Self::Output> {
        self.apply_to(Arguments::new(context, arguments))
    }

    #[doc(hidden)]
    fn apply_to(&mut self, arguments: Arguments<'_>) -> Result<Self::Output>;
}

// The first bound on the closure lets the types be inferred, and the second lets them borrow from the call.
// Put on the closure itself, the second would reject one whose type is a caller's generic parameter.
macro_rules! signature {
    ($($type:ident $position:tt)*) => {
        impl<Closure, Output, $($type: Parameter),*> Signature<($($type,)*)> for Closure
        where
            Closure: FnMut($($type),*) -> Output + 'static,
            for<'c> &'c mut Closure: FnMut($($type::Lent<'_>),*) -> Output,
        {
            type Output = Output;

            #[inline(always)]
            fn apply_to(&mut self, arguments: Arguments<'_>) -> Result<Output> {
                /// Picks the second bound.
                #[inline(always)]
                fn call<Output, $($type),*>(mut closure: impl FnMut($($type),*) -> Output, _lent: ($($type,)*)) -> Output {
                    closure($(_lent.$position),*)
                }
                let mut spare = Default::default();
                let lent = <($($type,)*)>::lend_all(arguments, &mut spare)?;
                Ok(call(self, lent))
            }
        }
    };
}

for_each_arity!(signature);

/// A closure whose parameters have names. See [`named`].
pub struct Named<F> {
    pub(crate) names: Vec<String>,
    pub(crate) closure: F,
}

/// Names the parameters of a function, method or constructor, for its usage message and error traces.
///
/// The names go in order to the parameters that take arguments. One that gets none is called by its type.
///
/// ```
/// use tcl_core::convert::{Optional, Rest, named};
///
/// let mut interp = tcl_core::Interp::new();
/// let send = |to: &str, _: Optional<&str>, files: Rest<&str>| format!("{} to {to}", files.len());
/// interp.define_function("send", named(["to", "subject", "file"], send))?;
/// assert_eq!(interp.eval("send ada {} a.txt b.txt")?.text()?, "2 to ada");
/// let error = interp.eval("send").unwrap_err();
/// assert_eq!(error.to_string(), r#"wrong # args: should be "send to ?subject? ?file ...?""#);
/// # Ok::<(), tcl_core::Error>(())
/// ```
pub fn named<F>(names: impl IntoIterator<Item: Into<String>>, closure: F) -> Named<F> {
    Named { names: names.into_iter().map(Into::into).collect(), closure }
}

impl<Parameters, F: Signature<Parameters>> Signature<Parameters> for Named<F> {
    type Output = F::Output;

    #[inline(always)]
    fn apply_to(&mut self, arguments: Arguments<'_>) -> Result<F::Output> {
        self.closure.apply_to(arguments.named(&self.names))
    }
}

impl<F> std::fmt::Debug for Named<F> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Named").field("names", &self.names).finish_non_exhaustive()
    }
}
