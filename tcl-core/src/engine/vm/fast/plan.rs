//! Planning a call site, so that the fast tier can enter its procedure with no more questions asked.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use super::method_plan::{MethodPlans, Occasion};
use super::registers::Registers;
use super::{dynamic, indirect};
use crate::base::pause;
use crate::engine::command::{Implementation, Record, Route};
use crate::engine::compile::{Bytecode, CallSite, Run};
use crate::engine::interp::State;
use crate::engine::vm::Call;
use crate::engine::vm::objects::{Body, MethodCall};
use crate::{Command, Interp, InterpId, NamespaceId, Value};

/// An alias with more words than this is left to the general tier.
const LONGEST_PREFIX: usize = 12;

/// That a site calls an untraced procedure whose code is current, with arguments that it accepts.
// What every call reads comes first, and so shares a line of the cache.
#[derive(Clone, Default)]
#[repr(C)]
pub(crate) struct CallPlan {
    /// The commands epoch, which changes whenever the inlining epoch does.
    epoch: Cell<u64>,
    caller_namespace: Cell<NamespaceId>,
    /// The commands epoch at which the site was found to call something other than a procedure.
    planless_at: Cell<u64>,
    way: Cell<Way>,
    /// The commands epoch at which the target was found to be a procedure with no command in it.
    empty_at: Cell<u64>,
    pub(super) methods: RefCell<MethodPlans>,
    pub(super) target: RefCell<Target>,
    /// What the name at the site meant.
    command: RefCell<Weak<Record>>,
}

/// How the calls at a site without a plan are best made.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Way {
    /// The site has plans for methods.
    Method,
    /// It has plans for `next`, which is the command that its name has meant.
    Next,
    /// The command has a body, which a call can find for itself.
    Dynamic,
    /// Its words have to be put together first.
    Spelled,
    #[default]
    General,
}

#[derive(Clone, Default)]
pub(super) struct Target {
    pub(super) record: Weak<Record>,
    pub(super) code: Weak<Bytecode>,
    pub(super) namespace: NamespaceId,
    /// The name that the procedure sees itself called by.
    pub(super) name: Value,
    /// The site's words that the procedure gets.
    pub(super) arguments: Run,
    /// The name, what an alias puts before the arguments, and the arguments.
    pub(super) word_count: u32,
    /// How many of the words after the name go to parameters of their own.
    pub(super) named: u32,
    pub(super) register_count: u32,
    /// The commands that begin, and the work they are in all. It is what the general tier would charge.
    pub(super) commands: u32,
    pub(super) cost: u32,
    /// There is no default, `args` or outer variable to see to.
    pub(super) is_simple: bool,
    pub(super) detour: Option<Detour>,
}

/// The alias that leads to a procedure.
#[derive(Clone)]
pub(super) struct Detour {
    pub(super) alias: Weak<Record>,
    pub(super) route: Weak<Route>,
    /// The procedure's interpreter, and its commands epoch, which no other has.
    pub(super) interp: InterpId,
    pub(super) epoch: u64,
    /// The work of the alias itself.
    pub(super) cost: u32,
    /// It adds no words, and the target is simple.
    pub(super) is_plain: bool,
    /// The words that it adds hold no memory.
    pub(super) has_inline_prefix: bool,
}

/// The command that a site comes to in the end.
struct Arrival<'a> {
    state: &'a State,
    command: Command,
    target: Target,
}

/// Why there is no plan.
pub(super) enum Obstacle {
    /// Something has yet to be looked up or compiled.
    Passing,
    Lasting,
}

impl CallPlan {
    #[cfg(feature = "jit")]
    pub(super) fn holds(&self, epoch: u64, namespace: NamespaceId) -> bool {
        self.is_made_at(epoch) && self.is_made_in(namespace)
    }

    #[inline(always)]
    pub(super) fn is_made_at(&self, epoch: u64) -> bool {
        self.epoch.get() == epoch
    }

