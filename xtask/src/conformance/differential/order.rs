//! Generates runs of additions and removals in an array or a namespace, each ended by its listings.

use fastrand::Rng;

use super::case::Case;
use super::values::pick;

/// Steps are written with `$k` for a name. The first of each kind adds it, and the second removes it.
struct Kind {
    setup: &'static str,
    steps: &'static [&'static str],
    listings: &'static str,
}

const KINDS: &[Kind] = &[
    Kind {
        setup: "array set a {}",
        steps: &[
            "set a($k) 1",
            "unset -nocomplain a($k)",
            "array set a [list $k 1 x$k 2]",
            "if {![info exists a($k)]} {incr a($k)}",
            "if {![info exists [list a]($k)]} {set a($k) 1}",
            "lappend a(l$k) x",
            "catch {set a($k)}",
            "array unset a $k*",
            "apply {k {upvar 1 a($k) v; set v 1}} $k",
        ],
        listings: "[array names a] [array get a *1*] [array statistics a] \
            [set s [array startsearch a]; lmap _ [array names a] {array nextelement a $s}]",
    },
    Kind {
        setup: "array set ::n::a {}",
        steps: &[
            "if {![info exists ::n::a($k)]} {set ::n::a($k) 1}",
            "if {[info exists ::n::a($k)]} {unset ::n::a($k)}",
            "namespace eval ::n [list if 1 [list info exists a($k)]]",
        ],
        listings: "[array names ::n::a] [array statistics ::n::a]",
    },
    Kind {
        setup: "",
        steps: &["proc ::n::$k {} {}", "catch {rename ::n::$k {}}", "catch {rename ::n::$k ::n::x$k}"],
        listings: "[info commands ::n::*] [info procs ::n::*1*] [namespace eval ::n {namespace export *}] \
            [namespace eval ::n::in {namespace import ::n::*; info procs}]",
    },
    Kind {
        setup: "",
        steps: &[
            "set ::n::$k 1",
            "unset -nocomplain ::n::$k",
            "namespace eval ::n [list variable $k]",
            "set ::n::a${k}(x) 1",
        ],
        listings: "[info vars ::n::*]",
    },
    Kind {
        setup: "",
        steps: &["namespace eval ::n::$k {}", "catch {namespace delete ::n::$k}"],
        listings: "[namespace children ::n] [namespace children ::n *1*]",
    },
];

pub fn case(rng: &mut Rng) -> Case {
    let kind = &KINDS[rng.usize(..KINDS.len() + 2).saturating_sub(2)];
    let (prefix, range) =
        (pick(rng, &["", "key", r"\u00e9", r"\u20ac", "a.rather.long.name."]), 4 << rng.u32(..8));
    let mut body = format!("namespace eval ::n {{}}; {}", kind.setup);
    for _ in 0..rng.usize(1..8) {
        let names: Vec<_> =
            (0..rng.usize(..range)).map(|_| format!("{prefix}{}", rng.usize(..range))).collect();
        let choices = if rng.bool() { &kind.steps[..2] } else { kind.steps };
        body += &format!("; foreach k {{{}}} {{{}}}", names.join(" "), pick(rng, choices));
    }
    Case::new(&format!("alone {{apply {{{{}} {{{body}; list {}}}}}}}", kind.listings))
}
