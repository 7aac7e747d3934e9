//! Saving variables: their values, traces and links.
//!
//! A variable that is linked to has a label, by which its links name it. Such a variable, and each link,
//! is written whether or not it has changed. Traces written in Rust belong to the base, and stay.

use std::rc::Rc;

use super::{Content, Home, Operation, Slot, Trace, TraceAction, Variable, Variables};
use crate::base::stored::{Decoder, malformed, mismatch};
use crate::base::value::Binding;
use crate::budget::Map;
use crate::engine::saving::{Differences, OmissionKind, Restorer, Saver};
use crate::{Buffer, Interp, NamespaceId, Result, Text, Value, budget};

const VARIABLES: &str = "variables";

// What an entry of a table is.
const PLAIN: u8 = 0;
const LINK: u8 = 1;
const FULL: u8 = 2;

// What a variable holds.
const UNDEFINED: u8 = 0;
const SCALAR: u8 = 1;
const ARRAY: u8 = 2;
const CHANGED_ARRAY: u8 = 3;

/// A trace's operations are bits, in this order from the lowest.
const OPERATIONS: [Operation; 4] = [Operation::Array, Operation::Read, Operation::Write, Operation::Unset];

impl Variable {
    /// Its traces that are scripts, the oldest first, and whether it has others.
    fn sorted_traces(&self) -> Result<(Buffer<Rc<Trace>>, bool)> {
        let traces = self.traces();
        let mut scripts = Buffer::collect(traces.newest_first().map(|trace| trace.cloned()))?;
        let count = scripts.len();
        scripts.retain(|trace| matches!(trace.action, TraceAction::Script { .. }));
        scripts.reverse();
        let has_others = scripts.len() < count;
        Ok((scripts, has_others))
    }
}

fn traces_of(slot: Option<&Slot>) -> Result<(Buffer<Rc<Trace>>, bool)> {
    slot.and_then(own_variable).map_or(Ok((Buffer::new(), false)), Variable::sorted_traces)
}

fn own_variable(slot: &Slot) -> Option<&Variable> {
    slot.variable().filter(|_| slot.binding() != Some(Binding::Link))
}

fn scalar_of(slot: &Slot) -> Option<Value> {
    slot.value().cloned().or_else(|| own_variable(slot)?.scalar())
}

fn with_elements<R>(variable: Option<&Variable>, look: impl FnOnce(Option<&Variables>) -> R) -> R {
    match variable.map(|variable| variable.content.borrow()).as_deref() {
        Some(Content::Array(elements)) => look(Some(elements)),
        _ => look(None),
    }
}

/// The variables that are linked to.
#[derive(Default)]
struct Labels {
    numbers: Map<usize, usize>,
    /// Each with whether it has been written.
    targets: Buffer<(Rc<Variable>, bool)>,
}

impl Labels {
    fn of(&self, variable: &Variable) -> Option<usize> {
        let is_linked = variable.links.get() > 0;
        is_linked.then(|| self.numbers.get(&std::ptr::from_ref(variable).addr()).copied())?
    }

    fn add(&mut self, variable: Rc<Variable>) -> Result<()> {
        if self.of(&variable).is_none() {
            self.numbers.insert(Rc::as_ptr(&variable).addr(), self.targets.len())?;
            self.targets.push((variable, false))?;
        }
        Ok(())
    }

