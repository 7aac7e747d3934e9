//! Compiled code. It is immutable apart from its caches, so that interpreters can share it.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use tcl_parse::Substitutions;

use super::{Instruction, Operand, Run};
use crate::engine::builtin::PureHandler;
use crate::engine::command::CommandCache;
use crate::engine::variable::{Slot, VariableCache};
use crate::engine::vm::CallPlan;
use crate::{Buffer, Builtin, Charge, Code, Error, NamespaceId, Table, Text};

/// What a source is compiled as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    /// The body of a procedure, whose registers are its local variables.
    Body,
    Script,
    /// A script whose errors are traced through each command at its top level.
    MainScript,
    Expression,
    Substitution(Substitutions),
}

#[derive(Clone)]
pub(crate) struct Bytecode {
    pub(crate) unit: Unit,
    pub(crate) instructions: Buffer<Instruction>,
    pub(crate) constants: Buffer<Slot>,
    pub(crate) operands: Buffer<Operand>,
    pub(crate) calls: Buffer<CallSite>,
    pub(crate) jump_tables: Buffer<Table<u32>>,
    pub(crate) errors: Buffer<Error>,
    /// The innermost first.
    pub(crate) handlers: Buffer<Handler>,
    /// In the order of their first instructions, and the outermost first.
    pub(crate) sites: Buffer<Site>,
    pub(crate) source: Text,

    pub(crate) registers: Buffer<Register>,
    /// The registers of variables, by name. The parameters come first.
    pub(crate) variables: Table<u32>,
    pub(crate) parameter_count: usize,
    /// The registers that stand for variables living elsewhere.
    pub(crate) outer_registers: Buffer<u32>,
    /// The registers of temporaries, in the order in which they are taken.
    pub(crate) temporaries: Buffer<u32>,
    /// The work of running straight through it.
    pub(crate) entry_cost: usize,
    /// The inlined commands that it starts with, which count only when the host runs it.
    pub(crate) uncounted_commands: u32,

    /// It was compiled while step traces banned inlining, and should be again once they end.
    pub(crate) is_stopgap: bool,
    /// It reads some variable after a later word, which is right while no script traces reads.
    pub(crate) reads_late: bool,
    pub(crate) assumptions: Buffer<Assumption>,
    pub(crate) reliances: Buffer<Reliance>,
    /// The inlining epoch and key for which the assumptions were last found to hold.
    pub(crate) verified: Cell<(u64, NamespaceId)>,
    /// The inlining epoch and the very namespace in which it last began to run.
    pub(crate) ran_in: Cell<(u64, NamespaceId)>,
    /// The latest copy without the inlining that had stopped holding.
    pub(crate) patched: RefCell<Option<Rc<Bytecode>>>,
    /// How far it has come towards machine code.
    #[cfg(feature = "jit")]
    pub(crate) progress: crate::engine::vm::Progress,
    pub(crate) charge: Charge,
}

#[derive(Clone, Default)]
pub(crate) struct Register {
    /// Empty for a temporary.
    pub(crate) name: Text,
    pub(crate) is_outer: bool,
    pub(crate) cache: VariableCache,
}

#[derive(Clone)]
#[repr(C)]
pub(crate) struct CallSite {
    pub(crate) words: Run,
    /// The handler of `builtin`, if that needs only the arguments.
    pub(crate) handler: Option<PureHandler>,
    pub(crate) plan: CallPlan,
    /// What an inlined call runs, and how many of the words name it.
    pub(crate) builtin: Option<(&'static Builtin, u32)>,
    pub(crate) cache: CommandCache,
}

impl CallSite {
    /// The words after those that name an inlined built-in.
    #[inline(always)]
    pub(crate) fn arguments(&self) -> Run {
        self.words.after(self.builtin.map_or(0, |(_, skip)| skip))
    }
}

/// That a name means a built-in.
#[derive(Clone)]
pub(crate) struct Assumption {
    pub(crate) name: Text,
    pub(crate) subcommand: Option<Text>,
    pub(crate) builtin: &'static Builtin,
}

/// Code that is only right while an assumption holds.
#[derive(Clone, Copy)]
pub(crate) struct Reliance {
    pub(crate) assumption: u32,
    pub(crate) code: Reliant,
}

#[derive(Clone, Copy)]
pub(crate) enum Reliant {
    /// A whole command, which can be evaluated from its source instead.
    Site(u32),
    /// The instruction at this position, which can become an ordinary call.
    Call(u32),
}

/// A command in the source.
#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) instructions: Range<u32>,
    pub(crate) span: Range<u32>,
    pub(crate) line: u32,
    pub(crate) dst: Operand,
    pub(crate) parent: Option<u32>,
    pub(crate) nesting: Nesting,
    pub(crate) mention: Mention,
    /// See [`Bytecode::reads_late`].
    pub(crate) reads_late: bool,
}

