//! A text editor's plug-in host: each plug-in has an interpreter of its own, one service, and limits.
//!
//! Run it with `cargo run -p tcl-interp --example plugin_host`.

use tcl_core::{Interp, InterpId, Limit, Result, Value};

const WORK_PER_CALL: u64 = 1_000_000;
const PLUGINS: [(&str, &str); 3] = [
    ("shout", "proc transform {text} {string toupper $text}"),
    ("runaway", "proc transform {text} {while 1 {append text $text}}"),
    ("sign", "proc transform {text} {return \"$text ([setting author])\"}"),
];

fn start(host: &mut Interp, name: &str, source: &str) -> Result<InterpId> {
    let plugin = tcl_interp::create_child(host, name)?;
    tcl_interp::create_alias(host, plugin, "setting", host.id(), &[Value::from("setting")])?;
    tcl_interp::set_limit(host, plugin, Limit::Memory, Some(1 << 20))?;
    call(host, plugin, source.into()).map(|_| plugin)
}

/// Limits are totals, so each call gets its allowance on top of what has been used.
fn call(host: &mut Interp, plugin: InterpId, script: Value) -> Result<Value> {
    let used = host.budget_of(plugin).map_or(0, |budget| budget.work_used());
    tcl_interp::set_limit(host, plugin, Limit::Work, Some(used + WORK_PER_CALL))?;
    tcl_interp::eval_in(host, plugin, script)
}

fn run() -> Result<Vec<String>> {
    let mut host = Interp::new();
    tcl_interp::install(&mut host, |_| Ok(()))?;
    host.eval("proc setting {name} {dict get {author me tabs 4} $name}")?;

    let (mut text, mut report) = (Value::from("hello"), Vec::new());
    for (name, source) in PLUGINS {
        let plugin = start(&mut host, name, source)?;
        // A list is run as the words it holds, so the text is never parsed as a script.
        match call(&mut host, plugin, Value::list(["transform".into(), text.clone()])?) {
            Ok(changed) => {
                report.push(format!("{name}: {}", changed.text()?));
                text = changed;
            }
            Err(error) => {
                report.push(format!("{name} is unloaded: {error}"));
                tcl_interp::delete_child(&mut host, plugin);
            }
        }
    }
    Ok(report)
}

fn main() -> Result<()> {
    run().map(|report| println!("{}", report.join("\n")))
}

#[test]
fn a_runaway_plugin_does_not_stop_the_others() -> Result<()> {
    assert_eq!(run()?, ["shout: HELLO", "runaway is unloaded: memory limit exceeded", "sign: HELLO (me)"]);
    Ok(())
}
