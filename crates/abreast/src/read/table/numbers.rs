//! Times in cells, where the decimal mark may be a point or a comma and thousands may be grouped.

use std::cell::{Cell, OnceCell};

use super::fractions::{self, Fraction};
use super::header::Column;
use super::sheet::Sheet;
use super::titles::{Unit, unit_spelt};
use crate::Time;
use crate::model::duration::{self, Amount, Days, Flaw};
use crate::model::{DateFlaw, When};
use crate::text::{canonical, is_among, quote};

/// What the unambiguous numbers of a sheet say about the others.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Locale {
    decimal_comma: bool,
    decimal_point: bool,
    grouping_comma: bool,
    grouping_point: bool,
}

/// Marks that only ever group thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The number at the start of a cell, and the rest.
fn split_number(cell: &str) -> (&str, &str) {
    let end = cell.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',' && !SPACERS.contains(&c));
    let number = cell[..end.unwrap_or(cell.len())].trim_end_matches(SPACERS);
    cell.split_at(number.len())
}

/// Whether `whole` is digits in groups of three with `mark` between them.
fn is_grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.split(mark);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let begins_well =
        groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0'));
    begins_well && whole.contains(mark) && groups.all(|group| group.len() == 3 && digits(group))
}

/// The decimal mark and the grouping mark of a number, or `None` for the likes of 1,234 and 1.234.
fn marks(number: &str) -> Option<(Option<char>, Option<char>)> {
    let Some(at) = number.rfind(['.', ',']) else { return Some((None, number.chars().find(|c| SPACERS.contains(c)))) };
    let last = char::from(number.as_bytes()[at]);
    match number[..at].chars().find(|c| !c.is_ascii_digit()) {
        Some(first) if first == last => Some((None, Some(last))),
        None if is_grouped(number, last) => None,
        grouping => Some((Some(last), grouping)),
    }
}

impl Locale {
    /// Looks through the time `columns` below the header.
    fn of(sheet: &Sheet<'_>, columns: &[usize], header_row: usize) -> Self {
        let mut locale = Self::default();
        sheet.rows(|row, cells| {
            for cell in columns.iter().filter_map(|&column| cells.get(column)).filter(|_| row > header_row) {
                let found = marks(split_number(cell.trim()).0).filter(|&found| found != (None, None));
                let is_number = |_: &_| When::parse(cell, None) == Err(DateFlaw::NotADate);
                let (decimal, grouping) = found.filter(is_number).unwrap_or_default();
                locale.decimal_comma |= decimal == Some(',');
                locale.decimal_point |= decimal == Some('.');
                locale.grouping_comma |= grouping == Some(',');
                locale.grouping_point |= grouping == Some('.');
            }
            true
        });
        locale
    }

    /// Whether `mark` is the decimal mark in a number such as 1,234, if the sheet settles that.
    /// Semicolons between cells suggest a locale in which a point groups thousands.
    fn is_decimal(self, mark: char, has_semicolons: bool) -> Option<bool> {
        let (comma, point) = (self.decimal_comma || self.grouping_point, self.decimal_point || self.grouping_comma);
        match mark {
            ',' if comma && !point => Some(true),
            ',' => (self.grouping_comma && !comma).then_some(false),
            _ if !comma && (point || !has_semicolons) => Some(true),
            _ => (self.grouping_point && !point).then_some(false),
        }
    }
}

/// The first number in a cell that may be a binary fraction.
fn fraction_in(cell: &str) -> Option<Fraction<'_>> {
    let mut from = 0;
    loop {
        let start = from + cell[from..].find(|c: char| c.is_ascii_digit())?;
        let start = if cell[from..start].ends_with('.') { start - 1 } else { start };
        let number = split_number(&cell[start..]).0;
        from = start + number.len();
        if let Some((Some(decimal), grouping)) = marks(number)
            && let Some((whole, decimals)) = number.rsplit_once(decimal)
            && grouping.is_none_or(|mark| is_grouped(whole, mark))
            && let Some(fraction) = Fraction::new(&cell[..start], whole, decimals, &cell[from..])
        {
            return Some(fraction);
        }
    }
}

/// 0 for a week, 1 for a day, and 2 for any other unit.
fn size_of(seconds: Time) -> usize {
    let Days { day, week } = Days::default();
    [week, day].iter().position(|&unit| unit == seconds).unwrap_or(2)
}

/// Reads the time cells of one sheet.
pub(super) struct Times<'a> {
    sheet: &'a Sheet<'a>,
    columns: Vec<usize>,
    header_row: usize,
    /// Worked out when the first ambiguous number turns up.
    locale: OnceCell<Locale>,
    days: Days,
    /// Whether any time was in weeks, in days, and in a smaller unit.
    sizes: [Cell<bool>; 3],
    /// Numbers under a title with no unit are never rounded.
    is_exact: bool,
    /// The first binary fraction in the columns, looked for when a number that may be one turns up.
    fraction: OnceCell<Option<String>>,
    /// A binary fraction, once any cell has been rounded.
    rounded: OnceCell<String>,
}

