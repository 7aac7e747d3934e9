//! The object system in copies of an interpreter, and under limits.
#![cfg(feature = "oo")]

use proptest::prelude::*;
use tcl_core::{Interp, Result};

mod seeded;

const COUNTER: &str = "oo::class create Counter {variable n; method up {} {incr n}}";

fn text(interp: &mut Interp, script: &str) -> Result<String> {
    Ok(interp.eval(script)?.text()?.to_string())
}

#[test]
fn copies_have_their_own_objects() -> Result<()> {
    let mut template = Interp::new();
    template.eval(format!("{COUNTER}; Counter create tally; tally up"))?;
    let snapshot = template.snapshot()?;
    let (mut first, mut second) = (Interp::from_snapshot(&snapshot)?, Interp::from_snapshot(&snapshot)?);

    assert_eq!(text(&mut first, "oo::define Counter method up {} {incr n 10}; tally up")?, "11");
    assert_eq!(text(&mut first, "Counter destroy; info commands tally")?, "");
    assert_eq!(text(&mut second, "list [tally up] [info class instances Counter]")?, "2 ::tally");
    assert_eq!(text(&mut template, "tally up")?, "2");
    Ok(())
}

#[test]
fn a_copy_can_be_the_first_to_use_objects() -> Result<()> {
    let snapshot = Interp::new().snapshot()?;
    for _ in 0..2 {
        let script = format!("{COUNTER}; [Counter new] up");
        assert_eq!(text(&mut Interp::from_snapshot(&snapshot)?, &script)?, "1");
    }
    Ok(())
}

#[test]
fn objects_count_against_the_memory_limit() -> Result<()> {
    let mut interp = Interp::new();
    interp.eval(COUNTER)?;
    interp.budget().set_memory_limit(Some(1 << 20));
    interp.eval("for {set i 0} {$i < 5000} {incr i} {set o [Counter new]; $o up; $o destroy}")?;
    let error = interp.eval("for {set i 0} {$i < 5000} {incr i} {Counter new}").unwrap_err();
    assert_eq!(error.to_string(), "memory limit exceeded");
    Ok(())
}

#[test]
fn a_destructor_that_breeds_is_stopped() -> Result<()> {
    let mut interp = Interp::new();
    interp.eval("oo::class create Hydra {destructor {Hydra new; Hydra new}}; Hydra new")?;
    interp.budget().set_work_limit(Some(200_000));
    assert_eq!(interp.eval("Hydra destroy; list").unwrap_err().to_string(), "work limit exceeded");
    Ok(())
}

#[test]
fn stacked_diamonds_do_not_multiply_the_work() -> Result<()> {
    let mut interp = Interp::new();
    interp.budget().set_work_limit(Some(2_000_000));
    let script = "
        oo::class create C0 {method m {} {return top}}
        for {set i 0} {$i < 50} {} {
            oo::class create L$i [list superclass C$i]
            oo::class create R$i [list superclass C$i]
            oo::class create C[expr {$i + 1}] [list superclass L$i R$i]
            incr i
        }
        [C50 new] m";
    assert_eq!(text(&mut interp, script)?, "top");
    Ok(())
}

#[test]
fn running_out_of_memory_at_any_point_leaves_no_half_made_object() -> Result<()> {
    let script = format!("{COUNTER}; oo::objdefine [Counter create a] mixin Counter; [oo::copy a b] up");
    let check = "lmap o [info class instances oo::class] {oo::copy [$o new]}";
    let snapshot = Interp::new().snapshot()?;
    for room in (0..).step_by(128) {
        let mut interp = Interp::from_snapshot(&snapshot)?;
        interp.budget().set_memory_limit(Some(interp.budget().memory_used() + room));
        let Err(error) = interp.eval(script.as_str()) else { break };
        assert_eq!(error.to_string(), "memory limit exceeded");
        interp.budget().set_memory_limit(None);
        interp.eval("oo::objdefine oo::class export new")?;
        interp.eval(check)?;
    }
    Ok(())
}

/// One change to a small graph of objects, of which any may be missing or of the wrong kind.
fn change() -> impl Strategy<Value = String> {
    let forms = [
        "oo::class create A {method m {} {next}; destructor {B destroy}}",
        "oo::class create A {superclass oo::class}",
        "A create B",
        "A m",
        "A destroy",
        "rename A B",
        "namespace delete [info object namespace A]",
        "oo::copy A B",
        "oo::define A superclass B",
        "oo::define A {mixin B; filter m}",
        "oo::objdefine A mixin B",
        "oo::objdefine A class B",
    ];
    let name = || prop::sample::select(&["a", "b", "c", "d"][..]);
    (prop::sample::select(forms.to_vec()), name(), name())
        .prop_map(|(form, first, second)| form.replace('A', first).replace('B', second))
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn every_object_goes_with_the_root_class(changes in prop::collection::vec(change(), 0..60)) {
        let mut interp = Interp::new();
        for change in changes {
            interp.eval(format!("catch {{{change}}}")).unwrap();
        }
        let left = text(&mut interp, "oo::object destroy; concat [info commands {[a-d]}] [namespace children oo Obj*]");
        prop_assert_eq!(left.unwrap(), "");
    }
}
