//! The sandbox that `--safe` and its options describe.

use std::path::Path;

use tcl_safe::{Builder, Error, Limits, Sandbox};

use crate::arguments::Arguments;

pub fn build(arguments: &Arguments) -> Result<Sandbox, Error> {
    let settings = &arguments.sandbox;
    let limits = Limits::new()
        .time(settings.time)
        .memory(settings.memory)
        .work(settings.work)
        .commands(settings.commands);
    let mut builder =
        Sandbox::builder().inherit_streams().limits(limits).order(arguments.order.unwrap_or_default());
    #[cfg(feature = "json")]
    {
        builder = builder.setup(|interp| {
            interp.offer_json();
            Ok(())
        });
    }
    for directory in &settings.grants {
        builder = grant(builder, directory.path.as_ref(), directory.is_writable);
    }
    settings.package_paths.iter().fold(builder, Builder::package_path).build()
}

/// The script can name a directory as the command line does, or by its absolute path.
fn grant(builder: Builder, path: &Path, is_writable: bool) -> Builder {
    let absolute = std::path::absolute(path).ok().filter(|absolute| absolute != path);
    std::iter::once(path).chain(absolute.as_deref()).fold(builder, |builder, name| {
        if is_writable { builder.allow_write(name, path) } else { builder.allow_read(name, path) }
    })
}
