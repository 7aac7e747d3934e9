//! The `dict` ensemble.

mod bind;
mod edit;
mod read;
mod walk;

use crate::engine::compile::inline;
use crate::engine::variable::{Missing, Update};
use crate::{Builtin, Error, Result, Text, Value};

pub(super) static COMMANDS: &[Builtin] = &[Builtin::ensemble("dict", "::tcl::dict", SUBCOMMANDS)];

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::update("append", "dictVarName key ?value ...?", update(edit::append)),
    Builtin::pure("create", "?key value ...?", read::create),
    Builtin::pure("exists", "dictionary key ?key ...?", read::exists),
    Builtin::control("filter", "dictionary filterType ?arg ...?", walk::filter),
    Builtin::control("for", "{keyVarName valueVarName} dictionary script", walk::r#for)
        .arity(3, 3)
        .inline(inline::dict_for),
    Builtin::pure("get", "dictionary ?key ...?", read::get),
    Builtin::update("incr", "dictVarName key ?increment?", update(edit::incr)),
    Builtin::pure("info", "dictionary", |args| Ok(args[0].to_dict()?.statistics().into())),
    Builtin::pure("keys", "dictionary ?pattern?", read::keys),
    Builtin::update("lappend", "dictVarName key ?value ...?", update(edit::lappend)),
    Builtin::control("map", "{keyVarName valueVarName} dictionary script", walk::map).arity(3, 3),
    Builtin::pure("merge", "?dictionary ...?", read::merge),
    Builtin::pure("remove", "dictionary ?key ...?", read::remove).recycling(edit::remove_in_place),
    Builtin::pure("replace", "dictionary ?key value ...?", read::replace).recycling(edit::replace_in_place),
    Builtin::update("set", "dictVarName key ?key ...? value", update(edit::set)),
    Builtin::pure("size", "dictionary", |args| Ok(Value::int(args[0].to_dict()?.len() as i64))),
    Builtin::update("unset", "dictVarName key ?key ...?", update(edit::unset)),
    Builtin::control("update", "dictVarName key varName ?key varName ...? script", bind::update)
        .inline(bind::inline_update),
    Builtin::pure("values", "dictionary ?pattern?", read::values),
    Builtin::control("with", "dictVarName ?key ...? script", bind::with).inline(bind::inline_with),
];

const fn update(apply: fn(&mut Value, &[Value]) -> Result<()>) -> Update {
    Update { apply, missing: Missing::Empty }
}

#[cold]
fn unknown_key(key: &Text) -> Error {
    Error::new(message!("key \"{key}\" not known in dictionary")).with_code(["TCL", "LOOKUP", "DICT", key])
}
