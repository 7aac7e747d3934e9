//! Finding the file that `--state` names, and seeing that no granted directory lies on the way.

use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use super::Problem;
use crate::arguments::SandboxSettings;

const MOST_LINKS: usize = 40;

/// The path without links. The file need not exist, but its directory must.
///
/// A script must neither reach the file, nor be able to send the next run elsewhere by changing a link or
/// a directory on the way to it.
pub fn resolve(name: &Path, settings: &SandboxSettings) -> Result<PathBuf, Problem> {
    let granted = settings.grants.iter().map(|grant| (&grant.path, grant.is_writable));
    let granted = granted.chain(settings.package_paths.iter().map(|path| (path, false)));
    let granted: Vec<_> = granted
        .filter_map(|(path, is_writable)| Some((path, fs::metadata(path).ok()?, is_writable)))
        .collect();
    let refuse_within = |directory: &Path, only_writable: bool| {
        let above: Vec<Metadata> = directory.ancestors().filter_map(|path| fs::metadata(path).ok()).collect();
        let is_above =
            |grant: &Metadata| above.iter().any(|it| (it.dev(), it.ino()) == (grant.dev(), grant.ino()));
        let found = granted
            .iter()
            .find(|(_, grant, is_writable)| (*is_writable || !only_writable) && is_above(grant));
        found.map_or(Ok(()), |&(path, ..)| Err(Problem::Reachable(path.clone())))
    };

    let (mut path, mut rest, mut links) = (PathBuf::new(), std::path::absolute(name)?, 0);
    loop {
        let mut components = rest.components();
        let Some(component) = components.next() else { break };
        let mut after = components.as_path().to_owned();
        match component {
            Component::ParentDir => _ = path.pop(),
            Component::CurDir => {}
            Component::RootDir | Component::Prefix(_) => path.push(component),
            Component::Normal(entry) => {
                refuse_within(&path, true)?;
                path.push(entry);
                if let Ok(target) = fs::read_link(&path) {
                    links += 1;
                    path.pop();
                    after = target.join(after);
                }
            }
        }
        if links > MOST_LINKS {
            return Err(io::Error::from(rustix::io::Errno::LOOP).into());
        }
        rest = after;
    }
    refuse_within(path.parent().ok_or(Problem::Irregular)?, false)?;
    Ok(path)
}
