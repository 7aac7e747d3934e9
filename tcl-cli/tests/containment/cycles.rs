//! Checks that making and deleting children leaves nothing behind. `examples/cycles.rs` is the long form.

use tcl_core::{Result, Value};

use crate::host;

#[test]
fn cycles_leave_the_heap_as_it_was() -> Result<()> {
    let (mut host, cycle) = (host::engine()?, Value::from(include_str!("cycle.tcl")));
    let mut repeat = |count| (0..count).for_each(|_| drop(host.eval(&cycle).unwrap()));
    // A shelf of free blocks may gain one in each cycle, until it is full.
    repeat(600);
    let heap = allocation_counter::measure(|| repeat(300));
    // Tables settle at slightly different sizes, but a leak would be a block in each cycle.
    assert!(heap.count_current < 10 && heap.bytes_current < 8 << 10, "{heap:?}");
    Ok(())
}
