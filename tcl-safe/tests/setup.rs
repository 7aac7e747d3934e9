//! What `Builder::setup` changes reaches the sandbox and its forks.

use std::cell::Cell;
use std::rc::Rc;

use tcl_core::{Extension, Limit, Value};
use tcl_safe::{Builder, Limits, Sandbox};

/// The sandbox, a fork of it, and a fork of that.
fn generations(builder: Builder) -> [Sandbox; 3] {
    let built = builder.build().unwrap();
    let fork = built.template().unwrap().fork().unwrap();
    let last = fork.template().unwrap().fork().unwrap();
    [built, fork, last]
}

#[test]
fn the_stack_allowance_holds_on_a_small_thread() {
    let recurse = || {
        let builder = Sandbox::builder().setup(|interp| {
            interp.set_stack_allowance(128 << 10);
            Ok(())
        });
        for mut sandbox in generations(builder) {
            let error = sandbox.eval("proc again {a b} {lsort -command again {1 2}}; again 1 2").unwrap_err();
            assert!(error.to_string().contains("too many nested"), "{error}");
        }
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(recurse).unwrap().join().unwrap();
}

#[test]
fn the_limit_handler_is_asked() {
    let asked = Rc::new(Cell::new(0));
    let count = asked.clone();
    let builder = Sandbox::builder().limits(Limits::new().work(1000)).setup(|interp| {
        interp.budget().set_handler(&[Limit::Work], move |interp, _| {
            count.set(count.get() + 1);
            interp.budget().set_work_limit(None);
        });
        Ok(())
    });
    for mut sandbox in generations(builder) {
        assert_eq!(sandbox.eval("for {set i 0} {$i < 5000} {incr i} {}; set i").unwrap(), "5000");
    }
    assert_eq!(asked.get(), 3);
}

#[test]
fn an_engine_extension_is_forked() {
    #[derive(Clone, Default)]
    struct Tenant(i64);

    impl Extension for Tenant {
        fn fork(&self) -> Option<Box<dyn Extension>> {
            Some(Box::new(self.clone()))
        }
    }

    let builder = Sandbox::builder()
        .command("tenant", |interp, _| Ok(Value::from(interp.engine_extension_mut::<Tenant>().0)))
        .setup(|interp| {
            interp.engine_extension_mut::<Tenant>().0 = 7;
            Ok(())
        });
    for mut sandbox in generations(builder) {
        assert_eq!(sandbox.eval("tenant").unwrap(), "7");
    }
}
