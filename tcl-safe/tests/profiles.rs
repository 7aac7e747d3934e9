//! A safe interpreter holds what its profile lists, and nothing else.

use std::collections::BTreeSet;

use tcl_core::{Interp, InterpId, Result, Value};
use tcl_safe::{Access, Profile};

/// Every layer, and some commands and variables that no standard profile knows.
fn equip(interp: &mut Interp) -> Result<()> {
    tcl_chan::install(interp)?;
    tcl_safe::install(interp)?;
    for name in ["launch", "::tcl::string::launch", "::plant::launch"] {
        interp.define_fn(name, |_, _| Ok(Value::from("launched")))?;
    }
    interp.eval("set password x; set plant::password x; set tcl_platform(password) x").map(drop)
}

fn host(profile: &Profile) -> Result<(Interp, InterpId)> {
    let mut interp = Interp::new();
    equip(&mut interp)?;
    tcl_interp::install(&mut interp, equip)?;
    profile.clone().install(&mut interp);
    let guest = tcl_interp::create_safe_child(&mut interp, "guest")?;
    Ok((interp, guest))
}

/// The full name of every command in every namespace, but for the stubs that only refuse.
fn reachable(interp: &mut Interp, profile: &Profile) -> BTreeSet<String> {
    let (mut names, mut pending) = (BTreeSet::new(), vec![interp.global_namespace()]);
    while let Some(namespace) = pending.pop() {
        pending.extend(interp.namespace_children(namespace));
        for command in interp.commands_in(namespace) {
            names.insert(interp.command_full_name(command).unwrap().text().unwrap().to_string());
        }
    }
    names.retain(|name| {
        profile.access(name) == Access::Exposed
            || !interp
                .invoke(&[name.as_str().into()])
                .is_err_and(|error| error.message().starts_with("not allowed to invoke subcommand"))
    });
    names
}

fn listed(profile: &Profile, wanted: Access) -> BTreeSet<String> {
    profile.commands().filter(|&(_, access)| access == wanted).map(|(name, _)| name.to_owned()).collect()
}

fn result_in(interp: &mut Interp, id: InterpId, script: &str) -> String {
    match tcl_interp::eval_in(interp, id, script) {
        Ok(value) => value.text().unwrap().to_string(),
        Err(error) => error.message(),
    }
}

#[test]
fn the_reachable_commands_are_exactly_the_listed_ones_at_every_depth() -> Result<()> {
    for profile in [Profile::default(), Profile::tcl85(), Profile::default().remove("oo").hide("dict")] {
        let (mut interp, guest) = host(&profile)?;
        let grandchild =
            interp.with_interp(guest, |guest| tcl_interp::create_child(guest, "inner")).unwrap()?;
        interp.with_interp(guest, |guest| guest.hide_command("inner", "inner")).unwrap()?;
        for id in [guest, grandchild] {
            let found = interp.with_interp(id, |safe| reachable(safe, &profile)).unwrap();
            let strays: Vec<_> =
                found.symmetric_difference(&listed(&profile, Access::Exposed)).cloned().collect();
            assert_eq!(strays, [""; 0]);
        }
    }
    Ok(())
}

#[test]
fn the_hidden_commands_are_exactly_the_listed_ones() -> Result<()> {
    let (mut interp, _) = host(&Profile::default())?;
    let hidden = interp.eval("interp hidden guest")?.to_list()?;
    let hidden = hidden.iter().map(|name| format!("::{}", name.text().unwrap().replace(':', "::")));
    assert_eq!(hidden.collect::<BTreeSet<_>>(), listed(&Profile::default(), Access::Hidden));
    Ok(())
}

#[test]
fn the_profile_of_tcl_85_has_its_global_commands() -> Result<()> {
    let (mut interp, guest) = host(&Profile::tcl85())?;
    assert_eq!(
        result_in(&mut interp, guest, "lsort [info commands]"),
        "after append apply array binary break catch chan clock close concat continue dict eof error eval expr \
         fblocked fcopy fileevent flush for foreach format gets global if incr info interp join lappend lassign \
         lindex linsert list llength lrange lrepeat lreplace lsearch lset lsort namespace package pid proc puts \
         read regexp regsub rename return scan seek set split string subst switch tell time trace unset update \
         uplevel upvar variable vwait while"
    );
    assert_eq!(result_in(&mut interp, guest, "proc p {} {try {}}; p"), r#"invalid command name "try""#);
    Ok(())
}

#[test]
fn only_listed_variables_are_kept() -> Result<()> {
    const PROBE: &str =
        "lmap v {password plant::password tcl_platform(password) tcl_platform(engine) env} {info exists $v}";
    let (mut interp, guest) = host(&Profile::default())?;
    assert_eq!(result_in(&mut interp, guest, PROBE), "0 0 0 1 0");
    let derived = Profile::default().keep_variable("plant::password").remove_variable("tcl_platform");
    let (mut interp, guest) = host(&derived)?;
    assert_eq!(result_in(&mut interp, guest, PROBE), "0 1 0 0 0");
    Ok(())
}

#[test]
fn a_derived_profile_adds_and_takes_away() -> Result<()> {
    let profile =
        Profile::default().expose("launch").expose("absent").remove("string repeat").hide("lappend");
    let (mut interp, guest) = host(&profile)?;
    for (script, expected) in [
        ("launch", "launched"),
        ("absent", r#"invalid command name "absent""#),
        ("apply {{} {string repeat x 2}}", "not allowed to invoke subcommand repeat of string"),
        ("apply {{} {lappend v 1}}", r#"invalid command name "lappend""#),
    ] {
        assert_eq!(result_in(&mut interp, guest, script), expected);
    }
    Ok(())
}

#[test]
fn a_first_interpreter_can_be_made_safe_and_its_children_get_no_more() -> Result<()> {
    let (mut interp, _) = host(&Profile::default())?;
    Profile::default().remove("clock").apply(&mut interp)?;
    let mut copy = Interp::from_snapshot(&interp.snapshot()?)?;
    assert_eq!(copy.eval("list [interp issafe] [[interp create] eval {info commands c*k}]")?.text()?, "1 {}");
    Ok(())
}
