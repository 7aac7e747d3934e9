//! JSON documents that have no text. Their parts can be shared as those of lists are.

use super::{Decoder, Encoder, malformed, tag};
use crate::base::json::{self, Members, Node, Stop, Tour};
use crate::{Buffer, Result, Text, Value, budget};

// The first byte of a part, unless it is `tag::EARLIER`.
const NULL: u8 = 0;
const FALSE: u8 = 1;
const TRUE: u8 = 2;
const NUMBER: u8 = 3;
const STRING: u8 = 4;
const MASKED_STRING: u8 = 5;
const ARRAY: u8 = 6;
const OBJECT: u8 = 7;

impl Encoder {
    pub(super) fn json(&mut self, root: Node) -> Result<()> {
        let mut tour = Tour::of(root);
        while let Some(stop) = tour.next()? {
            let Stop::Member(key, node) = stop else { continue };
            key.map_or(Ok(()), |key| self.text(&key))?;
            match node {
                Node::Null => self.byte(NULL)?,
                Node::Boolean(flag) => self.byte(if flag { TRUE } else { FALSE })?,
                Node::Number(number) => {
                    self.byte(NUMBER)?;
                    self.text(&number.text_without_keeping()?)?;
                }
                Node::String { text, is_masked } => {
                    self.byte(if is_masked { MASKED_STRING } else { STRING })?;
                    self.text(&text)?;
                }
                Node::Container(container) if self.refer_if_known(&container)? => {}
                Node::Container(container) => {
                    self.byte(if container.members().is_object() { OBJECT } else { ARRAY })?;
                    self.count(container.members().len())?;
                    tour.enter(container)?;
                }
            }
        }
        Ok(())
    }
}

/// An array or an object that is being read.
struct Unfinished {
    members: Members,
    missing: usize,
    /// That of the member which is being read.
    key: Text,
    /// Where it began, if it is shared.
    place: Option<usize>,
}

impl Decoder<'_> {
    pub(super) fn json(&mut self) -> Result<Node> {
        let mut open = Buffer::<Unfinished>::new();
        loop {
            budget::work(4)?;
            let node = match open.last_mut() {
                Some(whole) if whole.missing == 0 => {
                    let (members, place) =
                        (std::mem::replace(&mut whole.members, Members::empty(false)), whole.place);
                    open.pop();
                    let node = Node::container(members)?;
                    if let (Some(place), Node::Container(container)) = (place, &node) {
                        self.things.insert(place, container.clone())?;
                    }
                    node
                }
                innermost => {
                    if let Some(object) = innermost.filter(|innermost| innermost.members.is_object()) {
                        object.key = self.json_text()?;
                    }
                    let Some(node) = self.begin_node(&mut open)? else { continue };
                    node
                }
            };
            let Some(innermost) = open.last_mut() else { return Ok(node) };
            innermost.missing -= 1;
            match &mut innermost.members {
                Members::Array(items) => items.push(node)?,
                Members::Object(entries) => drop(entries.insert(std::mem::take(&mut innermost.key), node)?),
            }
        }
    }

    /// Reads a part, unless it has members to come. Then it is added to those that are `open`.
    fn begin_node(&mut self, open: &mut Buffer<Unfinished>) -> Result<Option<Node>> {
        let (start, first) = (self.place(), self.byte()?);
        Ok(Some(match first {
            NULL => Node::Null,
            FALSE | TRUE => Node::Boolean(first == TRUE),
            NUMBER => match json::parse(&self.json_text()?)? {
                Ok(number @ Node::Number(_)) => number,
                _ => return Err(malformed("a JSON number is misspelled")),
            },
            STRING | MASKED_STRING => {
                let text = self.json_text()?;
                Node::String { is_masked: first == MASKED_STRING && text.starts_with('~'), text }
            }
            tag::EARLIER => Node::Container(self.earlier_thing()?),
            _ if matches!(first & !tag::SHARED, ARRAY | OBJECT) => {
                let members = Members::empty(first & !tag::SHARED == OBJECT);
                let place = (first & tag::SHARED != 0).then_some(start);
                open.push(Unfinished { members, missing: self.size()?, key: Text::default(), place })?;
                return Ok(None);
            }
            _ => return Err(malformed("a part of a JSON value is of no known kind")),
        }))
    }

    /// A value that holds no others, which keeps this from recursing.
    fn json_text(&mut self) -> Result<Text> {
        let (place, first) = (self.place(), self.byte()?);
        let value: Value = match first & !tag::SHARED {
            tag @ (..=tag::INTEGER | tag::EARLIER | tag::TEXT) => self.leaf(tag)?,
            _ => return Err(malformed("a part of a JSON value is not text")),
        };
        if first & tag::SHARED != 0 {
            self.values.insert(place, value.clone())?;
        }
        value.text()
    }
}
