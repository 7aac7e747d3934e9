//! The file commands: `file`, `open`, `glob`, `cd`, `pwd` and `source`. Each is written once, for any
//! [`FileSystem`].

mod attributes;
mod backend;
mod delete;
mod directories;
mod glob;
mod inquire;
mod links;
mod names;
pub(crate) mod normalize;
mod open;
mod permissions;
mod source;
pub(crate) mod temporary;
mod transfer;
mod tree;

use std::marker::PhantomData;

use tcl_core::{Builtin, Choices, Result, Value};

pub use backend::Directories;
use backend::{FileSystem, Granted, Host};
pub use source::{decode_script, read_script};

pub(crate) static COMMANDS: &[Builtin] = Commands::<Host>::GLOBAL;
static GRANTED_COMMANDS: &[Builtin] = Commands::<Granted>::GLOBAL;

const TRANSFER_USAGE: &str = "?-option value ...? source ?source ...? target";

/// The command, not the interpreter, says which file system it uses, so a confined one can reach no other.
struct Commands<F>(PhantomData<F>);

impl<F: FileSystem> Commands<F> {
    const GLOBAL: &[Builtin] = &[
        Builtin::plain("cd", "?dirName?", directories::cd::<F>),
        Builtin::ensemble("file", "::tcl::file", Self::FILE),
        Builtin::plain("glob", "?switches? ?pattern ...?", glob::glob::<F>),
        Builtin::plain("open", "fileName ?access? ?permissions?", open::open::<F>),
        Builtin::plain("pwd", "", directories::pwd::<F>),
        Builtin::control("source", "?-encoding name? fileName", source::source::<F>),
    ];

    const FILE: &[Builtin] = &[
        Builtin::plain("atime", "name ?time?", inquire::atime::<F>),
        Builtin::plain("attributes", "name ?-option value ...?", attributes::attributes::<F>),
        Builtin::plain("channels", "?pattern?", crate::commands::basic::names),
        Builtin::plain("copy", TRANSFER_USAGE, transfer::copy::<F>).arity(0, usize::MAX),
        Builtin::plain("delete", "?-force? ?--? ?pathname ...?", delete::delete::<F>),
        Builtin::plain("dirname", "name", names::dirname),
        Builtin::plain("executable", "name", inquire::executable::<F>),
        Builtin::plain("exists", "name", inquire::exists::<F>),
        Builtin::pure("extension", "name", names::extension),
        Builtin::plain("isdirectory", "name", inquire::is_directory::<F>),
        Builtin::plain("isfile", "name", inquire::is_file::<F>),
        Builtin::pure("join", "name ?name ...?", names::join),
        Builtin::plain("link", "?-linktype? linkname ?target?", links::link::<F>),
        Builtin::plain("lstat", "name varName", inquire::lstat::<F>),
        Builtin::plain("mkdir", "?dir ...?", directories::mkdir::<F>),
        Builtin::plain("mtime", "name ?time?", inquire::mtime::<F>),
        Builtin::plain("nativename", "name", names::nativename::<F>),
        Builtin::plain("normalize", "name", normalize::normalize::<F>),
        Builtin::plain("owned", "name", inquire::owned::<F>),
        Builtin::pure("pathtype", "name", names::pathtype),
        Builtin::plain("readable", "name", inquire::readable::<F>),
        Builtin::plain("readlink", "name", links::readlink::<F>),
        Builtin::plain("rename", TRANSFER_USAGE, transfer::rename::<F>).arity(0, usize::MAX),
        Builtin::pure("rootname", "name", names::rootname),
        Builtin::pure("separator", "?name?", names::separator),
        Builtin::plain("size", "name", inquire::size::<F>),
        Builtin::pure("split", "name", names::split),
        Builtin::plain("stat", "name varName", inquire::stat::<F>),
        Builtin::pure("system", "name", names::system),
        Builtin::plain("tail", "name", names::tail),
        Builtin::plain("tempfile", "?nameVar? ?template?", temporary::tempfile::<F>),
        Builtin::plain("type", "name", inquire::file_type::<F>),
        Builtin::pure("volumes", "", |_| Value::list(["/"])),
        Builtin::plain("writable", "name", inquire::writable::<F>),
    ];
}

/// Whether the options that lead `args` include `-force`, and the arguments after them.
fn take_force(mut args: &[Value]) -> Result<(bool, &[Value])> {
    const OPTIONS: Choices<bool> = Choices::new("option", &[("-force", true), ("--", false)]).exact();
    let mut is_forced = false;
    while let [option, rest @ ..] = args
        && option.text()?.starts_with('-')
    {
        args = rest;
        if !OPTIONS.pick(option)? {
            break;
        }
        is_forced = true;
    }
    Ok((is_forced, args))
}
