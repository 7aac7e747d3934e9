//! The options of `fconfigure`.

#![expect(clippy::disallowed_types, clippy::disallowed_macros, reason = "the options are a fixed set")]

use tcl_core::{Error, Interp, Result, Value};

use super::device::Fault;
use super::output::Buffering;
use super::{Channel, Direction, Translation};
use crate::{Encoding, posix};

const LARGEST_BUFFER: i32 = 1 << 20;

#[derive(Clone, Copy)]
enum Setting {
    Blocking,
    Buffering,
    BufferSize,
    Encoding,
    EofChar,
    Translation,
}

/// Each option, and the length of its shortest abbreviation.
const SETTINGS: [(&str, usize, Setting); 6] = [
    ("-blocking", 3, Setting::Blocking),
    ("-buffering", 8, Setting::Buffering),
    ("-buffersize", 8, Setting::BufferSize),
    ("-encoding", 3, Setting::Encoding),
    ("-eofchar", 3, Setting::EofChar),
    ("-translation", 2, Setting::Translation),
];
const BUFFERINGS: [(&str, Buffering); 3] =
    [("full", Buffering::Full), ("line", Buffering::Line), ("none", Buffering::None)];
const TRANSLATIONS: [(&str, Translation); 4] = [
    ("auto", Translation::Auto),
    ("lf", Translation::Lf),
    ("cr", Translation::Cr),
    ("crlf", Translation::CrLf),
];

fn find_setting(name: &Value) -> Result<Option<Setting>> {
    let name = name.text()?;
    let found =
        SETTINGS.iter().find(|(full, shortest, _)| name.len() >= *shortest && full.starts_with(&*name));
    Ok(found.map(|&(.., setting)| setting))
}

