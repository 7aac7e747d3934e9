//! tclsh's order is that of a plain chained table, through any history and in copies.

mod seeded;

use proptest::collection::vec;
use proptest::prelude::*;
use tcl_core::{Interp, Order};

/// The table as tclsh is seen to keep it.
struct Chained(Vec<Vec<String>>);

impl Chained {
    fn bucket(&mut self, key: &str) -> &mut Vec<String> {
        let hash = key.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(9).wrapping_add(byte.into()));
        let count = self.0.len();
        &mut self.0[hash as usize % count]
    }

    fn add(&mut self, key: &str) {
        if !self.bucket(key).iter().any(|known| known == key) {
            self.bucket(key).insert(0, key.into());
        }
        let keys = self.0.concat();
        if keys.len() >= 3 * self.0.len() {
            self.0 = vec![Vec::new(); 4 * self.0.len()];
            keys.into_iter().for_each(|key| self.bucket(&key).insert(0, key));
        }
    }
}

/// How to add the name `$k`, remove it, and list all.
const TABLES: [[&str; 3]; 4] = [
    ["set a($k) 1", "unset -nocomplain a($k)", "array names a"],
    ["set n::$k 1", "unset -nocomplain n::$k", "info vars n::*"],
    ["if {[info procs n::$k] eq {}} {proc n::$k {} {}}", "catch {rename n::$k {}}", "info commands n::*"],
    ["namespace eval n::$k {}", "catch {namespace delete n::$k}", "namespace children n"],
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, ..seeded::config() })]

    #[test]
    fn listings_follow_the_model(
        [add, remove, list] in proptest::sample::select(&TABLES[..]),
        runs in vec((any::<bool>(), vec(0..70u8, 0..70)), 1..6),
    ) {
        let (mut interp, mut model) = (Interp::new(), Chained(vec![Vec::new(); 4]));
        interp.set_order(Order::Tclsh);
        interp.eval("namespace eval n {}")?;
        for (adds, numbers) in runs {
            for key in numbers.iter().map(|number| format!("é{number}")) {
                interp.set_var("k", key.as_str())?;
                interp.eval(if adds { add } else { remove })?;
                if adds { model.add(&key) } else { model.bucket(&key).retain(|known| *known != key) }
            }
            if adds {
                interp = Interp::from_snapshot(&interp.snapshot()?)?;
            }
            prop_assert_eq!(interp.eval(list)?.text()?.replace("::n::", ""), model.0.concat().join(" "));
        }
    }
}

#[test]
fn keys_that_collide_cost_no_more_than_others() -> tcl_core::Result<()> {
    // 9 * 'a' + 'j' is 9 * 'b' + 'a'.
    let work_for = |other: &str| {
        let mut interp = Interp::new();
        interp.set_order(Order::Tclsh);
        interp.eval(format!(
            "for {{set i 0}} {{$i < 4096}} {{incr i}} {{set a([string map {{0 aj 1 {other}}} [format %012b $i]]) 1}}"
        ))?;
        let before = interp.budget().work_used();
        interp.eval("array names a")?;
        let work = interp.budget().work_used() - before;
        Ok::<_, tcl_core::Error>((work, interp.eval("array statistics a")?.text()?))
    };
    let ((colliding, statistics), (spread, _)) = (work_for("ba")?, work_for("xy")?);
    assert!(statistics.ends_with("distance for entry: 2048.5"), "{statistics}");
    assert_eq!(colliding, spread);
    assert!(spread > 4096);
    Ok(())
}

#[test]
fn a_search_keeps_its_order_when_that_changes() -> tcl_core::Result<()> {
    let mut interp = Interp::new();
    interp.eval("array set a {tea 1 cake 2 jam 3}; set s [array startsearch a]; array nextelement a $s")?;
    interp.set_order(Order::Tclsh);
    let rest = interp.eval("array startsearch a; list [array nextelement a $s] [array nextelement a $s]")?;
    assert_eq!(rest.text()?, "cake jam");
    Ok(())
}
