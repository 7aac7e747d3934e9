//! The `open` command, and its ways to spell an access mode.

use std::fs::File;
use std::io::{Seek, SeekFrom};

use rustix::fs::OFlags;
use rustix::io::Errno;
use tcl_core::{Error, Interp, Result, Text, Value, budget};

use super::backend::FileSystem;
use crate::{Access, Channel, posix};

const DEFAULT_PERMISSIONS: u32 = 0o666;

/// The `access` and `permissions` arguments of `open`.
pub(super) struct OpenMode {
    pub(super) access: Access,
    pub(super) flags: OFlags,
    pub(super) permissions: u32,
    pub(super) starts_at_end: bool,
    pub(super) is_binary: bool,
}

impl OpenMode {
    const BLANK: Self = Self {
        access: Access::NONE,
        flags: OFlags::empty(),
        permissions: DEFAULT_PERMISSIONS,
        starts_at_end: false,
        is_binary: false,
    };

    /// The flags, with that of the access.
    pub(super) fn all_flags(&self) -> OFlags {
        match self.access {
            Access::READ => self.flags | OFlags::RDONLY,
            Access::WRITE => self.flags | OFlags::WRONLY,
            _ => self.flags | OFlags::RDWR,
        }
    }

    /// Moves a file that has just been opened to where the script is to start.
    pub(super) fn positioned(&self, mut file: File) -> File {
        if self.starts_at_end {
            // A pipe or terminal has no end to go to.
            let _ = file.seek(SeekFrom::End(0));
        }
        file
    }

    fn parse(word: &Value) -> Result<Self> {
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
            Some(Self {
                access,
                flags: kept,
                starts_at_end: flags.contains(OFlags::APPEND),
                is_binary,
                ..Self::BLANK
            })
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
        let mut mode = Self::BLANK;
        for word in words {
            budget::work(2)?;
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

pub(super) fn open<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = args[0].text()?;
    let permissions =
        args.get(2).map_or(Ok(DEFAULT_PERMISSIONS), |word| word.to_i32().map(i32::cast_unsigned))?;
    let mode = OpenMode { permissions, ..OpenMode::parse(args.get(1).unwrap_or(&"r".into()))? };
    let channel = open_named(&F::of(interp), interp, &name, &mode)?;
    if mode.is_binary {
        channel.configure(interp, "-translation", "binary")?;
    }
    Ok(channel.into())
}

fn open_named(files: &dyn FileSystem, interp: &mut Interp, name: &Text, mode: &OpenMode) -> Result<Channel> {
    budget::work_bytes(name.len())?;
    let opened = match name.strip_prefix('|') {
        Some(_) if files.is_confined() => Err(Errno::ACCESS.into()),
        #[cfg(feature = "process")]
        Some(words) => {
            Ok(crate::process::open_pipeline(interp, &Value::string(words)?.to_list()?, mode.access)?)
        }
        _ if name.contains('\0') => {
            return Err(Error::new(format!(
                "couldn't open \"{name}\": filename is invalid on this platform"
            )));
        }
        _ => files.open_channel(interp, &files.path(name)?, mode)?,
    };
    opened.map_err(|cause| posix::error(format_args!("couldn't open \"{name}\""), cause))
}
