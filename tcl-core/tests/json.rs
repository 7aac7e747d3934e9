//! JSON documents and `convert::Json`, held against `serde_json`.
#![cfg(feature = "serde")]

mod seeded;

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value as Document, json};
use tcl_core::convert::{FromValue, Json, ToValue};
use tcl_core::{ErrorKind, Interp, Limit, Value};

const PIECES: &[&str] = &[
    "[", "]", "{", "}", ",", ":", "\"", "\"k\":", "\\", "\\u", "\\ud83d", "\\ude00", "\\n", "00e9", "0", "7",
    "-", "+", ".", "e", "E", "true", "false", "null", "nul", " ", "\n", "\t", "\u{c}", "\u{a0}", "\0", "é",
    "/", "/**/", "//",
];

fn interp() -> Interp {
    let mut interp = Interp::new();
    interp.load_json().unwrap();
    interp
}

fn documents() -> impl Strategy<Value = Document> {
    let text = || prop::collection::vec(any::<char>(), 0..12).prop_map(String::from_iter);
    let scalars = prop_oneof![
        Just(Document::Null),
        any::<bool>().prop_map(Document::from),
        any::<i64>().prop_map(Document::from),
        any::<u64>().prop_map(Document::from),
        any::<f64>().prop_map(Document::from),
        text().prop_map(Document::from),
    ];
    scalars.prop_recursive(4, 40, 10, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..10).prop_map(Document::from),
            prop::collection::vec((text(), inner), 0..10).prop_map(Document::from_iter),
        ]
    })
}

/// Pieces at random, alone and put in place of a character of a valid document.
fn texts() -> impl Strategy<Value = String> {
    let pieces = |most| prop::collection::vec(select(PIECES), 0..most).prop_map(|pieces| pieces.concat());
    let damaged =
        (documents(), any::<prop::sample::Index>(), pieces(3)).prop_map(|(document, place, pieces)| {
            let text = document.to_string();
            let at = text.floor_char_boundary(place.index(text.len()));
            [&text[..at], &pieces, &text[text.ceil_char_boundary(at + 1)..]].concat()
        });
    prop_oneof![pieces(6), pieces(5).prop_map(|text| format!("\"{text}\"")), damaged]
}

fn read<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    Json::from_value(&text.into()).map(|Json(read)| read).map_err(|error| error.to_string())
}

