//! The two directions of a channel, and sets of them.

/// One direction of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the driver to the script.
    Read,
    /// From the script to the driver.
    Write,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Read, Self::Write];

    pub(crate) fn verb(self) -> &'static str {
        if self == Self::Read { "read" } else { "write" }
    }

    pub(crate) fn gerund(self) -> &'static str {
        if self == Self::Read { "reading" } else { "writing" }
    }
}

/// A set of directions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Access(u8);

impl Access {
    pub(crate) const NONE: Self = Self(0);
    /// Reading only.
    pub const READ: Self = Self(1);
    /// Writing only.
    pub const WRITE: Self = Self(2);
    /// Both directions.
    pub const READ_WRITE: Self = Self(3);

    /// Whether it includes `direction`.
    #[inline]
    pub fn allows(self, direction: Direction) -> bool {
        self.0 & Self::from(direction).0 != 0
    }

    pub(crate) fn directions(self) -> impl Iterator<Item = Direction> {
        Direction::BOTH.into_iter().filter(move |&direction| self.allows(direction))
    }

    pub(crate) fn with(self, direction: Direction) -> Self {
        Self(self.0 | Self::from(direction).0)
    }

    pub(crate) fn without(self, direction: Direction) -> Self {
        Self(self.0 & !Self::from(direction).0)
    }
}

impl From<Direction> for Access {
    #[inline]
    fn from(direction: Direction) -> Self {
        if direction == Direction::Read { Self::READ } else { Self::WRITE }
    }
}

impl FromIterator<Direction> for Access {
    fn from_iter<I: IntoIterator<Item = Direction>>(directions: I) -> Self {
        directions.into_iter().fold(Self::NONE, Self::with)
    }
}
