//! What can go wrong in the object system, with Tcl's messages and error codes.

use crate::{Error, Text};

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("{0} does not refer to an object")]
    NoObject(Text),
    #[error("{0} does not refer to a class")]
    NoClass(Text),
    #[error("\"{0}\" is not a class")]
    NotClass(Text),
    #[error("{rule}")]
    ClassNeeded { rule: &'static str, name: Text },
    #[error("object \"{0}\" is not a class")]
    CannotInstantiate(Text),
    #[error("{0} name must not be empty")]
    EmptyName(&'static str),
    #[error("can't create object \"{0}\": command already exists with that name")]
    NameTaken(Text),
    #[error("{0} refers to an existing namespace")]
    NamespaceTaken(Text),
    #[error("object deleted in constructor")]
    Stillborn,
    #[error("may not clone the class of classes")]
    CloningRoot,

    #[error("unknown method \"{0}\"")]
    NoMethod(Text),
    #[error("unknown method \"{name}\": must be {choices}")]
    UnknownMethod { name: Text, choices: Text },
    #[error("object \"{object}\" has no {}methods", if *.is_public { "visible " } else { "" })]
    NoMethods { object: Text, name: Text, is_public: bool },
    #[error("impossible to invoke method \"{0}\": no defined method or unknown method")]
    Uncallable(Text),
    #[error("cannot construct any call chain")]
    NoChain,
    #[error("{what} not available for this kind of method")]
    WrongKind { what: &'static str, name: Text },
    #[error("definition not available for this kind of method")]
    NativeConstructor,
    #[error("method {0} does not exist")]
    MissingMethod(Text),
    #[error("cannot rename method to itself")]
    RenameToSelf,
    #[error("method called {0} already exists")]
    RenameOver(Text),

    #[error("{0} may only be called from inside a method")]
    OutsideMethod(&'static str),
    #[error("caller is not an object")]
    CallerNotObject,
    #[error("method not defined by a class")]
    NotClassMethod,
    #[error("not inside a filtering context")]
    NotFiltering,
    #[error("no next {0} implementation")]
    NothingNext(&'static str),
    #[error("{noun} implementation by \"{class}\" not reachable from here")]
    Unreachable { noun: &'static str, class: Text },
    #[error("{noun} has no non-filter implementation by \"{class}\"")]
    NotImplemented { noun: &'static str, class: Text },

    #[error(
        "this command may only be called from within the context of an ::oo::define or ::oo::objdefine command"
    )]
    OutsideDefinition,
    #[error("this command cannot be called when the object has been deleted")]
    Deleted,
    #[error("cannot process definitions; support namespace deleted")]
    SupportDeleted,
    #[error("attempt to misuse API")]
    Misuse,
    #[error("bad call of unknown handler")]
    BadUnknown,
    #[error("may not modify the {0}")]
    Fixed(&'static str),
    #[error("may not change classes into an instance of themselves")]
    OwnInstance,
    #[error("attempt to form circular dependency graph")]
    Circular,
    #[error("class should only be a direct superclass once")]
    RepeatedSuperclass,
    #[error("may not mix a class into itself")]
    SelfMixin,
    #[error("invalid declared variable name \"{name}\": must not {rule}")]
    BadDeclaration { name: Text, rule: &'static str },
    #[error("variable name \"{0}\" illegal: must not contain namespace separator")]
    QualifiedVariable(Text),
    #[error("can't define \"{0}\": name refers to an element in an array")]
    ElementVariable(Text),
    #[error("unimplemented")]
    AbstractSlot,
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        use Fault::*;
        let error = Self::new(message!("{fault}"));
        let code = match &fault {
            NoObject(name) => return error.with_code(["TCL", "LOOKUP", "OBJECT", name]),
            NoClass(name) | NotClass(name) | ClassNeeded { name, .. } => {
                return error.with_code(["TCL", "LOOKUP", "CLASS", name]);
            }
            NoMethod(name)
            | UnknownMethod { name, .. }
            | NoMethods { name, .. }
            | Uncallable(name)
            | WrongKind { name, .. }
            | MissingMethod(name) => return error.with_code(["TCL", "LOOKUP", "METHOD", name]),
            QualifiedVariable(_) => return error.with_code(["TCL", "UPVAR", "INVERTED"]),
            ElementVariable(_) => return error.with_code(["TCL", "UPVAR", "LOCAL_ELEMENT"]),
            NamespaceTaken(_) | NoChain | AbstractSlot => return error,
            CannotInstantiate(_) => "INSTANTIATE_NONCLASS",
            EmptyName(_) => "EMPTY_NAME",
            NameTaken(_) => "OVERWRITE_OBJECT",
            Stillborn => "STILLBORN",
            CloningRoot => "CLONING_CLASS",
            NativeConstructor => "METHOD_TYPE",
            RenameToSelf => "RENAME_TO_SELF",
            RenameOver(_) => "RENAME_OVER",
            OutsideMethod(_) | CallerNotObject => "CONTEXT_REQUIRED",
            NotClassMethod | NotFiltering => "UNMATCHED_CONTEXT",
            NothingNext(_) => "NOTHING_NEXT",
            Unreachable { .. } => "CLASS_NOT_REACHABLE",
            NotImplemented { .. } => "CLASS_NOT_THERE",
            OutsideDefinition | Deleted | SupportDeleted | Misuse | Fixed(_) | OwnInstance => {
                "MONKEY_BUSINESS"
            }
            BadUnknown => "BAD_UNKNOWN",
            Circular => "CIRCULARITY",
            RepeatedSuperclass => "REPETITIOUS",
            SelfMixin => "SELF_MIXIN",
            BadDeclaration { .. } => "BAD_DECLVAR",
        };
        error.with_code(["TCL", "OO", code])
    }
}
