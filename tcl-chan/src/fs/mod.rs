//! The file system: `file`, `glob`, `cd`, `pwd` and `source`.

mod attributes;
mod confined;
mod delete;
mod directories;
mod glob;
mod inquire;
mod links;
mod names;
pub(crate) mod normalize;
mod permissions;
mod source;
pub(crate) mod temporary;
mod transfer;

use tcl_core::{Builtin, Choices, Result, Value};

pub use confined::Directories;
pub use source::{decode_script, read_script};

pub(crate) static COMMANDS: &[Builtin] = &[
    Builtin::plain("cd", "?dirName?", directories::cd),
    Builtin::ensemble("file", "::tcl::file", FILE),
    Builtin::plain("glob", "?switches? ?pattern ...?", glob::glob),
    Builtin::plain("pwd", "", directories::pwd),
    Builtin::control("source", "?-encoding name? fileName", source::source),
];

const TRANSFER_USAGE: &str = "?-option value ...? source ?source ...? target";

static FILE: &[Builtin] = &[
    Builtin::plain("atime", "name ?time?", inquire::atime),
    Builtin::plain("attributes", "name ?-option value ...?", attributes::attributes),
    Builtin::plain("channels", "?pattern?", crate::commands::basic::names),
    Builtin::plain("copy", TRANSFER_USAGE, transfer::copy).arity(0, usize::MAX),
    Builtin::plain("delete", "?-force? ?--? ?pathname ...?", delete::delete),
    Builtin::plain("dirname", "name", names::dirname),
    Builtin::plain("executable", "name", inquire::executable),
    Builtin::plain("exists", "name", inquire::exists),
    Builtin::pure("extension", "name", names::extension),
    Builtin::plain("isdirectory", "name", inquire::is_directory),
    Builtin::plain("isfile", "name", inquire::is_file),
    Builtin::pure("join", "name ?name ...?", names::join),
    Builtin::plain("link", "?-linktype? linkname ?target?", links::link),
    Builtin::plain("lstat", "name varName", inquire::lstat),
    Builtin::plain("mkdir", "?dir ...?", directories::mkdir),
    Builtin::plain("mtime", "name ?time?", inquire::mtime),
    Builtin::plain("nativename", "name", names::nativename),
    Builtin::plain("normalize", "name", normalize::normalize),
    Builtin::plain("owned", "name", inquire::owned),
    Builtin::pure("pathtype", "name", names::pathtype),
    Builtin::plain("readable", "name", inquire::readable),
    Builtin::plain("readlink", "name", links::readlink),
    Builtin::plain("rename", TRANSFER_USAGE, transfer::rename).arity(0, usize::MAX),
    Builtin::pure("rootname", "name", names::rootname),
    Builtin::pure("separator", "?name?", names::separator),
    Builtin::plain("size", "name", inquire::size),
    Builtin::pure("split", "name", names::split),
    Builtin::plain("stat", "name varName", inquire::stat),
    Builtin::pure("system", "name", names::system),
    Builtin::plain("tail", "name", names::tail),
    Builtin::plain("tempfile", "?nameVar? ?template?", temporary::tempfile),
    Builtin::plain("type", "name", inquire::file_type),
    Builtin::pure("volumes", "", |_| Value::list(["/"])),
    Builtin::plain("writable", "name", inquire::writable),
];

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
