//! Reading `grammar.txt`, whose head describes its format.

use std::collections::HashMap;

const TEXT: &str = include_str!("grammar.txt");

/// One way to write what a rule stands for.
#[derive(Clone, Copy)]
pub struct Alternative {
    /// It is used only by programs on this topic.
    pub topic: Option<&'static str>,
    pub weight: usize,
    pub text: &'static str,
}

pub struct Grammar(HashMap<&'static str, Vec<Alternative>>);

impl Grammar {
    pub fn new() -> Self {
        let mut rules = HashMap::<_, Vec<_>>::new();
        let mut names = "";
        for line in TEXT.lines().filter(|line| !line.is_empty() && !line.starts_with("# ") && *line != "#") {
            if let Some(heading) = line.strip_prefix("== ") {
                names = heading;
                continue;
            }
            let (topic, line) = match line.strip_prefix('@').and_then(|line| line.split_once(' ')) {
                Some((topic, rest)) => (Some(topic), rest),
                None => (None, line),
            };
            let weighted =
                line.split_once("x ").and_then(|(weight, rest)| Some((weight.parse().ok()?, rest)));
            let (weight, line) = weighted.unwrap_or((1, line));
            for name in names.split(' ') {
                rules.entry(name).or_default().extend(line.split(" ¦ ").map(|text| Alternative {
                    topic,
                    weight,
                    text,
                }));
            }
        }
        Self(rules)
    }

    /// The alternatives of a rule, of which there are none if there is no such rule.
    pub fn rule(&self, name: &str) -> &[Alternative] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    #[cfg(test)]
    pub fn texts(&self) -> impl Iterator<Item = &'static str> {
        self.0.values().flatten().map(|alternative| alternative.text)
    }
}

/// Cuts a text at its first `<name>`, into what comes before, the name and what comes after.
pub fn first_blank(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('<').find_map(|(at, _)| {
        let (name, after) = text[at + 1..].split_once('>')?;
        let is_name =
            name.starts_with(char::is_lowercase) && name.chars().all(|c| c.is_alphabetic() || c == '-');
        is_name.then_some((&text[..at], name, after))
    })
}
