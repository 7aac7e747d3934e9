//! The directories that a host has granted, and the names that scripts have for them.

use std::io;
use std::os::fd::OwnedFd;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use rustix::fs::{AtFlags, CWD};
use tcl_core::{Extension, Interp, Result, Text};

use super::super::open_at;
use super::super::status::{Identity, Status};
use super::walk::SEARCH;
use crate::fs::names::below;
use crate::system::native;
use crate::{Access, Direction};

/// Where the directories that the host gave no absolute name have one.
const UNNAMED: &str = "/granted";

/// The directories that an interpreter may use, each under a name of the host's choosing.
///
/// The directories are held open, and every path is followed from one of them a part at a time, so
/// that `..`, absolute paths and symbolic links cannot lead out. The innermost granted directory
/// that a path leads into decides what may be done there. Pipes and devices cannot be opened.
#[derive(Clone, Debug, Default)]
pub struct Directories {
    grants: Rc<[Grant]>,
    /// Where `cd` has moved to.
    pub(super) current: Option<Rc<str>>,
    /// Each open file holds a weak count.
    pub(super) open_files: Rc<()>,
}

#[derive(Clone, Debug)]
pub(super) struct Grant {
    /// As the host spelled it, less any `.`.
    name: String,
    /// Its absolute path in the tree that scripts see. That of the root is empty.
    home: String,
    /// Whether the name means this directory to the host's other programs too.
    has_real_name: bool,
    pub(super) directory: Rc<OwnedFd>,
    pub(super) access: Access,
    /// The directory, and each one above it.
    lineage: Rc<[Identity]>,
}

impl Directories {
    /// No directories.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets scripts use the directory at `path` by paths that start with `name`. The first grant is
    /// also where any other relative path starts.
    ///
    /// `pwd` and `file normalize` spell a relative `name` as the absolute one of an equal grant, if
    /// there is one, and otherwise put it below `/granted`.
    ///
    /// # Errors
    /// Fails when the directory cannot be opened.
    pub fn grant(
        &mut self,
        name: impl AsRef<Path>,
        path: impl AsRef<Path>,
        access: Access,
    ) -> io::Result<()> {
        let directory = Rc::new(open_at(CWD, path.as_ref(), SEARCH, 0)?);
        let lineage = lineage(&directory)?;
        let name: PathBuf = name.as_ref().components().filter(|&part| part != Component::CurDir).collect();
        let has_real_name = name.is_absolute()
            && Status::at(CWD, &name, AtFlags::empty()).is_ok_and(|status| status.identity() == lineage[0]);
        let name = native::name_characters(name.as_os_str()).collect();
        let added = Grant { name, home: String::new(), has_real_name, directory, access, lineage };
        let all = || self.grants.iter().chain([&added]);
        let housed = all()
            .enumerate()
            .map(|(number, grant)| Grant { home: grant.home(number, all()), ..grant.clone() });
        self.grants = housed.collect();
        Ok(())
    }

    /// Gives the current interpreter, and copies of it, an `open`, `source`, `file`, `glob`, `cd` and
    /// `pwd` that see these directories and nothing else.
    ///
    /// # Errors
    /// Fails when the commands do not fit the budget.
    pub fn install(self, interp: &mut Interp) -> Result<()> {
        *interp.extension_mut::<Self>() = self;
        interp.install(crate::fs::GRANTED_COMMANDS)
    }

    /// Where relative paths start until `cd` says otherwise.
    pub(super) fn start(&self) -> &str {
        let first = self.grants.iter().find(|grant| grant.name.is_empty()).or(self.grants.first());
        first.map_or("/", Grant::shown_home)
    }

    pub(super) fn first_writable(&self) -> Option<&str> {
        self.grants.iter().find(|grant| grant.is_writable()).map(Grant::shown_home)
    }

