//! The subcommands of `json` that make a document of Tcl values.

use super::fault::Fault;
use super::numbers;
use crate::base::json::{Assembler, Node};
use crate::{Buffer, Choices, List, Result, Value, budget};

#[derive(Clone, Copy)]
enum Type {
    Array,
    Boolean,
    Constant(Option<bool>),
    Json,
    Number,
    Object,
    String,
}

const TYPES: Choices<Type> = Choices::new(
    "type",
    &[
        ("array", Type::Array),
        ("boolean", Type::Boolean),
        ("false", Type::Constant(Some(false))),
        ("json", Type::Json),
        ("null", Type::Constant(None)),
        ("number", Type::Number),
        ("object", Type::Object),
        ("string", Type::String),
        ("true", Type::Constant(Some(true))),
    ],
)
.exact();

/// What `value` spells if it is JSON, and otherwise a string.
pub(super) fn inferred(value: &Value) -> Result<Node> {
    if value.is_computed_non_finite() {
        return numbers::number(value);
    }
    value.try_json()?.or_else(|_| value.text().map(Node::string))
}

pub(super) fn string(args: &[Value]) -> Result<Value> {
    Ok(Node::string(args[0].text()?).into())
}

pub(super) fn boolean(args: &[Value]) -> Result<Value> {
    Ok(Node::Boolean(args[0].to_bool()?).into())
}

pub(super) fn array(args: &[Value]) -> Result<Value> {
    build(Type::Array, args)
}

pub(super) fn object(args: &[Value]) -> Result<Value> {
    build(Type::Object, args)
}

pub(super) fn new(args: &[Value]) -> Result<Value> {
    build(TYPES.pick(&args[0])?, &args[1..])
}

/// Reads values that are written as `{TYPE VALUE}`, to any depth.
#[derive(Default)]
struct Builder {
    tree: Assembler,
    open: Buffer<Unread>,
}

/// The descriptions of a container's members, from `next` on.
struct Unread {
    words: List,
    next: usize,
    has_keys: bool,
}

fn build(kind: Type, operands: &[Value]) -> Result<Value> {
    let mut builder = Builder::default();
    builder.begin(kind, operands)?;
    while let Some(unread) = builder.open.last_mut() {
        budget::work(4)?;
        let Some(member) = unread.words.get(unread.next..=unread.next + usize::from(unread.has_keys)) else {
            builder.open.pop();
            builder.tree.close()?;
            continue;
        };
        unread.next += member.len();
        if unread.has_keys {
            builder.tree.key(member[0].text()?);
        }
        match member[member.len() - 1].to_list()?.split_first() {
            Some((kind, operands)) => builder.begin(TYPES.pick(kind)?, operands)?,
            None => builder.begin(TYPES.pick(&Value::EMPTY)?, &[])?,
        }
    }
    Ok(builder.tree.finish().into())
}

impl Builder {
    fn begin(&mut self, kind: Type, operands: &[Value]) -> Result<()> {
        let only = |name| if let [only] = operands { Ok(only) } else { Err(Fault::Operands(name)) };
        let node = match kind {
            Type::Array | Type::Object => return self.open(matches!(kind, Type::Object), operands),
            Type::Boolean => Node::Boolean(only("boolean")?.to_bool()?),
            Type::Constant(flag) => flag.map_or(Node::Null, Node::Boolean),
            Type::Json => only("fragment")?.to_json()?,
            Type::Number => numbers::number(only("number")?)?,
            Type::String => Node::string(only("string")?.text()?),
        };
        self.tree.add(node)
    }

    /// The members may be given one by one, or packed into one list.
    fn open(&mut self, has_keys: bool, operands: &[Value]) -> Result<()> {
        let words = match operands {
            [packed] if has_keys || !describes_one_value(packed)? => packed.to_list()?,
            _ => Value::list_from_slice(operands)?.to_list()?,
        };
        if has_keys && words.len() % 2 == 1 {
            return Err(Fault::OddMembers.into());
        }
        self.tree.open(has_keys)?;
        self.open.push(Unread { words, next: 0, has_keys })
    }
}

/// Whether `word` is like `{string a}`, and not like `{{string a} null}`.
fn describes_one_value(word: &Value) -> Result<bool> {
    let words = word.to_list()?;
    let Some(first) = words.first() else { return Ok(false) };
    Ok(match first.as_str().and_then(|name| TYPES.find(name)) {
        Some(Type::Constant(_)) => words.get(1).is_none_or(Value::is_empty),
        Some(_) => true,
        // A word that is no type is reported as such either way.
        None => false,
    })
}
