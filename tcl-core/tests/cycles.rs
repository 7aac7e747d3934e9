//! Values that could keep themselves alive through the code cached in them.

use tcl_core::Interp;

#[test]
fn a_script_that_evaluates_its_only_word_is_freed() {
    let mut interp = Interp::from_snapshot(&Interp::new().snapshot().unwrap()).unwrap();
    let budget = interp.budget().clone();
    interp.eval("namespace unknown catch; catch a_rather_long_unknown_name; list").map(drop).unwrap();
    assert!(budget.memory_used() > 0);
    drop(interp);
    assert_eq!(budget.memory_used(), 0);
}
