//! A command that the compiler knows does what the same command does when it is called indirectly.

mod seeded;

use proptest::prelude::*;
use proptest::sample::select;
use tcl_core::{Interp, Result, Value};

/// Commands over the variables `v` (any value), `i` and `j` (indices or keys), and `w` (any value).
const COMMANDS: &[&str] = &[
    "lindex $v $i",
    "lindex $v $i $j",
    "llength $v",
    "lrange $v $i $j",
    "lreplace $v $i $j $w",
    "linsert $v $i $w",
    "lrange $v[set v {}] $i $j",
    "lreplace $v[set v {}] $i $j $w",
    "list $v $w",
    "lassign $v w v",
    "lset v $i $w",
    "lset v $i $j $w",
    "lset v $i $v",
    "lset missing $i $w",
    "lappend v $w",
    "lappend v $w $v",
    "append v $w $v",
    "incr v $i",
    "set v $w",
    "unset v",
    "foreach {i j} $v {lappend w $j}",
    "lmap i $v j $w {list $i $j}",
    "expr {$v + $i}",
    "expr {$v < $w ? $i in $v : -$j}",
    "if {$v} {set i} else {set j}",
    "catch {lindex $v $i} w",
    "dict get $v $i",
    "dict get $v $i $j",
    "dict exists $v $i $j",
    "dict set v $i $w",
    "dict set v $i $j $v",
    "dict unset v $i",
    "dict incr v $i $j",
    "dict lappend v $i $w",
    "dict append v $i $w",
    "dict for {i j} $v {lappend w $j; dict set v $i 0}",
    "dict map {i j} $v {list $j $w}",
    "dict with v {set w 1}",
    "dict with v $i {unset -nocomplain 1; error $w}",
    "dict update v $i j 0 w {set v $w; continue}",
    "dict update v $i j {set j $w}",
];

/// Commands that may reuse their first argument when the result replaces it.
const REPLACING: &[&str] = &[
    "lrange $v $i $j",
    "lreplace $v $i $j $w",
    "lreplace $v $i $j $v",
    "linsert $v $i $w $v",
    "linsert $v $i $w",
    "dict remove $v $i",
    "dict replace $v $i $w",
    "dict replace $v $i $v",
];

/// Scripts that make values, so that each is tried as text and in its internal form.
const VALUES: &[&str] = &[
    "{}",
    "1",
    "9223372036854775807",
    "2.5",
    "word",
    "{0  1 1   2}",
    "{{a b} {c d}}",
    "\\{",
    "[list 0 1 1 2]",
    "[list [list 0 1] [list 1 2] x]",
    "[lrepeat 2 [list 0 0]]",
    "[dict create 0 [dict create 1 2] 1 7]",
];

const INDICES: &[&str] = &["0", "1", "2", "-1", "end", "end+1", "{}", "{0 1}", "01", "x", "4294967297"];

/// The completion, result and error code of `command`, and the variables afterwards.
fn outcome(command: &str, arguments: &str) -> Result<Value> {
    Interp::new().eval(format!(
        "apply {{{{v w i j}} {{
            set indirectly {{}}
            set code [catch {{{command}}} result options]
            set error [if {{$code == 1}} {{lrange [dict get $options -errorcode] 0 0}}]
            list $code $result $error [lmap name {{v w i j}} {{if {{[info exists $name]}} {{list [set $name]}}}}]
        }}}} {arguments}"
    ))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, ..seeded::config() })]

    #[test]
    fn reusing_an_argument_equals_copying_it(
        command in select(REPLACING),
        copy in select(&["lreverse", "dict replace"][..]),
        (v, w) in (select(VALUES), select(&["[set v]", "x"][..])),
        (i, j) in (select(INDICES), select(INDICES)),
    ) {
        let arguments = format!("{v} {{}} {i} {j}");
        let script = |prefix| format!("set v [{copy} $v]; set w {w}; set v [{prefix}{command}]; list");
        let (direct, indirect) = (script(""), script("${indirectly}"));
        prop_assert_eq!(outcome(&direct, &arguments)?.text()?, outcome(&indirect, &arguments)?.text()?);
    }

    #[test]
    fn an_inlined_command_equals_an_indirect_call(
        command in select(COMMANDS),
        (v, w) in (select(VALUES), select(VALUES)),
        (i, j) in (select(INDICES), select(INDICES)),
    ) {
        let arguments = format!("{v} {w} {i} {j}");
        let indirect = format!("${{indirectly}}{command}");
        prop_assert_eq!(outcome(command, &arguments)?.text()?, outcome(&indirect, &arguments)?.text()?);
        // A result that is thrown away is compiled differently.
        let (direct, indirect) = (format!("{command}; list"), format!("{indirect}; list"));
        prop_assert_eq!(outcome(&direct, &arguments)?.text()?, outcome(&indirect, &arguments)?.text()?);
    }
}
