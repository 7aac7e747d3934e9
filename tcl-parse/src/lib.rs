//! The syntax of Tcl 8.6 with byte spans: scripts, words, substitutions, [lists](list) and
//! [expressions](expr). Nothing is evaluated.
//!
//! ```
//! use tcl_parse::{Part, Span, commands};
//!
//! let source = "# Greets.\nputs \"hello, [string totitle $name]\"";
//! let command = commands(source, Span::of(source)).next().unwrap()?;
//! let [name, greeting] = command.words() else { panic!("two words") };
//! assert_eq!(name.span().text(source), "puts");
//!
//! // A nested script is a span, which parses like any other.
//! let [Part::Text(_), Part::Script(script)] = *greeting.parts() else { panic!("two parts") };
//! let nested = commands(source, script).next().unwrap()?;
//! assert_eq!(nested.words()[2].span().text(source), "$name");
//!
//! let source = "puts {oops";
//! let error = commands(source, Span::of(source)).next().unwrap().unwrap_err();
//! assert_eq!(error.to_string(), "missing close-brace");
//! assert!(error.is_incomplete());
//! # Ok::<(), tcl_parse::ParseError>(())
//! ```
//!
//! Every span and offset counts bytes from the start of the whole source, whichever range of it
//! was parsed. Error messages are those of tclsh 8.6.13. No input causes a panic or native
//! recursion, and one parse takes time linear in its input.
//!
//! The enums that describe syntax are exhaustive, since the grammar of Tcl 8.6 is fixed.

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations, unreachable_pub, clippy::missing_errors_doc)]

mod allowance;
mod backslash;
mod check;
mod error;
mod excerpt;
pub mod expr;
pub mod list;
mod nesting;
mod position;
mod scanner;
mod script;
mod search;
mod span;
mod substitution;
mod word;

pub use backslash::backslash;
pub use check::{SyntaxError, check};
pub use error::{ParseError, ParseErrorKind};
pub use excerpt::Excerpt;
pub use nesting::MAX_NESTING;
pub use position::Position;
pub use script::{Command, Commands, commands, comments, is_complete};
pub use span::Span;
pub use substitution::{Part, Substitutions, substitutions};
pub use word::{Quoting, Word};
