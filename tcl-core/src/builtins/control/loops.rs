//! `while`, `for`, `foreach`, `lmap` and `time`.

use std::time::Instant;

use crate::{Buffer, Code, Error, Interp, List, Result, Step, Value, budget};

/// A `while` is a `for` with no step.
struct Loop {
    test: Value,
    body: Value,
    step: Option<Value>,
}

pub(super) fn r#while(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    Loop { test: args[0].clone(), body: args[1].clone(), step: None }.test(interp)
}

pub(super) fn r#for(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let state = Loop { test: args[1].clone(), body: args[3].clone(), step: Some(args[2].clone()) };
    interp.defer(|interp, result| {
        result.map_err(|error| error.with_context("(\"for\" initial command)"))?;
        state.test(interp)
    })?;
    interp.begin_eval(&args[0])
}

impl Loop {
    fn test(self, interp: &mut Interp) -> Result<Step> {
        interp.poll()?;
        let test = self.test.clone();
        interp.defer(
            |interp, result| if result?.to_bool()? { self.run_body(interp) } else { Ok(Value::EMPTY.into()) },
        )?;
        interp.begin_expr(&test)
    }

    fn run_body(self, interp: &mut Interp) -> Result<Step> {
        let body = self.body.clone();
        interp.defer(|interp, result| match result {
            Err(error) if error.code() == Code::BREAK => Ok(Value::EMPTY.into()),
            Err(error) if error.code() != Code::CONTINUE => {
                Err(error.within(if self.step.is_some() { "\"for\" body" } else { "\"while\" body" }))
            }
            _ => self.run_step(interp),
        })?;
        interp.begin_eval(&body)
    }

    fn run_step(self, interp: &mut Interp) -> Result<Step> {
        let Some(step) = self.step.clone() else { return self.test(interp) };
        interp.defer(|interp, result| match result {
            Ok(_) => self.test(interp),
            Err(error) if error.code() == Code::BREAK => Ok(Value::EMPTY.into()),
            Err(error) => Err(error.with_context("(\"for\" loop-end command)")),
        })?;
        interp.begin_eval(&step)
    }
}

struct Each {
    name: &'static str,
    /// Each list of variables, with its list of values.
    walks: Buffer<(List, List)>,
    body: Value,
    iteration: usize,
    results: Option<Buffer<Value>>,
}

pub(super) fn foreach(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    interp.retrying(|_| Each::new("foreach", args, None))?.advance(interp)
}

pub(super) fn lmap(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    interp.retrying(|_| Each::new("lmap", args, Some(Buffer::new())))?.advance(interp)
}

impl Each {
    fn new(name: &'static str, args: &[Value], results: Option<Buffer<Value>>) -> Result<Self> {
        let (pairs, [body]) = args.as_chunks() else { return Err(Error::usage()) };
        let walks = Buffer::collect(pairs.iter().map(|[names, values]| {
            let names = names.to_list()?;
            if names.is_empty() {
                let code = ["TCL", "OPERATION", &name.to_ascii_uppercase(), "NEEDVARS"].map(Value::from);
                return Err(Error::new(format!("{name} varlist is empty")).with_code(code));
            }
            Ok((names, values.to_list()?))
        }))?;
        Ok(Self { name, walks, body: body.clone(), iteration: 0, results })
    }

    fn finish(self) -> Result<Step> {
        Ok(self.results.map(Value::from).unwrap_or_default().into())
    }

    fn advance(mut self, interp: &mut Interp) -> Result<Step> {
        interp.poll()?;
        if self.walks.iter().all(|(names, values)| self.iteration * names.len() >= values.len()) {
            return self.finish();
        }
        for (names, values) in self.walks.iter() {
            budget::work(2 * names.len())?;
            for (offset, name) in names.iter().enumerate() {
                let value = values.get(self.iteration * names.len() + offset).cloned().unwrap_or_default();
                if let Err(error) = interp.set_var(name, value) {
                    return Err(error.with_context(format_args!(
                        "(setting {} loop variable \"{}\")",
                        self.name,
                        name.text()?
                    )));
                }
            }
        }
        self.iteration += 1;
        let body = self.body.clone();
        interp.defer(|interp, result| self.after_body(interp, result))?;
        interp.begin_eval(&body)
    }

    fn after_body(mut self, interp: &mut Interp, result: Result<Value>) -> Result<Step> {
        match (result, &mut self.results) {
            (Ok(value), Some(results)) => results.push(value)?,
            (Err(error), _) if error.code() == Code::BREAK => return self.finish(),
            (Err(error), _) if error.code() != Code::CONTINUE => {
                return Err(error.within(format_args!("\"{}\" body", self.name)));
            }
            _ => {}
        }
        self.advance(interp)
    }
}

pub(super) fn time(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let count = args.get(1).map_or(Ok(1), Value::to_i32)?;
    repeat_timed(interp, args[0].clone(), (count, count), Instant::now())
}

fn repeat_timed(
    interp: &mut Interp,
    script: Value,
    (left, count): (i32, i32),
    start: Instant,
) -> Result<Step> {
    if left <= 0 {
        let total = start.elapsed().as_micros() as i64;
        let mean = if count > 1 {
            Value::double(total as f64 / f64::from(count))
        } else {
            Value::int(total * i64::from(count == 1))
        };
        return Value::list([mean, "microseconds".into(), "per".into(), "iteration".into()]).map(Step::from);
    }
    interp.poll()?;
    let again = script.clone();
    interp.defer(move |interp, result| {
        result.and_then(|_| repeat_timed(interp, again, (left - 1, count), start))
    })?;
    interp.begin_eval(&script)
}
