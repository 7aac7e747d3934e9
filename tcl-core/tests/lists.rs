//! Lists survive being printed and parsed, and sorting agrees with a plain stable sort.

mod seeded;

use proptest::collection::vec;
use proptest::prelude::*;
use tcl_core::{Interp, Result, Value};

#[derive(Clone, Debug)]
enum Tree {
    Leaf(String),
    List(Vec<Tree>),
}

fn tree() -> impl Strategy<Value = Tree> {
    let leaf = r#"[a1é #{}\\"\[\]$;\n\t\x00]{0,6}"#.prop_map(Tree::Leaf);
    leaf.prop_recursive(4, 32, 5, |inner| vec(inner, 0..5).prop_map(Tree::List))
}

impl Tree {
    fn value(&self) -> Result<Value> {
        match self {
            Self::Leaf(text) => Value::string(text),
            Self::List(items) => Value::list(items.iter().map(Self::value).collect::<Result<Vec<_>>>()?),
        }
    }

    /// Checks that `text` parses to this tree, and is what the tree prints as at every level.
    fn check(&self, text: &str) -> Result<(), TestCaseError> {
        prop_assert_eq!(self.value()?.text()?, text);
        if let Self::List(items) = self {
            let parsed = Value::string(text)?.to_list()?;
            prop_assert_eq!(parsed.len(), items.len());
            for (item, element) in items.iter().zip(parsed.iter()) {
                item.check(&element.text()?)?;
            }
        }
        Ok(())
    }
}

fn sorted(options: &str, items: impl IntoIterator<Item = impl Into<Value>>) -> Result<Vec<String>> {
    let mut interp = Interp::new();
    interp.set_var("items", Value::list(items)?)?;
    let sorted = interp.eval(format!("lsort {options} $items"))?.to_list()?;
    sorted.iter().map(|item| Ok(item.text()?.to_string())).collect()
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn a_long_list_gives_back_what_was_put_in(item in prop_oneof![
        (any::<i64>(), 0..64).prop_map(|(number, shift)| Value::from(number >> shift)),
        (any::<i16>(), 1..9).prop_map(|(number, parts)| Value::from(f64::from(number) / f64::from(parts))),
        "[a1é \\x00]{0,9}".prop_map(Value::from),
    ]) {
        let mut interp = Interp::new();
        interp.set_var("item", &item)?;
        interp.eval("set items [lrepeat 20000 0]; lset items 7 $item; lappend items $item")?;
        for script in ["lindex $items 7", "lindex $items end", "lindex [lrange $items 7 8] 0"] {
            prop_assert_eq!(interp.eval(script)?.text()?, item.text()?);
        }
    }

    #[test]
    fn nested_lists_round_trip_through_text(tree in tree()) {
        tree.check(&tree.value()?.text()?)?;
    }

    #[test]
    fn a_printed_list_is_a_command_with_those_words(items in vec(tree(), 0..5)) {
        let text = Tree::List(items).value()?.text()?;
        prop_assert_eq!(Interp::new().eval(format!("list {text}"))?.text()?, text);
    }

    #[test]
    fn texts_sort_stably(mut words in vec("(commonstart)?[aAbBéÉ\\x00]{0,9}", 0..60)) {
        let (exact, caseless) = (sorted("", &words)?, sorted("-nocase -decreasing", &words)?);
        words.sort_by_key(|word| std::cmp::Reverse(word.to_lowercase()));
        prop_assert_eq!(&caseless, &words);
        words.sort();
        prop_assert_eq!(exact, words);
    }

    #[test]
    fn numbers_sort_by_value(mut numbers in vec(prop_oneof![-3i64..3, any::<i64>()], 0..40)) {
        let actual = sorted("-integer -unique", numbers.clone())?;
        numbers.sort_unstable();
        numbers.dedup();
        prop_assert_eq!(actual, numbers.iter().map(i64::to_string).collect::<Vec<_>>());
    }

    /// A pair is sorted by comparing it, and a long list mostly by ranks.
    #[test]
    fn ranks_agree_with_comparisons(
        words in vec("(commonstart1?)?([aA/:éè]|0{0,2}[0-9]{1,10}){0,4}", 0..60),
        order in "-(ascii|nocase|dictionary)( -decreasing)?",
    ) {
        let comparison = format!("apply {{{{args}} {{lindex [lsort {order} -indices $args] 0}}}}");
        prop_assert_eq!(sorted(&order, &words)?, sorted(&format!("-command {{{comparison}}}"), &words)?);
    }
}
