use std::cell::Cell;
use std::rc::Rc;

use tcl_safe::convert::State;
use tcl_safe::{Builder, Error, Sandbox};

use crate::{code_of, expect};

#[derive(Clone, Default)]
struct Cart(Vec<String>);

fn shop() -> Builder {
    Sandbox::builder().function("add", |item: &str, mut cart: State<Cart>| {
        cart.0.push(item.to_owned());
        cart.0.clone()
    })
}

#[test]
fn a_fork_gets_a_clone_of_what_the_template_had() -> Result<(), Error> {
    let mut loaded = shop().state(Cart::default()).build()?;
    loaded.eval("add bag")?;
    let template = loaded.template()?;
    loaded.eval("add later")?;
    let (mut first, mut second) = (template.fork()?, template.fork()?);
    expect(&mut first, &[("add tea", "bag tea")]);
    second.state_mut::<Cart>().unwrap().0.push("gift".into());
    expect(&mut second, &[("add cake", "bag gift cake")]);
    assert_eq!(first.state::<Cart>().unwrap().0, ["bag", "tea"]);
    expect(&mut first.template()?.fork()?, &[("add jam", "bag tea jam")]);
    Ok(())
}

#[test]
fn fresh_state_is_made_once_by_each_that_needs_it() -> Result<(), Error> {
    let made = Rc::new(Cell::new(0));
    let count = made.clone();
    let make = move || {
        count.set(count.get() + 1);
        Cart::default()
    };
    let mut loaded = shop().fresh_state(make).build()?;
    loaded.eval("add bag; add box")?;
    let template = loaded.template()?;
    let (mut first, mut second) = (template.fork()?, template.fork()?);
    assert_eq!(made.get(), 1);
    expect(&mut first, &[("add tea", "tea")]);
    second.set_state(Cart(vec!["own".into()]));
    expect(&mut second, &[("add tea", "own tea")]);
    assert_eq!(made.get(), 2);
    Ok(())
}

#[test]
fn state_with_no_rule_stays_with_its_sandbox() -> Result<(), Error> {
    let mut sandbox = shop().build()?;
    assert_eq!(code_of(&mut sandbox, "add tea"), "HOST STATE");
    sandbox.set_state(Cart::default());
    expect(
        &mut sandbox,
        &[("add tea", "tea"), ("interp create c; c alias add add; c eval {add jam}", "tea jam")],
    );
    assert!(sandbox.template()?.fork()?.state::<Cart>().is_none());
    Ok(())
}

#[test]
fn misuse_of_state_is_an_error_that_leaves_it_usable() -> Result<(), Error> {
    let mut sandbox = shop()
        .state(Cart::default())
        .function("twice", |_: State<Cart>, _: State<Cart>| ())
        .function("panics", |_: State<Cart>| -> u8 { std::panic::resume_unwind(Box::new(())) })
        .build()?;
    assert_eq!(code_of(&mut sandbox, "twice"), "HOST BUSY");
    assert_eq!(code_of(&mut sandbox, "panics"), "HOST PANIC");
    expect(&mut sandbox, &[("add tea", "tea")]);
    Ok(())
}
