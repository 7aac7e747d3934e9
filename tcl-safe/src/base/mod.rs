//! The Safe Base: safe children that can load packages, and learn no path but tokens.

#![expect(
    clippy::disallowed_types,
    clippy::disallowed_methods,
    reason = "only the trusted parent calls these commands"
)]

mod access;
mod aliases;
mod fault;
mod listing;
mod options;

use access::AccessPath;
use fault::Fault;
use options::{Changes, Subject};
use tcl_core::{Builtin, Extension, Interp, InterpId, Result, Text, Value};
use tcl_interp::resolve_path;

const ANY: usize = usize::MAX;

pub(crate) static COMMANDS: &[Builtin] = &[
    Builtin::plain("::safe::interpCreate", "?arg ...?", create),
    Builtin::plain("::safe::interpInit", "?arg ...?", init),
    Builtin::plain("::safe::interpConfigure", "?arg ...?", configure),
    Builtin::plain("::safe::interpDelete", "child", delete),
    Builtin::plain("::safe::interpAddToAccessPath", "child path", add_to_access_path),
    Builtin::plain("::safe::interpFindInAccessPath", "child path", find_in_access_path),
    Builtin::plain("::safe::setLogCmd", "?arg ...?", set_log_command),
    Builtin::control("::safe::AliasEncoding", "child ?arg ...?", aliases::encoding).arity(1, ANY),
    Builtin::control("::safe::AliasGlob", "child ?arg ...?", listing::glob).arity(1, ANY),
    Builtin::plain("::safe::AliasLoad", "child ?arg ...?", aliases::load).arity(1, ANY),
    Builtin::control("::safe::AliasSource", "child ?arg ...?", aliases::source).arity(1, ANY),
];

/// Kept with the child, where no script can reach it, so that it goes when the child does.
#[derive(Default)]
struct Settings {
    access_path: AccessPath,
    refuses_statics: bool,
    allows_nested: bool,
    delete_hook: Value,
}

impl Extension for Settings {}

/// The script that hears of what happens to the children of this interpreter.
#[derive(Default)]
struct LogCommand(Value);

impl Extension for LogCommand {}

/// A child as the interpreter that manages it knows it.
#[derive(Clone)]
struct Child {
    id: InterpId,
    path: Text,
}

impl Child {
    fn managed(interp: &Interp, path: &Value) -> Result<Self> {
        let id = resolve_path(interp, path).ok().filter(|&id| interp.extension_of::<Settings>(id).is_some());
        let path = path.text()?;
        Ok(Self { id: id.ok_or_else(|| Fault::NotManaged(path.clone()))?, path })
    }

    fn settings<'a>(&self, interp: &'a mut Interp) -> Result<&'a mut Settings> {
        interp.extension_of_mut(self.id).ok_or_else(|| Fault::NotManaged(self.path.clone()).into())
    }

    fn call(&self, interp: &mut Interp, words: &[Value]) -> Result<Value> {
        self.visit(interp, |child| child.at_global_level(|child| child.invoke(words)))
    }

    fn visit<T>(&self, interp: &mut Interp, work: impl FnOnce(&mut Interp) -> Result<T>) -> Result<T> {
        interp.manage_interp(self.id, work).ok_or_else(|| Fault::NotManaged(self.path.clone()))?
    }
}

fn log(interp: &mut Interp, level: &str, path: &str, event: impl std::fmt::Display) -> Result<()> {
    let Some(LogCommand(script)) = interp.extension().filter(|LogCommand(script)| !script.is_empty()) else {
        return Ok(());
    };
    let line = Value::list([format!("{level} for slave {path} : {event}")])?;
    interp.eval_global(Value::concat(&[script.clone(), line])?).map(drop)
}

fn set_log_command(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let script = &mut interp.extension_mut::<LogCommand>().0;
    *script = match args {
        [] => return Ok(script.clone()),
        [only] if only.is_empty() => Value::EMPTY,
        _ => Value::list(args)?,
    };
    Ok(Value::EMPTY)
}

fn check_name(path: &Value) -> Result<()> {
    match path.text()? {
        name if name.contains(":::") => {
            Err(Fault::BadName("has excess colons in namespace separators").into())
        }
        name if name.starts_with("::") => Err(Fault::BadName("must not begin \"::\"").into()),
        name if name.ends_with("::") => Err(Fault::BadName("must not end in \"::\"").into()),
        _ => Ok(()),
    }
}

fn create(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (path, changes) = options::parse(Subject::Optional, args)?;
    check_name(&path)?;
    let mut words = ["::interp", "create", "-safe", "--"].map(Value::from).to_vec();
    words.extend((!path.is_empty()).then_some(path));
    let path = interp.at_global_level(|interp| interp.invoke(&words))?;
    log(interp, "NOTICE", &path.text()?, "Created")?;
    equip(interp, path, changes)
}

fn init(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (path, changes) = options::parse(Subject::Required, args)?;
    if resolve_path(interp, &path).is_err() || path.is_empty() {
        return Err(Fault::NotInterp(path.text()?).into());
    }
    check_name(&path)?;
    equip(interp, path, changes)
}

fn equip(interp: &mut Interp, path: Value, mut changes: Changes) -> Result<Value> {
    let child = Child { id: resolve_path(interp, &path)?, path: path.text()? };
    child.visit(interp, |child| {
        *child.extension_mut() = Settings::default();
        aliases::expose_file_names(child)?;
        child.set_global("auto_noexec", 1)?;
        tcl_chan::install_library(child)
    })?;
    aliases::define(interp, &child)?;
    changes.access_path.get_or_insert_default();
    apply(interp, &child, changes).map(|()| path)
}

