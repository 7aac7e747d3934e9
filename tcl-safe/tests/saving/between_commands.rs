//! Every corpus case that runs in a sandbox, saved and restored between its top-level commands.

use std::sync::LazyLock;

use tcl_parse::{Span, commands};
use tcl_safe::{Error, Limits, Order, Sandbox, SaveOptions, StateError, Template};

use crate::corpus;

static CASES: LazyLock<Vec<corpus::Case>> = LazyLock::new(corpus::cases);

/// The commands of a script. One that cannot be parsed takes the rest with it.
fn top_level(script: &str) -> Vec<&str> {
    let mut ends: Vec<_> = commands(script, Span::of(script))
        .map_while(Result::ok)
        .map(|command| command.span().start)
        .skip(1)
        .collect();
    ends.push(script.len());
    let starts = std::iter::once(0).chain(ends.clone());
    starts.zip(ends).map(|(start, end)| &script[start..end]).collect()
}

/// Evaluates commands until one fails, and passes the sandbox through `between` after each but the last.
fn outcome(
    mut sandbox: Sandbox,
    commands: &[&str],
    mut between: impl FnMut(Sandbox) -> Sandbox,
) -> Result<String, String> {
    let (last, earlier) = commands.split_last().unwrap();
    for command in earlier {
        corpus::verdict(sandbox.eval(command))?;
        sandbox = between(sandbox);
    }
    corpus::verdict(sandbox.eval(last))
}

#[derive(Debug, Default)]
struct Tally {
    cases: usize,
    restored: usize,
    refused: usize,
    failures: Vec<String>,
}

impl Tally {
    /// A sandbox that is refused goes on as it is, which also shows that the attempt has changed nothing.
    fn round_trip(
        &mut self,
        name: &str,
        template: &Template,
        sandbox: Sandbox,
        options: SaveOptions,
    ) -> Sandbox {
        let (mut bytes, mut again) = (Vec::new(), Vec::new());
        let restored = sandbox.save_with(&mut bytes, options).and_then(|_| template.restore(&bytes[..]));
        match restored.and_then(|restored| restored.save_with(&mut again, options).map(|_| restored)) {
            Ok(restored) if again == bytes => {
                self.restored += 1;
                return restored;
            }
            Ok(_) => self.failures.push(format!(
                "{name}: other bytes\n{}\n{}",
                bytes.escape_ascii(),
                again.escape_ascii()
            )),
            Err(Error::State(StateError::CannotKeep(_))) => self.refused += 1,
            Err(error) => self.failures.push(format!("{name}: {error}")),
        }
        sandbox
    }

    fn check(&mut self, name: &str, expected: &Result<String, String>, found: Result<String, String>) {
        self.cases += 1;
        if found != *expected {
            self.failures.push(format!("{name}: {found:?}, not {expected:?}"));
        }
    }

    fn conclude(self) {
        println!("{} cases, {} states restored, {} refused by name", self.cases, self.restored, self.refused);
        assert!(self.failures.is_empty(), "{} failures:\n{}", self.failures.len(), self.failures.join("\n"));
        assert!(self.cases > 500 && self.restored > 10 * self.refused, "{self:?}");
    }
}

fn template(order: Order) -> Template {
    let limits = Limits::new().time(None).work(50_000_000);
    Sandbox::builder()
        .limits(limits)
        .order(order)
        .capture_output(1 << 16)
        .build()
        .unwrap()
        .template()
        .unwrap()
}

/// Each case with several commands, and how it ends when they are evaluated one by one. A case that does not
/// end alike twice depends on chance or the time.
fn check_all(
    order: Order,
    check: impl Fn(&mut Tally, &str, &Template, &[&str]) -> Option<Result<String, String>>,
) {
    let (template, mut tally) = (template(order), Tally::default());
    for case in CASES.iter() {
        let commands = top_level(&case.script);
        let plainly = || outcome(template.fork().unwrap(), &commands, |same| same);
        if commands.len() > 1
            && let expected = plainly()
            && let Some(found) = check(&mut tally, &case.name, &template, &commands)
            && (found == expected || expected == plainly())
        {
            tally.check(&case.name, &expected, found);
        }
    }
    tally.conclude();
}

#[test]
fn whole_states_give_the_same_results() {
    check_all(Order::Insertion, |tally, name, template, commands| {
        let between = |sandbox| tally.round_trip(name, template, sandbox, SaveOptions::new());
        Some(outcome(template.fork().unwrap(), commands, between))
    });
}

/// The first half of each case makes the template. Those that it cannot keep whole are passed over.
#[test]
fn changes_to_a_template_give_the_same_results() {
    check_all(Order::Tclsh, |tally, name, empty, commands| {
        let (loading, rest) = commands.split_at(commands.len() / 2);
        let load = || {
            let mut loaded = empty.fork().unwrap();
            let is_loaded = loading.iter().all(|command| loaded.eval(command).is_ok());
            (is_loaded && loaded.save(std::io::sink()).is_ok()).then(|| loaded.template().ok())?
        };
        let (template, twin) = (load()?, load()?);
        let plainly =
            |template: &Template, commands| outcome(template.fork().unwrap(), commands, |same| same);
        if plainly(&template, rest) != plainly(empty, commands) {
            return None;
        }
        let between = |sandbox| tally.round_trip(name, &twin, sandbox, SaveOptions::new().only_changes());
        Some(outcome(template.fork().unwrap(), rest, between))
    });
}
