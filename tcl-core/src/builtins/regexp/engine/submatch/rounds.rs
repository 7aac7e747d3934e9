//! Finds the last round of an optional repeat, in time linear in the span.
//!
//! Taking round after round from the left could scan far ahead for each, so the span is swept once from the
//! right, learning for every position how the rounds from there on would go.

#![expect(
    clippy::disallowed_types,
    reason = "threads are bounded by the automaton's states, and charged first"
)]

use super::Span;
use super::plan::Piece;
use crate::budget::Charge;
use crate::builtins::regexp::engine::automata::{Direction, StateId, Step, Unanswered};
use crate::builtins::regexp::engine::search::Search;
use crate::{Buffer, Result};

/// What a round carries from its end to its start. Where two meet, the lower rank survives.
#[derive(Clone, Copy)]
struct Label {
    rank: usize,
    /// Where the last round starts, unless this is the last.
    last_start: Option<usize>,
}

/// Where the last round starts when rounds of `body`, none of them empty, make up `span`.
pub(crate) fn last_start(
    search: &mut Search,
    body: &Piece,
    max: Option<u8>,
    span: &Span,
) -> Result<Option<usize>> {
    if span.is_empty() {
        return Ok(None);
    }
    match (body.width, max) {
        (_, Some(1)) => Ok(Some(span.start)),
        (Some(width), _) => {
            search.spend(width as usize / 8)?;
            let last_round = search.text[span.clone()].chars().rev().take(width as usize);
            Ok(Some(span.end - last_round.map(char::len_utf8).sum::<usize>()))
        }
        (None, Some(max)) => last_of_few(search, body, max, span),
        (None, None) => last_of_many(search, body, span),
    }
}

fn last_of_many(search: &mut Search, body: &Piece, span: &Span) -> Result<Option<usize>> {
    let rank = |end: usize| if body.shortest { end } else { usize::MAX - end };
    let mut last_start = None;
    sweep(search, body, span, Label { rank: rank(span.end), last_start }, |position, round| {
        last_start = round.last_start.or(Some(position));
        Label { rank: rank(position), last_start }
    })?;
    Ok(last_start)
}

/// With a limit on the rounds, the sweep counts how few can finish from each position.
fn last_of_few(search: &mut Search, body: &Piece, max: u8, span: &Span) -> Result<Option<usize>> {
    let mut fewest = Buffer::filled(u8::MAX, span.len() + 1)?;
    fewest[span.len()] = 0;
    sweep(search, body, span, Label { rank: 0, last_start: None }, |position, round| {
        fewest[position - span.start] = u8::try_from(round.rank + 1).unwrap_or(u8::MAX);
        Label { rank: round.rank + 1, last_start: None }
    })?;
    let mut start = span.start;
    for left in (0..max).rev() {
        let is_viable = |end: usize| end > start && fewest[end - span.start] <= left;
        match body.dfa.end_where(search, start, span.end, body.shortest, is_viable)? {
            Some(end) if end < span.end => start = end,
            _ => break,
        }
    }
    Ok(Some(start))
}

/// Runs rounds of `body` backward from the end of `span`, the first with the label `last`. Wherever a round can
/// start, `chain` turns the best one's label into that of the round that ends there.
fn sweep(
    search: &mut Search,
    body: &Piece,
    span: &Span,
    last: Label,
    mut chain: impl FnMut(usize, Label) -> Label,
) -> Result<()> {
    let machine = search.machine;
    let nfa = machine.nfa(Direction::Backward)?;
    let (entry, exit) = nfa.bounds(body.fragment);
    let _charge = Charge::new(8 * nfa.states.len() * size_of::<(Label, StateId)>())?;
    // Both in order of rank.
    let (mut threads, mut next): (Vec<(Label, StateId)>, Vec<_>) = (Vec::new(), Vec::new());
    let mut position = span.end;
    loop {
        let ch = search.text[..position].chars().next_back();
        let mut step = Step {
            left: search.left_of(position),
            right: search.right_of(position),
            ch,
            answers: Vec::new(),
        };
        let mut advance =
            |search: &mut Search, threads: &[(Label, StateId)], next: &mut Vec<_>| -> Result<Option<Label>> {
                let kept = next.len();
                loop {
                    let mut walk = nfa.walk(&machine.tree, exit, &step);
                    let mut best = None;
                    let outcome = threads.iter().try_for_each(|&(label, state)| {
                        if walk.follow(state, |arrival| next.push((label, arrival)))? {
                            best = Some(label);
                        }
                        Ok(())
                    });
                    search.spend(1 + walk.visited)?;
                    drop(walk);
                    let Err(Unanswered(lookahead)) = outcome else { return Ok(best) };
                    next.truncate(kept);
                    step.answers.push((lookahead, search.lookahead(lookahead, position)?));
                }
            };
        let complete = advance(search, &threads, &mut next)?;
        let label =
            if position == span.end { Some(last) } else { complete.map(|round| chain(position, round)) };
        if position == span.start {
            return Ok(());
        }
        if let Some(label) = label {
            let older = next.len();
            advance(search, &[(label, entry)], &mut next)?;
            let (place, added) =
                (next[..older].partition_point(|(other, _)| other.rank <= label.rank), next.len() - older);
            next[place..].rotate_right(added);
        }
        std::mem::swap(&mut threads, &mut next);
        next.clear();
        position -= ch.map_or(0, char::len_utf8);
    }
}
