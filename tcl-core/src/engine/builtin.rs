//! Declaring a built-in command once: its name, usage, arity, handler and optional inliner.

use crate::base::arithmetic::quick::Function;
use crate::base::choice;
use crate::engine::compile::{Inliner, Op, Operand, Run};
use crate::engine::variable::Update;
use crate::engine::vm::GlancingHandler;
use crate::{Error, Interp, Result, Step, Value};

/// A command declared in a static table. Handlers get the arguments after the command's name,
/// already counted, and may return [`Error::usage`] for a count that the table cannot express.
///
/// ```
/// use tcl_core::{Builtin, Interp, Value};
///
/// static COMMANDS: &[Builtin] =
///     &[Builtin::pure("shout", "text", |args| Ok(Value::from(args[0].text()?.to_uppercase())))];
///
/// let mut interp = Interp::new();
/// interp.install(COMMANDS)?;
/// assert_eq!(interp.eval("shout hey")?.text()?, "HEY");
/// assert_eq!(interp.eval("shout").unwrap_err().to_string(), r#"wrong # args: should be "shout text""#);
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Builtin {
    pub(crate) name: &'static str,
    pub(crate) usage: &'static str,
    // These are narrow because every process relocates, and so copies, the tables when it starts.
    least: u16,
    most: u16,
    pub(crate) action: Action,
    /// Stands in for the handler in calls with few enough arguments to need no interpreter. If it
    /// fails, the handler runs.
    pure_form: Option<PureHandler>,
    most_when_pure: u16,
    /// An ensemble that takes no abbreviations.
    pub(crate) is_exact: bool,
    is_repeatable: bool,
    pub(crate) inliner: Option<Inliner>,
    /// The inliner for a call in which some words are expanded.
    pub(crate) expanding_inliner: Option<Inliner>,
    /// Makes the instruction for a direct call, where the fast tier knows the command.
    pub(crate) intrinsic: Option<fn(Operand, u32, Run) -> Op>,
    /// What it computes of one number.
    pub(crate) function: Option<Function>,
    pub(crate) recycler: Option<Recycler>,
    pub(crate) glancing_handler: Option<GlancingHandler>,
}

/// Turns a pure command's first argument, which is not needed afterwards, into its result, given the
/// other arguments. `None` means that nothing has changed, and the command has to run as usual.
pub(crate) type Recycler = fn(&mut Value, &[Value]) -> Option<()>;

pub(crate) type PureHandler = fn(&[Value]) -> Result<Value>;

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Pure(fn(&[Value]) -> Result<Value>),
    Plain(fn(&mut Interp, &[Value]) -> Result<Value>),
    Control(fn(&mut Interp, &[Value]) -> Result<Step>),
    /// Changes the variable that the first argument names.
    Update(Update),
    /// Becomes a namespace ensemble whose subcommands live in the namespace named.
    Ensemble(&'static str, &'static [Builtin]),
    /// Picks a handler by its first argument, which error messages call by the noun given.
    Options(&'static str, &'static [Builtin]),
    /// Is no command, only an entry of an ensemble's map that leads to the command named.
    Forward(&'static str),
}

impl Builtin {
    /// The arity is read from `usage`: a word between question marks is optional, and `...` allows
    /// any number. [`arity`](Self::arity) overrides it.
    const fn new(name: &'static str, usage: &'static str, action: Action) -> Self {
        let bytes = usage.as_bytes();
        let (mut least, mut most, mut at) = (0, 0usize, 0);
        let mut is_optional = false;
        while at < bytes.len() {
            let start = at;
            while at < bytes.len() && bytes[at] != b' ' {
                at += 1;
            }
            if at > start {
                is_optional |= bytes[start] == b'?';
                let is_ellipsis = at - start >= 3 && bytes[at - 2] == b'.' && bytes[at - 3] == b'.';
                most = if is_ellipsis { usize::MAX } else { most.saturating_add(1) };
                least += (!is_optional && !is_ellipsis) as usize;
                is_optional &= bytes[at - 1] != b'?';
            }
            at += 1;
        }
        Self {
            name,
            usage,
            least: narrowed(least),
            most: narrowed(most),
            action,
            pure_form: None,
            most_when_pure: 0,
            is_exact: false,
            is_repeatable: false,
            inliner: None,
            expanding_inliner: None,
            intrinsic: None,
            function: None,
            recycler: None,
            glancing_handler: None,
        }
    }

