//! Making, finding and deleting children.

use tcl_core::{
    Buffer, Charge, Command, Error, Handler, Interp, InterpId, Result, Snapshot, Step, Text, Value, budget,
};

use crate::fault::Fault;
use crate::node::{Link, Node};
use crate::setup::Setup;
use crate::{alias, commands};

/// How many generations of interpreters may descend from the first.
pub const MAX_DEPTH: u32 = 100;
/// With fewer children than this, a new one gets the lowest number that is free, as in C Tcl.
const FEW_CHILDREN: usize = 64;

/// The command that stands for a child in its parent.
pub(crate) struct ChildCommand {
    /// The parent's serial number, since a snapshot may carry the command into another engine.
    parent: Option<u64>,
    child: InterpId,
    _charge: Charge,
}

impl ChildCommand {
    /// For a child of the current interpreter.
    pub(crate) fn new(interp: &Interp, child: InterpId) -> Result<Self> {
        let charge = Charge::new(size_of::<Node>() + size_of::<Self>() + 128)?;
        Ok(Self { parent: interp.serial_of(interp.id()), child, _charge: charge })
    }

    /// The child, if the command stands in its parent, which is `id`.
    pub(crate) fn child_of(&self, interp: &Interp, id: InterpId) -> Option<InterpId> {
        (interp.serial_of(id) == self.parent).then_some(self.child)
    }

    /// A copy of the parent has the command, but not the child.
    #[inline]
    fn is_at_home(&self, interp: &Interp) -> bool {
        interp.serial_of(interp.id()) == self.parent
    }
}

impl Handler for ChildCommand {
    fn call(&self, interp: &mut Interp, _: &Command, words: &[Value]) -> Result<Step> {
        if !self.is_at_home(interp) {
            return Err(Error::invalid_command(&words[0].text()?));
        }
        commands::call_child(interp, self.child, words)
    }

    fn on_delete(&self, interp: &mut Interp, _: &Command) {
        if self.is_at_home(interp) {
            if let Some(link) =
                interp.extension_of_mut::<Node>(self.child).and_then(|node| node.link.as_mut())
            {
                link.command = None;
            }
            delete_child(interp, self.child);
        }
    }
}

/// Makes a child of the current interpreter, and its command. It is safe if its parent is.
///
/// # Errors
/// Fails when the name is taken, interpreters nest too deeply, or the child does not fit the budget.
pub fn create_child(interp: &mut Interp, name: &str) -> Result<InterpId> {
    create(interp, Text::new(name)?, false)
}

/// As [`create_child`], for a safe child.
///
/// # Errors
/// Also fails when no [policy](crate::set_safe_policy) has been set.
pub fn create_safe_child(interp: &mut Interp, name: &str) -> Result<InterpId> {
    create(interp, Text::new(name)?, true)
}

pub(crate) fn create(interp: &mut Interp, name: Text, wants_safe: bool) -> Result<InterpId> {
    let (child, _) = create_without_command(interp, name.clone(), wants_safe)?;
    give_command(interp, &name, child)
}

/// Also gives what the child is a copy of.
pub(crate) fn create_without_command(
    interp: &mut Interp,
    name: Text,
    wants_safe: bool,
) -> Result<(InterpId, Snapshot)> {
    let prototype = Setup::of(interp, interp.id()).prototype(wants_safe || interp.is_safe())?;
    let child = start(interp, name, &prototype)?;
    let (recursion_limit, order) = (interp.recursion_limit(), interp.order());
    interp.manage_interp(child, |child| {
        child.set_recursion_limit(recursion_limit);
        child.set_order(order);
        child.extension_mut::<Node>().prototype = Some(prototype.clone());
    });
    Ok((child, prototype))
}

/// As [`create_child`], for a child that starts as a copy of `template`. The copy keeps the
/// template's aliases, where their targets are in this engine, but not its children.
///
/// # Errors
/// Also fails when the current interpreter is safe and the template is not.
pub fn create_child_from(interp: &mut Interp, name: &str, template: &Snapshot) -> Result<InterpId> {
    if interp.is_safe() && !template.is_safe() {
        return Err(Fault::Unsafe("have a trusted child").into());
    }
    let child = start(interp, Text::new(name)?, template)?;
    give_command(interp, name, child)?;
    interp.manage_interp(child, alias::register_inherited);
    Ok(child)
}

fn start(interp: &mut Interp, name: Text, snapshot: &Snapshot) -> Result<InterpId> {
    budget::work(200)?;
    let parent = interp.id();
    let node = Node::of_mut(interp, parent)?;
    let (depth, setup) = (node.depth + 1, node.setup.clone());
    if node.children.contains(&name) {
        return Err(Fault::NameTaken(name).into());
    }
    if depth > MAX_DEPTH {
        return Err(Error::too_deep("interpreters"));
    }
    let child = interp.create_interp(snapshot)?;
    let node = Node::of_mut(interp, child)?;
    node.setup = node.setup.take().or(setup);
    node.depth = depth;
    node.link = Some(Link { parent, name: name.clone(), command: None });
    let parent = Node::of_mut(interp, parent)?;
    parent.has_odd_names |=
        name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_:.-".contains(&byte));
    parent.children.insert(name, child).map(|_| child).inspect_err(|_| delete_child(interp, child))
}

