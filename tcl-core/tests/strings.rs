//! The string commands agree with plain Rust, and their costly uses stop at a limit.

mod seeded;

use proptest::collection::vec;
use proptest::prelude::*;
use tcl_core::{ErrorKind, Interp, Limit, Result, Value};

/// The text of what `script` returns with `a`, `b` and `c` set to `values`.
fn run(script: &str, values: &[Value]) -> Result<String> {
    let mut interp = Interp::new();
    for (name, value) in ["a", "b", "c"].into_iter().zip(values) {
        interp.set_var(name, value)?;
    }
    Ok(interp.eval(script)?.text()?.to_string())
}

fn char_position(text: &str, offset: Option<usize>) -> String {
    offset.map_or(-1, |offset| text[..offset].chars().count() as i64).to_string()
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn integers_of_every_length_print_in_decimal(number in any::<i64>()) {
        for number in (0..19).flat_map(|power| [number / 10i64.pow(power), 10i64.pow(power) - 1, 10i64.pow(power)]) {
            prop_assert_eq!(Value::from(number).text()?.to_string(), number.to_string());
        }
    }

    #[test]
    fn searches_count_characters(needle in "[abé]{1,3}", text in "[abé😀]{0,20}(c{240,300})?[abé]{0,20}(c{300})?") {
        let values = [Value::from(&needle), Value::from(&text)];
        prop_assert_eq!(run("string first $a $b", &values)?, char_position(&text, text.find(&needle)));
        prop_assert_eq!(run("string last $a $b", &values)?, char_position(&text, text.rfind(&needle)));
    }

    #[test]
    fn indexing_keeps_up_with_appending(start in "[a-zé😀]{0,90}", end in "[a-zé]{0,40}") {
        let script = "set spell {for {set i 0} {$i < 140} {incr i} {append out [string index $a $i]}}
                      eval $spell; append a $b; eval $spell; set out";
        prop_assert_eq!(run(script, &[(&start).into(), (&end).into()])?, format!("{start}{start}{end}"));
    }

    #[test]
    fn mapping_one_key_is_replacing_it(key in "[abé]{1,3}", value in "[ax]{0,3}", text in "[abé]{0,200}") {
        let values = [(&key).into(), (&value).into(), (&text).into()];
        prop_assert_eq!(run("string map [list $a $b] $c", &values)?, text.replace(&key, &value));
    }

    #[test]
    fn joining_undoes_splitting(text in "[a,é {]{0,90}", separator in "[,é ]") {
        prop_assert_eq!(run("join [split $a $b] $b", &[(&text).into(), separator.into()])?, text);
    }

    #[test]
    fn fixed_point_is_rounded_exactly(units in any::<i32>(), scale in -40..40, places in 0..22usize) {
        let number = f64::from(units) * 2f64.powi(scale);
        prop_assert_eq!(run("format %.*f $a $b", &[places.into(), number.into()])?, format!("{number:.places$}"));
    }

    #[test]
    fn scan_reads_what_format_wrote(number in any::<i128>(), letter in "[doxb]") {
        prop_assert_eq!(run("scan [format %ll$b $a] %ll$b", &[number.into(), letter.into()])?, number.to_string());
    }

    #[test]
    fn encodings_read_back(bytes in vec(any::<u8>(), 0..120), name in "hex|base64|uuencode") {
        let script = "string equal $a [binary decode $b [binary encode $b $a]]";
        prop_assert_eq!(run(script, &[Value::bytes(&bytes)?, name.into()])?, "1");
    }

    #[test]
    fn no_template_panics(template in r"[%$*.#@ \[\]^é0-3abcdfghlnsuwxABHX-]{0,7}", text in "[-0-9a.é ]{0,6}") {
        let script = "catch {format $a $b 1}; catch {scan $b $a}
                      catch {binary format $a $b 1}; catch {binary scan $b $a x y}; list survived";
        prop_assert_eq!(run(script, &[template.into(), text.into()])?, "survived");
    }
}

#[test]
fn large_results_are_refused_before_they_are_made() {
    for script in [
        "string repeat x 1500000000",
        "format %1500000000s x",
        "format %.1500000000f 1",
        "format %.1500000000d 1",
        "binary format x1500000000",
        "scan 1 {%1500000000$d}",
        "set s [string repeat a 4000]; string map [list a $s] $s",
        "join [lrepeat 4000 a] [string repeat b 4000]",
        "binary encode base64 -maxlen 1 -wrapchar [string repeat b 4000] [string repeat a 4000]",
        "tcl::prefix match [lrepeat 4000 [string repeat a 4000]] b",
    ] {
        let mut interp = Interp::new();
        interp.budget().set_memory_limit(Some(4 << 20));
        assert_eq!(interp.eval(script).unwrap_err().kind(), ErrorKind::Limit(Limit::Memory), "{script}");
    }
}

#[test]
fn quadratic_work_is_charged() {
    for script in [
        "string match *[string repeat a 2000]b $a",
        "string map [list [string repeat a 9000]ba x b y] $a",
        "string map -nocase [list [string repeat a 2000]b x] $a",
        r"scan $a %\[[string repeat b 20000]a\]",
    ] {
        let mut interp = Interp::new();
        interp.set_var("a", "a".repeat(20_000)).unwrap();
        interp.budget().set_work_limit(Some(200_000));
        assert_eq!(interp.eval(script).unwrap_err().kind(), ErrorKind::Limit(Limit::Work), "{script}");
    }
}

#[test]
fn substring_search_takes_linear_work() {
    let mut interp = Interp::new();
    interp.budget().set_work_limit(Some(500_000));
    let script = "set a [string repeat a 20000]; set text [string repeat a 200000]
                  list [string first ${a}b $text] [string last b$a $text]";
    assert_eq!(interp.eval(script).unwrap().text().unwrap(), "-1 -1");
}
