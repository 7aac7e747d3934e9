//! `glob`, and where each pattern starts.

mod braces;
mod filter;
mod options;
mod walk;

use tcl_core::{Buffer, Interp, Result, Text, Value};

use super::backend::FileSystem;
use filter::Filter;
use options::Options;
use walk::Start;

fn search(
    files: &dyn FileSystem,
    options: &Options,
    pattern: &str,
    filter: &Filter,
    found: &mut Buffer<Value>,
) -> Result<()> {
    let directory = options.directory();
    let (start, rest) = match pattern.chars().next() {
        _ if !directory.is_empty() => (Text::new(directory)?, pattern),
        Some('~') if !files.is_confined() => {
            let (home, rest) = pattern.split_once('/').unwrap_or((pattern, ""));
            (files.expand_home(&walk::unescape(home)?)?, rest)
        }
        Some('/') => ("/".into(), pattern),
        _ => (Text::default(), pattern),
    };
    let shown = if options.gives_tails && !directory.is_empty() { Text::default() } else { start.clone() };
    walk::search(&Start { files, path: files.path(&start)?, shown }, rest, filter, found)
}

pub(super) fn glob<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    run(&F::of(interp), args)
}

fn run(files: &dyn FileSystem, mut args: &[Value]) -> Result<Value> {
    let options = Options::take(&mut args)?;
    let filter = if args.is_empty() { Filter::default() } else { Filter::parse(&options.types)? };
    options.gather(args, |pattern, found| search(files, &options, pattern, &filter, found))
}
