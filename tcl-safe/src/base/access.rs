//! The access path: the directories that a child may read from, and the tokens that stand for them.

#![expect(
    clippy::disallowed_types,
    clippy::disallowed_methods,
    reason = "the parent's directories and their files; each use by a child is checked"
)]

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use tcl_core::{Extension, Interp, Result, Table, Text, Value, budget};

use super::fault::Refusal;

/// No real path is longer, and a child could make one of any size.
const LONGEST_PATH: usize = 4096;

#[derive(Default)]
pub(super) struct AccessPath {
    /// The directories as they were given.
    entries: Table<Entry>,
    /// Where they led. A search for packages asks about each directory that it meets.
    absolute: HashSet<PathBuf>,
}

struct Entry {
    position: usize,
    /// Where the name led when it was added, whatever the working directory is now.
    absolute: PathBuf,
}

pub(super) fn token(position: usize) -> Value {
    format!("$p(:{position}:)").into()
}

impl AccessPath {
    /// `given`, or if that is empty what the current interpreter auto-loads from; and then its module
    /// directories, whose tokens are returned too.
    pub(super) fn assemble(interp: &mut Interp, given: &Value) -> Result<(Self, Vec<Value>)> {
        let mut path = Self::default();
        for directory in given.to_list()?.iter() {
            path.add(directory.text()?)?;
        }
        if path.entries.is_empty() {
            complete_auto_path(interp)?;
            let library = global_if_set(interp, "::tcl_library")?;
            let auto_path = global_if_set(interp, "::auto_path")?.unwrap_or_default().to_list()?;
            for directory in library.iter().chain(auto_path.iter()) {
                let directory = directory.text()?;
                path.add(directory.clone())?;
                subdirectories(&directory)?.into_iter().try_for_each(|below| path.add(below).map(drop))?;
            }
        }
        let roots = match interp.find_command("::tcl::tm::list") {
            Some(_) => interp.invoke(&["::tcl::tm::list".into()])?,
            None => Value::EMPTY,
        };
        let mut pending = roots.to_list()?.iter().map(Value::text).collect::<Result<Vec<_>>>()?;
        let modules = pending.iter().map(|root| path.add(root.clone())).collect::<Result<_>>()?;
        let mut seen = HashSet::new();
        while let Some(directory) = pending.pop() {
            // Links may lead in a circle.
            if Path::new(&*directory).canonicalize().is_ok_and(|real| seen.insert(real)) {
                for below in subdirectories(&directory)? {
                    path.add(below.clone())?;
                    pending.push(below);
                }
            }
        }
        Ok((path, modules))
    }

    /// Returns the directory's token.
    pub(super) fn add(&mut self, directory: Text) -> Result<Value> {
        let position = self.entries.len();
        let entry = || Entry { position, absolute: absolute(&directory) };
        let entry = self.entries.get_or_insert_with(&directory, entry)?;
        self.absolute.insert(entry.absolute.clone());
        Ok(token(entry.position))
    }

    pub(super) fn token_of(&self, directory: &Text) -> Option<Value> {
        self.entries.get(directory).map(|entry| token(entry.position))
    }

    pub(super) fn directories(&self) -> Result<Value> {
        Value::list(self.entries.keys())
    }

    pub(super) fn tokens(&self) -> Result<Value> {
        Value::list((0..self.entries.len()).map(token))
    }

    /// The real path for a child's `name`, which may start with a token.
    fn translate(&self, name: &str) -> Result<PathBuf, Refusal> {
        if name.len() > LONGEST_PATH || name.contains("..") || name.contains("::") {
            return Err(Refusal::BadCharacters(name[..name.floor_char_boundary(LONGEST_PATH)].to_owned()));
        }
        budget::accrue(self.entries.len() * 4);
        let Some((position, rest)) = name.strip_prefix("$p(:").and_then(|rest| rest.split_once(":)")) else {
            return Ok(name.into());
        };
        let entry = position.parse().ok().and_then(|position| self.entries.values().nth(position));
        match entry.filter(|_| rest.is_empty() || rest.starts_with('/')) {
            Some(entry) => Ok(entry.absolute.join(rest.trim_start_matches('/'))),
            None => Err(Refusal::Outside(name.to_owned())),
        }
    }