fn name_of<T: PartialEq>(names: &[(&'static str, T)], wanted: T) -> Value {
    names.iter().find(|(_, meaning)| *meaning == wanted).map(|&(name, _)| name.into()).unwrap_or_default()
}

fn bad_value(option: &str, advice: &str) -> Error {
    Error::new(format!("bad value for {option}: {advice}"))
}

impl Channel {
    /// Sets an option, as `fconfigure` does.
    ///
    /// # Errors
    /// Fails if there is no such option, or it cannot have that value.
    pub fn configure(
        &self,
        interp: &mut Interp,
        option: impl Into<Value>,
        value: impl Into<Value>,
    ) -> Result<()> {
        let (option, value) = (option.into(), value.into());
        if self.state().copies.iter().any(Option::is_some) {
            return Err(Error::new("unable to set channel options: background copy in progress"));
        }
        match find_setting(&option)? {
            Some(Setting::Blocking) => {
                self.set_blocking(interp, value.to_bool()?).map_err(|fault| match fault {
                    Fault::System(cause) => posix::error("error setting blocking mode", cause),
                    Fault::Script(error) => error,
                })
            }
            Some(Setting::Buffering) => self.set_buffering(&value.text()?),
            Some(Setting::BufferSize) => {
                self.state().buffer_size = value.to_i32()?.clamp(1, LARGEST_BUFFER) as usize;
                Ok(())
            }
            Some(Setting::Encoding) => self.set_encoding(match &*value.text()? {
                "" | "binary" => Encoding::BINARY,
                name => Encoding::find(name)?,
            }),
            Some(Setting::EofChar) => self.set_eof_chars(&value.to_list()?),
            Some(Setting::Translation) => self.set_translations(&value.to_list()?),
            None => {
                self.top().device().set_option(interp, &option, &value)?;
                // An option such as `-flush` may have produced output that has to wait.
                if self.top().unsent_len() > 0 {
                    self.send_due(interp).map_err(Fault::into_error)
                } else {
                    Ok(())
                }
            }
        }
    }

    pub(super) fn set_blocking(&self, interp: &mut Interp, is_blocking: bool) -> Result<(), Fault> {
        self.top().device().set_blocking(interp, is_blocking)?;
        self.state().is_blocking = is_blocking;
        // The event loop must not block, so what is stalled now waits for the next write or flush.
        if is_blocking && std::mem::take(&mut self.state().output.is_stalled) {
            self.update_interest(interp);
        }
        Ok(())
    }

    /// Makes lines end with a carriage return and a line feed, as network protocols want.
    #[cfg(feature = "net")]
    pub(crate) fn use_network_line_ends(&self) {
        let output = &mut self.state().output;
        (output.translation, output.usual_translation) = (Translation::CrLf, Translation::CrLf);
    }

    /// Whether reads and writes wait until they are done.
    pub fn is_blocking(&self) -> bool {
        self.state().is_blocking
    }

    fn set_buffering(&self, word: &str) -> Result<()> {
        let found = BUFFERINGS.iter().find(|(name, _)| !word.is_empty() && name.starts_with(word));
        self.state().output.buffering =
            found.ok_or_else(|| bad_value("-buffering", "must be one of full, line, or none"))?.1;
        Ok(())
    }

    fn set_encoding(&self, encoding: Encoding) -> Result<()> {
        let mut state = self.state();
        state.output.set_encoding(encoding)?;
        state.input.set_encoding(encoding);
        Ok(())
    }

    /// Pairs each open direction with its word of one or two.
    fn by_direction<'a>(&self, words: &'a [Value]) -> Option<impl Iterator<Item = (Direction, &'a Value)>> {
        let (input, output) = match words {
            [both] => (both, both),
            [input, output] => (input, output),
            _ => return None,
        };
        let pick = move |direction| (direction, if direction == Direction::Read { input } else { output });
        Some(self.access().directions().map(pick))
    }

    fn set_eof_chars(&self, words: &[Value]) -> Result<()> {
        let none = [Value::EMPTY];
        let words = if words.is_empty() { &none } else { words };
        let first_byte = |word: &Value| word.text().map(|text| text.bytes().next());
        let settings = self
            .by_direction(words)
            .ok_or_else(|| bad_value("-eofchar", "should be a list of zero, one, or two elements"))?;
        for word in words {
            if matches!(first_byte(word)?, Some(0 | 0x80..)) {
                return Err(bad_value("-eofchar", "must be non-NUL ASCII character"));
            }
        }
        let mut state = self.state();
        for (direction, word) in settings {
            match direction {
                Direction::Read => state.input.eof_char = first_byte(word)?,
                Direction::Write => state.output.eof_char = first_byte(word)?,
            }
        }
        state.input.forget_end();
        Ok(())
    }

    fn set_translations(&self, words: &[Value]) -> Result<()> {
        let settings = self
            .by_direction(words)
            .ok_or_else(|| bad_value("-translation", "must be a one or two element list"))?;
        for (direction, word) in settings {
            let word = word.text()?;
            let translation = match &*word {
                "" => continue,
                "binary" => self.set_encoding(Encoding::BINARY).map(|()| Translation::Lf)?,
                "platform" => Translation::Lf,
                name => {
                    let advice = "must be one of auto, binary, cr, lf, crlf, or platform";
                    let found = TRANSLATIONS.iter().find(|(known, _)| *known == name);
                    found.ok_or_else(|| bad_value("-translation", advice))?.1
                }
            };
            let keeps_eof_char = |_: &u8| word != "binary";
            let super::State { input, output, .. } = &mut *self.state();
            if direction == Direction::Read {
                (input.translation, input.eof_char) = (translation, input.eof_char.filter(keeps_eof_char));
                input.reconsider();
            } else {
                output.translation =
                    if translation == Translation::Auto { output.usual_translation } else { translation };
                output.eof_char = output.eof_char.filter(keeps_eof_char);
            }
        }
        Ok(())
    }

    /// The value of an option, as `fconfigure` reports it.
    ///
    /// # Errors
    /// Fails if there is no such option.
    pub fn option(&self, interp: &mut Interp, option: impl Into<Value>) -> Result<Value> {
        let option = option.into();
        match find_setting(&option)? {
            Some(setting) => Value::list(self.setting(setting)),
            None => self.top().device().option(interp, &option),
        }
    }

    /// Every option and its value.
    pub(crate) fn options(&self, interp: &mut Interp) -> Result<Value> {
        let mut words = Vec::new();
        for (name, _, setting) in SETTINGS {
            let values = self.setting(setting);
            words.extend([
                name.into(),
                if let [only] = &values[..] { only.clone() } else { Value::list(values)? },
            ]);
        }
        let own = self.top().device().options(interp)?;
        Value::list(words.iter().chain(own.iter()).cloned())
    }

    /// The value of `setting`, or its values for both directions.
    fn setting(&self, setting: Setting) -> Vec<Value> {
        let state = self.state();
        let per_direction = |[input, output]: [Value; 2]| match state.access {
            crate::Access::READ_WRITE => vec![input, output],
            crate::Access::WRITE => vec![output],
            _ => vec![input],
        };
        let character = |byte: Option<u8>| Value::from(byte.map(char::from).into_iter().collect::<String>());
        match setting {
            Setting::Blocking => vec![state.is_blocking_for_scripts().into()],
            Setting::Buffering => vec![name_of(&BUFFERINGS, state.output.buffering)],
            Setting::BufferSize => vec![state.buffer_size.into()],
            Setting::Encoding => vec![state.input.encoding().name().into()],
            Setting::EofChar => per_direction([state.input.eof_char, state.output.eof_char].map(character)),
            Setting::Translation => per_direction(
                [state.input.translation, state.output.translation].map(|mode| name_of(&TRANSLATIONS, mode)),
            ),
        }
    }
}
