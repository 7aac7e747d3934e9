//! The command line. As in tclsh, a word that is not one of the shell's options belongs to the script.

use std::ffi::OsString;

use crate::sandbox::Setting;

const HELP: &str = "\
Tcl 8.6, a stand-in for tclsh.

Usage: tclcell [OPTION...] FILE [ARG...]        run a file
       tclcell [OPTION...] -e SCRIPT [ARG...]   run a script, and print its result
       tclcell [OPTION...]                      read commands from standard input

Options:
  -encoding NAME   read FILE in this encoding
  --help           print this text
  --version        print the version
  --safe           run the program in a sandbox, which has only the standard channels

With --safe (\"none\" lifts a limit, and one that is exceeded gives exit status 124):
  --time DURATION      wall-clock limit, such as 2s or 500ms (default 5s)
  --memory SIZE        memory limit, such as 256MiB (default 64MiB)
  --work N             limit on work, which is the same on every run
  --commands N         limit on the number of commands
  --allow-read DIR     let the script read what is in DIR
  --allow-write DIR    let it read and change what is in DIR
  --package-path DIR   let it load the packages in DIR
  --stats              print what it used to standard error

Everything after FILE or SCRIPT goes to the script, in $argv.
";

const VERSION: &str = concat!("tclcell ", env!("CARGO_PKG_VERSION"), " (Tcl 8.6.13)\n");

pub enum Request {
    Run(Arguments),
    Print(&'static str),
}

/// Where the commands come from.
#[derive(Default)]
pub enum Program {
    File(String),
    Script(String),
    #[default]
    StandardInput,
}

#[derive(Default)]
pub struct Arguments {
    /// The name that the shell was started by.
    pub shell: String,
    pub program: Program,
    pub encoding: Option<String>,
    pub is_safe: bool,
    pub settings: Vec<Setting>,
    /// `argv`.
    pub for_script: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum UsageError {
    #[error("{0} needs a value")]
    MissingValue(String),
    #[cfg(all(feature = "safe", feature = "fs"))]
    #[error("{option} needs a value such as {example}, not \"{value}\"")]
    BadValue { option: String, value: String, example: &'static str },
    #[error("limits, grants and --stats need --safe")]
    NotSafe,
    #[error("unknown option {0}")]
    Unknown(String),
}

impl Arguments {
    pub fn parse(words: impl Iterator<Item = OsString>) -> Result<Request, UsageError> {
        let mut words = words.map(|word| lenient_text(word.as_encoded_bytes()));
        let mut arguments = Self { shell: words.next().unwrap_or_default(), ..Self::default() };
        while matches!(arguments.program, Program::StandardInput)
            && arguments.for_script.is_empty()
            && let Some(word) = words.next()
        {
            let mut value = || words.next().ok_or_else(|| UsageError::MissingValue(word.clone()));
            match word.as_str() {
                "--help" => return Ok(Request::Print(HELP)),
                "--version" => return Ok(Request::Print(VERSION)),
                "-encoding" => arguments.encoding = Some(value()?),
                "-e" => arguments.program = Program::Script(value()?),
                "--safe" => arguments.is_safe = true,
                name if let Some(setting) = Setting::parse(name, &mut value)? => {
                    arguments.settings.push(setting)
                }
                // A mistyped limit must not let the script run without it.
                _ if word.starts_with('-') && arguments.is_safe => return Err(UsageError::Unknown(word)),
                _ if word.starts_with('-') => arguments.for_script.push(word),
                _ => arguments.program = Program::File(word),
            }
        }
        if !arguments.is_safe && !arguments.settings.is_empty() {
            return Err(UsageError::NotSafe);
        }
        arguments.for_script.extend(words);
        Ok(Request::Run(arguments))
    }
}

/// Reads UTF-8 as Tcl does: a stray byte is the Latin-1 character of the same number.
pub fn lenient_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}
