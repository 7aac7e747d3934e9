//! Counting the arguments of a host function, and handing them to its parameters.

use super::{Context, Parameter};
use crate::{Error, Result, Value, budget};

/// What a parameter takes, with the noun for its type.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Required(&'static str),
    Optional(&'static str),
    Rest(&'static str),
    Nothing,
}

/// The arguments of one call, and how far they have been taken.
#[derive(Debug)]
pub struct Arguments<'a> {
    pub(crate) context: &'a Context<'a>,
    words: &'a [Value],
    /// Of the parameters that take arguments. There may be too few.
    names: &'a [String],
    position: usize,
}

impl<'a> Arguments<'a> {
    #[inline(always)]
    pub(crate) fn new(context: &'a Context<'a>, words: &'a [Value]) -> Self {
        Self { context, words, names: &[], position: 0 }
    }

    #[inline(always)]
    pub(crate) fn named(self, names: &'a [String]) -> Self {
        Self { names, ..self }
    }

    /// Converts the next argument, if there is one.
    #[inline(always)]
    pub(super) fn next<T>(
        &mut self,
        convert: impl FnOnce(&Value, &Context<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(word) = self.words.get(self.position) else { return Ok(None) };
        let converted =
            convert(word, self.context).map_err(|error| blame(error, self.names.get(self.position)));
        self.position += 1;
        converted.map(Some)
    }

    /// Converts all that are left.
    pub(super) fn rest<T>(&self, convert: impl Fn(&Value, &Context<'_>) -> Result<T>) -> Result<Vec<T>> {
        let words = self.words[self.position..].iter();
        let converted = words.map(|word| budget::work(2).and_then(|()| convert(word, self.context)));
        converted.collect::<Result<_>>().map_err(|error| blame(error, self.names.get(self.position)))
    }

    /// It folds into a comparison or two, since the shapes are known when it is compiled.
    #[inline(always)]
    fn count<const N: usize>(&self, shapes: [Shape; N]) -> Result<()> {
        let (mut least, mut most) = (0, 0);
        for shape in shapes {
            (least, most) = match shape {
                Shape::Required(_) => (most + 1, most + 1),
                Shape::Optional(_) => (least, most + 1),
                Shape::Rest(_) => (least, usize::MAX),
                Shape::Nothing => (least, most),
            };
        }
        if (least..=most).contains(&self.words.len()) {
            Ok(())
        } else {
            Err(usage(&shapes, self.names, least))
        }
    }
}

#[cold]
fn usage(shapes: &[Shape], names: &[String], least: usize) -> Error {
    let nouns = shapes.iter().filter_map(|shape| match *shape {
        Shape::Required(noun) | Shape::Optional(noun) => Some((noun, "")),
        Shape::Rest(noun) => Some((noun, " ...")),
        Shape::Nothing => None,
    });
    let spelled = nouns.enumerate().map(|(position, (noun, more))| {
        let name = names.get(position).map_or(noun, String::as_str);
        if position < least { name.to_owned() } else { format!("?{name}{more}?") }
    });
    Error::usage_with(spelled.collect::<Vec<_>>().join(" "))
}

/// The message stays Tcl's own, and the trace says which argument it is about.
#[cold]
fn blame(error: Error, name: Option<&String>) -> Error {
    match name {
        Some(name) if !error.is_fatal() => error.with_context(format_args!("(reading argument \"{name}\")")),
        _ => error,
    }
}

/// A tuple of [`Parameter`]s.
pub(crate) trait ParameterList {
    type Lent<'a>;
    type Spare: Default;

    /// Counts and converts all the arguments.
    fn lend_all<'a>(arguments: Arguments<'a>, spare: &'a mut Self::Spare) -> Result<Self::Lent<'a>>;
}

/// Calls a macro with the types and positions of each number of parameters.
macro_rules! for_each_arity {
    ($each:ident) => {
        $each!();
        $each!(A 0);
        $each!(A 0 B 1);
        $each!(A 0 B 1 C 2);
        $each!(A 0 B 1 C 2 D 3);
        $each!(A 0 B 1 C 2 D 3 E 4);
        $each!(A 0 B 1 C 2 D 3 E 4 F 5);
        $each!(A 0 B 1 C 2 D 3 E 4 F 5 G 6);
        $each!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7);
    };
}

pub(crate) use for_each_arity;

macro_rules! parameter_list {
    ($($type:ident $position:tt)*) => {
        #[allow(unused_mut, unused_variables, unused_assignments, reason = "the list may be empty")]
        impl<$($type: Parameter),*> ParameterList for ($($type,)*) {
            type Lent<'a> = ($($type::Lent<'a>,)*);
            type Spare = ($($type::Spare,)*);

            #[inline(always)]
            fn lend_all<'a>(mut arguments: Arguments<'a>, spare: &'a mut Self::Spare) -> Result<Self::Lent<'a>> {
                const {
                    let mut is_past_rest = false;
                    $(
                        assert!(!is_past_rest || $type::TAKES_NOTHING, "`Rest` leaves no argument for a later parameter");
                        is_past_rest |= $type::TAKES_REST;
                    )*
                }
                arguments.count([$($type::shape()),*])?;
                Ok(($($type::lend(&mut arguments, &mut spare.$position)?,)*))
            }
        }
    };
}

for_each_arity!(parameter_list);
