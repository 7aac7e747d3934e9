//! A small linter: `cargo run -p tcl-parse --example lint -- FILE...`
//!
//! It reports syntax errors in scripts and expressions, expressions that are substituted twice, and
//! comments that swallow the next line. It follows the bodies of procedures and control commands.

use std::process::ExitCode;
use std::{env, fs};

use tcl_parse::expr::{self, Node};
use tcl_parse::{Part, Quoting, Span, Substitutions, Word, commands, comments, substitutions};

/// What a command does with one of its arguments.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Data,
    Script,
    Expression,
}

/// The role of the word at `position` in a command made of `words`.
fn role(words: &[&str], position: usize) -> Role {
    let is_last = position + 1 == words.len();
    match (words, position) {
        (_, 0) => Role::Data,
        (["expr", _], _) | (["while", ..], 1) | (["for", ..], 2) => Role::Expression,
        (["while" | "for", ..], _) | (["catch" | "try" | "time", ..], 1) => Role::Script,
        (["proc" | "foreach" | "lmap", ..] | ["namespace", "eval", _, _], _) if is_last => Role::Script,
        (["if", ..], _) if matches!(words[position - 1], "if" | "elseif") => Role::Expression,
        (["if", ..], _) => Role::Script,
        _ => Role::Data,
    }
}

struct Linter<'a> {
    source: &'a str,
    /// Nested scripts wait here, so that no depth of nesting can overflow the stack.
    scripts: Vec<Span>,
    /// Each finding's offset and message.
    findings: Vec<(usize, String)>,
}

impl Linter<'_> {
    fn script(&mut self, script: Span) {
        let source = self.source;
        for comment in comments(source, script) {
            let mut continued = comment.text(source).lines().skip(1);
            if continued.any(|line| !line.trim_start().starts_with('#')) {
                self.report(comment.start, "a backslash makes the next line part of this comment");
            }
        }
        for command in commands(source, script) {
            match command {
                Ok(command) => self.command(command.words()),
                Err(error) => self.report(error.offset(), &error.to_string()),
            }
        }
    }

    fn command(&mut self, words: &[Word]) {
        let texts: Vec<_> = words.iter().map(|word| word.content().text(self.source)).collect();
        for (position, word) in words.iter().enumerate() {
            let substituted =
                word.parts().iter().any(|part| matches!(part, Part::Variable { .. } | Part::Script(_)));
            match role(&texts, position) {
                Role::Script if word.quoting() == Quoting::Braced => self.scripts.push(word.content()),
                Role::Expression if word.quoting() == Quoting::Braced => self.expression(word.content()),
                role if substituted && (role == Role::Expression || texts[0] == "expr") => {
                    self.report(word.span().start, "substituted twice: brace the expression");
                }
                _ => {}
            }
            self.parts(word.parts());
        }
    }

    fn expression(&mut self, expression: Span) {
        match expr::parse(self.source, expression) {
            Ok(tree) => {
                for (_, node) in tree.nodes() {
                    if let Node::Word(parts) = node {
                        self.parts(parts);
                    }
                }
            }
            Err(error) => self.report(error.offset(), &error.to_string().replace('\n', " ")),
        }
    }

    /// Queues the scripts in these parts and in their array indexes.
    fn parts(&mut self, parts: &[Part]) {
        let mut parts = parts.to_vec();
        while let Some(part) = parts.pop() {
            match part {
                Part::Script(script) => self.scripts.push(script),
                Part::Variable { index: Some(index), .. } => {
                    parts.extend(substitutions(self.source, index, Substitutions::ALL).flatten());
                }
                _ => {}
            }
        }
    }

    fn report(&mut self, offset: usize, message: &str) {
        self.findings.push((offset, message.to_owned()));
    }
}

/// The findings in `source`, in order, each as `LINE:COLUMN: MESSAGE`.
fn lint(source: &str) -> Vec<String> {
    let mut linter = Linter { source, scripts: vec![Span::of(source)], findings: Vec::new() };
    while let Some(script) = linter.scripts.pop() {
        linter.script(script);
    }
    linter.findings.sort();
    let describe = |(offset, message): (usize, String)| {
        let before = &source[..offset];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        format!("{line}:{column}: {message}")
    };
    linter.findings.into_iter().map(describe).collect()
}

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in env::args().skip(1) {
        let findings = match fs::read_to_string(&path) {
            Ok(source) => lint(&source.replace("\r\n", "\n")),
            Err(error) => vec![format!(" {error}")],
        };
        for finding in findings {
            println!("{path}:{finding}");
            status = ExitCode::FAILURE;
        }
    }
    status
}

#[test]
fn finds_faults_in_nested_bodies() {
    let source = "proc f {n} {\n  # old \\\n  incr n\n  if {$n +} {puts [expr $n]} else {a \"b\"c}\n}";
    let expected = [
        "2:3: a backslash makes the next line part of this comment",
        "4:11: missing operand at _@_ in expression \"$n +_@_\"",
        "4:25: substituted twice: brace the expression",
        "4:41: extra characters after close-quote",
    ];
    assert_eq!(lint(source), expected);
}
