//! The process that runs programs. It answers each with a line, or ends and says why.

use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use crate::judge::{self, Watch};
use crate::program::Program;
use crate::{Error, Result};

const END_OF_PROGRAM: u8 = 0;
const VALGRIND_FLAGS: &[&str] = &["--quiet", "--error-exitcode=1", "--exit-on-first-error=yes"];

/// The worker's side.
pub fn serve() -> Result<()> {
    judge::convict_on_panic();
    let watch = Watch::start()?;
    println!();
    for text in std::io::stdin().lock().split(END_OF_PROGRAM) {
        judge::try_program(&String::from_utf8_lossy(&text?).parse()?, &watch)?;
        println!();
    }
    Ok(())
}

/// What a worker said as it ended.
pub struct Finding(pub String);

impl Finding {
    /// The words that findings of one cause have in common.
    pub fn kind(&self) -> &str {
        let is_from_judge = |line: &&str| !line.starts_with(['=', ' ']) && !line.starts_with("thread");
        self.0.lines().filter(is_from_judge).find_map(|line| Some(line.split_once(':')?.0)).unwrap_or("crash")
    }
}

/// The search's side. A process is started whenever there is none.
pub struct Worker {
    is_under_valgrind: bool,
    process: Option<Process>,
}

struct Process {
    child: Child,
    programs: ChildStdin,
    answers: BufReader<ChildStdout>,
    complaints: std::fs::File,
}

impl Worker {
    pub fn new(is_under_valgrind: bool) -> Self {
        Self { is_under_valgrind, process: None }
    }

    pub fn run(&mut self, program: &Program) -> Result<Option<Finding>> {
        let mut process = self.process.take().map_or_else(|| Process::start(self.is_under_valgrind), Ok)?;
        let sent = process.programs.write_all(&[program.to_string().as_bytes(), &[END_OF_PROGRAM]].concat());
        if sent.is_ok() && process.answers()? {
            self.process = Some(process);
            return Ok(None);
        }
        process.last_words().map(|words| Some(Finding(words)))
    }
}

impl Process {
    fn start(is_under_valgrind: bool) -> Result<Self> {
        let program = std::env::current_exe()?;
        let mut command =
            Command::new(if is_under_valgrind { "valgrind".as_ref() } else { program.as_os_str() });
        if is_under_valgrind {
            command.args(VALGRIND_FLAGS).arg(program);
        }
        let complaints = tempfile::tempfile()?;
        command.arg("--worker").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(complaints.try_clone()?);
        let mut child = command.spawn().map_err(|cause| Error::Worker(cause.to_string()))?;
        let (programs, answers) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let mut process = Self { child, programs, answers: BufReader::new(answers), complaints };
        if process.answers()? { Ok(process) } else { Err(Error::Worker(process.last_words()?)) }
    }

    fn answers(&mut self) -> Result<bool> {
        Ok(self.answers.read_line(&mut String::new())? > 0)
    }

    fn last_words(mut self) -> Result<String> {
        let (status, mut words) = (self.child.wait()?, Vec::new());
        self.complaints.rewind()?;
        self.complaints.read_to_end(&mut words)?;
        let words = String::from_utf8_lossy(&words).replace("disabled backtrace", "");
        Ok(if status.code() == Some(1) { words } else { format!("crash: {status}\n{words}") }
            .trim()
            .to_owned())
    }
}