    /// A command whose result depends only on its arguments. `name` may be qualified.
    ///
    /// The arity is read from `usage`: words between question marks are optional, and `...` allows
    /// any number more.
    pub const fn pure(
        name: &'static str,
        usage: &'static str,
        handler: fn(&[Value]) -> Result<Value>,
    ) -> Self {
        Self::new(name, usage, Action::Pure(handler))
    }

    /// A command that uses the interpreter. Any script that it runs uses native stack, and cannot yield.
    pub const fn plain(
        name: &'static str,
        usage: &'static str,
        handler: fn(&mut Interp, &[Value]) -> Result<Value>,
    ) -> Self {
        Self::new(name, usage, Action::Plain(handler))
    }

    /// As [`plain`](Self::plain), for a command that does no harm when it fails halfway and is run
    /// again. That lets it finish under a limit whose handler grants a little at a time.
    pub const fn repeatable(
        name: &'static str,
        usage: &'static str,
        handler: fn(&mut Interp, &[Value]) -> Result<Value>,
    ) -> Self {
        Self { is_repeatable: true, ..Self::plain(name, usage, handler) }
    }

    /// A command that tells the VM what to run next. See [`Step`].
    pub const fn control(
        name: &'static str,
        usage: &'static str,
        handler: fn(&mut Interp, &[Value]) -> Result<Step>,
    ) -> Self {
        Self::new(name, usage, Action::Control(handler))
    }

    /// A command that changes in place the variable named by its first argument.
    pub(crate) const fn update(name: &'static str, usage: &'static str, update: Update) -> Self {
        Self::new(name, usage, Action::Update(update))
    }

    /// A namespace ensemble, like `string`. Each of `subcommands` becomes a command in `namespace`,
    /// which is fully qualified.
    pub const fn ensemble(
        name: &'static str,
        namespace: &'static str,
        subcommands: &'static [Builtin],
    ) -> Self {
        Self::new(name, "subcommand ?arg ...?", Action::Ensemble(namespace, subcommands))
    }

    /// A subcommand of an [`ensemble`](Self::ensemble) that stands for the command `target`, which
    /// is fully qualified and defined elsewhere.
    pub const fn forward(name: &'static str, target: &'static str) -> Self {
        Self::new(name, "?arg ...?", Action::Forward(target))
    }

    /// One command with subcommands, like `package`. An unknown one is a `bad NOUN`, and the
    /// message lists `subcommands` in their order.
    pub const fn options(
        name: &'static str,
        usage: &'static str,
        noun: &'static str,
        subcommands: &'static [Builtin],
    ) -> Self {
        Self::new(name, usage, Action::Options(noun, subcommands)).arity(1, usize::MAX)
    }

    /// Accepts from `least` to `most` arguments, whatever the usage says. 65,535 or more means any number.
    #[must_use]
    pub const fn arity(mut self, least: usize, most: usize) -> Self {
        (self.least, self.most) = (narrowed(least), narrowed(most));
        self
    }

    pub(crate) const fn pure_up_to(mut self, arguments: usize, handler: PureHandler) -> Self {
        (self.pure_form, self.most_when_pure) = (Some(handler), narrowed(arguments));
        self
    }

    /// The handler for a call with so many arguments, if it needs no interpreter.
    #[inline]
    pub(crate) fn pure_handler(&self, arguments: usize) -> Option<PureHandler> {
        match self.action {
            Action::Pure(handler) => Some(handler),
            _ => self.pure_form.filter(|_| narrowed(arguments) <= self.most_when_pure),
        }
    }

    /// Whether the fast tier can do some of its calls.
    #[inline]
    pub(crate) fn may_need_no_frame(&self) -> bool {
        matches!(self.action, Action::Update(_)) || self.only_looks()
    }

    /// Whether some of its calls need only their arguments or a glance.
    #[inline]
    pub(crate) fn only_looks(&self) -> bool {
        matches!(self.action, Action::Pure(_)) || self.pure_form.is_some() || self.glancing_handler.is_some()
    }

    pub(crate) const fn exact(mut self) -> Self {
        self.is_exact = true;
        self
    }

    pub(crate) const fn inline(mut self, inliner: Inliner) -> Self {
        self.inliner = Some(inliner);
        self
    }

    pub(crate) const fn inline_expanding(mut self, inliner: Inliner) -> Self {
        self.expanding_inliner = Some(inliner);
        self
    }

    pub(crate) const fn intrinsic(mut self, instruction: fn(Operand, u32, Run) -> Op) -> Self {
        self.intrinsic = Some(instruction);
        self
    }

