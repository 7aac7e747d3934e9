//! `rand` and `srand`: the minimal standard generator of Park and Miller, seeded as in tclsh.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use super::functions::{arguments, low_bits};
use crate::engine::saving::{Restorer, Saver};
use crate::{Extension, Interp, Result, Value};

const MODULUS: i64 = (1 << 31) - 1;
const MULTIPLIER: i64 = 16_807;
/// Moves a seed off the two values that the generator would never leave.
const SCRAMBLE: i64 = 123_459_876;

const SECTION: &str = "random";

#[derive(Clone, PartialEq)]
struct Generator {
    state: Cell<i64>,
    is_seeded_by_script: bool,
}

impl Generator {
    fn new(seed: i64, is_seeded_by_script: bool) -> Self {
        let state = seed & MODULUS;
        Self {
            state: Cell::new(if matches!(state, 0 | MODULUS) { state ^ SCRAMBLE } else { state }),
            is_seeded_by_script,
        }
    }

    fn draw(&self) -> Value {
        self.state.set(self.state.get() * MULTIPLIER % MODULUS);
        Value::double(self.state.get() as f64 * (1.0 / MODULUS as f64))
    }
}

impl Default for Generator {
    fn default() -> Self {
        Self::new(RandomState::new().hash_one(()) as i64, false)
    }
}

impl Extension for Generator {
    /// Copies draw the same numbers only where the script asked for a fixed sequence.
    fn fork(&self) -> Option<Box<dyn Extension>> {
        self.is_seeded_by_script.then(|| Box::new(self.clone()) as Box<dyn Extension>)
    }
}

pub(super) fn rand(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let [] = arguments("rand", args)?;
    Ok(interp.extension_mut::<Generator>().draw())
}

pub(super) fn rand_at_a_glance(glance: &crate::engine::vm::Glance<'_>, args: &[Value]) -> Option<Value> {
    glance.state.extension().filter(|_| args.is_empty()).map(Generator::draw)
}

pub(super) fn srand(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let [seed] = arguments("srand", args)?;
    let seed = low_bits(&seed.to_integer().map_err(|error| seed.recode_non_integer(error))?);
    let generator = interp.extension_mut::<Generator>();
    *generator = Generator::new(seed, true);
    Ok(generator.draw())
}

pub(crate) fn save(saver: &mut Saver<'_>) -> Result<()> {
    let [present, former] = [saver.state, saver.base].map(|state| state.extension::<Generator>());
    let Some(generator) = present.filter(|_| present != former) else { return Ok(()) };
    saver.out.section(SECTION)?;
    saver.out.number(generator.state.get() as u64)?;
    saver.out.flag(generator.is_seeded_by_script)
}

pub(crate) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp) -> Result<()> {
    if restorer.input.section(SECTION) {
        *interp.extension_mut() =
            Generator::new(restorer.input.at_most(MODULUS as u64)? as i64, restorer.input.flag()?);
    }
    Ok(())
}
