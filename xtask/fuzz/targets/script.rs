//! The script parser: words tile their command, parts tile their word, and what nests parses too.

#![no_main]

use tcl_parse::{Part, Span, Substitutions, backslash, commands, comments, is_complete, substitutions};

fn check_parts(source: &str, parts: &[Part], whole: Span) {
    let mut at = whole.start;
    for &part in parts {
        assert_eq!(part.span().start, at, "the parts leave a gap");
        at = part.span().end;
        let text = part.span().text(source);
        assert!(!text.is_empty());
        match part {
            Part::Backslash(_) => assert_eq!(backslash(text).1, text.len()),
            Part::Script(script) => assert!(commands(source, script).all(|command| command.is_ok())),
            Part::Variable { index: Some(index), .. } => {
                let parts: Result<Vec<_>, _> = substitutions(source, index, Substitutions::ALL).collect();
                check_parts(source, &parts.expect("an index that parsed once parses again"), index);
            }
            _ => {}
        }
    }
    assert_eq!(at, whole.end, "the parts end early");
}

fn check_script(source: &str) {
    let mut at = 0;
    for command in commands(source, Span::of(source)) {
        match command {
            Ok(command) => {
                for word in command.words() {
                    assert!(at <= word.span().start && word.span().end <= command.span().end);
                    at = word.span().end;
                    check_parts(source, word.parts(), word.content());
                }
            }
            Err(error) => {
                assert!(source.is_char_boundary(error.offset()));
                assert!(!error.command().text(source).is_empty());
                assert_eq!(is_complete(source), !error.is_incomplete());
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|source: &str| {
    let whole = Span::of(source);
    check_script(source);
    assert!(comments(source, whole).all(|comment| comment.text(source).starts_with('#')));
    if let Ok(parts) = substitutions(source, whole, Substitutions::ALL).collect::<Result<Vec<_>, _>>() {
        check_parts(source, &parts, whole);
    }
});