    #[inline(always)]
    pub(super) fn is_made_in(&self, namespace: NamespaceId) -> bool {
        self.caller_namespace.get() == namespace
    }

    /// Whether there is a plan for some namespace. One for another is that of a method, run on another object.
    #[inline(always)]
    pub(super) fn is_current(&self, epoch: u64) -> bool {
        self.epoch.get() == epoch || self.empty_at.get() == epoch
    }

    /// Whether the target is one that calls enter, at the epoch for which it was planned.
    #[cfg(feature = "jit")]
    pub(super) fn has_held(&self) -> bool {
        self.epoch.get() != 0
    }

    /// How to make a call, once planning has been given up.
    #[inline(always)]
    pub(super) fn way(&self, epoch: u64) -> Option<Way> {
        (self.planless_at.get() == epoch).then(|| self.way.get())
    }

    /// Plans for the method that a call of `command` has just entered, with so many words.
    #[inline(never)]
    pub(super) fn remember_method(
        &self,
        state: &State,
        command: &Command,
        entered: (&Call<'_>, &MethodCall),
        word_count: usize,
    ) {
        if let (Implementation::Custom(handler), Some(objects)) = (command.implementation(), &state.objects)
            && let Some(receiver) = objects.receiver(&**handler)
            && self.methods.borrow_mut().remember(
                state,
                Occasion::of_dispatch(receiver.dispatch),
                entered,
                word_count,
            )
        {
            self.way.set(Way::Method);
        }
    }

    /// As [`remember_method`](Self::remember_method), where `command` is `next`.
    #[inline(never)]
    pub(super) fn remember_next(
        &self,
        state: &State,
        command: &Command,
        entered: (&Call<'_>, &MethodCall),
        word_count: usize,
    ) {
        let occasion = Occasion::of_link(entered.1, entered.1.position);
        // A plan for a procedure needs the record of its own command.
        if !self.is_current(state.epochs.commands)
            && self.methods.borrow_mut().remember(state, occasion, entered, word_count)
        {
            self.command.replace(Rc::downgrade(&command.0));
            self.way.set(Way::Next);
        }
    }

    /// Whether `command` is the one that the plan was made for.
    #[inline(always)]
    pub(super) fn is_for(&self, command: &Command) -> bool {
        self.command.borrow().as_ptr() == Rc::as_ptr(&command.0)
    }

    /// Whether the target is an empty procedure, for a call from `namespace`.
    #[inline(always)]
    pub(super) fn is_empty(&self, epoch: u64, namespace: NamespaceId) -> bool {
        self.empty_at.get() == epoch && self.caller_namespace.get() == namespace
    }

    /// Makes the plan that of calls from `namespace`, if it is for the `command` that the name means there.
    #[inline(always)]
    pub(super) fn move_to(&self, epoch: u64, namespace: NamespaceId, command: &Command) -> bool {
        let is_alike =
            self.is_current(epoch) && self.caller_namespace.get() != namespace && self.is_for(command);
        if is_alike {
            self.caller_namespace.set(namespace);
        }
        is_alike
    }

    /// Plans the next call at `site`, which is about to call `command`.
    #[inline(always)]
    pub(super) fn update(interp: &Interp, registers: &Registers<'_>, site: &CallSite, command: &Command) {
        if site.plan.planless_at.get() != interp.state.epochs.commands {
            site.plan.make(interp, registers, site.words, command);
        }
    }

    /// As [`update`](Self::update), for a site with expanded words, which is never planned.
    #[inline(always)]
    pub(super) fn update_expanded(
        state: &State,
        registers: &Registers<'_>,
        site: &CallSite,
        command: &Command,
    ) {
        if site.plan.planless_at.get() != state.epochs.commands {
            let is_named = registers.run(site.words).first().is_some_and(|name| name.is_constant());
            let is_futile = is_named && !indirect::is_promising(state, command);
            site.plan.planless_at.set(state.epochs.commands);
            site.plan.way.set(if is_futile { Way::General } else { Way::Spelled });
        }
    }

    #[inline(never)]
    fn make(&self, interp: &Interp, registers: &Registers<'_>, words: Run, command: &Command) {
        let (state, epoch) = (&*interp.state, interp.state.epochs.commands);
        let arrival = follow(interp, registers.code(), words, command);
        let is_futile = arrival.as_ref().is_ok_and(|arrival| {
            !std::ptr::eq(arrival.state, state) || arrival.needs_frames(registers.code())
        }) || matches!(command.implementation(), Implementation::Custom(handler) if handler.forwarding().is_none())
            && Arrival::at_once(state, command, words).needs_frames(registers.code());
        match arrival.and_then(Arrival::into_target).and_then(|target| self.admit(target)) {
            Ok(target) => {
                let is_within = target.detour.as_ref().is_none_or(|detour| detour.epoch == epoch);
                let is_empty = is_within && target.code.upgrade().is_some_and(|code| code.sites.is_empty());
                self.target.replace(target);
                self.command.replace(Rc::downgrade(&command.0));
                self.epoch.set(if is_empty { 0 } else { epoch });
                self.empty_at.set(if is_empty { epoch } else { 0 });
                self.caller_namespace.set(interp.current_namespace());
            }
            Err(Obstacle::Passing) => {}
            Err(Obstacle::Lasting) => {
                let second_word = registers.run(words).get(1).and_then(|&word| registers.get(word).read());
                let (words, caller) =
                    ((second_word.as_ref(), words.len as usize), Some(&state.fiber.scope().callee));
                let found = dynamic::with_body(state, command, words, caller, |_, _| Ok(()));
                if !matches!(found, Err(Obstacle::Passing)) {
                    self.planless_at.set(epoch);
                    self.way.set(match found {
                        Ok(()) => Way::Dynamic,
                        Err(_) if is_futile => Way::General,
                        Err(_) => Way::Spelled,
                    });
                }
            }
        }
    }

    /// A fork that is paused in the fast tier may have begun a call at this site, and will make that
    /// call's frame from the plan. So a plan that could be in use is replaced only by its like.
    fn admit(&self, new: Target) -> Result<Target, Obstacle> {
        let old = self.target.borrow();
        let interp = |target: &Target| target.detour.as_ref().map(|detour| detour.interp);
        let is_harmless = !pause::is_any_interrupted()
            || old.record.upgrade().is_none_or(|record| record.is_replaced())
            || old.record.ptr_eq(&new.record)
                && old.name.is_identical(&new.name)
                && (old.namespace, old.word_count, interp(&old))
                    == (new.namespace, new.word_count, interp(&new));
        if is_harmless { Ok(new) } else { Err(Obstacle::Lasting) }
    }
}

/// Follows a call through an ensemble or an alias, if `command` is one.
fn follow<'a>(
    interp: &'a Interp,
    code: &Bytecode,
    words: Run,
    command: &Command,
) -> Result<Arrival<'a>, Obstacle> {
    let literal = |position: usize| {
        let word = code.run(words).get(position).filter(|word| word.is_constant());
        word.and_then(|word| code.constants[word.position()].value()).ok_or(Obstacle::Lasting)
    };
    let (name, arguments) = (literal(0)?.clone(), words.after(1));
    let mut target = Target { name, arguments, word_count: words.len, commands: 1, ..Target::default() };
    let (mut state, mut arrived) = (&*interp.state, command.clone());
    if command.is_traced() || state.commands.inlining_bans > 0 {
        return Err(Obstacle::Lasting);
    }
    match command.implementation() {
        Implementation::Ensemble(ensemble) => {
            let subcommand = Some(literal(1)?).filter(|word| word.is_inline()).ok_or(Obstacle::Lasting)?;
            let known = ensemble.with_known_target(state, subcommand, |prefix, command, is_lasting| {
                Some((is_lasting && prefix.len() == 1).then(|| (command, prefix[0].clone())))
            });
            (arrived, target.name) = known.ok_or(Obstacle::Passing)?.ok_or(Obstacle::Lasting)?;
            if matches!(arrived.implementation(), Implementation::Procedure(_)) {
                ensemble.is_planned.set(true);
            }
            (target.arguments, target.word_count) = (words.after(2), words.len - 1);
            (target.commands, target.cost) = (2, words.len / 4);
        }
        Implementation::Custom(handler) => {
            let forwarding = handler.forwarding().ok_or(Obstacle::Lasting)?;
            let id = forwarding.target(interp, interp.id()).ok_or(Obstacle::Lasting)?;
            state = interp.state_of(id).filter(|state| !state.is_deleted).ok_or(Obstacle::Lasting)?;
            let route = &forwarding.0;
            let name = route
                .prefix
                .first()
                .filter(|_| route.prefix.len() <= LONGEST_PREFIX)
                .ok_or(Obstacle::Lasting)?;
            arrived = route.cache.find(state, state.namespaces.global(), name).ok_or(Obstacle::Passing)?;
            (target.name, target.word_count) = (name.clone(), route.prefix.len() as u32 + arguments.len);
            target.detour = Some(Detour {
                alias: Rc::downgrade(&command.0),
                route: Rc::downgrade(route),
                interp: id,
                epoch: state.epochs.commands,
                cost: 1 + route.cost(arguments.len as usize) as u32,
                is_plain: route.prefix.len() == 1,
                has_inline_prefix: route.prefix[1..].iter().all(Value::is_inline),
            });
        }
        _ => {}
    }
    Ok(Arrival { state, command: arrived, target })
}

