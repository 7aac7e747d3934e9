//! Finding a refused value in a part of a document.
//!
//! For a tagged enum or `flatten`, `serde` reads a copy, so the reader never learns which field was
//! refused. But the error says what the value was, and mostly only one field has that value.

use crate::base::json::{Node, Stop, Tour};
use crate::host::convert::serde::{Misfit, Place, Suspect};
use crate::{Buffer, Result, budget};

/// Adds the path within `part`, if the refused value stands in exactly one place there.
pub(super) fn locate(part: &Node, mut misfit: Misfit) -> Misfit {
    match misfit.take_suspect().map_or(Ok(None), |suspect| only_path_to(&suspect, part)) {
        Ok(path) => path.iter().flat_map(|path| path.iter().rev()).cloned().fold(misfit, Misfit::inside),
        Err(refusal) => refusal.into(),
    }
}

fn only_path_to(suspect: &Suspect, part: &Node) -> Result<Option<Buffer<Place>>> {
    let (mut tour, mut path, mut found) = (Tour::of(part.clone()), Buffer::<Place>::new(), None);
    while let Some(stop) = tour.next()? {
        let Stop::Member(key, node) = stop else { continue };
        if let Some(outer) = tour.depth().checked_sub(1) {
            let index = if let Some(Place::Index(previous)) = path.get(outer) { previous + 1 } else { 0 };
            path.truncate(outer);
            path.push(key.map_or(Place::Index(index), Place::Key))?;
        }
        if resembles(&node, suspect)? && found.replace(Buffer::from_slice(&path)?).is_some() {
            return Ok(None);
        }
        if let Node::Container(container) = node {
            tour.enter(container)?;
        }
    }
    Ok(found)
}

fn resembles(node: &Node, suspect: &Suspect) -> Result<bool> {
    Ok(match (node, suspect) {
        (Node::Null, Suspect::Null) => true,
        (Node::Boolean(flag), Suspect::Boolean(refused)) => flag == refused,
        (Node::Number(number), Suspect::Number(refused)) => {
            let spelling = number.text()?;
            budget::work(spelling.len() / 4)?;
            spelling.parse() == Ok(*refused)
        }
        (Node::String { text, .. }, Suspect::String(refused)) => {
            text.as_value().equals(refused.as_value())?
        }
        (Node::Container(container), Suspect::Array) => !container.members().is_object(),
        (Node::Container(container), Suspect::Object) => container.members().is_object(),
        _ => false,
    })
}
