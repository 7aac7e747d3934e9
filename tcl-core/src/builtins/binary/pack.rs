//! `binary format`.

use arrayvec::ArrayVec;

use super::field::{Count, Digits, Field, Kind, Layout, missing_argument};
use crate::base::text::{self, PIECE};
use crate::base::value::Number;
use crate::{Buffer, Error, Result, Value, budget};

/// The first pass finds the length, so that one allocation serves, and reports faults in the
/// template before any in the values.
pub(super) fn format(args: &[Value]) -> Result<Value> {
    let template = args[0].text()?;
    if let Some(bytes) = few_numbers(&template, &args[1..]) {
        return Ok(Buffer::convert_overdrawing(&bytes, |&byte| byte).into());
    }
    let len = lay_out(&template, &args[1..], |_, _, _| Ok(()))?;
    let mut bytes = Buffer::with_capacity(len)?;
    bytes.resize(len, 0)?;
    lay_out(&template, &args[1..], |field, value, place| write(field, value, &mut bytes[place]))?;
    Ok(bytes.into())
}

/// The result of a short template that has one integer in each field, which takes only one pass.
#[inline]
fn few_numbers(mut template: &str, values: &[Value]) -> Option<ArrayVec<u8, 64>> {
    let (mut bytes, mut values) = (ArrayVec::new(), values.iter());
    while let Some((layout, _)) = Layout::read_single(&mut template) {
        let (bits, len) = (values.next()?.as_int().filter(|_| !layout.is_float)?, bytes.len());
        bytes.try_extend_from_slice(&in_order(layout, bits as u64)).ok()?;
        bytes.truncate(len + layout.size);
    }
    (template.is_empty() && !bytes.is_empty()).then_some(bytes)
}

/// A number's bytes, followed by some of no use.
#[inline(always)]
fn in_order(layout: Layout, bits: u64) -> [u8; 8] {
    if layout.is_big_endian { bits.swap_bytes() >> (64 - 8 * layout.size) } else { bits }.to_le_bytes()
}

/// Shows `visit` each field that writes, with its value and its place. Returns the total length.
#[inline]
fn lay_out(
    mut template: &str,
    values: &[Value],
    mut visit: impl FnMut(&Field, &Value, std::ops::Range<usize>) -> Result<()>,
) -> Result<usize> {
    let mut values = values.iter();
    let (mut cursor, mut len) = (0usize, 0);
    let nothing = Value::EMPTY;
    while let Some(field) = Field::read(&mut template)? {
        match field.kind {
            Kind::Back => cursor = cursor.saturating_sub(field.count.or_all(cursor)),
            Kind::Seek => cursor = field.count.or_all(len),
            kind => {
                let value = if matches!(kind, Kind::Forward) {
                    &nothing
                } else {
                    values.next().ok_or_else(missing_argument)?
                };
                let end = cursor.saturating_add(size(&field, value)?);
                visit(&field, value, cursor..end)?;
                cursor = end;
            }
        }
        len = len.max(cursor);
    }
    Ok(len)
}

/// The bytes that a field writes.
fn size(field: &Field, value: &Value) -> Result<usize> {
    let characters =
        || Ok(field.count.or_all(if field.count == Count::All { value.char_count()? } else { 0 }));
    match field.kind {
        Kind::Bytes(_) => characters(),
        Kind::Digits(digits) => Ok(characters()?.div_ceil(digits.per_byte())),
        Kind::Number(layout) if field.count == Count::Absent => Ok(layout.size),
        Kind::Number(layout) => {
            let available = value.to_list()?.len();
            match field.count.or_all(available) {
                count if count <= available => Ok(count.saturating_mul(layout.size)),
                _ => Err(Error::new("number of elements in list does not match count")),
            }
        }
        _ if field.count == Count::All => Err(Error::new("cannot use \"*\" in format string with \"x\"")),
        _ => characters(),
    }
}

fn write(field: &Field, value: &Value, place: &mut [u8]) -> Result<()> {
    match field.kind {
        Kind::Bytes(padding) => {
            let bytes = value.to_bytes()?;
            let (copied, padded) = place.split_at_mut(bytes.len().min(place.len()));
            for (to, from) in copied.chunks_mut(PIECE).zip(bytes.chunks(PIECE)) {
                budget::work_bytes(to.len())?;
                to.copy_from_slice(&from[..to.len()]);
            }
            fill(padded, padding)
        }
        Kind::Digits(digits) => write_digits(digits, &value.text()?, field.count.or_all(usize::MAX), place),
        Kind::Number(layout) if field.count == Count::Absent => write_number(layout, value, place),
        Kind::Number(layout) => {
            for (step, (item, place)) in
                value.to_list()?.iter().zip(place.chunks_exact_mut(layout.size)).enumerate()
            {
                text::pace(step)?;
                match (item.as_int(), place) {
                    (Some(bits), [byte]) => *byte = bits as u8,
                    (_, place) => write_number(layout, item, place)?,
                }
            }
            Ok(())
        }
        _ => fill(place, 0),
    }
}

fn fill(place: &mut [u8], byte: u8) -> Result<()> {
    place.chunks_mut(PIECE).try_for_each(|piece| budget::work_bytes(piece.len()).map(|()| piece.fill(byte)))
}

fn write_digits(digits: Digits, text: &str, count: usize, place: &mut [u8]) -> Result<()> {
    fill(place, 0)?;
    for (index, character) in text.chars().take(count).enumerate() {
        text::pace(index)?;
        let Some(digit) = character.to_digit(1 << digits.bits) else {
            let kind = if digits.bits == 1 { "binary" } else { "hexadecimal" };
            return Err(Error::new(Value::join_strs(&[
                "expected ",
                kind,
                " string but got \"",
                text,
                "\" instead",
            ])?));
        };
        let (byte, shift) = digits.place(index);
        place[byte] |= (digit as u8) << shift;
    }
    Ok(())
}

#[inline]
fn write_number(layout: Layout, value: &Value, place: &mut [u8]) -> Result<()> {
    let bits = match value.number()? {
        Some(number) if layout.is_float && layout.size == 8 => number.to_f64().to_bits(),
        Some(number) if layout.is_float => {
            (number.to_f64().clamp(f32::MIN.into(), f32::MAX.into()) as f32).to_bits().into()
        }
        None if layout.is_float => return Err(value.expected("floating-point number", "NUMBER")),
        Some(Number::Int(bits)) => bits as u64,
        Some(Number::Big(_)) => value.to_i64()? as u64,
        _ => return Err(value.expected("integer", "NUMBER")),
    };
    place.iter_mut().zip(in_order(layout, bits)).for_each(|(place, byte)| *place = byte);
    Ok(())
}
