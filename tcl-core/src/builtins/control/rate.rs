//! `timerate`: running a script for a given time, to see how often it fits.

use std::time::{Duration, Instant};

use crate::{Code, Error, Extension, Interp, Result, Step, Value, budget};

pub(super) const USAGE: &str = "?-direct? ?-calibrate? ?-overhead double? command ?time ?max-count??";

/// The microseconds for each iteration that `-calibrate` found.
#[derive(Default)]
struct Calibration(f64);

impl Extension for Calibration {}

struct Run {
    script: Value,
    start: Instant,
    duration: Duration,
    count: u64,
    most: u64,
    /// Microseconds to take off each iteration.
    overhead: f64,
    is_calibration: bool,
}

pub(super) fn timerate(interp: &mut Interp, mut args: &[Value]) -> Result<Step> {
    let (mut overhead, mut is_calibration) = (None, false);
    while let [option, rest @ ..] = args
        && !rest.is_empty()
    {
        budget::work(1)?;
        if option.is_word("-overhead") && rest.len() > 1 {
            (overhead, args) = (Some(rest[0].to_f64()?), &rest[1..]);
        } else if option.is_word("-overhead") {
            return Err(Error::usage());
        } else if option.is_word("-calibrate") || option.is_word("-direct") {
            is_calibration |= option.is_word("-calibrate");
            args = rest;
        } else {
            args = if option.is_word("--") { rest } else { args };
            break;
        }
    }
    let ([script, limits @ ..], ..=3) = (args, args.len()) else { return Err(Error::usage()) };
    let limit = |position: usize, default| {
        limits.get(position).map_or(Ok(default), |limit| limit.to_i64().map(|limit| limit.max(0) as u64))
    };
    let (duration, most) = (Duration::from_millis(limit(0, 1000)?), limit(1, u64::MAX)?);
    if is_calibration && duration.is_zero() {
        interp.extension_mut::<Calibration>().0 = 0.0;
        return Ok(Value::int(0).into());
    }
    let calibrated = interp.extension::<Calibration>().map_or(0.0, |calibration| calibration.0);
    let overhead = if is_calibration { 0.0 } else { overhead.unwrap_or(calibrated).max(0.0) };
    if most == 0 {
        return Ok(Value::from("0 µs/# 0 # 0 #/sec 0 net-ms").into());
    }
    Run { script: script.clone(), start: Instant::now(), duration, count: 0, most, overhead, is_calibration }
        .iterate(interp)
}

impl Run {
    fn iterate(mut self, interp: &mut Interp) -> Result<Step> {
        interp.poll()?;
        self.count += 1;
        let script = self.script.clone();
        interp.defer(move |interp, result| match result {
            Err(error) if error.code() == Code::BREAK => self.report(interp),
            Err(error) if error.code() != Code::CONTINUE => Err(error),
            _ if self.count == self.most || self.start.elapsed() >= self.duration => self.report(interp),
            _ => self.iterate(interp),
        })?;
        interp.begin_eval(&script)
    }

    fn report(&self, interp: &mut Interp) -> Result<Step> {
        let count = self.count as f64;
        let net = (self.start.elapsed().as_micros() as f64 - self.overhead * count).max(0.0).floor();
        let (each, rate) = (net / count, count * 1e6 / net.max(1.0));
        let each_places = decimal_places(each, &[(10.0, 6), (100.0, 4), (1e3, 3), (1e4, 2), (f64::MAX, 1)]);
        let rate_places = decimal_places(rate, &[(100.0, 3), (1e3, 2), (1e5, 1)]);
        let figures = format!("{each:.each_places$} µs/# {} # {rate:.rate_places$} #/sec", self.count);
        if !self.is_calibration {
            return Ok(Value::from(format!("{figures} {:.3} net-ms", net.max(1.0) / 1e3)).into());
        }
        interp.extension_mut::<Calibration>().0 = each;
        Ok(Value::from(format!("{} µs/#-overhead {figures}", Value::double(each).text()?)).into())
    }
}

/// The places that go with the first bound that `figure` is under.
fn decimal_places(figure: f64, bounds: &[(f64, usize)]) -> usize {
    bounds.iter().find(|(bound, _)| figure < *bound).map_or(0, |&(_, places)| places)
}
