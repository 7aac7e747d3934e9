//! Calls whose words have to be put together first: those with `{*}`, and those that an ensemble, an
//! alias or a forwarded method passes on.

use arrayvec::ArrayVec;

use super::registers::Registers;
use crate::engine::command::Implementation;
use crate::engine::command::lambda::APPLY;
use crate::engine::compile::{CallSite, Operand, Place};
use crate::engine::interp::State;
use crate::engine::variable::Update;
use crate::engine::vm::objects::Body;
use crate::engine::vm::{Callee, Glance};
use crate::{Builtin, Command, Interp, NamespaceId, Value};

pub(super) const MOST_WORDS: usize = 20;
/// A longer chain is left to the general tier.
const MOST_FORWARDINGS: u8 = 4;

/// A call as it stands after some commands have passed it on.
#[derive(Default)]
pub(super) struct Spelling {
    pub(super) words: ArrayVec<Value, MOST_WORDS>,
    pub(super) forwardings: u8,
    /// The work that the general tier would have charged, besides a unit for each command.
    pub(super) cost: u32,
}

/// What a call comes to.
pub(super) enum End {
    Command(Command),
    /// The `variable` method of the object in this namespace.
    Declaring(NamespaceId),
}

/// Whether a call of `command` could come to something that the fast tier does.
#[inline(always)]
pub(super) fn is_promising(state: &State, command: &Command) -> bool {
    match command.implementation() {
        Implementation::Builtin(builtin) => builtin.may_need_no_frame() || std::ptr::eq(*builtin, &APPLY),
        Implementation::Custom(handler) => {
            handler.forwarding().is_some()
                || state.objects.as_ref().is_some_and(|objects| objects.claims(&**handler))
        }
        Implementation::Procedure(_) | Implementation::Ensemble(_) => true,
        Implementation::Import(_) | Implementation::Coroutine(_) => false,
    }
}

/// Whether it is plainly a list of itself. A value so short has no room to remember that.
fn is_bare_word(list: &Value) -> bool {
    let is_bare = |byte: u8| byte.is_ascii_alphanumeric() || b"_-:.".contains(&byte);
    list.is_inline() && list.as_str().is_some_and(|text| !text.is_empty() && text.bytes().all(is_bare))
}

impl Spelling {
    /// Copies the words of a call, if they are plain and few.
    #[inline(always)]
    pub(super) fn gather(&mut self, registers: &Registers<'_>, operands: &[Operand]) -> Option<()> {
        for &operand in operands {
            let word = registers.value(operand)?;
            if operand.is_expanded() { self.expand(word)? } else { self.words.try_push(word.clone()).ok()? }
        }
        Some(())
    }

    fn expand(&mut self, list: &Value) -> Option<()> {
        if let Some(outcome) = list.with_items(|items| Some(self.extend(items))) {
            return outcome;
        }
        match list.list_len() {
            Some(len) if len > MOST_WORDS => None,
            None if list.is_identical(&Value::EMPTY) => Some(()),
            None if is_bare_word(list) => self.words.try_push(list.clone()).ok(),
            _ => self.extend(&list.to_list().ok()?),
        }
    }

    #[inline(always)]
    fn extend(&mut self, words: &[Value]) -> Option<()> {
        words.iter().try_for_each(|word| self.words.try_push(word.clone()).ok())
    }

    /// Puts `prefix` in place of the first `count` words, which is one or two.
    fn respell(&mut self, count: usize, prefix: &[Value]) -> Option<()> {
        let (replacing, added) = prefix.split_at(count.min(prefix.len()));
        if replacing.len() < count {
            self.words.drain(replacing.len()..count);
        }
        self.words[..replacing.len()].clone_from_slice(replacing);
        let written = self.words.len();
        for _ in added {
            self.words.try_push(Value::EMPTY).ok()?;
        }
        for position in (replacing.len()..written).rev() {
            self.words.swap(position, position + added.len());
        }
        self.words[replacing.len()..][..added.len()].clone_from_slice(added);
        self.forwardings += 1;
        (self.forwardings <= MOST_FORWARDINGS).then_some(())
    }

    /// Follows the call from `command` for as long as it is only passed on within `state`.
    #[inline(always)]
    pub(super) fn follow(&mut self, engine: &Interp, state: &State, mut command: Command) -> Option<End> {
        loop {
            let count = self.words.len();
            command = match command.implementation() {
                _ if command.is_traced() || state.commands.inlining_bans > 0 => return None,
                Implementation::Ensemble(ensemble) => {
                    ensemble.with_known_target(state, &self.words.get(1)?.clone(), |prefix, target, _| {
                        self.cost += (prefix.len() / 4 + count / 4) as u32;
                        self.respell(2, prefix).map(|()| target)
                    })?
                }
                Implementation::Custom(handler) if let Some(forwarding) = handler.forwarding() => {
                    let (route, target) = (&forwarding.0, forwarding.target(engine, engine.id())?);
                    engine.state_of(target).filter(|&target| std::ptr::eq(target, state))?;
                    self.cost += route.cost(count - 1) as u32;
                    self.respell(1, &route.prefix)?;
                    route.cache.look_up(state, state.namespaces.global(), route.prefix.first()?)?
                }
                Implementation::Custom(handler) => {
                    match state.objects.as_deref()?.find_body(state, &**handler, self.words.get(1), None) {
                        Body::Forwarded { prefix, cache, namespace } => {
                            self.cost += ((prefix.len() + count - 2) / 4) as u32;
                            self.respell(2, prefix)?;
                            cache.look_up(state, namespace, prefix.first()?)?
                        }
                        Body::Declaring(namespace) => {
                            self.cost += 4 * (count - 2) as u32;
                            return Some(End::Declaring(namespace));
                        }
                        _ => return Some(End::Command(command)),
                    }
                }
                _ => return Some(End::Command(command)),
            };
        }
    }
}

impl Registers<'_> {
    /// The command that a call at `site` begins with.
    #[inline(always)]
    pub(super) fn first_command(
        &self,
        state: &State,
        namespace: NamespaceId,
        site: &CallSite,
    ) -> Option<Command> {
        let name = *self.run(site.words).first()?;
        if !name.is_expanded() {
            return self.command(state, namespace, site, name);
        }
        let first =
            |words: &Value| if is_bare_word(words) { Some(words.clone()) } else { words.list_item(0) };
        site.cache.look_up(state, namespace, &self.get(name).peek(first)?)
    }

    /// Runs a built-in that needs only its arguments or a glance.
    #[inline(always)]
    pub(super) fn run_builtin(
        &self,
        builtin: &Builtin,
        arguments: &[Value],
        (state, namespace, callee): (&State, NamespaceId, Option<&Callee>),
    ) -> Option<Value> {
        match builtin.pure_handler(arguments.len()) {
            _ if !builtin.accepts(arguments.len()) => None,
            Some(handler) => handler(arguments).ok(),
            None => builtin.glancing_handler?(
                &Glance { state, namespace, callee, code: self.code(), registers: self.all() },
                arguments,
            ),
        }
    }

    /// Runs a built-in that changes a variable, if that has a register.
    pub(super) fn run_update(
        &mut self,
        update: &Update,
        arguments: &[Value],
        is_wanted: bool,
    ) -> Option<Value> {
        let register = *self.code().variables.get(&arguments.first()?.cheap_text()?)?;
        self.apply_update(Place::scalar(Operand::variable(register)), update, &arguments[1..], is_wanted)
    }
}
