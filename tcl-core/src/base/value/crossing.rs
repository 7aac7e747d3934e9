//! Who pays for a value that passes between budgets. Whatever an interpreter can keep alive has to
//! count against its memory limit, whoever made it.

use super::dict::pair_up;
use super::object::{Form, Object};
use super::{Number, Value};
use crate::Result;
use crate::budget::{self, Budget, Buffer, Charge, Map, Payer};

/// Unshared collections are taken over down to this depth, and copied below it.
const DEEPEST_TAKEN: u32 = 16;
/// A shorter text is not worth taking off the budget of the interpreter that returns it.
const WORTH_TAKING: usize = 1024;

impl Value {
    /// The same value, paid for by the running interpreter. Call this on a value that was made
    /// elsewhere, before a script gets it: the script could otherwise keep any amount of them.
    ///
    /// Parts that nobody else holds change hands. Under a memory limit the others are copied, unless
    /// they count against that limit already.
    ///
    /// ```
    /// use tcl_core::{Interp, Value};
    ///
    /// let page = Value::from("x".repeat(50_000));
    /// let mut interp = Interp::new();
    /// interp.budget().set_memory_limit(Some(1 << 20));
    /// interp.with_interp(interp.id(), |interp| interp.set_var("page", page.clone().imported()?));
    /// assert!(interp.budget().memory_used() > 50_000);
    /// ```
    ///
    /// # Errors
    /// Fails when the value does not fit the budget.
    #[inline]
    pub fn imported(mut self) -> Result<Self> {
        self.import().map(|()| self)
    }

    /// As [`imported`](Self::imported), in place. It can be tried again after a failure.
    #[inline]
    pub(crate) fn import(&mut self) -> Result<()> {
        if self.is_inline() { Ok(()) } else { self.import_object() }
    }

    #[inline(never)]
    fn import_object(&mut self) -> Result<()> {
        let Some(heir) = budget::current() else { return Ok(()) };
        let is_from_fenced = || self.object()?.payer().budget()?.fence().map(drop);
        if heir.fence().is_none() && is_from_fenced().is_none() {
            return Ok(());
        }
        Importer { heir: &heir, fence: heir.fence(), copies: Map::default() }.take_over(self, 0)?;
        // What changed hands was there already, and so has been charged unchecked.
        budget::work(1)
    }

    /// Whether a result can go from `sender` to `receiver` without being imported.
    #[inline(always)]
    pub(crate) fn crosses_plainly(&self, sender: &Budget, receiver: &Budget) -> bool {
        let is_short = || self.as_str().is_some_and(|text| text.len() < WORTH_TAKING);
        self.is_inline() || receiver.covers(sender) && (is_short() || sender.covers(receiver))
    }
}

struct Importer<'a> {
    heir: &'a Budget,
    fence: Option<&'a Budget>,
    /// What each shared part has become, so that it stays shared. The original is kept for its address.
    copies: Map<(u64, u64), [Value; 2]>,
}

/// A shared collection, whose elements before `next` have been imported.
struct Pending {
    original: Value,
    items: Buffer<Value>,
    next: usize,
    is_changed: bool,
}

