//! Parses a pattern of any flavor into a [`Tree`].

#![expect(
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "the tree has paid for an entry for each byte of the pattern"
)]

mod bracket;
mod error;
mod escape;
mod lexer;
mod notes;
mod options;

pub(crate) use error::SyntaxError;
pub(crate) use notes::{Note, Notes};
pub(crate) use options::Options;

use super::charset::{CharSet, SetBuilder};
use super::tree::{Kind, NodeId, Quantifier, Tree};
use crate::{Buffer, Result, budget};
use lexer::{Flavor, Lexer, Token};

/// How deep parentheses may nest. Every recursion in the engine follows that nesting.
pub(crate) const MAX_NESTING: usize = 200;

pub(crate) fn parse(pattern: &str, options: Options) -> Result<(Tree, Notes)> {
    budget::work(pattern.len() / 2 + 20)?;
    let lexer = Lexer::new(pattern, options)?;
    let tree = Tree::new(pattern.len(), lexer.options.nocase)?;
    let mut parser = Parser { lexer, tree, closed_groups: Buffer::new(), nesting: 0, in_lookahead: false };
    parser.tree.root = parser.alternation()?;
    parser.tree.groups = parser.lexer.groups as usize;
    Ok((parser.tree, parser.lexer.notes))
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    tree: Tree,
    /// The body of each group that a back-reference may name, from group 1 on.
    closed_groups: Buffer<Option<NodeId>>,
    nesting: usize,
    /// Whether the innermost open parenthesis is a lookahead.
    in_lookahead: bool,
}

impl Parser<'_> {
    fn alternation(&mut self) -> Result<NodeId> {
        let first = self.branch()?;
        if self.lexer.token != Token::Bar {
            return Ok(first);
        }
        let mut branches = vec![first];
        while self.lexer.token == Token::Bar {
            self.lexer.advance()?;
            branches.push(self.branch()?);
        }
        self.tree.add(Kind::Alternation(branches.into()))
    }

    fn branch(&mut self) -> Result<NodeId> {
        let mut items = Vec::new();
        loop {
            let item = match self.lexer.token {
                Token::End | Token::Bar => break,
                Token::Close if self.nesting > 0 => break,
                Token::Lookahead { negated } => self.lookahead(negated)?,
                Token::Assert(assertion) => {
                    self.lexer.advance()?;
                    self.tree.add(Kind::Assert(assertion))?
                }
                Token::Open { capturing } => {
                    let group = self.group(capturing)?;
                    self.quantified(group)?
                }
                _ => {
                    let atom = self.atom()?;
                    self.quantified(atom)?
                }
            };
            items.push(item);
        }
        if items.is_empty() {
            self.lexer.notes.add(Note::Unspecified);
        }
        self.tree.add(Kind::Sequence(items.into()))
    }

    /// Parses from an opening parenthesis to just past its partner.
    fn parenthesized(&mut self, is_lookahead: bool) -> Result<NodeId> {
        if self.nesting == MAX_NESTING {
            return Err(SyntaxError::TooDeep.into());
        }
        self.lexer.advance()?;
        self.nesting += 1;
        let outer = std::mem::replace(&mut self.in_lookahead, is_lookahead);
        let body = self.alternation()?;
        self.in_lookahead = outer;
        self.nesting -= 1;
        if self.lexer.token != Token::Close {
            return Err(SyntaxError::Parentheses.into());
        }
        self.lexer.advance()?;
        Ok(body)
    }

    fn lookahead(&mut self, negated: bool) -> Result<NodeId> {
        let body = self.parenthesized(true)?;
        self.tree.add_lookahead(body, negated)
    }

    fn group(&mut self, capturing: bool) -> Result<NodeId> {
        // As in tclsh, parentheses nested deeper in a lookahead take a number, though they never capture.
        if !capturing || self.in_lookahead {
            return self.parenthesized(false);
        }
        self.lexer.groups += 1;
        let group = self.lexer.groups;
        self.closed_groups.push(None)?;
        let body = self.parenthesized(false)?;
        self.closed_groups[group as usize - 1] = Some(body);
        self.tree.add(Kind::Capture { group, body })
    }

    fn atom(&mut self) -> Result<NodeId> {
        let options = self.lexer.options;
        let node = match self.lexer.token {
            Token::Char(code) => self.literal(code)?,
            Token::Close if self.lexer.flavor == Flavor::Extended => {
                self.lexer.notes.add(Note::UnmatchedParenthesis);
                self.literal(')'.into())?
            }
            Token::Close => return Err(SyntaxError::Parentheses.into()),
            Token::Any => self.set(SetBuilder::new(options).finish(true)?)?,
            Token::Class { class, negated } => {
                let mut set = SetBuilder::new(options);
                set.add_class(class);
                self.set(set.finish(negated)?)?
            }
            Token::Bracket => {
                let set = self.lexer.read_bracket()?;
                self.set(set)?
            }
            Token::Backref(group) => {
                let body = self.closed_groups.get(group as usize - 1).copied().flatten();
                let body = body.filter(|_| !self.in_lookahead).ok_or(SyntaxError::Backref)?;
                self.lexer.notes.add(Note::Backref);
                self.tree.add(Kind::Backref { group, body })?
            }
            _ => return Err(SyntaxError::Quantifier.into()),
        };
        self.lexer.advance()?;
        Ok(node)
    }

    fn literal(&mut self, code: u32) -> Result<NodeId> {
        let options = self.lexer.options;
        if let Some(ch) = char::from_u32(code)
            && (!options.nocase || super::charset::cases(ch) == [ch; 3])
        {
            return self.tree.add(Kind::Char(ch));
        }
        let mut set = SetBuilder::new(options);
        set.add_range(code, code)?;
        self.set(set.finish(false)?)
    }

    fn set(&mut self, set: CharSet) -> Result<NodeId> {
        self.tree.add_set(set)
    }

    fn quantified(&mut self, body: NodeId) -> Result<NodeId> {
        let quantifier = match self.lexer.token {
            Token::Quantifier(quantifier) => quantifier,
            Token::Bound => self.lexer.read_bound()?,
            _ => return Ok(body),
        };
        self.lexer.advance()?;
        if let Quantifier { max: Some(0), .. } = quantifier {
            if let Kind::Capture { group, .. } = self.tree[body].kind {
                self.closed_groups[group as usize - 1] = None;
            }
            return self.tree.add(Kind::Sequence(Box::default()));
        }
        self.tree.add(Kind::Repeat { body, quantifier })
    }
}
