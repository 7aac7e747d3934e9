//! The files of the outside suites that count, by group.

pub struct Group {
    pub name: &'static str,
    /// Paths below the suite's folder, without `.test`, separated by spaces.
    pub files: &'static str,
    /// Whether the files expect `tcltest` to be loaded and imported already.
    pub needs_tcltest_loaded: bool,
    /// Whether the shell runs in tclsh's order. Such a group runs only when it is named.
    pub needs_tclsh_order: bool,
}

/// A group in the folder `tests` of Tcl 8.6.13.
const fn tcl(name: &'static str, files: &'static str) -> Group {
    Group { name, files, needs_tcltest_loaded: false, needs_tclsh_order: false }
}

pub const GROUPS: &[Group] = &[
    tcl("interp", "interp"),
    tcl("safebase", "safe"),
    tcl(
        "language",
        "append appendComp apply basic case cmdMZ compExpr compExpr-old concat error eval execute \
         expr expr-old for for-old foreach if if-old incr incr-old info lmap mathop misc namespace \
         namespace-old parse parseExpr parseOld proc proc-old rename result set set-old stack \
         subst switch trace unknown uplevel upvar var while while-old coroutine tailcall",
    ),
    tcl(
        "data",
        "binary cmdIL dict format get join lindex linsert list listObj llength lrange lrepeat \
         lreplace lsearch lsetComp scan split string stringComp util utf regexp regexpComp",
    ),
    tcl("io", "chan chanio io ioCmd ioTrans event timer encoding source zlib"),
    tcl("system", "cmdAH env exec fCmd fileName fileSystem pid pwd unixFCmd main"),
    tcl("library", "package tm init history msgcat opt tcltest autoMkindex pkgMkIndex platform"),
    tcl("clock", "clock"),
    tcl("oo", "oo ooNext2"),
    // The folder `modules` of tcllib 1.21.
    Group {
        name: "tcllib",
        files: "json/json csv/csv base64/base64 md5/md5x sha1/sha1 sha1/sha256 textutil/adjust \
                textutil/expander textutil/patch textutil/repeat textutil/split textutil/tabify \
                textutil/textutil textutil/trim struct/list struct/sets struct/stack struct/queue \
                struct/matrix cmdline/cmdline snit/snit",
        needs_tcltest_loaded: true,
        needs_tclsh_order: false,
    },
    Group {
        name: "order",
        files: "grammar_aycock/aycock grammar_fa/dacceptor grammar_fa/dexec grammar_fa/fa grammar_fa/faop \
                grammar_me/me_cpu grammar_me/me_cpucore grammar_me/me_tcl grammar_me/me_util \
                struct/disjointset struct/graph struct/graph1 struct/graphops struct/list struct/map \
                struct/matrix struct/matrix1 struct/pool struct/prioqueue struct/queue struct/record \
                struct/sets struct/skiplist struct/stack struct/tree struct/tree1",
        needs_tcltest_loaded: true,
        needs_tclsh_order: true,
    },
];