fn configure(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if let [path, option] = args {
        let settings = Child::managed(interp, path)?.settings(interp)?;
        return options::describe_one(settings, option);
    }
    let (path, changes) = options::parse(Subject::Required, args)?;
    let child = Child::managed(interp, &path)?;
    if args.len() == 1 {
        return options::describe_all(child.settings(interp)?);
    }
    let moves_tokens = changes.access_path.is_some();
    apply(interp, &child, changes)?;
    if moves_tokens {
        forget_indexes(interp, &child)?;
    }
    Ok(Value::EMPTY)
}

fn apply(interp: &mut Interp, child: &Child, changes: Changes) -> Result<()> {
    let access_path = changes.access_path.map(|given| AccessPath::assemble(interp, &given)).transpose()?;
    let settings = child.settings(interp)?;
    settings.refuses_statics = changes.statics.map_or(settings.refuses_statics, |allows| !allows);
    settings.allows_nested = changes.nested.unwrap_or(settings.allows_nested);
    settings.delete_hook = changes.delete_hook.unwrap_or_else(|| settings.delete_hook.clone());
    let modules = access_path.map(|(access_path, modules)| {
        settings.access_path = access_path;
        modules
    });
    let event = format!(
        "Setting accessPath=({}) staticsok={} nestedok={} deletehook=({})",
        settings.access_path.directories()?.text()?,
        u8::from(!settings.refuses_statics),
        u8::from(settings.allows_nested),
        settings.delete_hook.text()?
    );
    log(interp, "NOTICE", &child.path, event)?;
    let Some(modules) = modules else { return Ok(()) };
    publish_tokens(interp, child)?;
    let stale = child.call(interp, &["::tcl::tm::list".into()])?.to_list()?;
    child.call(interp, &[&["::tcl::tm::remove".into()], &stale[..]].concat())?;
    let additions = modules.into_iter().rev();
    child
        .call(interp, &std::iter::once("::tcl::tm::add".into()).chain(additions).collect::<Vec<_>>())
        .map(drop)
}

/// Sets the child's `auto_path` and `tcl_library`.
fn publish_tokens(interp: &mut Interp, child: &Child) -> Result<()> {
    let tokens = child.settings(interp)?.access_path.tokens()?;
    child.visit(interp, |child| {
        child.set_global("tcl_library", access::token(0))?;
        child.set_global("auto_path", tokens.clone())
    })?;
    log(
        interp,
        "NOTICE",
        &child.path,
        format_args!("auto_path in {} has been set to {}", child.path, tokens.text()?),
    )
}

/// What the child has indexed is in terms of tokens that now stand for other directories.
fn forget_indexes(interp: &mut Interp, child: &Child) -> Result<()> {
    const SCRIPT: &str = "auto_reset
        ::apply {{} {
            foreach name [package names] {
                if {[package provide $name] eq {}} {package forget $name}
            }
        }}";
    match child.visit(interp, |child| child.eval_global(SCRIPT)) {
        Ok(_) => log(interp, "NOTICE", &child.path, "successful auto_reset"),
        Err(error) if error.is_fatal() => Err(error),
        Err(error) => log(interp, "ERROR", &child.path, format_args!("auto_reset failed: {error}")),
    }
}

fn delete(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let path = args[0].text()?;
    log(interp, "NOTICE", &path, "About to delete")?;
    let id = resolve_path(interp, &args[0])?;
    interp.check_native_stack()?;
    let is_managed = |&(_, id): &(&Text, InterpId)| interp.extension_of::<Settings>(id).is_some();
    let managed: Vec<_> = tcl_interp::children_of(interp, id).filter(is_managed).map(|(_, id)| id).collect();
    for descendant in managed {
        if let Some(names) = tcl_interp::path_to(interp, descendant) {
            delete(interp, &[Value::list(names)?])?;
        }
    }
    // Taking the hook keeps one that deletes the child from running again.
    let hook =
        interp.extension_of_mut::<Settings>(id).map(|settings| std::mem::take(&mut settings.delete_hook));
    if let Some(hook) = hook.filter(|hook| !hook.is_empty()) {
        match interp.eval_global(Value::concat(&[hook, Value::list(args)?])?) {
            Err(error) if error.is_fatal() => return Err(error),
            Err(error) => log(interp, "ERROR", &path, format_args!("Delete hook error ({error})"))?,
            Ok(_) => {}
        }
    }
    if interp.exists(id) {
        interp.invoke(&["::interp".into(), "delete".into(), args[0].clone()])?;
    }
    log(interp, "NOTICE", &path, "Deleted").map(|()| Value::EMPTY)
}

fn add_to_access_path(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (child, directory) = (Child::managed(interp, &args[0])?, args[1].text()?);
    let access_path = &mut child.settings(interp)?.access_path;
    let is_new = access_path.token_of(&directory).is_none();
    let token = access_path.add(directory)?;
    if is_new {
        publish_tokens(interp, &child)?;
    }
    Ok(token)
}

fn find_in_access_path(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (child, directory) = (Child::managed(interp, &args[0])?, args[1].text()?);
    child.settings(interp)?.access_path.token_of(&directory).ok_or_else(|| Fault::NotListed(directory).into())
}