    /// `path` from the root. The longest name that it begins with stands for that grant's home.
    pub(super) fn absolute(&self, path: &str) -> Result<Text> {
        let is_absolute = path.starts_with('/');
        if let Some(current) = self.current.as_deref().filter(|_| !is_absolute) {
            return below(current, path);
        }
        let alike = self.grants.iter().filter(|grant| grant.name.starts_with('/') == is_absolute);
        let named = alike.filter_map(|grant| Some((grant, after(path, &grant.name)?)));
        match named.max_by_key(|(grant, _)| (grant.name.len(), grant.is_writable())) {
            Some((grant, rest)) => below(grant.shown_home(), rest),
            None if is_absolute => Text::new(path),
            None => below(self.start(), path),
        }
    }

    /// The grant whose home is `path`: of several, the one that allows more.
    pub(super) fn housed_at(&self, path: &str) -> Option<&Grant> {
        self.grants.iter().filter(|grant| grant.home == path).max_by_key(|grant| grant.is_writable())
    }

    /// All that is allowed in a directory, if it is itself granted.
    pub(super) fn access_to(&self, directory: Identity) -> Option<Access> {
        let grants = self.grants.iter().filter(|grant| grant.lineage[0] == directory);
        let access: Access = grants.flat_map(|grant| grant.access.directions()).collect();
        (access != Access::NONE).then_some(access)
    }

    /// Whether a directory is granted, or has one that is somewhere below it.
    pub(super) fn holds_grant(&self, directory: Identity) -> bool {
        self.grants.iter().any(|grant| grant.lineage.contains(&directory))
    }

    /// Whether other programs, too, would find that an absolute path begins in a granted directory.
    pub(super) fn begins_with_real_name(&self, path: &str) -> bool {
        self.grants.iter().any(|grant| grant.has_real_name && after(path, &grant.name).is_some())
    }
}

impl Extension for Directories {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(Self { open_files: Rc::default(), ..self.clone() }))
    }
}

impl Grant {
    fn is_writable(&self) -> bool {
        self.access.allows(Direction::Write)
    }

    fn climbs(&self) -> bool {
        self.name.split('/').any(|part| part == "..")
    }

    fn home<'a>(&'a self, number: usize, all: impl Iterator<Item = &'a Self>) -> String {
        let equals = all.filter(|other| (other.lineage[0], other.access) == (self.lineage[0], self.access));
        let home = match [self]
            .into_iter()
            .chain(equals)
            .find(|grant| grant.name.starts_with('/') && !grant.climbs())
        {
            Some(grant) => grant.name.clone(),
            None if self.climbs() => format!("{UNNAMED}{number}"),
            None => format!("{UNNAMED}/{}", self.name),
        };
        home.trim_end_matches('/').to_owned()
    }

    fn shown_home(&self) -> &str {
        if self.home.is_empty() { "/" } else { &self.home }
    }
}

/// What follows `name` in `path`, if that begins with the same parts.
fn after<'a>(path: &'a str, name: &str) -> Option<&'a str> {
    let mut rest = path;
    for wanted in name.split('/').filter(|part| !part.is_empty()) {
        let mut part = "";
        while matches!(part, "" | ".") && !rest.is_empty() {
            (part, rest) = rest.split_once('/').unwrap_or((rest, ""));
        }
        if part != wanted {
            return None;
        }
    }
    Some(rest.trim_start_matches('/'))
}

/// It ends at the root, or below a directory that may not be searched.
fn lineage(directory: &Rc<OwnedFd>) -> io::Result<Rc<[Identity]>> {
    let first = (directory.clone(), Status::of(directory)?.identity());
    let line = std::iter::successors(Some(first), |(directory, identity)| {
        let parent = open_at(directory, Path::new(".."), SEARCH, 0).ok()?;
        let above = Status::of(&parent).ok()?.identity();
        (above != *identity).then(|| (Rc::new(parent), above))
    });
    Ok(line.map(|(_, identity)| identity).collect())
}
