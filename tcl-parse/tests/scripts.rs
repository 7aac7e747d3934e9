//! Commands, words and substitutions, and the errors tclsh gives for them.

use tcl_parse::{MAX_NESTING, Part, Span, Substitutions, backslash, commands, is_complete, substitutions};

fn show(source: &str, part: Part) -> String {
    match part {
        Part::Text(span) => span.text(source).to_owned(),
        Part::Backslash(span) => format!("char<{}>", backslash(span.text(source)).0),
        Part::Script(span) => format!("script<{}>", span.text(source)),
        Part::Variable { name, index: None, .. } => format!("var<{}>", name.text(source)),
        Part::Variable { name, index: Some(index), .. } => {
            format!("var<{}|{}>", name.text(source), index.text(source))
        }
    }
}

/// Shows a script with ` , ` between its words and ` ;; ` between its commands.
fn outline(source: &str) -> String {
    let word = |word: &tcl_parse::Word| {
        let parts: String = word.parts().iter().map(|&part| show(source, part)).collect();
        if word.expands() { format!("expand<{parts}>") } else { parts }
    };
    let commands = commands(source, Span::of(source))
        .map(|command| command.unwrap().words().iter().map(word).collect::<Vec<_>>().join(" , "));
    commands.collect::<Vec<_>>().join(" ;; ")
}

#[test]
fn scripts_split_into_commands_words_and_parts() {
    for (source, expected) in [
        ("a b;;\n\n c", "a , b ;; c"),
        ("# one \\\n two\na #b ;# c", "a , #b"),
        ("a\\\n   b", "a , b"),
        ("a {} \"\" {b {c} \\}}", "a ,  ,  , b {c} \\}"),
        ("{a\\\n\t b\\\\\nc}", "achar< >b\\\\\nc"),
        ("\"a $b;[c \"]\"]\\n\"", "a var<b>;script<c \"]\">char<\n>"),
        ("$a::b:c $:::d $ $é a\\", "var<a::b>:c , var<:::d> , $ , $é , a\\"),
        ("${a(b)} $a(b c) $(d) $a($b(c))", "var<a(b)> , var<a|b c> , var<|d> , var<a|$b(c)>"),
        ("{*}$a {*}{b c} {*} {*};", "expand<var<a>> , expand<b c> , * , *"),
        ("[# ]\n] [a {]}] a]\"", "script<# ]\n> , script<a {]}> , a]\""),
    ] {
        assert_eq!(outline(source), expected, "{source:?}");
    }
}

#[test]
fn errors_have_tcls_message_and_quote_the_outer_command() {
    for (source, message, quoted) in [
        ("ok; a {b {c}", "missing close-brace", "a {"),
        ("a {\n # {\n}", "missing close-brace: possible unbalanced brace in comment", "a {"),
        ("a ${b", "missing close-brace for variable name", "a ${"),
        ("a [b [c] d", "missing close-bracket", "a ["),
        ("a [b [c", "missing close-bracket", "a [b ["),
        ("a $b(c", "missing )", "a $b("),
        ("a [b \"c]", "missing \"", "a [b \""),
        ("a {b}cd", "extra characters after close-brace", "a {b}c"),
        ("a [\"b\"cd]", "extra characters after close-quote", "a [\"b\"c"),
        ("a {b}é", "extra characters after close-brace", "a {b}"),
    ] {
        let error = commands(source, Span::of(source)).last().unwrap().unwrap_err();
        assert_eq!((&*error.to_string(), error.command().text(source)), (message, quoted));
    }
}

#[test]
fn completeness_is_that_of_info_complete() {
    for source in ["", "a {b}c {", "a \\", "a \\\\\n", "a \\\n ", "# {", "a ]"] {
        assert!(is_complete(source), "{source:?}");
    }
    for source in ["a {", "a \"", "a [", "$a(", "${a", "a \\\n", "# a \\\n"] {
        assert!(!is_complete(source), "{source:?}");
    }
}

#[test]
fn disabled_substitutions_are_text() {
    let source = r"\$a $b([c]) [d]";
    let all = Substitutions::ALL;
    for (enabled, expected) in [
        (all, "char<$>a var<b|[c]> script<d>"),
        (all.backslashes(false), r"\var<a> var<b|[c]> script<d>"),
        (all.variables(false), "char<$>a $b(script<c>) script<d>"),
        (all.commands(false), "char<$>a var<b|[c]> [d]"),
    ] {
        let parts = substitutions(source, Span::of(source), enabled);
        assert_eq!(parts.map(|part| show(source, part.unwrap())).collect::<String>(), expected);
    }
}

#[test]
fn backslash_sequences_stop_where_tcls_do() {
    for (text, character, length) in [
        (r"\", '\\', 1),
        (r"\é", 'é', 3),
        (r"\x", 'x', 2),
        (r"\x414", 'A', 4),
        (r"\u41g", 'A', 4),
        (r"\U0001F6000", '😀', 10),
        (r"\U110000", '\u{11000}', 7),
        (r"\uD83D\uDE00", '😀', 12),
        (r"\uD83D\u0041", '\u{fffd}', 6),
        (r"\377", 'ÿ', 4),
        (r"\400", ' ', 3),
        (r"\8", '8', 2),
        ("\\\n \t\n", ' ', 4),
    ] {
        assert_eq!(backslash(text), (character, length), "{text:?}");
    }
}

#[test]
fn deep_nesting_needs_no_native_stack() {
    for (open, close) in [("[", "]"), ("$a(", ")"), ("\"[", "]\""), ("{", "}")] {
        let unclosed = open.repeat(MAX_NESTING / 2);
        assert!(!is_complete(&unclosed));
        let source = unclosed + &close.repeat(MAX_NESTING / 2);
        let command = commands(&source, Span::of(&source)).next().unwrap().unwrap();
        assert_eq!(command.words()[0].span(), Span::of(&source));
    }
}

#[test]
fn nesting_has_a_limit() {
    let parse = |depth| {
        let source = "[".repeat(depth) + &"]".repeat(depth);
        commands(&source, Span::of(&source)).next().unwrap().map(drop).map_err(|error| error.kind())
    };
    assert_eq!(parse(MAX_NESTING), Ok(()));
    assert_eq!(parse(MAX_NESTING + 1), Err(tcl_parse::ParseErrorKind::TooDeep));
}

#[test]
fn a_gauge_is_asked_only_about_large_commands() {
    let refuse = |_| false;
    let first_error = |source: String| {
        commands(&source, Span::of(&source)).gauged(&refuse).find_map(Result::err).map(|error| error.kind())
    };
    assert_eq!(first_error("set a $b$c\n".repeat(5000)), None);
    for piece in ["a ", "$a", "\\n"] {
        assert_eq!(first_error(piece.repeat(5000)), Some(tcl_parse::ParseErrorKind::TooLarge));
    }
}

#[test]
fn any_offset_has_a_position_and_a_line() {
    let source = "é\r\n\n\tb";
    let place = |offset| {
        let span = Span::new(offset, offset);
        (span.position(source).to_string(), span.first_line(source).text(source))
    };
    let expected = [
        (0, "1:1", "é"),
        (1, "1:1", "é"),
        (2, "1:2", "é"),
        (4, "2:1", ""),
        (6, "3:2", "\tb"),
        (99, "3:3", "\tb"),
    ];
    for (offset, position, line) in expected {
        assert_eq!(place(offset), (position.to_owned(), line));
    }
}
