//! Locales: names, formats, numerals and eras. `msgcat` supplies what differs from the root locale.

use super::calendar::Calendar;
use super::guardian;
use crate::{Extension, Interp, List, Result, Table, Text, Value, budget};

/// An interpreter remembers the entries of no more locales than this.
const CACHED_LOCALES: usize = 32;
/// Bounds what a safe interpreter can have its guardian look for, and what it pays for that.
const LONGEST_LENT_NAME: usize = 32;
const LENDING_WORK: usize = 5_000;
/// A lambda that asks `msgcat`.
const CATALOGUE: &str = include_str!("catalogue.tcl");

/// An entry of a catalogue, with its value in the root locale.
#[derive(Clone, Copy)]
pub(super) struct Key(&'static str, &'static str);

pub(super) const AM: Key = Key("AM", "am");
pub(super) const PM: Key = Key("PM", "pm");
pub(super) const BCE: Key = Key("BCE", "B.C.E.");
pub(super) const CE: Key = Key("CE", "C.E.");
pub(super) const SHORT_WEEKDAYS: Key = Key("DAYS_OF_WEEK_ABBREV", "Sun Mon Tue Wed Thu Fri Sat");
pub(super) const WEEKDAYS: Key =
    Key("DAYS_OF_WEEK_FULL", "Sunday Monday Tuesday Wednesday Thursday Friday Saturday");
pub(super) const SHORT_MONTHS: Key = Key("MONTHS_ABBREV", "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec");
pub(super) const MONTHS: Key = Key(
    "MONTHS_FULL",
    "January February March April May June July August September October November December",
);
/// Each era is its first second in local time, its name, and the year before its first.
pub(super) const ERAS: Key = Key("LOCALE_ERAS", "");
/// Without any, numbers are written as two digits.
pub(super) const NUMERALS: Key = Key("LOCALE_NUMERALS", "");
const CHANGEOVER: Key = Key("GREGORIAN_CHANGE_DATE", "");

/// The format groups that stand for others. Those without a name are the same in every locale.
const COMPOSITES: &[(&str, Key)] = &[
    ("%c", Key("DATE_TIME_FORMAT", "%a %b %e %H:%M:%S %Y")),
    ("%x", Key("DATE_FORMAT", "%m/%d/%Y")),
    ("%X", Key("TIME_FORMAT", "%H:%M:%S")),
    ("%r", Key("TIME_FORMAT_12", "%I:%M:%S %P")),
    ("%R", Key("TIME_FORMAT_24", "%H:%M")),
    ("%T", Key("TIME_FORMAT_24_SECS", "%H:%M:%S")),
    ("%Ec", Key("LOCALE_DATE_TIME_FORMAT", "%a %b %e %H:%M:%S %Y")),
    ("%Ex", Key("LOCALE_DATE_FORMAT", "%m/%d/%Y")),
    ("%EX", Key("LOCALE_TIME_FORMAT", "%H:%M:%S")),
    ("%EY", Key("LOCALE_YEAR_FORMAT", "%EC%Ey")),
    ("%D", Key("", "%m/%d/%Y")),
    ("%+", Key("", "%a %b %e %H:%M:%S %Z %Y")),
];

/// When the lands that did not follow Rome took up the Gregorian calendar. The more specific come first.
const CHANGEOVERS: &[(&str, Calendar)] = &[
    ("da", Calendar(2_342_032)),
    ("el", Calendar(2_423_480)),
    ("en", Calendar::BRITISH),
    ("fr_be", Calendar(2_299_238)),
    ("fr", Calendar(2_299_227)),
    ("hu", Calendar(2_301_004)),
    ("nl_be", Calendar(2_299_238)),
    ("nl", Calendar(2_342_165)),
    ("no", Calendar(2_342_032)),
    ("ro", Calendar(2_422_063)),
    ("ru", Calendar(2_421_639)),
    ("sv", Calendar(2_361_390)),
];

#[derive(Default)]
struct Catalogues {
    /// The entries that have been asked for, by locale.
    known: Table<Table<Value>>,
    has_sought_installation: bool,
}

impl Extension for Catalogues {}

/// Makes changes to the catalogues take effect.
pub(super) fn forget_catalogues(interp: &mut Interp) {
    interp.extension_mut::<Catalogues>().known = Table::new();
}

/// A piece of a format.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Literal(&'a str),
    /// From the per-cent sign to the letter.
    Group(&'a str),
}

pub(super) struct Locale<'i> {
    pub(super) interp: &'i mut Interp,
    /// In lower case. The root locale's is empty.
    name: Text,
}

