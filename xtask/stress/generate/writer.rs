//! Writing Tcl: filling in the grammar's blanks, and the parameters of a command's usage.

use std::collections::HashMap;

use fastrand::Rng;

use super::forms::{Form, Part};
use super::grammar::{Alternative, Grammar, first_blank};

/// Scripts nest so deep, and all blanks so deep. Beyond that a rule's first alternative is taken.
const DEEPEST_SCRIPT: usize = 3;
const DEEPEST_BLANK: usize = 14;
const FORMS: usize = 3;

pub struct Writer<'a> {
    pub random: Rng,
    grammar: &'a Grammar,
    topics: Vec<&'static str>,
    /// The few forms that this program calls, so that they meet each other.
    forms: Vec<&'a Form>,
    /// What the sizes of values are parts of.
    scale: usize,
    /// What each rule has chosen so far. A program repeats itself, so a callback often does what set it off.
    habits: HashMap<String, Vec<&'static str>>,
    scripts: usize,
    blanks: usize,
}

impl<'a> Writer<'a> {
    pub fn new(mut random: Rng, grammar: &'a Grammar, forms: &'a [Form], scale: usize) -> Self {
        let topics = grammar.rule("topic");
        let topics =
            (0..random.usize(..4).max(1)).map(|_| topics[random.usize(..topics.len())].text).collect();
        let forms = (0..FORMS).map(|_| &forms[random.usize(..forms.len())]).collect();
        Self { random, grammar, topics, forms, scale, habits: HashMap::new(), scripts: 0, blanks: 0 }
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.random.u32(..odds) == 0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    /// The alternatives of a rule that this program may use.
    pub fn alternatives(&self, rule: &str) -> Vec<Alternative> {
        let is_on_topic = |it: &&Alternative| it.topic.is_none_or(|topic| self.topics.contains(&topic));
        self.grammar.rule(rule).iter().filter(is_on_topic).copied().collect()
    }

    pub fn fill(&mut self, mut text: &str) -> String {
        let mut filled = String::new();
        while let Some((before, name, after)) = first_blank(text) {
            filled += before;
            filled += &self.write(name);
            text = after;
        }
        filled + text
    }

    pub fn write(&mut self, rule: &str) -> String {
        self.blanks += 1;
        let text = match rule {
            "code" => self.code(),
            "form" => self.form(),
            "bytes" => (self.scale / self.pick(&[3, 4, 6, 10, 30, 200]) + 1).to_string(),
            "items" => (self.scale / self.pick(&[24, 50, 100, 300, 1000, 5000]) + 2).to_string(),
            "records" => (self.scale / self.pick(&[150, 300, 600, 2000]) + 2).to_string(),
            "root" => ((self.scale / self.pick(&[3, 10, 50])).isqrt() + 1).to_string(),
            _ => {
                let text = self.choose(rule);
                self.fill(text)
            }
        };
        self.blanks -= 1;
        text
    }

    fn choose(&mut self, rule: &str) -> &'static str {
        let alternatives = self.alternatives(rule);
        if self.blanks > DEEPEST_BLANK {
            return alternatives.first().map_or("{}", |alternative| alternative.text);
        }
        let habits = self.habits.entry(rule.to_owned()).or_default();
        if !habits.is_empty() && self.random.u32(..3) == 0 {
            return habits[self.random.usize(..habits.len())];
        }
        let total: usize = alternatives.iter().map(|alternative| alternative.weight).sum();
        let mut left = self.random.usize(..total.max(1));
        let is_chosen = |it: &&Alternative| left.checked_sub(it.weight).map(|rest| left = rest).is_none();
        let text = alternatives.iter().find(is_chosen).map_or("{}", |alternative| alternative.text);
        habits.push(text);
        text
    }

    /// The commands of a body or a callback.
    fn code(&mut self) -> String {
        if self.scripts >= DEEPEST_SCRIPT {
            return self.write("ending");
        }
        self.scripts += 1;
        let count = if self.scripts == 1 { self.random.usize(1..=3) } else { 1 };
        let commands: Vec<_> = (0..count).map(|_| self.write("nested")).collect();
        self.scripts -= 1;
        commands.join("; ")
    }

    fn form(&mut self) -> String {
        let form = self.forms[self.random.usize(..self.forms.len())];
        let mut words = Vec::new();
        for part in &form.parts {
            if part.is_repeated && self.random.bool() {
                let once = self.part(form, part, words.len()).join(" ");
                words.push(format!("{{*}}[lrepeat {} {once}]", self.write("repeats")));
                continue;
            }
            for _ in
                0..self.random.usize(usize::from(!part.is_optional)..=if part.is_repeated { 3 } else { 1 })
            {
                words.extend(self.part(form, part, words.len()));
            }
        }
        format!("{} {}", form.name, words.join(" "))
    }

    fn part(&mut self, form: &Form, part: &Part, place: usize) -> Vec<String> {
        let first = part.words[0].as_str();
        let stands_for_options = matches!(first, "-option" | "options" | "-switch");
        if !form.options.is_empty() && (stands_for_options || first == "arg" && self.random.bool()) {
            let option = &form.options[self.random.usize(..form.options.len())];
            let takes_value = !self.grammar.rule(option).is_empty() || self.one_in(10);
            return [option.clone()].into_iter().chain(takes_value.then(|| self.argument(option))).collect();
        }
        let mut words = Vec::new();
        for (place, word) in (place..).zip(&part.words) {
            let keywords = form.keywords.iter().filter(|(at, _)| *at == place).map(|(_, word)| word.as_str());
            let keywords: Vec<_> = keywords.collect();
            words.push(match keywords[..] {
                _ if word.starts_with('-') || word == "finally" => word.clone(),
                [_, ..] if !self.one_in(10) => self.pick(&keywords).to_owned(),
                _ => self.argument(word),
            });
        }
        words
    }

    /// A word for the parameter `name`: mostly one that suits it, and else any.
    fn argument(&mut self, name: &str) -> String {
        let is_suited = !self.grammar.rule(name).is_empty() && !self.one_in(8);
        self.write(if is_suited { name } else { "value" })
    }
}
