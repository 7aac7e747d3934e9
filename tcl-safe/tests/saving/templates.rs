//! A fork that is saved as its differences from its template.

use tcl_safe::{Limits, Sandbox, StateError, Template};

use crate::{bytes_of, changes_of, flaw, restore, run, sandbox_with};

const RULES: &str = "
    for {set i 0} {$i < 500} {incr i} {proc rule$i {} [list return $i]; set table($i) [list row $i]}
    oo::class create Account {method kind {} {return plain}; destructor {incr ::closed}}
    Account create house; Account create spare
    namespace eval lib {namespace export *; proc help {} {return help}; variable old 1}
    namespace eval gone {proc p {} {}}
    namespace import lib::help; interp alias {} first {} rule0; trace add command rule1 delete {incr ::closed;#}
    set closed 0";

fn template(script: &str) -> Template {
    sandbox_with(script).template().unwrap()
}

#[test]
fn only_the_changes_are_stored() {
    let mut fork = template(RULES).fork().unwrap();
    assert!(changes_of(&fork).len() < 64);
    let changes =
        "set table(7) changed; unset table(8) lib::old; rename rule1 {}; rename first {}; spare destroy
        oo::define Account method kind {} {return rich}; Account create mine
        proc lib::help {} {return more}; namespace delete gone; rename house home";
    fork.eval(changes).unwrap();
    let (state, whole) = (changes_of(&fork), bytes_of(&fork));
    assert!(state.len() < 700 && whole.len() > 10_000, "{} and {} bytes", state.len(), whole.len());

    let question = "list $table(7) $table(9) [array size table] [info vars lib::*] [rule2] [info commands rule1] $closed \
        [home kind] [info class instances Account] [help] [namespace exists gone] [interp aliases]";
    let answer = "changed {row 9} 499 {} 2 {} 2 rich {::home ::mine} more 0 {}";
    for mut sandbox in [fork, template(RULES).restore(&state[..]).unwrap(), restore(&whole).unwrap()] {
        assert_eq!(sandbox.eval(question).unwrap(), answer);
    }
}

#[test]
fn changes_are_refused_on_another_template() {
    let state = changes_of(&template(RULES).fork().unwrap());
    let additions = [
        "set table(1) other",
        "proc rule3 {} {}",
        "interp alias {} first {} rule2",
        "oo::objdefine house filter kind",
    ];
    for addition in additions {
        let other = template(&format!("{RULES}; {addition}"));
        assert!(matches!(flaw(other.restore(&state[..])), StateError::OtherTemplate), "{addition}");
    }
    assert_eq!(restore(&state).unwrap_err().to_string(), "saved state is for another template");

    let set_up = |script: &'static str| Sandbox::builder().setup(move |interp| interp.eval(script).map(drop));
    let state = changes_of(&run(set_up("set rate 1"), "set own 1"));
    assert_eq!(set_up("set rate 1").restore(&state[..]).unwrap().eval("set own").unwrap(), "1");
    assert!(matches!(flaw(set_up("set rate 2").restore(&state[..])), StateError::OtherTemplate));
}

#[test]
fn a_template_is_the_same_whatever_its_authority_and_however_it_holds_values() {
    let state = changes_of(&template("set l [list a [expr {1 + 1}]]").fork().unwrap());
    let other = Sandbox::builder().limits(Limits::none()).function("extra", || 1).capture_output(10);
    assert!(run(other, "set l {a 2}").template().unwrap().restore(&state[..]).is_ok());

    let huge = template("set l x; for {set i 0} {$i < 40} {incr i} {set l [list $l $l]}");
    assert!(huge.restore(&changes_of(&huge.fork().unwrap())[..]).is_ok());
}

#[test]
fn a_whole_state_gets_nothing_that_scripts_put_in_the_template() {
    let state = bytes_of(&sandbox_with("set own 1"));
    assert_eq!(template(RULES).restore(&state[..]).unwrap().eval("list $own [info procs]").unwrap(), "1 {}");
}
