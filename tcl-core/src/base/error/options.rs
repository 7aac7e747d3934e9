//! Return options: the dictionary that `return` takes and `catch` gives.

use super::{Code, Error};
use crate::{Buffer, Dict, Result, Value, budget};

impl Code {
    /// Reads a code as `return -code` and `try ... on` do.
    pub(crate) fn parse(value: &Value) -> Result<Self> {
        const NAMES: [&str; 5] = ["ok", "error", "return", "break", "continue"];
        if let Some(position) = NAMES.iter().position(|name| value.is_word(name)) {
            return Ok(Self(position as i32));
        }
        value.to_i32().map(Self).or_else(|_| {
            let message = message!(
                "bad completion code \"{}\": must be ok, error, return, break, continue, or an integer",
                value.text()?
            );
            Err(illegal(message, "ILLEGAL_CODE"))
        })
    }
}

fn illegal(message: String, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "RESULT", code])
}

impl Error {
    /// The completion that `return` makes of `options`, in pairs, and `value`. Its code may be `OK`.
    pub(crate) fn from_options(options: &[Value], value: Value) -> Result<Self> {
        match options {
            [] => return Ok(Self::completion(Code::OK, 1, value)),
            [name, code] if name.is_word("-code") => match Code::parse(code)? {
                Code::RETURN => return Ok(Self::completion(Code::OK, 2, value)),
                code => return Ok(Self::completion(code, 1, value)),
            },
            _ => {}
        }
        let mut merged = merge(options)?;
        let mut code = merged.remove("-code").map_or(Ok(Code::OK), |code| Code::parse(&code))?;
        let mut level = match merged.remove("-level") {
            None => 1,
            Some(level) => match level.to_i32() {
                Ok(level @ 0..) => level as u32,
                _ => {
                    let message = message!(
                        "bad -level value: expected non-negative integer but got \"{}\"",
                        level.text()?
                    );
                    return Err(illegal(message, "ILLEGAL_LEVEL"));
                }
            },
        };
        check_lists(&merged)?;
        if code == Code::RETURN {
            (code, level) = (Code::OK, level + 1);
        }
        let mut completion = Self::completion(code, level, value);
        if code == Code::ERROR {
            let details = &mut *completion.0;
            details.error_code = merged.get("-errorcode").cloned();
            details.trace = merged.get("-errorinfo").filter(|trace| !trace.is_empty()).cloned();
            details.is_logged = details.trace.is_some();
            details.line =
                merged.get("-errorline").and_then(|line| line.to_i32().ok()).map_or(1, |line| line as u32);
            if let Some(stack) = merged.get("-errorstack") {
                details.stack = Buffer::from_slice(&stack.to_list()?)?;
            }
        }
        completion.0.options = (!merged.is_empty()).then(|| merged.into());
        Ok(completion)
    }

    /// Raises what `catch` reported as `options` and `value`, as `return -options` does.
    ///
    /// # Errors
    /// That completion, unless it is a normal one, or a fault in the options.
    pub(crate) fn rethrow(options: &Value, value: Value) -> Result<Value> {
        let completion = Self::from_options(&["-options".into(), options.clone()], value)?;
        if completion.code() == Code::OK { Ok(completion.0.value) } else { Err(completion) }
    }

    /// An error that was given a trace and no line takes `line`, that of the error it passes on.
    pub(crate) fn inheriting_line(mut self, line: u32) -> Self {
        let has_line =
            |options: &Value| options.to_dict().is_ok_and(|options| options.contains("-errorline"));
        if self.0.is_logged && !self.0.options.as_ref().is_some_and(has_line) {
            self.0.line = line;
        }
        self
    }

    /// The options given to `return` besides `-code` and `-level`.
    pub(crate) fn extra_options(&self) -> Option<&Value> {
        self.0.options.as_ref()
    }

    /// Whether the words of `errorCode` begin with `prefix`.
    pub(crate) fn code_starts_with(&self, prefix: &[Value]) -> Result<bool> {
        if prefix.is_empty() {
            return Ok(true);
        }
        let words = self.error_code().to_list()?;
        budget::work(prefix.len())?;
        let mut pairs = prefix.iter().zip(words.iter());
        pairs.try_fold(words.len() >= prefix.len(), |so_far, (wanted, word)| {
            Ok(so_far && wanted.equals(word)?)
        })
    }

    /// Adds a return option.
    pub(crate) fn set_option(&mut self, name: &str, value: Value) -> Result<()> {
        self.0.options.get_or_insert_default().dict_mut()?.insert(name.into(), value).map(drop)
    }

    /// The dictionary that `catch` stores in its options variable.
    ///
    /// # Errors
    /// Fails when the dictionary does not fit the budget.
    pub fn options(&self) -> Result<Value> {
        let details = &*self.0;
        let mut options = details.options.clone().unwrap_or_default();
        let dict = options.dict_mut()?;
        let mut put = |name: &str, value: Value| dict.insert(name.into(), value).map(drop);
        put("-code", details.code.0.into())?;
        put("-level", details.level.into())?;
        if self.is_error() {
            put("-errorstack", Value::list_from_slice(&details.stack)?)?;
        }
        if details.code == Code::ERROR {
            put("-errorcode", self.error_code())?;
        }
        if self.is_error() || details.trace.is_some() {
            put("-errorinfo", self.trace().clone())?;
            put("-errorline", (details.line as i32).into())?;
        }
        Ok(options)
    }
}

/// Gathers pairs into one dictionary, opening each `-options`.
fn merge(pairs: &[Value]) -> Result<Dict> {
    let mut merged = Dict::new();
    for [name, value] in pairs.as_chunks().0 {
        merged.insert(name.text()?, value.clone())?;
        while let Some(nested) = merged.remove("-options") {
            let nested = nested.to_dict().or_else(|_| {
                let message =
                    message!("bad -options value: expected dictionary but got \"{}\"", value.text()?);
                Err(illegal(message, "ILLEGAL_OPTIONS"))
            })?;
            budget::work(1 + nested.len())?;
            for (name, value) in nested.iter() {
                merged.insert(name.clone(), value.clone())?;
            }
        }
    }
    Ok(merged)
}

fn check_lists(options: &Dict) -> Result<()> {
    for (name, code) in [("-errorcode", "ILLEGAL_ERRORCODE"), ("-errorstack", "NONLIST_ERRORSTACK")] {
        let Some(value) = options.get(name) else { continue };
        let Ok(list) = value.to_list() else {
            return Err(illegal(
                message!("bad {name} value: expected a list but got \"{}\"", value.text()?),
                code,
            ));
        };
        if name == "-errorstack" && list.len() % 2 == 1 {
            let message = message!("forbidden odd-sized list for -errorstack: \"{}\"", value.text()?);
            return Err(illegal(message, "ODDSIZEDLIST_ERRORSTACK"));
        }
    }
    Ok(())
}
