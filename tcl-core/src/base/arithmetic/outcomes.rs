//! The ways in which a comparison can come out.

use tcl_parse::expr::BinaryOp;

/// A set of the outcomes of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outcomes(u8);

impl Outcomes {
    const LESS: u8 = 1;
    const EQUAL: u8 = 2;
    const GREATER: u8 = 4;
    const UNORDERED: u8 = 8;

    /// Those that make `operator` true, if it is a comparison of numbers.
    pub(crate) fn of(operator: BinaryOp) -> Option<Self> {
        Some(Self(match operator {
            BinaryOp::Less => Self::LESS,
            BinaryOp::LessEqual => Self::LESS | Self::EQUAL,
            BinaryOp::Greater => Self::GREATER,
            BinaryOp::GreaterEqual => Self::GREATER | Self::EQUAL,
            BinaryOp::Equal => Self::EQUAL,
            BinaryOp::NotEqual => Self::LESS | Self::GREATER | Self::UNORDERED,
            _ => return None,
        }))
    }

    pub(crate) fn complement(self) -> Self {
        Self(self.0 ^ 15)
    }

    #[inline]
    pub(crate) fn contains(self, ordering: Option<std::cmp::Ordering>) -> bool {
        self.0 >> ordering.map_or(3, |ordering| ordering as i8 + 1) & 1 != 0
    }

    #[inline(always)]
    pub(crate) fn holds_between(self, left: i64, right: i64) -> bool {
        u32::from(self.0) >> (u32::from(left >= right) + u32::from(left > right)) & 1 != 0
    }

    /// It branches, since the outcome of a test on doubles comes late, and is mostly the same.
    #[inline(always)]
    pub(crate) fn holds_between_doubles(self, left: f64, right: f64) -> bool {
        if left < right {
            self.0 & Self::LESS != 0
        } else if left > right {
            self.0 & Self::GREATER != 0
        } else {
            self.0 & if left == right { Self::EQUAL } else { Self::UNORDERED } != 0
        }
    }

    /// Whether it only tells equal from unequal.
    pub(crate) fn is_equality(self) -> bool {
        (self.0 & Self::LESS != 0) == (self.0 & Self::GREATER != 0)
    }
}
