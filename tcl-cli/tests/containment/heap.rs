//! Compares the bytes that are charged with those that a counting allocator sees.

use tcl_core::Result;

use crate::host::{self, Child};

/// Each pile grows until this much is charged.
const PILE_BYTES: usize = 400 << 10;
const SLACK_BYTES: i64 = 8 << 10;
/// What an allocator keeps beside each block.
const BLOCK_BYTES: i64 = 16;

#[test]
fn the_heap_stays_within_one_and_a_half_times_the_charge() -> Result<()> {
    let mut host = host::engine()?;
    let mut faults = Vec::new();
    for (name, script) in host::named_lines(include_str!("piles.txt")) {
        let child = Child::new(&mut host)?;
        let batch = format!("time {{incr i; {script}}} 20; return");
        child.eval(&mut host, &batch)?;
        let before = child.budget.memory_used();
        let heap = allocation_counter::measure(|| {
            while child.budget.memory_used() < before + PILE_BYTES {
                child.eval(&mut host, &batch).expect(name);
            }
        });
        let charged = (child.budget.memory_used() - before) as i64;
        let real = heap.bytes_current + BLOCK_BYTES * heap.count_current;
        println!("{name:<16}{:.2}", real as f64 / charged as f64);
        let left = child.delete(&mut host)?;
        if real > charged * 3 / 2 + SLACK_BYTES || left > 0 {
            faults.push(format!("{name}: {real} bytes used, {charged} charged, {left} left"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}
