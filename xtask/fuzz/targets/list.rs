//! The list parser: any text is read or refused, and quoted text reads back as it was.

#![no_main]

use tcl_parse::list::{Quote, elements};
use tcl_parse::{Span, commands};

fn check_round_trip(items: &[String]) {
    let mut list = String::new();
    for item in items {
        let start = list.len();
        let quote = Quote::of(item, start == 0);
        quote.write(item, &mut list);
        assert_eq!(quote.size(), list.len() - start);
        list.push(' ');
    }
    let read: Vec<_> = elements(&list).map(|element| element.expect("a list").text(&list)).collect();
    assert_eq!(read, items);
    let command = commands(&list, Span::of(&list)).next().expect("a command").expect("a valid command");
    assert_eq!(command.words().len(), items.len());
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut items = vec![text.to_owned()];
    for element in elements(text) {
        match element {
            Ok(element) => {
                assert!(!element.span().text(text).is_empty());
                items.push(element.text(text).into_owned());
            }
            Err(error) => {
                assert!(text.is_char_boundary(error.offset()));
                assert!(error.describe("dict").contains("dict"));
            }
        }
    }
    check_round_trip(&items);
});
