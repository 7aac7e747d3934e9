//! First inputs for the fuzzers, cut from the project's corpus.

use std::collections::BTreeSet;
use std::fs;

use tcl_parse::{Part, Quoting, Span, commands};

use crate::error::{Error, Result};
use crate::workspace;

/// Parts the words of one input, as the targets expect. It never occurs in UTF-8.
const SEPARATOR: u8 = 0xff;

pub enum Seeds {
    /// The script of every case.
    Scripts,
    /// Each argument of these commands.
    Arguments(&'static [&'static str]),
    /// The words of each command and table row in these files and folders, less the leading `names`.
    Calls { files: &'static [&'static str], names: &'static [&'static str] },
}

impl Seeds {
    pub fn collect(&self) -> Result<BTreeSet<Vec<u8>>> {
        let corpus = workspace::corpus();
        let mut seeds = BTreeSet::new();
        for folder in workspace::entries(&corpus)?.iter().filter(|path| path.is_dir()) {
            for file in workspace::scripts(folder)? {
                if let Self::Calls { files, .. } = self
                    && !files.iter().any(|name| file.with_extension("").starts_with(corpus.join(name)))
                {
                    continue;
                }
                let source = fs::read_to_string(&file).map_err(Error::at(&file))?;
                seeds.extend(nested_commands(&source).iter().flat_map(|words| self.cut(words)));
            }
        }
        Ok(seeds)
    }

    fn cut(&self, words: &[&str]) -> Vec<Vec<u8>> {
        let bytes = |word: &&str| word.as_bytes().to_vec();
        match (self, words) {
            (Self::Scripts, ["own", case @ ..]) => self.cut(case),
            (Self::Scripts, ["case" | "fails", _, script, ..]) => vec![bytes(script)],
            (Self::Arguments(names), [name, arguments @ ..]) if names.contains(name) => {
                arguments.iter().map(bytes).collect()
            }
            (Self::Calls { .. }, ["own" | "case" | "fails", ..]) => Vec::new(),
            (Self::Calls { names, .. }, _) => {
                let arguments = words.iter().skip_while(|word| names.contains(word));
                vec![arguments.map(bytes).collect::<Vec<_>>().join(&SEPARATOR)]
            }
            _ => Vec::new(),
        }
    }
}

/// The words of every command in `source`, and of all in braces or brackets that reads as one.
fn nested_commands(source: &str) -> Vec<Vec<&str>> {
    let mut found = Vec::new();
    let mut scripts = vec![Span::of(source)];
    while let Some(script) = scripts.pop() {
        for command in commands(source, script).flatten() {
            found.push(command.words().iter().map(|word| word.content().text(source)).collect());
            for word in command.words() {
                if word.quoting() == Quoting::Braced {
                    scripts.push(word.content());
                }
                for part in word.parts() {
                    if let Part::Script(script) = *part {
                        scripts.push(script);
                    }
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeds_are_found_at_any_depth() {
        let commands = nested_commands("own case name {list [scan {1 2} %d]} 1");
        let cut = |seeds: Seeds| commands.iter().flat_map(|words| seeds.cut(words)).collect::<Vec<_>>();
        assert_eq!(cut(Seeds::Scripts), [b"list [scan {1 2} %d]"]);
        assert_eq!(cut(Seeds::Arguments(&["scan"])), [&b"1 2"[..], b"%d"]);
        assert!(cut(Seeds::Calls { files: &[], names: &["scan"] }).contains(&b"1 2\xff%d".to_vec()));
    }
}