    fn differences<'a>(
        &self,
        present: impl Iterator<Item = (&'a Text, &'a Slot)>,
        base: Option<&'a Variables>,
    ) -> Result<Differences<'a, Slot>> {
        let is_there = |(_, slot): &(&Text, &Slot)| slot.is_occupied();
        Differences::between(
            base.into_iter().flat_map(Variables::iter).filter(is_there),
            |name| base.and_then(|base| base.get(name)).is_some_and(Slot::is_occupied),
            present.filter(is_there),
            |present, former| self.is_same(present, former),
        )
    }

    /// Recurses at most once, since an element is never an array.
    fn is_same(&self, present: &Slot, former: &Slot) -> Result<bool> {
        let is_same_scalar = match (scalar_of(present), scalar_of(former)) {
            (Some(present), Some(former)) if present.is_inline() && former.is_inline() => {
                present.equals(&former)?
            }
            (Some(present), Some(former)) => present.is_identical(&former),
            (present, former) => present.is_none() && former.is_none(),
        };
        if !is_same_scalar || present.value().is_some() && former.value().is_some() {
            return Ok(is_same_scalar);
        }
        let is_declared = |slot: &Slot| slot.variable().is_some_and(|variable| variable.is_declared.get());
        let ((traces, has_others), (former_traces, had_others)) =
            (traces_of(Some(present))?, traces_of(Some(former))?);
        let is_alike = [present, former].iter().all(|slot| slot.binding() != Some(Binding::Link))
            && present.variable().is_none_or(|variable| self.of(variable).is_none())
            && is_declared(present) == is_declared(former)
            && (had_others || !has_others)
            && traces.iter().map(Rc::as_ptr).eq(former_traces.iter().map(Rc::as_ptr));
        with_elements(present.variable(), |present| {
            with_elements(former.variable(), |former| match (present, former) {
                (Some(present), Some(_)) if is_alike => {
                    Ok(self.differences(present.iter(), former)?.is_empty())
                }
                _ => Ok(is_alike && present.is_none() && former.is_none()),
            })
        })
    }
}

pub(crate) fn save(saver: &mut Saver<'_>) -> Result<()> {
    let (namespaces, mut labels) = (saver.namespaces()?, Labels::default());
    for (_, slot) in namespaces.iter().flat_map(|(_, namespace)| namespace.variables.iter()) {
        slot.share()
            .filter(|_| slot.binding() == Some(Binding::Link))
            .map_or(Ok(()), |target| labels.add(target))?;
    }
    let mut tables = Buffer::new();
    for &(id, namespace) in namespaces.iter() {
        // What a template has caught while it was loaded is worded by the release, and does not tell it from another.
        let skips_errors = saver.out.is_fingerprint && namespace.parent.is_none();
        let counts = |(name, _): &(&Text, &Slot)| {
            !(skips_errors && matches!(name.as_str(), "errorInfo" | "errorCode"))
        };
        let base = saver.base.namespaces.get(id).map(|base| &base.variables);
        let differences = labels.differences(namespace.variables.iter().filter(counts), base)?;
        if !differences.is_empty() {
            tables.push((id, differences))?;
        }
    }
    if tables.is_empty() {
        return Ok(());
    }
    saver.entries(VARIABLES, tables.len())?;
    saver.out.count(labels.targets.len())?;
    let mut writer = Writer { saver, labels, namespace: NamespaceId::default() };
    for (id, differences) in tables.iter() {
        writer.namespace = *id;
        writer.saver.namespace(*id)?;
        writer.table(differences)?;
    }
    writer.strays()
}

struct Writer<'s, 'a> {
    saver: &'s mut Saver<'a>,
    labels: Labels,
    namespace: NamespaceId,
}

impl Writer<'_, '_> {
    fn table(&mut self, differences: &Differences<'_, Slot>) -> Result<()> {
        self.saver.out.count(differences.removed.len())?;
        differences.removed.iter().try_for_each(|name| self.saver.out.text(name))?;
        self.saver.out.count(differences.changed.len())?;
        differences.changed.iter().try_for_each(|&(name, slot, former)| self.entry(name, slot, former))
    }

    #[inline]
    fn entry(&mut self, name: &Text, slot: &Slot, former: Option<&Slot>) -> Result<()> {
        let out = &mut self.saver.out;
        out.text(name)?;
        let Some(variable) = slot.variable() else {
            return out.byte(PLAIN).and_then(|()| out.value(slot.value().unwrap_or(&Value::EMPTY)));
        };
        let label = self.labels.of(variable);
        if slot.binding() == Some(Binding::Link) {
            return out.byte(LINK).and_then(|()| out.count(label.unwrap_or_default()));
        }
        let (traces, has_others) = variable.sorted_traces()?;
        if has_others && !self.is_traced_in_base(name, former, variable)? {
            self.saver.omit_member(OmissionKind::Trace, self.namespace, name)?;
        }
        let out = &mut self.saver.out;
        if let Content::Scalar(value) = &*variable.content.borrow()
            && traces.is_empty()
            && label.is_none()
            && !variable.is_declared.get()
        {
            return out.byte(PLAIN).and_then(|()| out.value(value));
        }
        out.byte(FULL)?;
        self.variable(variable, former.and_then(own_variable))
    }

