//! What the host and the layers above supply: how children are equipped, made safe and given channels.
//!
//! An interpreter hands its setup down to the children that it makes from then on.

use std::cell::RefCell;
use std::rc::Rc;

use tcl_core::{Interp, InterpId, Result, Snapshot, Value};

use crate::commands::COMMANDS;
use crate::fault::Fault;
use crate::node::Node;
use crate::plugin::Plugin;
use crate::resolve_path;

pub(crate) type Recipe = Rc<dyn Fn(&mut Interp) -> Result<()>>;

/// Whether the interpreter that passes a channel on keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handover {
    /// `interp share`: both have it afterwards.
    Share,
    /// `interp transfer`: only the receiver has it afterwards.
    Transfer,
}

/// Passes the channel of the given name from the first interpreter to the second.
pub type ChannelMover = fn(&mut Interp, Handover, InterpId, &Value, InterpId) -> Result<()>;

/// Once built, a snapshot and the version of its equipment.
type Prototype = Rc<RefCell<Option<(Snapshot, u64)>>>;

#[derive(Clone, Default)]
pub(crate) struct Setup {
    equip: Option<Recipe>,
    policy: Option<Recipe>,
    equipment_version: Option<fn() -> u64>,
    trusted: Prototype,
    safe: Prototype,
    pub(crate) channel_mover: Option<ChannelMover>,
    #[expect(clippy::disallowed_types, reason = "only the host adds plug-ins")]
    pub(crate) plugins: Vec<Rc<Plugin>>,
}

impl Setup {
    pub(crate) fn of(interp: &Interp, id: InterpId) -> Rc<Self> {
        Node::of(interp, id).and_then(|node| node.setup.clone()).unwrap_or_default()
    }

    pub(crate) fn change(interp: &mut Interp) -> &mut Self {
        Rc::make_mut(interp.extension_mut::<Node>().setup.get_or_insert_default())
    }

    /// What a new child is a copy of. It is built when the first one is wanted.
    pub(crate) fn prototype(&self, is_safe: bool) -> Result<Snapshot> {
        let (cell, policy) = match &self.policy {
            _ if !is_safe => (&self.trusted, None),
            Some(policy) => (&self.safe, Some(policy)),
            None => return Err(Fault::NoPolicy.into()),
        };
        let version = self.equipment_version.filter(|_| !is_safe).map_or(0, |version| version());
        if let Some((prototype, _)) = cell.borrow().as_ref().filter(|&&(_, built)| built == version) {
            return Ok(prototype.clone());
        }
        let mut engine = Interp::new();
        // The prototype pays for itself, so that the first child costs what any other does.
        let built = engine.with_interp(engine.id(), |prototype| {
            prototype.mark_safe(is_safe);
            define_commands(prototype)?;
            prototype.set_var("tcl_interactive", 0)?;
            self.equip.iter().chain(policy).try_for_each(|recipe| recipe(prototype))?;
            prototype.extension_mut::<Node>().setup = None;
            prototype.snapshot()
        });
        let prototype = built.ok_or(Fault::Deleted)??;
        cell.replace(Some((prototype.clone(), version)));
        Ok(prototype)
    }
}

/// Defines `interp`, `load`, `unload` and `info loaded`.
///
/// A child starts with these and the commands of [`Interp::new`]; `equip` adds the host's other
/// layers. It is not called for each child, but on a prototype that children are then copied from:
/// once for trusted children and once, with [`Interp::is_safe`] set, for safe ones.
///
/// # Errors
/// Fails when the commands do not fit the budget.
pub fn install(interp: &mut Interp, equip: impl Fn(&mut Interp) -> Result<()> + 'static) -> Result<()> {
    let setup = Setup::change(interp);
    setup.equip = Some(Rc::new(equip));
    (setup.trusted, setup.safe) = Default::default();
    define_commands(interp)
}

fn define_commands(interp: &mut Interp) -> Result<()> {
    interp.set_interp_finder(|interp, path| resolve_path(interp, path));
    interp.install(COMMANDS)
}

/// Sets how the prototype of safe children, once equipped, is stripped of what they must not have.
pub fn set_safe_policy(interp: &mut Interp, restrict: impl Fn(&mut Interp) -> Result<()> + 'static) {
    let setup = Setup::change(interp);
    setup.policy = Some(Rc::new(restrict));
    setup.safe = Rc::default();
}

/// Has the prototype of trusted children equipped anew whenever `version` gives another number. It is for
/// a layer whose equipment depends on something that changes, such as the environment.
pub fn set_equipment_version(interp: &mut Interp, version: fn() -> u64) {
    Setup::change(interp).equipment_version = Some(version);
}

/// Supplies what `interp share` and `interp transfer` do. Without it they are errors.
pub fn set_channel_mover(interp: &mut Interp, mover: ChannelMover) {
    Setup::change(interp).channel_mover = Some(mover);
}