/// Where a command stands in its parent.
#[derive(Clone, Copy)]
pub(crate) enum Nesting {
    /// In a word's substitution.
    Word,
    /// In a script or expression that the parent runs, which traces describe by the label, if any.
    Body { label: Option<Label>, first_line: u32 },
}

/// What a trace says of a part of a command.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub(crate) text: &'static str,
    pub(crate) has_line: bool,
    /// The start and end, in the source, of a list element that is quoted before the text.
    pub(crate) subject: Option<(u32, u32)>,
}

/// When a trace mentions a command that an error only passes through. C Tcl does so for the commands
/// that it does not compile, and we inline more than it does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mention {
    Never,
    FromBody,
    Always,
}

#[derive(Clone)]
pub(crate) struct Handler {
    pub(crate) instructions: Range<u32>,
    /// How many temporaries stay in use when it takes over.
    pub(crate) temporaries: u32,
    pub(crate) catches: Catches,
    pub(crate) to: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Catches {
    Break,
    Continue,
    /// Everything that a script may trap. Lines of errors are counted from `first_line`.
    All {
        first_line: u32,
    },
    /// Errors that a script may trap.
    Errors,
    /// `return` and unknown codes, whose value `subst` uses.
    Values,
}

impl Bytecode {
    #[inline(always)]
    pub(crate) fn run(&self, run: Run) -> &[Operand] {
        &self.operands[run.start as usize..][..run.len as usize]
    }

    /// Starts the unset outer registers off, for code whose outer variables all belong to namespaces:
    /// bound where the cache is good, and otherwise unbound.
    #[inline(always)]
    pub(crate) fn bind_known(&self, registers: &mut [Slot], epoch: u64, namespace: NamespaceId) {
        for &position in self.outer_registers.iter() {
            let known = self.registers[position as usize].cache.get_whatever_its_name(epoch, namespace);
            registers[position as usize].fill(Slot::cached(known));
        }
    }

    /// The register of the local variable `name`.
    #[inline]
    pub(crate) fn local_register(&self, name: &Text) -> Option<usize> {
        self.variables
            .get(name)
            .map(|&register| register as usize)
            .filter(|&register| !self.registers[register].is_outer)
    }

    /// The local variables and their registers.
    pub(crate) fn locals(&self) -> impl Iterator<Item = (&Text, usize)> {
        let variables = self.variables.iter().map(|(name, &register)| (name, register as usize));
        variables.filter(|&(_, register)| !self.registers[register].is_outer)
    }

    /// The innermost command that the instruction at `pc` belongs to.
    pub(crate) fn site_at(&self, pc: u32) -> Option<&Site> {
        let last = self.sites[..self.sites.partition_point(|site| site.instructions.start <= pc)].last();
        std::iter::successors(last, |site| self.parent_of(site)).find(|site| site.instructions.contains(&pc))
    }

    pub(crate) fn parent_of(&self, site: &Site) -> Option<&Site> {
        site.parent.map(|parent| &self.sites[parent as usize])
    }

    pub(crate) fn text_of(&self, site: &Site) -> &str {
        &self.source[site.span.start as usize..site.span.end as usize]
    }

    /// The innermost handler of `code` at `pc`.
    pub(crate) fn handler_at(&self, pc: u32, code: Code) -> Option<&Handler> {
        // Handlers are recorded as they end, so those that end by `pc` come first.
        let later = &self.handlers[self.handlers.partition_point(|handler| handler.instructions.end <= pc)..];
        crate::budget::accrue(later.len() / 16);
        later.iter().filter(|handler| handler.instructions.contains(&pc)).find(|handler| {
            match handler.catches {
                Catches::Break => code == Code::BREAK,
                Catches::Continue => code == Code::CONTINUE,
                Catches::All { .. } => true,
                Catches::Errors => code == Code::ERROR,
                Catches::Values => ![Code::ERROR, Code::BREAK, Code::CONTINUE].contains(&code),
            }
        })
    }
}
