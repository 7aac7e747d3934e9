//! The variables of its namespace that a method sees without naming them in `variable`.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use crate::base::value::Binding;
use crate::engine::compile::Bytecode;
use crate::engine::namespace::Namespace;
use crate::engine::variable::Slot;
use crate::{Buffer, Interp, NamespaceId, Text, VariableName, budget};

pub(crate) struct Declared {
    pub(crate) names: Rc<Buffer<Text>>,
    used: RefCell<Used>,
}

/// The registers that the method's latest code has for some of them.
#[derive(Default)]
struct Used {
    code: Weak<Bytecode>,
    /// Each with the position at which its variable was last found in a namespace.
    registers: Buffer<(usize, usize)>,
}

impl Declared {
    #[cfg_attr(not(feature = "oo"), expect(dead_code, reason = "only an object system declares any"))]
    pub(crate) fn new(names: Rc<Buffer<Text>>) -> Self {
        Self { names, used: RefCell::default() }
    }

    /// The work of linking them.
    #[inline(always)]
    pub(super) fn cost(&self) -> usize {
        self.names.len()
    }

    /// Links those that the body names, and says whether that was all of them. It leaves out the
    /// ones that are not shared variables yet. Those it does not name are found when they are looked up.
    #[inline(never)]
    pub(super) fn link(&self, code: &Rc<Bytecode>, home: Option<&Namespace>, locals: &mut [Slot]) -> bool {
        let used = &mut *self.used.borrow_mut();
        if used.code.as_ptr() != Rc::as_ptr(code) {
            self.find_registers(code, used);
        }
        let (Some(home), mut is_whole) = (home, true) else { return false };
        for &mut (register, ref mut position) in used.registers.iter_mut() {
            match home.variables.get_near(&code.registers[register].name, position).and_then(Slot::share) {
                Some(variable) => {
                    variable.is_declared.set(true);
                    locals[register].fill(Slot::shared(variable, Binding::Link));
                }
                None => is_whole = false,
            }
        }
        is_whole
    }

    #[cold]
    fn find_registers(&self, code: &Rc<Bytecode>, used: &mut Used) {
        let named = self.names.iter().filter_map(|name| code.local_register(name));
        let registers = named.filter(|&register| register >= code.parameter_count).zip(0..);
        *used = Used { code: Rc::downgrade(code), registers: Buffer::collect_overdrawing(registers) };
    }
}

impl Interp {
    /// Makes and links the variables that [`Declared::link`] has left out. The code's registers start at `base`.
    #[inline(never)]
    pub(super) fn make_declared_variables(
        &mut self,
        declared: &Declared,
        code: &Bytecode,
        namespace: NamespaceId,
        base: usize,
    ) {
        // Making a variable may run a trace of the host's, and so this very method.
        let registers = declared.used.borrow().registers.clone();
        for &(register, _) in registers.iter() {
            let name = VariableName::whole(code.registers[register].name.clone());
            if self.state.fiber.registers[base + register].is_unset()
                && let Ok(variable) =
                    budget::overdrawing(|| self.variable_in_namespace(namespace, name, "access"))
            {
                variable.is_declared.set(true);
                self.state.fiber.registers[base + register] = Slot::shared(variable, Binding::Link);
            }
        }
    }
}
