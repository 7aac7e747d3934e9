//! File commands that reach only the directories a host has granted.

mod file;
mod glob;

use std::io;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use cap_std::ambient_authority;
use cap_std::fs::{Dir, File, OpenOptions, OpenOptionsExt};
use rustix::fs::OFlags;
use rustix::io::Errno;
use tcl_core::{Builtin, Extension, Interp, Result, Step, Value, budget};

use super::source;
use crate::commands::open::OpenMode;
use crate::system::SYSTEM_CALL;
use crate::{Access, Channel, Direction, FdDriver, posix};

/// How many files one interpreter may hold open, so that it cannot use up the host's descriptors.
const MAX_OPEN_FILES: usize = 64;
const MAX_PATH_BYTES: usize = 4096;

static COMMANDS: &[Builtin] = &[
    Builtin::ensemble("file", "::tcl::file", file::SUBCOMMANDS),
    Builtin::plain("glob", "?switches? ?pattern ...?", glob::glob),
    Builtin::plain("open", "fileName ?access?", open),
    Builtin::control("source", "?-encoding name? fileName", source),
];

/// The directories that an interpreter may use, each under a name of the host's choosing.
///
/// The directories are held open, and every path is resolved beneath one of them, so that `..`,
/// absolute paths and symbolic links cannot lead out. Only regular files can be opened.
#[derive(Clone, Debug, Default)]
pub struct Directories {
    #[expect(clippy::disallowed_types, reason = "the host's grants")]
    grants: Vec<Grant>,
    /// Each open file holds a count.
    open_files: Rc<()>,
}

#[derive(Clone, Debug)]
struct Grant {
    name: PathBuf,
    directory: Rc<Dir>,
    access: Access,
}

impl Directories {
    /// No directories.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets scripts use the directory at `path` by paths that start with `name`. The first grant is
    /// also where any other relative path starts.
    ///
    /// # Errors
    /// Fails when the directory cannot be opened.
    pub fn grant(
        &mut self,
        name: impl AsRef<Path>,
        path: impl AsRef<Path>,
        access: Access,
    ) -> io::Result<()> {
        let directory = Rc::new(Dir::open_ambient_dir(path, ambient_authority())?);
        self.grants.push(Grant { name: without_dots(name.as_ref()), directory, access });
        Ok(())
    }

    /// Gives the current interpreter, and copies of it, an `open`, `source`, `file` and `glob` that
    /// see these directories and nothing else.
    ///
    /// # Errors
    /// Fails when the commands do not fit the budget.
    pub fn install(self, interp: &mut Interp) -> Result<()> {
        *interp.extension_mut::<Self>() = self;
        interp.install(COMMANDS)
    }
}

impl Extension for Directories {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(Self { grants: self.grants.clone(), open_files: Rc::default() }))
    }
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().filter(|&component| component != Component::CurDir).collect()
}

/// A path beneath a granted directory.
struct Place {
    directory: Rc<Dir>,
    path: PathBuf,
}

impl Place {
    /// The outer error is the budget's, and the inner one what the script is to be told.
    fn find(interp: &Interp, name: &str, wanted: Access) -> Result<io::Result<Self>> {
        budget::work(SYSTEM_CALL + name.len().min(MAX_PATH_BYTES))?;
        if name.len() > MAX_PATH_BYTES || name.is_empty() {
            return Ok(Err(if name.is_empty() { Errno::NOENT } else { Errno::NAMETOOLONG }.into()));
        }
        let path = without_dots(Path::new(name));
        let grants = interp.extension::<Directories>().map_or(&[][..], |directories| &directories.grants);
        let named = grants.iter().filter_map(|grant| Some((grant, path.strip_prefix(&grant.name).ok()?)));
        // The innermost grant decides, and of equal ones the one that allows more.
        let found = named.filter(|(_, rest)| rest.is_relative()).max_by_key(|(grant, _)| {
            (grant.name.components().count(), grant.access.allows(Direction::Write))
        });
        let found = found.or_else(|| Some((grants.first()?, path.as_path())).filter(|_| path.is_relative()));
        let allowed =
            found.filter(|(grant, _)| wanted.directions().all(|direction| grant.access.allows(direction)));
        Ok(allowed.ok_or_else(|| Errno::ACCESS.into()).map(|(grant, rest)| Self {
            directory: grant.directory.clone(),
            path: Path::new(".").join(rest).components().collect(),
        }))
    }

    fn open(&self, access: Access, flags: OFlags) -> io::Result<File> {
        let (is_written, is_new) =
            (access.allows(Direction::Write), flags.contains(OFlags::CREATE | OFlags::EXCL));
        let file = self.directory.open_with(
            &self.path,
            OpenOptions::new()
                .read(access.allows(Direction::Read))
                .write(is_written)
                .append(is_written && flags.contains(OFlags::APPEND))
                .truncate(flags.contains(OFlags::TRUNC))
                .create(flags.contains(OFlags::CREATE))
                .create_new(is_new)
                // Opening a pipe or a device could otherwise wait for ever.
                .custom_flags((OFlags::NONBLOCK | OFlags::NOCTTY).bits() as i32),
        )?;
        match file.metadata()? {
            status if status.is_file() => Ok(file),
            status => Err(if status.is_dir() { Errno::ISDIR } else { Errno::ACCESS }.into()),
        }
    }
}

/// Does `work` at the place that `name` means. `what` begins the message of a failure.
fn at<T>(
    interp: &Interp,
    what: &str,
    name: &Value,
    wanted: Access,
    work: impl FnOnce(&Place) -> io::Result<T>,
) -> Result<T> {
    let name = name.text()?;
    Place::find(interp, &name, wanted)?.and_then(|place| work(&place)).map_err(|cause| {
        // An attempt to leave the directory has no error number of its own.
        let cause = if cause.raw_os_error().is_none() { Errno::ACCESS.into() } else { cause };
        posix::error(format_args!("{what} \"{name}\""), cause)
    })
}

fn open(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let mode = OpenMode::parse(args.get(1).unwrap_or(&"r".into()))?;
    let changes_file = mode.flags.intersects(OFlags::CREATE | OFlags::TRUNC);
    let wanted = if changes_file { mode.access.with(Direction::Write) } else { mode.access };
    let lease = interp.extension_mut::<Directories>().open_files.clone();
    let mut file = at(interp, "couldn't open", &args[0], wanted, |place| {
        // Besides the open files' counts there are the interpreter's own, and this one.
        if Rc::strong_count(&lease) - 2 >= MAX_OPEN_FILES {
            return Err(Errno::MFILE.into());
        }
        place.open(mode.access, mode.flags).map(File::into_std)
    })?;
    if mode.starts_at_end {
        io::Seek::seek(&mut file, io::SeekFrom::End(0)).map_err(posix::bare_error)?;
    }
    // A descriptor's number would tell of the host's other files, and differ from run to run.
    let mut names = (0..).map(|number| format!("file{number}"));
    let name = names.find(|name| Channel::find(interp, name).is_err()).unwrap_or_default();
    let channel = Channel::open(interp, &name, mode.access, FdDriver::new(file).holding(lease))?;
    if mode.is_binary {
        channel.configure(interp, "-translation", "binary")?;
    }
    Ok(channel.into())
}

fn source(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (name, encoding) = source::parse_arguments(args)?;
    let file = at(interp, "couldn't read file", name, Access::READ, |place| {
        place.open(Access::READ, OFlags::empty())
    })?;
    let script = source::read_script_from(interp, file.into_std(), &name.text()?, encoding.as_deref())?;
    interp.begin_source(&script, name, false)
}
