//! Builds an expression's tree by operator precedence, on an explicit stack.

use smallvec::SmallVec;

use super::error::{ExprError, Located, Problem};
use super::lexer::{Token, is_boolean, next_token};
use super::{BinaryOp, Expr, Node, NodeId, UnaryOp};
use crate::scanner::Scanner;
use crate::{Part, Span};

/// Parses the expression `within` `source`.
///
/// # Errors
///
/// Fails on the first syntax error, in the expression itself or in a script nested in it.
pub fn parse(source: &str, within: Span) -> Result<Expr, ExprError> {
    let scanner = Scanner::new(source, within);
    let within = Span::new(scanner.at, scanner.source.len());
    let parser = Parser { scanner, tree: Expr::new(), pending: SmallVec::new() };
    parser.run().map_err(|problem| ExprError::new(problem, source, within))
}

/// A finished subexpression.
#[derive(Clone, Copy)]
struct Operand {
    id: NodeId,
    /// Its text, with any parentheses around it.
    span: Span,
}

/// A construct that waits for the operand on its right.
enum Pending {
    Unary {
        operator: UnaryOp,
        start: usize,
    },
    Binary {
        operator: BinaryOp,
        left: Operand,
    },
    Then {
        condition: Operand,
    },
    Else {
        condition: Operand,
        then: NodeId,
    },
    /// A `:` without a `?`. tclsh reports it only after reading its right side.
    StrayColon,
    Group {
        start: usize,
    },
    Call {
        name: Span,
        arguments: Vec<NodeId>,
    },
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    tree: Expr,
    pending: SmallVec<[Pending; 8]>,
}

