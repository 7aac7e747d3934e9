//! Safe Tcl interpreters: what they may contain, and the Safe Base that lets them load packages.
//!
//! ```
//! use tcl_core::Interp;
//!
//! let mut interp = Interp::new();
//! tcl_interp::install(&mut interp, |_child| Ok(()))?;
//! tcl_safe::install(&mut interp)?;
//!
//! interp.eval("interp create -safe guest")?;
//! assert_eq!(interp.eval("guest eval {expr {6 * 7}}")?.to_i64()?, 42);
//! let error = interp.eval("guest eval {load {} Anything}").unwrap_err();
//! assert_eq!(error.to_string(), r#"invalid command name "load""#);
//! # Ok::<(), tcl_core::Error>(())
//! ```

#[cfg(feature = "chan")]
mod base;
mod profile;

pub use profile::{Access, Profile};
use tcl_core::{Interp, Result};

/// Makes `interp create -safe` work, with the default [`Profile`]. With the feature `chan` it also
/// defines the Safe Base, `::safe::interpCreate` and the rest.
///
/// # Errors
/// Fails when the commands do not fit the budget.
pub fn install(interp: &mut Interp) -> Result<()> {
    tcl_interp::set_safe_policy(interp, |prototype| Profile::default().restrict(prototype));
    #[cfg(feature = "chan")]
    interp.install_restorable(base::COMMANDS)?;
    Ok(())
}
