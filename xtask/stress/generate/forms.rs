//! Asking the sandbox what commands it has. Its usage errors and lists of choices come from the command
//! tables, so they tell every subcommand, parameter and option.

use tcl_safe::{Error, Limits, Template};

use crate::subject;

/// The most words that name a command, and the most that are tried after them.
const DEEPEST: usize = 3;
const MOST_ARGUMENTS: usize = 4;
const NONSENSE: &str = "zzz";

const EVERY_COMMAND: &str = "
    for {set pending ::} {[llength $pending]} {} {
        set pending [concat [lassign $pending name] [namespace children $name]]
        lappend all {*}[info commands ${name}::*]
    }
    join [lsort $all]";

/// One way to call a command.
pub struct Form {
    /// The command and its subcommands.
    pub name: String,
    pub parts: Vec<Part>,
    pub options: Vec<String>,
    /// The other words that it knows, each with its place among the arguments.
    pub keywords: Vec<(usize, String)>,
}

/// Words of a usage that stand or fall together.
#[derive(Debug, Default, PartialEq)]
pub struct Part {
    pub words: Vec<String>,
    pub is_optional: bool,
    pub is_repeated: bool,
}

/// The forms of a sandbox in which `fixture` has run.
pub fn discover(fixture: &str) -> Result<Vec<Form>, Error> {
    let mut sandbox = subject::sandbox()?;
    sandbox.set_limits(Limits::new().work(1_000_000));
    let template = &sandbox.template()?;
    let built_in = sandbox.eval(EVERY_COMMAND)?;
    let mut forms = Vec::new();
    for name in sandbox.eval(&format!("unset all; {fixture}; {EVERY_COMMAND}"))?.split(' ') {
        let is_built_in = built_in.split(' ').any(|other| other == name);
        Prober { template, fixture: if is_built_in { "" } else { fixture } }.explore(name, &mut forms)?;
    }
    Ok(forms)
}

struct Prober<'a> {
    template: &'a Template,
    fixture: &'a str,
}

impl Prober<'_> {
    fn complaint(&self, name: &str, arguments: &[&str]) -> Result<String, Error> {
        let outcome =
            self.template.fork()?.eval(&format!("{}\n{name} {}", self.fixture, arguments.join(" ")));
        Ok(outcome.err().map(|error| error.to_string()).unwrap_or_default())
    }

    /// The words that the command would take in the place of `word`, among `count` arguments.
    fn choices(&self, name: &str, word: &str, place: usize, count: usize) -> Result<Vec<String>, Error> {
        let mut arguments = vec!["{}"; count];
        arguments[place] = word;
        let complaint = self.complaint(name, &arguments)?;
        let listed =
            complaint.split_once(&format!("{word}\"")).and_then(|(_, rest)| rest.split_once("must be "));
        let listed = listed.map_or("", |(_, listed)| listed).replace(" or ", ",");
        Ok(listed.split(',').map(str::trim).filter(|word| is_plain(word)).map(str::to_owned).collect())
    }

    fn explore(&self, name: &str, forms: &mut Vec<Form>) -> Result<(), Error> {
        let (depth, bare) = (name.split(' ').count(), self.complaint(name, &[])?);
        if bare.starts_with("not allowed") {
            return Ok(());
        }
        let mut subcommands = self.choices(name, NONSENSE, 0, 1)?;
        subcommands.retain(|word| !word.starts_with('-') && depth < DEEPEST);
        if !subcommands.is_empty() {
            return subcommands.iter().try_for_each(|word| self.explore(&format!("{name} {word}"), forms));
        }
        let usage = [bare, self.complaint(name, &["{}"; 31])?].iter().find_map(|text| usage_in(text, depth));
        let parts = parts_of(usage.as_deref().unwrap_or("?arg ...?"));
        let mut form = Form { name: name.to_owned(), parts, options: Vec::new(), keywords: Vec::new() };
        for (count, place) in
            (1..=MOST_ARGUMENTS).flat_map(|count| (0..count).map(move |place| (count, place)))
        {
            for word in self.choices(name, &format!("-{NONSENSE}"), place, count)? {
                if word.starts_with('-') && !form.options.contains(&word) {
                    form.options.push(word);
                } else if !word.starts_with('-') && !form.keywords.contains(&(place, word.clone())) {
                    form.keywords.push((place, word));
                }
            }
        }
        forms.push(form);
        Ok(())
    }
}

fn is_plain(word: &str) -> bool {
    !word.is_empty() && word.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '-')
}

/// What a usage error says after the `depth` words of the command's name.
fn usage_in(complaint: &str, depth: usize) -> Option<String> {
    let usage = complaint.strip_prefix("wrong # args: should be \"")?.split('"').next()?;
    Some(usage.splitn(depth + 1, ' ').nth(depth).unwrap_or_default().to_owned())
}

fn parts_of(usage: &str) -> Vec<Part> {
    let usage = usage.replace("{keyVarName valueVarName}", "varPair").replace("...", " ...");
    let (mut parts, mut is_open) = (Vec::<Part>::new(), false);
    for word in usage.split_whitespace() {
        if !is_open {
            is_open = word.starts_with('?');
            parts.push(Part { is_optional: is_open, ..Part::default() });
        }
        is_open &= word == "?" || !word.ends_with('?');
        match (word.trim_matches('?'), parts.last_mut()) {
            ("...", Some(part)) => part.is_repeated = true,
            (word, Some(part)) if !word.is_empty() => part.words.push(word.to_owned()),
            _ => {}
        }
    }
    parts.iter_mut().filter(|part| part.words.is_empty()).for_each(|part| part.words.push("arg".to_owned()));
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_usage_falls_into_parts() {
        let part = |words: &str, is_optional, is_repeated| Part {
            words: words.split(' ').map(str::to_owned).collect(),
            is_optional,
            is_repeated,
        };
        assert_eq!(
            parts_of("?-option value...? list ?first? ?...?"),
            [
                part("-option value", true, true),
                part("list", false, false),
                part("first", true, false),
                part("arg", true, true)
            ]
        );
    }

    #[test]
    fn subcommands_options_and_the_commands_of_a_fixture_are_found() {
        let forms = discover("interp create k").unwrap();
        let form = |name: &str| forms.iter().find(|form| form.name == name).expect(name);
        assert_eq!(form("::json get").parts.len(), 3);
        assert!(form("::lsort").options.iter().any(|option| option == "-command"));
        assert!(form("::k limit time").options.iter().any(|option| option == "-seconds"));
    }
}
