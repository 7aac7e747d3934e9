//! The command line. As in tclsh, a word that is not one of the shell's options belongs to the script.

mod help;
mod options;
mod order;
mod quantity;
mod settings;
mod slips;

use std::ffi::OsString;

use options::Action;
use quantity::Expected;
#[cfg(all(test, feature = "safe", feature = "fs"))]
pub use settings::Grant;
#[cfg(all(feature = "safe", feature = "fs"))]
pub use settings::SandboxSettings;
pub use settings::{Arguments, Program};

use crate::text::lenient_text;

#[derive(Debug, PartialEq)]
pub enum Request {
    Run(Box<Arguments>),
    Print(String),
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum UsageError {
    #[error("{0} needs a value")]
    MissingValue(String),
    #[error("{option} needs a value such as {example}, not \"{value}\"")]
    BadValue { option: String, value: String, example: &'static str },
    #[error("{0} needs --safe")]
    NotSafe(&'static str),
    #[error("unknown option {0}")]
    Unknown(String),
    #[error("unknown option {0}; did you mean --safe?")]
    NearlySafe(String),
}

pub fn parse(words: impl Iterator<Item = OsString>) -> Result<Request, UsageError> {
    let mut words = words.map(|word| lenient_text(word.as_encoded_bytes()));
    let mut arguments = Arguments { shell: words.next().unwrap_or_default(), ..Arguments::default() };
    let mut words = words.next().into_iter().flat_map(slips::split_joined_options).chain(words);
    let mut first_for_sandbox = None;
    while arguments.program == Program::StandardInput
        && let Some(word) = words.next()
    {
        let Some(flag) = options::find(&word) else {
            if word.starts_with('-') {
                arguments.for_script =
                    stray_words(word, words.by_ref().collect(), arguments.is_safe || arguments.only_checks)?;
            } else {
                arguments.program = Program::File(word);
            }
            break;
        };
        first_for_sandbox = first_for_sandbox.or(flag.needs_safe().then_some(flag.name));
        let mut value = || words.next().ok_or_else(|| UsageError::MissingValue(word.clone()));
        match flag.action {
            Action::Help => return Ok(Request::Print(help::usage())),
            Action::Version => return Ok(Request::Print(help::VERSION.to_owned())),
            Action::Switch(set) => set(&mut arguments),
            Action::Text(_, set) => set(&mut arguments, value()?),
            Action::Checked(_, set) => {
                let value = value()?;
                if let Err(Expected(example)) = set(&mut arguments, &value) {
                    return Err(UsageError::BadValue { option: word, value, example });
                }
            }
        }
    }
    if let Some(name) = first_for_sandbox.filter(|_| !arguments.is_safe) {
        return Err(UsageError::NotSafe(name));
    }
    if arguments.order.is_none() {
        let setting = std::env::var_os(order::VARIABLE).unwrap_or_default();
        arguments.order = Some(order::implied(&arguments.shell, &setting.to_string_lossy())?);
    }
    arguments.for_script.extend(words);
    Ok(Request::Run(Box::new(arguments)))
}

/// An unknown option and the words after it go to `argv`, unless a sandbox seems to be wanted: a slip
/// must not let the script run without it, or without one of its limits. `--check` has no `argv`.
fn stray_words(option: String, mut rest: Vec<String>, is_strict: bool) -> Result<Vec<String>, UsageError> {
    let ends_options = option == "-" || option == "--";
    if slips::resembles_safe(&option) {
        Err(UsageError::NearlySafe(option))
    } else if is_strict || !ends_options && rest.iter().any(|word| word == "--safe") {
        Err(UsageError::Unknown(option))
    } else {
        rest.insert(0, option);
        Ok(rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse_words(words: &[&str]) -> Result<Request, UsageError> {
        parse(["tclcell"].iter().chain(words).map(OsString::from))
    }

    #[test]
    fn options_in_the_first_word_are_split() {
        let apart = parse_words(&["--safe", "--time", "1s", "my file", "--safe --time 2s"]).unwrap();
        for joined in ["--safe --time 1s", "--time\t1s  --safe\r"] {
            assert_eq!(parse_words(&[joined, "my file", "--safe --time 2s"]).unwrap(), apart, "{joined}");
        }
    }

    #[test]
    fn a_near_miss_of_safe_is_refused() {
        for word in ["--saef", "-safe", "---safe", "--SAFE", "--saf", "--safee", "--safe=1", "--safe-mode"] {
            assert_eq!(parse_words(&[word, "file"]), Err(UsageError::NearlySafe(word.into())));
        }
        assert!(parse_words(&["--sfae --time 1s", "file"]).is_err());
    }

    #[test]
    fn safe_is_not_lost_behind_an_unknown_option() {
        for words in [&["--tiem", "1s", "--safe", "file"][..], &["--tiem 1s --safe", "file"]] {
            assert_eq!(parse_words(words), Err(UsageError::Unknown("--tiem".into())));
        }
    }

    #[test]
    fn other_unknown_words_go_to_the_script() {
        for words in [&["-x", "--time"][..], &["-x y"], &["--size", "--saef"], &["--", "--safe"]] {
            let Ok(Request::Run(arguments)) = parse_words(words) else { panic!("{words:?} was refused") };
            assert_eq!(arguments.for_script, words);
            assert!(!arguments.is_safe);
        }
    }
}
