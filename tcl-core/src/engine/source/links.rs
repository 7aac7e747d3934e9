//! Reading from the frames what it takes to trace a command to its source later.

use std::rc::Rc;

use tcl_parse::Span;

use super::position::{Form, Position};
use crate::base::source::{Link, Root, Trail};
use crate::engine::command::Implementation;
use crate::engine::compile::{Bytecode, Site, Unit};
use crate::engine::vm::{Callee, Fiber};
use crate::{Error, Interp, Result, Text, Value};

impl Position<'_> {
    pub(crate) fn link(&self) -> Link {
        match self.form {
            Form::Compiled(code, site) => link(self.fiber, self.frame, self.scope, code, Some(site)),
            Form::Words(_) => {
                Link { script: Text::default(), command: Span::new(0, 0), root: Root::Untraceable }
            }
        }
    }
}

/// The link for `site`, or else for all of `code`, which runs in the given frame and scope of `fiber`.
fn link(fiber: &Fiber, frame: usize, scope: usize, code: &Bytecode, site: Option<&Site>) -> Link {
    let files = &fiber.sourced_files;
    let root = match (files.binary_search_by_key(&frame, |file| file.frame), &fiber.scopes[scope].callee) {
        (Ok(found), _) => Root::File(files[found].path.clone()),
        _ if code.unit != Unit::Body => Root::Argument,
        (_, Callee::Procedure(command)) => match command.implementation() {
            Implementation::Procedure(procedure) => {
                procedure.definition.clone().map_or(Root::Untraceable, Root::Definition)
            }
            _ => Root::Untraceable,
        },
        (_, callee) => match callee.context() {
            Some(context) => context.definition().map_or(Root::Untraceable, Root::Definition),
            None => Root::Argument,
        },
    };
    let command = site.map(|site| Span::new(site.span.start as usize, site.span.end as usize));
    Link { script: code.source.clone(), command: command.unwrap_or(Span::of(&code.source)), root }
}

impl Interp {
    /// What a procedure that is being defined now should keep, so that its body can be traced.
    pub(crate) fn definition_trail(&self) -> Result<Option<Rc<Trail>>> {
        Trail::of(self.outward_positions().map(|position| position.link())).map(|trail| Some(Rc::new(trail)))
    }

    /// Adds to the path of `error` that it comes out of `site` of `code`, which is the bytecode on top.
    pub(crate) fn extend_path(&self, error: &mut Error, code: &Bytecode, site: Option<&Site>) {
        // This code stands for all expressions of one shape, and its source was never written.
        if code.unit == Unit::Expression && code.parameter_count > 0 {
            return;
        }
        let fiber = &*self.state.fiber;
        let (frame, scope) = (fiber.frames.len() - 1, fiber.scopes.len() - 1);
        let procedure = (code.unit == Unit::Body).then(|| self.name_of_running_body());
        error.path_mut().extend(link(fiber, frame, scope, code, site), procedure);
    }

    fn name_of_running_body(&self) -> Value {
        let fiber = &*self.state.fiber;
        let scope = &fiber.scopes[fiber.scopes.len() - 1];
        match scope.callee.context() {
            Some(context) => context.name(self),
            None => fiber.words(scope).next().cloned().unwrap_or_default(),
        }
    }
}
