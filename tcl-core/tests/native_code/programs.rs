//! Programs whose loops mix types, overflow, traces and redefinition.

use proptest::prelude::*;
use proptest::sample::select;

const VARIABLES: &[&str] = &["a", "b", "c", "::g"];
const SMALL: &[&str] = &["0", "1", "2", "3", "7", "-1", "-5", "8", "31", "63", "64", "255", "1000"];
const UNUSUAL: &[&str] = &[
    "0.5",
    "-2.25",
    "0.0",
    "3.0",
    "1e308",
    "Inf",
    "0x10",
    "{0x1b}",
    "{12}",
    "4294967295",
    "9007199254740993",
    "4611686018427387904",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
    "{ 4}",
    "{true}",
    "{}",
    "{a word that is too long to be inline}",
];
const OPERATORS: &[&str] = &[
    "+", "+", "+", "-", "-", "*", "*", "/", "%", "<<", ">>", "&", "|", "^", "<", "<=", ">", ">=", "==", "!=",
    "&&", "||", "eq", "**",
];

/// What happens once, in the middle of a loop. `V` stands for a variable.
const UPSETS: &[&str] = &[
    "unset V",
    "unset V; set V\\(1) 1",
    "trace add variable V write {apply {args {incr ::heard}}}",
    "trace add variable V read {apply {{name args} {upvar 1 $name v; set v 2.5}}}",
    "trace add execution helper enter {apply {args {incr ::heard}}}",
    "unset V; upvar #0 shared V",
    "unset b; upvar 0 a b",
    "meddle V",
    "proc ::helper {x y} {expr {$x - $y}}",
    "proc ::helper {x {y 1} args} {list $x}",
    "rename ::helper {}",
    "proc ::incr {name {by 1}} {upvar 1 $name v; set v [expr {$v + $by + 1}]}",
    "proc ::lindex args {return 4}",
    "error upset",
    "return $V",
    "set l [join $l]",
    "set kept $l",
];

fn variable() -> impl Strategy<Value = &'static str> {
    select(VARIABLES)
}

fn literal() -> impl Strategy<Value = &'static str> {
    prop_oneof![5 => select(SMALL), 1 => select(UNUSUAL)]
}

/// An expression over these variables, which may call these procedures of two arguments.
fn expression(variables: &'static [&str], callees: &'static [&str]) -> BoxedStrategy<String> {
    let leaf = prop_oneof![3 => select(variables).prop_map(|name| format!("${name}")), 2 => literal().prop_map(String::from)];
    leaf.prop_recursive(3, 6, 2, move |inner| {
        prop_oneof![
            10 => (inner.clone(), select(OPERATORS), inner.clone()).prop_map(|(a, operator, b)| format!("({a} {operator} {b})")),
            2 => (select(&["-", "~", "!", "double", "int", "abs", "sqrt"][..]), inner.clone()).prop_map(|(operator, a)| format!("{operator}({a})")),
            2 => inner.clone().prop_map(|a| format!("({a} & 0xffffffff)")),
            1 => (inner.clone(), inner.clone(), inner.clone()).prop_map(|(a, b, c)| format!("({a} ? {b} : {c})")),
            3 => (select(callees), inner, select(variables)).prop_map(|(callee, a, b)| format!("[{callee} [expr {{{a}}}] ${b}]")),
        ]
    })
    .boxed()
}

