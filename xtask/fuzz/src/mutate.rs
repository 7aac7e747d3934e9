//! Mutations that keep a script well formed. Changing bytes at random mostly tests syntax errors.

use fastrand::Rng;
use tcl_parse::{Part, Quoting, Span, commands};

const HAZARDS: &str = include_str!("hazards.txt");
const EDGES: &str = "{} 0 -1 end :: a(b) 2147483647 -2147483648 9223372036854775807 -9223372036854775808 \
                     18446744073709551616 1e308 NaN é \\0 \\{";

/// The commands and words of a script, at every depth.
pub struct Outline<'a> {
    source: &'a str,
    commands: Vec<Span>,
    words: Vec<Span>,
}

impl<'a> Outline<'a> {
    /// Gives `None` for an input that has no command.
    pub fn of(input: &'a [u8]) -> Option<Self> {
        let source = str::from_utf8(input).ok()?;
        let mut outline = Self { source, commands: Vec::new(), words: Vec::new() };
        let mut scripts = vec![Span::of(source)];
        while let Some(script) = scripts.pop() {
            for command in commands(source, script).flatten() {
                outline.commands.push(command.span());
                for word in command.words() {
                    outline.words.push(word.span());
                    scripts.extend((word.quoting() == Quoting::Braced).then(|| word.content()));
                    scripts.extend(word.parts().iter().filter_map(|part| match *part {
                        Part::Script(script) => Some(script),
                        _ => None,
                    }));
                }
            }
        }
        Some(outline).filter(|outline| !outline.words.is_empty())
    }

    /// The script with one word or command changed. New material comes from `donor`.
    pub fn mutated(&self, donor: &Outline, rng: &mut Rng) -> String {
        let (word, command) = (pick(&self.words, rng), pick(&self.commands, rng));
        let own = command.text(self.source);
        let (span, text) = match rng.u8(..10) {
            0 => (word, donor.word(rng).to_owned()),
            1 => (word, pick(&EDGES.split(' ').collect::<Vec<_>>(), rng).to_owned()),
            2 => (word, format!("[{}]", donor.hazard(rng))),
            3 => (pick(&[word, command], rng), String::new()),
            4 => (command, format!("catch {{{}}}; {own}", donor.command(rng))),
            5 => (command, format!("{}; {own}", donor.hazard(rng))),
            6 | 7 => (command, format!("catch {{{}}}; {own}", donor.hazard(rng))),
            _ => (command, format!("{own}; catch {{{}}}", donor.hazard(rng))),
        };
        [&self.source[..span.start], &text, &self.source[span.end..]].concat()
    }

    fn word(&self, rng: &mut Rng) -> &str {
        pick(&self.words, rng).text(self.source)
    }

    fn command(&self, rng: &mut Rng) -> &str {
        pick(&self.commands, rng).text(self.source)
    }

    fn hazard(&self, rng: &mut Rng) -> String {
        let hazards: Vec<_> = HAZARDS.lines().filter(|line| !line.starts_with('#')).collect();
        let hazard = pick(&hazards, rng);
        let fill = |piece: &str| match (piece.strip_prefix("word"), piece.strip_prefix("command")) {
            (Some(rest), _) => [self.word(rng), rest].concat(),
            (_, Some(rest)) => [self.command(rng), rest].concat(),
            _ => piece.to_owned(),
        };
        hazard.split('@').map(fill).collect()
    }
}

fn pick<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}
