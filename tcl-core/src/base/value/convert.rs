//! Standard traits, and the conversions into a value that cannot fail.

use std::fmt;

use super::{Text, TextBuffer, Value};

impl Default for Value {
    #[inline]
    fn default() -> Self {
        Self::EMPTY
    }
}

/// Shows the text if that is cheap, since a value may print as terabytes.
impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.text_size_below(1 << 16).and_then(|_| self.text().ok()) {
            Some(text) => text.fmt(formatter),
            None => formatter.write_str("<large value>"),
        }
    }
}

macro_rules! conversions {
    ($($type:ty: |$source:ident| $value:expr;)*) => {$(
        impl From<$type> for Value {
            #[inline]
            fn from($source: $type) -> Self {
                $value
            }
        }
    )*};
}

conversions! {
    (): |_unit| Self::EMPTY;
    bool: |flag| Self::int(flag.into());
    i32: |number| Self::int(number.into());
    u32: |number| Self::int(number.into());
    i64: |number| Self::int(number);
    u64: |number| i128::from(number).into();
    usize: |number| (number as u64).into();
    i128: |number| Self::wide(number);
    f64: |number| Self::double(number);
    char: |character| Self::character(character);
    &str: |text| Text::from(text).0;
    &String: |text| Text::from(text.as_str()).0;
    String: |text| Text::from(text).0;
    Text: |text| text.0;
    &Text: |text| text.0.clone();
    TextBuffer: |text| Text::from(text).0;
    &Value: |value| value.clone();
}
