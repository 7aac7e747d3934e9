//! Lists, texts and byte arrays that share blocks behave as copies would, take linear work, and are
//! charged for what they hold.

mod seeded;

use proptest::collection::vec;
use proptest::prelude::*;
use tcl_core::{Interp, Value};

const VARIABLES: usize = 3;

/// Keeps some of the items of one variable, adds a few at the ends, and stores that in another.
#[derive(Clone, Debug)]
struct Edit {
    from: usize,
    to: usize,
    change: Change,
    count: usize,
    /// Chooses among the ways to write it.
    spelling: usize,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    DropFirst,
    DropLast,
    Prepend,
    Append,
    ReplaceFirst,
    Copy,
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    use Change::*;
    let change =
        prop::sample::select(vec![DropFirst, DropLast, Prepend, Prepend, Append, Append, ReplaceFirst, Copy]);
    let edit =
        (0..VARIABLES, 0..2 * VARIABLES, change, prop_oneof![4 => 1..4usize, 1 => 1..60usize], 0..60usize);
    let make = |(from, to, change, count, spelling)| Edit {
        from,
        to: if to < VARIABLES { to } else { from },
        change,
        count,
        spelling,
    };
    vec(edit.prop_map(make), 1..60)
}

impl Edit {
    fn on_model<T: Clone>(&self, source: &[T], new: &[T]) -> Vec<T> {
        let count = self.count.min(source.len());
        match self.change {
            Change::DropFirst => source[count..].to_vec(),
            Change::DropLast => source[..source.len() - count].to_vec(),
            Change::Prepend => [new, source].concat(),
            Change::Append => [source, new].concat(),
            Change::ReplaceFirst if source.is_empty() => Vec::new(),
            Change::ReplaceFirst => [&new[..1], &source[1..]].concat(),
            Change::Copy => source.to_vec(),
        }
    }

    fn script(&self, spellings: fn(Change) -> &'static [&'static str]) -> String {
        let spellings = spellings(self.change);
        let script = spellings[self.spelling % spellings.len()].replace("FROM", &format!("v{}", self.from));
        script.replace("TO", &format!("v{}", self.to)).replace("COUNT", &self.count.to_string())
    }
}

fn on_lists(change: Change) -> &'static [&'static str] {
    match change {
        Change::DropFirst => &[
            "set TO [lrange $FROM COUNT end]",
            "set TO [lreplace $FROM 0 COUNT-1]",
            "set TO [lassign $FROM {*}[lrepeat COUNT first]]",
            "set TO $FROM; foreach _ [lrepeat COUNT x] {set TO [lassign $TO first]}",
        ],
        Change::DropLast => {
            &["set TO [lrange $FROM 0 end-COUNT]", "set TO [lreplace $FROM end-[expr {COUNT-1}] end]"]
        }
        Change::Prepend => &[
            "set TO [linsert $FROM 0 {*}$new]",
            "set TO [concat $new $FROM]",
            "set TO [list {*}$new {*}$FROM]",
            "set TO $FROM; foreach item [lreverse $new] {set TO [linsert $TO 0 $item]}",
        ],
        Change::Append => &[
            "set TO [linsert $FROM end {*}$new]",
            "set TO [concat $FROM $new]",
            "set TO [list {*}$FROM {*}$new]",
            "set TO $FROM; lappend TO {*}$new",
            "set TO $FROM; foreach item $new {lappend TO $item}",
        ],
        Change::ReplaceFirst => &[
            "set TO $FROM; if {[llength $TO]} {lset TO 0 [lindex $new 0]}",
            "set TO $FROM; if {[llength $TO]} {set TO [lreplace $TO 0 0 [lindex $new 0]]}",
        ],
        Change::Copy => &["set TO $FROM", "set TO [lrange $FROM 0 end]; string length $TO"],
    }
}

fn on_texts(change: Change) -> &'static [&'static str] {
    match change {
        Change::DropFirst => {
            &["set TO [string range $FROM COUNT end]", "set TO [string replace $FROM 0 COUNT-1]"]
        }
        Change::DropLast => &["set TO [string range $FROM 0 end-COUNT]"],
        Change::Prepend => &["set TO $new$FROM", "set TO [string cat $new {} $FROM]"],
        Change::Append => &["set TO $FROM$new", "set TO $FROM; append TO $new"],
        Change::ReplaceFirst => {
            &["set TO $FROM; if {$TO ne {}} {set TO [string replace $TO 0 0 [string index $new 0]]}"]
        }
        Change::Copy => &["set TO $FROM", "set TO [string range $FROM 0 end]; string index $TO 100"],
    }
}

