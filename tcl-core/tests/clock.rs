//! What a host can set for `clock`, and that scanning undoes formatting.
#![cfg(feature = "clock")]

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, UNIX_EPOCH};

use proptest::prelude::*;
use tcl_core::{Interp, Result, Value};

mod seeded;

#[test]
fn copies_inherit_a_fixed_time_and_a_zone() -> Result<()> {
    let mut template = Interp::new();
    template.fix_clock(Some(UNIX_EPOCH + Duration::from_millis(1_500)));
    template.set_time_zone("+0200")?;
    let mut copy = Interp::from_snapshot(&template.snapshot()?)?;
    assert_eq!(copy.eval("list [clock milliseconds] [clock scan tomorrow]")?.text()?, "1500 79200");
    copy.fix_clock(None);
    assert!(copy.eval("clock seconds")?.to_i64()? > 1_000_000_000);
    Ok(())
}

#[test]
fn an_unknown_zone_is_refused() {
    let error = Interp::new().set_time_zone("Atlantis").unwrap_err();
    assert_eq!(error.to_string(), "time zone Atlantis not found");
}

/// A TZif file of version 1 with one offset and no transitions.
fn tzif(offset: i32, name: &str) -> Vec<u8> {
    let counts = [0, 0, 0, 0, 1, name.len() as u32 + 1].map(u32::to_be_bytes);
    [b"TZif", &[0; 16][..], counts.as_flattened(), &offset.to_be_bytes(), &[0, 0], name.as_bytes(), &[0]]
        .concat()
}

#[test]
fn the_hosts_zone_is_read_once_and_only_when_needed() -> Result<()> {
    let (mut interp, reads) = (Interp::new(), Rc::new(Cell::new(0)));
    let counter = reads.clone();
    interp.set_time_zone_with(move || {
        counter.set(counter.get() + 1);
        Some(tzif(5400, "HOST"))
    });
    interp.eval("clock format 0 -gmt 1")?;
    assert_eq!(reads.get(), 0);
    assert_eq!(interp.eval("clock format [clock scan 1/1/1970] -format {%s %Z}")?.text()?, "-5400 HOST");
    assert_eq!(reads.get(), 1);

    interp.set_time_zone_with(|| Some(b"damaged".to_vec()));
    assert_eq!(interp.eval("clock format 0 -format %Z")?.text()?, "UTC");
    Ok(())
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn scanning_undoes_formatting(
        time in -30_000_000_000i64..253_000_000_000,
        format in prop::sample::select(&["%Y-%m-%d %T %z", "%G-W%V-%a %r %z", "%C%y%j%H%M%S%z", "%J %X %z"][..]),
        zone in prop::sample::select(&[":UTC", ":Europe/Dublin", ":Pacific/Apia", "EST5EDT", "-0930"][..]),
    ) {
        let mut interp = Interp::new();
        let mut clock = |verb: &str, subject: Value| {
            interp.invoke(&["clock".into(), verb.into(), subject, "-format".into(), format.into(), "-timezone".into(), zone.into()])
        };
        let text = clock("format", time.into()).unwrap();
        prop_assert_eq!(clock("scan", text).unwrap().to_i64().unwrap(), time);
    }

    #[test]
    fn any_text_is_a_date_or_an_error(
        text in "([0-9]{1,10}|[-+:/.,( é]| T | next | last | ago | may | fri | years | days | stardate ){0,12}",
        base in prop_oneof![any::<i64>(), Just(i64::MIN), Just(i64::MAX)],
    ) {
        let words = ["clock".into(), "scan".into(), text.into(), "-base".into(), base.into()];
        match Interp::new().invoke(&words) {
            Ok(time) => prop_assert!(time.to_i64().is_ok()),
            Err(error) => prop_assert!(["unable to convert", "requested date"].iter().any(|start| error.message().starts_with(start))),
        }
    }
}
