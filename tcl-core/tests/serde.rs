//! Conversions through `serde`.
#![cfg(feature = "serde")]

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tcl_core::Value;
use tcl_core::convert::{FromValue, Serde, ToValue};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Dot,
    Circle(f64),
    Line(i8, i8),
    Frame { inner: Option<Box<Shape>> },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Drawing {
    title: String,
    shapes: Vec<Shape>,
    layers: BTreeMap<u8, bool>,
}

#[test]
fn a_struct_survives_its_text() {
    let frame = Shape::Frame { inner: Some(Box::new(Shape::Dot)) };
    let shapes = vec![Shape::Dot, Shape::Circle(1.5), Shape::Line(-1, 2), frame];
    let drawing = Drawing { title: "a {b".into(), shapes, layers: [(1, true)].into() };
    let text = Serde(&drawing).to_value().unwrap().text().unwrap();
    assert_eq!(
        text,
        r"title a\ \{b shapes {Dot {Circle 1.5} {Line {-1 2}} {Frame {inner Dot}}} layers {1 1}"
    );
    assert_eq!(Serde::<Drawing>::from_value(&Value::from(text.as_str())).unwrap().0, drawing);
}

#[test]
fn mismatches_are_errors() {
    let read = |text: &str| Serde::<Drawing>::from_value(&text.into()).unwrap_err().to_string();
    assert_eq!(read("title x"), "missing field `shapes`");
    assert_eq!(
        read("shapes {{Circle wide}}"),
        r#"expected floating-point number but got "wide" at shapes[0].Circle"#
    );
    assert_eq!(read("layers {1 maybe}"), r#"expected boolean value but got "maybe" at layers.1"#);
    assert!(read("shapes Blob").starts_with("unknown variant `Blob`"));
}

#[test]
fn nesting_is_bounded() {
    let deep = format!("{}Dot{}", "Frame {inner {".repeat(1000), "}}".repeat(1000));
    assert!(
        Serde::<Shape>::from_value(&deep.into())
            .unwrap_err()
            .to_string()
            .starts_with("too many nested values")
    );
}
