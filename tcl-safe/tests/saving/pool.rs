//! A pool whose named sandboxes go to a store.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use pollster::block_on;
use tcl_safe::pool::{PoolBuilder, Store};
use tcl_safe::{Error, Pool, SaveOptions, StateError};

use crate::{flaw, sandbox_with};

#[derive(Clone, Default)]
struct Shelf(Arc<Mutex<Contents>>);

#[derive(Default)]
struct Contents {
    states: BTreeMap<String, Vec<u8>>,
    writes: usize,
    is_broken: bool,
    reports: Vec<String>,
}

impl Store for Shelf {
    async fn load(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        assert_ne!(name, "panic");
        Ok(self.0.lock().states.get(name).cloned())
    }

    async fn save(&self, name: &str, state: Vec<u8>) -> io::Result<()> {
        let mut contents = self.0.lock();
        if contents.is_broken {
            return Err(io::ErrorKind::StorageFull.into());
        }
        contents.writes += 1;
        contents.states.insert(name.into(), state);
        Ok(())
    }

    async fn remove(&self, name: &str) -> io::Result<bool> {
        Ok(self.0.lock().states.remove(name).is_some())
    }

    fn report(&self, name: &str, problem: &Error) {
        self.0.lock().reports.push(format!("{name}: {problem}"));
    }
}

impl Shelf {
    fn pool(&self, builder: PoolBuilder) -> Pool {
        let load = || sandbox_with("proc visit {} {incr ::visits}").template();
        builder.workers(2).store(self.clone()).build(load).unwrap()
    }
}

fn visit(pool: &Pool, name: &str) -> Result<u32, Error> {
    block_on(pool.named(name).call("visit", ()))
}

#[test]
fn named_sandboxes_outlast_the_pool() {
    for options in [SaveOptions::new(), SaveOptions::new().only_changes()] {
        let shelf = Shelf::default();
        for round in 1..=3 {
            let pool = shelf.pool(Pool::builder().save_options(options));
            assert_eq!(["ada", "alan", "grace"].map(|name| visit(&pool, name).unwrap()), [round; 3]);
            assert_eq!(block_on(pool.call::<u32>("visit", ())).unwrap(), 1);
            block_on(pool.shutdown());
        }
        assert_eq!(shelf.0.lock().writes, 9);
    }
}

#[test]
fn a_small_pool_serves_any_number_of_names() {
    let pool = Shelf::default().pool(Pool::builder().sandboxes(2));
    for round in 1..=3 {
        for user in 0..20 {
            assert_eq!(visit(&pool, &format!("user {user}")).unwrap(), round);
        }
    }
}

#[test]
fn no_call_is_lost_while_its_sandbox_comes_and_goes() {
    let pool = Shelf::default().pool(Pool::builder().idle(0));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..25).for_each(|_| assert!(visit(&pool, "ada").is_ok())));
        }
    });
    assert_eq!(visit(&pool, "ada").unwrap(), 101);
}

#[test]
fn the_host_can_save_one_sandbox_or_all_that_are_idle() {
    let shelf = Shelf::default();
    let pool = shelf.pool(Pool::builder());
    assert_eq!(["ada", "alan"].map(|name| visit(&pool, name).unwrap()), [1, 1]);
    ["ada", "ada", "nobody"].into_iter().for_each(|name| block_on(pool.named(name).save()).unwrap());
    assert_eq!((shelf.0.lock().writes, pool.occupancy().sandboxes), (1, 2));

    assert_eq!(block_on(pool.save_idle(Duration::from_secs(3600))), 0);
    assert_eq!(block_on(pool.save_idle(Duration::ZERO)), 2);
    assert_eq!((shelf.0.lock().writes, pool.occupancy().sandboxes, pool.occupancy().memory), (2, 0, 0));

    assert!(block_on(pool.named("ada").remove()).unwrap());
    assert!(!block_on(pool.named("ada").remove()).unwrap());
    assert_eq!(["ada", "alan"].map(|name| visit(&pool, name).unwrap()), [1, 2]);
}

#[test]
fn a_sandbox_that_cannot_be_saved_stays_and_is_reported() {
    let shelf = Shelf::default();
    let pool = shelf.pool(Pool::builder());
    block_on(pool.named("ada").eval("visit; coroutine next yield")).unwrap();
    assert_eq!(block_on(pool.save_idle(Duration::ZERO)), 0);
    assert_eq!(shelf.0.lock().reports, ["ada: cannot save the coroutine \"::next\""]);

    block_on(pool.named("ada").eval("next")).unwrap();
    shelf.0.lock().is_broken = true;
    assert!(matches!(flaw(block_on(pool.named("ada").save())), StateError::Io(_)));
    assert_eq!(block_on(pool.save_idle(Duration::ZERO)), 0);
    shelf.0.lock().is_broken = false;
    assert_eq!(block_on(pool.save_idle(Duration::ZERO)), 1);
    assert_eq!(visit(&pool, "ada").unwrap(), 2);
}

#[test]
fn what_is_left_out_is_reported() {
    let shelf = Shelf::default();
    let pool = shelf.pool(Pool::builder().save_options(SaveOptions::new().leave_out()));
    block_on(pool.named("ada").eval("coroutine next yield")).unwrap();
    assert_eq!(block_on(pool.save_idle(Duration::ZERO)), 1);
    assert_eq!(shelf.0.lock().reports, ["ada: cannot save the coroutine \"::next\""]);
}

#[test]
fn a_state_that_cannot_be_restored_fails_its_calls_and_stays_in_the_store() {
    let shelf = Shelf::default();
    shelf.0.lock().states.insert("ada".into(), b"scribbles".to_vec());
    let pool = shelf.pool(Pool::builder());
    assert!(matches!(flaw(visit(&pool, "ada")), StateError::Foreign));
    assert!(matches!(visit(&pool, "panic"), Err(Error::Poisoned)));
    assert_eq!(visit(&pool, "alan").unwrap(), 1);
    block_on(pool.shutdown());
    assert_eq!(shelf.0.lock().states["ada"], b"scribbles");
}

#[test]
fn without_a_store_nothing_is_saved() {
    let pool = Pool::builder().workers(1).build(|| sandbox_with("").template()).unwrap();
    block_on(pool.named("ada").eval("")).unwrap();
    assert!(matches!(flaw(block_on(pool.named("ada").save())), StateError::Io(_)));
    assert_eq!((block_on(pool.save_idle(Duration::ZERO)), pool.occupancy().sandboxes), (0, 1));
}
