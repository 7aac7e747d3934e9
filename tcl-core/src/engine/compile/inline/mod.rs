//! Built-ins that compile to instructions of their own.
//!
//! An inliner says whether it handled the command, and emits nothing if it did not. The command
//! then runs as any other, which is also where its errors of usage come from.

mod attempt;
mod branches;
mod lists;
mod loans;
mod loops;
mod subst;
mod variables;

pub(crate) use attempt::r#try;
pub(crate) use branches::{catch, expr, r#if, r#return, switch};
pub(crate) use lists::{expanded_list, list};
pub(crate) use loans::lend;
pub(super) use loops::Exits;
pub(crate) use loops::{r#break, r#continue, dict_for, r#for, foreach, lassign, lmap, r#while};
pub(crate) use subst::subst;
use tcl_parse::Word;
pub(crate) use variables::{
    exists, expanded_lappend, global, incr, lappend, lset, namespace_upvar, set, unset, upvar, variable,
};

use super::{Compiler, Mention, Op, Operand, Unit};
use crate::engine::builtin::{Action, PureHandler};
use crate::{Builtin, Result};

pub(crate) type Inliner = fn(&mut Compiler<'_>, &Invocation<'_>) -> Result<bool>;

/// A command that names a built-in, with as many arguments as that accepts.
pub(crate) struct Invocation<'a> {
    pub(crate) builtin: &'static Builtin,
    pub(crate) arguments: &'a [Word],
    pub(crate) dst: Operand,
}

/// For `info cmdcount`, which C Tcl counts both where it is compiled and where it is called. It stays a call.
pub(crate) fn counted_twice(compiler: &mut Compiler<'_>, _: &Invocation<'_>) -> Result<bool> {
    compiler.pending_commands += 1;
    Ok(false)
}

impl Compiler<'_> {
    pub(super) fn inline_specially(&mut self, invocation: &Invocation<'_>) -> Result<bool> {
        match (invocation.builtin.inliner, invocation.builtin.action) {
            (Some(inliner), _) => inliner(self, invocation),
            (None, Action::Update(_)) => variables::update(self, invocation),
            _ => Ok(false),
        }
    }

    /// Has traces mention the current command wherever C Tcl would not have compiled it, and says
    /// whether they do.
    fn mention_outside_procedures(&mut self) -> bool {
        let Some(site) = self.site.map(|site| &mut self.code.sites[site as usize]) else { return false };
        if self.code.unit != Unit::Body && site.mention == Mention::Never {
            site.mention = Mention::FromBody;
        }
        site.mention != Mention::Never
    }

    /// Has traces mention the current command, which C Tcl would not have compiled anywhere.
    fn mention_from_body(&mut self) {
        if let Some(site) = self.site {
            self.code.sites[site as usize].mention = Mention::FromBody;
        }
    }

    fn is_always_mentioned(&self) -> bool {
        self.site.is_some_and(|site| self.code.sites[site as usize].mention == Mention::Always)
    }
}

impl Compiler<'_> {
    /// Emits a call for which the fast tier tries `pure`, which needs no interpreter. If that fails,
    /// the command itself runs.
    #[cfg_attr(not(feature = "regexp"), expect(dead_code, reason = "only `regexp` has such calls"))]
    pub(crate) fn emit_pure_call(
        &mut self,
        command: &Invocation<'_>,
        words: &[Operand],
        pure: PureHandler,
    ) -> Result<bool> {
        let call = self.call_site(words, Some((command.builtin, 0)))?;
        self.code.calls[call as usize].handler = Some(pure);
        self.emit(self.call_op(command.builtin, command.dst, call)).map(|()| true)
    }

    /// The instruction for a direct call. A few built-ins have one that the fast tier knows.
    pub(super) fn call_op(&self, builtin: &'static Builtin, dst: Operand, call: u32) -> Op {
        let site = &self.code.calls[call as usize];
        let arguments = site.arguments();
        let is_spent = |&first: &Operand| first == dst || first.is_temporary();
        if let (Some(function), &[src], false) =
            (builtin.function, self.code.run(arguments), dst == Operand::NONE)
        {
            return Op::Function { function, dst, call, src };
        }
        match builtin.intrinsic {
            _ if site.handler.is_none() => Op::Call { dst, call },
            Some(intrinsic) => intrinsic(dst, call, arguments),
            None if builtin.recycler.is_some() && self.code.run(arguments).first().is_some_and(is_spent) => {
                Op::Recycle { dst, call, arguments }
            }
            None => {
                let consumes =
                    self.code.run(arguments).iter().any(|&word| word != dst && word.is_temporary());
                Op::Apply { consumes, dst, call, arguments }
            }
        }
    }
}
