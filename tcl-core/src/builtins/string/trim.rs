//! `string trim`, `trimleft` and `trimright`.

use crate::base::text::{self, CharSet, Class};
use crate::{Result, Value};

pub(super) fn trim<const LEFT: bool, const RIGHT: bool>(args: &[Value]) -> Result<Value> {
    let text = args[0].text()?;
    let kept = match args.get(1) {
        None => {
            strip::<LEFT, RIGHT>(&text, |character| character == '\0' || Class::Space.contains(character))?
        }
        Some(members) => {
            let members = members.text()?;
            let set = CharSet::new(&members)?;
            strip::<LEFT, RIGHT>(&text, |character| set.contains(character))?
        }
    };
    text.part(kept)
}

#[inline]
fn strip<const LEFT: bool, const RIGHT: bool>(text: &str, goes: impl Fn(char) -> bool) -> Result<&str> {
    let rest = if LEFT { &text[text::span(text, &goes)?..] } else { text };
    Ok(if RIGHT { &rest[..text::span_back(rest, &goes)?] } else { rest })
}