fn statement() -> impl Strategy<Value = String> {
    let value = || expression(&["a", "b", "c", "i", "::g"], &["helper", "helper", "descend", "twice"]);
    let simple = prop_oneof![
        8 => (variable(), value()).prop_map(|(name, value)| format!("set {name} [expr {{{value}}}]")),
        3 => (variable(), value()).prop_map(|(name, value)| format!("set {name} [expr {{{value} % 1000}}]")),
        2 => (variable(), variable()).prop_map(|(name, other)| format!("set {name} ${other}")),
        2 => (variable(), literal()).prop_map(|(name, amount)| format!("incr {name} {amount}")),
        2 => (variable(), variable(), select(&[
            "set V [incr W]",
            "incr V $W",
            "set V [helper $W $i]",
            "helper $V $W",
            "set V [lindex $l [expr {$i % 5}]]",
            "set V [lindex $m [expr {$i & 1}] [expr {$i % 3}]]",
            "lset l [expr {$i % 4}] $W",
            "lset m [expr {$i & 1}] 1 [expr {$W + 1}]",
            "lappend log $W",
            "foreach V $l {incr ::heard}",
            "set table($i) $V; set W $table($i)",
            "dict set d [expr {$i % 3}] $V; set W [dict size $d]",
            "switch -- $V {0 {set W 1} 1 - 2 {incr W} default {set W 0}}",
            "set V [string length $W]",
            "set V [pause $W]",
            "set V [expr {[lindex {0x1b 12 -3 0x0a 2.5} [expr {$i % 5}]] + $W}]",
            "set V [expr {[lindex [either $l $m $i] 0] ^ $W}]",
            "set kept $l; lset l 0 $W; lappend log $kept",
            "set l [either $l [list $V $W 3 4] $i]",
            "either $l $m $i; lset l 1 $W",
            "set V [either $W {a word that is too long to be inline} $i]",
        ][..])).prop_map(|(v, w, text)| text.replace('V', v).replace('W', w)),
        2 => (1..12, variable(), literal()).prop_map(|(when, name, value)| format!("if {{$i == {when}}} {{set {name} {value}}}")),
        2 => (1..12, variable(), select(UPSETS)).prop_map(|(when, name, upset)| format!("if {{$i == {when}}} {{{}}}", upset.replace('V', name))),
    ];
    simple.prop_recursive(2, 4, 2, move |inner| {
        prop_oneof![
            3 => inner.clone().prop_map(|body| format!("catch {{{body}}}")),
            3 => (value(), inner.clone(), inner.clone()).prop_map(|(test, a, b)| format!("if {{{test}}} {{{a}}} else {{{b}}}")),
            1 => (value(), select(&["break", "continue"][..])).prop_map(|(test, exit)| format!("if {{$i % 7 == 6 && {test}}} {exit}")),
            2 => inner.prop_map(|body| format!("for {{set j 0}} {{$j < 3}} {{incr j}} {{{body}}}")),
        ]
    })
}

/// A program whose loop runs so many times, in global code or in one of the sorts of call.
pub fn program(rounds: usize) -> impl Strategy<Value = String> {
    let places = [
        "BODY",
        "proc main {} {BODY}; catch main first; list $first [main]",
        "proc main {} {BODY}; main",
        "apply {{} {BODY}}",
        "namespace eval inner {BODY}",
        "set last [coroutine next apply {{} {BODY}}]; while {[llength [info commands next]]} {set last [next 3]}; set last",
        #[cfg(feature = "oo")]
        "oo::class create Main {variable a; method run {} {BODY}}; [Main new] run",
    ];
    let statements = proptest::collection::vec((statement(), proptest::bool::weighted(0.6)), 1..5);
    let in_helper = || expression(&["x", "y"], &["::tcl::mathfunc::max"]);
    let helper = (in_helper(), in_helper(), in_helper(), any::<bool>()).prop_map(|(test, a, b, branches)| {
        match branches {
            true => {
                format!("if {{{test}}} {{return [expr {{{a}}}]}}; set x [expr {{{b}}}]; incr y; return $x")
            }
            false => format!("expr {{{a}}}"),
        }
    });
    (select(places.to_vec()), statements, helper, [literal(), literal(), literal()]).prop_map(
        move |(place, statements, helper, [a, b, c])| {
            let guarded = |(text, is_caught): (String, bool)| if is_caught { format!("catch {{{text}}}") } else { text };
            let statements: Vec<_> = statements.into_iter().map(guarded).collect();
            let body = format!(
                "set a {a}; set b {b}; set c {c}; set l [list 1 2 3 4]; set m [list [list 1 2] [list 3 4.5]]; set log {{}}
                for {{set i 0}} {{$i < {rounds}}} {{incr i}} {{\n{}\nset ::reached $i}}
                list $a $b $c $l $m $log",
                statements.join("\n")
            );
            format!(
                "set g 1; set shared 5; set heard 0; set reached {{}}
                proc helper {{x y}} {{{helper}}}
                proc descend {{x y}} {{if {{$y < 1}} {{return $x}}; expr {{[descend $x [expr {{$y % 60 - 1}}]] + 1}}}}
                proc either {{x y n}} {{if {{$n % 3}} {{return $x}}; set z $y; return $z}}
                proc twice {{x y}} {{expr {{[helper $x $y] - [helper $y 1]}}}}
                proc meddle name {{upvar 1 $name v; set v 1.5}}
                proc pause x {{if {{[info coroutine] ne {{}}}} {{yield $x}} else {{return $x}}}}\n{}",
                place.replace("BODY", &body)
            )
        },
    )
}
