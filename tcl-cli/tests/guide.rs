//! Runs the examples of the guides, and checks each result that they show.
#![cfg(all(feature = "safe", feature = "fs", feature = "clock"))]

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const MARK: &str = "# => ";

/// A script that prints each shown result of `example`, and the results that it should print.
fn instrument(example: &str) -> (String, String) {
    let (mut script, mut pending, mut expected) = (String::new(), String::new(), String::new());
    for line in example.lines() {
        match line.strip_prefix(MARK) {
            Some(result) => {
                script += &format!("puts [eval {{{}}}]\n", std::mem::take(&mut pending));
                expected += &format!("{result}\n");
            }
            None => pending += &format!("{line}\n"),
        }
    }
    (script + &pending, expected)
}

#[test]
fn the_examples_give_the_results_shown() -> std::io::Result<()> {
    let read =
        |page| std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(page));
    let guide = read("interpreters.md")? + &read("security.md")?;
    let examples: Vec<_> =
        guide.split("```tcl\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (script, expected) = instrument(example);
        let mut shell = Command::new(env!("CARGO_BIN_EXE_tclcell"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        shell.stdin.take().expect("it is piped").write_all(script.as_bytes())?;
        let output = shell.wait_with_output()?;
        let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(printed, expected, "in this example:\n{example}");
    }
    Ok(())
}
