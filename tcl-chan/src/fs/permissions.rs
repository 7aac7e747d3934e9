//! Permissions spelled as `ls` lists them or as `chmod` takes them.

/// The bits of a mode that are permissions.
pub(super) const ALL: u32 = 0o7777;

/// The mode that `text` makes of `current`.
pub(super) fn parse(text: &str, current: u32) -> Option<u32> {
    parse_listing(text.as_bytes()).or_else(|| text.split(',').try_fold(current & ALL, apply_clause))
}

/// `rwxr-sr-T`.
fn parse_listing(text: &[u8]) -> Option<u32> {
    let letters: &[u8; 9] = text.try_into().ok()?;
    letters.iter().enumerate().try_fold(0, |mode, (position, letter)| {
        let (bit, special) = (0o400 >> position, 0o4000 >> (position / 3));
        let bits = match (letter, position) {
            (b'-', _) => 0,
            (b'r', 0 | 3 | 6) | (b'w', 1 | 4 | 7) | (b'x', 2 | 5 | 8) => bit,
            (b's', 2 | 5) | (b't', 8) => bit | special,
            (b'S', 2 | 5) | (b'T', 8) => special,
            _ => return None,
        };
        Some(mode | bits)
    })
}

/// `go-rw`.
fn apply_clause(mode: u32, clause: &str) -> Option<u32> {
    let (who, change) = clause.split_at(clause.find(['+', '-', '=']).unwrap_or(clause.len()));
    let who = union(who, &[('u', 0o4700), ('g', 0o2070), ('o', 0o1007), ('a', ALL)])?;
    let who = if who == 0 { ALL } else { who };
    let Some((operator, what)) = change.split_at_checked(1) else { return Some(mode) };
    let bits = who & union(what, &[('r', 0o444), ('w', 0o222), ('x', 0o111), ('s', 0o6000), ('t', 0o1000)])?;
    Some(match operator {
        "+" => mode | bits,
        "-" => mode & !bits,
        _ => mode & !who | bits,
    })
}

fn union(letters: &str, meanings: &[(char, u32)]) -> Option<u32> {
    letters
        .chars()
        .try_fold(0, |bits, letter| Some(bits | meanings.iter().find(|(known, _)| *known == letter)?.1))
}
