//! The JSON parser: it takes the texts that `serde_json` takes, for the same documents, and what it
//! prints reads back as it was.

#![no_main]

use serde_json::Value as Document;
use tcl_safe::convert::{FromValue, Json};
use tcl_safe::{Interp, Value};

thread_local! {
    static INTERP: std::cell::RefCell<Interp> = {
        let mut interp = Interp::new();
        interp.load_json().expect("the package");
        interp.into()
    };
}

fn json(words: &[&str]) -> Result<String, tcl_safe::TclError> {
    let words: Vec<Value> = ["json"].iter().chain(words).map(|&word| word.into()).collect();
    INTERP.with_borrow_mut(|interp| String::from_value(&interp.invoke(&words)?))
}

fn is_valid(extensions: &str, text: &str) -> bool {
    json(&["valid", "-details", "details", "-extensions", extensions, text]).expect("an answer") == "1"
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match serde_json::from_str::<Document>(text.strip_prefix('\u{FEFF}').unwrap_or(text)) {
        Ok(theirs) => {
            assert!(is_valid("", text));
            assert_eq!(Json::<Document>::from_value(&text.into()).expect("a document").0, theirs);
        }
        Err(error) => {
            let is_their_bound = ["number out of range", "recursion limit"].map(|bound| error.to_string().starts_with(bound));
            assert!(is_their_bound.contains(&true) || !is_valid("", text));
        }
    }
    let normal = json(&["normalize", text]).ok();
    assert_eq!(normal.is_some(), is_valid("comments", text));
    if let Some(normal) = normal {
        assert!(is_valid("", &normal));
        let pretty = json(&["pretty", "-indent", "", text]).expect("a text");
        assert_eq!(json(&["normalize", &pretty]).expect("a document"), normal);
    }
});
