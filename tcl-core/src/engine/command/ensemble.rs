//! Ensembles: commands that pick another by their first argument.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Command, CommandCache, Implementation};
use crate::base::choice;
use crate::engine::builtin::Action;
use crate::engine::interp::State;
use crate::engine::namespace::Namespace;
use crate::{
    Buffer, Builtin, Charge, Code, Error, Interp, List, NamespaceId, Result, Step, Table, Text, Value,
};
use crate::{budget, glob};

/// Some scripts add to a map after each miss, so its first few calls make no table of targets.
const CALLS_WITHOUT_TARGETS: u8 = 2;

/// What `namespace ensemble configure` shows. An empty value means that the option is not set.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// From subcommands to command prefixes whose first word is fully qualified.
    pub(crate) map: Value,
    pub(crate) subcommands: Value,
    pub(crate) parameters: Value,
    pub(crate) unknown: Value,
    pub(crate) is_exact: bool,
}

/// Never changed: configuring an ensemble gives its command a new one.
pub(crate) struct Ensemble {
    pub(crate) namespace: NamespaceId,
    /// The table that it was declared with, whose commands may be inlined.
    pub(super) builtin: Option<&'static [Builtin]>,
    /// The table stands for the map.
    pub(super) is_pristine: bool,
    pub(super) settings: Settings,
    /// Which word of a call is the subcommand.
    position: usize,
    /// The targets, sorted by subcommand, and the version of the namespace that they were made from.
    targets: RefCell<Option<(u64, Rc<Table<Target>>)>>,
    early_calls: Cell<u8>,
    /// Some call site goes past it, straight to a target.
    pub(crate) is_planned: Cell<bool>,
    _charge: Charge,
}

struct Target {
    prefix: List,
    cache: CommandCache,
}

impl Ensemble {
    pub(crate) fn new(namespace: NamespaceId, settings: Settings) -> Self {
        let charge = Charge::overdraw(size_of::<Self>() + 32);
        let position = 1 + settings.parameters.to_list().map_or(0, |parameters| parameters.len());
        Self {
            namespace,
            builtin: None,
            is_pristine: false,
            settings,
            position,
            targets: RefCell::new(None),
            early_calls: Cell::new(0),
            is_planned: Cell::new(false),
            _charge: charge,
        }
    }

    pub(super) fn builtin(namespace: NamespaceId, subcommands: &'static [Builtin], is_exact: bool) -> Self {
        let settings = Settings { is_exact, ..Settings::default() };
        Self { builtin: Some(subcommands), is_pristine: true, ..Self::new(namespace, settings) }
    }

    /// The ensemble that takes its place with other settings.
    pub(crate) fn configured(&self, settings: Settings) -> Self {
        Self { builtin: self.builtin, ..Self::new(self.namespace, settings) }
    }

    pub(super) fn is_builtin(&self) -> bool {
        self.builtin.is_some()
    }

