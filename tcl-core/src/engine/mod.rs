//! Interpreters, what their names mean, the compiler and the VM. It knows no family of built-ins.

pub(crate) mod builtin;
pub(crate) mod command;
pub(crate) mod compile;
pub(crate) mod event;
pub(crate) mod interp;
pub(crate) mod namespace;
pub(crate) mod saving;
pub(crate) mod source;
pub(crate) mod variable;
pub(crate) mod vm;
