//! Checking that the fields of a `scan` template and its variables pair up.

use super::directive::{Directive, Target};
use crate::builtins::template::{fault, mixed_specifiers, position_out_of_range};
use crate::{Buffer, Result, budget};

/// Checks the whole template against the number of variables, and counts its results.
pub(super) fn count(mut template: &str, variables: usize) -> Result<usize> {
    let mut targets = Targets { variables, in_turn: 0, uses: Buffer::new() };
    while Directive::read(&mut template, |target| targets.add(target))?.is_some() {}
    targets.finish()
}

struct Targets {
    /// Zero when the results are returned as a list.
    variables: usize,
    /// The fields that take the next place.
    in_turn: usize,
    /// How many fields name each position.
    uses: Buffer<u8>,
}

impl Targets {
    fn add(&mut self, target: Target) -> Result<()> {
        let places = if self.variables > 0 { self.variables } else { i32::MAX as usize };
        match target {
            Target::Nowhere => {}
            Target::Next if !self.uses.is_empty() => return Err(mixed_specifiers()),
            Target::Position(_) if self.in_turn > 0 => return Err(mixed_specifiers()),
            Target::Next if self.in_turn == places => {
                let message = "different numbers of variable names and field specifiers";
                return Err(fault(message, "FIELDVARMISMATCH"));
            }
            Target::Next => self.in_turn += 1,
            Target::Position(position) if !(1..=places).contains(&position) => {
                return Err(position_out_of_range());
            }
            Target::Position(position) => {
                self.uses.resize(self.uses.len().max(position), 0)?;
                self.uses[position - 1] = self.uses[position - 1].saturating_add(1);
            }
        }
        Ok(())
    }

    fn finish(&self) -> Result<usize> {
        budget::work(self.uses.len() / 8)?;
        let count = self.in_turn.max(self.uses.len());
        match self.uses.iter().find(|&&uses| uses > 1 || uses == 0 && self.variables > 0) {
            None if count >= self.variables => Ok(count),
            None | Some(0) => {
                Err(fault("variable is not assigned by any conversion specifiers", "UNASSIGNED"))
            }
            Some(_) => {
                Err(fault("variable is assigned by multiple \"%n$\" conversion specifiers", "POLYASSIGNED"))
            }
        }
    }
}