    /// A variable that has lost its place has no `former`, though the base may have one of its name.
    fn is_traced_in_base(&self, name: &Text, former: Option<&Slot>, variable: &Variable) -> Result<bool> {
        let home = self.saver.base.namespaces.get(self.namespace).filter(|_| !variable.is_element);
        Ok(traces_of(former.or_else(|| home?.variables.get(name)))?.1)
    }

    fn variable(&mut self, variable: &Variable, former: Option<&Variable>) -> Result<()> {
        let (out, label) = (&mut self.saver.out, self.labels.of(variable));
        label.into_iter().for_each(|label| self.labels.targets[label].1 = true);
        out.count(label.map_or(0, |label| label + 1))?;
        out.flag(variable.is_declared.get())?;
        let (traces, _) = variable.sorted_traces()?;
        out.count(traces.len())?;
        for trace in traces.iter() {
            let TraceAction::Script { prefix, is_abbreviated } = &trace.action else { continue };
            out.byte(
                OPERATIONS
                    .iter()
                    .rev()
                    .fold(0, |bits, &operation| bits << 1 | u8::from(trace.watches(operation))),
            )?;
            out.flag(*is_abbreviated)?;
            out.value(prefix)?;
        }
        match &*variable.content.borrow() {
            Content::Undefined => out.byte(UNDEFINED),
            Content::Scalar(value) => out.byte(SCALAR).and_then(|()| out.value(value)),
            Content::Array(elements) => with_elements(former, |former| {
                self.saver.out.byte(if former.is_some() { CHANGED_ARRAY } else { ARRAY })?;
                self.table(&self.labels.differences(elements.iter(), former)?)
            }),
        }
    }

    /// Writes the variables that only links lead to. Arrays go first, since their elements may be such too.
    fn strays(&mut self) -> Result<()> {
        for is_element in [false, true] {
            for label in 0..self.labels.targets.len() {
                let (variable, is_written) = self.labels.targets[label].clone();
                if !is_written && variable.is_element == is_element {
                    [true, is_element, variable.is_orphaned.get()]
                        .into_iter()
                        .try_for_each(|flag| self.saver.out.flag(flag))?;
                    self.variable(&variable, None)?;
                }
            }
        }
        self.saver.out.flag(false)
    }
}

pub(crate) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp) -> Result<()> {
    if !restorer.input.section(VARIABLES) {
        return Ok(());
    }
    let (tables, labels) = (restorer.input.count()?, restorer.input.count()?);
    let mut reader =
        Reader { targets: Buffer::filled(None, labels)?, links: Buffer::new(), has_traced_reads: false };
    let mut links = Buffer::new();
    for _ in 0..tables {
        let id = restorer.namespace(interp)?;
        let home = if id == interp.global_namespace() { Home::Global } else { Home::Namespace };
        let namespace =
            interp.state.namespaces.get_mut(id).ok_or_else(|| malformed("a reference leads nowhere"))?;
        reader.table(&mut restorer.input, &mut namespace.variables, home, false)?;
        reader
            .links
            .drain(0..reader.links.len())
            .try_for_each(|(name, label)| links.push((id, name, label)))?;
    }
    while restorer.input.flag()? {
        let (is_element, is_orphaned) = (restorer.input.flag()?, restorer.input.flag()?);
        let variable = Rc::new(Variable::new(Content::Undefined, Home::Namespace, is_element));
        reader.variable(&mut restorer.input, &variable)?;
        if is_orphaned {
            variable.orphan();
        }
    }
    for (id, name, label) in links.iter() {
        budget::work(4)?;
        let target =
            reader.targets.get(*label).cloned().flatten().ok_or_else(|| malformed("a link leads nowhere"))?;
        if let Some(namespace) = interp.state.namespaces.get_mut(*id) {
            *namespace.variables.slot_to_share(name)? = Slot::shared(target, Binding::Link);
        }
    }
    if reader.has_traced_reads {
        interp.expect_traced_reads();
    }
    Ok(())
}

