//! Going through a script and the code nested in it, and going on after an error.

use super::roles::{self, Role};
use crate::expr::{self, Node};
use crate::{ParseError, Part, Quoting, Span, Substitutions, Word, commands, list, substitutions};

const MOST_FAULTS: usize = 1000;
/// Each level of nesting, and each delimiter that is never closed, has some text read once more.
const MOST_READINGS: usize = 64;
const LEAST_BYTES: usize = 1 << 20;

struct Walk<'a> {
    source: &'a str,
    /// Nested code waits here, the next last, so that no depth can overflow the stack.
    pending: Vec<(Span, Role)>,
    faults: Vec<(usize, String)>,
}

/// The offset and message of each fault, in no order.
pub(super) fn faults_in(source: &str) -> Vec<(usize, String)> {
    let mut walk = Walk { source, pending: vec![(Span::of(source), Role::Script)], faults: Vec::new() };
    let mut allowance = source.len().saturating_mul(MOST_READINGS).max(LEAST_BYTES);
    while let Some((code, role)) = walk.pending.pop() {
        let waiting = walk.pending.len();
        let read = walk.code(code, role);
        walk.pending[waiting..].reverse();
        allowance = allowance.saturating_sub(read);
        if allowance == 0 || walk.faults.len() >= MOST_FAULTS {
            if let Some((next, _)) = walk.pending.last() {
                walk.report(next.start, "too many errors or levels of nesting to check the rest");
            }
            break;
        }
    }
    walk.faults
}

impl Walk<'_> {
    /// Returns about how many bytes it has read.
    fn code(&mut self, code: Span, role: Role) -> usize {
        match role {
            Role::Script | Role::Definitions => return self.script(code, role),
            Role::Expression => self.expression(code),
            Role::Substitution => self.substitution(code),
            Role::Lambda => self.bodies_in_list(code, |position| position == 1),
            Role::Arms => self.bodies_in_list(code, |position| position % 2 == 1),
        }
        code.len()
    }

    fn report(&mut self, offset: usize, message: &str) {
        let headline = message.lines().next().unwrap_or_default().trim_end_matches(" at _@_");
        self.faults.push((offset, headline.chars().filter(|character| !character.is_control()).collect()));
    }

    fn script(&mut self, script: Span, role: Role) -> usize {
        for command in commands(self.source, script) {
            match command {
                Ok(command) => self.command(command.words(), role),
                Err(error) => return self.recover(error, script, role) - script.start,
            }
        }
        script.len()
    }

    /// Reports the errors of one command, queues what follows it, and returns how far it has read.
    fn recover(&mut self, mut error: ParseError, script: Span, role: Role) -> usize {
        let source = self.source;
        let first_of = |start, end| commands(source, Span::new(start, end)).next();
        let mut words = Vec::new();
        loop {
            let fault = error.offset();
            self.report(fault, &error.to_string());
            let head = first_of(error.command().start, fault).and_then(Result::ok);
            let Some(head) = head.filter(|_| !error.is_incomplete() && self.faults.len() < MOST_FAULTS)
            else {
                // There is no telling where the command was meant to end.
                let next_line = source[fault..script.end].find('\n').map(|newline| fault + newline + 1);
                self.pending.extend(next_line.map(|start| (Span::new(start, script.end), role)));
                return script.end;
            };
            // Go on as if a space had been left out.
            words.extend_from_slice(head.words());
            let end = match first_of(fault, script.end) {
                Some(Err(next)) if next.command().start == fault => {
                    error = next;
                    continue;
                }
                Some(Ok(tail)) if tail.span().start == fault => {
                    words.extend_from_slice(tail.words());
                    tail.span().end
                }
                _ => fault,
            };
            self.command(&words, role);
            self.pending.push((Span::new(end, script.end), role));
            return end;
        }
    }

    fn command(&mut self, words: &[Word], within: Role) {
        words.iter().for_each(|word| self.parts(word.parts()));
        if words.iter().any(Word::expands) {
            return;
        }
        let texts: Vec<_> = words.iter().map(|word| word.content().text(self.source)).collect();
        for (position, role) in roles::of(&texts, within == Role::Definitions) {
            if let Some(word) = words.get(position).filter(|word| word.quoting() == Quoting::Braced) {
                self.pending.push((word.content(), role));
            }
        }
    }

    fn parts(&mut self, parts: &[Part]) {
        self.pending.extend(parts.iter().filter_map(|part| match *part {
            Part::Script(script) => Some((script, Role::Script)),
            Part::Variable { index, .. } => Some((index?, Role::Substitution)),
            _ => None,
        }));
    }

    fn substitution(&mut self, text: Span) {
        for part in substitutions(self.source, text, Substitutions::ALL) {
            match part {
                Ok(part) => self.parts(&[part]),
                Err(error) => self.report(error.offset(), &error.to_string()),
            }
        }
    }

    fn expression(&mut self, expression: Span) {
        let tree = match expr::parse(self.source, expression) {
            Ok(tree) => tree,
            Err(error) => return self.report(error.offset(), &error.to_string()),
        };
        for (_, node) in tree.nodes() {
            if let Node::Word(parts) = node {
                self.parts(parts);
            }
        }
    }

    fn bodies_in_list(&mut self, list: Span, is_body: fn(usize) -> bool) {
        let text = list.text(self.source);
        // The braces around the list make a space of each of these, which may part its elements.
        let spaced = without_continuations(text);
        for (position, element) in list::elements(&spaced).enumerate() {
            match element {
                Ok(element) if is_body(position) && spaced[element.span().start..].starts_with('{') => {
                    let Span { start, end } = element.content();
                    self.pending.push((Span::new(list.start + start, list.start + end), Role::Script));
                }
                Ok(_) => {}
                Err(error) => self.report(list.start + error.offset(), &error.to_string()),
            }
        }
    }
}

/// Blanks out each backslash and newline, and keeps every offset.
fn without_continuations(text: &str) -> String {
    let pieces: Vec<_> = text.split("\\\\").map(|piece| piece.replace("\\\n", "  ")).collect();
    pieces.join("\\\\")
}
