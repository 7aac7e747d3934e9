//! `string is`.

use tcl_parse::list;

use crate::base::choice;
use crate::base::text::{self, Class};
use crate::base::value::Number;
use crate::base::value::number::{parse_boolean_word, prefix};
use crate::{Choices, Error, Interp, Result, Value, budget};

#[derive(Clone, Copy)]
enum Kind {
    Characters(Class),
    /// With the value that it must have, if any.
    Boolean(Option<bool>),
    /// With the most bits that its magnitude may have.
    Integer(usize),
    Double,
    List,
}

const KINDS: &[(&str, Kind)] = &[
    ("alnum", Kind::Characters(Class::Alnum)),
    ("alpha", Kind::Characters(Class::Alpha)),
    ("ascii", Kind::Characters(Class::Ascii)),
    ("control", Kind::Characters(Class::Control)),
    ("boolean", Kind::Boolean(None)),
    ("digit", Kind::Characters(Class::Digit)),
    ("double", Kind::Double),
    ("entier", Kind::Integer(usize::MAX)),
    ("false", Kind::Boolean(Some(false))),
    ("graph", Kind::Characters(Class::Graph)),
    ("integer", Kind::Integer(32)),
    ("list", Kind::List),
    ("lower", Kind::Characters(Class::Lower)),
    ("print", Kind::Characters(Class::Visible)),
    ("punct", Kind::Characters(Class::Punct)),
    ("space", Kind::Characters(Class::Space)),
    ("true", Kind::Boolean(Some(true))),
    ("upper", Kind::Characters(Class::Upper)),
    ("wideinteger", Kind::Integer(64)),
    ("wordchar", Kind::Characters(Class::Word)),
    ("xdigit", Kind::Characters(Class::HexDigit)),
];

#[derive(Clone, Copy)]
enum Flag {
    Strict,
    FailIndex,
}

const FLAGS: Choices<Flag> =
    Choices::new("option", &[("-strict", Flag::Strict), ("-failindex", Flag::FailIndex)]);

pub(super) fn is(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let question = Question::read(args)?;
    let is_member = question.answer()?;
    if !is_member && let Some(variable) = question.variable {
        interp.set_var(variable, question.kind.fail_index(&question.subject.text()?)?)?;
    }
    Ok(is_member.into())
}

/// `string is` without `-failindex`.
pub(super) fn is_member(args: &[Value]) -> Result<Value> {
    // Scanners ask this of one character after another.
    if let [class, subject] = args
        && let Some(&[byte]) = subject.as_str().map(str::as_bytes)
        && let Some((_, Kind::Characters(class))) = choice::recall(class, KINDS, |&(name, _)| name)
    {
        return Ok(class.contains(byte.into()).into());
    }
    Question::read(args)?.answer().map(Value::from)
}

struct Question<'a> {
    kind: Kind,
    is_strict: bool,
    variable: Option<&'a Value>,
    subject: &'a Value,
}

impl<'a> Question<'a> {
    #[inline]
    fn read(args: &'a [Value]) -> Result<Self> {
        let [class, options @ .., subject] = args else { return Err(Error::usage()) };
        let (name, kind) = pick_kind(class)?;
        let mut question = Self { kind, is_strict: false, variable: None, subject };
        let mut options = options.iter();
        while let Some(option) = options.next() {
            match if option.is_word("-strict") { Flag::Strict } else { FLAGS.pick(option)? } {
                Flag::Strict => question.is_strict = true,
                Flag::FailIndex => {
                    let usage = || Error::usage_with(format!("{name} ?-strict? ?-failindex var? str"));
                    question.variable = Some(options.next().ok_or_else(usage)?);
                }
            }
        }
        Ok(question)
    }

    #[inline]
    fn answer(&self) -> Result<bool> {
        if self.subject.is_empty() {
            return Ok(!self.is_strict || matches!(self.kind, Kind::List));
        }
        self.kind.accepts(self.subject)
    }
}

#[inline]
fn pick_kind(word: &Value) -> Result<(&'static str, Kind)> {
    match choice::recall(word, KINDS, |&(name, _)| name) {
        Some(entry) => Ok(*entry),
        None => Ok(KINDS[choice::pick(&word.text()?, "class", KINDS.iter().map(|(name, _)| *name), true)?]),
    }
}

impl Kind {
    fn accepts(self, subject: &Value) -> Result<bool> {
        Ok(match self {
            Self::Characters(class) => {
                let text = subject.text()?;
                text::span(&text, |character| class.contains(character))? == text.len()
            }
            Self::Boolean(wanted) => {
                let found = match subject.text()?.as_str() {
                    "0" => Some(false),
                    "1" => Some(true),
                    word => parse_boolean_word(word),
                };
                found.is_some() && (wanted.is_none() || found == wanted)
            }
            Self::Integer(bits) => match subject.number()? {
                Some(Number::Int(value)) => bits >= 64 || value.unsigned_abs() >> bits == 0,
                Some(Number::Big(big)) => big.bits() <= bits,
                _ => false,
            },
            Self::Double => subject.number()?.is_some(),
            Self::List => match subject.to_list() {
                Err(error) if error.is_fatal() => return Err(error),
                outcome => outcome.is_ok(),
            },
        })
    }

    /// Where a text that is not accepted goes wrong, or -1 for a number that is only too large.
    fn fail_index(self, text: &str) -> Result<Value> {
        let offset = match self {
            _ if text.is_empty() => 0,
            Self::Characters(class) => text::span(text, |character| class.contains(character))?,
            Self::Boolean(_) => 0,
            Self::Integer(_) | Self::Double => match numeric_len(text, matches!(self, Self::Double))? {
                len if len == text.len() => return Ok(Value::int(-1)),
                len => len,
            },
            Self::List => well_formed_len(text)?,
        };
        text::count_chars(&text[..offset]).map(Value::from)
    }
}

fn blank_len(text: &str) -> Result<usize> {
    text::span(text, text::is_blank)
}

/// The bytes of the number at the start of `text`, with the white space around it.
fn numeric_len(text: &str, allows_double: bool) -> Result<usize> {
    let blank = blank_len(text)?;
    let start = blank + prefix::sign_len(&text[blank..]);
    let body = &text[start..];
    let mut len = prefix::integer_len(body)?;
    if allows_double {
        // Digits alone are an integer, which a leading zero makes octal.
        let decimal = prefix::decimal_len(body)?;
        if decimal > prefix::digits_len(body, 10)? {
            len = len.max(decimal);
        }
    }
    if len == 0 { Ok(0) } else { Ok(start + len + blank_len(&body[len..])?) }
}

/// The bytes before the first element that is malformed.
fn well_formed_len(text: &str) -> Result<usize> {
    let mut end = 0;
    for element in list::elements(text).map_while(Result::ok) {
        budget::work(1 + element.span().len() / 8)?;
        end = element.span().end;
    }
    Ok(end + blank_len(&text[end..])?)
}