impl<'i> Locale<'i> {
    pub(super) fn new(interp: &'i mut Interp, name: Option<&Value>) -> Result<Self> {
        let mut name = name.map(Value::text).transpose()?.unwrap_or_default();
        if name.eq_ignore_ascii_case("current") || name.eq_ignore_ascii_case("system") {
            name = match current_locale(interp)? {
                None => guardian::ask(interp, current_locale)?.flatten(),
                own => own,
            }
            .unwrap_or_default();
        }
        budget::work_bytes(name.len())?;
        if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            name = name.to_ascii_lowercase().into();
        }
        // The name becomes part of a file's.
        if name == "c" || name.contains(['/', '\\']) {
            name = Text::default();
        }
        Ok(Self { interp, name })
    }

    pub(super) fn entry(&mut self, Key(key, standard): Key) -> Result<Value> {
        if key.is_empty() {
            return Value::string(standard);
        }
        let known = &self.interp.extension_mut::<Catalogues>().known;
        if let Some(entry) = known.get(&self.name).and_then(|entries| entries.get(key)) {
            return Ok(entry.clone());
        }
        let entry = self.look_up(key)?.map_or_else(|| Value::string(standard), Ok)?;
        let known = &mut self.interp.extension_mut::<Catalogues>().known;
        if known.len() == CACHED_LOCALES && !known.contains(&self.name) {
            *known = Table::new();
        }
        known.get_or_insert_with(&self.name, Table::new)?.insert(key.into(), entry.clone())?;
        Ok(entry)
    }

    fn look_up(&mut self, key: &str) -> Result<Option<Value>> {
        // The root locale is no reason to load anything.
        let is_available =
            if self.name.is_empty() { is_msgcat_loaded(self.interp) } else { has_msgcat(self.interp)? };
        let own = if is_available { ask_catalogue(self.interp, "lookup", &self.name, key)? } else { None };
        if own.is_some()
            || self.name.is_empty()
            || self.name.len() > LONGEST_LENT_NAME
            || !self.interp.is_safe()
        {
            return Ok(own);
        }
        budget::work(LENDING_WORK)?;
        let name = self.name.as_str();
        let lent = guardian::ask(self.interp, |guardian| {
            if has_msgcat(guardian)? { ask_catalogue(guardian, "lend", name, key) } else { Ok(None) }
        })?;
        lent.flatten().map(|entry| Value::string(&entry.text()?)).transpose()
    }

    pub(super) fn list(&mut self, key: Key) -> Result<List> {
        self.entry(key)?.to_list()
    }

    pub(super) fn calendar(&mut self) -> Result<Calendar> {
        let changeover = self.entry(CHANGEOVER)?;
        if !changeover.is_empty() {
            return Ok(Calendar(changeover.to_i64()?));
        }
        let applies = |locale| {
            self.name.strip_prefix(locale).is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
        };
        Ok(CHANGEOVERS
            .iter()
            .find(|&&(locale, _)| applies(locale))
            .map_or(Calendar::PAPAL, |&(_, calendar)| calendar))
    }

    /// Visits the pieces of `format`, with each composite group replaced by those it stands for.
    pub(super) fn for_each_piece(
        &mut self,
        format: &str,
        visit: &mut impl FnMut(&mut Self, Piece<'_>) -> Result<()>,
    ) -> Result<()> {
        self.expand(format, 0, visit)
    }

    /// `open` has a bit for each composite that is being replaced, since none may contain itself.
    fn expand(
        &mut self,
        mut format: &str,
        open: u16,
        visit: &mut impl FnMut(&mut Self, Piece<'_>) -> Result<()>,
    ) -> Result<()> {
        while let Some(start) = memchr::memchr(b'%', format.as_bytes()) {
            budget::work(4 + start / 32)?;
            let (literal, rest) = format.split_at(start);
            let letter = if rest[1..].starts_with(['E', 'O']) { 2 } else { 1 };
            let (group, rest) = rest.split_at(rest.ceil_char_boundary(letter + 1));
            format = rest;
            if !literal.is_empty() {
                visit(self, Piece::Literal(literal))?;
            }
            match COMPOSITES
                .iter()
                .position(|&(name, _)| name == group)
                .filter(|position| open & 1 << position == 0)
            {
                Some(position) => {
                    let replacement = self.entry(COMPOSITES[position].1)?.text()?;
                    self.expand(&replacement, open | 1 << position, visit)?;
                }
                None => visit(self, Piece::Group(group))?,
            }
        }
        if format.is_empty() { Ok(()) } else { visit(self, Piece::Literal(format)) }
    }
}

fn ask_catalogue(interp: &mut Interp, operation: &str, locale: &str, key: &str) -> Result<Option<Value>> {
    let call = ["::apply", CATALOGUE, operation, locale, key].map(Value::from);
    Ok(interp.invoke(&call)?.to_list()?.first().cloned())
}

fn current_locale(interp: &mut Interp) -> Result<Option<Text>> {
    has_msgcat(interp)?.then(|| interp.invoke(&["::msgcat::mclocale".into()])?.text()).transpose()
}

fn is_msgcat_loaded(interp: &Interp) -> bool {
    interp.find_command("::msgcat::mcpackagelocale").is_some()
}

/// A trusted interpreter tries once to load it.
fn has_msgcat(interp: &mut Interp) -> Result<bool> {
    if !interp.is_safe()
        && !std::mem::replace(&mut interp.extension_mut::<Catalogues>().has_sought_installation, true)
    {
        match interp.invoke(&["::apply".into(), CATALOGUE.into(), "load".into()]) {
            Err(error) if error.is_fatal() => return Err(error),
            // Without it there is still the root locale.
            _ => {}
        }
    }
    Ok(is_msgcat_loaded(interp))
}
