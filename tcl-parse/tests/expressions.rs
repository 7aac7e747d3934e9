//! The shape of expressions, and the errors tclsh gives for them.

use tcl_parse::Span;
use tcl_parse::expr::{Expr, ExprError, Node, NodeId, parse};

fn parse_all(source: &str) -> Result<Expr, ExprError> {
    parse(source, Span::of(source))
}

fn parenthesised(source: &str, tree: &Expr, id: NodeId) -> String {
    let show = |id: &NodeId| parenthesised(source, tree, *id);
    match tree.node(id) {
        Node::Number(_) | Node::Boolean(_) | Node::Word(_) => tree.span(id).text(source).to_owned(),
        Node::Unary(operator, operand) => format!("({}{})", operator.symbol(), show(operand)),
        Node::Binary(operator, a, b) => format!("({} {} {})", show(a), operator.symbol(), show(b)),
        Node::Conditional(a, b, c) => format!("({} ? {} : {})", show(a), show(b), show(c)),
        Node::Call { name, arguments } => {
            let arguments: Vec<_> = arguments.iter().map(show).collect();
            format!("{}<{}>", name.text(source), arguments.join(", "))
        }
    }
}

#[test]
fn operators_bind_as_in_tclsh() {
    for (source, expected) in [
        ("1-2-3*4", "((1 - 2) - (3 * 4))"),
        ("-2**3**4*5", "(((-2) ** (3 ** 4)) * 5)"),
        ("1||2&&3|4^5&6==7<8<<9", "(1 || (2 && (3 | (4 ^ (5 & (6 == (7 < (8 << 9))))))))"),
        ("1 in 2 eq 3 == 4", "(((1 in 2) eq 3) == 4)"),
        ("1?2?3:4:5?6:7", "(1 ? (2 ? 3 : 4) : (5 ? 6 : 7))"),
        ("((1+2))*!~$a(b)", "((1 + 2) * (!(~$a(b))))"),
        ("f ()+int(1,g(2)?[a]:{b})", "(f<> + int<1, (g<2> ? [a] : {b})>)"),
        ("1eq0x1fne.5e-3", "((1 eq 0x1f) ne .5e-3)"),
        ("Infinity in\\\n of ni NaN(7f)", "((Infinity in of) ni NaN(7f))"),
    ] {
        let tree = parse_all(source).unwrap();
        assert_eq!(parenthesised(source, &tree, tree.root()), expected);
    }
}

#[test]
fn errors_have_tcls_message_and_code() {
    for (source, headline, quoted, code) in [
        (" ", "empty expression", " ", "EMPTY"),
        ("1+()", "empty subexpression at _@_", "1+(_@_)", "EMPTY"),
        ("1 2", "missing operator at _@_", "1 _@_2", "MISSING"),
        ("1?2", "missing operator \":\" at _@_", "1?2_@_", "MISSING"),
        ("f(1,)", "missing function argument at _@_", "f(1,_@_)", "MISSING"),
        ("f(,1)", "missing function argument at _@_", "f(_@_,1)", "UNBALANCED"),
        ("(1", "unbalanced open paren", "(1", "UNBALANCED"),
        ("1)", "unbalanced close paren", "1)", "UNBALANCED"),
        ("1+[a", "missing close-bracket", "1+[a", "UNBALANCED"),
        ("(1,2)", "unexpected \",\" outside function argument list", "(1,2)", "SURPRISE"),
        ("1:2", "unexpected operator \":\" without preceding \"?\"", "1:2", "SURPRISE"),
        ("1=2", "incomplete operator \"=\"", "1=2", "PARTOP"),
        ("1+é", "invalid character \"é\"", "1+é", "BADCHAR"),
        ("$", "invalid character \"$\"", "$", "BADCHAR"),
        (
            "1000000000+2000000000+3000000000+*4000000000+5000000000+6000000000",
            "missing operand at _@_",
            "...2000000000+3000000000+_@_*4000000000+5000000000...",
            "MISSING",
        ),
    ] {
        let error = parse_all(source).unwrap_err();
        assert_eq!(error.to_string(), format!("{headline}\nin expression \"{quoted}\""));
        assert_eq!(error.code(), ["TCL", "PARSE", "EXPR", code]);
    }
}

#[test]
fn barewords_come_with_advice() {
    for (word, hint, code) in [
        ("o", "", "BAREWORD"),
        ("1st", "", "BAREWORD"),
        ("018", " (invalid octal number?)", "BADNUMBER OCTAL"),
        ("0b12", " (invalid binary number?)", "BADNUMBER BINARY"),
    ] {
        let error = parse_all(word).unwrap_err();
        let expected = format!(
            "invalid bareword \"{word}\"\nin expression \"{word}\";\n\
             should be \"${word}\" or \"{{{word}}}\" or \"{word}(...)\" or ...{hint}"
        );
        assert_eq!(error.to_string(), expected);
        assert_eq!(error.code()[3..].join(" "), code);
        assert_eq!(error.context(), format!("(parsing expression \"{word}\")"));
    }
}

#[test]
fn deep_nesting_needs_no_native_stack() {
    const DEPTH: usize = 200_000;
    for (open, close, nodes) in
        [("(", ")", 0), ("-", "", 1), ("f(", ")", 1), ("2**", "", 2), ("1?", ":1", 3), ("1", "", 0)]
    {
        let source = format!("{}1{}", open.repeat(DEPTH), close.repeat(DEPTH));
        assert_eq!(parse_all(&source).unwrap().len(), nodes * DEPTH + 1);
    }
}