fn give_command(interp: &mut Interp, name: &str, child: InterpId) -> Result<InterpId> {
    attach(interp, name, child).map(|()| child).inspect_err(|_| delete_child(interp, child))
}

fn attach(interp: &mut Interp, name: &str, child: InterpId) -> Result<()> {
    // Replacing a command runs its traces, which may delete the child.
    let command = interp.define(name, ChildCommand::new(interp, child)?)?;
    let node = Node::of_mut(interp, child);
    match node.map(|node| node.link.as_mut()) {
        Ok(Some(link)) => link.command = Some(command),
        _ => {
            interp.delete_command(command);
            return Err(Fault::Deleted.into());
        }
    }
    Ok(())
}

/// A name of the form `interpN` that no command or child of the current interpreter has.
pub(crate) fn unused_name(interp: &mut Interp) -> Result<Text> {
    let node = interp.extension_mut::<Node>();
    let mut number = if node.children.len() < FEW_CHILDREN { 0 } else { node.next_number };
    loop {
        budget::work(5)?;
        let name = Text::from(format!("interp{number}"));
        number += 1;
        if !interp.extension_mut::<Node>().children.contains(&name) && interp.find_command(&name).is_none() {
            interp.extension_mut::<Node>().next_number = number;
            return Ok(name);
        }
    }
}

/// Deletes an interpreter with its descendants, its command and the aliases that lead to it.
///
/// One that is running fails at its next command. If it is safe, so do its descendants; those of a
/// trusted one last until it returns, as in C Tcl.
pub fn delete_child(interp: &mut Interp, id: InterpId) {
    let link = Node::of(interp, id).and_then(|node| node.link.as_ref());
    if let Some(&Link { parent, command: Some(command), .. }) = link
        && interp.exists(parent)
    {
        // The command's traces still find the child. Its handler then comes back here.
        interp.manage_interp(parent, |parent| parent.delete_command(command));
    }
    if let Some(link) = interp.extension_of_mut::<Node>(id).and_then(|node| node.link.take()) {
        unlink(interp, id, link);
    }
    interp.delete_interp(id);
    if interp.manage_interp(id, |deleted| deleted.is_safe()) == Some(true) {
        let children = Buffer::adopt(children_of(interp, id).map(|(_, child)| child).collect());
        children.iter().for_each(|&child| delete_child(interp, child));
    }
}

/// Makes a parent forget `child`.
pub(crate) fn unlink(interp: &mut Interp, child: InterpId, link: Link) {
    if let Some(parent) = interp.extension_of_mut::<Node>(link.parent)
        && parent.children.get(&link.name) == Some(&child)
    {
        parent.children.remove(&link.name);
    }
    if let Some(command) = link.command.filter(|_| interp.exists(link.parent)) {
        interp.manage_interp(link.parent, |parent| parent.delete_command(command));
    }
}

/// The interpreter that `path`, a list of names, leads to from the current one.
///
/// # Errors
/// `could not find interpreter "PATH"`.
pub fn resolve_path(interp: &Interp, path: &Value) -> Result<InterpId> {
    let text = path.text()?;
    // Most paths are one plain word, which is not worth making a list of.
    let node = interp.extension::<Node>().filter(|node| !node.has_odd_names);
    node.and_then(|node| node.children.get(&text))
        .map_or_else(|| follow_path(interp, path), |&child| Ok(child))
}

#[inline(never)]
fn follow_path(interp: &Interp, path: &Value) -> Result<InterpId> {
    let mut found = interp.id();
    for name in path.to_list()?.iter() {
        let name = name.text()?;
        match Node::of(interp, found).and_then(|node| node.children.get(&name)) {
            Some(&child) => found = child,
            None => return Err(Fault::NoInterp(path.text()?).into()),
        }
    }
    Ok(found)
}

/// The names that lead from the current interpreter to `id`, unless that is not a descendant.
#[expect(clippy::disallowed_types, reason = "at most `MAX_DEPTH` names")]
pub fn path_to(interp: &Interp, mut id: InterpId) -> Option<Vec<Text>> {
    let mut names = Vec::new();
    while id != interp.id() {
        let link = Node::of(interp, id)?.link.as_ref()?;
        names.push(link.name.clone());
        id = link.parent;
    }
    names.reverse();
    Some(names)
}

/// The parent of `id`, unless that is the first interpreter or has been deleted.
pub fn parent_of(interp: &Interp, id: InterpId) -> Option<InterpId> {
    Some(Node::of(interp, id)?.link.as_ref()?.parent)
}

/// The children of `id` with their names, the oldest first.
pub fn children_of(interp: &Interp, id: InterpId) -> impl Iterator<Item = (&Text, InterpId)> {
    Node::of(interp, id).into_iter().flat_map(|node| node.children.iter().map(|(name, &child)| (name, child)))
}
