//! Runs a shop's pricing rules in a sandbox, then some scripts that try to break out of it.
//!
//! `cargo run -p tcl-safe --example sandbox`

use std::time::Duration;

use tcl_safe::{Error, Limits, Sandbox};

const RULES: &str = "
    proc total {order} {
        set sum 0
        foreach {sku count} $order {set sum [expr {$sum + [price $sku $count]}]}
        expr {$sum > 10 ? $sum * 0.9 : $sum}
    }";

fn main() -> Result<(), Error> {
    let mut sandbox = Sandbox::builder()
        .limits(Limits::new().time(Duration::from_millis(200)).memory(8 << 20))
        .function("price", |sku: String, count: u32| match sku.as_str() {
            "tea" => Ok(2.5 * f64::from(count)),
            "cake" => Ok(5.0 * f64::from(count)),
            _ => Err(format!("we do not sell {sku}")),
        })
        .build()?;
    sandbox.eval(RULES)?;

    for script in
        ["exec rm -rf /", "while 1 {catch {while 1 {}}}", "string repeat x 1500000000", "total {caviar 1}"]
    {
        if let Err(error) = sandbox.eval(script) {
            println!("{script:32}{error}");
        }
    }
    let total: f64 = sandbox.call("total", (("tea", 2, "cake", 3),))?;
    println!("{:32}{total}, for {} units of work", "total {tea 2 cake 3}", sandbox.usage().work);
    Ok(())
}
