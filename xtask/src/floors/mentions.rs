//! Finds what a file names. It reads tokens, so macros count, and comments and strings do not.

use std::collections::HashMap;

use proc_macro2::{Delimiter, Group, Ident, TokenTree};

use super::floor_named;
use super::modules::Module;

#[derive(Default)]
pub struct Mentions {
    /// The names that paths look up at the crate's root. `crate` or `super` stands for all of them.
    pub at_root: Vec<Ident>,
    /// The names that are called after a dot, or follow a type and `::`.
    pub members: Vec<Ident>,
    /// Each function that the file defines, after the type whose own `impl` it stands in.
    pub functions: Vec<(Option<String>, String)>,
}

impl Mentions {
    pub fn of(module: &Module) -> Self {
        let mut mentions = Self::default();
        mentions.scan(&module.tokens, module.depth, None);
        mentions
    }

    fn scan(&mut self, mut tokens: &[TokenTree], depth: usize, owner: Option<&Ident>) {
        use TokenTree::{Group, Ident, Punct};
        let mut continues_path = false;
        while let [token, rest @ ..] = tokens {
            let mut next = rest;
            match (token, rest) {
                (Ident(word), [Ident(name), Group(body), after @ ..])
                    if (word == "mod" || word == "impl") && body.delimiter() == Delimiter::Brace =>
                {
                    let owner = (word == "impl").then_some(name);
                    self.scan(&inside(body), depth + usize::from(word == "mod"), owner);
                    next = after;
                }
                (Ident(word), [Ident(name), ..]) if word == "fn" => {
                    self.functions.push((owner.map(ToString::to_string), name.to_string()));
                }
                (Ident(word), [_, ..]) if word == "crate" => self.follow(word, rest, 0),
                (Ident(word), [_, ..]) if word == "super" && !continues_path => {
                    self.follow(word, rest, depth - 1);
                }
                (Ident(word), _) if word.to_string().starts_with(char::is_uppercase) => {
                    if let Some([Ident(member), ..]) = after_colons(rest) {
                        self.members.push(member.clone());
                    }
                }
                (Punct(dot), [Ident(member), after @ ..])
                    if dot.as_char() == '.'
                        && (matches!(after, [Group(_), ..]) || after_colons(after).is_some()) =>
                {
                    self.members.push(member.clone());
                }
                (Group(group), _) => self.scan(&inside(group), depth, None),
                _ => {}
            }
            continues_path =
                matches!(token, Ident(word) if word == "super") || continues_path && is_punct(token, ':');
            tokens = next;
        }
    }

    /// Reads what comes after `head`, a path that has reached a module `depth` below the root.
    fn follow(&mut self, head: &Ident, tail: &[TokenTree], depth: usize) {
        match (after_colons(tail), tail) {
            (Some(branch), _) => self.branch(head, branch, depth),
            (None, [TokenTree::Ident(word), ..]) if word == "as" && depth == 0 => {
                self.at_root.push(head.clone());
            }
            (None, _) => {}
        }
    }

    fn branch(&mut self, head: &Ident, tokens: &[TokenTree], depth: usize) {
        match tokens {
            [TokenTree::Group(list), ..] => {
                let list = inside(list);
                list.split(|token| is_punct(token, ',')).for_each(|item| self.branch(head, item, depth));
            }
            [TokenTree::Ident(word), tail @ ..] if word == "super" => {
                self.follow(word, tail, depth.saturating_sub(1));
            }
            [TokenTree::Ident(name), ..] if depth == 0 => self.at_root.push(name.clone()),
            [_glob, ..] if depth == 0 => self.at_root.push(head.clone()),
            _ => {}
        }
    }
}

/// The floor of each name that a `use` at the crate's root brings in.
pub fn re_exports(root: &[TokenTree]) -> HashMap<String, usize> {
    let mut floors = HashMap::new();
    for item in root.split(|token| is_punct(token, ';')) {
        let mut path = item.iter().skip_while(|token| token.to_string() != "use");
        if let Some(floor) = path.find_map(|token| floor_named(&token.to_string())) {
            floors.extend(last_names(item).into_iter().map(|name| (name, floor)));
        }
    }
    floors
}

fn last_names(path: &[TokenTree]) -> Vec<String> {
    match path.last() {
        Some(TokenTree::Group(list)) => {
            inside(list).split(|token| is_punct(token, ',')).flat_map(last_names).collect()
        }
        last => last.map(ToString::to_string).into_iter().collect(),
    }
}

fn inside(group: &Group) -> Vec<TokenTree> {
    group.stream().into_iter().collect()
}

fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let (colons, rest) = tokens.split_at_checked(2)?;
    colons.iter().all(|token| is_punct(token, ':')).then_some(rest)
}
