//! The sandbox that `--safe` and its options describe.

use std::path::{Component, Path};

use tcl_safe::{Builder, Error, Limits, Sandbox, Usage};

use crate::arguments::{Arguments, SandboxSettings};

pub fn build(arguments: &Arguments) -> Result<Sandbox, Error> {
    let settings = &arguments.sandbox;
    let limits = limits_left(settings, Usage::default());
    let mut builder =
        Sandbox::builder().inherit_streams().limits(limits).order(arguments.order.unwrap_or_default());
    #[cfg(feature = "json")]
    {
        builder = builder.setup(|interp| {
            interp.offer_json();
            Ok(())
        });
    }
    #[cfg(feature = "jit")]
    {
        let choice = super::native_code::choice(arguments);
        builder = builder.setup(move |interp| {
            interp.set_native_code(choice);
            Ok(())
        });
    }
    for directory in &settings.grants {
        builder = grant(builder, directory.path.as_ref(), directory.is_writable);
    }
    settings.package_paths.iter().fold(builder, Builder::package_path).build()
}

/// The limits less what has been `spent`, since they are for the whole run and not for each call.
pub fn limits_left(settings: &SandboxSettings, spent: Usage) -> Limits {
    Limits::new()
        .time(settings.time.map(|time| time.saturating_sub(spent.time)))
        .memory(settings.memory)
        .work(settings.work.map(|units| units.saturating_sub(spent.work)))
        .commands(settings.commands.map(|count| count.saturating_sub(spent.commands)))
        .disk(settings.disk.map(|bytes| bytes as u64))
}

/// The script can name a directory as the command line does, or by its absolute path.
fn grant(builder: Builder, path: &Path, is_writable: bool) -> Builder {
    let absolute = std::path::absolute(path).ok().filter(|absolute| absolute != path);
    // `pwd` and `file normalize` need a name without `..`.
    let climbs = path.components().any(|part| part == Component::ParentDir);
    let direct = path.canonicalize().ok().filter(|_| climbs);
    std::iter::once(path).chain(absolute.as_deref()).chain(direct.as_deref()).fold(
        builder,
        |builder, name| {
            if is_writable { builder.allow_write(name, path) } else { builder.allow_read(name, path) }
        },
    )
}
