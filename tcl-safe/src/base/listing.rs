//! The child's `glob`, which lists only directories on its access path.

use std::path::Path;

use tcl_core::{Buffer, Error, Interp, Result, Step, Text, Value, budget, glob};

use super::access::{AccessPath, names_in};
use super::aliases::refuse;
use super::fault::{Fault, Refusal};
use super::{Child, Settings};

/// The search for packages looks one level down, and is the only one that may.
const PACKAGE_SEARCH: (&str, &str) = ("*", "pkgIndex.tcl");

#[derive(Default)]
struct Request {
    directory: Option<Text>,
    patterns: Buffer<Text>,
    /// Tests of which a name has to pass one, if there are any.
    kinds: Buffer<fn(&Path) -> bool>,
    is_quiet: bool,
    wants_tails: bool,
}

impl Request {
    fn parse(mut args: &[Value]) -> Result<Self> {
        let (mut request, mut joins) = (Self::default(), false);
        while let [option, rest @ ..] = args
            && let option = option.text()?
            && option.starts_with('-')
        {
            args = rest;
            match (option.as_str(), rest) {
                ("--", _) => break,
                ("-join", _) => joins = true,
                ("-nocomplain", _) => request.is_quiet = true,
                ("-tails", _) => request.wants_tails = true,
                ("-directory", [directory, rest @ ..]) => {
                    (request.directory, args) = (Some(directory.text()?), rest)
                }
                ("-types" | "-type", [kinds, rest @ ..]) => {
                    request.kinds = Buffer::collect(kinds.to_list()?.iter().map(kind_test))?;
                    args = rest;
                }
                _ => return Err(Fault::GlobOption(option).into()),
            }
        }
        request.patterns = Buffer::collect(args.iter().map(Value::text))?;
        if joins {
            let mut joined = Value::EMPTY;
            for (position, piece) in args.iter().enumerate() {
                joined.append_str(if position == 0 { "" } else { "/" })?;
                joined.append(piece)?;
            }
            request.patterns = Buffer::from_slice(&[joined.text()?])?;
        }
        Ok(request)
    }

    /// Adds the matches of `pattern` to `found`, unless it leads off the access path.
    fn search(
        &self,
        access_path: &AccessPath,
        pattern: &str,
        found: &mut Buffer<Value>,
    ) -> Result<Option<Refusal>> {
        let Some(directory) = &self.directory else { return Ok(Some(Refusal::NoDirectory)) };
        let (inner, tail) = pattern.rsplit_once('/').unwrap_or(("", pattern));
        let root = match access_path.directory(directory) {
            Ok(_) if pattern.starts_with('/') => return Ok(Some(Refusal::BadCharacters("/".into()))),
            Ok(root) => root,
            Err(refusal) => return Ok(Some(refusal)),
        };
        let homes = if (inner, tail) == PACKAGE_SEARCH {
            let listed = names_in(&root)?.into_iter().filter(|name| access_path.lists(&root.join(name)));
            Buffer::collect(listed.map(Ok))?
        } else if let Err(refusal) = access_path.directory(&format!("{directory}/{inner}")) {
            return Ok(Some(refusal));
        } else {
            Buffer::from_slice(&[inner.to_owned()])?
        };
        for home in homes.iter() {
            for name in names_in(&root.join(home))? {
                // Each test asks the file system.
                budget::work(100 * self.kinds.len())?;
                let is_visible = !name.starts_with('.') || tail.starts_with('.');
                let relative = Path::new(home).join(&name);
                let is_of_kind =
                    || self.kinds.is_empty() || self.kinds.iter().any(|test| test(&root.join(&relative)));
                if is_visible && glob::matches(tail, &name)? && is_of_kind() {
                    let shown = Path::new(if self.wants_tails { "" } else { directory }).join(&relative);
                    found.push(shown.display().to_string().into())?;
                }
            }
        }
        Ok(None)
    }
}

fn kind_test(word: &Value) -> Result<fn(&Path) -> bool> {
    match word.text()?.as_str() {
        "d" => Ok(Path::is_dir),
        "f" => Ok(Path::is_file),
        "l" => Ok(Path::is_symlink),
        other => Err(Fault::GlobOption(format!("-types {other}").into()).into()),
    }
}

pub(super) fn glob(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let child = Child::managed(interp, &args[0])?;
    let mut found = Buffer::new();
    // The child pays, since it chooses how much there is to do.
    let outcome = interp.with_interp(child.id, |child| {
        let request = Request::parse(&args[1..])?;
        let settings = child.extension::<Settings>().ok_or(Fault::Denied)?;
        for pattern in request.patterns.iter() {
            budget::work(100 + pattern.len())?;
            if let Some(refusal) = request.search(&settings.access_path, pattern, &mut found)?
                && !request.is_quiet
            {
                return Ok((Some(refusal), false));
            }
        }
        Ok::<_, Error>((None, request.is_quiet))
    });
    match outcome.ok_or(Fault::Denied)?? {
        (Some(refusal), _) => Err(refuse(interp, &child, &refusal)),
        (None, false) if found.is_empty() => Err(Fault::NoMatch.into()),
        (None, _) => Ok(Value::from(found).into()),
    }
}
