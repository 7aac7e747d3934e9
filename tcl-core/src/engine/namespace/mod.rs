//! The tree of namespaces.

mod delete;
mod layered;
pub(crate) mod names;
mod recent;
pub(crate) mod saving;

use std::cell::Cell;
use std::rc::Rc;

pub(crate) use layered::Layered;
use recent::RecentNamespaces;

use crate::base::arena::Arena;
use crate::base::order::Listed;
use crate::engine::interp::fresh_stamp;
use crate::engine::variable::{VariableCopier, Variables};
use crate::{Buffer, Charge, Command, CommandId, Error, Interp, Order, Result, Text, Value, budget, glob};

/// How deeply namespaces may nest. Each stores its full name, so depth costs its square.
const MAX_DEPTH: u32 = 1000;

slotmap::new_key_type! {
    /// Names a namespace of one interpreter. Once that is deleted, the id finds nothing.
    pub struct NamespaceId;
}

/// Called as a namespace is about to be deleted.
pub(crate) type DeleteHook = Rc<dyn Fn(&mut Interp, NamespaceId)>;

#[derive(Clone)]
pub(crate) struct Namespace {
    pub(crate) name: Text,
    pub(crate) full_name: Text,
    pub(crate) parent: Option<NamespaceId>,
    pub(crate) children: Layered<NamespaceId>,
    pub(crate) commands: Layered<Command>,
    pub(crate) variables: Variables,
    pub(crate) exports: Buffer<Text>,
    /// May name namespaces that have since been deleted.
    pub(crate) path: Buffer<NamespaceId>,
    pub(crate) unknown_handler: Option<Value>,
    /// The ensembles that are deleted with it.
    pub(crate) ensembles: Buffer<CommandId>,
    pub(crate) on_delete: Option<DeleteHook>,
    /// Changes with the set of commands and the export patterns.
    pub(crate) version: u64,
    /// Some built-in's name may mean something else here than in the global namespace.
    pub(crate) shadows_builtin: bool,
    /// The inlining epoch at which neither it nor its path was found to shadow one.
    pub(crate) plain_at: Cell<u64>,
    depth: u32,
    _charge: Charge,
}

impl Namespace {
    fn new(name: Text, full_name: Text, parent: Option<NamespaceId>, depth: u32) -> Self {
        Self {
            name,
            full_name,
            parent,
            children: Layered::default(),
            commands: Layered::default(),
            variables: Variables::default(),
            exports: Buffer::new(),
            path: Buffer::new(),
            unknown_handler: None,
            ensembles: Buffer::new(),
            on_delete: None,
            version: fresh_stamp(),
            shadows_builtin: false,
            plain_at: Cell::new(0),
            depth,
            _charge: Charge::overdraw(size_of::<Self>() + 32),
        }
    }

    /// The full name of something called `tail` in this namespace.
    pub(crate) fn qualify(&self, tail: &str) -> Result<Value> {
        Value::join_strs(&[self.full_name.as_str(), if self.depth == 0 { "" } else { "::" }, tail])
    }

