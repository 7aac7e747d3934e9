//! Callbacks: scripts that are completed with arguments before they run.

use crate::{Buffer, Result, Value, budget};

impl Value {
    /// This script with the list `arguments` added to its last command. A script of plain words gives
    /// a list, which runs without being compiled.
    pub(crate) fn with_arguments(&self, arguments: Value) -> Result<Value> {
        let script = self.text()?;
        budget::work_bytes(script.len())?;
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" :_-.".contains(&byte);
        if !script.bytes().all(is_plain)
            || script.starts_with(' ')
            || script.ends_with(' ')
            || script.is_empty()
        {
            return Value::join_strs(&[script.as_str(), " ", &arguments.text()?]);
        }
        let mut words = Buffer::from_slice(&self.to_list()?)?;
        words.extend_from_slice(&arguments.to_list()?)?;
        Ok(words.into())
    }
}
