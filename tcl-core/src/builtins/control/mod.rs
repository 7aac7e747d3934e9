//! The commands that run scripts. Most are usually inlined; these are their general forms, which
//! leave the running to the VM and so use no native stack.

mod branches;
mod evaluation;
mod exceptions;
mod loops;
mod procedures;
mod rate;

use crate::engine::compile::inline;
use crate::{Builtin, Code, Error, List, Result, Value};

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::pure("break", "", |_| Err(Error::completion(Code::BREAK, 0, Value::EMPTY)))
        .inline(inline::r#break),
    Builtin::control("case", "string ?in? ?pattern body ...? ?default body?", branches::case)
        .arity(2, usize::MAX),
    Builtin::control("catch", "script ?resultVarName? ?optionVarName?", exceptions::catch)
        .inline(inline::catch),
    Builtin::pure("continue", "", |_| Err(Error::completion(Code::CONTINUE, 0, Value::EMPTY)))
        .inline(inline::r#continue),
    Builtin::control("coroutine", "name cmd ?arg ...?", procedures::coroutine),
    Builtin::repeatable("error", "message ?errorInfo? ?errorCode?", exceptions::error),
    Builtin::control("eval", "arg ?arg ...?", evaluation::eval),
    Builtin::control("expr", "arg ?arg ...?", evaluation::expr).inline(inline::expr),
    Builtin::control("for", "start test next command", loops::r#for).inline(inline::r#for),
    Builtin::control("foreach", "varList list ?varList list ...? command", loops::foreach)
        .inline(inline::foreach),
    Builtin::control("if", "?arg ...?", branches::r#if).inline(inline::r#if),
    Builtin::control("lmap", "varList list ?varList list ...? command", loops::lmap).inline(inline::lmap),
    Builtin::repeatable("proc", "name args body", procedures::proc),
    Builtin::plain("rename", "oldName newName", procedures::rename),
    Builtin::repeatable("return", "?-option value ...? ?result?", exceptions::r#return)
        .inline(inline::r#return),
    Builtin::control("subst", "?-nobackslashes? ?-nocommands? ?-novariables? string", evaluation::subst)
        .arity(1, usize::MAX)
        .inline(inline::subst),
    Builtin::control("switch", "?-option ...? string ?pattern body ...? ?default body?", branches::switch)
        .arity(2, usize::MAX)
        .inline(|compiler, command| inline::switch(compiler, command, &branches::MATCH_ARM)),
    Builtin::control("tailcall", "?command? ?arg ...?", procedures::tailcall),
    Builtin::pure("throw", "type message", exceptions::throw),
    Builtin::control("time", "command ?count?", loops::time),
    Builtin::control("timerate", rate::USAGE, rate::timerate).arity(1, usize::MAX),
    Builtin::control("try", "body ?handler ...? ?finally script?", exceptions::r#try).inline(inline::r#try),
    Builtin::control("uplevel", "?level? command ?arg ...?", evaluation::uplevel),
    Builtin::control("while", "test command", loops::r#while).inline(inline::r#while),
    Builtin::control("yield", "?returnValue?", procedures::r#yield),
    Builtin::control("yieldto", "command ?arg ...?", procedures::yieldto),
];

/// The arguments in a form that a deferred closure can keep.
fn keep(args: &[Value]) -> Result<List> {
    Value::list_from_slice(args)?.to_list()
}
