//! Prepared scripts and formulas.

use tcl_safe::{Error, Limit, Limits, Profile, Sandbox};

#[test]
fn forks_share_the_code_and_nothing_else() {
    let mut loaded = Sandbox::builder().build().unwrap();
    loaded.eval("set seen {}").unwrap();
    let template = loaded.template().unwrap();
    let source = "foreach x $input {lappend seen [expr {$x * 2}]}; set seen";
    let script = template.prepare("double", source).unwrap();
    let mut forks = [1, 2].map(|input| {
        let mut fork = template.fork().unwrap();
        fork.set("input", input).unwrap();
        fork
    });
    for wanted in [["2", "4"], ["2 2", "4 4"]] {
        assert_eq!(forks.each_mut().map(|fork| fork.run_script::<String>(&script).unwrap()), wanted);
        assert_eq!(forks[0].usage().work, forks[1].usage().work);
    }
    let prepared = forks[0].usage().work;
    forks[0].eval(source).unwrap();
    assert!(prepared * 2 < forks[0].usage().work, "{prepared} against {:?}", forks[0].usage());
}

#[test]
fn a_script_means_what_the_sandbox_that_runs_it_says() {
    let mut plain = Sandbox::builder().build().unwrap();
    let script = plain.prepare("s", "\nlappend items a").unwrap();
    let mut changed = Sandbox::builder().build().unwrap();
    changed.eval("proc lappend args {return mine}").unwrap();
    assert_eq!(changed.run_script::<String>(&script).unwrap(), "mine");

    let mut hidden = Sandbox::builder().profile(Profile::default().hide("lappend")).build().unwrap();
    assert_eq!(hidden.run_script::<()>(&script).unwrap_err().to_string(), "invalid command name \"lappend\"");
    assert_eq!(hidden.traceback().unwrap().frames()[0].to_string(), "s:2:1");
    assert_eq!(plain.run_script::<String>(&script).unwrap(), "a");
}

#[test]
fn preparing_runs_nothing_and_keeps_to_the_limits() {
    let mut sandbox = Sandbox::builder().limits(Limits::new().work(10_000)).build().unwrap();
    let Err(Error::Script(error)) = sandbox.prepare("s", "set ran 1\nputs {oops") else { panic!() };
    assert_eq!((error.message(), error.line()), ("missing close-brace", 2));
    assert_eq!(error.traceback().frames()[0].to_string(), "s:2:6");
    assert_eq!(sandbox.eval("info exists ran").unwrap(), "0");
    assert!(matches!(sandbox.prepare("s", &"list a\n".repeat(50_000)), Err(Error::Limit(Limit::Work))));
    let spin = sandbox.prepare("s", "while 1 {}").unwrap();
    assert!(matches!(sandbox.run_script::<()>(&spin), Err(Error::Limit(Limit::Work))));
}

#[test]
fn a_formula_has_variables_and_functions_and_no_commands() {
    let mut sandbox = Sandbox::builder().math_function("tax", |net: f64| net / 4.0).build().unwrap();
    sandbox.eval("set net 8; set rate(a) 3; set key a; set sly {[set ran 1]}").unwrap();
    for (formula, wanted) in [
        ("$net + tax($net)", "10.0"),
        ("max($rate($key), 2)", "3"),
        ("{[set ran 1]} eq $sly", "1"),
        ("\"\\[$sly\"", "[[set ran 1]"),
        ("$net / 0", "!divide by zero"),
        ("set(1)", "!invalid command name \"tcl::mathfunc::set\""),
        ("1 +", "!missing operand at _@_\nin expression \"1 +_@_\""),
    ] {
        let found = sandbox.eval_formula(formula).unwrap_or_else(|error| format!("!{error}"));
        assert_eq!(found, wanted);
        assert_eq!(sandbox.traceback().is_some(), wanted.starts_with('!'), "{formula}");
    }
    for formula in
        ["[set ran 1]", "0 && [set ran 1]", "\"a[set ran 1]\"", "$rate($rate([set ran 1]))", "abs([])"]
    {
        let Err(Error::Script(error)) = sandbox.eval_formula::<()>(formula) else { panic!("{formula}") };
        assert_eq!(error.code(), ["TCL", "FORMULA", "COMMAND"]);
        assert_eq!(Some(error.traceback().frames()[0].column() - 1), formula.find('['));
    }
    assert_eq!(sandbox.eval("info exists ran").unwrap(), "0");
}
