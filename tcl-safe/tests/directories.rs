//! What holds only in granted directories: nested grants, the tree that scripts see, and the disk limit.
//! The shell's corpus checks that the file commands answer as they do outside.
#![cfg(feature = "chan")]

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use tcl_core::Limit;
use tcl_safe::{Builder, Error, Limits, Sandbox};
use tempfile::TempDir;

/// `w` is to be writable, and `w/a/ro` inside it only readable.
fn tree() -> TempDir {
    let root = TempDir::new().unwrap();
    let path = |name: &str| root.path().join(name);
    for directory in ["w/a/ro/rw", "w/sub"] {
        fs::create_dir_all(path(directory)).unwrap();
    }
    for file in ["secret", "w/f", "w/a/ro/f"] {
        fs::write(path(file), "old").unwrap();
    }
    symlink("a/ro", path("w/short")).unwrap();
    symlink(path("secret"), path("w/out")).unwrap();
    root
}

fn nested(root: &TempDir) -> Builder {
    Sandbox::builder().allow_write("/w", root.path().join("w")).allow_read("/ro", root.path().join("w/a/ro"))
}

/// The names, contents, modes and times of everything below `directory`.
fn record(directory: &Path) -> Vec<String> {
    let status = directory.metadata().unwrap();
    let mut lines = vec![format!(
        "{directory:?} {:?}",
        (fs::read(directory).ok(), status.mode(), status.modified().unwrap())
    )];
    lines.extend(
        fs::read_dir(directory).into_iter().flatten().flat_map(|entry| record(&entry.unwrap().path())),
    );
    lines
}

fn assert_denied(sandbox: &mut Sandbox, script: &str) {
    let said = sandbox.eval(script).map_err(|error| error.to_string());
    assert!(said.as_ref().is_err_and(|said| said.ends_with("permission denied")), "{script}: {said:?}");
}

#[test]
fn a_read_only_directory_inside_a_writable_one_stays_as_it_is() {
    let root = tree();
    let (before, mut sandbox) = (record(&root.path().join("w/a")), nested(&root).build().unwrap());
    for ro in ["/ro", "a/ro", "/w/sub/../a/ro", "short", "/ro/../w/a/./ro"] {
        assert_eq!(sandbox.eval(&format!("list [file size {ro}/f] [file writable {ro}]")).unwrap(), "3 0");
        for script in [
            "open RO/f a",
            "open RO/new w",
            "file delete RO/f",
            "file delete -force RO/rw",
            "file mkdir RO/new",
            "file rename RO/f g",
            "file rename -force f RO",
            "file copy -force f RO",
            "file link RO/link f",
            "file link -hard link RO/f",
            "file mtime RO 0",
            "file attributes RO/f -permissions 0",
            "file tempfile name RO/",
        ] {
            assert_denied(&mut sandbox, &script.replace("RO", ro));
        }
    }
    for script in ["file delete -force a", "file delete -force a/ro", "file rename a b", "file rename a/ro b"]
    {
        assert_denied(&mut sandbox, script);
    }
    assert_denied(&mut sandbox, "file mkdir ro; file rename -force ro a");
    assert_denied(&mut sandbox, "file delete -force /w");
    assert_eq!(record(&root.path().join("w/a")), before);
    sandbox.eval("file copy a/ro copy; close [open copy/f w]; file delete short").unwrap();
}

#[test]
fn a_writable_directory_inside_a_read_only_one_can_be_changed() {
    let root = tree();
    let mut sandbox = nested(&root).allow_write("/rw", root.path().join("w/a/ro/rw")).build().unwrap();
    sandbox.eval("close [open /ro/rw/one w]; close [open short/rw/two w]").unwrap();
    assert_eq!(sandbox.eval("glob /rw/*").unwrap(), "/rw/one /rw/two");
    assert_denied(&mut sandbox, "open /ro/rw/../f w");
}

#[test]
fn scripts_see_only_the_names_of_their_grants() {
    let root = tree();
    let mut sandbox = nested(&root).allow_write("in/sub", root.path().join("w/sub")).build().unwrap();
    for (script, result) in [
        ("pwd", "/w"),
        (
            "lmap name {f short/f in/sub/x /ro/../.. ~} {file normalize $name}",
            "/w/f /w/a/ro/f /granted/in/sub/x / /w/~",
        ),
        ("file normalize out/x", "/w/out/x"),
        ("file mkdir in/sub/x; list [glob sub/*] [file exists in]", "sub/x 0"),
        ("glob -nocomplain /* ../* /granted/*", ""),
        ("string is integer [file attributes f -owner]", "1"),
        ("file tempfile name; file dirname $name", "/w"),
        ("cd /ro; list [pwd] [glob *]", "/ro {f rw}"),
    ] {
        assert_eq!(sandbox.eval(script).unwrap(), result, "{script}");
    }
    for script in ["file readlink /w/out", "cd ..", "open {|sort} w"] {
        assert_denied(&mut sandbox, script);
    }
    assert_eq!(sandbox.template().unwrap().fork().unwrap().eval("pwd").unwrap(), "/ro");
}

