//! The compiler from scripts and expressions to register bytecode.

mod bytecode;
mod emit;
mod expression;
pub(crate) mod inline;
mod op;
pub(crate) mod parsing;
mod script;
mod word;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub(crate) use bytecode::{
    Assumption, Bytecode, CallSite, Catches, Mention, Nesting, Register, Reliance, Reliant, Site, Unit,
};
pub(crate) use expression::pay_for_parsing;
pub(crate) use inline::Inliner;
pub(crate) use op::{Instruction, Op, Operand, Place, Run};
use tcl_parse::Span;

use crate::engine::command::procedure::Parameter;
use crate::{Buffer, Charge, Interp, NamespaceId, Result, Table, Text, budget};

/// Compiles one source. Results go to a `dst` operand, which only the last instruction writes.
pub(crate) struct Compiler<'a> {
    interp: &'a Interp,
    namespace: NamespaceId,
    source: &'a str,
    code: Bytecode,
    literals: Table<Operand>,
    /// Where each label has been placed.
    labels: Buffer<u32>,
    temporaries_in_use: u32,
    /// A temporary that is waiting for a result, and is free to hold one of its operands until then.
    spare_temporary: Option<Operand>,
    /// Inlined commands that begin with the next instruction.
    pending_commands: u32,
    /// Something may jump to the first instruction.
    is_start_labelled: bool,
    /// For each register, whether the source has set it before this point.
    is_assigned: Buffer<bool>,
    /// The command being compiled, and where a command inside it would stand.
    site: Option<u32>,
    nesting: Nesting,
    /// How deeply scripts and indices are nested here.
    depth: u32,
    /// Where `break` and `continue` can jump to from here.
    exits: inline::Exits,
    /// An offset in the source, and its line.
    known_line: (usize, u32),
}

impl Interp {
    /// A syntax error is not an error here: the code raises it on getting that far.
    /// The code holds `source`, and so must not be cached in that very value.
    pub(crate) fn compile(
        &self,
        source: &Text,
        unit: Unit,
        namespace: NamespaceId,
        parameters: &[Parameter],
    ) -> Result<Rc<Bytecode>> {
        budget::work(20 + source.len() / 8)?;
        let mut compiler = Compiler::new(self, source, unit, namespace)?;
        for parameter in parameters {
            compiler.add_parameter(&parameter.name)?;
        }
        let (whole, result) = (Span::of(source), compiler.temporary()?);
        match unit {
            Unit::Body | Unit::Script | Unit::MainScript => compiler.script(whole, result)?,
            Unit::Expression => compiler.expression(whole, result)?,
            Unit::Substitution(substitutions) => compiler.substitution(whole, substitutions, result)?,
        }
        compiler.emit(Op::Return { src: result })?;
        Ok(Rc::new(compiler.finish()))
    }
}

impl<'a> Compiler<'a> {
    fn new(interp: &'a Interp, source: &'a Text, unit: Unit, namespace: NamespaceId) -> Result<Self> {
        let code = Bytecode {
            unit,
            instructions: Buffer::new(),
            constants: Buffer::new(),
            operands: Buffer::new(),
            calls: Buffer::new(),
            jump_tables: Buffer::new(),
            errors: Buffer::new(),
            handlers: Buffer::new(),
            sites: Buffer::new(),
            source: source.clone(),
            registers: Buffer::new(),
            variables: Table::new(),
            parameter_count: 0,
            outer_registers: Buffer::new(),
            temporaries: Buffer::new(),
            entry_cost: 0,
            uncounted_commands: 0,
            is_stopgap: interp.state.commands.inlining_bans > 0,
            reads_late: false,
            assumptions: Buffer::new(),
            reliances: Buffer::new(),
            verified: Cell::new((interp.state.epochs.inlining, interp.state.inlining_key(namespace))),
            ran_in: Cell::new((interp.state.epochs.inlining, namespace)),
            patched: RefCell::new(None),
            #[cfg(feature = "jit")]
            progress: crate::engine::vm::Progress::new(interp),
            charge: Charge::new(size_of::<Bytecode>() + 32)?,
        };
        Ok(Self {
            interp,
            namespace,
            source,
            code,
            literals: Table::new(),
            labels: Buffer::new(),
            temporaries_in_use: 0,
            spare_temporary: None,
            pending_commands: 0,
            is_start_labelled: false,
            is_assigned: Buffer::new(),
            site: None,
            nesting: Nesting::Word,
            depth: 0,
            exits: inline::Exits::default(),
            known_line: (0, 1),
        })
    }

    fn finish(self) -> Bytecode {
        let Self { mut code, labels, .. } = self;
        let jumps = code.instructions.iter_mut().filter_map(|instruction| instruction.op.target_mut());
        let cases = code.jump_tables.iter_mut().flat_map(|table| table.iter_mut().map(|(_, to)| to));
        let handlers = code.handlers.iter_mut().map(|handler| &mut handler.to);
        jumps.chain(cases).chain(handlers).for_each(|to| *to = labels[*to as usize]);
        if code.unit == Unit::Body {
            // A procedure is kept for good.
            code.instructions.trim();
            code.calls.trim();
            code.sites.trim();
            code.registers.trim();
        }
        code.entry_cost = 2 + (code.instructions.len() + code.registers.len()) / 16;
        code
    }
}
