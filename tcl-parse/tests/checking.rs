//! Checking a script without running it.

use tcl_parse::check;

/// Each `^` stands just before a fault, and is no part of the script.
const CASES: &[&str] = &[
    "puts {oops} [list \"a\"] $b(c)",
    "puts ^{oops",
    "puts \"a\"^b; puts {c}^d\nputs ^\"f\nputs ^{e",
    "proc f {} {\n  while {1 +^} {\n    puts ^\"a\n  }\n  foreach a b {expr {^}}\n}",
    "if {$a}^{\n  expr {1 ^2}\n}^else {\n  expr {1 ^2}\n}",
    "if {^)} then {a {}^b} elseif {1} {a {}^b} else {a {}^b}",
    "if 1 {} {a {}^b}",
    "for {a {}^b} {1 <^} {a {}^b} {a {}^b}",
    "switch -glob -- $x {\n  {{}a} - \\\n  b {a {}^b}\n}",
    "switch $x a {a {}^b} {{}b} {}",
    "switch $x {a {}^b}",
    "try {a {}^b} trap {{}b} {} {a {}^b} on ok {} {a {}^b} finally {a {}^b}",
    "puts \"é [catch {a {}^b}] $a([expr {1 +^}])\"",
    "expr {[if 1 {a {}^b}] + 1}",
    "namespace eval n {dict for {k v} $d {after 1 {a {}^b}}}",
    "coroutine c apply {{{a {}}} {a {}^b} ::}",
    "oo::class create C {\n  method m {} {a {}^b}\n  self method m {} {a {}^b}\n}",
    "oo::define C constructor {} {a {}^b}",
    "subst {a ^[b}",
    // None of this is code, as far as anyone can tell.
    "set a {\"b\"c}; method m {} {a {}b}; if 0 {\"a\"b}; while {*}$a {1 +}; after cancel {{}a}",
];

#[test]
fn every_fault_is_found_at_its_place() {
    for marked in CASES {
        let source = marked.replace('^', "");
        let mut found = source.clone();
        check(&source).iter().rev().for_each(|error| found.insert(error.offset(), '^'));
        assert_eq!(found, *marked);
    }
}

#[test]
fn an_error_shows_its_line() {
    let [error] = &check("list\r\n\tputs «é» {a}b\r\n")[..] else { panic!() };
    assert_eq!(error.to_string(), "2:14: extra characters after close-brace");
    assert_eq!(error.excerpt().to_string(), "    2 |  puts «é» {a}b\n      |              ^");
}

#[test]
fn a_source_that_would_take_quadratic_time_is_given_up() {
    let nested = "if 1 {".repeat(5000) + &"}".repeat(5000);
    for source in [nested, "{\n".repeat(5000), "{}a\n".repeat(5000)] {
        let errors = check(&source);
        assert!(errors.len() <= 1001);
        assert!(errors.last().unwrap().message().starts_with("too many errors or levels"));
    }
}
