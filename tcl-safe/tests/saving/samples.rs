//! States that earlier releases wrote, which every later one has to open. The files are never changed.
//!
//! The scripts beside them say what they hold. A new version of the format adds a folder of its own.

use std::path::PathBuf;

use tcl_safe::{Builder, Limits, ObjectType, Order, Sandbox, Template, Value};

use crate::{bytes_of, changes_of};

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/saving/samples/1", name].iter().collect()
}

pub fn read(name: &str) -> Vec<u8> {
    std::fs::read(path(&format!("{name}.state"))).unwrap()
}

fn builder() -> Builder {
    let cart = ObjectType::new("Cart")
        .constructor(Vec::<u32>::new)
        .method("put", |cart: &mut Vec<u32>, item: u32| {
            cart.push(item);
            cart.clone()
        })
        .saved_as(Vec::clone, |items: Vec<u32>| items);
    let builder = Sandbox::builder().limits(Limits::new().time(None)).order(Order::Tclsh).object_type(cart);
    builder.setup(|interp| {
        interp.offer_json();
        Ok(())
    })
}

pub fn template() -> Template {
    builder().build().unwrap().template().unwrap()
}

fn after(script: &str, template: &Template) -> Sandbox {
    let (mut sandbox, text) = (template.fork().unwrap(), std::fs::read_to_string(path(script)).unwrap());
    sandbox.run::<()>(|interp| interp.eval_named(script, text).map(|_| Value::EMPTY)).unwrap();
    sandbox
}

fn whole() -> Sandbox {
    let mut sandbox = after("whole.tcl", &template());
    let by_host = sandbox.run::<()>(|interp| {
        interp
            .find_hidden("socket")
            .into_iter()
            .chain(interp.find_hidden("load"))
            .for_each(|it| interp.delete_command(it.id()));
        interp.hide_command("lsort", "sorter").map(|()| Value::EMPTY)
    });
    by_host.map(|()| sandbox).unwrap()
}

const WHOLE: &[(&str, &str)] = &[
    ("list [shop add cake] [add tea 2] $tea [info args add]", "{3 13} {3 13} 3 {item count args}"),
    ("lappend log; set log", "stock tea write"),
    ("unset log; list [backwards {a b}] $log", "{b a} {{backwards {a b}} enter}"),
    ("concat [info commands lre\\[vp\\]e*] [namespace exists ::zlib] [info commands lsort]", "0"),
    ("list [expr {{sorter} in [interp hidden]}] [expr {{load} in [interp hidden]}]", "1 0"),
    (
        "namespace eval shop {list [+ 1 2] [missing] [namespace which -variable declared]}",
        "3 {unknown missing} ::shop::declared",
    ),
    ("catch {binary form a a}", "1"),
    ("lrange $values 0 4", "-7 1180591620717411303424 -1180591620717411303424 0.30000000000000004 1.5"),
    (
        "list [binary encode hex [lindex $values 5]] [string length [lindex $values 7]] [llength [dict get [lindex $values 8] key]]",
        "00ff 20 8",
    ),
    ("json extract $document 1", r#"{"a":1.50,"b":"\u007eS:x","c":null,"d":true,"e":false,"f":"text"}"#),
    (
        "list [catch {set orphan 1} message] $message",
        "1 {can't set \"orphan\": upvar refers to element in deleted array}",
    ),
    ("list [trace vinfo old] [info exists tcl_platform(threaded)]", "{{r {set ::old}}} 0"),
    ("list [array names grown] [array nextelement grown $search]", "{k0 k1 k10 k11 k12 k9} k1"),
    (
        "list [counter next] [twin next] [twin own] [counter size abc] [catch {counter secret}]",
        "{logged 42} {logged 42} {logged own} {logged 3} 1",
    ),
    ("list [info class instances Counter] [oo::object new]", "{::counter ::twin} ::oo::Obj17"),
    ("list [package require extra] [package provide TclOO] [package prefer]", "1.2 {} latest"),
    ("expr {rand()}", "0.5245871020129822"),
    (
        "unset log; update; list $log [after idle {}] [info script]",
        "{timer idle destructed} after#3 saved.tcl",
    ),
    (
        "list [kid eval {grandchild eval {ask jam}}] [kid eval {set x}] [kid limit commands]",
        "{4 13} 1 {-command {lappend log over} -granularity 2 -value 1000}",
    ),
    ("list [catch {stopped eval list} message] $message [stopped eval list again]", "1 halt again"),
    ("list [$cart put 4] [Cart new]", "{3 4} ::Cart#2"),
];

const CHANGES: &[(&str, &str)] = &[
    (
        "list [hi you] [info procs] [array get rates] [namespace exists scratch]",
        "{hello you} greet {high 10} 0",
    ),
    ("list [unit area] [mine area] $sizes", "1 1 {38 {40 42} 0.5}"),
];

fn check(mut sandbox: Sandbox, answers: &[(&str, &str)]) {
    let wrong = answers.iter().filter_map(|(question, answer)| {
        let found = sandbox.eval(question).unwrap_or_else(|error| format!("error: {error}"));
        (found != *answer).then(|| format!("{question}\n  {found}\n  not {answer}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>().join("\n"), "");
}

#[test]
fn the_samples_of_version_1_open() {
    check(builder().restore(&read("whole")[..]).unwrap(), WHOLE);
    let loaded = after("template.tcl", &template()).template().unwrap();
    check(loaded.restore(&read("changes")[..]).unwrap(), CHANGES);
}

#[test]
fn the_samples_are_what_their_scripts_make() {
    let loaded = after("template.tcl", &template()).template().unwrap();
    let (whole, changes) = (whole(), after("changes.tcl", &loaded));
    if let Some(folder) = std::env::var_os("TCLCELL_NEW_SAMPLES").map(PathBuf::from) {
        std::fs::write(folder.join("whole.state"), bytes_of(&whole)).unwrap();
        std::fs::write(folder.join("changes.state"), changes_of(&changes)).unwrap();
    }
    check(whole, WHOLE);
    check(changes, CHANGES);
}
