//! The cases for mlua.

use mlua::{Function, Lua};

use crate::Case;

fn engine() -> Lua {
    let lua = Lua::new();
    lua.globals().set("add", lua.create_function(|_, (a, b): (i64, i64)| Ok(a + b)).unwrap()).unwrap();
    lua
}

/// The function is looked up once, as a careful host would.
fn define(source: &str) -> (Lua, Function) {
    let lua = engine();
    let function = lua.load(source).eval().unwrap();
    (lua, function)
}

pub fn procedure() -> Case {
    let defined = define("return function(a, b) return a + b end");
    Box::new(move |count| {
        let (_lua, sum) = &defined;
        (0..count).fold(0, |total, _| sum.call((total, 1)).unwrap())
    })
}

pub fn function() -> Case {
    let defined = define("return function(n) local t = 0; for i = 1, n do t = add(t, 1) end; return t end");
    Box::new(move |count| {
        let (_lua, repeat) = &defined;
        repeat.call(count).unwrap()
    })
}

pub fn build() -> Case {
    Box::new(|count| (0..count).map(|_| drop(std::hint::black_box(engine()))).count() as i64)
}
