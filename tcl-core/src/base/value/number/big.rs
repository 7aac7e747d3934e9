//! Integers beyond 64 bits. Their operations cannot be interrupted, so each is priced first.

use std::ops::Deref;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, Word};

use crate::Result;
use crate::budget::{self, ALLOCATION_OVERHEAD, Charge};

/// A big integer, charged to the budget.
#[derive(Debug)]
pub(crate) struct BigInt {
    value: IBig,
    charge: Charge,
}

impl BigInt {
    pub(super) fn new(value: IBig) -> Self {
        let bytes = size_of::<Self>() + value.bit_len() / 7 + 3 * ALLOCATION_OVERHEAD;
        Self { value, charge: Charge::overdraw(bytes) }
    }

    pub(crate) fn payer(&self) -> &budget::Payer {
        self.charge.payer()
    }

    /// The bits in the magnitude.
    pub(crate) fn bits(&self) -> usize {
        let words = self.value.as_sign_words().1;
        words.last().map_or(0, |top| size_of_val(words) * 8 - top.leading_zeros() as usize)
    }

    /// The low 64 bits of the two's complement.
    pub(crate) fn low_bits(&self) -> i64 {
        let words = self.value.as_sign_words().1.iter().take(size_of::<u64>() / size_of::<Word>());
        let magnitude = words.rev().fold(0, |high, &word| high << Word::BITS | u128::from(word)) as u64;
        if self.value.sign() == Sign::Negative { magnitude.wrapping_neg() as i64 } else { magnitude as i64 }
    }

    /// Pays for converting between `bits` of binary and their decimal digits.
    pub(super) fn price_conversion(bits: usize) -> Result<Charge> {
        let words = bits / 64 + 1;
        let charge = Charge::new(bits)?;
        budget::prepay(words.saturating_mul(words.isqrt() + 4).saturating_mul(2))?;
        Ok(charge)
    }

    pub(crate) fn to_decimal(&self) -> Result<String> {
        // Printing was measured to need over twice the scratch space that reading does.
        let _scratch = (Charge::new(self.bits() * 3 / 2)?, Self::price_conversion(self.bits())?);
        Ok(self.value.to_string())
    }
}

impl Deref for BigInt {
    type Target = IBig;

    fn deref(&self) -> &IBig {
        &self.value
    }
}
