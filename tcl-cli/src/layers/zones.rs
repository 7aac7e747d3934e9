//! The machine's time zones.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use tcl_core::Interp;

const DATABASE: &str = "/usr/share/zoneinfo";
/// Far more than any zone takes.
const LARGEST_FILE: u64 = 1 << 20;

pub fn install(interp: &mut Interp) {
    interp.set_time_zone_with(|| read("/etc/localtime"));
    interp.set_time_zone_files(read);
}

fn read(name: &str) -> Option<Vec<u8>> {
    let database = std::env::var_os("TZDIR").filter(|folder| !folder.is_empty());
    // Opening a pipe would wait for a writer.
    let path =
        Some(database.map_or(DATABASE.into(), PathBuf::from).join(name)).filter(|path| path.is_file())?;
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(LARGEST_FILE).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}
