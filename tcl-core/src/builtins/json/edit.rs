//! `json set` and `json unset`, which change a variable in place. One that fails changes nothing.

use super::build::inferred;
use super::fault::DeadEnd;
use super::path::{Reach, descend, follow};
use crate::base::index::Index;
use crate::base::json::{Members, Node};
use crate::{Buffer, Error, Result, Table, Value, budget};

pub(super) fn set(document: &mut Value, args: &[Value]) -> Result<()> {
    let [path @ .., value] = args else { return Err(Error::usage()) };
    let node = inferred(value)?;
    if path.is_empty() || document.is_empty() {
        return nest(path, node).map(|root| *document = root.into());
    }
    document.edit_json(|root| {
        let depth = match follow(root, path)? {
            Reach::Found(_) => path.len() - 1,
            Reach::Outside(depth) | Reach::Blocked(depth, DeadEnd::NoSuchKey) => depth,
            Reach::Blocked(depth, dead_end) => return Err(dead_end.error(&path[..=depth])),
        };
        let (key, node) = (&path[depth], nest(&path[depth + 1..], node)?);
        match descend(root, &path[..depth])? {
            Members::Object(entries) => entries.insert(key.text()?, node).map(drop),
            Members::Array(items) => put(items, Index::parse(key)?, node),
        }
    })
}

/// New objects in which `path` leads to `node`.
fn nest(path: &[Value], node: Node) -> Result<Node> {
    path.iter().rev().try_fold(node, |inner, key| {
        budget::work(4)?;
        let mut entries = Table::new();
        entries.insert(key.text()?, inner)?;
        Node::container(Members::Object(entries))
    })
}

/// Nulls fill the gap between the array and an index outside it.
fn put(items: &mut Buffer<Node>, index: Index, node: Node) -> Result<()> {
    let (len, position) = (items.len(), index.position(items.len()));
    let distance = usize::try_from(position.unsigned_abs()).map_err(|_| Error::too_large())?;
    if position < 0 {
        budget::work(len / 4)?;
        items.resize(len.saturating_add(distance), Node::Null)?;
        items.rotate_right(distance);
    } else if distance >= len {
        items.resize(distance.saturating_add(1), Node::Null)?;
    }
    items[if position < 0 { 0 } else { distance }] = node;
    Ok(())
}

pub(super) fn unset(document: &mut Value, path: &[Value]) -> Result<()> {
    let is_there = match follow(&document.to_json()?, path)? {
        Reach::Found(_) => true,
        Reach::Outside(_) => false,
        Reach::Blocked(depth, DeadEnd::NoSuchKey) if depth + 1 == path.len() => false,
        Reach::Blocked(depth, dead_end) => return Err(dead_end.error(&path[..=depth])),
    };
    let Some((key, way)) = path.split_last().filter(|_| is_there) else { return Ok(()) };
    document.edit_json(|root| {
        match descend(root, way)? {
            Members::Object(entries) => drop(entries.remove(&key.text()?)),
            Members::Array(items) => {
                drop(Index::parse(key)?.within(items.len()).map(|at| items.drain(at..at + 1)))
            }
        }
        Ok(())
    })
}