/// Runs the edits on values that `make` builds from numbered items, and on vectors of those numbers.
fn compare_with_model(
    edits: &[Edit],
    len: usize,
    spellings: fn(Change) -> &'static [&'static str],
    make: fn(&[usize]) -> Value,
) -> Result<(), TestCaseError> {
    let mut interp = Interp::from_snapshot(&Interp::new().snapshot()?)?;
    let budget = interp.budget().clone();
    let mut models = vec![Vec::from_iter(0..len); VARIABLES];
    // Made inside, so that the interpreter pays for the blocks and may share them.
    let set = |interp: &mut Interp, name: &str, items: &[usize]| {
        interp.with_interp(interp.id(), |interp| interp.set_var(name, make(items)).map(drop)).unwrap()
    };
    (0..VARIABLES).try_for_each(|variable| set(&mut interp, &format!("v{variable}"), &models[variable]))?;
    for (step, edit) in edits.iter().enumerate() {
        let new = Vec::from_iter((0..edit.count).map(|item| 1000 + 61 * step + item));
        set(&mut interp, "new", &new)?;
        interp.eval(edit.script(spellings))?;
        models[edit.to] = edit.on_model(&models[edit.from], &new);
        for (variable, model) in models.iter().enumerate() {
            let (actual, expected) = (interp.get_var(format!("v{variable}").as_str())?, make(model));
            // Printing a list or a byte array would change how it is held.
            if expected.is_pure_bytes() {
                prop_assert_eq!(&*actual.to_bytes()?, &*expected.to_bytes()?);
            } else if expected.is_pure_list() {
                let (actual, expected) = (actual.to_list()?, expected.to_list()?);
                prop_assert_eq!(actual.len(), expected.len());
                for (actual, expected) in actual.iter().zip(expected.iter()) {
                    prop_assert!(actual.equals(expected)?);
                }
            } else {
                prop_assert_eq!(actual.text()?, expected.text()?);
                prop_assert!(edit.spelling % 3 > 0 || actual.text()?.char_count() == model.len());
            }
        }
    }
    drop(interp);
    prop_assert_eq!(budget.memory_used(), 0);
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..seeded::config() })]

    #[test]
    fn lists_behave_as_copies(edits in edits(), len in 20..200usize) {
        compare_with_model(&edits, len, on_lists, |items| {
            let element = |&item: &usize| if item % 3 == 0 { format!("a rather long item {item}").into() } else { Value::from(item) };
            Value::list(items.iter().map(element)).unwrap()
        })?;
    }

    #[test]
    fn texts_behave_as_copies(edits in edits(), len in 300..900usize) {
        compare_with_model(&edits, len, on_texts, |items| {
            items.iter().map(|item| ['a', 'é', 'b', 'c', '€', 'd', 'e'][item % 7]).collect::<String>().into()
        })?;
    }

    #[test]
    fn byte_arrays_behave_as_copies(edits in edits(), len in 480..900usize) {
        compare_with_model(&edits, len, on_texts, |items| {
            Value::bytes(&Vec::from_iter(items.iter().map(|&item| item as u8))).unwrap()
        })?;
    }
}

