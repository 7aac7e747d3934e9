//! Words that were meant as options. Taken for a script's arguments, they would have the shell run its
//! standard input with no sandbox.

use super::options;

/// A `#!` line hands over all its options as one word.
pub fn split_joined_options(word: String) -> Vec<String> {
    let is_meant = |piece| options::find(piece).is_some() || resembles_safe(piece);
    if word.starts_with('-') && word.split_whitespace().any(is_meant) {
        word.split_whitespace().map(str::to_owned).collect()
    } else {
        vec![word]
    }
}

/// Whether `word` is `--safe`, give or take its dashes, its case, a suffix and one slip of the finger.
pub fn resembles_safe(word: &str) -> bool {
    let name = word.trim_start_matches('-').split(|letter: char| !letter.is_alphanumeric()).next();
    word.starts_with('-') && name.is_some_and(|name| strsim::osa_distance(&name.to_lowercase(), "safe") <= 1)
}
