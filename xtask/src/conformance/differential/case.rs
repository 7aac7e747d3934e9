//! A generated command, and the ways to write it as a script.

use fastrand::Rng;

use super::values::pick;

enum Word {
    /// Script text, written as it is.
    Code(String),
    /// A value, written as a literal or passed in a variable.
    Data(String),
}

pub struct Case {
    words: Vec<Word>,
    /// Variables to set first, and their values.
    inputs: Vec<(String, String)>,
    /// Variables whose final values are part of the answer.
    outputs: Vec<&'static str>,
}

impl Case {
    pub fn new(command: &str) -> Self {
        Self { words: Vec::new(), inputs: Vec::new(), outputs: Vec::new() }.code(command)
    }

    pub fn code(mut self, code: impl Into<String>) -> Self {
        self.words.push(Word::Code(code.into()));
        self
    }

    pub fn data(mut self, value: impl Into<String>) -> Self {
        self.words.push(Word::Data(value.into()));
        self
    }

    /// Adds a value half of the time.
    pub fn maybe(self, rng: &mut Rng, value: fn(&mut Rng) -> String) -> Self {
        if rng.bool() { self.data(value(rng)) } else { self }
    }

    /// Adds up to `most` values.
    pub fn several(self, rng: &mut Rng, most: usize, value: fn(&mut Rng) -> String) -> Self {
        (0..rng.usize(..=most)).fold(self, |case, _| case.data(value(rng)))
    }

    /// Adds up to `most` of the `choices`.
    pub fn options(self, rng: &mut Rng, most: usize, choices: &[&str]) -> Self {
        (0..rng.usize(..=most)).fold(self, |case, _| case.code(pick(rng, choices)))
    }

    pub fn input(mut self, variable: &str, value: String) -> Self {
        self.inputs.push((variable.to_owned(), value));
        self
    }

    /// Adds the name of a variable that the command may change.
    pub fn output(mut self, variable: &'static str) -> Self {
        self.outputs.push(variable);
        self.code(variable)
    }

    /// Writes the case as one line of ASCII with balanced braces. Literals and variables take
    /// different paths through a compiler, so each value is one or the other by chance.
    pub fn script(mut self, rng: &mut Rng) -> String {
        let mut words = Vec::new();
        for word in self.words {
            words.push(match word {
                Word::Code(code) => code,
                Word::Data(value) if rng.bool() => literal(&value),
                Word::Data(value) => {
                    let variable = format!("v{}", self.inputs.len());
                    let word = format!("${variable}");
                    self.inputs.push((variable, value));
                    word
                }
            });
        }
        let mut body = words.join(" ");
        if !self.outputs.is_empty() {
            let read = |name| format!(" [if {{[info exists {name}]}} {{list ${name}}}]");
            body = format!("list [{body}]{}", self.outputs.iter().map(read).collect::<String>());
        }
        if self.inputs.is_empty() && self.outputs.is_empty() {
            return body;
        }
        let (names, values): (Vec<_>, Vec<_>) =
            self.inputs.into_iter().map(|(name, value)| (name, literal(&value))).unzip();
        format!("apply {{{{{}}} {{{body}}}}} {}", names.join(" "), values.join(" "))
    }
}

/// A word whose value is `value`.
fn literal(value: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "+-.,%_*:".contains(c);
    if !value.is_empty() && value.chars().all(is_plain) {
        return value.to_owned();
    }
    if value.chars().all(|c| matches!(c, ' '..='~')) && fits_in_braces(value) {
        return format!("{{{value}}}");
    }
    let escape = |c: char| match c {
        '"' | '$' | '[' | ']' | '\\' | '{' | '}' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\u{:04x}", u32::from(c)),
    };
    format!("\"{}\"", value.chars().map(escape).collect::<String>())
}

fn fits_in_braces(value: &str) -> bool {
    let mut depth = 0_usize;
    let mut characters = value.chars();
    while let Some(character) = characters.next() {
        match character {
            '{' => depth += 1,
            '}' if depth == 0 => return false,
            '}' => depth -= 1,
            '\\' if characters.next().is_none() => return false,
            _ => {}
        }
    }
    depth == 0
}
