//! Parses the expressions of `expr`, `if` and the loops into a flat tree.
//!
//! ```
//! use tcl_parse::Span;
//! use tcl_parse::expr::{BinaryOp, Node, parse};
//!
//! let source = "1 + $n * 2";
//! let tree = parse(source, Span::of(source))?;
//! let Node::Binary(BinaryOp::Add, _, product) = *tree.node(tree.root()) else { panic!("a sum") };
//! assert_eq!(tree.span(product).text(source), "$n * 2");
//!
//! let error = parse("1 +", Span::new(0, 3)).unwrap_err();
//! assert_eq!(error.to_string(), "missing operand at _@_\nin expression \"1 +_@_\"");
//! assert_eq!(error.code(), ["TCL", "PARSE", "EXPR", "MISSING"]);
//! # Ok::<(), tcl_parse::expr::ExprError>(())
//! ```

mod error;
mod lexer;
mod operator;
mod parser;
mod tree;

pub use error::ExprError;
pub use operator::{BinaryOp, UnaryOp};
pub use parser::parse;
pub use tree::{Expr, Node, NodeId};
