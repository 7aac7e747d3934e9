//! `json foreach`, `lmap`, `amap` and `omap`, which run a script for the members of documents.

use super::build::inferred;
use super::fault::Fault;
use crate::base::json::{Members, Node};
use crate::{Buffer, Code, Error, Interp, List, Result, Step, Value, budget};

/// What becomes of the script's results.
enum Results {
    Dropped,
    List(Buffer<Value>),
    Json(Members),
}

/// A list of variables, and the container that they go through.
struct Walk {
    names: List,
    container: Node,
    cursor: usize,
}

struct Loop {
    name: &'static str,
    walks: Buffer<Walk>,
    rounds_left: usize,
    body: Value,
    results: Results,
}

pub(super) fn foreach(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    Loop::new("foreach", args, Results::Dropped)?.advance(interp)
}

pub(super) fn lmap(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    Loop::new("lmap", args, Results::List(Buffer::new()))?.advance(interp)
}

pub(super) fn amap(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    Loop::new("amap", args, Results::Json(Members::empty(false)))?.advance(interp)
}

pub(super) fn omap(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    Loop::new("omap", args, Results::Json(Members::empty(true)))?.advance(interp)
}

impl Walk {
    fn rounds(&self) -> Result<usize, Fault> {
        match (self.container.members(), self.names.len()) {
            (_, 0) => Err(Fault::NoVariables),
            (Some(Members::Array(items)), names) => Ok(items.len().div_ceil(names)),
            (Some(Members::Object(entries)), 2) => Ok(entries.len()),
            (Some(Members::Object(_)), _) => Err(Fault::NotTwoVariables),
            (None, _) => {
                Err(Fault::Type { wanted: "an array or an object", found: self.container.type_name() })
            }
        }
    }

    /// Past the end a value is null, so that it is always JSON, and a key is empty.
    fn assign(&mut self, interp: &mut Interp) -> Result<()> {
        let Some(members) = self.container.members() else { return Ok(()) };
        for names in self.names.chunks(if members.is_object() { 2 } else { 1 }) {
            budget::work(4)?;
            let (key, node) = members.next(&mut self.cursor).unzip();
            if let [name, _] = names {
                interp.assign_var(name, key.flatten().map(Value::from).unwrap_or_default())?;
            }
            interp.assign_var(&names[names.len() - 1], node.cloned().unwrap_or_default().into())?;
        }
        Ok(())
    }
}

impl Results {
    fn add(&mut self, result: Value) -> Result<()> {
        match self {
            Self::Dropped => Ok(()),
            Self::List(items) => items.push(result),
            Self::Json(Members::Array(items)) => items.push(inferred(&result)?),
            Self::Json(Members::Object(entries)) => result.to_dict()?.iter().try_for_each(|(key, value)| {
                budget::work(2)?;
                entries.insert(key.clone(), inferred(value)?).map(drop)
            }),
        }
    }

    fn finish(self) -> Result<Step> {
        Ok(Step::from(match self {
            Self::Dropped => Value::EMPTY,
            Self::List(items) => items.into(),
            Self::Json(members) => Node::container(members)?.into(),
        }))
    }
}

impl Loop {
    fn new(name: &'static str, args: &[Value], results: Results) -> Result<Self> {
        let (pairs, [body]) = args.as_chunks() else { return Err(Error::usage()) };
        let mut rounds_left = 0;
        let walks = Buffer::collect(pairs.iter().map(|[names, document]| {
            let walk = Walk { names: names.to_list()?, container: document.to_json()?, cursor: 0 };
            rounds_left = walk.rounds()?.max(rounds_left);
            Ok(walk)
        }))?;
        Ok(Self { name, walks, rounds_left, body: body.clone(), results })
    }

    fn advance(mut self, interp: &mut Interp) -> Result<Step> {
        interp.poll()?;
        if self.rounds_left == 0 {
            return self.results.finish();
        }
        self.rounds_left -= 1;
        self.walks.iter_mut().try_for_each(|walk| walk.assign(interp))?;
        let body = self.body.clone();
        interp.defer(|interp, result| self.after_body(interp, result))?;
        interp.begin_eval(&body)
    }

    fn after_body(mut self, interp: &mut Interp, result: Result<Value>) -> Result<Step> {
        match result {
            Ok(value) => self.results.add(value)?,
            Err(error) if error.code() == Code::BREAK => return self.results.finish(),
            Err(error) if error.code() == Code::CONTINUE => {}
            Err(error) => return Err(error.within(format_args!("\"json {}\" body", self.name))),
        }
        self.advance(interp)
    }
}
