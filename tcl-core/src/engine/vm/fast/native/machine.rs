//! Machine code, from Cranelift. Its pages are writable while it is made, and executable only after.
#![allow(unsafe_code)]

use std::rc::Rc;
use std::sync::OnceLock;

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::link::Link;
use super::profile::Profile;
use super::runtime::Function;
use super::translate::{Guessing, Translation, translate};
use crate::Charge;
use crate::engine::compile::Bytecode;

/// Code takes whole pages, and this is also ample for the records of a module.
const PAGE: usize = if cfg!(target_arch = "x86_64") { 4 << 10 } else { 16 << 10 };

/// One translation of a piece of bytecode. It holds that code's addresses, and those of this thread's meter.
pub(super) struct MachineCode {
    pub(super) function: Function,
    /// For each instruction, whether the function can be entered there.
    entries: Box<[bool]>,
    _links: Vec<Rc<Link>>,
    _pages: Pages,
    _charge: Charge,
}

struct Pages(Option<Box<JITModule>>);

impl Drop for Pages {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: machine code lives as long as its bytecode, which is kept alive while it runs.
            unsafe { module.free_memory() }
        }
    }
}

/// Whether there is a back end for this machine.
pub(super) fn is_available() -> bool {
    back_end().is_some()
}

fn back_end() -> Option<&'static OwnedTargetIsa> {
    static BACK_END: OnceLock<Option<OwnedTargetIsa>> = OnceLock::new();
    let find = || {
        // The translation knows only this layout of values.
        if !cfg!(all(target_pointer_width = "64", target_endian = "little")) {
            return None;
        }
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_alias_analysis", "false"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).ok()?;
        }
        cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
    };
    BACK_END.get_or_init(find).as_ref()
}

impl MachineCode {
    /// Gives `None` if the system refuses executable memory, or whoever paid for `code` cannot pay for it.
    pub(super) fn new(code: &Bytecode, profile: &Profile, guessing: Guessing) -> Option<Self> {
        let module = JITModule::new(JITBuilder::with_isa(back_end()?.clone(), default_libcall_names()));
        let mut pages = Pages(Some(Box::new(module)));
        let module = pages.0.as_mut()?;
        let mut context = module.make_context();
        let Translation { entries, links } =
            translate(code, profile, guessing, &mut context.func, module.target_config());
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let compiled = context.compile(module.isa(), &mut Default::default());
        debug_assert!(compiled.is_ok(), "{compiled:?}");
        // Every address is a constant in the code, so there is nothing to relocate.
        let buffer = &compiled.ok().filter(|compiled| compiled.buffer.relocs().is_empty())?.buffer;
        let size = buffer.data().len().next_multiple_of(PAGE);
        let charge = code.charge.spare_beside(
            PAGE + size + entries.len() + links.iter().map(|link| link.bytes()).sum::<usize>(),
        )?;
        module.define_function_bytes(id, buffer.alignment.into(), buffer.data(), &[]).ok()?;
        module.finalize_definitions().ok()?;
        // SAFETY: the translation has that signature, in the platform's calling convention.
        let function =
            unsafe { std::mem::transmute::<*const u8, Function>(module.get_finalized_function(id)) };
        Some(Self { function, entries, _links: links, _pages: pages, _charge: charge })
    }

    #[inline]
    pub(super) fn has_entry(&self, pc: u32) -> bool {
        self.entries[pc as usize]
    }
}
