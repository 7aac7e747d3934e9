//! A calculator for expressions from the command line, which can use a function of the host's.
//!
//! `cargo run -p tcl-core --example calculator -- '2 ** 100' 'gcd(1071, 462)'`

use std::process::ExitCode;

use tcl_core::Interp;

fn main() -> Result<ExitCode, tcl_core::Error> {
    let mut interp = Interp::new();
    interp.define_function("tcl::mathfunc::gcd", |mut left: u64, mut right: u64| {
        while right != 0 {
            (left, right) = (right, left % right);
        }
        left
    })?;
    interp.budget().set_memory_limit(Some(16 << 20));

    let mut status = ExitCode::SUCCESS;
    for expression in std::env::args().skip(1) {
        interp.budget().set_work_limit(Some(interp.budget().work_used() + 10_000_000));
        // Printing a huge number takes work too, so it is done under the limits.
        match interp.run(|interp| Ok(tcl_core::Value::from(interp.eval_expr(&expression)?.text()?).into())) {
            Ok(result) => println!("{expression} = {}", result.text()?),
            Err(error) => {
                eprintln!("{expression}: {error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}
