//! The zones that a scanned string may name by abbreviation.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::builtins::clock) struct Abbreviation {
    /// Minutes east of Greenwich.
    pub(in crate::builtins::clock) minutes: i64,
    pub(in crate::builtins::clock) is_summer: bool,
}

/// Each offset in minutes, with its names as a standard time and as a summer time.
const ZONES: &[(i64, &[&str], &[&str])] = &[
    (-720, &["idlw"], &[]),
    (-660, &["nt"], &[]),
    (-600, &["hst", "cat", "ahst"], &[]),
    (-540, &["yst"], &["hdt"]),
    (-480, &["pst"], &["ydt"]),
    (-420, &["mst"], &["pdt"]),
    (-360, &["cst"], &["mdt"]),
    (-300, &["est"], &["cdt"]),
    (-240, &["ast"], &["edt"]),
    (-210, &["nft", "nst"], &[]),
    (-180, &[], &["adt"]),
    (-150, &[], &["ndt"]),
    (-120, &["at"], &[]),
    (-60, &["wat"], &[]),
    (0, &["gmt", "ut", "utc", "uct", "wet"], &[]),
    (60, &["cet", "met", "mewt", "swt", "fwt"], &["bst"]),
    (120, &["eet"], &["cest", "mest", "sst", "fst"]),
    (180, &["bt"], &["eest"]),
    (210, &["it"], &[]),
    (240, &["zp4"], &[]),
    (300, &["zp5"], &[]),
    (330, &["ist"], &[]),
    (360, &["zp6"], &[]),
    (420, &["wast"], &[]),
    (450, &["jt"], &[]),
    (480, &["cct"], &["wadt"]),
    (540, &["jst", "kst"], &[]),
    (570, &["cast"], &[]),
    (600, &["east", "gst"], &["jdt", "kdt"]),
    (630, &[], &["cadt"]),
    (660, &[], &["eadt"]),
    (720, &["nzt", "nzst", "idle"], &[]),
    (780, &[], &["nzdt"]),
];

/// The military zones, an hour apart from twelve hours west to twelve hours east.
const LETTERS: &str = "yxwvutsrqponzabcdefghiklm";

/// `name` is in lower case.
pub(in crate::builtins::clock) fn abbreviation(name: &str) -> Option<Abbreviation> {
    if name.len() == 1 {
        return LETTERS
            .find(name)
            .map(|position| Abbreviation { minutes: (position as i64 - 12) * 60, is_summer: false });
    }
    ZONES.iter().find_map(|&(minutes, standard, summer)| {
        let is_summer = summer.contains(&name);
        (is_summer || standard.contains(&name)).then_some(Abbreviation { minutes, is_summer })
    })
}
