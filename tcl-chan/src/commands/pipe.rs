//! `chan pipe`, the one way in which a safe interpreter can use up descriptors.

use std::rc::Rc;

use rustix::io::Errno;
use tcl_core::{Charge, Error, Extension, Interp, Result, Value};

use crate::{Access, Channel, FdDriver, posix};

/// What the system may buffer in a pipe.
const PIPE_BYTES: usize = 64 << 10;
/// For all the safe interpreters of an engine, so that the host has descriptors left.
const MOST_SAFE_PIPES: usize = 128;
const FAILURE: &str = "pipe creation failed";

/// Each open pipe of a safe interpreter holds a reference.
#[derive(Default)]
struct SafePipes(Rc<()>);

impl Extension for SafePipes {}

pub(super) fn pipe(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if !args.is_empty() {
        // Tcl's message has this space.
        return Err(Error::wrong_args(&["chan pipe ".into()], ""));
    }
    let ticket = interp.is_safe().then(|| interp.engine_extension_mut::<SafePipes>().0.clone());
    if ticket.as_ref().is_some_and(|ticket| Rc::strong_count(ticket) - 1 > MOST_SAFE_PIPES) {
        return Err(posix::error(FAILURE, Errno::MFILE));
    }
    let lease = Rc::new((ticket, Charge::new(PIPE_BYTES)?));
    let (reader, writer) = std::io::pipe().map_err(|cause| posix::error(FAILURE, cause))?;
    let reader = Channel::open_file(interp, Access::READ, FdDriver::new(reader).holding(lease.clone()))?;
    let writer = Channel::open_file(interp, Access::WRITE, FdDriver::new(writer).holding(lease))?;
    Value::list([reader, writer])
}
