//! What the line editor asks about Tcl: what a word may become, and whether a command is complete.

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};
use tcl_core::{Interp, Result};

/// Commands whose first argument names a variable.
const TAKE_VARIABLES: [&str; 8] = ["append", "global", "incr", "lappend", "lset", "parray", "set", "unset"];

/// The fully qualified names that exist as the prompt is shown.
#[derive(Default)]
pub(super) struct Names {
    commands: Vec<String>,
    variables: Vec<String>,
    namespaces: Vec<String>,
}

impl Names {
    pub(super) fn of(interp: &mut Interp) -> Self {
        let mut names = Self::default();
        let mut pending = vec![interp.global_namespace()];
        while let Some(namespace) = pending.pop() {
            pending.extend(interp.namespace_children(namespace));
            let prefix = format!("{}::", interp.namespace_name(namespace).trim_end_matches(':'));
            names
                .commands
                .extend(interp.commands_in(namespace).map(|command| format!("{prefix}{}", command.name())));
            names.variables.extend(variables_in(interp, &prefix).unwrap_or_default());
            names.namespaces.push(prefix);
        }
        names
    }

    /// Where the word that ends `line` starts, and what it may become. Nothing, if it is no name.
    fn candidates(&self, line: &str) -> Option<(usize, Vec<String>)> {
        let before = line.trim_end_matches(|character: char| {
            !character.is_whitespace() && !"[]{};\"$(".contains(character)
        });
        let word = &line[before.len()..];
        let command = before.rsplit(['[', '{', ';', '\n']).next().unwrap_or_default().trim();
        let found = if before.ends_with('$') || before.ends_with("${") || TAKE_VARIABLES.contains(&command) {
            self.matching(&self.variables, "::", word)
        } else if command.is_empty() {
            self.matching(&self.commands, "::", word)
        } else {
            // A built-in ensemble keeps its subcommands in a namespace of its name.
            let home = format!("::tcl::{command}::");
            self.namespaces.contains(&home).then(|| self.matching(&self.commands, &home, word))?
        };
        Some((before.len(), found))
    }

    /// The names and namespaces below `home` that begin with `word`, one level deep.
    fn matching(&self, names: &[String], home: &str, word: &str) -> Vec<String> {
        let home = if word.starts_with(':') { "" } else { home };
        let relative = names.iter().chain(&self.namespaces).filter_map(|name| name.strip_prefix(home));
        let is_next =
            |rest: &str| !(rest.trim_matches(':').contains("::") || rest.is_empty() && word.ends_with(':'));
        let mut found: Vec<_> = relative
            .filter(|name| !name.is_empty() && name.strip_prefix(word).is_some_and(is_next))
            .map(str::to_owned)
            .collect();
        found.sort();
        found
    }
}

fn variables_in(interp: &mut Interp, prefix: &str) -> Result<Vec<String>> {
    let Some(command) = interp.find_command("::tcl::info::vars") else { return Ok(Vec::new()) };
    let words = ["vars".into(), format!("{prefix}*").into()];
    let names = interp.run(|interp| interp.begin_command(&command, &words))?.to_list()?;
    names.iter().map(|name| Ok(name.text()?.to_string())).collect()
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        // Tab indents at the start of a line, as it must when the line is pasted.
        if line[..position].rsplit('\n').next().is_some_and(|start| start.trim().is_empty()) {
            return Ok((position, vec!["\t".to_owned()]));
        }
        if let Some(found) = self.candidates(&line[..position]) {
            return Ok(found);
        }
        let (start, files) = FilenameCompleter::new().complete_path(line, position)?;
        Ok((start, files.into_iter().map(|file| file.replacement).collect()))
    }
}

impl Validator for Names {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let is_complete = tcl_parse::is_complete(&format!("{}\n", context.input()));
        Ok(if is_complete { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}

impl Helper for Names {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_completed_by_its_place_in_the_command() {
        let mut interp = Interp::new();
        interp.eval("set total 1; namespace eval shop {variable stock 2; proc sell {} {}}").unwrap();
        let names = Names::of(&mut interp);
        let cases: [(&str, Option<&[&str]>); 9] = [
            ("lsor", Some(&["lsort"])),
            ("set x [lrev", Some(&["lreverse"])),
            ("sho", Some(&["shop::"])),
            ("::shop::", Some(&["::shop::sell"])),
            ("puts $tot", Some(&["total"])),
            ("incr shop::st", Some(&["shop::stock"])),
            ("string to", Some(&["tolower", "totitle", "toupper"])),
            ("nothing_like_this", Some(&[])),
            ("source scr", None),
        ];
        for (line, expected) in cases {
            let expected = expected.map(|words| words.iter().map(ToString::to_string).collect());
            assert_eq!(names.candidates(line).map(|(_, found)| found), expected, "{line}");
        }
    }
}
