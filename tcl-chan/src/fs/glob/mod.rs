//! `glob`, and where each pattern starts.

mod braces;
mod filter;
mod options;
mod walk;

use tcl_core::{Buffer, Interp, Result, Text, TextBuffer, Value};

use crate::system::paths;
use filter::Filter;
pub(super) use options::Options;
use walk::Start;

/// The path of `name` in `directory`. Either may be empty.
pub(super) fn below(directory: &str, name: &str) -> Result<Text> {
    let mut path = TextBuffer::new();
    path.push_str(directory)?;
    if !directory.is_empty() && !directory.ends_with('/') && !name.is_empty() {
        path.push('/')?;
    }
    path.push_str(name)?;
    Ok(path.into())
}

fn search(options: &Options, pattern: &str, filter: &Filter, found: &mut Buffer<Value>) -> Result<()> {
    let directory = options.directory();
    let (start, rest) = match pattern.chars().next() {
        _ if !directory.is_empty() => (Text::new(directory)?, pattern),
        Some('~') => {
            let (home, rest) = pattern.split_once('/').unwrap_or((pattern, ""));
            (paths::expand_home(&walk::unescape(home)?)?, rest)
        }
        Some('/') => ("/".into(), pattern),
        _ => (Text::default(), pattern),
    };
    let shown = if options.gives_tails && !directory.is_empty() { Text::default() } else { start.clone() };
    walk::search(&Start { path: paths::resolve(&start)?, shown }, rest, filter, found)
}

pub(super) fn glob(_: &mut Interp, mut args: &[Value]) -> Result<Value> {
    let options = Options::take(&mut args)?;
    let filter = if args.is_empty() { Filter::default() } else { Filter::parse(&options.types)? };
    options.gather(args, |pattern, found| search(&options, pattern, &filter, found))
}
