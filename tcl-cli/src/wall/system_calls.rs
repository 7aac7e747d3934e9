//! seccomp: an allow-list of system calls, with none that makes a process, a thread or a socket.

use std::collections::BTreeMap;

use libc::*;
use seccompiler::{
    BackendError, BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

const MEMORY: &[c_long] =
    &[SYS_brk, SYS_madvise, SYS_membarrier, SYS_mmap, SYS_mprotect, SYS_mremap, SYS_munmap];

const OWN_THREADS: &[c_long] = &[
    SYS_exit,
    SYS_exit_group,
    SYS_futex,
    SYS_getegid,
    SYS_geteuid,
    SYS_getgid,
    SYS_getgroups,
    SYS_getpid,
    SYS_getrandom,
    SYS_gettid,
    SYS_getuid,
    SYS_restart_syscall,
    SYS_rseq,
    SYS_rt_sigaction,
    SYS_rt_sigprocmask,
    SYS_rt_sigreturn,
    SYS_sched_getaffinity,
    SYS_sched_yield,
    SYS_set_robust_list,
    SYS_sigaltstack,
];

const TIME: &[c_long] =
    &[SYS_clock_getres, SYS_clock_gettime, SYS_clock_nanosleep, SYS_gettimeofday, SYS_nanosleep, SYS_ppoll];

const DESCRIPTORS: &[c_long] = &[
    SYS_close,
    SYS_copy_file_range,
    SYS_dup,
    SYS_fcntl,
    SYS_fdatasync,
    SYS_fstat,
    SYS_fstatfs,
    SYS_fsync,
    SYS_ftruncate,
    SYS_getdents64,
    SYS_lseek,
    SYS_pipe2,
    SYS_pread64,
    SYS_pwrite64,
    SYS_read,
    SYS_readv,
    SYS_sendfile,
    SYS_write,
    SYS_writev,
];

/// Landlock says where those that open or change something may do so.
const PATHS: &[c_long] = &[
    SYS_faccessat,
    SYS_faccessat2,
    SYS_getcwd,
    SYS_linkat,
    SYS_mkdirat,
    SYS_newfstatat,
    SYS_openat,
    SYS_openat2,
    SYS_readlinkat,
    SYS_renameat,
    SYS_renameat2,
    SYS_statx,
    SYS_symlinkat,
    SYS_unlinkat,
];

#[cfg(target_arch = "x86_64")]
const OLDER_FORMS: &[c_long] =
    &[SYS_lstat, SYS_open, SYS_poll, SYS_readlink, SYS_rename, SYS_stat, SYS_unlink];
#[cfg(not(target_arch = "x86_64"))]
const OLDER_FORMS: &[c_long] = &[];

/// Binds every thread of the process.
pub fn filter(may_write_files: bool) -> Result<(), seccompiler::Error> {
    let lists = [MEMORY, OWN_THREADS, TIME, DESCRIPTORS, PATHS, OLDER_FORMS];
    let mut allowed: BTreeMap<_, _> = lists.into_iter().flatten().map(|&call| (call, Vec::new())).collect();
    // `abort` signals its own process.
    allowed.insert(SYS_tgkill, vec![argument_is(0, std::process::id().into())?]);
    // Asking whether a stream is a terminal. Other requests could type into one.
    allowed.insert(SYS_ioctl, vec![argument_is(1, TCGETS as _)?]);
    if may_write_files {
        // Landlock does not guard modes and times, so they are set only through a descriptor.
        allowed.insert(SYS_fchmod, Vec::new());
        allowed.insert(SYS_utimensat, vec![argument_is(1, 0)?]);
    }
    // Told that a call does not exist, a library falls back on an older one, which may be allowed.
    let refuse = SeccompAction::Errno(ENOSYS as u32);
    let filter =
        SeccompFilter::new(allowed, refuse, SeccompAction::Allow, std::env::consts::ARCH.try_into()?)?;
    seccompiler::apply_filter_all_threads(&BpfProgram::try_from(filter)?)
}

fn argument_is(position: u8, value: u64) -> Result<SeccompRule, BackendError> {
    SeccompRule::new(vec![SeccompCondition::new(position, SeccompCmpArgLen::Qword, SeccompCmpOp::Eq, value)?])
}
