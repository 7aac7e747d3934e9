//! Which interpreters may use native code.

use crate::Interp;

/// Which of an engine's interpreters have their hot scripts compiled to machine code.
///
/// Results, errors, command counts and work are the same with any choice. Where the platform has no
/// back end, or forbids executable memory, scripts are interpreted.
///
/// ```
/// use tcl_core::{Interp, NativeCode};
///
/// let mut interp = Interp::new();
/// interp.set_native_code(NativeCode::TRUSTED);
/// let sum = interp.eval("set sum 0; for {set i 0} {$i < 100000} {incr i} {incr sum $i}; set sum")?;
/// assert_eq!(sum.to_i64()?, 4_999_950_000);
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NativeCode {
    for_trusted: bool,
    for_safe: bool,
    pub(super) is_eager: bool,
}

impl NativeCode {
    /// None of them, which is the default.
    pub const OFF: Self = Self { for_trusted: false, for_safe: false, is_eager: false };
    /// Those that are not [safe](Interp::is_safe).
    pub const TRUSTED: Self = Self { for_trusted: true, ..Self::OFF };
    /// Safe ones too. The code generator then becomes part of what contains their scripts.
    pub const EVERYWHERE: Self = Self { for_safe: true, ..Self::TRUSTED };

    /// The same choice, with every new script compiled at its first run and not once it is hot. This is
    /// for testing: it is far slower, and no limit but a deadline bounds the time spent compiling.
    #[must_use]
    pub const fn eagerly(self) -> Self {
        Self { is_eager: true, ..self }
    }

    #[inline(always)]
    pub(super) fn covers(self, is_safe: bool) -> bool {
        if is_safe { self.for_safe } else { self.for_trusted }
    }
}

impl Interp {
    /// Chooses which of the engine's interpreters use native code. An engine that is started from a
    /// snapshot of this one makes the same choice.
    pub fn set_native_code(&mut self, choice: NativeCode) {
        self.native_code = choice;
    }

    /// Whether the current interpreter uses native code.
    #[inline(always)]
    pub(in crate::engine::vm) fn uses_native_code(&self) -> bool {
        self.native_code.covers(self.state.is_safe)
    }
}
