use std::rc::Rc;

use tcl_safe::convert::{Rest, State, named};
use tcl_safe::{Builder, Error, Limit, Limits, Object, ObjectType, Sandbox};

use crate::{code_of, expect};

#[derive(Clone)]
struct Stack {
    items: Vec<i64>,
    /// Its count tells how many stacks there are.
    _alive: Rc<()>,
}

impl Stack {
    fn len(&self) -> usize {
        self.items.len()
    }
}

struct Token;

fn stack_type() -> ObjectType<Stack> {
    let make = |alive: State<Rc<()>>, items: Rest<i64>| match items.contains(&13) {
        true => Err("unlucky"),
        false => Ok(Stack { items: items.0, _alive: alive.clone() }),
    };
    ObjectType::new("Stack")
        .constructor(named(["item"], make))
        .method("push", named(["item"], |stack: &mut Stack, item: i64| stack.items.push(item)))
        .method("grow", |stack: &mut Stack, count: usize| stack.items.resize(count, 0))
        .method("size", Stack::len)
        .method("copy", |stack: &Stack| Object::new(stack.clone()))
        .method("same", |stack: &Stack, other: Object<Stack>| {
            other.borrow().map(|other| other.items == stack.items)
        })
        .method("drain", |stack: &mut Stack, other: Object<Stack>| {
            other.borrow_mut().map(|mut other| stack.items.append(&mut other.items))
        })
        .method("panic", |_: &mut Stack, _: &str| -> u8 { std::panic::resume_unwind(Box::new(())) })
        .heap_size(|stack| stack.items.capacity() * size_of::<i64>())
}

fn builder(alive: &Rc<()>, stacks: ObjectType<Stack>) -> Builder {
    Sandbox::builder()
        .state(alive.clone())
        .object_type(stacks)
        .object_type(ObjectType::<Token>::new("Token"))
        .function("token", || Object::new(Token))
        .function("same", |stack: Object<Stack>| stack)
        .function("sizes", |stacks: Vec<Object<Stack>>| {
            stacks.iter().map(|stack| Ok(stack.borrow()?.len())).collect::<tcl_safe::TclResult<Vec<_>>>()
        })
        .function("fill", |stack: Object<Stack>, count: usize| {
            stack.borrow_mut().map(|mut stack| stack.items.resize(count, 0))
        })
}

fn sandbox() -> Result<Sandbox, Error> {
    builder(&Rc::default(), stack_type()).build()
}

#[test]
fn scripts_make_call_and_pass_objects() -> Result<(), Error> {
    expect(
        &mut sandbox()?,
        &[
            ("set a [Stack new 1 2]", "::Stack#1"),
            ("$a push 3; set b [$a copy]; $b push 4; sizes [list $a $b]", "3 4"),
            ("list [$a same $b] [$a same $a]", "0 1"),
            ("$a drain $b; sizes [list $a $b]", "7 0"),
            ("namespace eval n {Stack create s 5}", "::n::s"),
            ("rename n::s moved; same moved", "::moved"),
            ("namespace export moved; namespace eval m {namespace import ::moved}; same m::moved", "::moved"),
            ("apply {{} {[token] destroy}}; info commands Token*", ""),
        ],
    );
    Ok(())
}