struct Reader {
    targets: Buffer<Option<Rc<Variable>>>,
    /// The links of the namespace that is being read. Until all are made, empty values hold their places.
    links: Buffer<(Text, usize)>,
    has_traced_reads: bool,
}

impl Reader {
    /// Recurses at most once, since an element is refused if it is an array.
    fn table(
        &mut self,
        input: &mut Decoder<'_>,
        table: &mut Variables,
        home: Home,
        is_array: bool,
    ) -> Result<()> {
        for _ in 0..input.count()? {
            let name = input.text()?;
            match table.get(&name) {
                Some(slot) if strip(slot)? => drop(slot.variable().map(|variable| variable.content.take())),
                _ => drop(table.remove(&name)),
            }
        }
        let (count, is_fresh) = (input.count()?, table.is_empty());
        table.reserve(count)?;
        for _ in 0..count {
            budget::work(4)?;
            let (name, kind) = (input.text()?, input.byte()?);
            let former = if is_fresh && !table.has_shared() { None } else { table.get_mut(&name) };
            let mut is_hosts = false;
            if let Some(slot) = former {
                is_hosts = strip(slot)?;
                if !is_hosts && (kind != FULL || slot.binding() == Some(Binding::Link)) {
                    *slot = Value::EMPTY.into();
                }
            }
            match kind {
                PLAIN if is_hosts => drop(
                    table.promote(&name, home, is_array)?.content.replace(Content::Scalar(input.value()?)),
                ),
                PLAIN => drop(table.write(&name, input.value()?)?),
                LINK if is_hosts => return Err(mismatch("to make a link of the host's variable", &name)),
                LINK if !is_array => {
                    drop(table.write(&name, Value::EMPTY)?);
                    self.links.push((name, input.size()?))?;
                }
                FULL => self.variable(input, &table.promote(&name, home, is_array)?)?,
                _ => return Err(malformed("a variable is of no known kind")),
            }
        }
        Ok(())
    }

    fn variable(&mut self, input: &mut Decoder<'_>, variable: &Rc<Variable>) -> Result<()> {
        budget::work(10)?;
        if let Some(label) = input.size()?.checked_sub(1) {
            *self.targets.get_mut(label).ok_or_else(|| malformed("a label is out of range"))? =
                Some(variable.clone());
        }
        variable.is_declared.set(input.flag()?);
        for _ in 0..input.count()? {
            let bits = input.at_most((1 << OPERATIONS.len()) - 1)?;
            let operations = OPERATIONS.into_iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1);
            let operations = Buffer::collect(operations.map(|(_, operation)| Ok(operation)))?;
            self.has_traced_reads |= operations.contains(&Operation::Read);
            let action = TraceAction::Script { is_abbreviated: input.flag()?, prefix: input.value()? };
            variable.add_trace(Trace::new(&operations, action))?;
        }
        let content = match (input.byte()?, variable.content.take()) {
            (UNDEFINED, _) => Content::Undefined,
            (SCALAR, _) => Content::Scalar(input.value()?),
            (kind @ (ARRAY | CHANGED_ARRAY), former) if !variable.is_element => {
                let mut elements = match former {
                    Content::Array(elements) if kind == CHANGED_ARRAY => elements,
                    _ => Variables::boxed(),
                };
                self.table(input, &mut elements, variable.home, true)?;
                Content::Array(elements)
            }
            _ => return Err(malformed("a variable holds what it cannot")),
        };
        variable.content.replace(content);
        Ok(())
    }
}

/// Takes from a variable its declaration and the traces that are scripts. Says whether it has the host's.
fn strip(slot: &Slot) -> Result<bool> {
    let Some(variable) = own_variable(slot) else { return Ok(false) };
    let (scripts, has_others) = variable.sorted_traces()?;
    scripts.iter().rev().for_each(|trace| variable.remove_trace(trace));
    variable.is_declared.set(false);
    Ok(has_others)
}
