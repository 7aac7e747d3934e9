//! Works out the properties for `regexp -about` that cannot be read off the syntax.

use super::automata::{Direction, Fragment, Machine, Side, State, StateId};
use super::charset::{CharSet, Class};
use super::syntax::{Note, Notes};
use crate::{Buffer, Result, budget};

const RIGHT_SIDES: [Side; 4] = [Side::Other, Side::Edge, Side::Newline, Side::Word];

pub(crate) fn complete(mut notes: Notes, machine: &Machine) -> Result<Notes> {
    if can_match(machine, false)? {
        notes.add(Note::EmptyMatch);
    } else if !can_match(machine, true)? {
        notes.add(Note::Impossible);
    }
    if machine.tree[machine.tree.root].traits.prefers_shortest() {
        notes.add(Note::Shortest);
    }
    Ok(notes)
}

/// Whether some text satisfies the pattern, lookaheads aside. Unless it `may_consume`, the match must be empty.
fn can_match(machine: &Machine, may_consume: bool) -> Result<bool> {
    let nfa = machine.nfa(Direction::Forward)?;
    let (entry, exit) = nfa.bounds(Fragment::node(machine.tree.root));
    // For each state, a bit for each pair of sides with which it was reached.
    let mut seen = Buffer::filled(0u32, nfa.states.len())?;
    let mut pending: Buffer<(StateId, Side, Side)> = Buffer::new();
    let arrive = |pending: &mut Buffer<_>, state, left| {
        RIGHT_SIDES.into_iter().try_for_each(|right| pending.push((state, left, right)))
    };
    Side::ALL.into_iter().try_for_each(|left| arrive(&mut pending, entry, left))?;
    while let Some((state, left, right)) = pending.pop() {
        budget::work(2)?;
        let bit = 1 << (left as usize * Side::ALL.len() + right as usize);
        if seen[state as usize] & bit != 0 {
            continue;
        }
        seen[state as usize] |= bit;
        match nfa.states[state as usize] {
            _ if state == exit => return Ok(true),
            State::Fork(one, other) => {
                pending.push((one, left, right))?;
                pending.push((other, left, right))?;
            }
            State::Assert(assertion, next) if assertion.holds(left, right) => {
                pending.push((next, left, right))?
            }
            State::Lookahead { next, .. } if may_consume => pending.push((next, left, right))?,
            State::Char(ch, next) if may_consume && Side::of(ch) == right => {
                arrive(&mut pending, next, right)?;
            }
            State::Set(set, next) if may_consume && has_side(&machine.tree.sets[set as usize], right) => {
                arrive(&mut pending, next, right)?;
            }
            _ => {}
        }
    }
    Ok(false)
}

fn has_side(set: &CharSet, side: Side) -> bool {
    const NEWLINE: u128 = 1 << b'\n';
    let ascii = match side {
        Side::Edge | Side::Cut => return false,
        Side::Newline => return set.ascii & NEWLINE != 0,
        Side::Word => Class::Word.ascii(),
        Side::Other => !(NEWLINE | Class::Word.ascii()),
    };
    // A set too large to look through is taken to have both kinds.
    set.ascii & ascii != 0
        || set.listed_wide().enumerate().any(|(seen, ch)| seen == 16 || Side::of(ch) == side)
}