fn written(value: impl Serialize) -> String {
    Json(value).to_value().unwrap().text().unwrap().to_string()
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn a_document_comes_back_exactly(document in documents()) {
        let value = Json(&document).to_value().unwrap();
        prop_assert_eq!(&Json::<Document>::from_value(&value).unwrap().0, &document);
        let text = value.text().unwrap();
        prop_assert_eq!(&serde_json::from_str::<Document>(&text).unwrap(), &document);
        prop_assert_eq!(&read::<Document>(&text).unwrap(), &document);
        prop_assert_eq!(&read::<Document>(&format!("{document:#}")).unwrap(), &document);
    }

    #[test]
    fn scripts_take_a_document_apart_and_rebuild_it(document in documents()) {
        let mut interp = interp();
        interp.eval("proc copy doc {
            switch [json type $doc] {
                object {json omap {key value} $doc {list $key [copy $value]}}
                array {set new {[]}; json foreach value $doc {json set new end+1 [copy $value]}; set new}
                string {json string [json get $doc]}
                default {json pretty $doc}
            }
        }").unwrap();
        let copy = interp.invoke(&["copy".into(), document.to_string().into()]).unwrap();
        prop_assert_eq!(Json::<Document>::from_value(&copy).unwrap().0, document);
    }

    #[test]
    fn the_same_texts_are_valid(texts in prop::collection::vec(texts(), 30)) {
        let mut interp = interp();
        for text in texts {
            let theirs = serde_json::from_str::<Document>(&text).map_err(|error| error.to_string());
            // The grammar has no bound on numbers, and their text is kept.
            if theirs.as_ref().is_err_and(|message| message.starts_with("number out of range")) {
                prop_assert!(read::<Document>(&text).is_err());
                continue;
            }
            let is_valid = interp.invoke(&["json", "valid", "-extensions", "", &text].map(Value::from)).unwrap();
            prop_assert_eq!(is_valid.to_bool().unwrap(), theirs.is_ok(), "{:?}", text);
            if theirs.is_ok() {
                prop_assert_eq!(read::<Document>(&text), theirs);
            }
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "tool", rename_all = "lowercase")]
enum Call {
    Ping,
    Search { words: Vec<String>, most: Option<u8> },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Id {
    Number(u64),
    Name(String),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Dot,
    Circle(f32),
    Line(i128, u128),
    Frame { sides: BTreeMap<i8, char> },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Request {
    id: Id,
    calls: Vec<Call>,
    #[serde(flatten)]
    rest: BTreeMap<String, bool>,
}

#[test]
fn types_have_the_shapes_that_serde_json_gives_them() {
    fn check<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: T) {
        assert_eq!(written(&value), serde_json::to_string(&value).unwrap());
        assert_eq!(read::<T>(&written(&value)), Ok(value));
    }
    let calls = vec![Call::Ping, Call::Search { words: vec![], most: None }];
    check(Request { id: Id::Name("7".into()), calls, rest: [("dry".into(), true)].into() });
    check((Id::Number(7), (), Some(String::new())));
    check([
        Shape::Dot,
        Shape::Circle(0.1),
        Shape::Line(i128::MIN, u128::MAX),
        Shape::Frame { sides: [(-1, 'é')].into() },
    ]);
    assert_eq!(
        written(read::<Vec<Box<RawValue>>>(r#"[{"b": 1.10, "a": 1e999}]"#).unwrap()),
        r#"[{"b":1.10,"a":1e999}]"#
    );
}

#[test]
fn errors_name_the_field() {
    let refusal =
        |calls: Document| read::<Request>(&json!({"id": 1, "calls": calls}).to_string()).unwrap_err();
    let search = |words: Document, most: Document| json!([{"tool": "ping"}, {"tool": "search", "words": words, "most": most}]);
    assert_eq!(refusal(json!([{}])), "missing field `tool` at calls[0]");
    assert_eq!(
        refusal(search(json!(["a", null]), json!(1))),
        "invalid type: null, expected a string at calls[1].words[1]"
    );
    assert_eq!(
        refusal(search(json!([]), json!(300))),
        "invalid value: integer `300`, expected u8 at calls[1].most"
    );
    // Either 1 could be the culprit, as far as anyone outside `serde` can tell.
    assert_eq!(
        refusal(search(json!([1]), json!(1))),
        "invalid type: integer `1`, expected a string at calls[1]"
    );
    assert_eq!(
        read::<Request>(r#"{"id": 1, "calls": [], "dry run": "no"}"#).unwrap_err(),
        r#"invalid type: string "no", expected a boolean at ["dry run"]"#
    );
    assert_eq!(
        read::<Shape>(r#"{"Line": [1, 2, 3]}"#).unwrap_err(),
        "invalid length 3, expected 2 elements in sequence at Line"
    );
    let error = Json([Shape::Dot, Shape::Circle(f32::NAN)]).to_value().unwrap_err();
    assert_eq!(error.to_string(), "JSON has no number for NaN at [1].Circle");
}

#[test]
fn nesting_is_bounded() {
    #[derive(Debug, Deserialize)]
    struct Endless(#[expect(dead_code, reason = "it is never made")] Option<Box<Endless>>);

    let nested = |depth| read::<Document>(&["[".repeat(depth), "]".repeat(depth)].concat());
    assert!(nested(128).is_ok());
    assert!(nested(100_000).unwrap_err().starts_with("too many nested values"));
    assert!(read::<Endless>("1").unwrap_err().starts_with("too many nested values"));
}

#[test]
fn a_small_tree_cannot_become_a_huge_value() {
    for expansion in [
        "string length $doc",
        "json pretty $doc",
        "json get $doc",
        "json template $doc",
        "take $doc",
        "set doc",
    ] {
        let mut interp = interp();
        interp.define_function("take", |_: Json<Document>| ()).unwrap();
        interp.budget().set_memory_limit(Some(1 << 20));
        interp.eval("set doc {[]}; for {set i 0} {$i < 26} {incr i} {json set doc end+1 $doc}").unwrap();
        assert_eq!(
            interp.eval(expansion).unwrap_err().kind(),
            ErrorKind::Limit(Limit::Memory),
            "{expansion}"
        );
    }
}

#[test]
fn an_unshared_document_changes_in_place() {
    let work = |count: u64| {
        let mut interp = interp();
        let script = "set doc {{\"list\":[]}}; for {set i 0} {$i < $count} {incr i} {
            json set doc list end+1 [json get $doc list end]; json set doc key$i $i; json unset doc key[expr {$i / 2}]
        }";
        interp.set_var("count", count).unwrap();
        interp.budget().set_work_limit(Some(u64::MAX / 2));
        interp.eval(script).unwrap();
        interp.budget().work_used()
    };
    assert!(work(4000) < 5 * work(1000));
}
