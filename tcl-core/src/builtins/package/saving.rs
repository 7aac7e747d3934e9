//! Saving what an interpreter knows of packages.

use std::rc::Rc;

use super::version::Version;
use super::{Offer, Package, Registry};
use crate::base::stored::Decoder;
use crate::engine::saving::{Differences, Restorer, Saver};
use crate::{Interp, Result, Table, Text};

const PACKAGES: &str = "packages";

impl Package {
    fn provided_text(&self) -> Option<&Text> {
        self.provided.as_ref().map(Version::text)
    }

    fn offered(&self) -> impl Iterator<Item = [&Text; 2]> {
        self.offers.iter().map(|offer| [offer.version.text(), &offer.script])
    }
}

pub(crate) fn save(saver: &mut Saver<'_>) -> Result<()> {
    let none = Registry::default();
    let [present, base] = [saver.state, saver.base].map(|state| state.extension().unwrap_or(&none));
    let differences = Differences::between(
        base.packages.iter(),
        |name| base.packages.contains(name),
        Table::iter(&present.packages),
        |present, former| {
            Ok(present.provided_text() == former.provided_text() && present.offered().eq(former.offered()))
        },
    )?;
    let handler =
        Some(&present.unknown_handler).filter(|handler| !handler.is_identical(&base.unknown_handler));
    if differences.is_empty() && handler.is_none() && present.prefers_latest == base.prefers_latest {
        return Ok(());
    }
    let out = &mut saver.out;
    out.section(PACKAGES)?;
    out.flag(present.prefers_latest)?;
    out.optional_value(handler)?;
    out.count(differences.removed.len())?;
    differences.removed.iter().try_for_each(|name| out.text(name))?;
    out.count(differences.changed.len())?;
    for &(name, package, _) in differences.changed.iter() {
        out.text(name)?;
        out.optional_value(package.provided_text().map(Text::as_value))?;
        out.count(package.offers.len())?;
        package.offered().flatten().try_for_each(|text| out.text(text))?;
    }
    Ok(())
}

pub(crate) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp) -> Result<()> {
    let input = &mut restorer.input;
    if !input.section(PACKAGES) {
        return Ok(());
    }
    let registry = Registry::of(interp);
    registry.prefers_latest |= input.flag()?;
    if let Some(handler) = input.optional(Decoder::value)? {
        registry.unknown_handler = handler;
    }
    for _ in 0..input.count()? {
        Rc::make_mut(&mut registry.packages).remove(&input.text()?);
    }
    let version = |input: &mut Decoder<'_>| Version::parse(&input.value()?);
    for _ in 0..input.count()? {
        let package = registry.entry(&input.text()?)?;
        package.provided = input.optional(version)?;
        package.offers = input.list(|input| Ok(Offer { version: version(input)?, script: input.text()? }))?;
    }
    Ok(())
}
