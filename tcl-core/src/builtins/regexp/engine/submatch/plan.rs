//! Turns the syntax tree into a plan for dividing a match among its groups.

#![expect(
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "the planner charges for each piece that it makes"
)]

use std::ops::Range;

use crate::Result;
use crate::budget::{self, Charge};
use crate::builtins::regexp::engine::automata::{Dfa, Fragment};
use crate::builtins::regexp::engine::tree::{Kind, NodeId, Quantifier, Shape, Traits, Tree};

/// A piece of the pattern, and what to do once the span it matches is known.
pub(crate) struct Piece {
    pub dfa: Dfa,
    pub fragment: Fragment,
    pub shortest: bool,
    pub width: Option<u32>,
    pub groups: Range<usize>,
    pub has_backrefs: bool,
    pub inside: Inside,
}

pub(crate) enum Inside {
    /// Nothing in it is of interest.
    Opaque,
    Capture(usize, Box<Inside>),
    /// Each part in turn takes the share it prefers, among those that let the rest match.
    Sequence(Vec<Part>),
    /// The first branch that matches the span takes it.
    Choice(Vec<Piece>),
    /// Each round in turn takes the share that the body prefers; the last round sets the groups.
    Rounds(Box<Piece>, Quantifier),
    Backref(usize, Quantifier),
}

pub(crate) struct Part {
    pub piece: Piece,
    /// The parts after this one, backwards. The last part has none.
    pub rest: Option<Dfa>,
    pub rest_shape: Shape,
}

/// Neighbouring items of a sequence that take their share together.
struct Run {
    first: NodeId,
    last: NodeId,
    traits: Traits,
    shape: Shape,
}

pub(crate) struct Planner<'a> {
    pub tree: &'a Tree,
    pub charge: Charge,
}

impl Planner<'_> {
    pub(crate) fn inside(&mut self, node: NodeId) -> Result<Inside> {
        let tree = self.tree;
        if !tree[node].traits.needs_dissecting() {
            return Ok(Inside::Opaque);
        }
        match tree[node].kind {
            Kind::Capture { group, body } => self.capture(group, body),
            Kind::Backref { group, .. } => Ok(Inside::Backref(group as usize, Quantifier::ONCE)),
            Kind::Sequence(ref items) if items.len() == 1 => self.inside(items[0]),
            Kind::Sequence(ref items) => self.sequence(items),
            Kind::Alternation(ref branches) => self.choice(branches),
            Kind::Repeat { body, quantifier } => self.repeat(node, body, quantifier),
            _ => Ok(Inside::Opaque),
        }
    }

    fn capture(&mut self, group: u32, body: NodeId) -> Result<Inside> {
        self.charge.grow(size_of::<Inside>())?;
        Ok(Inside::Capture(group as usize, Box::new(self.inside(body)?)))
    }

    fn choice(&mut self, branches: &[NodeId]) -> Result<Inside> {
        let mut pieces = Vec::new();
        for &branch in branches {
            pieces.push(self.piece(branch)?);
        }
        Ok(Inside::Choice(pieces))
    }

    fn piece(&mut self, node: NodeId) -> Result<Piece> {
        let inside = self.inside(node)?;
        self.assemble(Fragment::node(node), &self.tree[node].traits, &self.tree[node].shape, inside)
    }

    fn assemble(
        &mut self,
        fragment: Fragment,
        traits: &Traits,
        shape: &Shape,
        inside: Inside,
    ) -> Result<Piece> {
        budget::work(10)?;
        self.charge.grow(2 * size_of::<Part>())?;
        Ok(Piece {
            dfa: Dfa::forward(fragment),
            fragment,
            shortest: traits.prefers_shortest(),
            width: shape.width,
            groups: traits.groups.start as usize..traits.groups.end as usize,
            has_backrefs: traits.has_backrefs,
            inside,
        })
    }

    fn sequence(&mut self, items: &[NodeId]) -> Result<Inside> {
        let _runs_charge = Charge::new(2 * items.len() * size_of::<Run>())?;
        let runs = self.runs(items);
        let mut parts = Vec::with_capacity(runs.len());
        let (mut rest, mut rest_shape) = (None, Shape::empty());
        for run in runs.iter().rev() {
            let inside = self.inside(run.first)?;
            self.add_part(&mut parts, run, inside, rest, rest_shape)?;
            rest = Some(Fragment::Run { first: run.first, last: items[items.len() - 1] });
            rest_shape = run.shape.then(rest_shape);
        }
        parts.reverse();
        Ok(Inside::Sequence(parts))
    }

    fn add_part(
        &mut self,
        parts: &mut Vec<Part>,
        run: &Run,
        inside: Inside,
        rest: Option<Fragment>,
        rest_shape: Shape,
    ) -> Result<()> {
        let piece = self.assemble(
            Fragment::Run { first: run.first, last: run.last },
            &run.traits,
            &run.shape,
            inside,
        )?;
        parts.push(Part { piece, rest: rest.map(Dfa::backward), rest_shape });
        Ok(())
    }

    /// Joins neighbours for as long as they hold no group and agree in their preference.
    fn runs(&self, items: &[NodeId]) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        let mut is_open = false;
        for &item in items {
            let node = &self.tree[item];
            match runs.last_mut() {
                Some(run) if is_open && run.traits.then(&node.traits).is_plain() => {
                    (run.last, run.traits, run.shape) =
                        (item, run.traits.then(&node.traits), run.shape.then(node.shape));
                }
                open => {
                    // An item that broke a run by its preference stands alone too.
                    is_open = node.traits.is_plain() && !(is_open && open.is_some());
                    let mut traits = node.traits.clone();
                    if let Kind::Repeat { body, quantifier: Quantifier { min: 1, max: Some(1), .. } } =
                        node.kind
                        && !is_open
                        && !matches!(self.tree[body].kind, Kind::Backref { .. })
                    {
                        // `{1,1}` sets the preference of what encloses an item, but not how its share is chosen.
                        traits.preference = self.tree[body].traits.preference;
                    }
                    runs.push(Run { first: item, last: item, traits, shape: node.shape });
                }
            }
        }
        runs
    }

    fn repeat(&mut self, node: NodeId, body: NodeId, quantifier: Quantifier) -> Result<Inside> {
        if let Kind::Backref { group, .. } = self.tree[body].kind {
            return Ok(Inside::Backref(group as usize, quantifier));
        }
        if (quantifier.min, quantifier.max) == (1, Some(1)) {
            return self.inside(body);
        }
        let round = self.piece(body)?;
        if quantifier.min == 0 || round.has_backrefs {
            return Ok(Inside::Rounds(Box::new(round), quantifier));
        }
        self.last_round(node, body, round, quantifier)
    }

    /// When a round is required, all but the last take their share together.
    fn last_round(&mut self, node: NodeId, body: NodeId, round: Piece, count: Quantifier) -> Result<Inside> {
        let rest_shape = self.tree[body].shape;
        let mut traits = Traits::default();
        traits.preference = self.tree[node].traits.preference;
        let shape = rest_shape.repeated(count.min - 1, count.max.map(|max| max - 1));
        let earlier = self.assemble(Fragment::OneRoundFewer(node), &traits, &shape, Inside::Opaque)?;
        Ok(Inside::Sequence(vec![
            Part { piece: earlier, rest: Some(Dfa::backward(round.fragment)), rest_shape },
            Part { piece: round, rest: None, rest_shape: Shape::empty() },
        ]))
    }
}