#[test]
fn no_link_is_left_that_would_lead_another_program_out() {
    let root = tree();
    let mut sandbox = nested(&root).build().unwrap();
    sandbox.eval("close [open secret w]; file mkdir p/q; file link p/q/up ../../secret").unwrap();
    for script in [
        "file rename p/q/up p",
        "file rename p/q q",
        "file copy p/q/up p",
        "file link -hard p/up p/q/up",
        "file link new p/../secret",
        "file link new /w/secret",
        "file copy -force out f",
    ] {
        assert_denied(&mut sandbox, script);
    }
    assert_eq!(
        sandbox.eval("file rename p/q sub; list [file exists sub/q/up] [file size f]").unwrap(),
        "1 3"
    );
}

#[test]
fn no_program_is_left_that_would_run_as_the_host() {
    let root = tree();
    fs::set_permissions(root.path().join("w/f"), fs::Permissions::from_mode(0o4755)).unwrap();
    let mut sandbox = nested(&root).build().unwrap();
    assert_eq!(sandbox.eval("file copy f g; file attributes g -permissions").unwrap(), "00755");
    for script in ["file attributes g -permissions u+s", "open h w 0o2755", "file attributes g -owner 12345"]
    {
        assert!(sandbox.eval(script).unwrap_err().to_string().ends_with("not owner"), "{script}");
    }
}

#[test]
fn permissions_that_were_taken_away_can_be_given_back() {
    let script = "lmap name {f sub} {
        file attributes $name -permissions 0; file mtime $name 5; file attributes $name -permissions 0o700
        list [file readable $name] [file mtime $name]
    }";
    let root = tree();
    assert_eq!(nested(&root).build().unwrap().eval(script).unwrap(), "{1 5} {1 5}");
}

#[test]
fn the_way_to_a_grant_costs_no_more_than_its_text() {
    let [short, long] = ["/w", "/a/much/longer/way/to/w"].map(|name| {
        let root = tree();
        let mut sandbox = Sandbox::builder().allow_read(name, root.path().join("w")).build().unwrap();
        sandbox.eval("read [open sub/../short/f]; glob */*").unwrap();
        sandbox.usage().work
    });
    assert!(short.abs_diff(long) < 100, "{short} and {long}");
}

#[test]
fn a_tree_moves_to_another_device() {
    let root = tree();
    let device = |directory: &TempDir| directory.path().metadata().unwrap().dev();
    let Some(other) = TempDir::new_in("/dev/shm").ok().filter(|other| device(other) != device(&root)) else {
        return eprintln!("not tested: there is no second device");
    };
    let mut sandbox = nested(&root).allow_write("/other", other.path()).build().unwrap();
    sandbox.eval("file rename f sub; file link sub/link f; file rename sub /other").unwrap();
    assert_eq!(fs::read_to_string(other.path().join("sub/link")).unwrap(), "old");
    assert!(!root.path().join("w/sub").exists());
    assert_denied(&mut sandbox, "file rename a /other");
    assert!(!other.path().join("a").exists());
    sandbox.eval("file mkdir p/q; catch {file rename p/q/.. /other/p}").unwrap();
    assert!(root.path().join("w/p/q").exists());
}

/// The bytes below `directory`, with a block for each entry.
fn bytes_below(directory: &Path) -> u64 {
    let sizes =
        fs::read_dir(directory).unwrap().map(Result::unwrap).map(|entry| match entry.metadata().unwrap() {
            status if status.is_dir() => bytes_below(&entry.path()),
            status => status.len(),
        });
    sizes.map(|size| size + 4096).sum()
}

fn with_disk(root: &TempDir, bytes: u64) -> Sandbox {
    Sandbox::builder().limits(Limits::none().disk(bytes)).allow_write("/w", root.path()).build().unwrap()
}

