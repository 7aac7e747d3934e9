//! Following keys and indices into a document.

use super::fault::DeadEnd;
use crate::base::index::Index;
use crate::base::json::{Members, Node};
use crate::{Result, Value, budget};

/// How far a path leads.
pub(super) enum Reach<'a> {
    Found(&'a Node),
    /// The key at this position of the path is an index outside its array.
    Outside(usize),
    /// The key at this position of the path fails.
    Blocked(usize, DeadEnd),
}

pub(super) fn follow<'a>(mut node: &'a Node, path: &[Value]) -> Result<Reach<'a>> {
    for (depth, key) in path.iter().enumerate() {
        budget::work(2)?;
        let next = match node.members() {
            Some(Members::Object(entries)) => {
                entries.get(&key.text()?).ok_or(Reach::Blocked(depth, DeadEnd::NoSuchKey))
            }
            Some(Members::Array(items)) => match Index::try_parse(key)? {
                Some(index) => index.within(items.len()).map(|at| &items[at]).ok_or(Reach::Outside(depth)),
                None => Err(Reach::Blocked(depth, DeadEnd::NotAnIndex)),
            },
            None => Err(Reach::Blocked(depth, DeadEnd::Scalar(node.type_name()))),
        };
        match next {
            Ok(next) => node = next,
            Err(reach) => return Ok(reach),
        }
    }
    Ok(Reach::Found(node))
}

/// The part that `path` names, which is null outside an array.
pub(super) fn resolve(document: &Value, path: &[Value]) -> Result<Node> {
    match follow(&document.to_json()?, path)? {
        Reach::Found(node) => Ok(node.clone()),
        Reach::Outside(depth) if depth + 1 == path.len() => Ok(Node::Null),
        Reach::Outside(depth) => Err(DeadEnd::Scalar("null").error(&path[..=depth + 1])),
        Reach::Blocked(depth, dead_end) => Err(dead_end.error(&path[..=depth])),
    }
}

/// The part that `path` names, if it is there.
pub(super) fn find(document: &Value, path: &[Value]) -> Result<Option<Node>> {
    Ok(if let Reach::Found(node) = follow(&document.to_json()?, path)? { Some(node.clone()) } else { None })
}

/// The members of the container that `path` is known to lead to, for changing.
pub(super) fn descend<'a>(root: &'a mut Node, path: &[Value]) -> Result<&'a mut Members> {
    let lost = || DeadEnd::NoSuchKey.error(path);
    let mut members = root.members_mut()?.ok_or_else(lost)?;
    for key in path {
        budget::work(2)?;
        let next = match members {
            Members::Object(entries) => entries.get_mut(&key.text()?),
            Members::Array(items) => Index::parse(key)?.within(items.len()).map(|at| &mut items[at]),
        };
        members = next.ok_or_else(lost)?.members_mut()?.ok_or_else(lost)?;
    }
    Ok(members)
}
