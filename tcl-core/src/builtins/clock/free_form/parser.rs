//! The grammar of free-form dates. One token decides each choice, and no choice is taken back.

use super::lexer::{Lexer, Token};
use super::{CALENDAR, Reading, Shift, WrittenDate};
use crate::builtins::clock::add::Span;
use crate::builtins::clock::calendar::SECONDS_PER_DAY;
use crate::builtins::clock::fault::{Fault, Misreading};
use crate::builtins::clock::format::STARDATE_YEAR;
use crate::{Error, Result, Text};

/// What Tcl makes of a time of day that does not exist.
const INVALID_TIME: i64 = -1;

struct Parser<'a> {
    input: &'a Text,
    lexer: Lexer<'a>,
    next: Token,
    /// Where the token before `next` ended.
    offset: usize,
    reading: Reading,
    /// The first kind of thing that was given twice. Syntax errors are reported before it.
    repeated: Option<&'static str>,
}

pub(super) fn parse(input: &Text) -> Result<Reading> {
    let mut parser = Parser {
        input,
        lexer: Lexer::new(input),
        next: Token::End,
        offset: 0,
        reading: Reading::default(),
        repeated: None,
    };
    parser.advance()?;
    while parser.next != Token::End {
        parser.item()?;
    }
    match parser.repeated {
        Some(kind) => Err(parser.fault(Misreading::Repeated(kind))),
        None => Ok(parser.reading),
    }
}

