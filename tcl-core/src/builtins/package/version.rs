//! Version numbers, and requirements on them.

use std::cmp::Ordering;

use crate::{Error, Result, Text, Value, budget};

/// Numbers separated by dots, of which one may be an `a` for alpha or a `b` for beta instead.
#[derive(Clone)]
pub(super) struct Version(Text);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part<'a> {
    Alpha,
    Beta,
    /// The count of its digits, and the digits, without leading zeros.
    Number(usize, &'a str),
}

/// A longer version is refused, so that comparing two is always quick.
const MAX_BYTES: usize = 4096;

const ZERO: Part<'_> = Part::Number(0, "");

impl Version {
    pub(super) fn parse(value: &Value) -> Result<Self> {
        let text = value.text()?;
        budget::work(1 + text.len().min(MAX_BYTES))?;
        let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        if text.len() <= MAX_BYTES
            && text.split(['.', 'a', 'b']).all(is_number)
            && text.matches(['a', 'b']).count() <= 1
        {
            return Ok(Self(text));
        }
        Err(Error::new(message!("expected version number but got \"{text}\""))
            .with_code(["TCL", "VALUE", "VERSION"]))
    }

    pub(super) fn text(&self) -> &Text {
        &self.0
    }

    pub(super) fn is_stable(&self) -> bool {
        !self.0.contains(['a', 'b'])
    }

    #[expect(
        clippy::disallowed_methods,
        reason = "a version has at most 4,096 bytes, and loops over versions check"
    )]
    fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        budget::accrue(1 + self.0.len());
        self.0.split_inclusive(['.', 'a', 'b']).flat_map(|piece| {
            let digits = piece.trim_end_matches(['.', 'a', 'b']).trim_start_matches('0');
            let stage =
                piece.ends_with('a').then_some(Part::Alpha).or(piece.ends_with('b').then_some(Part::Beta));
            std::iter::once(Part::Number(digits.len(), digits)).chain(stage)
        })
    }

    pub(super) fn compare(&self, other: &Self) -> Ordering {
        compare_parts(self.parts(), other.parts())
    }

    /// Whether it is no earlier than the first alpha release of `bound`.
    fn has_reached(&self, bound: &Self) -> bool {
        compare_parts(self.parts(), bound.parts().chain([Part::Alpha])).is_ge()
    }
}

/// The shorter one is padded with zeros.
fn compare_parts<'a>(
    left: impl Iterator<Item = Part<'a>>,
    right: impl Iterator<Item = Part<'a>>,
) -> Ordering {
    let (mut left, mut right) = (left.fuse(), right.fuse());
    loop {
        match (left.next(), right.next()) {
            (None, None) => return Ordering::Equal,
            (left, right) => match left.unwrap_or(ZERO).cmp(&right.unwrap_or(ZERO)) {
                Ordering::Equal => {}
                order => return order,
            },
        }
    }
}

#[derive(Clone)]
pub(super) enum Requirement {
    /// `min`: that or later, with the same major number.
    Compatible(Version),
    /// `min-`.
    AtLeast(Version),
    /// `min-max`, which leaves out `max` unless the two are equal.
    Range(Version, Version),
}

impl Requirement {
    pub(super) fn parse(value: &Value) -> Result<Self> {
        let text = value.text()?;
        let version = |text| Version::parse(&Value::string(text)?);
        match text.split_once('-') {
            None => Version::parse(value).map(Self::Compatible),
            Some((_, max)) if max.contains('-') => {
                Err(Error::new(message!("expected versionMin-versionMax but got \"{text}\"")).with_code([
                    "TCL",
                    "VALUE",
                    "VERSIONRANGE",
                ]))
            }
            Some((min, "")) => version(min).map(Self::AtLeast),
            Some((min, max)) => Ok(Self::Range(version(min)?, version(max)?)),
        }
    }

    pub(super) fn is_met_by(&self, version: &Version) -> bool {
        match self {
            Self::Compatible(min) => version.has_reached(min) && version.parts().next() == min.parts().next(),
            Self::AtLeast(min) => version.has_reached(min),
            Self::Range(min, max) if min.compare(max).is_eq() => version.compare(min).is_eq(),
            Self::Range(min, max) => version.has_reached(min) && !version.has_reached(max),
        }
    }

    /// As a script writes it.
    pub(super) fn spelling(&self) -> Result<Value> {
        match self {
            Self::Compatible(min) => Ok(min.text().into()),
            Self::AtLeast(min) => Value::join_strs(&[min.text().as_str(), "-"]),
            Self::Range(min, max) => Value::join_strs(&[min.text().as_str(), "-", max.text()]),
        }
    }

    /// As an error message words it.
    pub(super) fn description(&self) -> Result<Value> {
        match self {
            Self::Range(min, max) if min.text() == max.text() => Value::join_strs(&["exactly ", min.text()]),
            _ => self.spelling(),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn versions() -> impl Strategy<Value = Version> {
        r"[0-2]{1,2}(\.[0-2]){0,2}([ab][0-2])?(\.[0-2])?"
            .prop_map(|text| Version::parse(&text.into()).expect("the pattern makes versions"))
    }

    impl std::fmt::Debug for Version {
        fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            self.0.fmt(formatter)
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn versions_are_totally_ordered(a in versions(), b in versions(), c in versions()) {
            prop_assert_eq!(a.compare(&b), b.compare(&a).reverse());
            if a.compare(&b).is_le() && b.compare(&c).is_le() {
                prop_assert!(a.compare(&c).is_le());
            }
        }

        #[test]
        fn a_version_meets_requirements_that_name_it(version in versions()) {
            prop_assert!(Requirement::Compatible(version.clone()).is_met_by(&version));
            prop_assert!(Requirement::AtLeast(version.clone()).is_met_by(&version));
            prop_assert!(Requirement::Range(version.clone(), version.clone()).is_met_by(&version));
        }
    }
}
