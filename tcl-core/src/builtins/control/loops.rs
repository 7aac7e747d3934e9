//! `while`, `for`, `foreach`, `lmap` and `time`.

use std::time::Instant;

use crate::engine::vm::Loop;
use crate::{Buffer, Charge, Code, Error, Interp, List, Result, Step, Value};

/// A `for`, or a `while`, which has no step.
struct Conditional {
    test: Value,
    body: Value,
    step: Option<Value>,
    running: Part,
    _charge: Charge,
}

#[derive(Clone, Copy)]
enum Part {
    Start,
    Test,
    Body,
    Step,
}

pub(super) fn r#while(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    Conditional::new(&args[0], &args[1], None)?.begin(interp, Part::Test, &args[0])
}

pub(super) fn r#for(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    Conditional::new(&args[1], &args[3], Some(&args[2]))?.begin(interp, Part::Start, &args[0])
}

impl Conditional {
    fn new(test: &Value, body: &Value, step: Option<&Value>) -> Result<Box<Self>> {
        let (test, body, step) = (test.clone(), body.clone(), step.cloned());
        Ok(Box::new(Self {
            test,
            body,
            step,
            running: Part::Start,
            _charge: Charge::new(size_of::<Self>())?,
        }))
    }

    fn begin(mut self: Box<Self>, interp: &mut Interp, part: Part, source: &Value) -> Result<Step> {
        self.running = part;
        if matches!(part, Part::Test) {
            interp.poll()?;
            interp.defer_loop(self)?;
            return interp.begin_expr(source);
        }
        interp.defer_loop(self)?;
        interp.begin_eval(source)
    }
}

impl Loop for Conditional {
    fn resume(self: Box<Self>, interp: &mut Interp, result: Result<Value>) -> Result<Step> {
        let (part, source) = match (self.running, result) {
            (Part::Start, Err(error)) => return Err(error.with_context("(\"for\" initial command)")),
            (Part::Test, result) => match result?.to_bool()? {
                true => (Part::Body, self.body.clone()),
                false => return Ok(Value::EMPTY.into()),
            },
            (_, Err(error)) if error.code() == Code::BREAK => return Ok(Value::EMPTY.into()),
            (Part::Step, Err(error)) => return Err(error.with_context("(\"for\" loop-end command)")),
            (_, Err(error)) if error.code() != Code::CONTINUE => {
                return Err(error.within(if self.step.is_some() {
                    "\"for\" body"
                } else {
                    "\"while\" body"
                }));
            }
            (Part::Body, _) if let Some(step) = &self.step => (Part::Step, step.clone()),
            _ => (Part::Test, self.test.clone()),
        };
        self.begin(interp, part, &source)
    }
}

struct Each {
    name: &'static str,
    /// Each list of variables, with its list of values.
    walks: Buffer<(List, List)>,
    body: Value,
    iteration: usize,
    results: Option<Buffer<Value>>,
    _charge: Charge,
}

pub(super) fn foreach(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    interp.retrying(|_| Each::new("foreach", args, None))?.advance(interp)
}

pub(super) fn lmap(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    interp.retrying(|_| Each::new("lmap", args, Some(Buffer::new())))?.advance(interp)
}

impl Each {
    fn new(name: &'static str, args: &[Value], results: Option<Buffer<Value>>) -> Result<Box<Self>> {
        let (pairs, [body]) = args.as_chunks() else { return Err(Error::usage()) };
        let walks = Buffer::collect(pairs.iter().map(|[names, values]| {
            let names = names.to_list()?;
            if names.is_empty() {
                let code = ["TCL", "OPERATION", &name.to_ascii_uppercase(), "NEEDVARS"].map(Value::from);
                return Err(Error::new(format!("{name} varlist is empty")).with_code(code));
            }
            Ok((names, values.to_list()?))
        }))?;
        Ok(Box::new(Self {
            name,
            walks,
            body: body.clone(),
            iteration: 0,
            results,
            _charge: Charge::new(size_of::<Self>())?,
        }))
    }

    fn finish(self) -> Result<Step> {
        Ok(self.results.map(Value::from).unwrap_or_default().into())
    }

    fn advance(mut self: Box<Self>, interp: &mut Interp) -> Result<Step> {
        interp.poll()?;
        if self.walks.iter().all(|(names, values)| self.iteration * names.len() >= values.len()) {
            return self.finish();
        }
        for (names, values) in self.walks.iter() {
            for (offset, name) in names.iter().enumerate() {
                interp.pace(2)?;
                let value = values.get(self.iteration * names.len() + offset).cloned().unwrap_or_default();
                if let Err(error) = interp.assign_var(name, value) {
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
        interp.defer_loop(self)?;
        interp.begin_eval(&body)
    }
}

impl Loop for Each {
    fn resume(mut self: Box<Self>, interp: &mut Interp, result: Result<Value>) -> Result<Step> {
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

struct Timing {
    script: Value,
    count: i32,
    left: i32,
    start: Instant,
    _charge: Charge,
}

pub(super) fn time(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (count, _charge) = (args.get(1).map_or(Ok(1), Value::to_i32)?, Charge::new(size_of::<Timing>())?);
    Box::new(Timing { script: args[0].clone(), count, left: count, start: Instant::now(), _charge })
        .resume(interp, Ok(Value::EMPTY))
}

impl Timing {
    #[cold]
    fn report(&self) -> Result<Value> {
        let total = self.start.elapsed().as_micros() as i64;
        let mean = if self.count > 1 {
            Value::double(total as f64 / f64::from(self.count))
        } else {
            Value::int(total * i64::from(self.count == 1))
        };
        Value::list([mean, "microseconds".into(), "per".into(), "iteration".into()])
    }
}

impl Loop for Timing {
    fn resume(mut self: Box<Self>, interp: &mut Interp, result: Result<Value>) -> Result<Step> {
        result?;
        if self.left <= 0 {
            return self.report().map(Step::from);
        }
        interp.poll()?;
        self.left -= 1;
        let script = self.script.clone();
        interp.defer_loop(self)?;
        interp.begin_eval(&script)
    }
}
