//! Keeping the links that a script makes or moves inside the granted directories.
//!
//! No link leads a script out. But the host's other programs may follow the links that it leaves behind.

use rustix::fs::OFlags;
use rustix::io::Errno;
use tcl_core::{Buffer, Result};

use super::super::names_in;
use super::Directories;
use super::walk::{LastLink, Place, Stop};
use crate::fs::names::below;

impl Directories {
    /// Whether a link, in a folder `depth` below its granted directory, points no higher than that.
    /// A `..` after a name does not count as safe, since the name may become a link.
    pub(super) fn stays_inside(&self, target: &str, depth: usize) -> bool {
        let parts = || target.split('/').filter(|part| !matches!(*part, "" | "."));
        let climbs = parts().take_while(|&part| part == "..").count();
        let starts_inside = if target.starts_with('/') {
            climbs == 0 && self.begins_with_real_name(target)
        } else {
            climbs <= depth
        };
        starts_inside && parts().skip(climbs).all(|part| part != "..")
    }

    /// Fails if putting `from` in a folder of `new_depth` would turn a link in it to point outside.
    pub(super) fn check_links_move(&self, from: &Place, new_depth: usize) -> Result<(), Stop> {
        let rise = from.folder.depth.saturating_sub(new_depth);
        if rise == 0 {
            return Ok(());
        }
        let mut pending = Buffer::from_slice(std::slice::from_ref(&from.path))?;
        while let Some(path) = pending.pop() {
            let place = self.locate(&path, LastLink::Kept)?;
            let (status, depth) = (place.existing()?, place.folder.depth);
            if status.is_directory() {
                for name in names_in(place.open(OFlags::DIRECTORY, 0), &|_| Ok(true))??.iter() {
                    pending.push(below(&path, name)?)?;
                }
            } else if status.is_link() {
                let target = place.link_target()?;
                if self.stays_inside(&target, depth)
                    && !self.stays_inside(&target, depth.saturating_sub(rise))
                {
                    return Err(Errno::ACCESS.into());
                }
            }
        }
        Ok(())
    }
}
