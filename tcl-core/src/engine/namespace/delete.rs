//! Deleting namespaces. Traces and hooks run meanwhile, and may change anything.

use super::{Life, NamespaceId, RecentNamespaces};
use crate::{Buffer, Command, Interp};

/// A namespace may hold a coroutine that runs in another, and so on to any depth. Beyond this one,
/// they wait for the outermost deletion, which keeps the native stack small.
const NESTED_DELETIONS: u32 = 48;

impl Interp {
    /// Deletes a namespace with its variables, commands and children. One that has frames running in
    /// it loses its name at once, and its contents when the last of them ends.
    pub fn delete_namespace(&mut self, id: NamespaceId) {
        if self.condemn_namespace(id) {
            self.dismantle_namespace(id);
        }
    }

    /// Tells those who depend on the namespace, and says whether it can be dismantled now.
    fn condemn_namespace(&mut self, id: NamespaceId) -> bool {
        if let Some(hook) = self.state.namespaces.get_mut(id).and_then(|namespace| namespace.on_delete.take())
        {
            hook(self, id);
        }
        while let Some(ensemble) =
            self.state.namespaces.get_mut(id).and_then(|namespace| namespace.ensembles.pop())
        {
            self.delete_command(ensemble);
        }
        let Some(entry) = self.state.namespaces.entries.get_mut(id).filter(|entry| entry.life == Life::Alive)
        else {
            return false;
        };
        if entry.activations == 0 {
            return true;
        }
        entry.life = Life::Dying;
        self.state.namespaces.dying += 1;
        self.unlink_namespace(id);
        false
    }

    fn unlink_namespace(&mut self, id: NamespaceId) {
        let namespaces = &mut self.state.namespaces;
        let Some(namespace) = namespaces.get_mut(id) else { return };
        let (name, parent) = (namespace.name.clone(), namespace.parent.take());
        if namespace.children.iter().next().is_some() {
            // They keep their full names, which no longer lead to them.
            namespaces.recent = RecentNamespaces::default();
        }
        if let Some(parent) = parent.and_then(|parent| namespaces.get_mut(parent)) {
            parent.children.remove(&name);
        }
        self.forget_lookups_into(id);
    }

    /// Caches that lead into a namespace which no name leads to any more must not be used again.
    fn forget_lookups_into(&mut self, id: NamespaceId) {
        let Some(namespace) = self.state.namespaces.get(id) else { return };
        if namespace.commands.iter().next().is_some() || namespace.children.iter().next().is_some() {
            self.state.epochs.outdate_inlining();
        } else if namespace.variables.may_be_bound() {
            self.state.epochs.outdate_variables();
        }
    }

    /// Deletes the contents of a namespace that no frame runs in, then the namespace itself.
    pub(crate) fn dismantle_namespace(&mut self, id: NamespaceId) {
        let depth = self.state.namespaces.dismantling;
        if depth >= NESTED_DELETIONS || depth > 0 && self.check_native_stack().is_err() {
            if let Some(entry) = self.state.namespaces.entries.get_mut(id) {
                entry.life = Life::Dead;
            }
            self.unlink_namespace(id);
            return self.state.namespaces.postponed.push_overdrawing(id);
        }
        self.state.namespaces.dismantling = depth + 1;
        self.dismantle_tree(id);
        while depth == 0
            && let Some(id) = self.state.namespaces.postponed.pop()
        {
            self.dismantle_tree(id);
        }
        self.state.namespaces.dismantling = depth;
    }

    fn dismantle_tree(&mut self, root: NamespaceId) {
        self.empty_namespace(root);
        let with_children =
            |interp: &Self, id| (id, Buffer::collect_overdrawing(interp.namespace_children(id)));
        let (mut innermost, mut outer) = (Some(with_children(self, root)), Buffer::new());
        while let Some((id, mut children)) = innermost.take().or_else(|| outer.pop()) {
            if let Some(child) = children.pop() {
                outer.push_overdrawing((id, children));
                if self.condemn_namespace(child) {
                    self.empty_namespace(child);
                    innermost = Some(with_children(self, child));
                }
                continue;
            }
            self.delete_namespace_variables(id);
            if id != self.global_namespace() {
                self.state.namespaces.entries.remove(id);
            } else if let Some(global) = self.state.namespaces.entries.get_mut(id) {
                global.life = Life::Alive;
            }
        }
    }

    fn empty_namespace(&mut self, id: NamespaceId) {
        let Some(entry) = self.state.namespaces.entries.get_mut(id) else { return };
        entry.life = Life::Dead;
        self.delete_namespace_variables(id);
        for &command in Buffer::collect_overdrawing(self.commands_in(id).map(Command::id)).iter() {
            self.delete_command(command);
        }
        self.unlink_namespace(id);
    }
}
