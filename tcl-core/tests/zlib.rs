//! The compression streams: round trips however the data is cut up, corrupt input, and the budget.
#![cfg(feature = "zlib")]

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tcl_core::zlib::{Compressor, Decompressor, Flush, Format, Level};
use tcl_core::{Buffer, Interp, Result, Value};

fn compress(format: Format, level: i32, pieces: &[(Vec<u8>, Flush)]) -> Result<Buffer<u8>> {
    let mut compressor = Compressor::new(format, Level::from_value(&level.into())?)?;
    let mut packed = Buffer::new();
    for (data, flush) in pieces {
        compressor.write(data, *flush, &mut packed)?;
    }
    compressor.write(&[], Flush::Finish, &mut packed)?;
    Ok(packed)
}

#[test]
fn inflating_stops_at_the_limits() {
    let packed = Value::from(compress(Format::Raw, 1, &[(vec![0; 4 << 20], Flush::None)]).unwrap());
    let words = ["zlib".into(), "inflate".into(), packed];

    let mut interp = Interp::new();
    interp.budget().set_memory_limit(Some(1 << 20));
    assert_eq!(interp.invoke(&words).unwrap_err().to_string(), "memory limit exceeded");

    let mut interp = Interp::new();
    interp.budget().set_work_limit(Some(50_000));
    assert_eq!(interp.invoke(&words).unwrap_err().to_string(), "work limit exceeded");
}

fn formats() -> impl Strategy<Value = Format> {
    prop::sample::select(&[Format::Raw, Format::Zlib, Format::Gzip][..])
}

fn pieces() -> impl Strategy<Value = Vec<(Vec<u8>, Flush)>> {
    let data =
        (prop::collection::vec(any::<u8>(), 0..200), 1..150usize).prop_map(|(run, times)| run.repeat(times));
    prop::collection::vec((data, prop::sample::select(&[Flush::None, Flush::Sync, Flush::Full][..])), 0..4)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn data_round_trips_in_any_steps(
        format in formats(), level in 0..10, pieces in pieces(), step in 1..300usize, limit in 1..3000usize,
    ) {
        let packed = compress(format, level, &pieces)?;
        let (mut decompressor, mut unpacked) = (Decompressor::new(format)?, Buffer::new());
        for mut input in packed.chunks(step) {
            loop {
                let before = unpacked.len();
                decompressor.read(&mut input, limit, &mut unpacked)?;
                prop_assert!(unpacked.len() - before <= limit);
                if unpacked.len() - before < limit {
                    break;
                }
            }
            prop_assert!(input.is_empty());
        }
        prop_assert!(decompressor.is_finished());
        prop_assert!(unpacked.iter().eq(pieces.iter().flat_map(|(data, _)| data)));
    }

    #[test]
    fn corruption_never_passes_for_other_data(pieces in pieces(), place: prop::sample::Index, flip in 1..=255u8) {
        let mut packed = compress(Format::Gzip, 6, &pieces)?;
        let place = place.index(packed.len());
        packed[place] ^= flip;
        let (mut decompressor, mut unpacked) = (Decompressor::new(Format::Gzip)?, Buffer::new());
        if decompressor.read(&mut &packed[..], usize::MAX, &mut unpacked).is_ok() && decompressor.is_finished() {
            prop_assert!(unpacked.iter().eq(pieces.iter().flat_map(|(data, _)| data)));
        }
    }
}
