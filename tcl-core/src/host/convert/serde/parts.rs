//! Handing the parts of a sequence or a map to a visitor, and naming the one that does not fit.

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, Visitor};

use super::misfit::{Misfit, Place};
use crate::{Text, budget};

/// What reads one part.
pub(in crate::host::convert) trait Part<'de>:
    Deserializer<'de, Error = Misfit> + Copy
{
    /// A last chance to say where in the part the trouble lies.
    fn locate(self, misfit: Misfit) -> Misfit {
        misfit
    }
}

fn read<'de, S: DeserializeSeed<'de>>(
    seed: S,
    part: impl Part<'de>,
    place: impl FnOnce() -> Place,
) -> Result<S::Value, Misfit> {
    budget::work(2)?;
    seed.deserialize(part).map_err(|misfit| part.locate(misfit).inside(place()))
}

pub(in crate::host::convert) fn visit_elements<'de, V: Visitor<'de>>(
    visitor: V,
    parts: impl ExactSizeIterator<Item: Part<'de>>,
) -> Result<V::Value, Misfit> {
    let mut elements = Elements { parts, index: 0 };
    let value = visitor.visit_seq(&mut elements)?;
    match (elements.index, elements.parts.len()) {
        (_, 0) => Ok(value),
        (taken, left) => {
            let plural = if taken == 1 { "" } else { "s" };
            Err(Misfit::invalid_length(
                taken + left,
                &format!("{taken} element{plural} in sequence").as_str(),
            ))
        }
    }
}

struct Elements<I> {
    parts: I,
    index: usize,
}

impl<'de, I: ExactSizeIterator<Item: Part<'de>>> de::SeqAccess<'de> for Elements<I> {
    type Error = Misfit;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Misfit> {
        let Some(part) = self.parts.next() else { return Ok(None) };
        self.index += 1;
        read(seed, part, || Place::Index(self.index - 1)).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.parts.len())
    }
}

/// The entries of a map: each key as text, with the readers of the key and of its value.
pub(in crate::host::convert) struct Entries<'a, I, P> {
    entries: I,
    pending: Option<(&'a Text, P)>,
}

impl<'a, 'de, I, K, P> Entries<'a, I, P>
where
    I: Iterator<Item = (&'a Text, K, P)>,
    K: Deserializer<'de, Error = Misfit>,
    P: Part<'de>,
{
    pub(in crate::host::convert) fn new(entries: I) -> Self {
        Self { entries, pending: None }
    }

    /// Takes the first entry for the name and the contents of a variant.
    pub(in crate::host::convert) fn visit_variant<V: Visitor<'de>>(
        self,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        visitor.visit_enum(MapAccessDeserializer::new(self))
    }
}

impl<'a, 'de, I, K, P> de::MapAccess<'de> for Entries<'a, I, P>
where
    I: Iterator<Item = (&'a Text, K, P)>,
    K: Deserializer<'de, Error = Misfit>,
    P: Part<'de>,
{
    type Error = Misfit;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Misfit> {
        let Some((name, key, part)) = self.entries.next() else { return Ok(None) };
        budget::work(2)?;
        self.pending = Some((name, part));
        seed.deserialize(key).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Misfit> {
        let (name, part) =
            self.pending.take().ok_or_else(|| Misfit::saying("a value was read before its key"))?;
        read(seed, part, || Place::Key(name.clone()))
    }
}