#[test]
fn misuse_gets_a_clear_error() -> Result<(), Error> {
    let mut sandbox = sandbox()?;
    expect(
        &mut sandbox,
        &[
            ("Stack create s", "::s"),
            ("Stack", r#"!wrong # args: should be "Stack method ?arg ...?""#),
            ("Stack make", r#"!unknown method "make": must be create or new"#),
            ("Stack create", r#"!wrong # args: should be "Stack create objectName ?arg ...?""#),
            ("Stack create {}", "!object name must not be empty"),
            ("Stack create set", r#"!can't create object "set": command already exists with that name"#),
            ("Stack new x", r#"!expected integer but got "x""#),
            ("Stack new 13", "!unlucky"),
            ("s", r#"!wrong # args: should be "s method ?arg ...?""#),
            ("s push", r#"!wrong # args: should be "s push item""#),
            ("s destroy now", r#"!wrong # args: should be "s destroy""#),
            ("[token] x", r#"!unknown method "x": must be destroy"#),
            ("s x", r#"!unknown method "x": must be copy, destroy, drain, grow, panic, push, same or size"#),
            ("s drain s", "!object is already in use"),
            ("Token new", r#"!invalid command name "Token""#),
        ],
    );
    assert_eq!(code_of(&mut sandbox, "s panic now"), "HOST PANIC");
    expect(&mut sandbox, &[("s push 1; s size", "1")]);
    assert!(sandbox.set("unknown", Object::new(1u8)).is_err());
    Ok(())
}

#[test]
fn an_object_cannot_be_forged_or_outlived() -> Result<(), Error> {
    let mut sandbox = sandbox()?;
    expect(
        &mut sandbox,
        &[
            ("proc ::Stack#1 args {}; same ::Stack#1", r#"!expected Stack object but got "::Stack#1""#),
            ("set s [Stack new]", "::Stack#2"),
            ("same [token]", r#"!expected Stack object but got "::Token#3""#),
            ("interp alias {} other {} $s; same other", r#"!expected Stack object but got "other""#),
            ("$s destroy; Stack new; $s size", r#"!invalid command name "::Stack#2""#),
            ("same $s", r#"!expected Stack object but got "::Stack#2""#),
        ],
    );
    let kept: Object<Stack> = sandbox.eval_as("Stack create kept 1")?;
    assert_eq!(sandbox.call::<Vec<usize>>("sizes", ([&kept],))?, [1]);
    let Err(Error::Script(error)) = self::sandbox()?.set("stolen", &kept) else { panic!("it is not theirs") };
    assert_eq!(error.message(), "object belongs to another interpreter");

    let borrowed = kept.borrow()?;
    sandbox.eval("kept destroy")?;
    assert_eq!(borrowed.items, [1]);
    drop(borrowed);
    assert!(kept.has_ended() && kept.borrow().is_err() && sandbox.set("gone", &kept).is_err());
    Ok(())
}

#[test]
fn every_end_drops_the_value() -> Result<(), Error> {
    let alive = Rc::default();
    let mut sandbox = builder(&alive, stack_type()).build()?;
    let before = Rc::strong_count(&alive);
    let ends = ["n::s destroy", "rename n::s {}", "proc n::s {} {}; rename n::s {}", "namespace delete n"];
    for end in ends {
        let _kept: Object<Stack> = sandbox.eval_as("Stack create n::s")?;
        assert_eq!(Rc::strong_count(&alive), before + 1);
        sandbox.eval(end)?;
        assert_eq!(Rc::strong_count(&alive), before, "after {end}");
    }
    let kept: Object<Stack> = sandbox.eval_as("Stack new")?;
    drop(sandbox);
    assert!(kept.has_ended());
    assert_eq!(Rc::strong_count(&alive), 1);
    Ok(())
}

#[test]
fn a_destroy_method_can_refuse() -> Result<(), Error> {
    let stacks = stack_type().method("destroy", |stack: &mut Stack| stack.items.pop().ok_or("empty"));
    expect(
        &mut builder(&Rc::default(), stacks).build()?,
        &[("Stack create s; s destroy", "!empty"), ("s push 4; list [s destroy] [info commands s]", "4 {}")],
    );
    Ok(())
}

#[test]
fn objects_count_against_the_memory_limit() -> Result<(), Error> {
    let limited = || builder(&Rc::default(), stack_type()).limits(Limits::none().memory(1 << 20)).build();
    let hungry = [
        "while 1 {Stack new}",
        "while 1 token",
        "while 1 {s push 1}",
        "fill s 200000; list",
        "s grow 200000; list",
    ];
    for script in hungry {
        let mut sandbox = limited()?;
        sandbox.eval("Stack create s")?;
        assert!(matches!(sandbox.eval(script), Err(Error::Limit(Limit::Memory))), "{script}");
    }
    expect(&mut limited()?, &[("time {Stack create s; s grow 100000; s destroy} 50; list", "")]);
    Ok(())
}

#[test]
fn forks_get_clones_or_a_refusal() -> Result<(), Error> {
    let mut loaded = builder(&Rc::default(), stack_type().cloneable()).build()?;
    let original: Object<Stack> = loaded.eval_as("set s [Stack new 1]; $s grow 10000; set s")?;
    let template = loaded.template()?;
    let (mut first, mut second) = (template.fork()?, template.fork()?);
    expect(&mut first, &[("$s push 2; $s size", "10001"), ("$s destroy; Stack new", "::Stack#2")]);
    expect(&mut second, &[("$s size", "10000")]);
    assert!(second.usage().memory > 80_000 && second.set("other", &original).is_err());
    assert_eq!(original.borrow()?.len(), 10_000);

    loaded.eval("set t [token]")?;
    let refusal = loaded.template().unwrap_err().to_string();
    assert_eq!(refusal, r#"cannot copy an interpreter that has the Token object "::Token#2""#);
    loaded.eval("$t destroy")?;
    loaded.template().map(drop)
}
