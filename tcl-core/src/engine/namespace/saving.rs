//! Saving the tree of namespaces, and what each has besides commands and variables.

use super::{Namespace, NamespaceId, Namespaces, names};
use crate::base::stored::{Decoder, malformed};
use crate::engine::interp::fresh_stamp;
use crate::engine::saving::{Restorer, Saver};
use crate::{Buffer, Interp, Result, Text, budget};

const REMOVED: &str = "removed namespaces";
const ADDED: &str = "namespaces";
const SETTINGS: &str = "namespace settings";

impl Namespaces {
    /// Those that a name leads to, each after its parent and its older siblings.
    pub(crate) fn tree(&self) -> Result<Buffer<(NamespaceId, &Namespace)>> {
        self.tree_from(self.global)
    }

    fn tree_from(&self, root: NamespaceId) -> Result<Buffer<(NamespaceId, &Namespace)>> {
        let found = |id| self.get(id).map(|namespace| (id, namespace));
        let (mut tree, mut visited) = (Buffer::collect(found(root).map(Ok))?, 0);
        while let Some(&(_, parent)) = tree.get(visited) {
            budget::work(2)?;
            parent.children.iter().filter_map(|(_, &id)| found(id)).try_for_each(|child| tree.push(child))?;
            visited += 1;
        }
        Ok(tree)
    }

    /// The child called `name`, made after all the others if it is missing.
    pub(crate) fn restore_child(&mut self, parent: NamespaceId, name: Text) -> Result<NamespaceId> {
        if let Some(&child) = self.get(parent).and_then(|parent| parent.children.get(&name)) {
            return Ok(child);
        } else if name.is_empty() || names::is_qualified(&name) {
            return Err(malformed("a namespace has an impossible name"));
        }
        self.get_mut(parent).into_iter().for_each(|parent| parent.children.forget_place(&name));
        self.create_child(parent, name)
    }
}

pub(crate) fn save(saver: &mut Saver<'_>) -> Result<()> {
    let base = &saver.base.namespaces;
    let mut removed = base.tree()?;
    removed.retain(|(id, gone)| {
        !saver.is_named(*id) && gone.parent.is_some_and(|parent| saver.is_named(parent))
    });
    saver.entries(REMOVED, removed.len())?;
    removed.iter().try_for_each(|&(id, _)| saver.base_namespace(id))?;

    let mut added = saver.namespaces()?;
    added.retain(|&(id, _)| base.get(id).is_none());
    saver.entries(ADDED, added.len())?;
    added.iter().try_for_each(|&(id, _)| saver.namespace(id))?;

    let mut changed = saver.namespaces()?;
    changed.retain(|&(id, namespace)| !has_settings_of(namespace, base.get(id)));
    saver.entries(SETTINGS, changed.len())?;
    for &(id, namespace) in changed.iter() {
        saver.namespace(id)?;
        saver.out.texts(&namespace.exports)?;
        saver.out.optional_value(namespace.unknown_handler.as_ref())?;
        let path = Buffer::collect(namespace.path.iter().filter(|&&id| saver.is_named(id)).map(Ok))?;
        saver.out.count(path.len())?;
        path.iter().try_for_each(|&&id| saver.namespace(id))?;
    }
    Ok(())
}

/// Without a `base`, whether it has those of a new namespace.
fn has_settings_of(namespace: &Namespace, base: Option<&Namespace>) -> bool {
    let Some(base) = base else {
        return namespace.exports.is_empty()
            && namespace.path.is_empty()
            && namespace.unknown_handler.is_none();
    };
    let handlers =
        [namespace, base].map(|either| either.unknown_handler.as_ref().map(|handler| handler.bits()));
    namespace.exports[..] == base.exports[..]
        && namespace.path[..] == base.path[..]
        && handlers[0] == handlers[1]
}

pub(crate) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp) -> Result<()> {
    for _ in 0..restorer.input.entries(REMOVED)? {
        restorer.base_namespace()?.map_or(Ok(()), |id| discard(interp, id))?;
    }
    for _ in 0..restorer.input.entries(ADDED)? {
        restorer.namespace(interp)?;
    }
    let mut has_paths_that_matter = false;
    for _ in 0..restorer.input.entries(SETTINGS)? {
        let id = restorer.namespace(interp)?;
        let exports = restorer.input.list(Decoder::text)?;
        let unknown_handler = restorer.input.optional(Decoder::value)?;
        if unknown_handler
            .as_ref()
            .map_or(Ok(false), |prefix| prefix.to_list().map(|words| words.is_empty()))?
        {
            return Err(malformed("a handler has no words"));
        }
        let path = Buffer::collect((0..restorer.input.count()?).map(|_| restorer.namespace(interp)))?;
        if let Some(home) = interp.state.namespaces.get_mut(id) {
            (home.exports, home.unknown_handler, home.path) = (exports, unknown_handler, path);
            home.version = fresh_stamp();
        }
        // Each object has a path, which is no reason to compile all of a template's code again.
        has_paths_that_matter |= restorer.base.state().namespaces.get(id).is_some()
            || interp.state.inlining_key(id) != interp.global_namespace();
    }
    if has_paths_that_matter {
        interp.state.epochs.outdate_inlining();
    }
    Ok(())
}

/// Removes a namespace with all that is in it, and tells no trace, destructor or handler.
fn discard(interp: &mut Interp, root: NamespaceId) -> Result<()> {
    let namespaces = &mut interp.state.namespaces;
    let Some((name, parent)) = namespaces.get(root).map(|root| (root.name.clone(), root.parent)) else {
        return Ok(());
    };
    let parent = parent.and_then(|parent| namespaces.get_mut(parent));
    parent.ok_or_else(|| malformed("the global namespace is removed"))?.children.remove(&name);
    let doomed = Buffer::collect(namespaces.tree_from(root)?.iter().map(|&(id, _)| Ok(id)))?;
    for &id in doomed.iter() {
        let commands = Buffer::collect(interp.commands_in(id).map(|command| Ok(command.id())))?;
        commands.iter().try_for_each(|&command| interp.discard_command(command))?;
        interp.state.namespaces.entries.remove(id);
    }
    interp.state.epochs.outdate_inlining();
    Ok(())
}
