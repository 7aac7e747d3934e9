//! Variable names: `name`, or `name(index)` for an element of an array.

use std::fmt;

use crate::{Error, Result, Text, Value, budget};

/// The name of a variable or of an array's element.
#[derive(Clone, Debug)]
pub struct VariableName {
    pub(crate) base: Text,
    pub(crate) index: Option<Text>,
    /// The register that compiled code keeps the variable in.
    pub(crate) register: Option<usize>,
}

impl VariableName {
    /// The element `index` of `array`.
    pub fn element(array: impl Into<Text>, index: impl Into<Text>) -> Self {
        Self { base: array.into(), index: Some(index.into()), register: None }
    }

    /// `name` as it is, even if it looks like an element.
    pub(crate) fn whole(name: Text) -> Self {
        Self { base: name, index: None, register: None }
    }

    /// The name of the scalar or the array.
    pub fn base(&self) -> &Text {
        &self.base
    }

    /// The index, if an element is meant.
    pub fn index(&self) -> Option<&Text> {
        self.index.as_ref()
    }

    /// The array and the index, if `name` looks like an element.
    #[inline]
    pub(crate) fn split(name: &str) -> Option<(&str, &str)> {
        let name = name.strip_suffix(')')?;
        let open = memchr::memchr(b'(', name.as_bytes())?;
        Some((&name[..open], &name[open + 1..]))
    }

    /// `can't VERB "NAME": REASON`.
    #[cold]
    pub(crate) fn fault(&self, verb: &str, reason: &str) -> Error {
        let (open, index, close) = self.index.as_ref().map_or(("", "", ""), |index| ("(", index, ")"));
        Error::new(["can't ", verb, " \"", &self.base, open, index, close, "\": ", reason].concat())
    }

    /// A local that was compiled is never looked up by name, and its error code shows that.
    pub(super) fn missing_fault(&self, verb: &str, reason: &str, is_compiled: bool) -> Error {
        if !is_compiled {
            return self.lookup_fault(verb, reason);
        }
        let stage = if self.index.is_some() { "LOOKUP".to_owned() } else { verb.to_ascii_uppercase() };
        self.fault(verb, reason).with_code(["TCL", &stage, "VARNAME"])
    }

    pub(crate) fn lookup_fault(&self, verb: &str, reason: &str) -> Error {
        self.fault(verb, reason).with_code(["TCL", "LOOKUP", "VARNAME", &self.base])
    }
}

impl fmt::Display for VariableName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.index {
            Some(index) => write!(formatter, "{}({index})", self.base),
            None => self.base.fmt(formatter),
        }
    }
}

/// Something that names a variable: a string, a value, or a [`VariableName`].
pub trait IntoVariableName {
    /// Reads the name.
    ///
    /// # Errors
    /// Fails when the name's text does not fit the budget.
    fn into_variable_name(self) -> Result<VariableName>;
}

impl IntoVariableName for VariableName {
    #[inline]
    fn into_variable_name(self) -> Result<VariableName> {
        Ok(self)
    }
}

impl IntoVariableName for &VariableName {
    #[inline]
    fn into_variable_name(self) -> Result<VariableName> {
        Ok(self.clone())
    }
}

impl IntoVariableName for Text {
    #[inline]
    fn into_variable_name(self) -> Result<VariableName> {
        // Looking a name up cannot fail, so this is what stops a loop over long ones.
        if !self.as_value().is_inline() {
            budget::work_bytes(self.len())?;
        }
        Ok(match VariableName::split(&self) {
            Some((array, index)) => VariableName::element(Text::new(array)?, Text::new(index)?),
            None => VariableName::whole(self),
        })
    }
}

impl IntoVariableName for &Text {
    #[inline]
    fn into_variable_name(self) -> Result<VariableName> {
        self.clone().into_variable_name()
    }
}

impl IntoVariableName for &str {
    #[inline]
    fn into_variable_name(self) -> Result<VariableName> {
        Text::new(self)?.into_variable_name()
    }
}

impl IntoVariableName for &Value {
    #[inline]
    fn into_variable_name(self) -> Result<VariableName> {
        self.text()?.into_variable_name()
    }
}
