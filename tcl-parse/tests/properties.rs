//! Properties that hold for any input.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use tcl_parse::expr::{self, Node};
use tcl_parse::list::{Quote, elements};
use tcl_parse::{Part, Span, Substitutions, backslash, check, commands, comments, substitutions};

const SCRIPT_PIECES: &[&str] = &[
    "a", "a", "é", "😀", " ", " ", " ", "\t", "\n", ";", "#", "{", "}", "{a b}", "{*}", "[", "]", "[a]",
    "\"", "\"a\"", "$", "$a", "$a(", "(", ")", "::", "\\", "\\\n", "\\u", "\\x4", "\0",
];
const EXPRESSION_PIECES: &[&str] = &[
    "1", "1", "08", "2.5", "$a", "[a]", "\"é\"", "{", "no", "+", "-", "-", "**", " eq ", "!", "?", ":", "(",
    ")", "f(", ",", " ", "é",
];

fn text(pieces: &'static [&'static str], most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(select(pieces), 0..most).prop_map(|pieces| pieces.concat())
}

/// Checks that `parts` cover `whole` exactly, and that whatever nests in them parses too.
fn assert_parts_tile(source: &str, parts: &[Part], whole: Span) {
    let mut at = whole.start;
    for &part in parts {
        assert_eq!(part.span().start, at);
        assert!(!part.span().text(source).is_empty());
        at = part.span().end;
        match part {
            Part::Script(script) => assert!(commands(source, script).all(|c| c.is_ok())),
            Part::Variable { index: Some(index), .. } => {
                let parts: Result<Vec<_>, _> = substitutions(source, index, Substitutions::ALL).collect();
                assert_parts_tile(source, &parts.unwrap(), index);
            }
            _ => {}
        }
    }
    assert_eq!(at, whole.end);
}

fn literal_value(source: &str, parts: &[Part]) -> String {
    let value = |part: &Part| match *part {
        Part::Text(span) => span.text(source).to_owned(),
        Part::Backslash(span) => backslash(span.text(source)).0.to_string(),
        _ => panic!("{part:?} is not literal"),
    };
    parts.iter().map(value).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(86),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_check_finds_what_the_parser_does_also_in_a_body(source in text(SCRIPT_PIECES, 16)) {
        let has_fault_at = |source: &str, offset| check(source).iter().any(|error| error.offset() == offset);
        if let Some(fault) = commands(&source, Span::of(&source)).find_map(Result::err) {
            prop_assert!(has_fault_at(&source, fault.offset()));
            let nested = format!("catch {{{source}}}");
            let is_one_body = |command: tcl_parse::Command| command.words()[1].span().end == nested.len();
            if commands(&nested, Span::of(&nested)).next().unwrap().is_ok_and(is_one_body) {
                prop_assert!(has_fault_at(&nested, nested.len() - 1 - source.len() + fault.offset()));
            }
        }
    }

    #[test]
    fn a_quoted_list_reads_back_as_a_list_and_as_a_command(
        items in prop::collection::vec(text(SCRIPT_PIECES, 5), 1..4),
    ) {
        let mut list = String::new();
        for item in &items {
            let start = list.len();
            let quote = Quote::of(item, start == 0);
            quote.write(item, &mut list);
            prop_assert_eq!(quote.size(), list.len() - start);
            prop_assert_eq!(quote.is_bare(), list[start..] == **item);
            list.push(' ');
        }
        let read: Vec<_> = elements(&list).map(|element| element.unwrap().text(&list)).collect();
        prop_assert_eq!(&read, &items);

        let command = commands(&list, Span::of(&list)).next().unwrap().unwrap();
        let words = command.words().iter().map(|word| literal_value(&list, word.parts()));
        prop_assert_eq!(words.collect::<Vec<_>>(), items);
    }

    #[test]
    fn words_comments_and_separators_tile_a_script(source in text(SCRIPT_PIECES, 14)) {
        let whole = Span::of(&source);
        let mut spans: Vec<_> = comments(&source, whole).collect();
        let mut end = source.len();
        for command in commands(&source, whole) {
            match command {
                Ok(command) => for word in command.words() {
                    assert_parts_tile(&source, word.parts(), word.content());
                    spans.push(word.span());
                },
                Err(error) => end = error.command().start,
            }
        }
        spans.push(Span::new(end, end));
        spans.sort_by_key(|span| span.start);
        let mut at = 0;
        for span in spans {
            let gap = source[at..span.start].replace("\\\n", "");
            prop_assert_eq!(gap.trim_matches([' ', '\t', '\n', ';']), "");
            at = span.end;
        }
    }

    #[test]
    fn a_script_that_parses_alone_parses_in_brackets(source in text(SCRIPT_PIECES, 10)) {
        let script = source.replace(']', "") + " \n";
        let nested = format!("[{script}]");
        let part = substitutions(&nested, Span::of(&nested), Substitutions::ALL).next().unwrap();
        prop_assert_eq!(part.is_ok(), commands(&script, Span::of(&script)).all(|c| c.is_ok()));
    }

    #[test]
    fn any_range_of_any_text_parses_within_bounds(
        source in text(SCRIPT_PIECES, 10),
        start in 0..12_usize,
        end in 0..40_usize,
    ) {
        let within = Span::new(start, end);
        let inside = |span: Span| span.start >= start && span.end <= end;
        prop_assert!(commands(&source, within).flatten().all(|command| inside(command.span())));
        let mut parts = substitutions(&source, within, Substitutions::ALL).flatten();
        prop_assert!(parts.all(|part| inside(part.span())));
        prop_assert!(expr::parse(&source, within).iter().all(|tree| inside(tree.span(tree.root()))));
        let mut items = elements(&source).flatten();
        prop_assert!(items.all(|item| source.get(item.span().start..item.span().end).is_some()));
    }

    #[test]
    fn the_text_of_each_node_is_an_expression_like_it(source in text(EXPRESSION_PIECES, 7)) {
        match expr::parse(&source, Span::of(&source)) {
            Ok(tree) => for (id, node) in tree.nodes() {
                let again = expr::parse(&source, tree.span(id)).unwrap();
                let kind = std::mem::discriminant::<Node>;
                prop_assert_eq!(kind(again.node(again.root())), kind(node));
                prop_assert_eq!(again.span(again.root()), tree.span(id));
            },
            Err(error) => prop_assert!(source.is_char_boundary(error.offset())),
        }
    }
}
