//! Counts of passes, and the table that reports them.

use std::fmt;
use std::ops::AddAssign;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    pub passed: usize,
    pub missed: usize,
}

impl AddAssign for Score {
    fn add_assign(&mut self, other: Self) {
        self.passed += other.passed;
        self.missed += other.missed;
    }
}

impl fmt::Display for Score {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total = self.passed + self.missed;
        write!(formatter, "{:>6} of {total:>6}", self.passed)?;
        // Rounded down, so that only a perfect score reads as 100%.
        match (self.passed * 1000).checked_div(total) {
            Some(permille) => write!(formatter, "  {:>3}.{}%", permille / 10, permille % 10),
            None => Ok(()),
        }
    }
}

/// A score for each area, group or kind, in the order of their first appearance.
#[derive(Default)]
pub struct Scoreboard(Vec<(String, Score)>);

impl Scoreboard {
    pub fn add(&mut self, name: &str, score: Score) {
        match self.0.iter_mut().find(|(known, _)| known == name) {
            Some((_, sum)) => *sum += score,
            None => self.0.push((name.to_owned(), score)),
        }
    }

    /// Prints the table and returns the total. A run that checked nothing is an error.
    pub fn report(&self) -> Result<Score> {
        let mut total = Score::default();
        println!();
        for (name, score) in &self.0 {
            println!("{name:<12}{score}");
            total += *score;
        }
        if total == Score::default() {
            return Err(Error::NothingSelected("tests"));
        }
        println!("{:<12}{total}", "total");
        Ok(total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_miss_is_never_rounded_away() {
        assert_eq!(Score { passed: 99_999, missed: 1 }.to_string(), " 99999 of 100000   99.9%");
    }
}
