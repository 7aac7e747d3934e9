//! Reading and quoting list elements as tclsh does.

use tcl_parse::list::{Quote, elements};

#[test]
fn elements_are_unquoted() {
    let list = " a {b {c} \\n}\n\"d\\te\" f\\ g h\\\n  i {} j\"{ \\";
    let texts: Vec<_> = elements(list).map(|element| element.unwrap().text(list)).collect();
    assert_eq!(texts, ["a", "b {c} \\n", "d\te", "f g", "h i", "", "j\"{", "\\"]);
}

#[test]
fn malformed_lists_have_tcls_message_and_code() {
    for (list, message, code, offset) in [
        ("a {b", "unmatched open brace in list", "BRACE", 2),
        ("\"a\\\"", "unmatched open quote in list", "QUOTE", 0),
        ("\"a\"b c", "list element in quotes followed by \"b\" instead of space", "JUNK", 3),
        (
            "{}abcdefghijklmnopqrstuvwxyz",
            "list element in braces followed by \"abcdefghijklmnopqrst\" instead of space",
            "JUNK",
            2,
        ),
    ] {
        let error = elements(list).last().unwrap().unwrap_err();
        assert_eq!((&*error.to_string(), error.code(), error.offset()), (message, code, offset));
        assert_eq!(error.describe("dict"), message.replace("list", "dict"));
    }
}

#[test]
fn quoting_is_canonical() {
    for (element, as_first, as_later) in [
        ("", "{}", "{}"),
        ("a{b}", "a{b}", "a{b}"),
        ("{a}", "{{a}}", "{{a}}"),
        ("a b", "{a b}", "{a b}"),
        ("a{]}\"", r#"a{\]}\""#, r#"a{\]}\""#),
        ("#a", "{#a}", "#a"),
        ("#]", "{#]}", r"#\]"),
        ("#{\n", r"\#\{\n", r"#\{\n"),
        (r"a\{", r"{a\{}", r"{a\{}"),
        ("a\\", r"a\\", r"a\\"),
        ("\\\n", r"\\\n", r"\\\n"),
    ] {
        for (first, expected) in [(true, as_first), (false, as_later)] {
            let mut written = String::new();
            Quote::of(element, first).write(element, &mut written);
            assert_eq!(written, expected);
        }
    }
}
