//! `json template`, which fills the placeholders of a document from variables or a dictionary.

use super::fault::Fault;
use super::numbers;
use crate::base::json::{Assembler, Node, Stop, Tour};
use crate::engine::variable::tolerate;
use crate::{Buffer, DictRef, Error, Interp, Result, Text, Value, budget};

/// A template may insert itself.
const DEEPEST_INSERTION: usize = 1000;

/// The letter and the name in `~S:name`.
fn placeholder(text: &str) -> Option<(u8, &str)> {
    match *text.as_bytes() {
        [b'~', letter @ (b'S' | b'N' | b'B' | b'J' | b'T' | b'L'), b':', _, ..] => Some((letter, &text[3..])),
        _ => None,
    }
}

struct Filler<'a> {
    interp: &'a mut Interp,
    dictionary: Option<DictRef>,
    /// The depth in the document of each inserted template that is still being filled.
    insertions: Buffer<usize>,
}

pub(super) fn template(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (mut tour, mut tree) = (Tour::of(args[0].to_json()?), Assembler::default());
    let dictionary = args.get(1).map(Value::to_dict).transpose()?;
    let mut filler = Filler { interp, dictionary, insertions: Buffer::new() };
    while let Some(stop) = tour.next()? {
        let Stop::Member(key, node) = stop else {
            tree.close()?;
            continue;
        };
        if let Some(key) = key {
            tree.key(filler.fill_key(key)?);
        }
        match filler.fill(node, tour.depth())? {
            Filled::Finished(node) => tree.add(node)?,
            Filled::Template(Node::Container(container)) => {
                tree.open(container.members().is_object())?;
                tour.enter(container)?;
            }
            Filled::Template(scalar) => tree.add(scalar)?,
        }
    }
    Ok(tree.finish().into())
}

enum Filled {
    Finished(Node),
    /// Its members may have placeholders.
    Template(Node),
}

impl Filler<'_> {
    fn fill(&mut self, mut node: Node, depth: usize) -> Result<Filled> {
        self.insertions.truncate(self.insertions.partition_point(|&inserted| inserted < depth));
        while let Node::String { text, is_masked: false } = &node
            && let Some((letter, name)) = placeholder(text)
        {
            node = self.substitute(letter, name)?;
            if letter != b'T' {
                return Ok(Filled::Finished(node));
            } else if self.insertions.len() == DEEPEST_INSERTION {
                return Err(Error::too_deep("templates"));
            }
            self.insertions.push(depth)?;
        }
        Ok(Filled::Template(node))
    }

    fn fill_key(&mut self, key: Text) -> Result<Text> {
        let Some((letter @ (b'S' | b'L'), name)) = placeholder(&key) else { return Ok(key) };
        match self.substitute(letter, name)? {
            Node::String { text, .. } => Ok(text),
            other => Err(Fault::Key { key, found: other.type_name() }.into()),
        }
    }

    fn substitute(&mut self, letter: u8, name: &str) -> Result<Node> {
        budget::work(4)?;
        let value = match &self.dictionary {
            _ if letter == b'L' => Some(Value::string(name)?),
            Some(dictionary) => dictionary.get(name).cloned(),
            None => tolerate(self.interp.get_var(&Value::string(name)?))?,
        };
        let Some(value) = value else { return Ok(Node::Null) };
        let node = match letter {
            b'N' => numbers::number(&value),
            b'B' => value.to_bool().map(Node::Boolean),
            b'J' | b'T' => value.to_json(),
            _ => value.text().map(Node::string),
        };
        node.map_err(|error| {
            error.with_context(format_args!("(filling in \"~{}:{name}\")", char::from(letter)))
        })
    }
}
