//! The subcommands of `info` that list commands and variables.

use crate::base::order::Listed;
use crate::base::value::Binding;
use crate::engine::command::Implementation;
use crate::engine::namespace::{Namespace, names};
use crate::engine::variable::{Slot, Variables};
use crate::{Buffer, Command, Interp, NamespaceId, Order, Result, Table, Text, Value, budget, glob};

/// Names in the order in which they were found, each once.
struct Listing {
    names: Table<()>,
    /// The order in which each table is gone through.
    order: Order,
}

impl Listing {
    fn new(interp: &Interp) -> Self {
        Self { names: Table::new(), order: interp.order() }
    }

    fn add(&mut self, name: &Text) -> Result<()> {
        self.names.insert(name.clone(), ()).map(drop)
    }

    fn add_if_matching(&mut self, pattern: &str, name: &Text) -> Result<()> {
        budget::work(1)?;
        if glob::matches(pattern, name)? { self.add(name) } else { Ok(()) }
    }

    fn add_variables(&mut self, table: &Variables, pattern: &str, keep: fn(&Slot) -> bool) -> Result<()> {
        if glob::is_literal(pattern) {
            let is_listed = table.get(pattern).is_some_and(keep);
            return if is_listed { self.add(&Text::new(pattern)?) } else { Ok(()) };
        }
        table.each(
            self.order,
            |name, slot| if keep(slot) { self.add_if_matching(pattern, name) } else { Ok(()) },
        )
    }

    /// The list of the names, in full if they all stand in `home`.
    fn finish(self, home: Option<&Namespace>) -> Result<Value> {
        let spell = |name: &Text| home.map_or_else(|| Ok(name.into()), |home| home.qualify(name));
        Buffer::collect(self.names.keys().map(spell)).map(Value::from)
    }
}

fn pattern_of(args: &[Value]) -> Result<Text> {
    args.first().map_or_else(|| Ok("*".into()), Value::text)
}

/// Lists what `gather` finds in the namespace that `pattern` names, or else in each of `visible`.
fn search(
    interp: &Interp,
    pattern: &str,
    visible: impl IntoIterator<Item = NamespaceId>,
    gather: impl Fn(&mut Listing, &Namespace, &str) -> Result<()>,
) -> Result<Value> {
    let namespaces = &interp.state.namespaces;
    let (qualifiers, tail) = names::split_tail(pattern);
    let mut listing = Listing::new(interp);
    if qualifiers.is_empty() {
        for home in visible.into_iter().filter_map(|id| namespaces.get(id)) {
            budget::work(1)?;
            gather(&mut listing, home, tail)?;
        }
        return listing.finish(None);
    }
    let home = namespaces.descend(interp.current_namespace(), qualifiers).and_then(|id| namespaces.get(id));
    home.map_or(Ok(()), |home| gather(&mut listing, home, tail))?;
    listing.finish(home)
}

fn gather_commands(listing: &mut Listing, home: &Namespace, pattern: &str) -> Result<()> {
    home.each_command(listing.order, pattern, |command| listing.add(command.name()))
}

pub(super) fn commands(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    // Scripts ask in this way whether one command exists.
    if let [name] = args
        && let name = name.text()?
        && name.starts_with("::")
        && glob::is_literal(&name)
    {
        let found = interp.find_command(&name).map(|command| interp.command_full_name(&command));
        return found.map_or(Ok(Value::EMPTY), |name| Value::list([name?]));
    }
    let (namespaces, current) = (&interp.state.namespaces, interp.current_namespace());
    let path = namespaces.get(current).into_iter().flat_map(|home| home.path.iter().copied());
    let global = Some(namespaces.global()).filter(|&global| global != current);
    let visible = [current].into_iter().chain(path.filter(|&id| namespaces.is_alive(id))).chain(global);
    search(interp, &pattern_of(args)?, visible, gather_commands)
}

pub(super) fn procs(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let is_procedure = |command: &Command| {
        matches!(interp.state.origin_of(command).implementation(), Implementation::Procedure(_))
    };
    search(interp, &pattern_of(args)?, [interp.current_namespace()], |listing, home, pattern| {
        home.each_command(listing.order, pattern, |found| {
            if is_procedure(found) { listing.add(found.name()) } else { Ok(()) }
        })
    })
}

pub(super) fn functions(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (namespaces, pattern) = (&interp.state.namespaces, pattern_of(args)?);
    let mut listing = Listing::new(interp);
    for start in [namespaces.global(), interp.current_namespace()] {
        if let Some(home) = namespaces.descend(start, "tcl::mathfunc").and_then(|id| namespaces.get(id)) {
            gather_commands(&mut listing, home, &pattern)?;
        }
    }
    listing.finish(None)
}

fn is_link(slot: &Slot) -> bool {
    slot.binding() == Some(Binding::Link)
}

fn is_visible(slot: &Slot) -> bool {
    is_link(slot) || slot.is_defined()
}

fn is_visible_or_declared(slot: &Slot) -> bool {
    is_visible(slot) || slot.variable().is_some_and(|variable| variable.is_declared.get())
}

pub(super) fn globals(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let pattern = pattern_of(args)?;
    let pattern = if pattern.starts_with("::") { pattern.trim_start_matches(':') } else { &pattern };
    let mut listing = Listing::new(interp);
    if let Some(global) = interp.state.namespaces.get(interp.global_namespace()) {
        listing.add_variables(&global.variables, pattern, is_visible)?;
    }
    listing.finish(None)
}

fn gather_locals(interp: &Interp, pattern: &str, keep: fn(&Slot) -> bool) -> Result<Listing> {
    let (fiber, mut listing) = (&interp.state.fiber, Listing::new(interp));
    let scope = fiber.scope();
    for (name, register) in scope.locals.iter().flat_map(|code| code.locals()) {
        if keep(&fiber.registers[scope.base + register]) {
            listing.add_if_matching(pattern, name)?;
        }
    }
    scope.extra.iter().try_for_each(|extra| listing.add_variables(extra, pattern, keep))?;
    Ok(listing)
}

pub(super) fn locals(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    gather_locals(interp, &pattern_of(args)?, |slot| !is_link(slot) && slot.is_defined())?.finish(None)
}

pub(super) fn vars(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (pattern, scope) = (pattern_of(args)?, interp.state.fiber.scope());
    if scope.locals.is_some() && !names::is_qualified(&pattern) {
        let mut listing = gather_locals(interp, &pattern, is_visible)?;
        scope.declared_variables().iter().try_for_each(|name| listing.add_if_matching(&pattern, name))?;
        return listing.finish(None);
    }
    search(interp, &pattern, [scope.namespace, interp.global_namespace()], |listing, home, pattern| {
        listing.add_variables(&home.variables, pattern, is_visible_or_declared)
    })
}
