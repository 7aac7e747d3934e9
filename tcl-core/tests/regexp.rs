//! What the corpus cannot show of regular expressions: their cost, their stack, and agreement with a naive matcher.
#![cfg(feature = "regexp")]

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tcl_core::{Interp, Result, Value};

fn indices(interp: &mut Interp, pattern: &str, text: &str) -> Result<Value> {
    interp.invoke(&["regexp", "-inline", "-indices", "--", pattern, text].map(Value::from))
}

fn work_of(pattern: &str, text: &str) -> u64 {
    let mut interp = Interp::new();
    let before = interp.budget().work_used();
    indices(&mut interp, pattern, text).unwrap();
    interp.budget().work_used() - before
}

#[test]
fn work_is_linear_and_repeatable() {
    for pattern in [
        "(a*)*b",
        "(a|a*b)*",
        "^(a+?)*$",
        "(a|a*b){0,20}(.*)",
        "(.*)(.*)(.*)aa",
        "((?=.*$)a)*",
        "(?:a(?!a*c))*$",
        "a*?b|a$",
    ] {
        let (short, long) = ("a".repeat(5_000), "a".repeat(20_000));
        let (small, large) = (work_of(pattern, &short), work_of(pattern, &long));
        assert!(2 * small < large && large < 5 * small, "{pattern}: {small} then {large}");
        assert_eq!(work_of(pattern, &short), small, "{pattern}");
    }
}

#[test]
fn backtracking_stops_at_the_work_limit() {
    let mut interp = Interp::new();
    interp.budget().set_work_limit(Some(1_000_000));
    let error = indices(&mut interp, r"^(a*)(a*)(a*)\1\2\3b$", &format!("{}b", "a".repeat(401))).unwrap_err();
    assert_eq!(error.to_string(), "work limit exceeded");
}

/// A limit may strike while automata are half built; they must serve the next search all the same.
#[test]
fn a_pattern_survives_every_limit() {
    let (pattern, text) = (r"(?=\w)(é|[a-c]+,)*(x{2,3})\y.(\2)?", "zz ab,é€ c,éxxx xxx");
    let expected = indices(&mut Interp::new(), pattern, text).unwrap().text().unwrap();
    let mut failures = 0;
    for allowance in (0..400).map(|step| step * 160) {
        let mut interp = Interp::new();
        interp.budget().set_memory_limit(Some(interp.budget().memory_used() + allowance));
        failures += usize::from(indices(&mut interp, pattern, text).is_err());
        interp.budget().set_memory_limit(None);
        assert_eq!(indices(&mut interp, pattern, text).unwrap().text().unwrap(), expected);
    }
    assert!((20..400).contains(&failures), "{failures} limits struck");
}

