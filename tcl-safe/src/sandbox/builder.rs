//! Saying what a sandbox has, before it exists.

use tcl_core::convert::Function;
use tcl_core::{Interp, Order, Value};

use super::capabilities::Capabilities;
use super::{Error, Limits, Origin, Sandbox, Template, prototype};
use crate::Profile;

type Addition = Box<dyn FnOnce(&mut Interp) -> tcl_core::Result<()>>;

/// Configures a [`Sandbox`].
#[derive(Default)]
#[must_use]
pub struct Builder {
    /// The default one is too dear to make for nothing.
    profile: Option<Profile>,
    limits: Limits,
    #[expect(clippy::disallowed_types, reason = "only the host adds to it")]
    additions: Vec<Addition>,
    pub(super) capabilities: Capabilities,
}

impl Builder {
    /// Sets the limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets which built-in commands there are.
    pub fn profile(self, profile: Profile) -> Self {
        Self { profile: Some(profile), ..self }
    }

    /// Adds a command made of a typed closure, which may keep state.
    ///
    /// Arguments are counted and converted with Tcl's usual messages. An `Err` becomes a Tcl error, and
    /// so does a panic. The closure's own time cannot be interrupted, so keep it short.
    pub fn function<Parameters: 'static>(self, name: &str, function: impl Function<Parameters>) -> Self {
        let name = name.to_owned();
        self.setup(move |interp| interp.define_function(&name, function).map(drop))
    }

    /// Adds a command that gets the interpreter, and the words after its name as they are.
    /// A panic in it poisons the sandbox.
    pub fn command(
        self,
        name: &str,
        command: impl Fn(&mut Interp, &[Value]) -> tcl_core::Result<Value> + 'static,
    ) -> Self {
        let name = name.to_owned();
        self.setup(move |interp| interp.define_fn(&name, command).map(drop))
    }

    /// Has the clock stand still at `time`, for repeatable runs. Limits still use the real one.
    #[cfg(feature = "clock")]
    pub fn fixed_clock(self, time: std::time::SystemTime) -> Self {
        self.setup(move |interp| {
            interp.fix_clock(Some(time));
            Ok(())
        })
    }

    /// Gives scripts the `json` command of the package `rl_json`, for the values of `convert::Json`.
    #[cfg(feature = "json")]
    pub fn json(self) -> Self {
        self.setup(Interp::load_json)
    }

    /// Sets the order in which scripts see the elements of arrays and the contents of namespaces.
    pub fn order(self, order: Order) -> Self {
        self.setup(move |interp| {
            interp.set_order(order);
            Ok(())
        })
    }

    /// Has hot scripts compiled to machine code. They give the same results for the same work, but
    /// the code generator becomes part of what contains them.
    #[cfg(feature = "jit")]
    pub fn native_code(self) -> Self {
        self.setup(|interp| {
            interp.set_native_code(tcl_core::NativeCode::EVERYWHERE);
            Ok(())
        })
    }

    /// Seeds `rand()`, for repeatable runs.
    pub fn random_seed(self, seed: i64) -> Self {
        self.setup(move |interp| interp.invoke(&["::tcl::mathfunc::srand".into(), seed.into()]).map(drop))
    }

    /// Has `setup` change the interpreter once it has been made safe, with no limits in force.
    pub fn setup(mut self, setup: impl FnOnce(&mut Interp) -> tcl_core::Result<()> + 'static) -> Self {
        self.additions.push(Box::new(setup));
        self
    }

    /// Makes the sandbox.
    ///
    /// # Errors
    /// Fails when a directory or stream cannot be opened, or a [`setup`](Self::setup) fails.
    pub fn build(self) -> Result<Sandbox, Error> {
        self.template()?.fork()
    }

    pub(super) fn template(self) -> Result<Template, Error> {
        let mut interp = self.profile.as_ref().map_or_else(prototype::standard, prototype::with_profile)?;
        let attachments = self.capabilities.grant(&mut interp)?;
        let bare = (!self.additions.is_empty()).then(|| interp.snapshot()).transpose()?;
        self.additions.into_iter().try_for_each(|addition| addition(&mut interp))?;
        // A copy shares what the host put in, so only what scripts add counts against the limit.
        Ok(Template { origin: Origin::built(bare, interp.snapshot()?), limits: self.limits, attachments })
    }
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Builder").field("limits", &self.limits).finish_non_exhaustive()
    }
}