    /// The declared subcommand that `word` names or begins, if it still leads to the command of its
    /// name in `home`.
    pub(super) fn builtin_subcommand(&self, home: &Namespace, word: &Text) -> Option<&'static Builtin> {
        let (declared, Settings { map, subcommands, parameters, is_exact, .. }) =
            (self.builtin?, &self.settings);
        let named = |name: &str| declared.iter().find(|builtin| builtin.name == name);
        let begun = || only(declared.iter().filter(|builtin| !is_exact && builtin.name.starts_with(&**word)));
        let chosen = named(word).or_else(begun)?;
        if self.is_pristine {
            return Some(chosen);
        }
        let map = map.to_dict().ok().filter(|_| subcommands.is_empty() && parameters.is_empty())?;
        let is_chosen =
            *word == chosen.name || only(map.keys().filter(|name| name.starts_with(&**word))).is_some();
        (is_chosen && map.get(chosen.name)?.equals(&home.qualify(chosen.name).ok()?).ok()?).then_some(chosen)
    }

    pub(crate) fn settings(&self, interp: &Interp) -> Result<Settings> {
        let mut settings = self.settings.clone();
        if let Some(home) = interp.state.namespaces.get(self.namespace).filter(|_| self.is_pristine) {
            for builtin in self.builtin.unwrap_or_default() {
                let target = match builtin.action {
                    Action::Forward(target) => target.into(),
                    _ => home.qualify(builtin.name)?,
                };
                settings.map.dict_mut()?.insert(builtin.name.into(), target)?;
            }
        }
        Ok(settings)
    }

    /// Whether this call is to look in the map itself, which then has all the subcommands.
    fn takes_early_call(&self) -> bool {
        let is_early = self.early_calls.get() < CALLS_WITHOUT_TARGETS
            && !self.is_pristine
            && !self.settings.map.is_empty()
            && self.settings.subcommands.is_empty();
        self.early_calls.update(|calls| calls + u8::from(is_early));
        is_early
    }

    fn targets(&self, interp: &Interp) -> Result<Rc<Table<Target>>> {
        let follows_exports =
            !self.is_pristine && self.settings.map.is_empty() && self.settings.subcommands.is_empty();
        let version = interp
            .state
            .namespaces
            .get(self.namespace)
            .filter(|_| follows_exports)
            .map_or(0, |home| home.version);
        if let Some((known, targets)) = &*self.targets.borrow()
            && *known == version
        {
            return Ok(targets.clone());
        }
        // A built-in's targets are shared by every interpreter, so none of them should pay.
        let build = || self.build_targets(interp);
        let targets = Rc::new(if self.is_pristine { budget::unmetered(build) } else { build() }?);
        // An interpreter that has deleted the namespace must not empty them for the others.
        if interp.state.namespaces.get(self.namespace).is_some() {
            self.targets.replace(Some((version, targets.clone())));
        }
        Ok(targets)
    }

    fn build_targets(&self, interp: &Interp) -> Result<Table<Target>> {
        let Some(home) = interp.state.namespaces.get(self.namespace) else { return Ok(Table::new()) };
        let settings = self.settings(interp)?;
        let map = settings.map.to_dict()?;
        let mut names = Buffer::collect(settings.subcommands.to_list()?.iter().map(Value::text))?;
        if names.is_empty() {
            names = Buffer::collect(map.keys().cloned().map(Ok))?;
        }
        if names.is_empty() {
            for (name, _) in home.commands.iter() {
                if glob::matches_any(&home.exports, name)? {
                    names.push(name.clone())?;
                }
            }
        }
        budget::prepay(names.iter().map(|name| 16 + name.len() / 8).sum())?;
        names.sort_unstable_by(|left, right| left.as_str().cmp(right));
        let mut targets = Table::with_capacity(names.len())?;
        for name in names.iter() {
            let prefix = match map.get(name) {
                Some(prefix) => prefix.clone(),
                None if settings.subcommands.is_empty() => Value::list([home.qualify(name)?])?,
                None => Value::list([name])?,
            };
            targets
                .insert(name.clone(), Target { prefix: prefix.to_list()?, cache: CommandCache::default() })?;
        }
        Ok(targets)
    }

    /// Shows `look` the prefix that `subcommand` stands for, with its command, if finding them changes
    /// nothing. The flag says that this holds until the commands epoch changes or the command is replaced.
    #[inline]
    pub(crate) fn with_known_target<R>(
        &self,
        state: &State,
        subcommand: &Value,
        look: impl FnOnce(&[Value], Command, bool) -> Option<R>,
    ) -> Option<R> {
        // A search may pause, and a fork replace the targets meanwhile.
        let known = self.targets.borrow().clone();
        let (version, targets) = known.as_ref().filter(|_| self.position == 1)?;
        if *version != 0 && state.namespaces.get(self.namespace)?.version != *version {
            return None;
        }
        let word = subcommand.cheap_text()?;
        let (target, is_lasting) = match targets.get(&word) {
            Some(target) => (target, true),
            None => (self.complete(targets, &word)?.1, *version == 0),
        };
        look(&target.prefix, target.cache.look_up(state, self.namespace, target.prefix.first()?)?, is_lasting)
    }

    /// The whole name of the subcommand that `word` begins, and its target.
    fn complete<'t>(&self, targets: &'t Table<Target>, word: &Text) -> Option<(&'t Text, &'t Target)> {
        let at = |mut position| targets.next_entry(&mut position);
        if self.settings.is_exact {
            return None;
        }
        let (mut low, mut high) = (0, targets.len());
        while low < high {
            budget::accrue(word.len() / 256);
            let middle = low.midpoint(high);
            if at(middle)?.0.as_str() < word.as_str() { low = middle + 1 } else { high = middle }
        }
        only([low, low + 1].into_iter().filter_map(at).filter(|(name, _)| name.starts_with(word.as_str())))
    }

    fn unknown_subcommand(&self, interp: &Interp, targets: &Table<Target>, word: &Text) -> Error {
        let listed = match choice::enumerate(targets.keys().map(Text::as_str), ", or ") {
            Ok(listed) => listed,
            Err(refusal) => return refusal,
        };
        let message = if targets.is_empty() {
            let home = interp.namespace_name(self.namespace);
            message!("unknown subcommand \"{word}\": namespace {home} does not export any commands")
        } else {
            let fault = if self.settings.is_exact { "unknown" } else { "unknown or ambiguous" };
            message!("{fault} subcommand \"{word}\": must be {}", &*listed)
        };
        Error::new(message).with_code(["TCL", "LOOKUP", "SUBCOMMAND", word])
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

impl Interp {
    pub(crate) fn begin_ensemble(
        &mut self,
        command: &Command,
        ensemble: &Ensemble,
        words: &[Value],
        may_ask_handler: bool,
    ) -> Result<Step> {
        let position = ensemble.position;
        let Some(word) = words.get(position) else {
            let parameters = if position == 1 {
                String::new()
            } else {
                format!("{} ", ensemble.settings.parameters.text()?)
            };
            return Err(Error::wrong_args(&words[..1], &message!("{parameters}subcommand ?arg ...?")));
        };
        let word = word.text()?;
        let may_ask_handler = may_ask_handler && !ensemble.settings.unknown.is_empty();
        if self.state.namespaces.get(ensemble.namespace).is_some() && ensemble.takes_early_call() {
            let prefix = ensemble.settings.map.to_dict()?.get(&word).cloned();
            if let Some(prefix) = prefix {
                let target = Target { prefix: prefix.to_list()?, cache: CommandCache::default() };
                return self.begin_target(ensemble.namespace, &target, words, position, &word);
            } else if may_ask_handler && ensemble.settings.is_exact {
                return self.begin_unknown_handler(command, ensemble, words, position);
            }
        }
        let targets = ensemble.targets(self)?;
        let found = match targets.get(&word) {
            Some(target) => Some((&word, target)),
            None => ensemble.complete(&targets, &word),
        };
        match found {
            Some((name, target)) => self.begin_target(ensemble.namespace, target, words, position, name),
            None if may_ask_handler => self.begin_unknown_handler(command, ensemble, words, position),
            None => Err(ensemble.unknown_subcommand(self, &targets, &word)),
        }
    }

    /// Calls `target` in place of the ensemble's name and `words[position]`, whose whole name is `name`.
    fn begin_target(
        &mut self,
        namespace: NamespaceId,
        target: &Target,
        words: &[Value],
        position: usize,
        name: &Text,
    ) -> Result<Step> {
        budget::work(target.prefix.len() / 4 + words.len() / 4)?;
        let (inserted, arguments) = (target.prefix.len() + position - 1, &words[position + 1..]);
        let mut begin = |prefix: &[Value]| {
            Value::with_joined(prefix, arguments, |call| self.begin_cached(&target.cache, namespace, call))
        };
        let outcome = match &words[1..position] {
            [] => begin(&target.prefix),
            parameters => Value::with_joined(&target.prefix, parameters, begin),
        };
        outcome.map_err(|error| error.respell_subcommand(&words[..position], name.into(), inserted))
    }

    fn begin_unknown_handler(
        &mut self,
        command: &Command,
        ensemble: &Ensemble,
        words: &[Value],
        position: usize,
    ) -> Result<Step> {
        let mut call = Buffer::from_slice(&ensemble.settings.unknown.to_list()?)?;
        call.push(self.command_full_name(command)?)?;
        call.extend_from_slice(&words[1..])?;
        let call = Value::from(call);
        let (id, words, asked) = (command.id(), Buffer::from_slice(words)?, call.clone());
        self.defer(move |interp, answer| {
            let prefix = handler_answer(answer, &asked, interp.command(id).is_some())?;
            let command = interp.command(id);
            let Some((command, Implementation::Ensemble(ensemble))) =
                command.as_ref().map(|found| (found, found.implementation()))
            else {
                return Err(Error::invalid_command(&words[0].text()?));
            };
            if prefix.is_empty() {
                return interp.begin_ensemble(command, ensemble, &words, false);
            }
            let target = Target { prefix, cache: CommandCache::default() };
            interp.begin_target(ensemble.namespace, &target, &words, position, &words[position].text()?)
        })?;
        self.begin_eval(&call)
    }
}

/// The command prefix that an unknown-subcommand handler returned.
fn handler_answer(answer: Result<Value>, call: &Value, ensemble_exists: bool) -> Result<List> {
    let error = match answer {
        Ok(prefix) if ensemble_exists => {
            let context = "while parsing result of ensemble unknown subcommand handler";
            return prefix.to_list().map_err(|error| error.with_context(context));
        }
        Ok(_) => Error::new("unknown subcommand handler deleted its ensemble").with_code([
            "TCL",
            "ENSEMBLE",
            "UNKNOWN_DELETED",
        ]),
        Err(error) => error,
    };
    let code = match error.code() {
        Code::ERROR => return Err(error.with_context("(ensemble unknown subcommand handler)")),
        Code::RETURN => "return".to_owned(),
        Code::BREAK => "break".to_owned(),
        Code::CONTINUE => "continue".to_owned(),
        other => other.number().to_string(),
    };
    Err(Error::new(format!("unknown subcommand handler returned bad code: {code}"))
        .with_code(["TCL", "ENSEMBLE", "UNKNOWN_RESULT"])
        .with_context(format_args!("result of ensemble unknown subcommand handler: {}", call.text()?)))
}
