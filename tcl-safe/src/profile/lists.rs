//! The names that the standard profiles list.

/// The global commands of a safe interpreter in Tcl 8.5.
pub(super) const GLOBAL_85: &str = "after append apply array binary break catch chan clock close concat \
    continue dict eof error eval expr fblocked fcopy fileevent flush for foreach format gets global if incr \
    info interp join lappend lassign lindex linsert list llength lrange lrepeat lreplace lsearch lset lsort \
    namespace package pid proc puts read regexp regsub rename return scan seek set split string subst switch \
    tell time trace unset update uplevel upvar variable vwait while";

/// Those that Tcl 8.6 has besides.
pub(super) const GLOBAL_86: &str = "case coroutine lmap lreverse tailcall throw try yield yieldto zlib";

pub(super) const GLOBAL_HIDDEN: &str =
    "cd encoding exec exit fconfigure file glob load open pwd socket source unload";

/// Namespaces, each with the commands that are listed in it.
pub(super) type Helpers = &'static [(&'static str, &'static str)];

pub(super) const HELPERS_85: Helpers = &[
    ("::tcl", "Bgerror"),
    ("::tcl::array", "anymore donesearch exists get names nextelement set size startsearch statistics unset"),
    ("::tcl::binary", "decode encode format scan"),
    ("::tcl::binary::decode", "base64 hex uuencode"),
    ("::tcl::binary::encode", "base64 hex uuencode"),
    (
        "::tcl::chan",
        "blocked close copy create eof event flush gets names pending pop postevent push puts read seek tell \
         truncate",
    ),
    ("::tcl::clock", "add clicks format microseconds milliseconds scan seconds"),
    (
        "::tcl::dict",
        "append create exists filter for get incr info keys lappend map merge remove replace set size unset \
         update values with",
    ),
    ("::tcl::encoding", "convertfrom convertto names system"),
    ("::tcl::file", "channels join pathtype separator split system"),
    (
        "::tcl::info",
        "args body cmdcount commands complete coroutine default errorstack exists frame functions globals \
         hostname level library loaded locals nameofexecutable patchlevel procs script sharedlibextension \
         tclversion vars",
    ),
    (
        "::tcl::mathfunc",
        "abs acos asin atan atan2 bool ceil cos cosh double entier exp floor fmod hypot int isqrt log log10 \
         max min pow rand round sin sinh sqrt srand tan tanh wide",
    ),
    ("::tcl::mathop", "! != % & * ** + - / < << <= == > >= >> ^ eq in ne ni | ~"),
    (
        "::tcl::namespace",
        "children code current delete ensemble eval exists export forget import inscope origin parent path \
         qualifiers tail unknown upvar which",
    ),
    (
        "::tcl::string",
        "bytelength cat compare equal first index is last length map match range repeat replace reverse \
         tolower totitle toupper trim trimleft trimright wordend wordstart",
    ),
];

pub(super) const HELPERS_86: Helpers = &[
    ("::oo", "InfoClass InfoObject Slot UnknownDefinition class copy define objdefine object"),
    ("::oo::Helpers", "next nextto self"),
    (
        "::oo::InfoClass",
        "call constructor definition destructor filters forward instances methods methodtype mixins \
         subclasses superclasses variables",
    ),
    (
        "::oo::InfoObject",
        "call class definition filters forward isa methods methodtype mixins namespace variables vars",
    ),
    (
        "::oo::define",
        "constructor deletemethod destructor export filter forward method mixin renamemethod self superclass \
         unexport variable",
    ),
    (
        "::oo::objdefine",
        "class deletemethod export filter forward method mixin renamemethod unexport variable",
    ),
    ("::tcl", "prefix"),
    ("::tcl::prefix", "all longest match"),
    ("::zlib", "pkgconfig"),
];

pub(super) const HELPERS_HIDDEN: Helpers = &[
    ("::tcl::encoding", "dirs"),
    (
        "::tcl::file",
        "atime attributes copy delete dirname executable exists extension isdirectory isfile link lstat mkdir \
         mtime nativename normalize owned readable readlink rename rootname size stat tail tempfile type \
         volumes writable",
    ),
];

pub(super) const VARIABLES_85: &str = "tcl_interactive tcl_patchLevel tcl_precision tcl_version \
    tcl_platform(byteOrder) tcl_platform(engine) tcl_platform(pathSeparator) tcl_platform(platform) \
    tcl_platform(pointerSize) tcl_platform(threaded) tcl_platform(wordSize)";

pub(super) const VARIABLES_86: &str = "::oo::patchlevel ::oo::version";
