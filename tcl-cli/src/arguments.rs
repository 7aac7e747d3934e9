//! The command line. As in tclsh, a word that is not one of the shell's options belongs to the script.

use std::ffi::OsString;

const HELP: &str = "\
Tcl 8.6, a stand-in for tclsh.

Usage: tclcell [OPTION...] FILE [ARG...]        run a file
       tclcell [OPTION...] -e SCRIPT [ARG...]   run a script, and print its result
       tclcell [OPTION...]                      read commands from standard input

Options:
  -encoding NAME   read FILE in this encoding
  --help           print this text
  --version        print the version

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
    /// `argv`.
    pub for_script: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum UsageError {
    #[error("{0} needs a value")]
    MissingValue(String),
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
                _ if word.starts_with('-') => arguments.for_script.push(word),
                _ => arguments.program = Program::File(word),
            }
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
