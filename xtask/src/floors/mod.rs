//! `cargo xtask floors`: checks that no file of `tcl-core` names a floor above its own.

mod mentions;
mod modules;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::path::Path;

use proc_macro2::Ident;

use crate::error::Result;
use crate::workspace;
use mentions::Mentions;
use modules::Module;

/// From the ground up.
const FLOORS: [&str; 4] = ["base", "engine", "builtins", "host"];

fn floor_named(name: &str) -> Option<usize> {
    FLOORS.iter().position(|floor| *floor == name)
}

pub fn run() -> Result<bool> {
    let violations = violations(&workspace::root().join("tcl-core/src"))?;
    violations.iter().for_each(|violation| println!("tcl-core/src/{violation}"));
    println!("{} names lead to a higher floor", violations.len());
    Ok(violations.is_empty())
}

/// One line for each name under `source` that leads upwards, or to no floor at all.
fn violations(source: &Path) -> Result<Vec<String>> {
    let (root, modules) = modules::read_crate(source)?;
    let mut roots = mentions::re_exports(&root);
    roots.extend(FLOORS.iter().enumerate().map(|(floor, name)| (name.to_string(), floor)));
    let scanned: Vec<_> = modules.iter().map(|module| (module, Mentions::of(module))).collect();
    let methods = added_methods(&scanned, &roots);

    let mut lines = Vec::new();
    for (module, mentions) in &scanned {
        let file = module.file.strip_prefix(source).unwrap_or(&module.file).display();
        let Some(own) = module.floor else {
            lines.push(format!("{file}:1: this module stands on no floor"));
            continue;
        };
        let mut report = |name: &Ident, fault: String| {
            lines.push(format!("{file}:{}: `{name}` {fault}", name.span().start().line));
        };
        let above = |floor: usize| format!("belongs to {}/, above {}/", FLOORS[floor], FLOORS[own]);
        for name in &mentions.at_root {
            match roots.get(&name.to_string()) {
                Some(&floor) if floor > own => report(name, above(floor)),
                Some(_) => {}
                None => report(name, "leads to no one floor".into()),
            }
        }
        for name in &mentions.members {
            if let Some(&floor) = methods.get(&name.to_string()).filter(|&&floor| floor > own) {
                report(name, above(floor));
            }
        }
    }
    Ok(lines)
}

/// The methods that a floor adds to a type from below, as `host/` does to `Interp`. A call is known
/// only by its name, so each counts as being on the lowest floor that has a function of that name.
fn added_methods(scanned: &[(&Module, Mentions)], roots: &HashMap<String, usize>) -> HashMap<String, usize> {
    let on_floors = || scanned.iter().filter_map(|(module, mentions)| Some((module.floor?, mentions)));
    let mut methods = HashMap::new();
    for (floor, mentions) in on_floors() {
        for (owner, name) in &mentions.functions {
            if owner.as_ref().and_then(|owner| roots.get(owner)).is_some_and(|&home| home < floor) {
                methods.insert(name.clone(), floor);
            }
        }
    }
    for (floor, mentions) in on_floors() {
        for (_, name) in &mentions.functions {
            methods.entry(name.clone()).and_modify(|lowest| *lowest = floor.min(*lowest));
        }
    }
    methods
}
