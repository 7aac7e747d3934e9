//! The commands that a method's body uses to learn of its call and pass it on: `self`, `next`, `nextto`.

use std::any::Any;

use super::chain::Link;
use super::fault::Fault;
use super::invoke::Invocation;
use super::world::{Owner, Side, World};
use crate::engine::vm::{Callee, Glance};
use crate::{Builtin, Choices, Command, Error, Handler, Interp, Result, Step, Value};

pub(super) const COMMANDS: &[Builtin] =
    &[Builtin::plain("::oo::Helpers::self", "subcommand", describe).arity(0, 1).at_a_glance(own_name)];

impl Interp {
    /// What a definition script attached to a scope, if that is a `T`.
    #[inline]
    pub(super) fn context_of<T: Any>(&self, scope: usize) -> Option<&T> {
        match &self.state.fiber.scopes[scope].callee {
            Callee::Context(context) => (&**context as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    /// The running method, for the command called `name`.
    #[inline]
    fn invocation(&self, name: &'static str) -> Result<Invocation> {
        self.invocation_in(self.state.fiber.current_scope).ok_or_else(|| Fault::OutsideMethod(name).into())
    }

    #[inline]
    fn invocation_in(&self, scope: usize) -> Option<Invocation> {
        if let Callee::Method(call) = &self.state.fiber.scopes[scope].callee {
            Invocation::of(call)
        } else {
            None
        }
    }

    /// A later link runs as if the method's own caller had called it.
    #[inline]
    fn begin_later_link(&mut self, invocation: Invocation, words: &[Value]) -> Result<Step> {
        self.state.fiber.current_scope = self.caller_scope()?;
        self.begin_link(&invocation, words)
    }
}

/// The command `next`.
pub(super) struct Next;

impl Handler for Next {
    fn call(&self, interp: &mut Interp, _: &Command, words: &[Value]) -> Result<Step> {
        let successor = interp.invocation("next")?.successor(interp, 1)?;
        interp.begin_later_link(successor, words)
    }
}

pub(super) fn next_to(interp: &mut Interp, words: &[Value]) -> Result<Step> {
    interp.invocation("nextto")?;
    let name = words.get(1).ok_or_else(|| Error::wrong_args(words, "class ?arg...?"))?;
    let id = interp.require_object(name)?;
    if interp.world().class(id).is_none() {
        return Err(Error::from(Fault::NotClass(name.text()?)).with_code(["TCL", "OO", "CLASS_REQUIRED"]));
    }
    let invocation = interp.invocation("nextto")?;
    let chain = &invocation.chain;
    crate::budget::work(chain.links.len() / 4)?;
    let is_wanted = |link: &Link| link.filter_declarer.is_none() && link.declarer == Owner::class(id);
    let (noun, class) = (chain.purpose.noun(), name.text()?);
    match chain.links.iter().position(is_wanted) {
        Some(position) if position > invocation.position => {
            interp.begin_later_link(invocation.at(position, 2), words)
        }
        Some(_) => Err(Fault::Unreachable { noun, class }.into()),
        None => Err(Fault::NotImplemented { noun, class }.into()),
    }
}

type Query = fn(&Interp, &Invocation, &World) -> Result<Value>;

const QUERIES: Choices<Query> = Choices::new(
    "subcommand",
    &[
        ("call", |_, call, world| Value::list([call.chain.describe(world)?, call.position.into()])),
        ("caller", caller),
        ("class", |_, call, world| match call.link() {
            link if link.declarer.side == Side::Class => Ok(link.declarer_name(world).into()),
            _ => Err(Fault::NotClassMethod.into()),
        }),
        ("filter", filter),
        ("method", |_, call, _| Ok((&call.link().name).into())),
        ("namespace", |interp, call, _| Ok(interp.namespace_name(call.namespace).into())),
        ("next", |_, call, world| locate(call.chain.links.get(call.position + 1), world)),
        ("object", |_, call, world| Ok(call.object_name(world).into())),
        ("target", |_, call, world| {
            call.link().filter_declarer.ok_or(Fault::NotFiltering)?;
            locate(call.chain.links.get(call.chain.filter_count), world)
        }),
    ],
);

fn describe(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (invocation, world) = (interp.invocation("self")?, interp.existing_world().ok_or(Fault::Deleted)?);
    match args.first() {
        Some(query) => QUERIES.pick(query)?(interp, &invocation, world),
        None => Ok(invocation.object_name(world).into()),
    }
}

fn own_name(glance: &Glance<'_>, args: &[Value]) -> Option<Value> {
    let (Callee::Method(call), []) = (glance.callee?, args) else { return None };
    let world = (glance.state.objects.as_deref()? as &dyn Any).downcast_ref::<World>()?;
    world.name(call.object.into()).map(Value::from)
}

/// The declarer and name of a link.
fn locate(link: Option<&Link>, world: &World) -> Result<Value> {
    link.map_or(Ok(Value::EMPTY), |link| Value::list([link.declarer_name(world), &link.name]))
}

fn caller(interp: &Interp, _: &Invocation, world: &World) -> Result<Value> {
    let caller = interp.invocation_in(interp.caller_scope()?).ok_or(Fault::CallerNotObject)?;
    Value::list([caller.link().declarer_name(world), &caller.object_name(world), &caller.link().name])
}

fn filter(_: &Interp, invocation: &Invocation, world: &World) -> Result<Value> {
    let link = invocation.link();
    let declarer = link.filter_declarer.ok_or(Fault::NotFiltering)?;
    Value::list([
        world.name(declarer.id).cloned().unwrap_or_default(),
        declarer.side.noun().into(),
        link.name.clone(),
    ])
}
