//! The signals that end a process, in Tcl's words.

use rustix::process::Signal;

static SIGNALS: &[(Signal, &str, &str)] = &[
    (Signal::ABORT, "SIGABRT", "SIGABRT"),
    (Signal::ALARM, "SIGALRM", "alarm clock"),
    (Signal::BUS, "SIGBUS", "bus error"),
    (Signal::FPE, "SIGFPE", "floating-point exception"),
    (Signal::HUP, "SIGHUP", "hangup"),
    (Signal::ILL, "SIGILL", "illegal instruction"),
    (Signal::INT, "SIGINT", "interrupt"),
    (Signal::IO, "SIGIO", "input/output possible on file"),
    (Signal::KILL, "SIGKILL", "kill signal"),
    (Signal::PIPE, "SIGPIPE", "write on pipe with no readers"),
    (Signal::PROF, "SIGPROF", "profiling alarm"),
    (Signal::QUIT, "SIGQUIT", "quit signal"),
    (Signal::SEGV, "SIGSEGV", "segmentation violation"),
    (Signal::SYS, "SIGSYS", "bad argument to system call"),
    (Signal::TERM, "SIGTERM", "software termination signal"),
    (Signal::TRAP, "SIGTRAP", "trace trap"),
    (Signal::USR1, "SIGUSR1", "user-defined signal 1"),
    (Signal::USR2, "SIGUSR2", "user-defined signal 2"),
    (Signal::VTALARM, "SIGVTALRM", "virtual time alarm"),
    (Signal::XCPU, "SIGXCPU", "exceeded CPU time limit"),
    (Signal::XFSZ, "SIGXFSZ", "exceeded file size limit"),
];

/// The name of a signal, and its description.
pub(super) fn describe(number: i32) -> (&'static str, &'static str) {
    let known = SIGNALS.iter().find(|(signal, ..)| signal.as_raw() == number);
    known.map_or(("unknown signal", "unknown signal"), |&(_, name, description)| (name, description))
}
