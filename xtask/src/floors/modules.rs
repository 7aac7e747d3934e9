//! Reads a crate's files by following its `mod` declarations, under every feature.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::floor_named;
use crate::error::{Error, Result};

pub struct Module {
    pub file: PathBuf,
    pub tokens: Vec<TokenTree>,
    /// How many `super`s lead from it to the crate's root.
    pub depth: usize,
    pub floor: Option<usize>,
}

/// The tokens of `lib.rs`, and every module under it that has a file.
pub fn read_crate(source: &Path) -> Result<(Vec<TokenTree>, Vec<Module>)> {
    let file = source.join("lib.rs");
    let root = Module { tokens: read_tokens(&file)?, file, depth: 0, floor: None };
    let mut modules = Vec::new();
    read_children(&root, &mut modules)?;
    modules.sort_by(|left, right| left.file.cmp(&right.file));
    Ok((root.tokens, modules))
}

fn read_tokens(file: &Path) -> Result<Vec<TokenTree>> {
    let text = fs::read_to_string(file).map_err(Error::at(file))?;
    let stream: TokenStream = text.parse().map_err(|_| Error::NotRust(file.to_owned()))?;
    Ok(stream.into_iter().collect())
}

fn read_children(parent: &Module, modules: &mut Vec<Module>) -> Result<()> {
    let beside = parent.file.parent().unwrap_or(Path::new(""));
    let owns_folder = parent.depth == 0 || parent.file.ends_with("mod.rs");
    let below = if owns_folder { beside.to_owned() } else { parent.file.with_extension("") };
    let mut files = Vec::new();
    for (position, token) in parent.tokens.iter().enumerate() {
        match (token, &parent.tokens[position + 1..]) {
            (TokenTree::Group(attribute), _) if attribute.delimiter() == Delimiter::Bracket => {
                files.extend(paths_in(attribute.stream()).iter().map(|path| beside.join(path)));
            }
            (TokenTree::Ident(word), [TokenTree::Ident(name), TokenTree::Punct(_), ..]) if word == "mod" => {
                files.extend([below.join(format!("{name}.rs")), below.join(format!("{name}/mod.rs"))]);
                let floor = if parent.depth == 0 { floor_named(&name.to_string()) } else { parent.floor };
                for file in files.drain(..).filter(|file| file.exists()) {
                    let child = Module { tokens: read_tokens(&file)?, file, depth: parent.depth + 1, floor };
                    read_children(&child, modules)?;
                    modules.push(child);
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// What follows each `path =` in an attribute.
fn paths_in(attribute: TokenStream) -> Vec<String> {
    let tokens: Vec<_> = attribute.into_iter().collect();
    let paths_at = |position: usize| match &tokens[position..] {
        [TokenTree::Group(inner), ..] => paths_in(inner.stream()),
        [TokenTree::Ident(key), TokenTree::Punct(_), TokenTree::Literal(path), ..] if key == "path" => {
            vec![path.to_string().trim_matches('"').to_owned()]
        }
        _ => Vec::new(),
    };
    (0..tokens.len()).flat_map(paths_at).collect()
}