impl<'a> Arrival<'a> {
    fn at_once(state: &'a State, command: &Command, words: Run) -> Self {
        Self {
            state,
            command: command.clone(),
            target: Target { arguments: words.after(1), ..Target::default() },
        }
    }

    /// Whether the words that are written out in `code` show that the fast tier cannot make the call.
    fn needs_frames(&self, code: &Bytecode) -> bool {
        let Self { state, command, target } = self;
        let word = code.run(target.arguments).first().filter(|word| word.is_constant());
        let word = word.and_then(|word| code.constants[word.position()].value());
        match (command.implementation(), word.filter(|_| target.detour.is_none()), state.objects.as_deref()) {
            _ if !indirect::is_promising(state, command) => true,
            (Implementation::Ensemble(ensemble), Some(word), _) => ensemble
                .with_known_target(state, word, |_, command, _| {
                    Some(!indirect::is_promising(state, &command))
                })
                .unwrap_or(false),
            (Implementation::Custom(handler), Some(word), Some(objects)) => {
                objects.receiver(&**handler).is_some()
                    && matches!(objects.find_body(state, &**handler, Some(word), None), Body::Never)
            }
            _ => false,
        }
    }

    fn into_target(self) -> Result<Target, Obstacle> {
        let Self { state, command, target } = self;
        let Implementation::Procedure(procedure) = command.implementation() else {
            return Err(Obstacle::Lasting);
        };
        // Anything but plain text might hold this very code, which would then never be freed.
        if !target.name.is_plain_text() {
            return Err(Obstacle::Lasting);
        }
        let (namespace, given) = (command.namespace(), target.word_count as usize - 1);
        let body = procedure.bytecode.borrow().clone().filter(|body| {
            body.ran_in.get() == (state.epochs.inlining, namespace)
                && procedure.accepts(given)
                && !command.is_traced()
                && state.commands.inlining_bans == 0
        });
        let body = body.ok_or(Obstacle::Passing)?;
        let is_simple = procedure.takes_exactly(given) && body.outer_registers.is_empty();
        Ok(Target {
            record: Rc::downgrade(&command.0),
            code: Rc::downgrade(&body),
            namespace,
            named: given.min(procedure.named_parameters().len()) as u32,
            register_count: body.registers.len() as u32,
            cost: target.cost + target.commands + body.entry_cost as u32,
            is_simple,
            detour: target.detour.map(|detour| Detour { is_plain: detour.is_plain && is_simple, ..detour }),
            ..target
        })
    }
}
