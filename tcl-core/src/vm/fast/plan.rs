//! Planning a call site, so that the fast tier can enter its procedure with no more questions asked.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use crate::command::{Implementation, Record};
use crate::compile::{Bytecode, CallSite, Run};
use crate::interp::State;
use crate::{Command, NamespaceId, Value};

/// That a site calls an untraced procedure whose code is current, with arguments that it accepts.
#[derive(Clone, Default)]
pub(crate) struct CallPlan {
    /// The commands epoch, which changes whenever the inlining epoch does.
    epoch: Cell<u64>,
    caller_namespace: Cell<NamespaceId>,
    pub(super) target: RefCell<Target>,
    /// The commands epoch at which the site was found to call something other than a procedure.
    hopeless_at: Cell<u64>,
}

#[derive(Clone, Default)]
pub(super) struct Target {
    pub(super) record: Weak<Record>,
    pub(super) code: Weak<Bytecode>,
    pub(super) namespace: NamespaceId,
    /// The name that the procedure sees itself called by.
    pub(super) name: Value,
    pub(super) arguments: Run,
    pub(super) register_count: u32,
    pub(super) cost: u32,
    /// How many arguments go to parameters of their own.
    pub(super) named: u32,
    /// There are defaults, `args` or outer variables to see to.
    pub(super) needs_finishing: bool,
}

impl CallPlan {
    #[inline(always)]
    pub(super) fn holds(&self, epoch: u64, namespace: NamespaceId) -> bool {
        self.epoch.get() == epoch && self.caller_namespace.get() == namespace
    }

    /// Plans the next call at `site`, which is about to call `command`.
    #[inline(always)]
    pub(super) fn update(state: &State, code: &Bytecode, site: &CallSite, command: &Command) {
        if site.plan.hopeless_at.get() != state.epochs.commands {
            Self::make(state, code, site, command);
        }
    }

    #[inline(never)]
    fn make(state: &State, code: &Bytecode, site: &CallSite, command: &Command) -> Option<()> {
        let (epoch, caller_namespace) = (state.epochs.commands, state.fiber.scope().namespace);
        if site.plan.epoch.get() == epoch
            && site.plan.target.borrow().record.as_ptr() == Rc::as_ptr(&command.0)
        {
            site.plan.caller_namespace.set(caller_namespace);
            return Some(());
        }
        let give_up = || {
            site.plan.hopeless_at.set(epoch);
            None
        };
        let words = code.run(site.words);
        // Anything but plain text might hold this very code, which would then never be freed.
        let literal = |position: usize| {
            let word = words.get(position).filter(|word| word.is_constant())?;
            code.constants[word.position()].value().filter(|word| word.is_plain_text())
        };
        let Some(name) = literal(0) else { return give_up() };
        let (mut command, mut name, mut skip) = (command.clone(), name.clone(), 1);
        if let (Implementation::Ensemble(ensemble), Some(subcommand), false) =
            (command.implementation(), literal(1), command.is_traced())
        {
            ((command, name), skip) = (ensemble.known_target(state, subcommand)?, 2);
        }
        let Implementation::Procedure(procedure) = command.implementation() else { return give_up() };
        let arguments = &words[skip..];
        let (body, namespace) = (procedure.bytecode.borrow().clone()?, command.namespace());
        let is_plain = body.ran_in.get() == (state.epochs.inlining, namespace)
            && procedure.accepts(arguments.len())
            && !command.is_traced()
            && state.commands.inlining_bans == 0;
        is_plain.then(|| {
            let named = arguments.len().min(procedure.named_parameters().len());
            site.plan.target.replace(Target {
                record: Rc::downgrade(&command.0),
                code: Rc::downgrade(&body),
                namespace,
                name,
                arguments: site.words.after(skip as u32),
                register_count: body.registers.len() as u32,
                cost: body.entry_cost as u32,
                named: named as u32,
                needs_finishing: named < procedure.parameters.len() || !body.outer_registers.is_empty(),
            });
            site.plan.epoch.set(epoch);
            site.plan.caller_namespace.set(caller_namespace);
        })
    }
}
