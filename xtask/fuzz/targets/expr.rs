//! The expression parser: the text of a node is an expression of the same kind.

#![no_main]

use std::mem::discriminant;

use tcl_parse::Span;
use tcl_parse::expr::parse;

/// Parsing every node again would take quadratic time.
const NODES_CHECKED: usize = 16;

libfuzzer_sys::fuzz_target!(|source: &str| {
    match parse(source, Span::of(source)) {
        Ok(tree) => {
            for (id, node) in tree.nodes().step_by(tree.len().div_ceil(NODES_CHECKED)) {
                let again = parse(source, tree.span(id)).expect("a node is an expression");
                assert_eq!(discriminant(again.node(again.root())), discriminant(node));
                assert_eq!(again.span(again.root()), tree.span(id));
            }
        }
        Err(error) => {
            assert!(source.is_char_boundary(error.offset()));
            assert!(!error.to_string().is_empty());
        }
    }
});
