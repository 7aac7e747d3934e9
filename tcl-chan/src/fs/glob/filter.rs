//! The `-types` option of `glob`.

#![expect(clippy::disallowed_types, reason = "each of `TYPES` at most once")]

use std::path::Path;

use rustix::fs::Access;
use tcl_core::{Error, Result, Value, budget};

use crate::fs::inquire;

/// The letters for types, with the names that `file type` gives them.
const TYPES: [(&str, &str); 7] = [
    ("b", "blockSpecial"),
    ("c", "characterSpecial"),
    ("d", "directory"),
    ("f", "file"),
    ("l", "link"),
    ("p", "fifo"),
    ("s", "socket"),
];

/// A file passes if it has any of the types and all of the other properties.
pub(super) struct Filter {
    types: Vec<&'static str>,
    access: Access,
    pub(super) wants_hidden: bool,
    wants_read_only: bool,
}

impl Default for Filter {
    fn default() -> Self {
        Self { types: Vec::new(), access: Access::empty(), wants_hidden: false, wants_read_only: false }
    }
}

impl Filter {
    pub(super) fn parse(types: &Value) -> Result<Self> {
        let mut filter = Self::default();
        let mut has_mac_type = false;
        let bad = |message: String| Err(Error::new(message).with_code(["TCL", "ARGUMENT", "BAD"]));
        for item in types.to_list()?.iter() {
            budget::work(4)?;
            let word = item.text()?;
            let type_name = TYPES.iter().find(|(letter, _)| word == *letter).map(|&(_, name)| name);
            match word.as_str() {
                "r" => filter.access |= Access::READ_OK,
                "w" => filter.access |= Access::WRITE_OK,
                "x" => filter.access |= Access::EXEC_OK,
                "hidden" => filter.wants_hidden = true,
                "readonly" => filter.wants_read_only = true,
                _ if type_name.is_some() => {
                    filter.types.extend(type_name.filter(|name| !filter.types.contains(name)));
                }
                // The types and creators of classic Mac OS are accepted, and mean nothing.
                _ if word.starts_with("macintosh ") => has_mac_type = true,
                _ if word.len() != 4 => return bad(format!("bad argument to \"-types\": {word}")),
                _ if has_mac_type => {
                    return bad("only one MacOS type or creator argument to \"-types\" allowed".to_owned());
                }
                _ => has_mac_type = true,
            }
        }
        Ok(filter)
    }

    /// Whether a file that is known to exist passes.
    pub(super) fn accepts(&self, path: &Path) -> bool {
        let has_type = || {
            let is_followed_type = path
                .metadata()
                .is_ok_and(|status| self.types.contains(&inquire::type_name(status.file_type())));
            is_followed_type || self.types.contains(&"link") && path.is_symlink()
        };
        (self.types.is_empty() || has_type())
            && (self.access.is_empty() || inquire::allows(path, self.access))
            && (!self.wants_read_only || path.metadata().is_ok_and(|status| status.permissions().readonly()))
    }
}