impl Parser<'_> {
    fn run(mut self) -> Result<Expr, Located> {
        let mut operand = self.operand()?;
        loop {
            let (token, span) = self.token()?;
            let pending = match token {
                Token::Binary(operator) => {
                    let left = self.reduce_operators(operand, Some(operator));
                    Pending::Binary { operator, left }
                }
                Token::Question => Pending::Then { condition: self.reduce_operators(operand, None) },
                Token::Colon => self.colon(operand, span)?,
                Token::Comma => self.comma(operand, span)?,
                Token::Close => {
                    operand = self.close(operand, span)?;
                    continue;
                }
                Token::End => return self.end(operand, span),
                _ => return Err(Problem::MissingOperator.at(span)),
            };
            self.pending.push(pending);
            operand = self.operand()?;
        }
    }

    /// The next token, unless it could stand nowhere in an expression.
    fn token(&mut self) -> Result<(Token, Span), Located> {
        let (token, span) = next_token(&mut self.scanner);
        let problem = match token {
            Token::Invalid => Problem::InvalidCharacter,
            Token::LoneEquals => Problem::IncompleteOperator,
            Token::Bareword if !self.at_open() && !is_boolean(span.text(self.scanner.source)) => {
                Problem::Bareword
            }
            _ => return Ok((token, span)),
        };
        Err(problem.at(span))
    }

    fn at_open(&mut self) -> bool {
        self.scanner.skip_space();
        self.scanner.peek() == Some(b'(')
    }

    fn add(&mut self, node: Node, span: Span) -> Operand {
        Operand { id: self.tree.push(node, span), span }
    }

    /// Reads prefixes and opening parentheses, then the innermost operand.
    fn operand(&mut self) -> Result<Operand, Located> {
        loop {
            let (token, span) = self.token()?;
            let unary = |operator| Pending::Unary { operator, start: span.start };
            let pending = match token {
                Token::Unary(operator) => unary(operator),
                Token::Binary(BinaryOp::Subtract) => unary(UnaryOp::Minus),
                Token::Binary(BinaryOp::Add) => unary(UnaryOp::Plus),
                Token::Open => Pending::Group { start: span.start },
                Token::Bareword if self.at_open() => {
                    self.scanner.at += 1;
                    Pending::Call { name: span, arguments: Vec::new() }
                }
                Token::Bareword => return Ok(self.add(Node::Boolean(span), span)),
                Token::Number => return Ok(self.add(Node::Number(span), span)),
                Token::WordStart => return self.word(span),
                _ => return self.absent_operand(token, span),
            };
            self.pending.push(pending);
        }
    }

    fn word(&mut self, opener: Span) -> Result<Operand, Located> {
        let scanner = &mut self.scanner;
        scanner.at = opener.start;
        let parts = match scanner.peek() {
            Some(b'"') => scanner.quoted_parts()?.into_vec(),
            Some(b'{') => scanner.braced_parts()?.into_vec(),
            Some(b'[') => vec![Part::Script(scanner.bracketed()?)],
            _ => vec![scanner.variable()?.ok_or(Problem::InvalidCharacter.at(opener))?],
        };
        let span = scanner.since(opener.start);
        Ok(self.add(Node::Word(parts), span))
    }

    /// Deals with `token` in an operand's place, which is right only in a call without arguments.
    fn absent_operand(&mut self, token: Token, span: Span) -> Result<Operand, Located> {
        let problem = match (self.pending.pop(), token) {
            (Some(Pending::Call { name, arguments }), _) if arguments.is_empty() => match token {
                Token::Close => return Ok(self.call(name, arguments, span)),
                Token::Comma => Problem::MissingFirstArgument,
                Token::End => Problem::UnbalancedOpen,
                _ => Problem::MissingOperand,
            },
            (Some(Pending::Call { .. }), Token::Close | Token::End) => Problem::MissingLastArgument,
            (Some(Pending::Group { .. }), Token::Close) => Problem::EmptySubexpression,
            (Some(Pending::Group { .. }), Token::End) => Problem::UnbalancedOpen,
            (None, Token::Close) => Problem::UnbalancedClose,
            (None, Token::End) => Problem::EmptyExpression,
            _ => Problem::MissingOperand,
        };
        Err(problem.at(span))
    }

    fn call(&mut self, name: Span, arguments: Vec<NodeId>, close: Span) -> Operand {
        self.add(Node::Call { name, arguments }, Span::new(name.start, close.end))
    }

    /// Applies the waiting operators that bind before `next`, or all of them.
    fn reduce_operators(&mut self, mut right: Operand, next: Option<BinaryOp>) -> Operand {
        loop {
            let (node, start) = match self.pending.last() {
                Some(&Pending::Unary { operator, start }) => (Node::Unary(operator, right.id), start),
                Some(&Pending::Binary { operator, left })
                    if next.is_none_or(|next| operator.binds_before(next)) =>
                {
                    (Node::Binary(operator, left.id, right.id), left.span.start)
                }
                _ => return right,
            };
            self.pending.pop();
            right = self.add(node, Span::new(start, right.span.end));
        }
    }

    /// Applies the waiting operators, and finishes the conditionals that have their `:`.
    fn reduce_conditionals(&mut self, right: Operand) -> Operand {
        let mut right = self.reduce_operators(right, None);
        while let Some(&Pending::Else { condition, then }) = self.pending.last() {
            self.pending.pop();
            let span = Span::new(condition.span.start, right.span.end);
            right = self.add(Node::Conditional(condition.id, then, right.id), span);
        }
        right
    }

    /// Finishes everything since the innermost open parenthesis, except a stray `:`.
    fn reduce_group(&mut self, right: Operand, token: Span) -> Result<(Operand, bool), Located> {
        let operand = self.reduce_conditionals(right);
        let stray_colon = matches!(self.pending.last(), Some(Pending::StrayColon));
        if stray_colon {
            self.pending.pop();
        }
        match self.pending.last() {
            Some(Pending::Then { .. }) => Err(Problem::MissingColon.at(token)),
            Some(Pending::Call { arguments, .. }) if stray_colon && !arguments.is_empty() => {
                Err(Problem::StrayColon.at(token))
            }
            _ => Ok((operand, stray_colon)),
        }
    }

    fn colon(&mut self, right: Operand, token: Span) -> Result<Pending, Located> {
        let then = self.reduce_conditionals(right).id;
        match self.pending.last() {
            Some(&Pending::Then { condition }) => {
                self.pending.pop();
                Ok(Pending::Else { condition, then })
            }
            Some(Pending::StrayColon) => Err(Problem::StrayColon.at(token)),
            _ => Ok(Pending::StrayColon),
        }
    }

    fn comma(&mut self, right: Operand, token: Span) -> Result<Pending, Located> {
        let (argument, stray_colon) = self.reduce_group(right, token)?;
        match self.pending.pop() {
            Some(Pending::Call { .. }) if stray_colon => Err(Problem::StrayColon.at(token)),
            Some(Pending::Call { name, mut arguments }) => {
                arguments.push(argument.id);
                Ok(Pending::Call { name, arguments })
            }
            _ => Err(Problem::StrayComma.at(token)),
        }
    }

    fn close(&mut self, right: Operand, token: Span) -> Result<Operand, Located> {
        let (inner, stray_colon) = self.reduce_group(right, token)?;
        match self.pending.pop() {
            Some(_) if stray_colon => Err(Problem::StrayColon.at(token)),
            Some(Pending::Group { start }) => Ok(Operand { id: inner.id, span: Span::new(start, token.end) }),
            Some(Pending::Call { name, mut arguments }) => {
                arguments.push(inner.id);
                Ok(self.call(name, arguments, token))
            }
            _ => Err(Problem::UnbalancedClose.at(token)),
        }
    }

    fn end(mut self, right: Operand, token: Span) -> Result<Expr, Located> {
        let (_, stray_colon) = self.reduce_group(right, token)?;
        match self.pending.last() {
            Some(_) => Err(Problem::UnbalancedOpen.at(token)),
            None if stray_colon => Err(Problem::StrayColon.at(token)),
            None => Ok(self.tree),
        }
    }
}
