//! Walking the graph of superclasses and mixins. Each walk is iterative, and linear in the graph.

use std::rc::Rc;

use super::method::Method;
use super::world::{ObjectId, Owner, Side, World};
use crate::{Buffer, Result, Table, Text, budget};

/// Which implementations a chain is made of.
#[derive(Clone, Copy)]
pub(super) enum Selector<'a> {
    Named { name: &'a Text, is_public: bool },
    Constructor,
    Destructor,
}

/// A definition, and how a walk came to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Visit {
    owner: Owner,
    is_mixed_in: bool,
    /// Something nearer the object has exported the method, so it matters no more who hides it.
    is_admitted: bool,
}

enum Task {
    Expand(Visit),
    Take(Visit),
}

impl World {
    fn mixins(&self, owner: Owner) -> &[ObjectId] {
        self.definition(owner).map_or(&[], |definition| &definition.mixins)
    }

    /// An object's class, or a class's superclasses.
    fn parents(&self, owner: Owner) -> &[ObjectId] {
        match owner.side {
            Side::Object => {
                self.objects.get(owner.id).map_or(&[], |object| std::slice::from_ref(&object.class))
            }
            Side::Class => self.class(owner.id).map_or(&[], |class| &class.superclasses),
        }
    }

    /// The definitions that apply to `start`, each after its mixins and before its parents, and
    /// whether it was reached through a mixin.
    fn lineage(&self, start: Owner) -> Result<Buffer<(Owner, bool)>> {
        let mut seen = budget::Map::default();
        let (mut lineage, mut tasks) = (Buffer::new(), Buffer::new());
        tasks.push(Task::Expand(Visit { owner: start, is_mixed_in: false, is_admitted: true }))?;
        while let Some(task) = tasks.pop() {
            budget::work(3)?;
            match task {
                Task::Take(visit) => lineage.push((visit.owner, visit.is_mixed_in))?,
                Task::Expand(visit) if seen.insert(visit, ())? => {
                    for &parent in self.parents(visit.owner).iter().rev() {
                        tasks.push(Task::Expand(Visit { owner: Owner::class(parent), ..visit }))?;
                    }
                    tasks.push(Task::Take(visit))?;
                    for &mixin in self.mixins(visit.owner).iter().rev() {
                        tasks.push(Task::Expand(Visit {
                            owner: Owner::class(mixin),
                            is_mixed_in: true,
                            ..visit
                        }))?;
                    }
                }
                Task::Expand(_) => {}
            }
        }
        Ok(lineage)
    }

    /// Whether `start` is `class`, or has it among its superclasses and mixins at any remove.
    pub(super) fn inherits(&self, start: Owner, class: ObjectId) -> Result<bool> {
        Ok(self.lineage(start)?.iter().any(|&(owner, _)| owner == Owner::class(class)))
    }

    /// Whether the class `id` would inherit from itself if it inherited from `parent`.
    pub(super) fn would_be_circular(&self, id: ObjectId, parent: ObjectId) -> Result<bool> {
        let has_heirs = self
            .class(id)
            .is_some_and(|class| !class.subclasses.is_empty() || !class.mixing_classes.is_empty());
        Ok(id == parent || has_heirs && self.inherits(Owner::class(parent), id)?)
    }

    /// The filters of `start` in the order they run, each with whoever declared it.
    pub(super) fn filters(&self, start: Owner) -> Result<Table<Owner>> {
        let mut filters = Table::<Owner>::new();
        let mut take = |owner: Owner| -> Result<()> {
            for name in self.definition(owner).iter().flat_map(|definition| definition.filters.iter()) {
                budget::work(2)?;
                // Among classes the first mention counts; with the object's own, the last.
                if filters
                    .get(name)
                    .is_some_and(|first| first.side == Side::Object || owner.side == Side::Object)
                {
                    filters.remove(name);
                }
                filters.get_or_insert_with(name, || owner)?;
            }
            Ok(())
        };
        let lineage = self.lineage(start)?;
        // An object's own filters come after those of its mixins, and before all of its class's.
        let own_end =
            lineage.iter().position(|&(owner, _)| owner.side == Side::Object).map_or(0, |at| at + 1);
        let (own, inherited) = lineage.split_at(own_end);
        let pass = |is_wanted| inherited.iter().filter(move |&&(_, is_mixed_in)| is_mixed_in == is_wanted);
        own.iter().chain(pass(true)).chain(pass(false)).try_for_each(|&(owner, _)| take(owner))?;
        Ok(filters)
    }

