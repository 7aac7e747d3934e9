//! Saving an error that waits to be reported: all that its return options would show.

use super::{Code, Error};
use crate::Result;
use crate::base::stored::{Decoder, Encoder, malformed};

impl Error {
    pub(crate) fn save(&self, out: &mut Encoder) -> Result<()> {
        let details = &*self.0;
        [details.code.0 as u32, details.level, details.line]
            .into_iter()
            .try_for_each(|it| out.number(it.into()))?;
        out.value(&details.value)?;
        [&details.error_code, &details.trace, &details.options]
            .into_iter()
            .try_for_each(|it| out.optional_value(it.as_ref()))?;
        out.count(details.stack.len())?;
        details.stack.iter().try_for_each(|item| out.value(item))
    }

    pub(crate) fn restore(input: &mut Decoder<'_>) -> Result<Self> {
        let mut number = |highest: u32| input.at_most(highest.into()).map(|number| number as u32);
        let (code, level, line) =
            (Code(number(u32::MAX)? as i32), number(i32::MAX as u32)?, number(u32::MAX)?);
        let mut error = Self::completion(code, level, input.value()?);
        let details = &mut *error.0;
        for field in [&mut details.error_code, &mut details.trace, &mut details.options] {
            *field = input.optional(Decoder::value)?;
        }
        (details.line, details.stack) = (line, input.list(Decoder::value)?);
        details.options.as_ref().map(|options| options.to_dict()).transpose()?;
        if error.code() == Code::OK { Err(malformed("a background error is no error")) } else { Ok(error) }
    }
}
