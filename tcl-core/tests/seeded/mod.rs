//! The settings of property tests: quick, and the same on every run.

use proptest::test_runner::{Config, RngSeed};

pub fn config() -> Config {
    Config { cases: 128, rng_seed: RngSeed::Fixed(86), failure_persistence: None, ..Config::default() }
}
