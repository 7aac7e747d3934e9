//! Errors of the operating system, in Tcl's words.

use std::{fmt, io};

use rustix::io::Errno;
use tcl_core::Error;

static ERRORS: &[(Errno, &str, &str)] = &[
    (Errno::ACCESS, "EACCES", "permission denied"),
    (Errno::ADDRINUSE, "EADDRINUSE", "address already in use"),
    (Errno::ADDRNOTAVAIL, "EADDRNOTAVAIL", "cannot assign requested address"),
    (Errno::AFNOSUPPORT, "EAFNOSUPPORT", "address family not supported by protocol"),
    (Errno::AGAIN, "EAGAIN", "resource temporarily unavailable"),
    (Errno::ALREADY, "EALREADY", "operation already in progress"),
    (Errno::BADF, "EBADF", "bad file number"),
    (Errno::BUSY, "EBUSY", "file busy"),
    (Errno::CHILD, "ECHILD", "no children"),
    (Errno::CONNABORTED, "ECONNABORTED", "software caused connection abort"),
    (Errno::CONNREFUSED, "ECONNREFUSED", "connection refused"),
    (Errno::CONNRESET, "ECONNRESET", "connection reset by peer"),
    (Errno::DEADLK, "EDEADLK", "resource deadlock avoided"),
    (Errno::DQUOT, "EDQUOT", "disk quota exceeded"),
    (Errno::EXIST, "EEXIST", "file already exists"),
    (Errno::FAULT, "EFAULT", "bad address in system call argument"),
    (Errno::FBIG, "EFBIG", "file too large"),
    (Errno::HOSTDOWN, "EHOSTDOWN", "host is down"),
    (Errno::HOSTUNREACH, "EHOSTUNREACH", "host is unreachable"),
    (Errno::ILSEQ, "EILSEQ", "illegal byte sequence"),
    (Errno::INPROGRESS, "EINPROGRESS", "operation now in progress"),
    (Errno::INTR, "EINTR", "interrupted system call"),
    (Errno::INVAL, "EINVAL", "invalid argument"),
    (Errno::IO, "EIO", "I/O error"),
    (Errno::ISCONN, "EISCONN", "socket is already connected"),
    (Errno::ISDIR, "EISDIR", "illegal operation on a directory"),
    (Errno::LOOP, "ELOOP", "too many levels of symbolic links"),
    (Errno::MFILE, "EMFILE", "too many open files"),
    (Errno::MLINK, "EMLINK", "too many links"),
    (Errno::MSGSIZE, "EMSGSIZE", "message too long"),
    (Errno::NAMETOOLONG, "ENAMETOOLONG", "file name too long"),
    (Errno::NETDOWN, "ENETDOWN", "network is down"),
    (Errno::NETRESET, "ENETRESET", "network dropped connection on reset"),
    (Errno::NETUNREACH, "ENETUNREACH", "network is unreachable"),
    (Errno::NFILE, "ENFILE", "file table overflow"),
    (Errno::NOBUFS, "ENOBUFS", "no buffer space available"),
    (Errno::NODEV, "ENODEV", "no such device"),
    (Errno::NOENT, "ENOENT", "no such file or directory"),
    (Errno::NOEXEC, "ENOEXEC", "exec format error"),
    (Errno::NOLCK, "ENOLCK", "no locks available"),
    (Errno::NOMEM, "ENOMEM", "not enough memory"),
    (Errno::NOSPC, "ENOSPC", "no space left on device"),
    (Errno::NOSYS, "ENOSYS", "function not implemented"),
    (Errno::NOTCONN, "ENOTCONN", "socket is not connected"),
    (Errno::NOTDIR, "ENOTDIR", "not a directory"),
    (Errno::NOTEMPTY, "ENOTEMPTY", "directory not empty"),
    (Errno::NOTSOCK, "ENOTSOCK", "socket operation on non-socket"),
    (Errno::NOTSUP, "ENOTSUP", "operation not supported"),
    (Errno::NOTTY, "ENOTTY", "inappropriate device for ioctl"),
    (Errno::NXIO, "ENXIO", "no such device or address"),
    (Errno::OVERFLOW, "EOVERFLOW", "file too big"),
    (Errno::PERM, "EPERM", "not owner"),
    (Errno::PIPE, "EPIPE", "broken pipe"),
    (Errno::RANGE, "ERANGE", "math result unrepresentable"),
    (Errno::ROFS, "EROFS", "read-only file system"),
    (Errno::SPIPE, "ESPIPE", "invalid seek"),
    (Errno::SRCH, "ESRCH", "no such process"),
    (Errno::STALE, "ESTALE", "stale remote file handle"),
    (Errno::TIMEDOUT, "ETIMEDOUT", "connection timed out"),
    (Errno::TOOBIG, "E2BIG", "argument list too long"),
    (Errno::TXTBSY, "ETXTBSY", "text file or pseudo-device busy"),
    (Errno::XDEV, "EXDEV", "cross-domain link"),
];

/// The symbolic name of `cause`, such as `ENOENT`, and its description.
pub(crate) fn describe(cause: &io::Error) -> (&'static str, String) {
    let known = match cause.raw_os_error() {
        Some(number) => ERRORS.iter().find(|(errno, ..)| errno.raw_os_error() == number),
        None => ERRORS.iter().find(|(errno, ..)| errno.kind() == cause.kind()),
    };
    match known {
        Some(&(_, name, text)) if cause.get_ref().is_none() => (name, text.to_owned()),
        Some(&(_, name, _)) => (name, cause.to_string()),
        None => ("EIO", cause.to_string()),
    }
}

/// The description of `cause` alone, with the error code `POSIX NAME DESCRIPTION`.
pub(crate) fn bare_error(cause: impl Into<io::Error>) -> Error {
    let (name, text) = describe(&cause.into());
    Error::new(text.as_str()).with_code(["POSIX", name, &text])
}

/// `CONTEXT: DESCRIPTION`, with the error code `POSIX NAME DESCRIPTION`.
pub(crate) fn error(context: impl fmt::Display, cause: impl Into<io::Error>) -> Error {
    let error = bare_error(cause);
    let message = message!("{context}: {error}");
    error.with_message(message)
}
