//! What a channel reads and writes does not depend on where its buffers happen to end.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use tcl_chan::{Access, Channel, Encoding, MemoryDriver};
use tcl_core::{Interp, Value};

const ENCODINGS: &[&str] =
    &["utf-8", "unicode", "iso8859-1", "koi8-r", "shiftjis", "euc-jp", "iso2022-jp", "ebcdic"];

fn open(
    interp: &mut Interp,
    driver: MemoryDriver,
    encoding: &str,
    translation: &str,
    size: usize,
) -> Channel {
    let channel = Channel::open(interp, "memory", Access::READ_WRITE, driver).unwrap();
    for (option, value) in
        [("-encoding", encoding), ("-translation", translation), ("-buffersize", &size.to_string())]
    {
        channel.configure(interp, option, value).unwrap();
    }
    channel
}

fn string(value: Value) -> String {
    value.text().unwrap().to_string()
}

/// Reads to the end, `count` characters at a time.
fn read_in_steps(interp: &mut Interp, channel: &Channel, count: usize) -> String {
    let mut text = String::new();
    while !channel.is_at_end() {
        let piece = string(channel.read(interp, Some(count)).unwrap());
        assert!(piece.chars().count() == count || channel.is_at_end());
        text += &piece;
    }
    text
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_bytes_read_as_they_convert(
        bytes in prop::collection::vec(prop_oneof![any::<u8>(), select(&b"\x1b$B(\xed\xa0\xb0\xc0\x80\xd8\xdc\xf0"[..])], 0..40),
        encoding in select(ENCODINGS),
        size in 1..9usize,
        count in 1..6usize,
    ) {
        let mut interp = Interp::new();
        let whole = string(Encoding::find(encoding).unwrap().decode(&bytes).unwrap());
        let channel = open(&mut interp, MemoryDriver::with_contents(bytes), encoding, "lf", size);
        prop_assert_eq!(read_in_steps(&mut interp, &channel, count), whole);
    }

    #[test]
    fn line_ends_are_translated_across_buffers(
        text in "[aд日\r\n]{0,20}",
        encoding in select(&["utf-8", "unicode", "shiftjis", "iso2022-jp"][..]),
        translation in select(&["auto", "lf", "cr", "crlf"][..]),
        size in 1..9usize,
        count in 1..6usize,
    ) {
        let (translated, line_end) = match translation {
            "auto" => (text.replace("\r\n", "\n").replace('\r', "\n"), "\n"),
            "cr" => (text.replace('\r', "\n"), "\r"),
            "crlf" => (text.replace("\r\n", "\n"), "\r\n"),
            _ => (text.clone(), "\n"),
        };
        let mut interp = Interp::new();
        let bytes = Encoding::find(encoding).unwrap().encode(&text).unwrap().to_vec();
        let channel = open(&mut interp, MemoryDriver::with_contents(bytes.clone()), encoding, translation, size);
        prop_assert_eq!(&read_in_steps(&mut interp, &channel, count), &translated);
        channel.close(&mut interp).unwrap();

        let channel = open(&mut interp, MemoryDriver::with_contents(bytes), encoding, translation, size);
        let lines: Vec<_> = std::iter::from_fn(|| channel.read_line(&mut interp).unwrap().map(string)).collect();
        let source = if translation == "auto" { &translated } else { &text };
        prop_assert_eq!(lines, source.split_terminator(line_end).collect::<Vec<_>>());
    }

    #[test]
    fn pieces_are_written_as_their_whole(
        pieces in prop::collection::vec("[aд日😀\n]{0,6}", 0..6),
        encoding in select(ENCODINGS),
        size in 1..9usize,
    ) {
        let (mut interp, file) = (Interp::new(), MemoryDriver::new(1000));
        let channel = open(&mut interp, file.clone(), encoding, "crlf", size);
        for piece in &pieces {
            channel.write(&mut interp, &piece.as_str().into()).unwrap();
        }
        channel.close(&mut interp).unwrap();
        let whole = Encoding::find(encoding).unwrap().encode(&pieces.concat().replace('\n', "\r\n")).unwrap();
        prop_assert_eq!(file.contents(), whole.to_vec());
    }
}
