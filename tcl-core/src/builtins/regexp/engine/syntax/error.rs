//! The ways in which a pattern can be malformed.

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SyntaxError {
    #[error("invalid regexp (reg version 0.8)")]
    VersionQuery,
    #[error("invalid collating element")]
    CollatingElement,
    #[error("invalid character class")]
    Class,
    #[error("invalid escape \\ sequence")]
    Escape,
    #[error("invalid backreference number")]
    Backref,
    #[error("brackets [] not balanced")]
    Brackets,
    #[error("parentheses () not balanced")]
    Parentheses,
    #[error("braces {{}} not balanced")]
    Braces,
    #[error("invalid repetition count(s)")]
    Count,
    #[error("invalid character range")]
    Range,
    #[error("quantifier operand invalid")]
    Quantifier,
    #[error("invalid embedded option")]
    Option,
    #[error("out of memory")]
    TooLarge,
    #[error("regular expression is too complex")]
    TooDeep,
}

impl SyntaxError {
    fn code(self) -> &'static str {
        match self {
            Self::VersionQuery => "REG_BADPAT",
            Self::CollatingElement => "REG_ECOLLATE",
            Self::Class => "REG_ECTYPE",
            Self::Escape => "REG_EESCAPE",
            Self::Backref => "REG_ESUBREG",
            Self::Brackets => "REG_EBRACK",
            Self::Parentheses => "REG_EPAREN",
            Self::Braces => "REG_EBRACE",
            Self::Count => "REG_BADBR",
            Self::Range => "REG_ERANGE",
            Self::Quantifier => "REG_BADRPT",
            Self::Option => "REG_BADOPT",
            Self::TooLarge => "REG_ESPACE",
            Self::TooDeep => "REG_ETOOBIG",
        }
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        let reason = error.to_string();
        Error::new(format!("couldn't compile regular expression pattern: {reason}")).with_code([
            "REGEXP",
            error.code(),
            reason.as_str(),
        ])
    }
}
