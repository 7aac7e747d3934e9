//! Conversions for sequences, tuples and maps.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use super::{Context, FromValue, ToArguments, ToValue};
use crate::{Buffer, Dict, Error, Interp, Result, Value, budget};

/// Converts a part of a collection.
fn part<T: FromValue>(value: &Value, context: &Context<'_>) -> Result<T> {
    budget::work(2)?;
    T::from_value_in(value, context)
}

/// A collection passes its context on to its parts, so without one it passes on an empty one.
macro_rules! detached {
    (to_value) => {
        fn to_value(&self) -> Result<Value> {
            self.to_value_in(&mut Context::detached())
        }
    };
    (to_arguments) => {
        fn to_arguments(&self) -> Result<Vec<Value>> {
            self.to_arguments_in(&mut Context::detached())
        }
    };
    (from_value) => {
        fn from_value(value: &Value) -> Result<Self> {
            Self::from_value_in(value, &Context::detached())
        }
    };
}

pub(super) fn wrong_length(wanted: usize, found: usize) -> Error {
    Error::new(format!("expected a list of {wanted} elements but got {found}"))
        .with_code(["TCL", "VALUE", "LIST"])
}

macro_rules! sequences {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<T: ToValue, $($generics)*> ToValue for $type {
            detached!(to_value);

            fn to_value_in(&self, context: &mut Context<'_>) -> Result<Value> {
                Buffer::collect(self.iter().map(|item| item.to_value_in(context))).map(Value::from)
            }
        }

        impl<T: ToValue, $($generics)*> ToArguments for $type {
            detached!(to_arguments);

            fn to_arguments_in(&self, context: &mut Context<'_>) -> Result<Vec<Value>> {
                self.iter().map(|item| item.to_value_in(context)).collect()
            }
        }
    )*};
}

sequences! {
    [] [T];
    [] Vec<T>;
    [const N: usize] [T; N];
}

impl<T: ToArguments + ?Sized> ToArguments for &T {
    fn to_arguments(&self) -> Result<Vec<Value>> {
        (**self).to_arguments()
    }

    fn to_arguments_in(&self, context: &mut Context<'_>) -> Result<Vec<Value>> {
        (**self).to_arguments_in(context)
    }
}

impl ToArguments for () {
    fn to_arguments(&self) -> Result<Vec<Value>> {
        Ok(Vec::new())
    }

    fn pass_to(&self, interp: &mut Interp, command: &str) -> Result<Value> {
        interp.invoke_made(|_| Ok([Value::string(command)?]))
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    const NOUN: &'static str = "list";

    detached!(from_value);

    fn from_value_in(value: &Value, context: &Context<'_>) -> Result<Self> {
        value.to_list()?.iter().map(|item| part(item, context)).collect()
    }
}

macro_rules! tuples {
    ($(($($type:ident $position:tt)*))*) => {$(
        impl<$($type: ToValue),*> ToArguments for ($($type,)*) {
            detached!(to_arguments);

            fn to_arguments_in(&self, context: &mut Context<'_>) -> Result<Vec<Value>> {
                Ok(vec![$(self.$position.to_value_in(context)?),*])
            }

            #[inline]
            fn pass_to(&self, interp: &mut Interp, command: &str) -> Result<Value> {
                interp.invoke_made(|interp| {
                    Ok([Value::string(command)?, $(self.$position.to_value_in(&mut Context::new(interp))?),*])
                })
            }
        }

        impl<$($type: ToValue),*> ToValue for ($($type,)*) {
            detached!(to_value);

            fn to_value_in(&self, context: &mut Context<'_>) -> Result<Value> {
                Value::list(self.to_arguments_in(context)?)
            }
        }

        impl<$($type: FromValue),*> FromValue for ($($type,)*) {
            const NOUN: &'static str = "list";

            detached!(from_value);

            fn from_value_in(value: &Value, context: &Context<'_>) -> Result<Self> {
                let (items, wanted) = (value.to_list()?, [$($position),*].len());
                if items.len() != wanted {
                    return Err(wrong_length(wanted, items.len()));
                }
                Ok(($(part::<$type>(&items[$position], context)?,)*))
            }
        }
    )*};
}

tuples! {
    (A 0)
    (A 0 B 1)
    (A 0 B 1 C 2)
    (A 0 B 1 C 2 D 3)
    (A 0 B 1 C 2 D 3 E 4)
    (A 0 B 1 C 2 D 3 E 4 F 5)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
}

fn dict_of<'a, K: ToValue + 'a, V: ToValue + 'a>(
    entries: impl Iterator<Item = (&'a K, &'a V)>,
    context: &mut Context<'_>,
) -> Result<Value> {
    let mut dict = Dict::new();
    for (key, value) in entries {
        dict.insert(key.to_value_in(context)?.text()?, value.to_value_in(context)?)?;
    }
    Ok(dict.into())
}

fn map_of<K: FromValue, V: FromValue, M: FromIterator<(K, V)>>(
    value: &Value,
    context: &Context<'_>,
) -> Result<M> {
    value
        .to_dict()?
        .iter()
        .map(|(key, value)| Ok((part(key.as_value(), context)?, part(value, context)?)))
        .collect()
}

impl<K: ToValue, V: ToValue> ToValue for BTreeMap<K, V> {
    detached!(to_value);

    fn to_value_in(&self, context: &mut Context<'_>) -> Result<Value> {
        dict_of(self.iter(), context)
    }
}

impl<K: ToValue, V: ToValue, S> ToValue for HashMap<K, V, S> {
    detached!(to_value);

    fn to_value_in(&self, context: &mut Context<'_>) -> Result<Value> {
        dict_of(self.iter(), context)
    }
}

impl<K: FromValue + Ord, V: FromValue> FromValue for BTreeMap<K, V> {
    const NOUN: &'static str = "dictionary";

    detached!(from_value);

    fn from_value_in(value: &Value, context: &Context<'_>) -> Result<Self> {
        map_of(value, context)
    }
}

impl<K: FromValue + Eq + Hash, V: FromValue, S: BuildHasher + Default> FromValue for HashMap<K, V, S> {
    const NOUN: &'static str = "dictionary";

    detached!(from_value);

    fn from_value_in(value: &Value, context: &Context<'_>) -> Result<Self> {
        map_of(value, context)
    }
}
