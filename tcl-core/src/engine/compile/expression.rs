//! Compiling expressions, as values and as conditions.

use tcl_parse::expr::{self, BinaryOp, Expr, Node, NodeId, UnaryOp};
use tcl_parse::{Part, Span};

use super::word::Effect;
use super::{Assumption, Compiler, Op, Operand, Unit};
use crate::base::arithmetic::{Outcomes, quick};
use crate::base::value::Number;
use crate::{Buffer, Charge, Error, Result, Value, budget};

/// How deeply operators may nest, apart from chains such as `a + b + c` and `a ? b : c ? d : e`.
const OPERATOR_DEPTH: u32 = 200;
/// What the parser allocates for a byte of an expression, and what more for an operator that has to wait.
const PARSED_BYTES: usize = 48;
const WAITING_BYTES: usize = 160;

/// Pays for parsing the expression `text`.
pub(crate) fn pay_for_parsing(text: &str) -> Result<Charge> {
    budget::prepay(text.len())?;
    let waiting = text.bytes().filter(|byte| b"+-!~(*?".contains(byte)).count();
    Charge::new(text.len().saturating_mul(PARSED_BYTES).saturating_add(waiting.saturating_mul(WAITING_BYTES)))
}

/// A parsed expression, and what evaluating each node can do.
struct Tree {
    expr: Expr,
    effects: Buffer<Effect>,
    _charge: Charge,
}

/// A node, and how deeply it is nested.
#[derive(Clone, Copy)]
struct At<'t> {
    tree: &'t Tree,
    id: NodeId,
    depth: u32,
    /// Its result ends under a mask, so that only its low 64 bits matter.
    is_masked: bool,
}

impl<'t> At<'t> {
    fn node(self) -> &'t Node {
        self.tree.expr.node(self.id)
    }

    fn effect(self) -> Effect {
        self.tree.effects[self.id.index()]
    }

    fn child(self, id: NodeId) -> Self {
        Self { id, depth: self.depth + 1, is_masked: false, ..self }
    }

    /// The leftmost operand of a chain of operators, and the rest of the chain from its far end.
    fn chain(mut self, belongs: impl Fn(BinaryOp) -> bool) -> Result<(Self, Buffer<(BinaryOp, Self)>)> {
        let mut rest = Buffer::new();
        while let Node::Binary(operator, left, right) = *self.node()
            && belongs(operator)
        {
            rest.push((operator, self.child(right)))?;
            self.id = left;
        }
        Ok((self.child(self.id), rest))
    }
}

fn is_logical(operator: BinaryOp) -> bool {
    matches!(operator, BinaryOp::And | BinaryOp::Or)
}

/// Whether the operator may look at the text of an operand that is a number.
fn reads_text(operator: BinaryOp) -> bool {
    use BinaryOp::{Greater, GreaterEqual, In, Less, LessEqual, NotIn, StringEqual, StringNotEqual};
    matches!(operator, Less | Greater | LessEqual | GreaterEqual | StringEqual | StringNotEqual | In | NotIn)
}

