//! The variables of its namespace that a method sees without naming them in `variable`.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use crate::base::value::Binding;
use crate::engine::compile::Bytecode;
use crate::engine::interp::State;
use crate::engine::namespace::Namespace;
use crate::engine::variable::{Home, Slot};
use crate::{Buffer, Interp, NamespaceId, Text, budget};

pub(crate) struct Declared {
    pub(crate) names: Rc<Buffer<Text>>,
    used: RefCell<Used>,
}

/// The registers that the method's latest code has for some of them.
#[derive(Default)]
struct Used {
    code: Weak<Bytecode>,
    registers: Rc<Buffer<Use>>,
}

/// A register, its name, and the position at which its variable was last found in a namespace.
#[derive(Clone)]
pub(super) struct Use {
    pub(super) register: u32,
    name: Text,
    position: Cell<u32>,
}

impl Use {
    #[inline(always)]
    pub(super) fn slot_in<'a>(&self, home: &'a Namespace) -> Option<&'a Slot> {
        home.variables.get_near(&self.name, &self.position)
    }

    /// Links the unset `local`, if its variable is a shared one already.
    #[inline(always)]
    pub(super) fn link(&self, home: &Namespace, local: &mut Slot) -> Option<()> {
        let variable = self.slot_in(home)?.share()?;
        variable.is_declared.set(true);
        local.fill(Slot::shared(variable, Binding::Link));
        Some(())
    }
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
        for used in used.registers.iter() {
            is_whole &= used.link(home, &mut locals[used.register as usize]).is_some();
        }
        is_whole
    }

    /// The registers that `code`, which has just been linked, has for them.
    pub(super) fn uses(&self, code: &Rc<Bytecode>) -> Option<Buffer<Use>> {
        let used = self.used.borrow();
        (used.code.as_ptr() == Rc::as_ptr(code))
            .then(|| Buffer::collect_overdrawing(used.registers.iter().cloned()))
    }

    #[cold]
    fn find_registers(&self, code: &Rc<Bytecode>, used: &mut Used) {
        let named = self.names.iter().filter_map(|name| code.local_register(name));
        let registers = named.filter(|&register| register >= code.parameter_count);
        let registers = registers.map(|register| Use {
            register: register as u32,
            name: code.registers[register].name.clone(),
            position: Cell::new(0),
        });
        *used =
            Used { code: Rc::downgrade(code), registers: Rc::new(Buffer::collect_overdrawing(registers)) };
    }
}

impl Interp {
    /// Makes and links the variables that [`Declared::link`] has left out. The code's registers start at `base`.
    #[inline(never)]
    pub(super) fn make_declared_variables(
        &mut self,
        declared: &Declared,
        namespace: NamespaceId,
        base: usize,
    ) {
        let State { namespaces, fiber, .. } = &mut *self.state;
        let is_global = namespace == namespaces.global();
        let Some(home) = namespaces.get_mut(namespace) else { return };
        // A fork may run this method while making a variable is paused, and then replaces these.
        let uses = declared.used.borrow().registers.clone();
        budget::overdrawing(|| {
            if home.variables.is_empty() {
                let _ = home.variables.reserve(uses.len());
            }
            for Use { register, name, .. } in uses.iter() {
                let slot = &mut fiber.registers[base + *register as usize];
                if slot.is_unset()
                    && let Ok(variable) = home.variables.promote(
                        name,
                        if is_global { Home::Global } else { Home::Namespace },
                        false,
                    )
                {
                    slot.link_plainly(variable, true);
                }
            }
        });
    }
}
