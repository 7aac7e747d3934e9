//! A chat bot whose users program it in Tcl. Each has a sandbox, which lasts across restarts.
//!
//! It reads lines such as `ada: proc hi {} {return hello}`, and keeps its users in a directory.
//!
//! `cargo run -p tcl-safe --features async --example chat_bot -- DIRECTORY`

use std::fs;
use std::io::{self, BufRead, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use pollster::block_on;
use tcl_safe::pool::Store;
use tcl_safe::{Error, Limits, Pool, Sandbox, SaveOptions};

/// One file for each user. A store on the network would wait here, and not block.
struct Directory(PathBuf);

impl Directory {
    /// Users choose their names, so those are not used as they are.
    fn path(&self, user: &str) -> PathBuf {
        self.0.join(user.bytes().map(|byte| format!("{byte:02x}")).collect::<String>() + ".state")
    }
}

fn unless_missing<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    outcome.map(Some).or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(None) } else { Err(error) })
}

impl Store for Directory {
    async fn load(&self, user: &str) -> io::Result<Option<Vec<u8>>> {
        unless_missing(fs::read(self.path(user)))
    }

    async fn save(&self, user: &str, state: Vec<u8>) -> io::Result<()> {
        let draft = self.path(user).with_extension("new");
        let mut file = fs::File::create(&draft)?;
        file.write_all(&state)?;
        file.sync_all()?;
        fs::rename(draft, self.path(user))
    }

    async fn remove(&self, user: &str) -> io::Result<bool> {
        unless_missing(fs::remove_file(self.path(user))).map(|removed| removed.is_some())
    }

    fn report(&self, user: &str, problem: &Error) {
        eprintln!("{user}: {problem}");
    }
}

fn start(directory: &Path) -> Result<Pool, Error> {
    // A coroutine should not cost its user everything else.
    let options = SaveOptions::new().leave_out();
    Pool::builder().store(Directory(directory.into())).save_options(options).build(|| {
        let limits = Limits::new().time(Duration::from_secs(2)).memory(4 << 20);
        Sandbox::builder()
            .limits(limits)
            .function("shout", |text: String| text.to_uppercase())
            .build()?
            .template()
    })
}

fn serve(
    directory: &Path,
    lines: impl BufRead,
    mut replies: impl Write,
) -> Result<(), Box<dyn std::error::Error>> {
    fs::create_dir_all(directory)?;
    let pool = start(directory)?;
    for line in lines.lines() {
        let line = line?;
        let (name, script) = line.split_once(':').unwrap_or(("guest", &line));
        let user = pool.named(name);
        let reply = match script.trim() {
            "forget me" => block_on(user.remove()).map(|_| "done".to_owned()),
            script => block_on(user.eval(script)),
        };
        // What has been answered is on the disk, whatever becomes of the process.
        let reply = block_on(user.save()).and(reply);
        writeln!(replies, "@{name} {}", reply.unwrap_or_else(|error| format!("sorry: {error}")))?;
    }
    block_on(pool.shutdown());
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let directory = std::env::args_os().nth(1).ok_or("usage: chat_bot DIRECTORY")?;
    serve(directory.as_ref(), io::stdin().lock(), io::stdout())
}

#[test]
fn users_are_kept_across_restarts() {
    let directory = tempfile::tempdir().unwrap();
    let chat = |lines: &str| {
        let mut replies = Vec::new();
        serve(directory.path(), lines.as_bytes(), &mut replies).unwrap();
        String::from_utf8(replies).unwrap()
    };
    let first = "ada: proc hi {} {shout \"hello [incr ::n]\"}; hi\n../alan: set pet cat\ngrace: set bug moth";
    assert_eq!(chat(first), "@ada HELLO 1\n@../alan cat\n@grace moth\n");
    assert_eq!(
        chat("ada: hi\n../alan: set pet\ngrace: forget me"),
        "@ada HELLO 2\n@../alan cat\n@grace done\n"
    );
    assert_eq!(chat("grace: hi"), "@grace sorry: invalid command name \"hi\"\n");
}
