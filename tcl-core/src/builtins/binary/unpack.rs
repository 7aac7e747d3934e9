//! `binary scan`.

use super::HEX_DIGITS;
use super::field::{Count, Digits, Field, Kind, Layout, missing_argument};
use crate::base::text::{self, Builder};
use crate::{Buffer, Interp, Result, Value, budget};

pub(super) fn scan(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (bytes, template) = (args[0].to_shareable_bytes()?, args[1].text()?);
    let (bytes, mut template, variables) = (&*bytes, template.as_str(), &args[2..]);
    let (mut cursor, mut assigned) = (0usize, 0);
    loop {
        let rest = &bytes[cursor..];
        let variable = || variables.get(assigned).ok_or_else(missing_argument);
        if let Some((layout, is_unsigned)) = Layout::read_single(&mut template) {
            budget::work(2)?;
            let (variable, Some(field)) = (variable()?, rest.get(..layout.size)) else { break };
            interp.assign_var(variable, number(field, layout, is_unsigned))?;
            (cursor, assigned) = (cursor + layout.size, assigned + 1);
            continue;
        }
        let Some(field) = Field::read(&mut template)? else { break };
        let (variable, reading) = match field.kind {
            Kind::Bytes(padding) => (variable()?, read_bytes(&args[0], rest, field.count, padding == b' ')?),
            Kind::Digits(digits) => (variable()?, read_digits(rest, field.count, digits)?),
            Kind::Number(layout) => (variable()?, read_numbers(rest, &field, layout)?),
            movement => {
                let count = field.count.or_all(bytes.len());
                cursor = match movement {
                    Kind::Forward => cursor + count.min(rest.len()),
                    Kind::Back => cursor.saturating_sub(count),
                    _ => count.min(bytes.len()),
                };
                continue;
            }
        };
        let Some((value, len)) = reading else { break };
        interp.assign_var(variable, value)?;
        cursor += len;
        assigned += 1;
    }
    Ok(Value::int(assigned as i64))
}

/// A value and the bytes it was read from, unless there were too few.
type Reading = Option<(Value, usize)>;

/// `rest` is the end of `source`.
fn read_bytes(source: &Value, rest: &[u8], count: Count, trims: bool) -> Result<Reading> {
    let Some(field) = rest.get(..count.or_all(rest.len())) else { return Ok(None) };
    let mut kept = field;
    while trims && let [before @ .., 0 | b' '] = kept {
        text::pace(field.len() - kept.len())?;
        kept = before;
    }
    let value = match source.bytes_len() {
        Some(len) => source.surround_bytes(&[], len - rest.len()..len - rest.len() + kept.len(), &[])?,
        None => Value::bytes(kept)?,
    };
    Ok(Some((value, field.len())))
}

fn read_digits(rest: &[u8], count: Count, digits: Digits) -> Result<Reading> {
    let count = count.or_all(rest.len().saturating_mul(digits.per_byte()));
    let Some(field) = rest.get(..count.div_ceil(digits.per_byte())) else { return Ok(None) };
    let mut out = Builder::default();
    out.reserve(count)?;
    for index in 0..count {
        text::pace(index)?;
        let (byte, shift) = digits.place(index);
        out.push(HEX_DIGITS[usize::from(field[byte]) >> shift & ((1 << digits.bits) - 1)].into())?;
    }
    Ok(Some((out.finish()?, field.len())))
}

#[inline]
fn read_numbers(rest: &[u8], field: &Field, layout: Layout) -> Result<Reading> {
    if field.count == Count::Absent {
        return Ok(rest
            .get(..layout.size)
            .map(|bytes| (number(bytes, layout, field.is_unsigned), layout.size)));
    }
    let count = field.count.or_all(rest.len() / layout.size);
    let Some(bytes) = rest.get(..count.saturating_mul(layout.size)) else { return Ok(None) };
    let mut numbers = Buffer::with_capacity(count)?;
    for piece in bytes.chunks(text::PIECE) {
        budget::work(piece.len() / 4)?;
        let numbers = numbers.within_capacity();
        match (layout.size, field.is_unsigned) {
            (1, true) => numbers.extend(piece.iter().map(|&byte| Value::int(byte.into()))),
            (1, false) => numbers.extend(piece.iter().map(|&byte| Value::int((byte as i8).into()))),
            (size, is_unsigned) => {
                numbers.extend(piece.chunks_exact(size).map(|bytes| number(bytes, layout, is_unsigned)))
            }
        }
    }
    Ok(Some((numbers.into(), bytes.len())))
}

#[inline(always)]
fn number(bytes: &[u8], layout: Layout, is_unsigned: bool) -> Value {
    let bits = match *bytes {
        [byte] => byte.into(),
        [low, high] => u16::from_le_bytes([low, high]).into(),
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
        _ => bytes.first_chunk().copied().map_or(0, u64::from_le_bytes),
    };
    let unused = 64 - 8 * layout.size;
    let bits = if layout.is_big_endian { bits.swap_bytes() >> unused } else { bits };
    match layout.size {
        4 if layout.is_float => Value::double(f32::from_bits(bits as u32).into()),
        _ if layout.is_float => Value::double(f64::from_bits(bits)),
        8 if is_unsigned => bits.into(),
        _ if is_unsigned => Value::int(bits as i64),
        _ => Value::int((bits << unused) as i64 >> unused),
    }
}
