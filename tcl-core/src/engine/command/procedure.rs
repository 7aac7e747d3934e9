//! What procedures, lambdas and methods have in common: parameters and a lazily compiled body.

use std::cell::RefCell;
use std::rc::Rc;

use crate::engine::compile::Bytecode;
use crate::engine::namespace::names;
use crate::engine::source::Trail;
use crate::engine::variable::Slot;
use crate::{Buffer, Charge, Error, Result, Text, Value, budget};

pub(crate) struct Parameter {
    pub(crate) name: Text,
    pub(crate) default: Option<Value>,
}

pub(crate) struct Procedure {
    pub(crate) parameters: Buffer<Parameter>,
    /// The last parameter is `args`, and gathers the remaining arguments.
    pub(crate) is_variadic: bool,
    /// How many arguments a call needs at least.
    required: usize,
    pub(crate) body: Text,
    pub(crate) bytecode: RefCell<Option<Rc<Bytecode>>>,
    /// Where it was defined, if that may have been in a file.
    pub(crate) definition: Option<Rc<Trail>>,
    _charge: Charge,
}

impl Procedure {
    pub(crate) fn new(parameters: &Value, body: &Value) -> Result<Self> {
        let parameters = Buffer::collect(parameters.to_list()?.iter().map(Parameter::parse))?;
        let is_variadic = parameters.last().is_some_and(|last| last.name == "args");
        let named = &parameters[..parameters.len() - usize::from(is_variadic)];
        Ok(Self {
            is_variadic,
            required: named
                .iter()
                .rposition(|parameter| parameter.default.is_none())
                .map_or(0, |last| last + 1),
            parameters,
            body: body.text()?,
            bytecode: RefCell::new(None),
            definition: None,
            _charge: Charge::new(size_of::<Self>() + 32)?,
        })
    }

    /// The parameters that take one argument each.
    #[inline]
    pub(crate) fn named_parameters(&self) -> &[Parameter] {
        &self.parameters[..self.parameters.len() - usize::from(self.is_variadic)]
    }

    /// Whether there is one parameter for each of so many arguments, and no other.
    #[inline]
    pub(crate) fn takes_exactly(&self, arguments: usize) -> bool {
        arguments == self.parameters.len() && !self.is_variadic
    }

    #[inline]
    pub(crate) fn accepts(&self, arguments: usize) -> bool {
        arguments >= self.required && (self.is_variadic || arguments <= self.parameters.len())
    }

    /// Gives the unset parameters after the first `given` their defaults, and `args` the empty list.
    #[inline]
    pub(crate) fn fill_defaults(&self, locals: &mut [Slot], given: usize) {
        let named = self.named_parameters();
        for position in given..named.len() {
            locals[position].fill(named[position].default.clone().unwrap_or_default());
        }
        if self.is_variadic {
            locals[named.len()].fill(Value::EMPTY);
        }
    }

    /// Fills in the defaults and `args` for a call, and returns the arguments that have parameters of their own.
    #[inline(never)]
    pub(crate) fn fill_rest<'a>(&self, locals: &mut [Slot], arguments: &'a [Value]) -> Result<&'a [Value]> {
        let (named, rest) = arguments.split_at(arguments.len().min(self.named_parameters().len()));
        if rest.is_empty() {
            self.fill_defaults(locals, named.len());
        } else {
            locals[named.len()].fill(Value::list_from_slice(rest)?);
        }
        Ok(named)
    }

    /// The error for a call that began with `name` and had the wrong number of arguments.
    #[cold]
    pub(crate) fn wrong_args(&self, name: &[Value]) -> Error {
        let spell = |parameter: &Parameter| match parameter.default {
            Some(_) => Value::join_strs(&["?", &parameter.name, "?"]),
            None => Ok(Value::from(&parameter.name)),
        };
        let is_open = self.is_variadic && self.parameters.last().is_some_and(|last| last.default.is_none());
        let listed = if is_open { self.named_parameters() } else { &self.parameters };
        let mut words = match Buffer::collect(name.iter().cloned().map(Ok).chain(listed.iter().map(spell))) {
            Ok(words) => words,
            Err(refusal) => return refusal,
        };
        if let Some(first) = words.first_mut() {
            // Unlike a built-in's, a procedure's name is quoted as a list element.
            *first = Value::list([&*first]).unwrap_or_default();
        }
        Error::wrong_args(&words, if is_open { "?arg ...?" } else { "" })
    }
}

impl Parameter {
    fn parse(specifier: &Value) -> Result<Self> {
        budget::work(4)?;
        let is_bare = |name: &Text| {
            !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        };
        if let Some(name) = specifier.cheap_text().filter(|name| specifier.is_inline() && is_bare(name)) {
            return Ok(Self { name, default: None });
        }
        let fault = |message: String| {
            Error::new(message).with_code(["TCL", "OPERATION", "PROC", "FORMALARGUMENTFORMAT"])
        };
        let (name, default) = match &*specifier.to_list()? {
            [] => (Text::default(), None),
            [name] => (name.text()?, None),
            [name, default] => {
                let mut default = default.clone();
                default.respell_as_int();
                (name.text()?, Some(default))
            }
            _ => {
                return Err(fault(message!(
                    "too many fields in argument specifier \"{}\"",
                    specifier.text()?
                )));
            }
        };
        if name.is_empty() {
            Err(fault("argument with no name".to_owned()))
        } else if name.ends_with(')') && name.contains('(') {
            Err(fault(message!("formal parameter \"{name}\" is an array element")))
        } else if names::is_qualified(&name) {
            Err(fault(message!("formal parameter \"{name}\" is not a simple name")))
        } else {
            Ok(Self { name, default })
        }
    }
}