impl Parser<'_> {
    fn advance(&mut self) -> Result<()> {
        self.offset = self.lexer.offset;
        self.next = self.lexer.next()?;
        Ok(())
    }

    fn fault(&self, reason: Misreading) -> Error {
        Fault::FreeForm { input: self.input.clone(), reason }.into()
    }

    fn unexpected(&self) -> Error {
        self.fault(Misreading::Syntax(self.offset, self.lexer.offset - 1))
    }

    /// Takes the next token if `pick` finds something in it.
    fn accept<T>(&mut self, pick: impl FnOnce(Token) -> Option<T>) -> Result<Option<T>> {
        pick(self.next).map(|found| self.advance().map(|()| found)).transpose()
    }

    fn expect<T>(&mut self, pick: impl FnOnce(Token) -> Option<T>) -> Result<T> {
        self.accept(pick)?.ok_or_else(|| self.unexpected())
    }

    fn accepts(&mut self, token: Token) -> Result<bool> {
        Ok(self.accept(|next| (next == token).then_some(()))?.is_some())
    }

    /// A number that must follow `symbol`, which must be there.
    fn number_after(&mut self, symbol: u8) -> Result<i64> {
        self.optional_number_after(symbol)?.ok_or_else(|| self.unexpected())
    }

    fn optional_number_after(&mut self, symbol: u8) -> Result<Option<i64>> {
        self.accepts(Token::Symbol(symbol))?.then(|| self.expect(number)).transpose()
    }

    fn note(&mut self, was_given: bool, kind: &'static str) {
        self.repeated = self.repeated.or(was_given.then_some(kind));
    }

    fn set_date(&mut self, year: Option<i64>, month: i64, day: i64) {
        let was_given = self.reading.date.replace(WrittenDate { year, month, day }).is_some();
        self.note(was_given, "date");
    }

    fn set_time(&mut self, hour: i64, minute: i64, second: i64, is_afternoon: Option<bool>) {
        let hour = match (is_afternoon, hour) {
            (None, 0..24) => Some(hour),
            (Some(is_afternoon), 1..=12) => Some(hour % 12 + 12 * i64::from(is_afternoon)),
            _ => None,
        };
        let time = hour.filter(|_| (0..60).contains(&minute) && (0..60).contains(&second));
        let time = time.map_or(INVALID_TIME, |hour| 3600 * hour + 60 * minute + second);
        let was_given = self.reading.second_of_day.replace(time).is_some();
        self.note(was_given, "time of day");
    }

    fn set_zone(&mut self, minutes: i64) {
        let was_given = self.reading.zone.replace(minutes).is_some();
        self.note(was_given, "time zone");
    }

    fn set_weekday(&mut self, ordinal: i64, weekday: i64) {
        let was_given = self.reading.weekday.replace((ordinal, weekday)).is_some();
        self.note(was_given, "weekday");
    }

    fn set_month(&mut self, ordinal: i64, month: i64) {
        let was_given = self.reading.month.replace((ordinal, month)).is_some();
        self.note(was_given, "ordinal month");
    }

    fn shift(&mut self, count: i64, unit: Span) {
        let shift = self.reading.shift.get_or_insert_default();
        let (total, size) = match unit {
            Span::Months(months) => (&mut shift.months, months),
            Span::Days(days) => (&mut shift.days, days),
            Span::Seconds(seconds) => (&mut shift.seconds, seconds),
        };
        *total = total.saturating_add(count * size);
    }

    fn item(&mut self) -> Result<()> {
        let is_start = |token| match token {
            Token::Symbol(symbol) => matches!(symbol, b'+' | b'-'),
            _ => !matches!(token, Token::Meridian { .. } | Token::Ago | Token::Dst | Token::Unknown),
        };
        match self.expect(|token| is_start(token).then_some(token))? {
            Token::Number { value, digits } => self.after_number(value, digits)?,
            Token::Compact(date) => self.after_compact_date(date)?,
            Token::Month(month) => {
                let (day, year) = (self.expect(number)?, self.optional_number_after(b',')?);
                self.set_date(year, month, day);
            }
            Token::Weekday(weekday) => {
                self.accepts(Token::Symbol(b','))?;
                self.set_weekday(1, weekday);
            }
            Token::Zone { zone, .. } => {
                let is_moved = !zone.is_summer && self.accepts(Token::Dst)?;
                // Here Tcl drops the half hour that some zones have.
                self.set_zone(zone.minutes / 60 * 60 + 60 * i64::from(is_moved));
            }
            Token::Unit(unit) => self.relative(1, unit)?,
            Token::Next => self.after_next()?,
            Token::Epoch => self.set_date(Some(1970), 1, 1),
            Token::Stardate => self.stardate()?,
            sign => self.after_sign(if sign == Token::Symbol(b'-') { -1 } else { 1 })?,
        }
        Ok(())
    }

    /// `ago` turns round every shift so far.
    fn relative(&mut self, count: i64, unit: Span) -> Result<()> {
        self.shift(count, unit);
        if self.accepts(Token::Ago)? {
            self.reading.shift = self.reading.shift.map(|Shift { months, days, seconds }| Shift {
                months: months.saturating_neg(),
                days: days.saturating_neg(),
                seconds: seconds.saturating_neg(),
            });
        }
        Ok(())
    }

    /// Takes a unit or weekday that `count` counts, and says whether there was one.
    fn counted(&mut self, count: i64) -> Result<bool> {
        match self.accept(|token| matches!(token, Token::Unit(_) | Token::Weekday(_)).then_some(token))? {
            Some(Token::Unit(unit)) => self.relative(count, unit)?,
            Some(Token::Weekday(weekday)) => self.set_weekday(count, weekday),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn after_sign(&mut self, sign: i64) -> Result<()> {
        let value = self.expect(number)?;
        if !self.counted(sign * value)? {
            self.set_zone(sign * (value / 100 * 60 + value % 100));
        }
        Ok(())
    }

    fn after_next(&mut self) -> Result<()> {
        if let Token::Weekday(_) = self.next {
            return self.counted(2).map(drop);
        }
        let count = self.accept(number)?.unwrap_or(1);
        match self.expect(|token| matches!(token, Token::Unit(_) | Token::Month(_)).then_some(token))? {
            Token::Month(month) => self.set_month(count, month),
            Token::Unit(unit) => self.relative(count, unit)?,
            _ => {}
        }
        Ok(())
    }

    fn after_number(&mut self, first: i64, digits: usize) -> Result<()> {
        if let Some(minute) = self.optional_number_after(b':')? {
            let (second, is_afternoon) = (self.optional_number_after(b':')?, self.accept(meridian)?);
            self.set_time(first, minute, second.unwrap_or(0), is_afternoon);
        } else if let Some(is_afternoon) = self.accept(meridian)? {
            self.set_time(first, 0, 0, Some(is_afternoon));
        } else if let Some(day) = self.optional_number_after(b'/')? {
            let year = self.optional_number_after(b'/')?;
            self.set_date(year, first, day);
        } else if self.accepts(Token::Symbol(b'-'))? {
            self.dashed_date(first)?;
        } else if let Some(month) = self.accept(month)? {
            let year = self.accept(number)?;
            self.set_date(year, month, first);
        } else if !self.counted(first)? {
            self.lone_number(first, digits);
        }
        Ok(())
    }

    /// It is the year once there is a date and a time, and otherwise the time.
    fn lone_number(&mut self, value: i64, digits: usize) {
        match &mut self.reading {
            Reading { date: Some(date), second_of_day: Some(_), shift: None, .. } => date.year = Some(value),
            _ if digits <= 2 => self.set_time(value, 0, 0, None),
            _ => self.set_time(value / 100, value % 100, 0, None),
        }
    }

    fn dashed_date(&mut self, first: i64) -> Result<()> {
        if let Some(month) = self.accept(month)? {
            let year = self.number_after(b'-')?;
            self.set_date(Some(year), month, first);
            return Ok(());
        }
        let (month, day) = (self.expect(number)?, self.number_after(b'-')?);
        self.set_date(Some(first), month, day);
        self.accept(separator)?.map_or(Ok(()), |is_t| self.iso_time(is_t))
    }

    fn after_compact_date(&mut self, date: i64) -> Result<()> {
        self.set_date(Some(date / 10_000), date / 100 % 100, date % 100);
        let separator = self.accept(separator)?;
        match (self.accept(compact)?, separator) {
            (Some(_), Some(false)) => return Err(self.fault(Misreading::Separator)),
            (Some(time), _) => self.set_time(time / 10_000, time / 100 % 100, time % 100, None),
            (None, Some(is_t)) => self.iso_time(is_t)?,
            (None, None) => {}
        }
        Ok(())
    }

    fn iso_time(&mut self, is_after_t: bool) -> Result<()> {
        let (hour, minute, second) =
            (self.expect(number)?, self.number_after(b':')?, self.number_after(b':')?);
        self.set_time(hour, minute, second, None);
        if is_after_t { Ok(()) } else { Err(self.fault(Misreading::Separator)) }
    }

    /// Thousandths of a year, and tenths of a day.
    fn stardate(&mut self) -> Result<()> {
        let (whole, tenths) = (self.expect(number)?, self.number_after(b'.')?);
        let year = STARDATE_YEAR + whole / 1000;
        self.set_date(Some(year), 1, 1);
        self.set_time(0, 0, 0, None);
        self.shift(
            whole % 1000 * CALENDAR.date(CALENDAR.day(year, 1, 1)).days_in_year() / 1000,
            Span::Days(1),
        );
        self.shift(tenths, Span::Seconds(SECONDS_PER_DAY / 10));
        Ok(())
    }
}

fn number(token: Token) -> Option<i64> {
    if let Token::Number { value, .. } = token { Some(value) } else { None }
}

fn compact(token: Token) -> Option<i64> {
    if let Token::Compact(value) = token { Some(value) } else { None }
}

fn month(token: Token) -> Option<i64> {
    if let Token::Month(month) = token { Some(month) } else { None }
}

fn meridian(token: Token) -> Option<bool> {
    if let Token::Meridian { is_afternoon } = token { Some(is_afternoon) } else { None }
}

/// Any standard zone after an ISO 8601 date is taken for its `T`. Says whether it is that.
fn separator(token: Token) -> Option<bool> {
    match token {
        Token::Zone { zone, is_t } if !zone.is_summer => Some(is_t),
        _ => None,
    }
}