impl Compiler<'_> {
    pub(super) fn expression(&mut self, span: Span, dst: Operand) -> Result<()> {
        let Some(tree) = self.parse_expression(span)? else { return Ok(()) };
        // The fast tier counts on arithmetic having somewhere to put its result.
        let result = if dst == Operand::NONE { self.temporary()? } else { dst };
        self.result_into(At { tree: &tree, id: tree.expr.root(), depth: 0, is_masked: false }, result, true)?;
        if result == dst { Ok(()) } else { self.emit(Op::Clear { temporary: result }) }
    }

    /// Jumps to `to` if the expression's truth is `when`.
    pub(super) fn condition(&mut self, span: Span, when: bool, to: u32) -> Result<()> {
        self.nested(span, None, |compiler| {
            let Some(tree) = compiler.parse_expression(span)? else { return Ok(()) };
            compiler.branch(At { tree: &tree, id: tree.expr.root(), depth: 0, is_masked: false }, when, to)
        })
    }

    /// Gives `None` after emitting the syntax error.
    fn parse_expression(&mut self, span: Span) -> Result<Option<Tree>> {
        let mut charge = pay_for_parsing(span.text(self.source))?;
        let expr = match expr::parse(self.source, span) {
            Ok(expr) => expr,
            Err(error) => {
                let error =
                    Error::new(message!("{error}")).with_code(error.code()).with_context(error.context());
                return self.emit_raise(error).map(|()| None);
            }
        };
        charge.shrink(charge.bytes().saturating_sub(expr.len() * 2 * PARSED_BYTES));
        let mut effects = Buffer::<Effect>::with_capacity(expr.len())?;
        for (_, node) in expr.nodes() {
            let of =
                |ids: &[NodeId]| ids.iter().map(|id| effects[id.index()]).fold(Effect::Reads, Effect::max);
            effects.push(match node {
                Node::Number(_) | Node::Boolean(_) => Effect::None,
                Node::Word(parts) => self.effect_of(parts),
                Node::Unary(_, operand) => of(&[*operand]),
                Node::Binary(_, left, right) => of(&[*left, *right]),
                Node::Conditional(test, then, otherwise) => of(&[*test, *then, *otherwise]),
                Node::Call { .. } => Effect::Runs,
            })?;
        }
        Ok(Some(Tree { expr, effects, _charge: charge }))
    }

    fn descend(&self, at: At<'_>) -> Result<()> {
        if at.depth > OPERATOR_DEPTH {
            Err(Error::too_deep("operators"))
        } else {
            self.interp.check_native_stack()
        }
    }

    /// The number that a node spells, or the integer that its operator makes of two that are spelled.
    fn number_of(&self, at: At<'_>) -> Result<Option<Value>> {
        let Node::Binary(operator, left, right) = *at.node() else { return self.spelled_number(at) };
        let is_spelled = |id| matches!(at.child(id).node(), Node::Number(_));
        if !is_spelled(left) || !is_spelled(right) {
            return Ok(None);
        }
        let integer =
            |id| Ok::<_, Error>(self.spelled_number(at.child(id))?.and_then(|number| number.as_int()));
        let operands = integer(left)?.zip(integer(right)?);
        Ok(operands.and_then(|(left, right)| quick::on_ints(operator, left, right)).map(Value::int))
    }

    /// The number that a node spells, with its sign.
    fn spelled_number(&self, at: At<'_>) -> Result<Option<Value>> {
        let (span, is_negated) = match *at.node() {
            Node::Number(span) => (span, false),
            Node::Unary(UnaryOp::Minus, id) if let Node::Number(span) = *at.child(id).node() => (span, true),
            _ => return Ok(None),
        };
        Ok(match Value::string(span.text(self.source))?.number()? {
            Some(Number::Double(value)) if value.is_nan() => None,
            Some(number) if is_negated => {
                Some(crate::base::arithmetic::unary(UnaryOp::Minus, &number.into())?)
            }
            number => number.map(Value::from),
        })
    }

    /// An operand for a node. A literal keeps its spelling if `keeps_text`.
    fn value(&mut self, at: At<'_>, keeps_text: bool) -> Result<Operand> {
        match (at.node(), self.number_of(at)?) {
            (&Node::Number(span), number) if keeps_text || number.is_none() => {
                let text = span.text(self.source);
                let mut value = Value::literal(text)?;
                if value.as_str().is_some() {
                    value = Value::heap_string(text)?;
                    value.number()?;
                }
                self.constant(value)
            }
            (_, Some(number)) => self.constant(number),
            (Node::Boolean(span), _) => self.literal(span.text(self.source)),
            (Node::Word(parts), _) => self.parts(parts, true),
            _ => {
                let dst = self.operand_temporary()?;
                self.scoped(|compiler| compiler.result_into(at, dst, false))?;
                Ok(dst)
            }
        }
    }

    /// `is_final` says that the result is the expression's, which is spelled as a number if it is one.
    fn result_into(&mut self, at: At<'_>, dst: Operand, is_final: bool) -> Result<()> {
        self.descend(at)?;
        if let Some(number) = self.number_of(at)?.filter(|_| is_final) {
            return self.constant(number).and_then(|src| self.emit_move(dst, src));
        }
        match *at.node() {
            Node::Unary(operator, id) => {
                let src = self.value(at.child(id), false)?;
                self.emit(Op::Unary { operator, dst, src })
            }
            Node::Binary(operator, ..) if is_logical(operator) => self.truth_into(at, dst),
            Node::Binary(..) => self.chain_into(at, dst),
            Node::Conditional(..) => self.choice_into(at, dst, is_final),
            Node::Call { name, ref arguments } if !is_final => self.function_into(at, name, arguments, dst),
            _ => {
                let src = self.value(at, true)?;
                if is_final { self.emit(Op::Numeric { dst, src }) } else { self.emit_move(dst, src) }
            }
        }
    }

    fn chain_into(&mut self, at: At<'_>, dst: Operand) -> Result<()> {
        let (mut first, mut rest) = at.chain(|operator| !is_logical(operator))?;
        let mut wraps = Buffer::with_capacity(rest.len())?;
        first.is_masked = at.is_masked;
        for (operator, operand) in rest.iter_mut() {
            use BinaryOp::{Add, BitAnd, BitOr, BitXor, Multiply, ShiftLeft, Subtract};
            wraps.push(first.is_masked && matches!(operator, Add | Subtract | Multiply | ShiftLeft))?;
            operand.is_masked =
                first.is_masked && matches!(operator, Add | Subtract | BitAnd | BitOr | BitXor);
            first.is_masked = operand.is_masked
                || *operator == BitAnd && self.number_of(*operand)?.and_then(|mask| mask.as_int()) >= Some(0);
        }
        let sum = if dst.is_temporary() || rest.len() == 1 { dst } else { self.temporary()? };
        let mut left = self.sparing(sum, |compiler| {
            compiler.value(first, rest.last().is_some_and(|&(operator, _)| reads_text(operator)))
        })?;
        while let Some(((operator, operand), wraps)) = rest.pop().zip(wraps.pop()) {
            let dst = if rest.is_empty() { dst } else { sum };
            self.scoped(|compiler| {
                let left = compiler.settle(left, operand.effect())?;
                let right = compiler.value(operand, reads_text(operator))?;
                let operator = compiler.narrowed(operator, left, right);
                compiler.emit(match operator {
                    _ if wraps => Op::Wrapping { operator, dst, left, right },
                    BinaryOp::Add => Op::Add { dst, left, right },
                    BinaryOp::Subtract => Op::Subtract { dst, left, right },
                    BinaryOp::Multiply => Op::Multiply { dst, left, right },
                    _ => Op::Binary { operator, dst, left, right },
                })
            })?;
            left = sum;
        }
        Ok(())
    }

    /// Beside a literal that is no number, `==` is `eq` and `!=` is `ne`.
    fn narrowed(&self, operator: BinaryOp, left: Operand, right: Operand) -> BinaryOp {
        let is_word = |operand: Operand| {
            let constant = operand.is_constant().then(|| self.code.constants[operand.position()].copy());
            constant.is_some_and(|constant| matches!(constant.number(), Ok(None)))
        };
        match operator {
            BinaryOp::Equal if is_word(left) || is_word(right) => BinaryOp::StringEqual,
            BinaryOp::NotEqual if is_word(left) || is_word(right) => BinaryOp::StringNotEqual,
            _ => operator,
        }
    }

    fn truth_into(&mut self, at: At<'_>, dst: Operand) -> Result<()> {
        let (is_false, done) = (self.label()?, self.label()?);
        self.branch(at, false, is_false)?;
        self.literal("1").and_then(|src| self.emit_move(dst, src))?;
        self.emit(Op::Jump { to: done })?;
        self.place_label(is_false);
        self.literal("0").and_then(|src| self.emit_move(dst, src))?;
        self.place_label(done);
        Ok(())
    }

    fn choice_into(&mut self, mut at: At<'_>, dst: Operand, is_final: bool) -> Result<()> {
        let done = self.label()?;
        while let Node::Conditional(test, then, otherwise) = *at.node() {
            let next = self.label()?;
            self.branch(at.child(test), false, next)?;
            self.scoped(|compiler| compiler.result_into(at.child(then), dst, is_final))?;
            self.emit(Op::Jump { to: done })?;
            self.place_label(next);
            at.id = otherwise;
        }
        self.result_into(at.child(at.id), dst, is_final)?;
        self.place_label(done);
        Ok(())
    }

    fn function_into(&mut self, at: At<'_>, name: Span, arguments: &[NodeId], dst: Operand) -> Result<()> {
        let name = Value::join_strs(&["tcl::mathfunc::", name.text(self.source)])?.text()?;
        let builtin = self.interp.find_inlinable(self.namespace, &name, None).map(|(builtin, _)| builtin);
        let builtin = builtin.filter(|builtin| builtin.is_direct() && builtin.accepts(arguments.len()));
        let mut words = Buffer::from_slice(&[self.literal(&name)?])?;
        let later = Self::later_effects(arguments.iter().map(|&id| at.child(id).effect()))?;
        for (&id, &later) in arguments.iter().zip(later.iter()) {
            let operand = self.value(at.child(id), true)?;
            words.push(self.settle(operand, later)?)?;
        }
        match builtin {
            Some(builtin) => self.emit_call(Assumption { name, subcommand: None, builtin }, &words, 1, dst),
            None => self.call_site(&words, None).and_then(|call| self.emit(Op::Invoke { dst, call })),
        }
    }

    fn branch(&mut self, at: At<'_>, when: bool, to: u32) -> Result<()> {
        self.descend(at)?;
        self.scoped(|compiler| match *at.node() {
            Node::Binary(operator, ..) if is_logical(operator) => {
                compiler.branch_on_chain(at, operator, when, to)
            }
            Node::Binary(operator, left, right)
                if Outcomes::of(operator).is_some() || is_text_comparison(operator) =>
            {
                let left = compiler.value(at.child(left), reads_text(operator))?;
                let left = compiler.settle(left, at.child(right).effect())?;
                let right = compiler.value(at.child(right), reads_text(operator))?;
                let operator = compiler.narrowed(operator, left, right);
                compiler.emit(match Outcomes::of(operator) {
                    Some(outcomes) => Op::JumpCompare {
                        outcomes: if when { outcomes } else { outcomes.complement() },
                        left,
                        right,
                        to,
                    },
                    None => {
                        Op::JumpEqual { when: when == (operator == BinaryOp::StringEqual), left, right, to }
                    }
                })
            }
            Node::Unary(UnaryOp::Not, id) if compiler.is_tested_directly(at.child(id)) => {
                compiler.branch(at.child(id), !when, to)
            }
            Node::Boolean(span) => {
                let truth = Value::string(span.text(compiler.source))?.to_bool()?;
                compiler.constant(truth.into()).and_then(|src| compiler.emit(Op::JumpIf { when, src, to }))
            }
            _ => {
                let src = compiler.value(at, false)?;
                compiler.emit(Op::JumpIf { when, src, to })
            }
        })
    }

    /// Whether a branch on `!operand` tests the operand itself. The error for one that is no boolean
    /// shows it, and Tcl does so only in scripts, and not for a literal.
    fn is_tested_directly(&self, operand: At<'_>) -> bool {
        let is_substituted = |part: &Part| matches!(part, Part::Variable { .. } | Part::Script(_));
        match operand.node() {
            Node::Binary(..) => true,
            _ if self.code.unit == Unit::Expression => false,
            Node::Word(parts) => parts.iter().any(is_substituted),
            node => matches!(node, Node::Call { .. }),
        }
    }

    fn branch_on_chain(&mut self, at: At<'_>, operator: BinaryOp, when: bool, to: u32) -> Result<()> {
        let deciding = operator == BinaryOp::Or;
        let (mut operand, mut rest) = at.chain(|other| other == operator)?;
        let past = self.label()?;
        while let Some((_, next)) = rest.pop() {
            self.branch(operand, deciding, if when == deciding { to } else { past })?;
            operand = next;
        }
        self.branch(operand, when, to)?;
        self.place_label(past);
        Ok(())
    }
}

fn is_text_comparison(operator: BinaryOp) -> bool {
    matches!(operator, BinaryOp::StringEqual | BinaryOp::StringNotEqual)
}