    pub(super) fn lists(&self, directory: &Path) -> bool {
        budget::accrue(4 + directory.as_os_str().len() / 8);
        self.absolute.contains(directory)
    }

    /// The real path of a directory that is on the access path.
    pub(super) fn directory(&self, name: &str) -> Result<PathBuf, Refusal> {
        let real = self.translate(name)?;
        if self.lists(&real) { Ok(real) } else { Err(Refusal::Outside(show(&real))) }
    }

    /// The real path of a name directly inside one of the directories. The file need not exist.
    pub(super) fn member(&self, name: &str) -> Result<PathBuf, Refusal> {
        let real = self.translate(name)?;
        match real.parent() {
            _ if real.is_dir() => Err(Refusal::Directory(show(&real))),
            Some(directory) if self.lists(directory) => Ok(real),
            _ => Err(Refusal::Outside(show(&real))),
        }
    }

    /// As [`member`](Self::member), for a plain file. A link has to end on the access path too.
    pub(super) fn file(&self, name: &str) -> Result<Text, Refusal> {
        let real = self.member(name)?;
        if !real.is_file() || is_index_of_c_tcl(&real) {
            return Err(Refusal::Missing(show(&real)));
        }
        if real.is_symlink() {
            let end = real.canonicalize().ok();
            let mut homes = self.entries.values().filter_map(|entry| entry.absolute.canonicalize().ok());
            if !homes.any(|home| end.as_deref().and_then(Path::parent) == Some(&home)) {
                return Err(Refusal::Outside(show(&real)));
            }
        }
        Ok(show(&real).into())
    }
}

/// Whether this interpreter's package indexes have been read for the Safe Base.
#[derive(Default)]
struct IndexesRead(bool);

impl Extension for IndexesRead {}

/// The index of a collection such as tcllib adds its directory to `auto_path`. In tclsh that has
/// happened by now, because the Safe Base itself requires a package.
fn complete_auto_path(interp: &mut Interp) -> Result<()> {
    const SEARCH: &str = "::tclPkgUnknown";
    let is_done = std::mem::replace(&mut interp.extension_mut::<IndexesRead>().0, true);
    if !is_done && interp.find_command(SEARCH).is_some() {
        interp.at_global_level(|interp| interp.invoke(&[SEARCH.into(), "Tcl".into()]))?;
    }
    Ok(())
}

/// The scripts of an installed Tcl lean on its C code, and the built-in library stands in for them.
fn is_index_of_c_tcl(file: &Path) -> bool {
    file.ends_with("tclIndex") && ["init.tcl", "tm.tcl"].iter().all(|name| file.with_file_name(name).exists())
}

fn show(path: &Path) -> String {
    path.display().to_string()
}

fn absolute(directory: &str) -> PathBuf {
    std::path::absolute(directory).unwrap_or_else(|_| directory.into())
}

fn global_if_set(interp: &mut Interp, name: &str) -> Result<Option<Value>> {
    interp.var_exists(name)?.then(|| interp.get_var(name)).transpose()
}

/// The names in a directory, in order. One that cannot be read has none.
pub(super) fn names_in(directory: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in directory.read_dir().into_iter().flatten().flatten() {
        budget::work(100)?;
        names.extend(entry.file_name().into_string());
    }
    names.sort_unstable();
    Ok(names)
}

fn subdirectories(directory: &str) -> Result<Vec<Text>> {
    let names = names_in(directory.as_ref())?.into_iter().filter(|name| !name.starts_with('.'));
    let paths = names.map(|name| Path::new(directory).join(name));
    Ok(paths.filter(|path| path.is_dir()).map(|path| show(&path).into()).collect())
}
