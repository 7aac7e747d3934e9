//! Saving what listings depend on besides the entries: when tables grew, and how far searches have come.

use super::{Restorer, Saver};
use crate::base::order::{Growths, Listed};
use crate::base::stored::{Decoder, malformed};
use crate::base::value::Binding;
use crate::engine::namespace::Namespace;
use crate::engine::variable::{Slot, Variable, Variables};
use crate::{Buffer, Interp, NamespaceId, Order, Result, Text, budget};

const GROWTHS: &str = "growths";
const SEARCHES: &str = "searches";

// The tables of a namespace.
const CHILDREN: u8 = 0;
const COMMANDS: u8 = 1;
const VARIABLES: u8 = 2;
const ARRAY: u8 = 3;

fn array_in(slot: &Slot) -> Option<&Variable> {
    slot.variable().filter(|variable| slot.binding() == Some(Binding::Owner) && variable.is_array())
}

fn arrays(namespace: &Namespace) -> impl Iterator<Item = (&Text, &Variable)> {
    namespace.variables.iter().filter_map(|(name, slot)| Some((name, array_in(slot)?)))
}

fn with_array<R>(
    namespace: Option<&Namespace>,
    name: &Text,
    work: impl FnOnce(&mut Variables) -> Result<R>,
) -> Result<Option<R>> {
    namespace.and_then(|home| array_in(home.variables.get(name)?)?.with_elements(work)).transpose()
}

/// For each growth, how many of the entries that are saved are older than it.
fn ranks_of_saved(table: &Variables) -> Result<Buffer<usize>> {
    let saved_among = |rank| table.iter().take(rank).filter(|(_, slot)| slot.is_occupied()).count();
    Buffer::collect(table.growth_ranks()?.iter().map(|&rank| Ok(saved_among(rank))))
}

pub(crate) fn save(saver: &mut Saver<'_>) -> Result<()> {
    let namespaces = saver.namespaces()?;
    if saver.state.order == Order::Tclsh {
        save_growths(saver, &namespaces)?;
    }
    let mut searched = Buffer::new();
    for &(id, namespace) in namespaces.iter() {
        for (name, array) in arrays(namespace) {
            let searches = array.with_elements(|elements| elements.progress_of_searches()).transpose()?;
            searches
                .filter(|open| !open.is_empty())
                .map_or(Ok(()), |open| searched.push((id, name, open)))?;
        }
    }
    saver.entries(SEARCHES, searched.len())?;
    for (id, name, searches) in searched.iter() {
        saver.namespace(*id)?;
        save_name(saver, name)?;
        saver.out.count(searches.len())?;
        for &(number, passed) in searches.iter() {
            saver.out.number(number)?;
            saver.out.count(passed)?;
        }
    }
    Ok(())
}

/// A copy, since whether the first mention could be referred to depends on what else holds the name.
fn save_name(saver: &mut Saver<'_>, name: &str) -> Result<()> {
    saver.out.text(&Text::new(name)?)
}

fn save_growths(saver: &mut Saver<'_>, namespaces: &[(NamespaceId, &Namespace)]) -> Result<()> {
    let ranks_in = |home: &Namespace, table| match table {
        CHILDREN => home.children.growth_ranks(),
        COMMANDS => home.commands.growth_ranks(),
        _ => ranks_of_saved(&home.variables),
    };
    let mut grown = Buffer::new();
    for &(id, namespace) in namespaces {
        let base = saver.base.namespaces.get(id);
        let mut note = |table, name, ranks: Buffer<usize>, former: Option<Buffer<usize>>| {
            if ranks[..] == former.unwrap_or_default()[..] {
                Ok(())
            } else {
                grown.push((id, table, name, ranks))
            }
        };
        for table in [CHILDREN, COMMANDS, VARIABLES] {
            note(
                table,
                None,
                ranks_in(namespace, table)?,
                base.map(|base| ranks_in(base, table)).transpose()?,
            )?;
        }
        for (name, _) in arrays(namespace) {
            let ranks = |home| with_array(home, name, |elements| ranks_of_saved(elements));
            note(ARRAY, Some(name), ranks(Some(namespace))?.unwrap_or_default(), ranks(base)?)?;
        }
    }
    saver.entries(GROWTHS, grown.len())?;
    for (id, table, name, ranks) in grown.iter() {
        saver.namespace(*id)?;
        saver.out.byte(*table)?;
        name.map_or(Ok(()), |name| save_name(saver, name))?;
        saver.out.count(ranks.len())?;
        ranks.iter().try_for_each(|&rank| saver.out.count(rank))?;
    }
    Ok(())
}

pub(crate) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp) -> Result<()> {
    for _ in 0..restorer.input.entries(GROWTHS)? {
        let (id, table) = (restorer.namespace(interp)?, restorer.input.at_most(ARRAY.into())? as u8);
        let name = if table == ARRAY { restorer.input.text()? } else { Text::default() };
        let ranks = restorer.input.list(Decoder::size)?;
        if !ranks.is_sorted() {
            return Err(malformed("a table's growths are out of order"));
        }
        let Some(home) = interp.state.namespaces.get_mut(id) else { continue };
        match table {
            CHILDREN => home.children.set_growths(growths_at(&home.children, &ranks)?),
            COMMANDS => home.commands.set_growths(growths_at(&home.commands, &ranks)?),
            VARIABLES => home.variables.set_growths(growths_at(&home.variables, &ranks)?),
            _ => {
                _ = with_array(Some(home), &name, |array| {
                    growths_at(array, &ranks).map(|new| array.set_growths(new))
                })?
            }
        }
    }
    for _ in 0..restorer.input.entries(SEARCHES)? {
        let (id, name) = (restorer.namespace(interp)?, restorer.input.text()?);
        let searches = restorer.input.list(|input| Ok((input.counter()?, input.size()?)))?;
        if !searches.is_sorted_by(|earlier, later| earlier.0 < later.0) {
            return Err(malformed("searches are out of order"));
        }
        with_array(interp.state.namespaces.get(id), &name, |array| {
            array.resume_searches(interp.order(), &searches)
        })?;
    }
    Ok(())
}

/// The growths that came after so many entries of a table, which may have gaps.
fn growths_at(table: &impl Listed, ranks: &[usize]) -> Result<Growths> {
    let (mut entries, mut passed, mut end) = (table.positioned(), 0, 0);
    let positions = Buffer::collect(ranks.iter().map(|&rank| {
        for (position, ..) in entries.by_ref().take(rank - passed) {
            budget::work(1)?;
            end = position + 1;
        }
        passed = rank;
        Ok(end)
    }))?;
    Ok(Growths::from_ranks(&positions, end))
}
