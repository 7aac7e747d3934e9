//! What the longer cases of the fast tier share, and those for text and for built-ins that need no interpreter.
//!
//! `None` hands the instruction to the general tier. That goes for failures too: an operation that
//! fails here has changed nothing, and fails again there, where the error is reported.

use arrayvec::ArrayVec;

use super::registers::Registers;
use crate::base::arithmetic::quick::Quick;
use crate::base::value::Joiner;
use crate::engine::builtin::PureHandler;
use crate::engine::compile::{Operand, Run};
use crate::{Key, Text, Value, glob};

impl Registers<'_> {
    #[inline(always)]
    pub(super) fn put(&mut self, dst: Operand, value: Value) -> Option<()> {
        self.try_put(dst, value).ok()
    }

    #[inline(always)]
    pub(super) fn try_put(&mut self, dst: Operand, value: Value) -> Result<(), Value> {
        if dst == Operand::NONE { Ok(()) } else { self.get_mut(dst).write(value) }
    }

    #[inline(always)]
    pub(super) fn can_put(&self, dst: Operand) -> Option<()> {
        (!dst.is_variable() || self.get(dst).is_writable()).then_some(())
    }

    /// Stores a result, and empties the temporaries that it was made from.
    #[inline(always)]
    pub(super) fn produce(&mut self, dst: Operand, value: Value, sources: &[Operand]) -> Option<()> {
        // A temporary may be one of them, and takes any value.
        let waiting = if dst.is_temporary() { Some(value) } else { self.put(dst, value).map(|()| None)? };
        for &source in sources {
            self.consume(source);
        }
        match waiting {
            Some(value) => self.put(dst, value),
            None => Some(()),
        }
    }

    #[inline(always)]
    pub(super) fn consume(&mut self, operand: Operand) {
        if operand.is_temporary() {
            self.get_mut(operand).clear();
        }
    }

    #[inline(always)]
    pub(super) fn number(&self, operand: Operand) -> Option<Quick> {
        Quick::of(self.value(operand)?)
    }

    #[inline(always)]
    pub(super) fn position(&self, operand: Operand) -> Option<usize> {
        match self.number(operand)? {
            Quick::Int(value) => value.try_into().ok(),
            Quick::Double(_) => None,
        }
    }

    #[inline(always)]
    pub(super) fn text(&self, operand: Operand) -> Option<Text> {
        let value = self.value(operand)?;
        match value.short_text() {
            None => value.text().ok(),
            short => short,
        }
    }

    #[inline(always)]
    pub(super) fn lend_to(&mut self, dst: Operand, operands: &[Operand], handler: PureHandler) -> Option<()> {
        self.can_put(dst)?;
        let value = self.lend(operands, handler)?.ok()?;
        self.produce(dst, value, operands)
    }

    /// Joins a few short pieces at once.
    #[inline(never)]
    pub(super) fn concat(mut self, dst: Operand, pieces: Run) -> Option<()> {
        let (operands, mut joiner) = (self.run(pieces), Joiner::new());
        let mut longest = 0;
        for &operand in operands {
            let before = joiner.len();
            if joiner.push(self.value(operand)?).is_none() {
                return self.concat_in_full(dst, pieces);
            }
            longest = longest.max(joiner.len() - before);
        }
        self.can_put(dst)?;
        let value = match joiner.to_inline() {
            Some(short) if longest < joiner.len() => short,
            None if longest < joiner.len() => Value::heap_string(joiner.as_str()).ok()?,
            // A lone piece is passed on as it is.
            _ => return self.concat_in_full(dst, pieces),
        };
        self.produce(dst, value, operands)
    }

    #[inline(never)]
    fn concat_in_full(mut self, dst: Operand, pieces: Run) -> Option<()> {
        let pieces = self.run(pieces);
        // `set s $s$more` is `append s $more`.
        if let [first, last] = *pieces
            && (first == dst || self.is_copy_of(first, dst))
            && let Some(more) = self.value(last).cloned()
            && self
                .modify_spent(dst, first, |text| text.is_unshared_text().then(|| text.append(&more).ok())?)
                .is_some()
        {
            self.consume(last);
            return Some(());
        }
        self.lend_to(dst, pieces, Value::join_values)
    }

    /// Calls a built-in that needs no interpreter.
    #[inline(never)]
    pub(super) fn apply(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        self.lend_to(dst, self.run(arguments), self.site(call).handler?)
    }

    /// As [`apply`](Self::apply), where no temporary has to be emptied.
    #[inline(never)]
    pub(super) fn apply_to_kept(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        self.can_put(dst)?;
        let value = self.lend(self.run(arguments), self.site(call).handler?)?.ok()?;
        self.put(dst, value)
    }

    #[inline(never)]
    pub(super) fn text_length(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        let text = *self.run(arguments).first()?;
        match self.value(text).and_then(Value::known_char_count) {
            Some(count) => self.produce(dst, Value::int(count as i64), &[text]),
            None => self.apply(dst, call, arguments),
        }
    }

    #[inline(never)]
    pub(super) fn r#move(mut self, dst: Operand, src: Operand) -> Option<()> {
        self.produce(dst, self.value(src)?.clone(), &[src])
    }

    #[inline(never)]
    pub(super) fn matches(self, nocase: bool, pattern: Operand, src: Operand) -> Option<bool> {
        let matches = if nocase { glob::matches_nocase } else { glob::matches };
        matches(&self.text(pattern)?, &self.text(src)?).ok()
    }

    #[inline(never)]
    pub(super) fn look_up(mut self, table: u32, src: Operand, otherwise: u32) -> Option<u32> {
        let target = self.code().jump_tables[table as usize].get(Key::of(self.value(src)?)?).copied();
        self.consume(src);
        Some(target.unwrap_or(otherwise))
    }

    /// Works in place on a first operand that is a temporary, or that the result is to replace.
    #[inline(never)]
    pub(super) fn recycle(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        let (operands, recycler) = (self.run(arguments), self.site(call).builtin?.0.recycler?);
        let (&first, rest) = operands.split_first()?;
        self.can_put(dst)?;
        let mut values = ArrayVec::<Value, 8>::new();
        for &operand in rest {
            values.try_push(self.value(operand)?.clone()).ok()?;
        }
        let recycled =
            self.modify_spent(dst, first, |value| recycler(value, &values).map(|()| value.clone()));
        match recycled {
            Some(value) => self.produce(dst, value, operands),
            None => self.apply(dst, call, arguments),
        }
    }

    /// Whether `first` is a temporary that holds the same object as the variable `dst`.
    #[inline(always)]
    fn is_copy_of(&self, first: Operand, dst: Operand) -> bool {
        let is_held = |copy: &Value| self.value(dst).is_some_and(|held| held.is_identical(copy));
        first.is_temporary()
            && dst.is_variable()
            && self.get(first).value().is_some_and(|copy| !copy.is_inline() && is_held(copy))
    }

    /// Changes an operand whose result is to be stored in `dst`. If it is a copy of that, the variable
    /// changes and the copy is emptied, so that it does not keep the value shared.
    #[inline(always)]
    fn modify_spent<R>(
        &mut self,
        dst: Operand,
        first: Operand,
        change: impl FnOnce(&mut Value) -> Option<R>,
    ) -> Option<R> {
        let is_copy = self.is_copy_of(first, dst);
        if is_copy {
            self.get_mut(first).clear();
        }
        let result = self.get_mut(if is_copy { dst } else { first }).modify(change);
        if is_copy && result.is_none() {
            let copy = self.value(dst)?.clone();
            self.get_mut(first).fill(copy);
        }
        result
    }
}