#[test]
fn the_deepest_patterns_fit_a_small_stack() {
    let nested =
        |open: &str, core: &str, close: &str| format!("{}{core}{}", open.repeat(200), close.repeat(200));
    let chained: String = (1..260).map(|group| format!(r"(\{group})")).collect();
    let patterns = [
        nested("(b|c?", "a", "d?)*"),
        nested("(b|c?", "a", "d?)+"),
        format!("(a){}", nested("(b|c?", r"\1", "d?)*")),
        nested("(?=b|c?", "a", "d?)"),
        format!("(a?){chained}b*"),
    ];
    let search = move || {
        for pattern in patterns {
            assert!(!indices(&mut Interp::new(), &pattern, "aa").unwrap().is_empty());
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(search).unwrap().join().unwrap();
}

/// A pattern whose quantifiers are all greedy, so that the longest match wins.
#[derive(Clone, Debug)]
enum Pattern {
    Char(char),
    Any,
    WordEdge,
    Ahead(Box<Pattern>, bool),
    Both(Box<Pattern>, Box<Pattern>),
    Either(Box<Pattern>, Box<Pattern>),
    Repeat(Box<Pattern>, usize, Option<usize>),
}

impl Pattern {
    fn source(&self) -> String {
        match self {
            Self::Char(ch) => ch.to_string(),
            Self::Any => ".".into(),
            Self::WordEdge => r"\y".into(),
            Self::Ahead(body, wanted) => format!("(?{}{})", if *wanted { '=' } else { '!' }, body.source()),
            Self::Both(first, second) => first.source() + &second.source(),
            Self::Either(one, other) => format!("(?:{}|{})", one.source(), other.source()),
            Self::Repeat(body, min, max) => {
                format!("(?:{}){{{min},{}}}", body.source(), max.map_or(String::new(), |max| max.to_string()))
            }
        }
    }

    /// Where the matches that begin at `start` end.
    fn ends(&self, text: &[char], start: usize) -> BTreeSet<usize> {
        let only_if = |holds: bool, end| holds.then_some(end).into_iter().collect();
        let after = |pattern: &Self, starts: BTreeSet<usize>| -> BTreeSet<usize> {
            starts.into_iter().flat_map(|start| pattern.ends(text, start)).collect()
        };
        let is_word = |index: usize| text.get(index).is_some_and(|ch| ch.is_alphanumeric());
        match self {
            Self::Char(ch) => only_if(text.get(start) == Some(ch), start + 1),
            Self::Any => only_if(start < text.len(), start + 1),
            Self::WordEdge => only_if(is_word(start.wrapping_sub(1)) != is_word(start), start),
            Self::Ahead(body, wanted) => only_if(body.ends(text, start).is_empty() != *wanted, start),
            Self::Both(first, second) => after(second, first.ends(text, start)),
            Self::Either(one, other) => &one.ends(text, start) | &other.ends(text, start),
            Self::Repeat(body, min, max) => {
                let mut fresh = (0..*min).fold(BTreeSet::from([start]), |starts, _| after(body, starts));
                let mut ends = fresh.clone();
                for _ in *min..max.unwrap_or(min + text.len()) {
                    fresh = &after(body, fresh) - &ends;
                    ends.extend(&fresh);
                }
                ends
            }
        }
    }
}

fn patterns() -> impl Strategy<Value = Pattern> {
    let leaf = prop_oneof![
        6 => prop::sample::select(&['a', 'a', 'é', ' '][..]).prop_map(Pattern::Char),
        1 => Just(Pattern::Any),
        1 => Just(Pattern::WordEdge),
    ];
    leaf.prop_recursive(4, 12, 2, |inner| {
        let inner = inner.prop_map(Box::new);
        prop_oneof![
            4 => (inner.clone(), inner.clone()).prop_map(|(first, second)| Pattern::Both(first, second)),
            2 => (inner.clone(), inner.clone()).prop_map(|(one, other)| Pattern::Either(one, other)),
            1 => (inner.clone(), any::<bool>()).prop_map(|(body, wanted)| Pattern::Ahead(body, wanted)),
            3 => (inner, 0..3usize, prop::option::of(1..3usize))
                .prop_map(|(body, min, more)| Pattern::Repeat(body, min, more.map(|more| min + more))),
        ]
    })
}

fn strings_of(pieces: &'static [&'static str], most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(pieces), 0..most).prop_map(|pieces| pieces.concat())
}

const SYNTAX: &[&str] = &[
    "a", "é", "(", ")", "(a)", "[", "]", "{", "}", "1", ",", "*", "+", "?", "|", "^", "$", ".", "-", ":",
    "=", "\\", r"\1", r"\y", "(?", "(?=", "(?b)", "(?x)", "(?i)", "***",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_first_group_takes_the_longest_share_of_the_longest_match(
        first in patterns(), second in patterns(), text in strings_of(&["a", "a", "é", " "], 24),
    ) {
        let chars: Vec<char> = text.chars().collect();
        let best = (0..=chars.len()).find_map(|start| {
            let with_end = |middle| Some((*second.ends(&chars, middle).last()?, middle));
            let (end, middle) = first.ends(&chars, start).into_iter().filter_map(with_end).max()?;
            Some([start as i64, middle as i64, end as i64])
        });
        let expected = best.map_or(String::new(), |[start, middle, end]| {
            format!("{{{start} {0}}} {{{start} {1}}} {{{middle} {0}}}", end - 1, middle - 1)
        });
        let pattern = format!("({})({})", first.source(), second.source());
        prop_assert_eq!(indices(&mut Interp::new(), &pattern, &text)?.text()?.to_string(), expected, "{}", pattern);
    }

    #[test]
    fn any_pattern_matches_or_is_refused(pattern in strings_of(SYNTAX, 8), text in strings_of(SYNTAX, 6)) {
        if let Err(error) = indices(&mut Interp::new(), &pattern, &text) {
            prop_assert!(error.error_code().text()?.starts_with("REGEXP REG_"), "{}", error);
        }
    }
}