impl<'a> Times<'a> {
    pub(super) fn new<'c>(
        sheet: &'a Sheet<'a>,
        header_row: usize,
        columns: impl Iterator<Item = &'c Column>,
        days: Days,
    ) -> Self {
        let columns = columns.map(|column| column.index).collect();
        let (locale, sizes, fraction, rounded) = Default::default();
        Self { sheet, columns, header_row, locale, days, sizes, is_exact: false, fraction, rounded }
    }

    /// The same for a plan, whose times are sums and may rightly have any number of digits.
    pub(super) fn exact(self) -> Self {
        Self { is_exact: true, ..self }
    }

    /// The seconds in the unit of a title, in which a day may be a working one.
    pub(super) fn seconds_in(&self, unit: Unit) -> Option<Time> {
        let Unit::Seconds(seconds) = unit else { return None };
        Some([self.days.week, self.days.day, seconds][size_of(seconds)])
    }

    /// The notes on what was assumed in the cells that have been read.
    pub(super) fn remarks(&self) -> Vec<String> {
        let rounded = self.rounded.get().map(|cell| {
            let digits = fractions::DIGITS;
            format!("rounded numbers with {digits} or more digits, such as {}: they are binary fractions.", quote(cell))
        });
        // A planner may not expect the result to depend on the length of a day.
        let mixes_days = self.days == Days::default() && self.sizes.iter().filter(|seen| seen.get()).count() > 1;
        let days =
            "a day counts as 24 hours, and a week as 7 days. For working days and weeks, give --start and --hours.";
        rounded.into_iter().chain(mixes_days.then(|| days.to_owned())).collect()
    }

    /// An amount of a resource, such as 2, 0,5 or 50%.
    pub(super) fn quantity(&self, cell: &str) -> Result<Time, Flaw> {
        // In the format of an amount, "m" is metres and not minutes.
        let cell = cell.strip_suffix(" m").filter(|_| !self.sheet.is_text()).unwrap_or(cell);
        cell.strip_suffix('%').map_or_else(|| self.number(cell, 0), |percent| self.percent(percent))
    }

    /// The fraction that the number before a percent sign stands for.
    pub(super) fn percent(&self, number: &str) -> Result<Time, Flaw> {
        self.number(number.trim_end(), 2)
    }

    /// A number with no unit, whose point is moved to the left by `places`.
    fn number(&self, cell: &str, places: u32) -> Result<Time, Flaw> {
        let read = |cell: &str| {
            let read = Some(self.read_spelt(cell, Unit::None)?).filter(|read| !read.has_unit).ok_or(Flaw::NotATime)?;
            let moved = Time::new(1, places).and_then(|factor| read.time.checked_mul(factor));
            moved.map(Amount::bare).ok_or(Flaw::TooManyDigits)
        };
        self.read_rounded(cell, read).map(|read| read.time)
    }

    #[inline]
    pub(super) fn read(&self, cell: &str, unit: Unit) -> Result<Amount, Flaw> {
        if cell.len() <= fractions::FEWEST_DIGITS || (self.is_exact && unit == Unit::None) {
            return self.read_exactly(cell, unit);
        }
        self.read_rounded(cell, |cell| self.read_exactly(cell, unit))
    }

    /// What `read` makes of a cell, rounded if the cell has a binary fraction.
    fn read_rounded(&self, cell: &str, read: impl Fn(&str) -> Result<Amount, Flaw>) -> Result<Amount, Flaw> {
        let Some(fraction) = fraction_in(cell) else { return read(cell) };
        let Some(example) = fraction.is_sure.then_some(cell).or_else(|| self.first_fraction()) else {
            return read(cell);
        };
        let amount = fraction.read(&read)?;
        if self.rounded.get().is_none() && read(cell) != Ok(amount) {
            self.rounded.get_or_init(|| example.to_owned());
        }
        Ok(amount)
    }

    fn first_fraction(&self) -> Option<&str> {
        let search = || {
            let mut found = None;
            self.sheet.rows(|row, cells| {
                let mut cells = self.columns.iter().filter_map(|&column| cells.get(column));
                let is_sure = |cell: &&str| row > self.header_row && fraction_in(cell).is_some_and(|it| it.is_sure);
                found = cells.find(is_sure).map(|cell| cell.trim().to_owned());
                found.is_none()
            });
            found
        };
        self.fraction.get_or_init(search).as_deref()
    }

    #[inline]
    fn read_exactly(&self, cell: &str, unit: Unit) -> Result<Amount, Flaw> {
        let amount = match cell.parse::<u64>() {
            Ok(whole) => Amount::bare(whole.into()),
            Err(_) if cell.bytes().all(|byte| byte <= b'9') => self.read_spelt(cell, unit)?,
            Err(_) => self.read_worded(cell, unit)?,
        };
        let scale = match unit {
            _ if amount.has_unit => return Ok(amount),
            Unit::None => return Ok(amount),
            Unit::Seconds(seconds) => {
                self.sizes[size_of(seconds)].set(true);
                self.seconds_in(unit).unwrap_or(seconds)
            }
            Unit::HoursMinutes | Unit::MinutesSeconds if amount.time == 0.into() => amount.time,
            Unit::HoursMinutes | Unit::MinutesSeconds => return Err(Flaw::HoursOrMinutes),
        };
        amount.time.checked_mul(scale).map(Amount::seconds).ok_or(Flaw::TooManyDigits)
    }

    /// Reads a time that has more than digits and marks, in the spellings of planning tools too.
    fn read_worded(&self, cell: &str, unit: Unit) -> Result<Amount, Flaw> {
        let cell = canonical(cell);
        // Microsoft Project marks an estimate with "?", and Smartsheet a milestone with "~0".
        let cell = cell.trim_end_matches(['?', '*']).trim_start_matches('~').trim();
        // pandas writes "1 days 02:00:00", Python "1 day, 2:00:00" and ISO 8601 "P1DT2H". Such days have 24 hours.
        let spelt = cell.split_once(" day").filter(|parts| parts.1.contains(':'));
        let spelt = spelt.map(|(days, clock)| (days, clock.trim_start_matches(['s', ',', ' ', '+']).to_owned()));
        let iso = || cell.strip_prefix('P')?.split_once("DT").map(|(days, clock)| (days, format!("PT{clock}")));
        // A workbook's time of day may run past midnight, as in "06:00:00+1d".
        let late = || cell.strip_suffix('d')?.split_once('+').filter(|parts| parts.0.contains(':'));
        if let Some((days, clock)) = spelt.or_else(iso).or_else(|| late().map(|(clock, days)| (days, clock.into()))) {
            let [days, clock] = [duration::amount(&format!("{days}d"))?, duration::amount(&clock)?];
            return days.time.checked_add(clock.time).map(Amount::seconds).ok_or(Flaw::TooManyDigits);
        }
        let (mut plain, mut rest) = (String::new(), cell);
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c: char| c.is_alphabetic() != first.is_alphabetic()).unwrap_or(rest.len());
            let word =
                if first.is_alphabetic() { self.plain_word(&rest[..end], plain.is_empty())? } else { &rest[..end] };
            duration::unit(word).inspect(|&seconds| self.sizes[size_of(seconds)].set(true));
            plain.push_str(word);
            rest = &rest[end..];
        }
        if plain.rsplit_once(['h', 'H']).is_some_and(|parts| matches!(parts.1.as_bytes(), [b'0'..=b'5', b'0'..=b'9'])) {
            plain.push('m');
        }
        self.sizes[2].set(self.sizes[2].get() || cell.contains(':'));
        self.read_spelt(&plain, unit)
    }

    /// A word of a time as [`duration`] knows it.
    fn plain_word<'w>(&self, word: &'w str, is_first: bool) -> Result<&'w str, Flaw> {
        // Microsoft Project writes "2 edays", and Smartsheet "e2d".
        let elapsed = word
            .strip_prefix('e')
            .and_then(|unit| if is_first { unit.is_empty().then_some("") } else { unit_spelt(unit) });
        match (unit_spelt(word), elapsed) {
            (Some(unit), _) => Ok(unit),
            (_, Some(unit)) if self.days == Days::default() => Ok(unit),
            (_, Some(_)) => Err(Flaw::Elapsed),
            _ if is_first => Ok(word),
            _ if is_among(word, "mo mon mons month months") => Err(Flaw::Months),
            _ => Ok(if is_among(word, "and work working business") { "" } else { word }),
        }
    }

    fn read_spelt(&self, cell: &str, unit: Unit) -> Result<Amount, Flaw> {
        let (number, rest) = split_number(cell);
        let (decimal, grouping) = match marks(number) {
            Some(marks) => marks,
            // A workbook's numbers come with a point, whatever their format shows.
            None if !self.sheet.is_text() && number.contains('.') => (Some('.'), None),
            None => {
                let mark = if number.contains(',') { ',' } else { '.' };
                let locale = self.locale.get_or_init(|| Locale::of(self.sheet, &self.columns, self.header_row));
                match locale.is_decimal(mark, self.sheet.has_semicolons()).ok_or(Flaw::DecimalOrThousands)? {
                    true => (Some(mark), None),
                    false => (None, Some(mark)),
                }
            }
        };
        if grouping.is_none() && !cell.contains([',', ':']) {
            return self.days.amount(cell);
        }
        let (whole, fraction) = decimal.and_then(|mark| number.rsplit_once(mark)).unwrap_or((number, ""));
        if grouping.is_some_and(|mark| !is_grouped(whole, mark)) {
            return Err(Flaw::NotATime);
        }
        let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
        let point = if decimal.is_some() { "." } else { "" };
        let plain = format!("{whole}{point}{fraction}{}", rest.replace(", ", " ").replace(',', "."));
        match (self.days.amount(&plain), unit, plain.split_once(':')) {
            (Err(Flaw::HoursOrMinutes), Unit::HoursMinutes, Some((h, m))) => duration::amount(&format!("{h}h{m}m")),
            (Err(Flaw::HoursOrMinutes), Unit::MinutesSeconds, Some((m, s))) => duration::amount(&format!("{m}m{s}s")),
            (read, ..) => read,
        }
    }
}