/// How each loop starts, and its step. `V` is a variable, and `$n` the number of steps.
const LOOPS: &[(&str, &str)] = &[
    ("lrepeat $n x", "set V [lrange $V 1 end]"),
    ("lrepeat $n x", "set V [lrange $V 0 end-1]"),
    ("lrepeat $n x", "set V [lreplace $V 0 0]"),
    ("lrepeat $n x", "set V [lassign $V first]"),
    ("lrepeat $n x", "lappend V $i; set V [lrange $V 1 end]"),
    ("lrepeat $n x", "lset V 0 $i; set V [lrange $V 1 end]"),
    ("lrepeat $n x", "set V [concat [lrange $V 1 end] [list $i]]"),
    ("lrepeat $n x", "set V [linsert $V 0 $i]; set V [lassign $V first]"),
    ("list", "set V [linsert $V 0 [list $i [list a $i]]]"),
    ("list", "set V [linsert $V 0 $i]; lappend V $i"),
    ("list", "set V [concat $V [list $i]]"),
    ("list", "set V [list {*}$V $i]"),
    ("list", "set V [list $i {*}$V $i]"),
    ("list", "set V [apply {{list item} {lappend list $item}} $V $i]"),
    ("list", "set V \"$V abcdefgh\""),
    ("list", "set V \"<$V\u{e9}>\"; string length $V"),
    ("list", "set V [concat $V {some more}]"),
    ("string repeat abcdefgh $n", "set V [string range $V 8 end]"),
    ("string repeat abcd\u{e9}fgh $n", "set V [string range $V 4 end-4]"),
    ("string repeat {abcdefg } $n", "set V [string trimleft [string replace $V 0 6]]"),
    ("string repeat abcdefgh $n", "append V 12345678; set V [string range $V 8 end]"),
    ("binary format x[expr {8 * $n}]", "set V [string range $V 8 end]"),
    ("binary format x[expr {8 * $n}]", "binary scan $V wa* first V"),
    ("list", "set V $V[binary format w $i]"),
];

#[test]
fn loops_at_the_ends_take_linear_work_wherever_the_value_is() {
    let mut interp = Interp::new();
    for (start, step) in LOOPS {
        for (variable, wrapper) in [("v", "apply {n {BODY}} $n"), ("::v", "BODY"), ("a(v)", "BODY")] {
            let body = format!("set V [{start}]; for {{set i 0}} {{$i < $n}} {{incr i}} {{{step}}}");
            let script = wrapper.replace("BODY", &body.replace('V', variable));
            let [small, large] = [400, 4000].map(|n| {
                let before = interp.budget().work_used();
                interp.eval(format!("set n {n}; {script}; unset -nocomplain v a")).unwrap();
                interp.budget().work_used() - before
            });
            assert!(large < 14 * small, "{script}: {small} units, then {large}");
        }
    }
}

#[test]
fn a_variable_is_changed_in_place_although_a_later_word_runs_a_command() {
    let mut interp = Interp::new();
    interp
        .eval(
            "proc run n {set v [lrepeat $n x]; foreach _ [lrepeat 100 x] {set v [lreplace $v 5 5 [incr i]]}}",
        )
        .unwrap();
    let before = interp.budget().work_used();
    interp.eval("run 10000").unwrap();
    assert!(interp.budget().work_used() - before < 50_000);
}

/// The bytes that are still charged after `script`.
fn memory_after(script: &str) -> usize {
    let mut interp = Interp::new();
    let before = interp.budget().memory_used();
    interp.eval(format!("{script}; list")).unwrap();
    interp.budget().memory_used().saturating_sub(before)
}

#[test]
fn a_small_part_lets_its_source_go() {
    for script in [
        "set s [string repeat x 1000000]; set part [string range $s 0 999]; unset s",
        "set s [string repeat x 1000000]; while {[string length $s] > 2000} {set s [string range $s 1000 end]}",
        "set l [lrepeat 10000 x]; while {[llength $l] > 100} {set l [lrange $l 10 end]}",
        "set l [linsert [lrepeat 100 x] 0 [string repeat x 1000000]]; set l [lrange $l 1 end]",
        "foreach i [lrepeat 100 x] {lappend l $i}; set more [linsert $l end [string repeat x 1000000]]; unset more",
    ] {
        assert!(memory_after(script) < 30_000, "{script}");
    }
}

#[test]
fn a_part_is_charged_for_the_block_that_it_keeps() {
    let source =
        "set s [string repeat x 1000000]; set a [string range $s 1 end]; set b [string range $s 0 600000]";
    assert!((1_000_000..1_030_000).contains(&memory_after(source)));
    assert!((1_000_000..1_030_000).contains(&memory_after(&format!("{source}; unset s a"))));
}

#[test]
fn a_list_that_is_added_to_itself_is_freed() {
    for item in
        ["$l", "[list [dict create key $l]]", "[lrange $l 1 end]", "[linsert [lrepeat 5000 x] end $l]"]
    {
        let fill = "foreach i [lrepeat 100 x] {lappend l [string repeat $i 1000]}";
        let script =
            format!("{fill}; set a [linsert $l end {item}]; set b $l; lappend b {item}; unset l a b");
        assert!(memory_after(&script) < 30_000, "{item}");
    }
}
