//! Compiling words, and the variables that they name.

use tcl_parse::{Part, Quoting, Span, Substitutions, Word};

use super::{Compiler, Op, Operand, Place, Run};
use crate::{Buffer, Error, Result, TextBuffer, Value, VariableName, budget};

/// How deeply array indices may nest inside one another.
const INDEX_DEPTH: u32 = 100;

/// What evaluating some parts can do, which decides whether an earlier variable must be read first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    /// Nothing: no instruction is needed.
    None,
    /// It can fail, or run a trace.
    Reads,
    Runs,
}

/// A variable's name whose array or scalar is known at compile time.
pub(super) struct StaticName<'a> {
    pub(super) base: &'a str,
    pub(super) index: Option<Buffer<Part>>,
}

impl<'a> Compiler<'a> {
    /// The word's text, if it stands in the source as it is.
    pub(crate) fn static_text(&self, word: &Word) -> Option<&'a str> {
        word.parts()
            .iter()
            .all(|part| matches!(part, Part::Text(_)))
            .then(|| word.content().text(self.source))
    }

    /// Where a word that is a script or an expression stands in the source, if it does as it is.
    pub(super) fn static_body(&self, word: &Word) -> Option<Span> {
        (word.quoting() == Quoting::Braced || self.static_text(word).is_some()).then(|| word.content())
    }

    pub(super) fn effect_of(&self, parts: &[Part]) -> Effect {
        match parts {
            [Part::Variable { index: None, name, .. }]
                if VariableName::split(name.text(self.source)).is_none() =>
            {
                Effect::None
            }
            _ => parts.iter().fold(Effect::None, |effect, part| match part {
                Part::Text(_) | Part::Backslash(_) => effect,
                Part::Variable { index, .. }
                    if !index.is_some_and(|index| index.text(self.source).contains('[')) =>
                {
                    effect.max(Effect::Reads)
                }
                _ => Effect::Runs,
            }),
        }
    }

    /// Reads a variable operand now, if what comes `later` could change it or fail before it does.
    pub(super) fn settle(&mut self, operand: Operand, later: Effect) -> Result<Operand> {
        if !operand.is_variable() || later == Effect::None {
            return Ok(operand);
        }
        // Only a trace can make a read change anything.
        if later == Effect::Reads
            && self.is_assigned[operand.position()]
            && !self.interp.state.has_traced_reads
        {
            self.code.reads_late = true;
            if let Some(site) = self.site {
                self.code.sites[site as usize].reads_late = true;
            }
            return Ok(operand);
        }
        let copy = self.temporary()?;
        self.emit_move(copy, operand)?;
        Ok(copy)
    }

    /// For each of `effects`, the strongest of those after it.
    pub(super) fn later_effects(effects: impl DoubleEndedIterator<Item = Effect>) -> Result<Buffer<Effect>> {
        let mut strongest = Effect::None;
        let mut later = Buffer::collect(effects.rev().map(|effect| {
            let after = strongest;
            strongest = strongest.max(effect);
            Ok(after)
        }))?;
        later.reverse();
        Ok(later)
    }

    /// Operands for words that one instruction will read in order.
    pub(crate) fn words(&mut self, words: &[Word]) -> Result<Buffer<Operand>> {
        let later = Self::later_effects(words.iter().map(|word| self.effect_of(word.parts())))?;
        Buffer::collect(words.iter().zip(later.iter()).map(|(word, &later)| {
            let operand = self.word(word)?;
            let mut operand = self.settle(operand, later)?;
            if word.expands() && later == Effect::Runs {
                // A malformed list stops the command before the later words run.
                let (list, cursor) = (self.temporary()?, self.temporary()?);
                self.emit(Op::ListBegin { list, cursor, src: operand })?;
                operand = list;
            }
            Ok(if word.expands() { operand.expanded() } else { operand })
        }))
    }

    pub(super) fn word(&mut self, word: &Word) -> Result<Operand> {
        self.parts(word.parts(), true)
    }

    /// An operand for the parts of a word. It is a variable only if `may_defer` reading that.
    pub(super) fn parts(&mut self, parts: &[Part], may_defer: bool) -> Result<Operand> {
        budget::work(2 * parts.len())?;
        match *parts {
            [Part::Text(span)] => self.literal(span.text(self.source)),
            [Part::Variable { name, .. }] if may_defer && self.effect_of(parts) == Effect::None => {
                self.variable(name.text(self.source))
            }
            _ if parts.iter().all(is_literal) => self.decode(parts).and_then(|text| self.literal(&text)),
            _ => {
                let dst = self.operand_temporary()?;
                self.scoped(|compiler| compiler.parts_into(parts, dst))?;
                Ok(dst)
            }
        }
    }

    pub(super) fn parts_into(&mut self, parts: &[Part], dst: Operand) -> Result<()> {
        match *parts {
            [Part::Script(span)] => self.script(span, dst),
            [Part::Variable { name, index, .. }] => self.load(name, index, dst),
            _ if parts.iter().all(is_literal) => {
                self.parts(parts, true).and_then(|src| self.emit_move(dst, src))
            }
            _ => self.pieces(parts).and_then(|pieces| self.emit(Op::Concat { dst, pieces })),
        }
    }

    /// Operands for the parts of a word, to be joined.
    fn pieces(&mut self, parts: &[Part]) -> Result<Run> {
        let pieces =
            Buffer::collect(parts.chunk_by(|left, right| is_literal(left) && is_literal(right)).map(Ok))?;
        let later = Self::later_effects(pieces.iter().map(|piece| self.effect_of(piece)))?;
        let operands =
            Buffer::collect(pieces.iter().zip(later.iter()).map(|(piece, &later)| {
                self.parts(piece, true).and_then(|operand| self.settle(operand, later))
            }))?;
        self.run(&operands)
    }

    fn decode(&self, parts: &[Part]) -> Result<TextBuffer> {
        let mut text = TextBuffer::new();
        for part in parts {
            match part {
                Part::Backslash(span) => text.push(tcl_parse::backslash(span.text(self.source)).0)?,
                _ => text.push_str(part.span().text(self.source))?,
            }
        }
        Ok(text)
    }

    fn load(&mut self, name: Span, index: Option<Span>, dst: Operand) -> Result<()> {
        let name = name.text(self.source);
        let place = match (index, VariableName::split(name)) {
            (Some(index), _) => return self.load_element(name, index, dst),
            (None, Some((array, index))) => {
                Place { index: self.literal(index)?, variable: self.variable(array)? }
            }
            (None, None) => {
                let src = self.variable(name)?;
                return self.emit_move(dst, src);
            }
        };
        self.emit(Op::Load { dst, place })
    }

    fn load_element(&mut self, name: &str, span: Span, dst: Operand) -> Result<()> {
        if self.depth >= INDEX_DEPTH {
            return Err(Error::too_deep("array indices"));
        }
        self.interp.check_native_stack()?;
        budget::work(span.len() / 8)?;
        let parts = tcl_parse::substitutions(self.source, span, Substitutions::ALL);
        let parts = Buffer::collect(parts.map(|part| part.map_err(|error| Error::new(message!("{error}")))))?;
        self.depth += 1;
        let op = if parts.len() > 1 && !parts.iter().all(is_literal) {
            Op::LoadJoined { dst, pieces: self.pieces(&parts)?, array: self.variable(name)? }
        } else {
            Op::Load {
                dst,
                place: Place { index: self.parts(&parts, true)?, variable: self.variable(name)? },
            }
        };
        self.depth -= 1;
        self.emit(op)
    }

    /// The variable that a word names, if only its index is computed.
    pub(super) fn static_name(&self, word: &Word) -> Option<StaticName<'a>> {
        let content = word.content();
        if let Some(text) = self.static_text(word).filter(|text| VariableName::split(text).is_none()) {
            return Some(StaticName { base: text, index: None });
        }
        let (Part::Text(first), Part::Text(last)) = (word.parts().first()?, word.parts().last()?) else {
            return None;
        };
        let open = first.start + first.text(self.source).find('(')?;
        if !last.text(self.source).ends_with(')') {
            return None;
        }
        let inside = word.parts().iter().map(|&part| match part {
            Part::Text(span) => {
                Part::Text(Span::new(span.start.max(open + 1), span.end.min(content.end - 1)))
            }
            other => other,
        });
        let index = Buffer::collect_overdrawing(inside.filter(|part| !part.span().is_empty()));
        Some(StaticName { base: &self.source[content.start..open], index: Some(index) })
    }

    /// Evaluates the index of a name, ahead of code that has the `later` effect.
    pub(super) fn place(&mut self, name: &StaticName<'_>, later: Effect) -> Result<Place> {
        let index = match &name.index {
            Some(parts) => {
                let index = self.parts(parts, true).and_then(|index| self.settle(index, later))?;
                self.as_text(index)?
            }
            None => Operand::NONE,
        };
        Ok(Place { variable: self.variable(name.base)?, index })
    }

    /// The same operand, as text if it is a constant integer, which would be printed at each use.
    fn as_text(&mut self, operand: Operand) -> Result<Operand> {
        let constant =
            operand.is_constant().then(|| self.code.constants[operand.position()].as_int()).flatten();
        constant.map_or(Ok(operand), |number| self.constant(Value::int(number).text()?.into()))
    }

    /// The scalar `name`, as a destination.
    pub(super) fn assigned_scalar(&mut self, name: &str) -> Result<Operand> {
        let variable = self.variable(name)?;
        self.is_assigned[variable.position()] = true;
        Ok(variable)
    }

    /// The word's text, if it is the name of a scalar.
    pub(crate) fn static_scalar(&self, word: &Word) -> Option<&'a str> {
        self.static_text(word).filter(|name| VariableName::split(name).is_none())
    }
}

fn is_literal(part: &Part) -> bool {
    matches!(part, Part::Text(_) | Part::Backslash(_))
}