#[test]
fn every_way_of_filling_the_disk_ends_at_the_limit() {
    const LIMIT: u64 = 100_000;
    for step in [
        "puts $f [string repeat x 1000]",
        "seek $f 30000 current; puts $f x; flush $f",
        "seek $f 1000000000; puts $f x; close $f",
        "chan truncate $f [expr {$n * 30000}]",
        "puts $f [string repeat x 20000]; flush $f; file copy f $n",
        "set g [open $n a]; fcopy [open f] $g; close $g; puts $f [string repeat x 9000]",
        "close [open $n w]",
        "file mkdir $n/a/b",
        "file link $n f",
        "file link -hard $n f",
        "close [file tempfile name]",
        "interp create c; interp share {} $f c; c eval [list puts $f [string repeat x 9000]]; interp delete c",
    ] {
        let root = TempDir::new().unwrap();
        let script = format!("set f [open f w]; while {{[incr n] < 1000}} {{catch {{{step}}}}}");
        let ended = with_disk(&root, LIMIT).eval(&script);
        assert!(matches!(ended, Err(Error::Limit(Limit::Disk))), "{step}: {ended:?}");
        assert!(bytes_below(root.path()) <= LIMIT, "{step}");
    }
}

#[test]
fn the_disk_count_outlasts_a_call_and_the_limit_can_be_raised() {
    let root = TempDir::new().unwrap();
    let mut sandbox = with_disk(&root, 4096 + 10);
    let write = "set f [open f a]; puts $f 1234; close $f";
    for charged in [4096 + 5, 5] {
        sandbox.eval(write).unwrap();
        assert_eq!(sandbox.usage().disk, charged);
    }
    assert!(matches!(sandbox.eval(write), Err(Error::Limit(Limit::Disk))));
    assert!(matches!(sandbox.eval("file copy f g"), Err(Error::Limit(Limit::Disk))));
    assert_eq!(sandbox.eval("file rename f g; string length [read [open g]]").unwrap(), "10");
    sandbox.template().unwrap().fork().unwrap().eval(write).unwrap();
    sandbox.set_limits(Limits::new().disk(5000));
    sandbox.eval(write).unwrap();
}

#[test]
fn what_a_dropped_sandbox_still_buffers_counts_too() {
    let root = TempDir::new().unwrap();
    let script = "set f [open f w]; fconfigure $f -buffersize 1000000; puts $f [string repeat x 500000]";
    with_disk(&root, 10_000).eval(script).unwrap();
    assert!(bytes_below(root.path()) <= 10_000);
}

fn config() -> Config {
    Config { cases: 24, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() }
}

fn path() -> impl Strategy<Value = String> {
    let parts = ["a", "ro", "rw", "f", "sub", "short", "out", "new", ".", "..", "/w", "/ro"];
    prop::collection::vec(select(parts.to_vec()), 1..4).prop_map(|parts| parts.join("/"))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_commands_change_what_is_not_writable(
        steps in prop::collection::vec((select(vec![
            "file delete -force", "file rename -force", "file copy -force", "file mkdir", "file link",
            "file link -hard", "write", "cd_then_write",
        ]), path(), path()), 60)
    ) {
        let root = tree();
        let guarded = || ["w/a/ro", "secret"].map(|name| record(&root.path().join(name)));
        let (before, mut sandbox) = (guarded(), nested(&root).build().unwrap());
        sandbox.eval("proc write args {foreach name $args {close [open $name w]}}
            proc cd_then_write {place name} {cd $place; try {write $name} finally {cd /w}}").unwrap();
        for (command, first, second) in steps {
            let ended = sandbox.eval(&format!("{command} {first} {second}"));
            prop_assert!(matches!(ended, Ok(_) | Err(Error::Script(_))), "{:?}", ended);
        }
        prop_assert_eq!(guarded(), before);
        prop_assert_eq!(fs::read_dir(root.path()).unwrap().count(), 2);
    }

    #[test]
    fn any_name_can_be_opened_copied_and_deleted(
        pieces in prop::collection::vec(select(vec![
            &b"a"[..], b"\xe9", b"\xc3", b"\xa9", b"\xff", "é".as_bytes(), "\u{10FEE9}".as_bytes(), b"\xed\xa0\x80", b"*",
        ]), 1..5)
    ) {
        let (root, name) = (TempDir::new().unwrap(), pieces.concat());
        let name = OsStr::from_bytes(&name);
        fs::write(root.path().join(name), "text").unwrap();
        let script = "lassign [glob *] name; file mkdir copies; file copy $name copies
            set text [read [open $name]]; file delete $name; list $text [glob *]";
        prop_assert_eq!(with_disk(&root, 1 << 20).eval(script).unwrap(), "text copies");
        prop_assert!(root.path().join("copies").join(name).is_file());
    }
}