impl Importer<'_> {
    fn take_over(&mut self, value: &mut Value, depth: u32) -> Result<()> {
        if value.is_inline() {
            return Ok(());
        }
        budget::work(1)?;
        let is_movable = |object: &&mut Object| depth < DEEPEST_TAKEN && object.with_form(Form::is_movable);
        match value.object_mut().filter(is_movable) {
            Some(object) => {
                object.leave_company()?;
                object.pass_to(self.heir);
                let form = object.form_mut();
                budget::work(form.element_count() / 8)?;
                form.try_for_each_element(|element| self.take_over(element, depth + 1))
            }
            None if self.fence.is_some() => self.copy(value.clone(), depth > 0).map(|copy| *value = copy),
            None => Ok(()),
        }
    }

    fn copy(&mut self, mut value: Value, may_recur: bool) -> Result<Value> {
        let mut outer = Buffer::<Pending>::new();
        loop {
            budget::work(2)?;
            let mut done = match self.copies.get(&value.bits()) {
                Some([_, copy]) => Some(copy.clone()),
                None => match self.open(&value)? {
                    Some(collection) => outer.push(collection).map(|()| None)?,
                    None => {
                        let copy = self.copy_whole(&value)?;
                        Some(if may_recur || !outer.is_empty() { self.remember(value, copy)? } else { copy })
                    }
                },
            };
            value = loop {
                let Some(mut collection) = outer.pop() else { return Ok(done.unwrap_or_default()) };
                if let Some(next) = collection.advance(done.take()) {
                    outer.push(collection)?;
                    break next;
                }
                let original = collection.original.clone();
                done = Some(self.remember(original, collection.finish()?)?);
            };
        }
    }

    fn remember(&mut self, original: Value, copy: Value) -> Result<Value> {
        self.copies.insert(original.bits(), [original, copy.clone()]).map(|_| copy)
    }

    /// Whether the object's own blocks count against the limit. Its elements may not.
    fn is_covered(&self, value: &Value) -> bool {
        let is_within =
            |budget: Option<&Budget>| budget.zip(self.fence).is_some_and(|(by, on)| by.is_within(on));
        let counts = |payer: &Payer| is_within(payer.budget());
        #[cfg(feature = "json")]
        if let Some(root) = value.known_json()
            && !root.is_paid_for(&counts, &|scalar| scalar.is_plain_text() && self.is_covered(scalar))
        {
            return false;
        }
        value.object().is_none_or(|object| {
            // The rest of a shared block may hold elements that nobody will look at here.
            let is_whole = |form: &Form| !matches!(form, Form::List(items) if items.has_company());
            counts(object.payer())
                && object.text.budget().is_none_or(|budget| is_within(budget.as_ref()))
                && object.with_form(|form| is_whole(form) && form.payer().is_none_or(counts))
        })
    }

    /// Starts on the elements, unless there are none or a copy of the text will stand for them.
    fn open(&self, value: &Value) -> Result<Option<Pending>> {
        let is_changed = !self.is_covered(value);
        let items = value.with_form(|form| match form {
            _ if is_changed && value.as_str().is_some() => None,
            Form::List(items) => Some(Buffer::from_slice(items)),
            Form::Dict(dict) => Some(dict.flatten()),
            _ => None,
        });
        Ok(items.transpose()?.map(|items| Pending { original: value.clone(), items, next: 0, is_changed }))
    }

    fn copy_whole(&self, value: &Value) -> Result<Value> {
        if self.is_covered(value) {
            return Ok(value.clone());
        }
        let of_form = value.with_form(|form| match form {
            _ if value.as_str().is_some() => None,
            Form::Bytes(bytes) => Some(Value::bytes(bytes)),
            Form::Packed(packed) => {
                Some(Buffer::from_slice(packed).map(|copy| Value::from_form(Form::Packed(Box::new(copy)))))
            }
            Form::Big(big) => Some(Charge::new(big.bits() / 8).and_then(|room| {
                budget::work_bytes(room.bytes()).map(|()| Number::from_big((***big).clone()).into())
            })),
            _ => None,
        });
        of_form.unwrap_or_else(|| Value::string(&value.text()?))
    }
}

impl Pending {
    /// Takes what the last element has become, and gives the next that is not inline.
    fn advance(&mut self, imported: Option<Value>) -> Option<Value> {
        if let Some(imported) = imported {
            self.is_changed |= !imported.is_identical(&self.items[self.next]);
            self.items[self.next] = imported;
            self.next += 1;
        }
        self.next += self.items[self.next..].iter().position(|item| !item.is_inline())?;
        Some(self.items[self.next].clone())
    }

