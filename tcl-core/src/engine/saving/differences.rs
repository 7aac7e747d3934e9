//! What has to be done to one ordered table to get another.

use crate::{Buffer, Result, Text};

pub(crate) struct Differences<'a, V> {
    /// The keys to remove first. One that has lost its place is removed, and then comes again at the end.
    pub(crate) removed: Buffer<&'a Text>,
    /// The entries to set then, each with the entry of the base that it takes the place of.
    pub(crate) changed: Buffer<(&'a Text, &'a V, Option<&'a V>)>,
}

impl<'a, V> Differences<'a, V> {
    /// `is_in_base` is quick, and agrees with `base`.
    pub(crate) fn between(
        mut base: impl Iterator<Item = (&'a Text, &'a V)>,
        is_in_base: impl Fn(&Text) -> bool,
        present: impl Iterator<Item = (&'a Text, &'a V)>,
        mut is_same: impl FnMut(&V, &V) -> Result<bool>,
    ) -> Result<Self> {
        let (mut removed, mut changed) = (Buffer::new(), Buffer::new());
        let mut is_in_place = true;
        for (key, item) in present {
            is_in_place = is_in_place && is_in_base(key);
            let mut former = None;
            while is_in_place && former.is_none() {
                match base.next() {
                    Some((other, found)) if other == key => former = Some(found),
                    Some((passed, _)) => removed.push(passed)?,
                    None => is_in_place = false,
                }
            }
            if !former.map_or(Ok(false), |former| is_same(item, former))? {
                changed.push((key, item, former))?;
            }
        }
        base.try_for_each(|(key, _)| removed.push(key))?;
        Ok(Self { removed, changed })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.changed.is_empty()
    }
}
