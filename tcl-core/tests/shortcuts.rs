//! The quick ways of built-ins give what their general ways give. Each property asks for the same thing
//! twice, the second time in a way that no shortcut recognises.

mod seeded;

use proptest::collection::vec;
use proptest::prelude::*;
use tcl_core::{Interp, Value};

/// Runs both scripts in a procedure, with the values as `a`, `b` and `c`.
fn agree(quick: &str, general: &str, values: [Value; 3]) -> Result<(), TestCaseError> {
    let mut interp = Interp::new();
    interp.set_var("values", Value::list(values)?)?;
    let [quick_result, general_result] = [quick, general].map(|script| {
        interp.set_var("script", script)?;
        // The second call finds whatever the first has cached.
        interp.eval("proc run {a b c} $script; run {*}$values; run {*}$values")?.text()
    });
    prop_assert_eq!(quick_result?, general_result?, "{}", quick);
    Ok(())
}

fn simple_pattern() -> impl Strategy<Value = String> {
    prop_oneof![r"\^?[abé]{0,3}\$?", r"\[\^?(a|ab|a-z|é|\\n)\]", r"\.|\\w"]
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn simple_patterns_match_as_automata_do(
        pattern in simple_pattern(),
        text in "[ab\n]{0,4}|[abc\n]{30,300}|[abé]{0,200}|c{100,600}[abé]{0,4}",
        replacement in "[xé]{0,6}",
        options in "|-line|-nocase",
    ) {
        let script = |pattern: &str| format!(
            "list [regexp {options} {{{pattern}}} $a] [regexp {options} -all {{{pattern}}} $a] \
                  [regexp {options} -all -indices -inline -start 1 {{{pattern}}} $a] \
                  [regsub {options} -all {{{pattern}}} $a $b c] $c"
        );
        prop_assume!(!pattern.is_empty());
        let general = script(&format!("(?:{pattern})(?!z)"));
        agree(&script(&pattern), &general, [text.into(), replacement.into(), Value::EMPTY])?;
    }

    #[test]
    fn characters_are_mapped_as_words_are(
        pairs in vec(("[a-dA]", "[aé<>]{0,9}"), 1..6),
        text in "[a-fB]{0,400}|[aé😀]{0,200}|x{0,700}[ab]{0,9}x{0,200}",
        options in "|-nocase",
    ) {
        let mapping = Value::list(pairs.into_iter().flat_map(|(key, value)| [key, value]))?;
        let script = |mapping| format!("string map {options} {mapping} $b");
        agree(&script("$a"), &script("[list {*}$a zz z]"), [mapping, text.into(), Value::EMPTY])?;
    }

    #[test]
    fn plain_runs_match_as_escaped_ones_do(pattern in "[abé*]{0,7}", text in "[abé]{0,24}") {
        let escaped = pattern.replace('a', r"\a").replace('b', r"\b").replace('é', r"\é");
        agree("string match $a $c", "string match $b $c", [pattern.into(), escaped.into(), text.into()])?;
    }

    #[test]
    fn reversing_turns_whole_characters(text in "[a-zé€😀]{0,40}|[a-z]{0,30}[é€😀][a-z]{0,30}") {
        agree("string reverse $a", "set b", [text.as_str().into(), String::from_iter(text.chars().rev()).into(), Value::EMPTY])?;
    }

    #[test]
    fn short_words_sort_and_compare_as_long_ones_do(
        words in vec(prop_oneof!["[ab\0é]{0,3}".prop_map(Value::from), (-120..120).prop_map(Value::from)], 2..30),
    ) {
        let long = "a long and common start ";
        let quick = "list [lsort -indices -unique $a] [string compare {*}[lrange $a 0 1]] [lsearch -exact $a [lindex $a end]]";
        let general = format!("set a [lmap word $a {{string cat {{{long}}} $word}}]; {quick}");
        agree(quick, &general, [Value::list(words)?, Value::EMPTY, Value::EMPTY])?;
    }

    #[test]
    fn short_numbers_read_as_padded_ones_do(number in r"-?[0-9]{1,7}\.[0-9]{0,8}|-?\.[0-9]{1,5}|0x[0-9a-fA-F]{1,16}|-[1-9][0-9]{0,18}") {
        let script = "expr {$a * 1}";
        agree(script, &format!("set a \" $a\"; {script}"), [number.into(), Value::EMPTY, Value::EMPTY])?;
    }

    #[test]
    fn doubles_print_to_a_precision_as_format_rounds(digits in 1..100_000_000_000_000_000i64, power in -30..30, precision in 1..=17i32, keeps in 1..18usize) {
        let digits = digits.to_string();
        let number: f64 = format!("{}e{power}", &digits[..keeps.min(digits.len())]).parse()?;
        let quick = "set ::tcl_precision $b; set text [string cat { } [expr {$a * 1}]]; set ::tcl_precision 0; expr {double($text)}";
        agree(quick, "expr {double([format %.*e [expr {$b - 1}] $a])}", [number.into(), precision.into(), Value::EMPTY])?;
    }
}
