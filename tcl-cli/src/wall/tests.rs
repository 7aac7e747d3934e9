//! What native code meets behind the wall. A wall cannot be taken down, so each test runs again in a
//! process of its own, where it first shows that the same thing works without the wall.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::net::{TcpListener, TcpStream, UdpSocket};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixStream;
use std::process::{self, Command};
use std::time::Duration;
use std::{env, thread};

use super::raise;
use super::watchdog::STOPPED;
use crate::arguments::{Grant, SandboxSettings};

const MARK: &str = "TCLCELL_TEST_IS_ALONE";
/// Not 0, which a process would also give if it found no test to run.
const PASSED: i32 = 42;

/// Runs `test` in a new process, in an empty directory, and gives its status and standard error.
fn alone(test: impl FnOnce()) -> (Option<i32>, String) {
    if env::var_os(MARK).is_some() {
        test();
        process::exit(PASSED);
    }
    let directory = tempfile::tempdir().unwrap();
    let output = Command::new(env::current_exe().unwrap())
        .args([thread::current().name().unwrap(), "--exact", "--nocapture"])
        .env(MARK, "1")
        .current_dir(&directory)
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

fn passes_alone(test: impl FnOnce()) {
    let (status, errors) = alone(test);
    assert_eq!(status, Some(PASSED), "{errors}");
    eprint!("{errors}");
}

/// Ends the test if the kernel lacks `part`.
fn raise_with(part: &str, settings: &SandboxSettings) {
    if !raise(settings).contains(&part) {
        eprintln!("not tested: this kernel has no {part}");
        process::exit(PASSED);
    }
}

fn untimed() -> SandboxSettings {
    SandboxSettings { time: None, ..SandboxSettings::default() }
}

#[test]
fn files_outside_the_grants_are_refused() {
    passes_alone(|| {
        for directory in ["read", "write", "packages", "outside"] {
            fs::create_dir(directory).unwrap();
            fs::write(format!("{directory}/file"), "text").unwrap();
        }
        symlink("../outside/file", "write/link").unwrap();
        assert_eq!(fs::read_to_string("write/link").unwrap(), "text");
        let grants = [("read", false), ("write", true)]
            .map(|(path, is_writable)| Grant { path: path.into(), is_writable })
            .into();
        raise_with(
            "landlock",
            &SandboxSettings { grants, package_paths: vec!["packages".into()], ..untimed() },
        );

        for path in ["read/file", "write/file", "packages/file"] {
            assert_eq!(fs::read_to_string(path).unwrap(), "text");
        }
        fs::write("write/new", "").and_then(|()| fs::rename("write/new", "write/file")).unwrap();
        let refusals = [
            File::open("outside/file").map(drop),
            File::open("write/../outside/file").map(drop),
            File::open("write/link").map(drop),
            fs::read_dir("outside").map(drop),
            fs::write("outside/new", ""),
            fs::write("read/file", ""),
            fs::write("packages/file", ""),
            fs::remove_file("outside/file"),
            fs::rename("outside/file", "write/taken"),
        ];
        assert_eq!(
            refusals.map(|done| done.map_err(|error| error.kind())),
            [Err(ErrorKind::PermissionDenied); 9]
        );
        assert!(fs::set_permissions("outside/file", fs::Permissions::from_mode(0o600)).is_err());
    });
}

#[test]
fn processes_and_threads_are_refused() {
    passes_alone(|| {
        let start_process = || Command::new(env::args_os().next().unwrap()).arg("--list").status();
        let start_thread = || thread::Builder::new().spawn(|| {});
        assert!(start_process().unwrap().success() && start_thread().unwrap().join().is_ok());
        raise_with("seccomp", &untimed());
        assert_eq!(start_process().unwrap_err().kind(), ErrorKind::Unsupported);
        assert_eq!(start_thread().unwrap_err().kind(), ErrorKind::Unsupported);
    });
}

#[test]
fn sockets_are_refused() {
    passes_alone(|| {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let attempts = || {
            [
                TcpStream::connect(address).map(drop),
                TcpListener::bind("127.0.0.1:0").map(drop),
                UdpSocket::bind("127.0.0.1:0").map(drop),
                UnixStream::pair().map(drop),
            ]
            .map(|done| done.map_err(|error| error.kind()))
        };
        assert_eq!(attempts(), [Ok(()); 4]);
        raise_with("seccomp", &untimed());
        assert_eq!(attempts(), [Err(ErrorKind::Unsupported); 4]);
    });
}

#[test]
fn an_allocation_far_past_the_limit_ends_the_process() {
    let (status, errors) = alone(|| {
        let allocate = || drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 30)));
        allocate();
        eprintln!("raising");
        raise(&untimed());
        allocate();
    });
    assert_eq!(status, Some(STOPPED), "{errors}");
    assert!(
        errors.starts_with("raising") && errors.contains("second wall: out of address space"),
        "{errors}"
    );
}

#[test]
fn code_that_ignores_the_deadline_is_ended() {
    let (status, errors) = alone(|| {
        raise(&SandboxSettings { time: Some(Duration::from_millis(10)), ..untimed() });
        thread::sleep(Duration::from_secs(60));
    });
    let message = "tclcell: stopped by the second wall: still running after the time limit\n";
    assert_eq!((status, errors.as_str()), (Some(STOPPED), message));
}
