//! What a command line asks for, as plain data.

use std::time::Duration;

use tcl_core::Order;

#[derive(Debug, Default, PartialEq)]
pub struct Arguments {
    /// The name that the shell was started by.
    pub shell: String,
    pub program: Program,
    pub encoding: Option<String>,
    pub order: Option<Order>,
    pub is_safe: bool,
    pub shows_traceback: bool,
    pub only_checks: bool,
    pub sandbox: SandboxSettings,
    /// The last of `--jit` and `--no-jit`.
    pub wants_native_code: Option<bool>,
    /// `argv`.
    pub for_script: Vec<String>,
}

/// Where the commands come from.
#[derive(Debug, Default, PartialEq)]
pub enum Program {
    File(String),
    Script(String),
    #[default]
    StandardInput,
}

/// The options that go with `--safe`. A limit of `None` is lifted.
#[derive(Debug, PartialEq)]
pub struct SandboxSettings {
    pub time: Option<Duration>,
    pub memory: Option<usize>,
    pub work: Option<u64>,
    pub commands: Option<u64>,
    pub disk: Option<usize>,
    pub grants: Vec<Grant>,
    pub package_paths: Vec<String>,
    pub state: Option<String>,
    pub shows_stats: bool,
}

impl Default for SandboxSettings {
    fn default() -> Self {
        Self {
            time: Some(Duration::from_secs(5)),
            memory: Some(64 << 20),
            work: None,
            commands: None,
            disk: None,
            grants: Vec::new(),
            package_paths: Vec::new(),
            state: None,
            shows_stats: false,
        }
    }
}

/// A directory that the script may use.
#[derive(Debug, PartialEq)]
pub struct Grant {
    pub path: String,
    pub is_writable: bool,
}
