//! `dict for`, `dict map` and `dict filter`, which run a script for each entry.

use super::read;
use crate::{Choices, Code, Dict, DictRef, Error, Interp, Result, Step, Value, budget};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    For,
    Map,
    Filter,
}

struct Walk {
    purpose: Purpose,
    names: [Value; 2],
    dict: DictRef,
    body: Value,
    cursor: usize,
    results: Dict,
}

pub(super) fn r#for(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    interp.retrying(|_| Walk::new(Purpose::For, &args[0], &args[1], &args[2]))?.advance(interp)
}

pub(super) fn map(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    interp.retrying(|_| Walk::new(Purpose::Map, &args[0], &args[1], &args[2]))?.advance(interp)
}

pub(super) fn filter(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    #[derive(Clone, Copy)]
    enum By {
        Key,
        Script,
        Value,
    }
    const TYPES: Choices<By> =
        Choices::new("filterType", &[("key", By::Key), ("script", By::Script), ("value", By::Value)]);
    let dict = &args[0];
    match (TYPES.pick(&args[1])?, &args[2..]) {
        (By::Key, patterns) => {
            interp.retrying(|_| read::filter(dict, patterns, |key, _| Ok(key.clone()))).map(Step::from)
        }
        (By::Value, patterns) => {
            interp.retrying(|_| read::filter(dict, patterns, |_, value| value.text())).map(Step::from)
        }
        (By::Script, [names, body]) => {
            interp.retrying(|_| Walk::new(Purpose::Filter, names, dict, body))?.advance(interp)
        }
        (By::Script, _) => Err(Error::usage_with("dictionary script {keyVarName valueVarName} filterScript")),
    }
}

impl Purpose {
    /// The subcommand, and what a trace calls its script.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::For => ("for", "\"dict for\" body"),
            Self::Map => ("map", "\"dict map\" body"),
            Self::Filter => ("filter", "\"dict filter\" script"),
        }
    }
}

impl Walk {
    fn new(purpose: Purpose, names: &Value, dict: &Value, body: &Value) -> Result<Self> {
        let names = match &*names.to_list()? {
            [key, value] => [key.clone(), value.clone()],
            _ => {
                let code = ["TCL", "SYNTAX", "dict", purpose.names().0];
                return Err(Error::new("must have exactly two variable names").with_code(code));
            }
        };
        Ok(Self {
            purpose,
            names,
            dict: dict.to_dict()?,
            body: body.clone(),
            cursor: 0,
            results: Dict::new(),
        })
    }

    fn finish(self) -> Result<Step> {
        Ok(if self.results.is_empty() { Value::EMPTY } else { self.results.into() }.into())
    }

    fn advance(mut self, interp: &mut Interp) -> Result<Step> {
        interp.poll()?;
        let start = self.cursor;
        let Some((key, value)) = self.dict.next_entry(&mut self.cursor) else { return self.finish() };
        budget::work(4 + (self.cursor - start) / 8)?;
        for ((name, part), role) in self.names.iter().zip([key.as_value(), value]).zip(["key", "value"]) {
            interp.set_var(name, part).map_err(|error| match self.purpose {
                Purpose::Filter => {
                    error.with_context(format_args!("(\"dict filter\" filter script {role} variable)"))
                }
                _ => error,
            })?;
        }
        let body = self.body.clone();
        interp.defer(|interp, result| self.after_body(interp, result))?;
        interp.begin_eval(&body)
    }

    fn after_body(mut self, interp: &mut Interp, result: Result<Value>) -> Result<Step> {
        match result {
            Ok(value) if self.purpose == Purpose::Map => {
                let key = interp.get_var(&self.names[0])?;
                interp.retrying(|_| self.results.insert(key.text()?, value.clone()))?;
            }
            Ok(verdict) if self.purpose == Purpose::Filter && verdict.to_bool()? => {
                if let Some((key, value)) = self.dict.next_entry(&mut (self.cursor - 1)) {
                    interp.retrying(|_| self.results.insert(key.clone(), value.clone()))?;
                }
            }
            Err(error) if error.code() == Code::BREAK => return self.finish(),
            Err(error) if error.code() != Code::CONTINUE => {
                let describe = |error: Error| error.within(self.purpose.names().1);
                let is_compiled = self.purpose == Purpose::Map;
                return Err(if is_compiled {
                    interp.leave_body(error, &self.body, describe)
                } else {
                    describe(error)
                });
            }
            _ => {}
        }
        self.advance(interp)
    }
}