    pub(crate) const fn computes(mut self, function: Function) -> Self {
        self.function = Some(function);
        self
    }

    pub(crate) const fn recycling(mut self, recycler: Recycler) -> Self {
        self.recycler = Some(recycler);
        self
    }

    /// Lets the fast tier do the calls that only look at the interpreter.
    pub(crate) const fn at_a_glance(mut self, handler: GlancingHandler) -> Self {
        self.glancing_handler = Some(handler);
        self
    }

    /// The name it was declared with.
    pub fn name(&self) -> &'static str {
        self.name
    }

    #[inline]
    pub(crate) fn accepts(&self, arguments: usize) -> bool {
        (self.least..=self.most).contains(&narrowed(arguments))
    }

    /// Runs the command with `words[skip..]` as its arguments. A usage error quotes the words before.
    ///
    /// # Errors
    /// Whatever the command raises.
    #[inline]
    pub fn call(&self, interp: &mut Interp, words: &[Value], skip: usize) -> Result<Step> {
        let (chosen, skip) = match (&self.action, words.get(skip)) {
            (Action::Options(_, subcommands), Some(word)) if self.accepts(words.len() - skip) => {
                choice::recall(word, subcommands, |subcommand| subcommand.name)
                    .map_or((self, skip), |chosen| (chosen, skip + 1))
            }
            _ => (self, skip),
        };
        match (&chosen.action, words.split_at_checked(skip)) {
            (Action::Control(handler), Some((name, arguments))) if chosen.accepts(arguments.len()) => {
                handler(interp, arguments).map_err(|error| error.complete_usage(name, chosen.usage))
            }
            _ => chosen.call_otherwise(interp, words, skip),
        }
    }

    #[inline(never)]
    fn call_otherwise(&self, interp: &mut Interp, words: &[Value], skip: usize) -> Result<Step> {
        let (name, arguments) = words.split_at(skip.min(words.len()));
        let outcome = match self.action {
            _ if !self.accepts(arguments.len()) => Err(Error::usage()),
            Action::Ensemble(_, subcommands) => {
                return call_option(interp, "subcommand", subcommands, words, skip);
            }
            Action::Options(noun, subcommands) => return call_option(interp, noun, subcommands, words, skip),
            _ => self.call_directly(interp, arguments).map(Step::from),
        };
        outcome.map_err(|error| error.complete_usage(name, self.usage))
    }

    /// Whether [`call_directly`](Self::call_directly) can run it.
    pub(crate) fn is_direct(&self) -> bool {
        matches!(self.action, Action::Pure(_) | Action::Plain(_) | Action::Update(_))
    }

    /// Runs a command that pushes no frames, with arguments that it accepts.
    #[inline]
    pub(crate) fn call_directly(&self, interp: &mut Interp, arguments: &[Value]) -> Result<Value> {
        match &self.action {
            Action::Pure(handler) => interp.retrying(|_| handler(arguments)),
            Action::Plain(handler) if self.is_repeatable => {
                interp.retrying(|interp| handler(interp, arguments))
            }
            Action::Plain(handler) => handler(interp, arguments),
            Action::Update(update) => interp.update_named(&arguments[0], update, &arguments[1..]),
            _ => Err(Error::usage()),
        }
    }
}

#[inline(always)]
const fn narrowed(count: usize) -> u16 {
    if count > u16::MAX as usize { u16::MAX } else { count as u16 }
}

#[inline(never)]
fn call_option(
    interp: &mut Interp,
    noun: &str,
    subcommands: &[Builtin],
    words: &[Value],
    skip: usize,
) -> Result<Step> {
    if let Some(chosen) = choice::recall(&words[skip], subcommands, |subcommand| subcommand.name) {
        return chosen.call(interp, words, skip + 1);
    }
    call_abbreviated(interp, noun, subcommands, words, skip)
}

#[inline(never)]
fn call_abbreviated(
    interp: &mut Interp,
    noun: &str,
    subcommands: &[Builtin],
    words: &[Value],
    skip: usize,
) -> Result<Step> {
    let chosen =
        &subcommands[choice::pick(&words[skip].text()?, noun, subcommands.iter().map(Builtin::name), true)?];
    let outcome = chosen.call(interp, words, skip + 1);
    outcome.map_err(|error| error.respell_subcommand(&words[..skip], chosen.name.into(), skip + 1))
}

impl std::fmt::Debug for Builtin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Builtin")
            .field("name", &self.name)
            .field("usage", &self.usage)
            .finish_non_exhaustive()
    }
}
