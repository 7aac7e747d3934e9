//! Hands another interpreter one channel to read, and a standard output with a cap.

use tcl_chan::{Access, Channel, MemoryDriver};
use tcl_core::{Interp, Result};

const GUEST_SCRIPT: &str = r#"
    puts "channels here: [lsort [chan names]]"
    while {[gets orders line] >= 0} {
        lassign [split $line ,] item count price
        puts "$item: [expr {$count * $price}]"
    }
    while 1 {puts "and one more thing"}
"#;

fn main() -> Result<()> {
    let mut interp = Interp::new();
    tcl_chan::install(&mut interp)?;
    let template = interp.snapshot()?;
    let guest = interp.create_interp(&template)?;
    // A safe interpreter starts with no channels. A real sandbox also needs a profile from
    // `tcl-safe`, which takes away commands such as `open`.
    interp.with_interp(guest, |guest| guest.mark_safe(true));

    let orders = MemoryDriver::with_contents("tea,2,3\ncake,1,4\n");
    Channel::open(&mut interp, "orders", Access::READ, orders)?.transfer(&mut interp, guest)?;

    let transcript = MemoryDriver::new(64);
    let outcome = interp.with_interp(guest, |guest| {
        Channel::open(guest, "stdout", Access::WRITE, transcript.clone())?;
        guest.eval(GUEST_SCRIPT)
    });
    interp.delete_interp(guest);

    println!("{}", String::from_utf8_lossy(&transcript.contents()));
    if let Some(Err(error)) = outcome {
        println!("the guest was stopped: {error}");
    }
    Ok(())
}
