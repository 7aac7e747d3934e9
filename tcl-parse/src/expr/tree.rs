//! The tree of an expression, stored flat so that no depth makes dropping it recurse.

use super::{BinaryOp, UnaryOp};
use crate::{Part, Span};

/// Names a node of one [`Expr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(usize);

impl NodeId {
    /// The node's position, below [`Expr::len`] and above that of each of its operands.
    pub fn index(self) -> usize {
        self.0
    }
}

/// An operand or an operation. Parentheses make no node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// A numeric literal without its sign, `Inf` and `NaN` included.
    Number(Span),
    /// A bareword that is a boolean, such as `true` or `of`.
    Boolean(Span),
    /// `$variable`, `[script]`, `"quoted"` or `{braced}`.
    Word(Vec<Part>),
    /// An operator and its operand.
    Unary(UnaryOp, NodeId),
    /// An operator and its left and right operands.
    Binary(BinaryOp, NodeId, NodeId),
    /// `condition ? then : otherwise`.
    Conditional(NodeId, NodeId, NodeId),
    /// A call of a math function.
    Call {
        /// The function's name.
        name: Span,
        /// Its arguments, in order.
        arguments: Vec<NodeId>,
    },
}

/// A parsed expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    nodes: Vec<(Node, Span)>,
}

impl Expr {
    pub(super) fn new() -> Self {
        Self { nodes: Vec::new() }
    }

    pub(super) fn push(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push((node, span));
        self.root()
    }

    /// The node that is the whole expression.
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() - 1)
    }

    /// The node named `id`.
    ///
    /// # Panics
    ///
    /// May panic if `id` belongs to another expression.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0].0
    }

    /// The text of the node named `id`, without the parentheses around it.
    ///
    /// # Panics
    ///
    /// May panic if `id` belongs to another expression.
    pub fn span(&self, id: NodeId) -> Span {
        self.nodes[id.0].1
    }

    /// Every node, each after its operands.
    pub fn nodes(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        self.nodes.iter().enumerate().map(|(index, (node, _))| (NodeId(index), node))
    }

    /// The number of nodes.
    #[expect(clippy::len_without_is_empty, reason = "an expression always has a root")]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }
}