    /// The sorted names of the methods that can be called on `start`.
    pub(super) fn method_names(&self, start: Owner, is_public: bool) -> Result<Buffer<Text>> {
        // The nearest declaration decides the visibility, and any may supply the implementation.
        let mut found = Table::new();
        let mut owners = Buffer::new();
        match start.side {
            Side::Class => owners = self.lineage(start)?,
            Side::Object => {
                owners.push((start, false))?;
                for &class in self.parents(start).iter().chain(self.mixins(start)) {
                    owners.extend_from_slice(&self.lineage(Owner::class(class))?)?;
                }
            }
        }
        for &(owner, _) in owners.iter() {
            for (name, declaration) in self.definition(owner).iter().flat_map(|found| found.methods.iter()) {
                budget::work(2)?;
                let (_, exists) = found.get_or_insert_with(name, || (declaration.is_public, false))?;
                *exists |= declaration.method.is_some();
            }
        }
        let listed = found.iter().filter(|&(_, &(is_visible, exists))| exists && (is_visible || !is_public));
        let mut names = Buffer::collect(listed.map(|(name, _)| Ok(name.clone())))?;
        budget::prepay(names.iter().map(|name| 16 + name.len() / 8).sum())?;
        names.sort_unstable_by(|left, right| left.as_str().cmp(right));
        Ok(names)
    }

    /// The implementations for `selector` in the order they run: those that are mixed in first, and
    /// each as late as it can come. Walking backwards makes that each one's first appearance.
    pub(super) fn implementations(
        &self,
        start: Owner,
        selector: Selector<'_>,
    ) -> Result<Buffer<(Owner, Rc<Method>)>> {
        let mut taken = budget::Map::default();
        let (mut found, mut tasks) = (Buffer::new(), Buffer::new());
        for wants_mixed_in in [false, true] {
            let mut seen = budget::Map::default();
            tasks.push(Task::Expand(Visit { owner: start, is_mixed_in: false, is_admitted: false }))?;
            while let Some(task) = tasks.pop() {
                budget::work(3)?;
                match task {
                    Task::Expand(visit) if seen.insert(visit, ())? => {
                        self.expand_backwards(visit, selector, &mut tasks)?
                    }
                    Task::Take(Visit { owner, is_mixed_in, .. }) if is_mixed_in == wants_mixed_in => {
                        if let Some(method) = self.implementation(owner, selector)
                            && taken.insert(owner, ())?
                        {
                            found.push((owner, method.clone()))?;
                        }
                    }
                    _ => {}
                }
            }
        }
        found.reverse();
        Ok(found)
    }

    fn expand_backwards(&self, visit: Visit, selector: Selector<'_>, tasks: &mut Buffer<Task>) -> Result<()> {
        let verdict = match selector {
            Selector::Named { name, is_public: true } if !visit.is_admitted => self
                .definition(visit.owner)
                .and_then(|found| found.methods.get(name))
                .map(|found| found.is_public),
            _ => Some(true),
        };
        let onward = Visit { is_admitted: verdict == Some(true), ..visit };
        // An object's verdict binds its mixins too; a class's does not.
        let is_object = visit.owner.side == Side::Object;
        if !is_object || verdict != Some(false) {
            let is_admitted = if is_object { onward.is_admitted } else { visit.is_admitted };
            for &mixin in self.mixins(visit.owner) {
                tasks.push(Task::Expand(Visit {
                    owner: Owner::class(mixin),
                    is_mixed_in: true,
                    is_admitted,
                }))?;
            }
        }
        if verdict != Some(false) {
            tasks.push(Task::Take(onward))?;
            for &parent in self.parents(visit.owner) {
                tasks.push(Task::Expand(Visit { owner: Owner::class(parent), ..onward }))?;
            }
        }
        Ok(())
    }

    fn implementation(&self, owner: Owner, selector: Selector<'_>) -> Option<&Rc<Method>> {
        match selector {
            Selector::Named { name, .. } => self.definition(owner)?.methods.get(name)?.method.as_ref(),
            _ if owner.side == Side::Object => None,
            Selector::Constructor => self.class(owner.id)?.constructor.as_ref(),
            Selector::Destructor => self.class(owner.id)?.destructor.as_ref(),
        }
    }
}