    /// Calls `visit` with each of its commands whose name matches `pattern`.
    pub(crate) fn each_command(
        &self,
        order: Order,
        pattern: &str,
        mut visit: impl FnMut(&Command) -> Result<()>,
    ) -> Result<()> {
        if glob::is_literal(pattern) {
            return self.commands.get(pattern).map_or(Ok(()), visit);
        }
        self.commands.each(order, |name, command| {
            budget::work(2)?;
            if glob::matches(pattern, name)? { visit(command) } else { Ok(()) }
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Life {
    Alive,
    /// Deleted while frames still run in it. No name leads to it any more.
    Dying,
    /// Its contents are being deleted.
    Dead,
}

#[derive(Clone)]
struct Entry {
    /// Shared between interpreters until one changes it. One with variables is never shared.
    namespace: Rc<Namespace>,
    /// Frames that run in it.
    activations: u32,
    life: Life,
}

pub(crate) struct Namespaces {
    entries: Arena<NamespaceId, Entry>,
    global: NamespaceId,
    dying: u32,
    /// Deletions under way inside one another, and those left for the outermost to do.
    dismantling: u32,
    postponed: Buffer<NamespaceId>,
    recent: RecentNamespaces,
}

impl Namespaces {
    pub(crate) fn new() -> Self {
        let mut entries = Arena::default();
        let namespace = Rc::new(Namespace::new(Text::default(), "::".into(), None, 0));
        let global = entries.insert(Entry { namespace, activations: 0, life: Life::Alive });
        Self {
            entries,
            global,
            dying: 0,
            dismantling: 0,
            postponed: Buffer::new(),
            recent: RecentNamespaces::default(),
        }
    }

    #[inline]
    pub(crate) fn global(&self) -> NamespaceId {
        self.global
    }

    #[inline]
    pub(crate) fn get(&self, id: NamespaceId) -> Option<&Namespace> {
        self.entries.get(id).map(|entry| &*entry.namespace)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, id: NamespaceId) -> Option<&mut Namespace> {
        self.entries.get_mut(id).map(|entry| Rc::make_mut(&mut entry.namespace))
    }

    /// Whether it exists and has not been deleted.
    pub(crate) fn is_alive(&self, id: NamespaceId) -> bool {
        self.entries.get(id).is_some_and(|entry| entry.life == Life::Alive)
    }

    /// Whether commands and variables can still be made in it.
    pub(crate) fn accepts_members(&self, id: NamespaceId) -> bool {
        self.entries.get(id).is_some_and(|entry| entry.life != Life::Dead || id == self.global)
    }

    /// Follows `path` down from `start`, or from the global namespace if it is absolute.
    #[inline]
    pub(crate) fn descend(&self, start: NamespaceId, path: &str) -> Option<NamespaceId> {
        match path {
            "" => Some(start),
            "::" => Some(self.global),
            _ if path.starts_with("::") => self.find_absolute(path),
            _ => self.descend_by_names(start, path),
        }
    }

    fn find_absolute(&self, path: &str) -> Option<NamespaceId> {
        let full_name = path.strip_suffix("::").unwrap_or(path);
        let place = self.recent.place_of(full_name);
        let is_named =
            |id| self.get(id).is_some_and(|home| home.parent.is_some() && home.full_name == full_name);
        if is_named(place.get()) {
            budget::accrue(path.len() / 16);
            return Some(place.get());
        }
        let id = self.descend_by_names(self.global, path)?;
        // A last colon would merge with a separator after it.
        if is_named(id) && !full_name.ends_with(':') {
            place.set(id);
        }
        Some(id)
    }

    #[inline(never)]
    fn descend_by_names(&self, start: NamespaceId, path: &str) -> Option<NamespaceId> {
        names::components(path).try_fold(start, |id, name| self.get(id)?.children.get(name).copied())
    }

    /// As [`descend`](Self::descend), making the namespaces that are missing.
    pub(crate) fn ensure(&mut self, start: NamespaceId, path: &str) -> Result<NamespaceId> {
        let start = if path.starts_with("::") { self.global } else { start };
        names::components(path).try_fold(start, |id, name| {
            budget::work(1)?;
            match self.get(id).and_then(|parent| parent.children.get(name)) {
                Some(&child) => Ok(child),
                None => self.create_child(id, Text::new(name)?),
            }
        })
    }

    /// Makes a namespace that `parent` does not have yet.
    pub(crate) fn create_child(&mut self, parent: NamespaceId, name: Text) -> Result<NamespaceId> {
        let Some(above) = self.get(parent).filter(|_| self.accepts_members(parent)) else {
            return Err(Error::new(message!(
                "can't create namespace \"{name}\": parent namespace is being deleted"
            ))
            .with_code(["TCL", "OPERATION", "NAMESPACE", "DELETED"]));
        };
        if above.depth >= MAX_DEPTH {
            return Err(Error::too_deep("namespaces"));
        }
        budget::work(10)?;
        let namespace =
            Namespace::new(name.clone(), above.qualify(&name)?.text()?, Some(parent), above.depth + 1);
        let id =
            self.entries.insert(Entry { namespace: Rc::new(namespace), activations: 0, life: Life::Alive });
        if let Some(above) = self.get_mut(parent) {
            // Math functions are looked up as `tcl::mathfunc::NAME`, from the current namespace.
            above.shadows_builtin |= name == "tcl";
            above.children.insert(name, id).inspect_err(|_| drop(self.entries.remove(id)))?;
        }
        Ok(id)
    }

    /// Marks the namespaces in which a command already has the name of a new global built-in.
    pub(crate) fn note_new_builtin(&mut self, name: &Text) {
        budget::accrue(self.entries.len());
        for (id, Entry { namespace, .. }) in self.entries.iter_mut() {
            if id != self.global && !namespace.shadows_builtin && namespace.commands.get(name).is_some() {
                Rc::make_mut(namespace).shadows_builtin = true;
            }
        }
    }

    #[inline]
    pub(crate) fn activate(&mut self, id: NamespaceId) {
        if let Some(entry) = self.entries.get_mut(id) {
            entry.activations += 1;
        }
    }

    /// Whether that was the last frame in a namespace that is waiting to be deleted.
    #[inline]
    pub(crate) fn deactivate(&mut self, id: NamespaceId) -> bool {
        self.entries.get_mut(id).is_some_and(|entry| {
            entry.activations -= 1;
            let is_over = entry.life == Life::Dying && entry.activations == 0;
            self.dying -= u32::from(is_over);
            is_over
        })
    }

    /// As [`deactivate`](Self::deactivate), while no namespace is waiting to be deleted.
    #[inline(always)]
    pub(crate) fn deactivate_plainly(&mut self, id: NamespaceId) {
        if let Some(entry) = self.entries.get_mut(id) {
            entry.activations -= 1;
        }
    }

    /// Whether any namespace is waiting for its last frame to end.
    #[inline]
    pub(crate) fn has_dying(&self) -> bool {
        self.dying > 0
    }

    pub(crate) fn fork(&self) -> Result<Self> {
        let mut entries = self.entries.clone();
        let mut copier = VariableCopier::default();
        budget::work(entries.len())?;
        for entry in entries.values_mut() {
            entry.activations = 0;
            if !entry.namespace.variables.is_empty() {
                let variables = copier.copy_table(&entry.namespace.variables)?;
                Rc::make_mut(&mut entry.namespace).variables = variables;
            }
        }
        Ok(Self {
            entries,
            global: self.global,
            dying: 0,
            dismantling: 0,
            postponed: Buffer::new(),
            recent: RecentNamespaces::default(),
        })
    }

    pub(crate) fn freeze(&mut self) -> Result<()> {
        for Entry { namespace, .. } in self.entries.values_mut() {
            if !(namespace.commands.is_frozen() && namespace.children.is_frozen()) {
                let namespace = Rc::make_mut(namespace);
                namespace.commands.freeze()?;
                namespace.children.freeze()?;
            }
        }
        Ok(())
    }
}

impl Interp {
    /// The global namespace.
    #[inline]
    pub fn global_namespace(&self) -> NamespaceId {
        self.state.namespaces.global()
    }

    /// The namespace of the current frame.
    #[inline]
    pub fn current_namespace(&self) -> NamespaceId {
        self.state.fiber.scope().namespace
    }

    /// The namespace that `name` means in the current one.
    pub fn find_namespace(&self, name: &str) -> Option<NamespaceId> {
        let current = self.current_namespace();
        let is_nameless = name.is_empty() && current != self.global_namespace();
        self.state.namespaces.descend(current, name).filter(|_| !is_nameless)
    }

    /// As [`find_namespace`](Self::find_namespace), with Tcl's error for a missing one.
    pub(crate) fn require_namespace(&self, name: &str) -> Result<NamespaceId> {
        self.find_namespace(name).ok_or_else(|| {
            let mut message = message!("namespace \"{name}\" not found");
            if !name.starts_with("::") {
                message += &message!(" in \"{}\"", self.namespace_name(self.current_namespace()));
            }
            Error::new(message).with_code(["TCL", "LOOKUP", "NAMESPACE", name])
        })
    }

    /// The namespace that `name` means in the current one, made if it is missing.
    ///
    /// # Errors
    /// Fails when it does not fit the budget, or namespaces nest too deeply.
    pub fn ensure_namespace(&mut self, name: &str) -> Result<NamespaceId> {
        let current = self.current_namespace();
        if name.is_empty() && current != self.global_namespace() {
            return Err(Error::new("can't create namespace \"\": only global namespace can have empty name")
                .with_code(["TCL", "OPERATION", "NAMESPACE", "CREATEGLOBAL"]));
        }
        self.state.namespaces.ensure(current, name)
    }

    /// A namespace's full name, which is empty once it is gone.
    pub fn namespace_name(&self, id: NamespaceId) -> Text {
        self.state.namespaces.get(id).map(|namespace| namespace.full_name.clone()).unwrap_or_default()
    }

    /// The namespaces directly inside `id`.
    pub fn namespace_children(&self, id: NamespaceId) -> impl Iterator<Item = NamespaceId> {
        self.state
            .namespaces
            .get(id)
            .into_iter()
            .flat_map(|parent| parent.children.iter().map(|(_, &child)| child))
    }

    /// Sets where commands are looked for after `id` itself, once code may have run in it.
    pub(crate) fn set_namespace_path(&mut self, id: NamespaceId, path: Buffer<NamespaceId>) {
        if let Some(namespace) = self.state.namespaces.get_mut(id) {
            namespace.path = path;
            self.state.epochs.outdate_inlining();
        }
    }
}
