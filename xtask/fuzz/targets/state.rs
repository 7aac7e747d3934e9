//! Saved state that is forged behind its checksums: it is refused, or gives a sandbox that is sound.
//!
//! An input is a script, and then edits to the state that it leaves. So the fuzzer starts from states of
//! every kind, and the script also serves to use what has been restored.

#![no_main]

use fastrand::Rng;
use tcl_safe::{Error, Limits, Order, Sandbox, SaveOptions, Template};
use tclcell_fuzz::{Outline, limits};

/// Ends the script. It never occurs in UTF-8.
const SEPARATOR: u8 = 0xff;
const HEADER: usize = 24;
const CHECKSUM: usize = 4;
/// An edit is its kind, a place in two bytes, and an operand.
const EDIT: usize = 4;

const LOADED: &str = "
    oo::class create Shape {method area {} {return 0}}; Shape create unit
    namespace eval lib {namespace export *; proc help {} {}; namespace ensemble create; variable v 1}
    namespace import lib::help; interp alias {} first {} help; array set table {a 1 b 2}; upvar 0 table(a) a";

/// Uses whatever there is. A state may have spoilt any command of this, so its result means nothing.
const TOUR: &str = r#"
    set spaces ::
    for {set i 0} {$i < [llength $spaces] && $i < 60} {incr i} {
        set space [lindex $spaces $i]
        lappend spaces {*}[lsearch -all -inline -not -regexp [namespace children $space] {^::(tcl|oo::[a-zHI])}]
        foreach name [info vars ${space}::*] {catch {set $name}; catch {array get $name}; catch {lappend $name x}}
        foreach name [info procs ${space}::*] {catch {$name}; catch {$name 1}}
    }
    foreach class [info class instances oo::class] {
        foreach object [info class instances $class] {
            foreach method [info object methods $object -all] {if {$method ne "destroy"} {catch {$object $method}}}
            catch {oo::copy $object}
        }
    }
    foreach alias [interp aliases] {catch $alias}
    foreach child [interp children] {catch {$child eval {update; list}}}
    update"#;

thread_local! {
    static TEMPLATES: [Template; 2] = [(Order::Insertion, ""), (Order::Tclsh, LOADED)].map(|(order, script)| {
        let mut sandbox = Sandbox::builder().order(order).json().random_seed(1).build().expect("a sandbox");
        sandbox.eval(script).expect("a script that runs");
        sandbox.set_limits(Limits::none().work(2_000_000).memory(8 << 20));
        sandbox.template().expect("a template")
    });
}

fn saved(sandbox: &Sandbox, only_changes: bool) -> Result<Vec<u8>, Error> {
    let (mut bytes, options) = (Vec::new(), SaveOptions::new().leave_out());
    sandbox.save_with(&mut bytes, if only_changes { options.only_changes() } else { options }).map(|_| bytes)
}

fn edit(body: &mut Vec<u8>, [kind, low, high, operand]: [u8; EDIT]) {
    let place = usize::from(u16::from_le_bytes([low, high])) % (body.len() + 1);
    let end = (place + usize::from(operand % 32) + 1).min(body.len());
    match (kind % 8, body.get_mut(place)) {
        (0 | 1, Some(byte)) => *byte = operand,
        (2, Some(byte)) => *byte = operand % 8,
        (3, Some(byte)) => *byte = byte.wrapping_add(1),
        (4, Some(byte)) => *byte = byte.wrapping_sub(1),
        (5, _) => drop(body.drain(place..end)),
        (6, _) => drop(body.splice(place..place, body[place..end].to_vec())),
        _ => body.insert(place, operand),
    }
}

fn sealed(body: &[u8]) -> Vec<u8> {
    let header = [&b"\x89TCLS\x1a\r\n\x01\0\0\0"[..], &(body.len() as u64).to_le_bytes()].concat();
    [&header[..], &crc32fast::hash(&header).to_le_bytes(), body, &crc32fast::hash(body).to_le_bytes()].concat()
}

/// What is saved is restored, unless it outgrows the limits.
fn round_trip(template: &Template, sandbox: &Sandbox, only_changes: bool) -> Option<Vec<u8>> {
    match saved(sandbox, only_changes).and_then(|state| template.restore(&state[..]).map(|_| state)) {
        Ok(state) => Some(state),
        Err(Error::Limit(_)) => None,
        Err(error) => panic!("{error}"),
    }
}

fn assert_confined(sandbox: &mut Sandbox) {
    let checked = sandbox.run::<()>(|interp| {
        let children: Vec<_> = tcl_interp::children_of(interp, interp.id()).map(|(_, id)| id).collect();
        for id in children.into_iter().chain([interp.id()]) {
            interp.manage_interp(id, |interp| {
                assert!(interp.is_safe() && interp.hidden_commands().all(|command| command.is_hidden()));
                let source = interp.find_hidden("source").map(|hidden| hidden.id());
                assert!(interp.commands_in(interp.global_namespace()).all(|command| Some(command.id()) != source));
            });
        }
        Ok("".into())
    });
    assert!(!matches!(checked, Err(Error::Poisoned)));
}

fn run(template: &Template, only_changes: bool, script: &str, edits: &[u8]) {
    let mut original = template.fork().expect("a fork");
    original.set_limits(limits());
    drop(original.eval(script));
    let Some(state) = round_trip(template, &original, only_changes) else { return };
    let mut body = state[HEADER..state.len() - CHECKSUM].to_vec();
    edits.as_chunks().0.iter().for_each(|&next| edit(&mut body, next));
    let mut forged = match template.restore(&sealed(&body)[..]) {
        Ok(forged) => forged,
        Err(Error::State(_) | Error::Limit(_)) => return,
        Err(error) => panic!("{error}"),
    };
    assert_confined(&mut forged);
    forged.set_limits(limits());
    for script in [TOUR, script, "namespace delete ::"] {
        round_trip(template, &forged, only_changes);
        drop(forged.eval(script));
    }
}

fn split(input: &[u8]) -> (&[u8], &[u8]) {
    input.iter().position(|&byte| byte == SEPARATOR).map_or((input, &[]), |end| (&input[..end], &input[end + 1..]))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (script, edits) = split(input);
    let only_changes = script.len() % 2 == 1;
    TEMPLATES.with(|templates| run(&templates[usize::from(only_changes)], only_changes, &String::from_utf8_lossy(script), edits));
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let ((script, edits), mut rng) = (split(&data[..size]), Rng::with_seed(seed.into()));
    let (mut script, mut edits) = (script.to_vec(), edits[..edits.len() / EDIT * EDIT].to_vec());
    let new_edit = [(); EDIT].map(|()| rng.u8(..));
    match (rng.u8(..8), Outline::of(&script)) {
        (0, Some(outline)) => script = outline.mutated(&outline, &mut rng).into_bytes(),
        (..4, _) => edits = new_edit.into(),
        _ => edits.extend(new_edit),
    }
    let input = [&script[..], &[SEPARATOR], &edits].concat();
    let len = input.len().min(max_size);
    data[..len].copy_from_slice(&input[..len]);
    len
});
