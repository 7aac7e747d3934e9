//! Arrays as wholes: finding, making, listing and filling them.

use std::rc::Rc;

use super::{IntoVariableName, Operation, Purpose, Slot, Target, Variable, VariableName, Variables};
use crate::base::order::Listed;
use crate::{Buffer, Error, Interp, Order, Result, Text, Value, budget};

/// A variable that was an array when it was found. A trace may since have unset it.
pub(crate) struct Array {
    variable: Rc<Variable>,
    name: Text,
    order: Order,
}

/// Which elements of an array are meant.
pub(crate) enum Selection<'a> {
    All,
    One(Text),
    Matching(&'a dyn Fn(&str) -> Result<bool>),
}

impl Interp {
    /// The array of that name, if there is one once its `array` traces have run.
    pub(crate) fn find_array(&mut self, name: &Value) -> Result<Option<Array>> {
        let name = name.into_variable_name()?;
        let variable = self.locate(&name).and_then(|location| self.slot_at(&location)?.share());
        let Some(variable) = variable.filter(|_| name.index.is_none()) else { return Ok(None) };
        if !variable.is_plain.get() && variable.scalar().is_none() {
            self.run_traces(&Target { variable: variable.clone(), array: None }, &name, Operation::Array)?;
        }
        Ok(variable.is_array().then_some(Array { variable, name: name.base, order: self.order() }))
    }

    /// Sets elements from keys and values in alternation, as `array set` does.
    pub(crate) fn fill_array(&mut self, name: &Value, contents: &Value) -> Result<()> {
        let array = self.find_array(name)?;
        let name = name.into_variable_name()?;
        let variable = match array {
            Some(array) => array.variable,
            None => self.variable_for_array(&name)?,
        };
        // A dictionary keeps its form.
        let items = match contents.with_entries(|dict| contents.as_str().is_none().then(|| dict.flatten())) {
            Some(items) => Value::from(items?).to_list()?,
            None => contents.to_list()?,
        };
        let (pairs, []) = items.as_chunks() else {
            return Err(Error::new("list must have an even number of elements")
                .with_code(["TCL", "ARGUMENT", "FORMAT"]));
        };
        if pairs.is_empty() && !variable.is_array() {
            let made = variable.make_array(&name, "array set");
            return made.map_err(|error| error.with_code(["TCL", "WRITE", "ARRAY"]));
        }
        for [key, value] in pairs {
            budget::work(3)?;
            let key = key.text()?;
            let write = |elements: &mut Variables| elements.write(&key, value.clone());
            let plainly = variable.is_plain.get().then(|| variable.with_elements(write)).flatten();
            if !matches!(plainly.transpose()?, Some(Ok(()))) {
                self.write_variable(&VariableName::element(name.base.clone(), key), value.clone())?;
            }
        }
        Ok(())
    }

    fn variable_for_array(&mut self, name: &VariableName) -> Result<Rc<Variable>> {
        let target = self.find_target(name, Purpose::Create, "set")?;
        if target.array.is_none() {
            return Ok(target.variable);
        }
        target.release(name);
        Err(name.fault("set", "variable isn't array").with_code([
            "TCL",
            "LOOKUP",
            "VARNAME",
            &name.to_string(),
        ]))
    }
}

impl Array {
    fn element(&self, key: Text) -> VariableName {
        VariableName::element(self.name.clone(), key)
    }

    pub(crate) fn with_elements<R: Default>(&self, work: impl FnOnce(&mut Variables) -> R) -> R {
        self.variable.with_elements(work).unwrap_or_default()
    }

    /// Shows `visit` the selected elements that have a value. It must not run a script.
    fn visit(
        &self,
        selection: &Selection<'_>,
        mut visit: impl FnMut(&Text, &Slot) -> Result<()>,
    ) -> Result<()> {
        let visited = self.variable.with_elements(|elements| {
            if let Selection::One(key) = selection {
                return elements
                    .get(key)
                    .filter(|slot| slot.is_defined())
                    .map_or(Ok(()), |slot| visit(key, slot));
            }
            elements.each(self.order, |key, slot| {
                budget::work(1)?;
                let is_selected = slot.is_defined()
                    && match selection {
                        Selection::Matching(matches) => matches(key)?,
                        _ => true,
                    };
                if is_selected { visit(key, slot) } else { Ok(()) }
            })
        });
        visited.unwrap_or(Ok(()))
    }

    /// A buffer with room for `width` words for each element, if all are selected.
    fn buffer_for(&self, selection: &Selection<'_>, width: usize) -> Result<Buffer<Value>> {
        Buffer::with_capacity(match selection {
            Selection::All => width * self.with_elements(|elements| elements.defined_count()),
            _ => 0,
        })
    }

    pub(crate) fn names(&self, selection: &Selection<'_>) -> Result<Buffer<Value>> {
        let mut names = self.buffer_for(selection, 1)?;
        self.visit(selection, |key, _| names.push(key.into()))?;
        Ok(names)
    }

    /// Keys and values in alternation, read through any traces.
    pub(crate) fn contents(&self, interp: &mut Interp, selection: &Selection<'_>) -> Result<Buffer<Value>> {
        let mut items = self.buffer_for(selection, 2)?;
        let mut is_plain = self.variable.is_plain.get();
        self.visit(selection, |key, slot| {
            let value = slot.read();
            is_plain &= value.is_some();
            items.push(key.into())?;
            items.push(value.unwrap_or_default())
        })?;
        if is_plain {
            return Ok(items);
        }
        let mut traced = Buffer::with_capacity(items.len())?;
        for key in items.iter().step_by(2) {
            budget::work(8)?;
            match interp.read_variable(&self.element(key.text()?)) {
                Ok(value) => traced.extend_from_slice(&[key.clone(), value])?,
                Err(error) if error.is_fatal() || !self.variable.is_array() => return Err(error),
                // A trace has taken the element away.
                Err(_) => {}
            }
        }
        Ok(traced)
    }

    pub(crate) fn unset(&self, interp: &mut Interp, selection: &Selection<'_>) -> Result<()> {
        for key in self.names(selection)?.iter() {
            budget::work(6)?;
            let key = key.text()?;
            // An unset trace may have removed it already.
            if self.with_elements(|elements| elements.get(&key).is_some_and(Slot::is_defined)) {
                interp.unset_var(self.element(key))?;
            }
        }
        Ok(())
    }
}
