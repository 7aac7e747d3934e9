//! Values as JSON documents.

use super::object::Form;
use super::{Number, Value};
use crate::base::json::{self, Flaw, Node};
use crate::budget::ALLOCATION_OVERHEAD;
use crate::{Charge, Result};

/// The form of a value whose text is JSON.
pub(super) struct Document {
    root: Node,
    _charge: Charge,
}

impl Document {
    pub(super) fn root(&self) -> &Node {
        &self.root
    }
}

fn form_of(root: Node) -> Form {
    let charge = Charge::overdraw(size_of::<Document>() + ALLOCATION_OVERHEAD);
    Form::Json(Box::new(Document { root, _charge: charge }))
}

impl Value {
    /// The tree, if the value is held as one already.
    #[inline]
    pub(crate) fn known_json(&self) -> Option<Node> {
        self.with_form(
            |form| if let Form::Json(document) = form { Some(document.root.clone()) } else { None },
        )
    }

    /// About how many bytes the text would have, if the value is a tree without one.
    pub(super) fn unprinted_json_size(&self) -> Option<Result<usize>> {
        self.known_json().filter(|_| self.as_str().is_none()).map(|root| root.text_size())
    }

    /// The value as a document, or why it is none. The outer error is the budget's.
    pub(crate) fn try_json(&self) -> Result<Result<Node, Flaw>> {
        if let Some(root) = self.known_json() {
            return Ok(Ok(root));
        } else if self.as_int().is_some() {
            return Ok(Ok(Node::Number(self.clone())));
        }
        let parsed = json::parse(&self.text()?)?;
        if let (Ok(root), Some(object)) = (&parsed, self.object()) {
            let _ = object.replace_form(form_of(root.clone()));
        }
        Ok(parsed)
    }

    /// The value as a document.
    pub(crate) fn to_json(&self) -> Result<Node> {
        self.try_json()?.or_else(|flaw| Err(flaw.error(&self.text()?)))
    }

    /// Changes the document, in place if it is not shared. If `change` fails, the value keeps its text.
    pub(crate) fn edit_json(&mut self, change: impl FnOnce(&mut Node) -> Result<()>) -> Result<()> {
        drop(self.to_json()?);
        if let Some(object) = self.object_mut()
            && let Form::Json(document) = object.form_mut()
        {
            change(&mut document.root)?;
            object.edit_form();
            return Ok(());
        }
        let mut root = self.to_json()?;
        change(&mut root).map(|()| *self = root.into())
    }

    /// Whether the value is the result of a calculation that gave an infinity or NaN, and not a word.
    pub(crate) fn is_computed_non_finite(&self) -> bool {
        !self.is_literal_double() && self.as_double().is_some_and(|number| !number.is_finite())
    }
}

impl Node {
    /// A number spelled with all its digits, whatever `tcl_precision` says, or else one that JSON lacks.
    pub(crate) fn number(number: Number) -> Result<Self, f64> {
        match number {
            Number::Double(number) if number.is_finite() => Ok(Self::Number(Value::literal_double(number))),
            Number::Double(number) => Err(number),
            integer => Ok(Self::Number(integer.into())),
        }
    }
}

impl From<Node> for Value {
    fn from(node: Node) -> Self {
        match node {
            Node::Null => "null".into(),
            Node::Boolean(flag) => if flag { "true" } else { "false" }.into(),
            Node::Number(number) => number,
            _ => Self::from_form(form_of(node)),
        }
    }
}
