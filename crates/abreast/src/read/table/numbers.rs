//! Times in cells, where the decimal mark may be a point or a comma and thousands may be grouped.

use super::header::{Column, Unit};
use super::sheet::Sheet;
use crate::read::duration::{self, Amount, Flaw};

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
    let leads =
        groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0'));
    leads && whole.contains(mark) && groups.all(|group| group.len() == 3 && digits(group))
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
                let (decimal, grouping) = marks(split_number(cell.trim()).0).unwrap_or_default();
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

/// Reads the time cells of one sheet.
pub(super) struct Times<'a> {
    sheet: &'a Sheet<'a>,
    columns: Vec<usize>,
    header_row: usize,
    /// Worked out when the first ambiguous number turns up.
    locale: Option<Locale>,
}

impl<'a> Times<'a> {
    pub(super) fn new<'c>(sheet: &'a Sheet<'a>, header_row: usize, columns: impl Iterator<Item = &'c Column>) -> Self {
        Self { sheet, columns: columns.map(|column| column.index).collect(), header_row, locale: None }
    }

    #[inline]
    pub(super) fn read(&mut self, cell: &str, unit: Unit) -> Result<Amount, Flaw> {
        let amount = match cell.parse::<u64>() {
            Ok(whole) => Amount::bare(whole.into()),
            Err(_) => self.read_spelt(cell, unit)?,
        };
        let scale = match unit {
            _ if amount.has_unit => return Ok(amount),
            Unit::None => return Ok(amount),
            Unit::Seconds(seconds) => seconds,
            Unit::HoursMinutes | Unit::MinutesSeconds if amount.time == 0.into() => amount.time,
            Unit::HoursMinutes | Unit::MinutesSeconds => return Err(Flaw::HoursOrMinutes),
        };
        amount.time.checked_mul(scale).map(Amount::seconds).ok_or(Flaw::TooManyDigits)
    }

    fn read_spelt(&mut self, cell: &str, unit: Unit) -> Result<Amount, Flaw> {
        let (number, rest) = split_number(cell);
        let (decimal, grouping) = match marks(number) {
            Some(marks) => marks,
            // A workbook's numbers come with a point, whatever their format shows.
            None if !self.sheet.is_text() && number.contains('.') => (Some('.'), None),
            None => {
                let mark = if number.contains(',') { ',' } else { '.' };
                let locale = self.locale.get_or_insert_with(|| Locale::of(self.sheet, &self.columns, self.header_row));
                match locale.is_decimal(mark, self.sheet.has_semicolons()).ok_or(Flaw::DecimalOrThousands)? {
                    true => (Some(mark), None),
                    false => (None, Some(mark)),
                }
            }
        };
        if grouping.is_none() && !cell.contains([',', ':']) {
            return duration::amount(cell);
        }
        let (whole, fraction) = decimal.and_then(|mark| number.rsplit_once(mark)).unwrap_or((number, ""));
        if grouping.is_some_and(|mark| !is_grouped(whole, mark)) {
            return Err(Flaw::NotATime);
        }
        let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
        let point = if decimal.is_some() { "." } else { "" };
        let plain = format!("{whole}{point}{fraction}{}", rest.replace(", ", " ").replace(',', "."));
        match (duration::amount(&plain), unit, plain.split_once(':')) {
            (Err(Flaw::HoursOrMinutes), Unit::HoursMinutes, Some((h, m))) => duration::amount(&format!("{h}h{m}m")),
            (Err(Flaw::HoursOrMinutes), Unit::MinutesSeconds, Some((m, s))) => duration::amount(&format!("{m}m{s}s")),
            (read, ..) => read,
        }
    }
}
