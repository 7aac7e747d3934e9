//! Channels as a host sees them: its own drivers, hand-overs, limits and lost output.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;
use std::time::{Duration, Instant};

use tcl_chan::{Access, Channel, Direction, Driver, MemoryDriver};
use tcl_core::{ErrorKind, Interp, InterpId, Limit, Result, Value};

/// An engine, and a safe second interpreter in it.
fn host_and_guest() -> (Interp, InterpId) {
    let mut interp = Interp::new();
    tcl_chan::install(&mut interp).unwrap();
    let template = interp.snapshot().unwrap();
    let guest = interp.create_interp(&template).unwrap();
    interp.with_interp(guest, |guest| guest.mark_safe(true));
    (interp, guest)
}

fn eval_in(interp: &mut Interp, id: InterpId, script: &str) -> Result<String> {
    interp.with_interp(id, |interp| Ok(interp.eval(script)?.text()?.to_string())).unwrap()
}

/// Gives out what the host has queued, and blocks when there is nothing.
#[derive(Clone, Default)]
struct Feed(Rc<RefCell<VecDeque<u8>>>);

impl Driver for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match io::Read::read(&mut *self.0.borrow_mut(), buffer)? {
            0 => Err(io::ErrorKind::WouldBlock.into()),
            len => Ok(len),
        }
    }

    fn is_ready(&self, _: Direction) -> bool {
        !self.0.borrow().is_empty()
    }

    fn options(&mut self) -> Vec<(&'static str, Value)> {
        vec![("-queued", self.0.borrow().len().into())]
    }
}

#[test]
fn a_safe_interpreter_starts_with_no_channels() {
    let (mut interp, guest) = host_and_guest();
    assert_eq!(eval_in(&mut interp, guest, "chan names").unwrap(), "");
    assert_eq!(interp.eval("chan names").unwrap().text().unwrap(), "stdin stdout stderr");
}

#[test]
fn a_host_driver_raises_events_and_has_options() {
    let (mut interp, _) = host_and_guest();
    let (host, feed) = (interp.id(), Feed::default());
    Channel::open(&mut interp, "feed", Access::READ, feed.clone()).unwrap();
    let arrive = move |_: &mut Interp, _: &[Value]| {
        feed.0.borrow_mut().extend(b"news\n");
        Ok(Value::EMPTY)
    };
    interp.define_fn("arrive", arrive).unwrap();
    let script = "
        fileevent feed readable {set got [list [fconfigure feed -queued] [gets feed]]}
        after 1 arrive
        vwait got
        set got";
    assert_eq!(eval_in(&mut interp, host, script).unwrap(), "5 news");
}

#[test]
fn waits_end_at_the_time_limit() {
    for script in [
        "gets feed",
        "lassign [chan pipe] r w; read $r",
        "lassign [chan pipe] r w; puts $w [string repeat x 1000000]",
        "lassign [chan pipe] r w; fcopy $r $w",
        "lassign [chan pipe] r w; fileevent $r readable {set x 1}; vwait x",
    ] {
        let (mut interp, guest) = host_and_guest();
        let feed = Channel::open(&mut interp, "feed", Access::READ, Feed::default()).unwrap();
        feed.transfer(&mut interp, guest).unwrap();
        interp.budget_of(guest).unwrap().set_deadline(Some(Instant::now() + Duration::from_millis(30)));
        let error = eval_in(&mut interp, guest, script).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Time), "{script}");
        interp.delete_interp(guest);
    }
}

#[test]
fn buffers_count_against_the_memory_limit_and_are_refunded() {
    let endless = "proc endless {method args} {
        switch $method initialize {list initialize finalize watch read} read {string repeat x 4096}
    }";
    for script in [
        "lassign [chan pipe] r w; fconfigure $w -blocking 0; while 1 {puts $w [string repeat x 1000]}",
        "gets [chan create read endless]",
        "read [chan create read endless]",
        "while 1 {chan create read endless}",
        "while 1 {chan pipe}",
    ] {
        let (mut interp, guest) = host_and_guest();
        let budget = interp.budget_of(guest).unwrap().clone();
        budget.set_memory_limit(Some(1 << 20));
        let error = eval_in(&mut interp, guest, &format!("{endless}\n{script}")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Memory), "{script}");
        drop(error);
        interp.delete_interp(guest);

        assert_eq!(budget.memory_used(), 0, "{script}");
    }
}

#[test]
fn safe_interpreters_cannot_use_up_the_descriptors() {
    let (mut interp, guest) = host_and_guest();
    let error = eval_in(&mut interp, guest, "while 1 {chan pipe}").unwrap_err();
    assert_eq!(error.to_string(), "pipe creation failed: too many open files");
    interp.eval("chan pipe").unwrap();
    eval_in(&mut interp, guest, "foreach name [chan names] {close $name}; chan pipe").unwrap();
}

#[test]
fn a_shared_channel_closes_with_its_last_holder() {
    let (mut interp, guest) = host_and_guest();
    let log = MemoryDriver::new(100);
    let channel = Channel::open(&mut interp, "log", Access::WRITE, log.clone()).unwrap();
    channel.share(&mut interp, guest).unwrap();
    channel.write_line(&mut interp, &"host".into()).unwrap();
    channel.close(&mut interp).unwrap();
    eval_in(&mut interp, guest, "puts log guest").unwrap();
    assert_eq!(log.contents(), b"");
    interp.delete_interp(guest);
    assert_eq!(log.contents(), b"host\nguest\n");
    assert!(channel.write(&mut interp, &"late".into()).is_err());
}

#[test]
fn a_refused_transfer_changes_nothing() {
    let (mut interp, guest) = host_and_guest();
    let channel = Channel::open(&mut interp, "log", Access::WRITE, MemoryDriver::new(9)).unwrap();
    interp.with_interp(guest, |guest| Channel::open(guest, "log", Access::READ, Feed::default()).unwrap());
    let error = channel.transfer(&mut interp, guest).unwrap_err();
    assert_eq!(error.to_string(), r#"channel name "log" is already in use"#);
    interp.eval("puts log kept; flush log").unwrap();
}

#[test]
fn output_lost_with_nobody_listening_is_reported_at_the_end() {
    let (mut interp, guest) = host_and_guest();
    for name in ["left", "given"] {
        let channel = Channel::open(&mut interp, name, Access::WRITE, MemoryDriver::new(2)).unwrap();
        channel.write(&mut interp, &"too long".into()).unwrap();
    }
    Channel::find(&mut interp, "given").unwrap().transfer(&mut interp, guest).unwrap();
    interp.delete_interp(guest);
    let failures = tcl_chan::finish_output(&mut interp).unwrap_err();
    assert_eq!(
        failures.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            r#"error closing "given": no space left on device"#,
            r#"error flushing "left": no space left on device"#
        ]
    );
}

#[cfg(feature = "zlib")]
#[test]
fn dropping_the_engine_ends_transforms() {
    let (mut interp, _) = host_and_guest();
    let packed = MemoryDriver::new(100);
    Channel::open(&mut interp, "packed", Access::WRITE, packed.clone()).unwrap();
    interp.eval("puts -nonewline [zlib push gzip packed] hello").unwrap();
    drop(interp);
    let call = ["zlib".into(), "gunzip".into(), Value::bytes(&packed.contents()).unwrap()];
    assert_eq!(Interp::new().invoke(&call).unwrap().text().unwrap(), "hello");
}
