//! What a sandbox can be granted: output, directories and packages.
#![cfg(feature = "chan")]

use std::fs;
use std::os::unix::fs::symlink;

use tcl_safe::{Error, Sandbox};
use tempfile::TempDir;

/// A granted directory `inside`, beside a secret.
fn tree() -> TempDir {
    let root = TempDir::new().unwrap();
    let path = |name: &str| root.path().join(name);
    fs::create_dir_all(path("inside/sub")).unwrap();
    fs::write(path("secret.txt"), "secret").unwrap();
    fs::write(path("inside/a.txt"), "alpha").unwrap();
    fs::write(path("inside/sub/b.tcl"), "\u{FEFF}list from [info script]\r\n").unwrap();
    symlink("../secret.txt", path("inside/relative")).unwrap();
    symlink(path("secret.txt"), path("inside/absolute")).unwrap();
    symlink("..", path("inside/up")).unwrap();
    root
}

#[test]
fn output_is_captured_up_to_its_cap_and_for_each_fork() {
    let template = Sandbox::builder().capture_output(10).build().unwrap().template().unwrap();
    let (mut first, mut second) = (template.fork().unwrap(), template.fork().unwrap());
    first.eval("puts a; puts -nonewline stderr b").unwrap();
    assert_eq!((first.take_output().as_str(), second.take_output().as_str()), ("a\nb", ""));
    assert!(first.eval("while 1 {puts xxx}").unwrap_err().to_string().contains("output limit exceeded"));
    assert_eq!(first.take_output(), "xxx\nxxx\nxx");
    first.eval("puts ok").unwrap();
    assert!(first.take_output().ends_with("ok\n"));
}

#[test]
fn a_directory_can_be_read() {
    let root = tree();
    let mut sandbox = Sandbox::builder().allow_read("/data", root.path().join("inside")).build().unwrap();
    for (script, result) in [
        ("read [open /data/a.txt]", "alpha"),
        ("read [open sub/../a.txt rb]", "alpha"),
        ("source /data/sub/b.tcl", "from /data/sub/b.tcl"),
        ("glob /data/*", "/data/a.txt /data/sub"),
        ("glob -path /data/s *", "/data/sub"),
        ("glob -join /data s* *.tcl", "/data/sub/b.tcl"),
        ("glob -types f -tails -directory /data {*.txt} */*", "a.txt sub/b.tcl"),
        ("list [file size a.txt] [file isdirectory sub] [file exists no] [file writable a.txt]", "5 1 0 0"),
    ] {
        assert_eq!(sandbox.eval(script).unwrap(), result, "{script}");
    }
    for script in [
        "open a.txt w",
        "open a.txt r+",
        "open new {RDONLY CREAT}",
        "open a.txt {RDONLY TRUNC}",
        "file delete a.txt",
        "file mkdir d",
        "file rename a.txt b",
    ] {
        assert!(sandbox.eval(script).unwrap_err().to_string().ends_with("permission denied"), "{script}");
    }
}

#[test]
fn no_path_leads_out() {
    let root = tree();
    let mut sandbox = Sandbox::builder().allow_write("/data", root.path().join("inside")).build().unwrap();
    let secret = root.path().join("secret.txt");
    for path in [
        "../secret.txt",
        "/data/../secret.txt",
        "relative",
        "absolute",
        "up/secret.txt",
        secret.to_str().unwrap(),
    ] {
        sandbox.set("path", path).unwrap();
        for script in [
            "open $path",
            "open $path w",
            "source $path",
            "file size $path",
            "glob $path",
            "glob -path $path {}",
        ] {
            assert!(matches!(sandbox.eval(script), Err(Error::Script(_))), "{script} with {path}");
        }
    }
    assert!(sandbox.eval("open {|cat a.txt}").is_err());
    assert!(sandbox.eval("file rename a.txt up/stolen").is_err());
    sandbox.eval("file delete -force up relative absolute").unwrap();
    assert_eq!(fs::read_to_string(secret).unwrap(), "secret");
}

#[test]
fn a_writable_directory_can_be_changed() {
    let root = tree();
    let mut sandbox = Sandbox::builder().allow_write("out", root.path().join("inside")).build().unwrap();
    let script = "file mkdir out/x/y; set f [open out/x/y/f w]; puts $f one; close $f
        set f [open x/y/f a]; puts $f two; close $f; file rename x/y/f out; file delete -force x sub";
    sandbox.eval(script).unwrap();
    assert_eq!(fs::read_to_string(root.path().join("inside/f")).unwrap(), "one\ntwo\n");
    assert!(!root.path().join("inside/sub").exists());
    assert_eq!(sandbox.eval("while {![catch {open a.txt} message]} {incr n}; set n").unwrap(), "64");
}

#[test]
fn packages_and_modules_load_from_a_folder() {
    let root = TempDir::new().unwrap();
    let path = |name: &str| root.path().join(name);
    fs::create_dir(path("greet")).unwrap();
    fs::write(
        path("greet/pkgIndex.tcl"),
        "package ifneeded greet 1.2 [list source [file join $dir greet.tcl]]",
    )
    .unwrap();
    fs::write(path("greet/greet.tcl"), "package provide greet 1.2; proc greet {} {return hello}").unwrap();
    fs::write(path("wave-2.0.tm"), "proc wave {} {return bye}").unwrap();
    let mut sandbox = Sandbox::builder().package_path(root.path()).build().unwrap();
    assert_eq!(
        sandbox.eval("list [package require greet] [greet] [package require wave] [wave]").unwrap(),
        "1.2 hello 2.0 bye"
    );
    assert_eq!(sandbox.eval("package ifneeded greet 1.2").unwrap(), "source /packages/0/greet/greet.tcl");
}

#[test]
fn a_missing_directory_is_named() {
    let root = TempDir::new().unwrap();
    let error = Sandbox::builder().allow_read("x", root.path().join("missing")).build().unwrap_err();
    assert!(matches!(&error, Error::Grant { what, .. } if what.contains("missing")));
}
