//! Splits an expression into tokens.

use logos::Logos;

use super::{BinaryOp, UnaryOp};
use crate::Span;
use crate::scanner::Scanner;

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
pub(super) enum Token {
    #[token("**", |_| BinaryOp::Power)]
    #[token("*", |_| BinaryOp::Multiply)]
    #[token("/", |_| BinaryOp::Divide)]
    #[token("%", |_| BinaryOp::Remainder)]
    #[token("+", |_| BinaryOp::Add)]
    #[token("-", |_| BinaryOp::Subtract)]
    #[token("<<", |_| BinaryOp::ShiftLeft)]
    #[token(">>", |_| BinaryOp::ShiftRight)]
    #[token("<", |_| BinaryOp::Less)]
    #[token(">", |_| BinaryOp::Greater)]
    #[token("<=", |_| BinaryOp::LessEqual)]
    #[token(">=", |_| BinaryOp::GreaterEqual)]
    #[token("==", |_| BinaryOp::Equal)]
    #[token("!=", |_| BinaryOp::NotEqual)]
    #[token("eq", |_| BinaryOp::StringEqual)]
    #[token("ne", |_| BinaryOp::StringNotEqual)]
    #[token("in", |_| BinaryOp::In)]
    #[token("ni", |_| BinaryOp::NotIn)]
    #[token("&", |_| BinaryOp::BitAnd)]
    #[token("^", |_| BinaryOp::BitXor)]
    #[token("|", |_| BinaryOp::BitOr)]
    #[token("&&", |_| BinaryOp::And)]
    #[token("||", |_| BinaryOp::Or)]
    Binary(BinaryOp),
    #[token("!", |_| UnaryOp::Not)]
    #[token("~", |_| UnaryOp::BitNot)]
    Unary(UnaryOp),
    #[regex("0[0-7]*|[1-9][0-9]*|0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+")]
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+")]
    #[regex(r"(?i-u)inf(inity)?|nan(\([ \t-\r]*([0-9a-f][ \t-\r]*){1,13}\))?")]
    Number,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token("?")]
    Question,
    #[token(":")]
    Colon,
    #[token("=")]
    LoneEquals,
    /// The first character of a word, which the script parser reads.
    #[regex(r#"[$\["{]"#)]
    WordStart,
    Bareword,
    Invalid,
    End,
}

/// Skips white space and reads one token.
pub(super) fn next_token(scanner: &mut Scanner<'_>) -> (Token, Span) {
    scanner.skip_space();
    let start = scanner.at;
    let text = scanner.rest_text();
    let (token, length) = match longest_match(text) {
        Some((token, length)) if !starts_bareword(token, text, length) => (token, length),
        _ => match text.chars().next() {
            None => (Token::End, 0),
            Some(first) if first.is_ascii_alphanumeric() => {
                scanner.skip_name();
                return (Token::Bareword, scanner.since(start));
            }
            Some(first) => (Token::Invalid, first.len_utf8()),
        },
    };
    scanner.at += length;
    (token, scanner.since(start))
}

/// The length of the number that starts `text`.
pub(super) fn number_length(text: &str) -> usize {
    match longest_match(text) {
        Some((Token::Number, length)) => length,
        _ => 0,
    }
}

fn longest_match(text: &str) -> Option<(Token, usize)> {
    let mut lexer = Token::lexer(text);
    let token = lexer.next()?.ok()?;
    Some((token, lexer.span().end))
}

/// Whether a token is only the beginning of a bareword, as `in` is of `int` and `1` of `1st`.
fn starts_bareword(token: Token, text: &str, length: usize) -> bool {
    let (matched, rest) = text.split_at(length);
    match token {
        Token::Binary(_) => matched.starts_with(char::is_alphabetic) && !starts_with_word_operator(text),
        Token::Number => {
            Scanner::new(rest, Span::of(rest)).at_name()
                && matched.bytes().all(|byte| byte.is_ascii_alphanumeric())
                && !starts_with_word_operator(rest)
        }
        _ => false,
    }
}

fn starts_with_word_operator(text: &str) -> bool {
    matches!(text.get(..2), Some("eq" | "ne" | "in" | "ni"))
        && !text.as_bytes().get(2).is_some_and(u8::is_ascii_alphabetic)
}

/// Whether a bareword is a boolean or a unique prefix of one.
pub(super) fn is_boolean(word: &str) -> bool {
    let abbreviates =
        |name: &&str| name.get(..word.len()).is_some_and(|prefix| prefix.eq_ignore_ascii_case(word));
    ["true", "false", "yes", "no", "on", "off"].into_iter().filter(abbreviates).count() == 1
}
