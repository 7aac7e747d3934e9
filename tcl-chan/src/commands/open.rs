//! The `open` command, and its ways to spell an access mode.

use std::path::Path;

use rustix::fs::{self, Mode, OFlags};
use tcl_core::{Error, Interp, Result, Value};

use crate::{Access, Channel, FdDriver, posix};

const DEFAULT_PERMISSIONS: i32 = 0o666;

/// The `access` argument of `open`.
pub(crate) struct OpenMode {
    pub(crate) access: Access,
    pub(crate) flags: OFlags,
    pub(crate) starts_at_end: bool,
    pub(crate) is_binary: bool,
}

impl OpenMode {
    pub(crate) fn parse(word: &Value) -> Result<Self> {
        let text = word.text()?;
        if text.starts_with(|first: char| first.is_ascii_lowercase()) {
            return Self::from_letters(&text)
                .ok_or_else(|| Error::new(format!("illegal access mode \"{text}\"")));
        }
        let flags = word.to_list().map_err(|error| {
            error.with_context(format_args!("while processing open access modes \"{text}\""))
        })?;
        Self::from_flags(&flags)
    }

    fn from_letters(letters: &str) -> Option<Self> {
        let (access, flags) = match letters.bytes().next()? {
            b'r' => (Access::READ, OFlags::empty()),
            b'w' => (Access::WRITE, OFlags::CREATE | OFlags::TRUNC),
            b'a' => (Access::WRITE, OFlags::CREATE | OFlags::APPEND),
            _ => return None,
        };
        let mode = |access, is_binary| {
            // `a+` starts at the end, but then writes wherever the script has moved to.
            let kept = if access == Access::READ_WRITE { flags - OFlags::APPEND } else { flags };
            Some(Self { access, flags: kept, starts_at_end: flags.contains(OFlags::APPEND), is_binary })
        };
        match &letters[1..] {
            "" => mode(access, false),
            "b" => mode(access, true),
            "+" => mode(Access::READ_WRITE, false),
            "b+" | "+b" => mode(Access::READ_WRITE, true),
            _ => None,
        }
    }

    fn from_flags(words: &[Value]) -> Result<Self> {
        let mut mode =
            Self { access: Access::NONE, flags: OFlags::empty(), starts_at_end: false, is_binary: false };
        for word in words {
            match &*word.text()? {
                "RDONLY" => mode.access = Access::READ,
                "WRONLY" => mode.access = Access::WRITE,
                "RDWR" => mode.access = Access::READ_WRITE,
                "APPEND" => (mode.flags, mode.starts_at_end) = (mode.flags | OFlags::APPEND, true),
                "BINARY" => mode.is_binary = true,
                "CREAT" => mode.flags |= OFlags::CREATE,
                "EXCL" => mode.flags |= OFlags::EXCL,
                "NOCTTY" => mode.flags |= OFlags::NOCTTY,
                "NONBLOCK" => mode.flags |= OFlags::NONBLOCK,
                "TRUNC" => mode.flags |= OFlags::TRUNC,
                other => {
                    return Err(Error::new(format!(
                        "invalid access mode \"{other}\": must be RDONLY, WRONLY, RDWR, APPEND, BINARY, CREAT, \
                         EXCL, NOCTTY, NONBLOCK, or TRUNC"
                    )));
                }
            }
        }
        if mode.access == Access::NONE {
            return Err(Error::new("access mode must include either RDONLY, WRONLY, or RDWR"));
        }
        Ok(mode)
    }
}

pub(super) fn open(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = args[0].text()?;
    let permissions = args.get(2).map_or(Ok(DEFAULT_PERMISSIONS), Value::to_i32)?;
    let mode = OpenMode::parse(args.get(1).unwrap_or(&"r".into()))?;
    let channel = match name.strip_prefix('|') {
        #[cfg(feature = "process")]
        Some(words) => crate::process::open_pipeline(interp, &Value::string(words)?.to_list()?, mode.access)?,
        _ => open_path(interp, &name, &crate::system::paths::resolve(&name)?, &mode, permissions)?,
    };
    if mode.is_binary {
        channel.configure(interp, "-translation", "binary")?;
    }
    Ok(channel.into())
}

/// Opens the file at `path`, which the script calls `name`.
fn open_path(
    interp: &mut Interp,
    name: &str,
    path: &Path,
    mode: &OpenMode,
    permissions: i32,
) -> Result<Channel> {
    if name.contains('\0') {
        return Err(Error::new(format!("couldn't open \"{name}\": filename is invalid on this platform")));
    }
    let direction = match mode.access {
        Access::READ => OFlags::RDONLY,
        Access::WRITE => OFlags::WRONLY,
        _ => OFlags::RDWR,
    };
    let file =
        fs::open(path, mode.flags | direction | OFlags::CLOEXEC, Mode::from_bits_truncate(permissions as _))
            .map_err(|cause| posix::error(format_args!("couldn't open \"{name}\""), cause))?;
    if mode.starts_at_end {
        // A pipe or terminal has no end to go to.
        let _ = fs::seek(&file, fs::SeekFrom::End(0));
    }
    Channel::open_file(interp, mode.access, FdDriver::new(file))
}
