//! The kinds of method.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::invoke::Invocation;
use super::slots::Slot;
use crate::engine::command::CommandCache;
use crate::engine::command::procedure::Procedure;
use crate::{Charge, Interp, List, Result, Step, Value};

pub(super) enum Method {
    Procedure(Procedure),
    Forward(Forward),
    Native(&'static Native),
    /// `Get` and `Set` of a predefined slot.
    Getter(&'static Slot),
    Setter(&'static Slot),
}

pub(super) struct Forward {
    pub(super) prefix: List,
    pub(super) cache: CommandCache,
    _charge: Charge,
}

/// A method written in Rust. It has no frame, and gets all the words of the call.
pub(super) struct Native {
    pub(super) name: &'static str,
    pub(super) is_public: bool,
    pub(super) usage: &'static str,
    pub(super) arity: RangeInclusive<usize>,
    pub(super) begin: NativeBegin,
}

type NativeBegin = fn(&mut Interp, &Invocation, &[Value]) -> Result<Step>;

/// The most arguments, where there is no limit.
pub(super) const ANY: usize = usize::MAX;

impl Native {
    pub(super) const fn public(
        name: &'static str,
        usage: &'static str,
        arity: RangeInclusive<usize>,
        begin: NativeBegin,
    ) -> Self {
        Self { name, is_public: true, usage, arity, begin }
    }

    pub(super) const fn private(
        name: &'static str,
        usage: &'static str,
        arity: RangeInclusive<usize>,
        begin: NativeBegin,
    ) -> Self {
        Self { name, is_public: false, usage, arity, begin }
    }
}

impl Method {
    pub(super) fn procedure(interp: &Interp, parameters: &Value, body: &Value) -> Result<Rc<Self>> {
        let mut procedure = Procedure::new(parameters, body)?;
        procedure.definition = interp.definition_trail()?;
        Ok(Rc::new(Self::Procedure(procedure)))
    }

    pub(super) fn forward(prefix: &[Value]) -> Result<Rc<Self>> {
        Ok(Rc::new(Self::Forward(Forward {
            prefix: Value::list_from_slice(prefix)?.to_list()?,
            cache: CommandCache::default(),
            _charge: Charge::new(size_of::<Self>() + 32)?,
        })))
    }

    /// What `info class methodtype` says.
    pub(super) fn kind(&self) -> Value {
        match self {
            Self::Procedure(_) => "method".into(),
            Self::Forward(_) => "forward".into(),
            Self::Native(native) => message!("core method: \"{}\"", native.name).into(),
            Self::Getter(slot) => format!("core method: {} Getter", slot.short_name()).into(),
            Self::Setter(slot) => format!("core method: {} Setter", slot.short_name()).into(),
        }
    }
}
