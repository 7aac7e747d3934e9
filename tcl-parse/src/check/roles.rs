//! Which arguments of Tcl's own commands are scripts or expressions.

/// What a command does with an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Script,
    /// The script of `oo::define`, which has commands of its own.
    Definitions,
    Expression,
    Substitution,
    /// A list of parameters, a body and perhaps a namespace.
    Lambda,
    /// The list of patterns and bodies of a `switch`.
    Arms,
}

use Role::{Arms, Definitions, Expression, Lambda, Script, Substitution};

/// The positions of the `words` that are code. A word with a substitution is given as it is written.
pub(super) fn of(words: &[&str], is_definition: bool) -> Vec<(usize, Role)> {
    let Some((name, arguments)) = words.split_first() else { return Vec::new() };
    let last = |role| vec![(arguments.len(), role)];
    match (name.trim_start_matches("::"), arguments) {
        ("method", [_, _, _]) | ("constructor", [_, _]) | ("destructor", [_]) if is_definition => {
            last(Script)
        }
        ("self", [_]) if is_definition => last(Definitions),
        ("self", [_, _, ..]) if is_definition => shifted(1, words, true),
        ("oo::class", ["create", _, _] | ["new", _]) | ("oo::define" | "oo::objdefine", [_, _]) => {
            last(Definitions)
        }
        ("oo::define" | "oo::objdefine", [_, _, _, ..]) => shifted(2, words, true),
        ("coroutine", [_, _, ..]) => shifted(2, words, false),
        ("tailcall", [_, ..]) => shifted(1, words, false),
        ("expr", [_]) => last(Expression),
        ("subst", [_]) => last(Substitution),
        ("apply", [_, ..]) => vec![(1, Lambda)],
        ("while", [_, _]) => vec![(1, Expression), (2, Script)],
        ("for", [_, _, _, _]) => vec![(1, Script), (2, Expression), (3, Script), (4, Script)],
        ("catch" | "time", [_, ..]) => vec![(1, Script)],
        ("if", _) => of_if(words),
        ("try", [_, ..]) => of_try(words),
        ("switch", _) => of_switch(words),
        ("uplevel", [level, _])
            if level.starts_with(|first: char| first == '#' || first.is_ascii_digit()) =>
        {
            last(Script)
        }
        ("after", [when, _]) if !["cancel", "info"].contains(when) => last(Script),
        ("proc" | "fileevent", [_, _, _])
        | ("eval" | "uplevel", [_])
        | ("foreach" | "lmap", [_, _, _, ..])
        | ("namespace" | "interp", ["eval", _, _])
        | ("chan", ["event", _, _, _])
        | ("dict", ["for" | "map" | "with" | "update", _, _, ..] | ["filter", _, "script", _, _])
        | ("json" | "rl_json::json", ["foreach" | "lmap" | "amap" | "omap", _, _, _, ..]) => last(Script),
        _ => Vec::new(),
    }
}

/// The roles in the command that begins after `count` words.
fn shifted(count: usize, words: &[&str], is_definition: bool) -> Vec<(usize, Role)> {
    // Only commands that end the chain are followed, so that no length of it recurses.
    let is_final = ["apply", "method", "constructor", "destructor"].contains(&words[count]);
    let roles = if is_final { of(&words[count..], is_definition) } else { Vec::new() };
    roles.into_iter().map(|(position, role)| (count + position, role)).collect()
}

fn of_if(words: &[&str]) -> Vec<(usize, Role)> {
    let (mut roles, mut at) = (Vec::new(), 1);
    while let Some(&condition) = words.get(at) {
        let body = at + 1 + usize::from(words.get(at + 1) == Some(&"then"));
        roles.push((at, Expression));
        // `if 0 {...}` is how Tcl spells a long comment.
        if !["0", "false"].contains(&condition.trim()) {
            roles.push((body, Script));
        }
        match words.get(body + 1) {
            Some(&"elseif") => at = body + 2,
            otherwise => {
                roles.push((body + 1 + usize::from(otherwise == Some(&"else")), Script));
                break;
            }
        }
    }
    roles
}

fn of_try(words: &[&str]) -> Vec<(usize, Role)> {
    let next = |&body: &usize| match *words.get(body + 1)? {
        "on" | "trap" => Some(body + 4),
        "finally" => Some(body + 2),
        _ => None,
    };
    std::iter::successors(Some(1), next).map(|body| (body, Script)).collect()
}

fn of_switch(words: &[&str]) -> Vec<(usize, Role)> {
    let mut subject = 1;
    while subject + 2 < words.len() && words[subject].starts_with('-') {
        let option = words[subject];
        subject += if ["-matchvar", "-indexvar"].contains(&option) { 2 } else { 1 };
        if option == "--" {
            break;
        }
    }
    if subject + 2 == words.len() {
        return vec![(subject + 1, Arms)];
    }
    // Options may hide in a substitution, and then there is no telling patterns from bodies.
    let bodies = (subject + 2..words.len()).step_by(2).filter(|_| (words.len() - subject) % 2 == 1);
    bodies.map(|body| (body, Script)).collect()
}