    fn finish(self) -> Result<Value> {
        match self.original.as_str() {
            _ if !self.is_changed => Ok(self.original),
            Some(text) => Value::string(text),
            None if self.original.list_len().is_some() => Ok(self.items.into()),
            None => pair_up(&self.items).map(Value::from),
        }
    }
}

impl Object {
    /// Copies what lies in a block that other values hold too, since that cannot change hands.
    fn leave_company(&mut self) -> Result<()> {
        self.text.leave_company()?;
        match self.form_mut() {
            Form::List(items) if items.has_company() => items.make_own().map(drop),
            Form::Bytes(bytes) if bytes.has_company() => bytes.make_own().map(drop),
            _ => Ok(()),
        }
    }

    /// The budget that must pay for a text or a form that is being added, if that is not the running one.
    ///
    /// An interpreter that lends a value to an outer one may still hold it, and with it whatever
    /// the other caches in it.
    #[cold]
    pub(super) fn lender(&self) -> Option<Budget> {
        // Whoever enlarged it in place had the only reference, and has paid for it since.
        let content = match self.text.get() {
            Some(_) => self.text.budget().flatten(),
            None => self.with_form(|form| form.payer()?.budget().cloned()),
        };
        let (owner, user) = (content.or_else(|| self.payer().budget().cloned())?, budget::current());
        let is_outside = |user: Budget| user.covers(&owner) && !owner.covers(&user);
        (owner.fence().is_some() && user.is_none_or(is_outside)).then_some(owner)
    }
}

impl Form {
    /// Whether its charge can pass to another budget.
    pub(super) fn is_movable(&self) -> bool {
        use Form::{Bytes, CharOffsets, Dict, Double, Int, List, Packed, Wide};
        matches!(
            self,
            Self::None
                | Int(_)
                | Double(_)
                | Wide(_)
                | List(_)
                | Packed(_)
                | Dict(_)
                | Bytes(_)
                | CharOffsets(_)
        )
    }

    /// Who paid for its own block, if it has one that says.
    fn payer(&self) -> Option<&Payer> {
        match self {
            Self::Big(big) => Some(big.payer()),
            Self::List(items) => items.payer(),
            Self::Packed(packed) => packed.payer(),
            Self::Dict(dict) => dict.payer(),
            Self::Bytes(bytes) => bytes.payer(),
            Self::CharOffsets(offsets) => offsets.payer(),
            _ => None,
        }
    }

    /// Has `heir` pay for the form's own blocks.
    pub(super) fn pass_to(&mut self, heir: &Budget) {
        match self {
            Self::List(items) => items.pass_to(heir),
            Self::Packed(packed) => packed.pass_to(heir),
            Self::Dict(dict) => dict.pass_to(heir),
            Self::Bytes(bytes) => bytes.pass_to(heir),
            Self::CharOffsets(offsets) => offsets.pass_to(heir),
            _ => {}
        }
    }

    /// Has `heir` pay for a form that has just been derived, and for the elements that were made for it.
    pub(super) fn pass_fresh_to(&mut self, heir: &Budget) {
        self.pass_to(heir);
        let _ = self.try_for_each_element(|element| {
            element.object_mut().into_iter().for_each(|object| object.pass_to(heir));
            Ok(())
        });
    }

    fn element_count(&self) -> usize {
        match self {
            Self::List(items) => items.len(),
            Self::Dict(dict) => 2 * dict.len(),
            _ => 0,
        }
    }

    /// `visit` must leave each element with the text that it has.
    fn try_for_each_element(&mut self, visit: impl FnMut(&mut Value) -> Result<()>) -> Result<()> {
        match self {
            Self::List(items) => items.as_mut_slice().into_iter().flatten().try_for_each(visit),
            Self::Dict(dict) => dict.keys_and_values_mut().try_for_each(visit),
            _ => Ok(()),
        }
    }
}
