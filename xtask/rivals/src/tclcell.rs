//! The cases for Tclcell.

use tcl_safe::Sandbox;

use crate::Case;

fn sandbox() -> Sandbox {
    Sandbox::builder().function("add", |a: i64, b: i64| a + b).build().unwrap()
}

pub fn procedure() -> Case {
    let mut sandbox = sandbox();
    sandbox.eval("proc sum {a b} {expr {$a + $b}}").unwrap();
    Box::new(move |count| (0..count).fold(0, |total, _| sandbox.call("sum", (total, 1)).unwrap()))
}

pub fn function() -> Case {
    let mut sandbox = sandbox();
    let body = "set total 0; for {set i 0} {$i < $n} {incr i} {set total [add $total 1]}; return $total";
    sandbox.eval(&format!("proc repeat {{n}} {{{body}}}")).unwrap();
    Box::new(move |count| sandbox.call("repeat", (count,)).unwrap())
}

pub fn build() -> Case {
    Box::new(|count| (0..count).map(|_| drop(std::hint::black_box(sandbox()))).count() as i64)
}
