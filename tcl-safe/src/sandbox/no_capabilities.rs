//! What stands for files and streams when the `chan` feature is off: there are none to grant.

use tcl_core::state::Writer;
use tcl_core::{Interp, InterpId, Result};

use super::Error;

#[derive(Default)]
pub(super) struct Capabilities {}

#[derive(Clone, Debug)]
pub(super) struct Attachments;

pub(super) fn equip(_: &mut Interp) -> Result<()> {
    Ok(())
}

impl Capabilities {
    pub(super) fn grant(self, _: &mut Interp) -> Result<Attachments, Error> {
        Ok(Attachments)
    }
}

impl Attachments {
    pub(super) fn attach(&self, _: &mut Interp) -> Result<Self, Error> {
        Ok(Self)
    }

    pub(super) fn blank(&self) -> Self {
        Self
    }

    pub(super) fn has_streams(&self) -> bool {
        false
    }

    pub(super) fn flush(&self, _: &mut Interp) -> Result<()> {
        Ok(())
    }
}

pub(super) fn omit_channels(_: &Attachments, _: &mut Writer<'_>, _: &Interp, _: InterpId) -> Result<()> {
    Ok(())
}
