//! The cases for Rhai.

use rhai::{Engine, Scope};

use crate::Case;

fn engine() -> Engine {
    let mut engine = Engine::new();
    engine.register_fn("add", |a: i64, b: i64| a + b);
    engine
}

pub fn procedure() -> Case {
    let (engine, mut scope) = (engine(), Scope::new());
    let code = engine.compile("fn sum(a, b) { a + b }").unwrap();
    Box::new(move |count| {
        (0..count).fold(0, |total, _| engine.call_fn(&mut scope, &code, "sum", (total, 1_i64)).unwrap())
    })
}

pub fn function() -> Case {
    let (engine, mut scope) = (engine(), Scope::new());
    let code = engine.compile("fn repeat(n) { let t = 0; for i in 0..n { t = add(t, 1); } t }").unwrap();
    Box::new(move |count| engine.call_fn(&mut scope, &code, "repeat", (count,)).unwrap())
}

pub fn build() -> Case {
    Box::new(|count| (0..count).map(|_| drop(std::hint::black_box(engine()))).count() as i64)
}
