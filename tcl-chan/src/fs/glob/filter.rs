//! The `-types` option of `glob`.

use rustix::fs::Access;
use tcl_core::{Error, Result, Value, budget};

use crate::fs::backend::{FileSystem, Status};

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
    /// Which of `TYPES` are asked for.
    types: [bool; TYPES.len()],
    access: Access,
    pub(super) wants_hidden: bool,
    wants_read_only: bool,
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            types: Default::default(),
            access: Access::empty(),
            wants_hidden: false,
            wants_read_only: false,
        }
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
            let kind = TYPES.iter().position(|(letter, _)| word == *letter);
            match word.as_str() {
                "r" => filter.access |= Access::READ_OK,
                "w" => filter.access |= Access::WRITE_OK,
                "x" => filter.access |= Access::EXEC_OK,
                "hidden" => filter.wants_hidden = true,
                "readonly" => filter.wants_read_only = true,
                _ if let Some(kind) = kind => filter.types[kind] = true,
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

    fn asks_for(&self, status: &Status) -> bool {
        TYPES.iter().zip(self.types).any(|(&(_, name), is_asked)| is_asked && name == status.type_name())
    }

    /// Whether a file that is known to exist passes.
    pub(super) fn accepts(&self, files: &dyn FileSystem, path: &str) -> Result<bool> {
        let has_type = !self.types.contains(&true)
            || files.status(path)?.is_ok_and(|status| self.asks_for(&status))
            || files.link_status(path)?.is_ok_and(|status| self.asks_for(&status));
        Ok(has_type
            && (self.access.is_empty() || files.allows(path, self.access)?)
            && (!self.wants_read_only || files.status(path)?.is_ok_and(|status| status.mode() & 0o222 == 0)))
    }
}
