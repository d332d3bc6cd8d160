//! The columns of times: durations, releases, deadlines and fixed starts, and the unit of their bare numbers.

use jiff::ToSpan;
use jiff::civil::date;

use super::cells::{complaint, is_error, is_nothing};
use super::header::Column;
use super::jobs::Table;
use super::rows::Kind;
use super::titles::{Field, Unit, has_word, is_among};
use crate::Time;
use crate::model::{DateFlaw, When};
use crate::read::draft::{Draft, Length};
use crate::text::quote;

/// How programs write a date that has no time of day.
const MIDNIGHTS: [&str; 5] = ["00:00:00", "00:00", "0:00", "12:00 AM", "12:00:00 AM"];

/// A spreadsheet's numbers for the days from 1982 to 2091.
const DAY_NUMBERS: std::ops::Range<f64> = 30_000.0..70_000.0;

fn is_blank(text: &str) -> bool {
    (is_nothing(text) && !text.eq_ignore_ascii_case("nan")) || is_among(text, "na nat")
}

fn is_date(text: &str) -> bool {
    !matches!(When::parse(text, None), Err(DateFlaw::NotADate) | Ok(When::Clock(_)))
}

/// Why a cell is no time in a table that has no calendar.
pub(super) fn flaw(table: &Table<'_>, column: &Column, text: &str) -> Option<&'static str> {
    match table.times.read(text, column.unit) {
        _ if is_blank(text) => None,
        Ok(_) if has_word(&column.title, "date") && text.parse().is_ok_and(|day| DAY_NUMBERS.start <= day) => {
            Some(DateFlaw::NoStart.explained())
        }
        Ok(_) => None,
        Err(_) if When::parse(text, None) != Err(DateFlaw::NotADate) => Some(DateFlaw::NoStart.explained()),
        Err(flaw) => Some(flaw.explained()),
    }
}

impl Table<'_> {
    pub(super) fn has_units_in_durations(&self) -> bool {
        self.duration.is_some_and(|column| self.has_units(&self.header.columns[column]))
    }

    fn has_units(&self, column: &Column) -> bool {
        let mut spelt = self.cells(column).filter(|cell| cell.1.bytes().any(|byte| byte > b'9'));
        spelt.any(|(_, text)| self.times.read(text, Unit::None).is_ok_and(|read| read.has_unit))
    }
}

pub(super) fn read(draft: &mut Draft, table: &Table<'_>, used: &[Column]) {
    let is_read = |column: &&Column| column.field.is_some_and(|field| field.is_time() && field != Field::Lag);
    let columns: Vec<&Column> = used.iter().filter(is_read).collect();
    let by_duration = |column: &&&Column| column.field != Some(Field::Duration);
    let titled = columns.iter().filter(|column| matches!(column.unit, Unit::Seconds(_))).min_by_key(by_duration);
    let (mut bare, mut has_units) = (None, false);
    for &column in &columns {
        // A column with no unit of its own, beside one in hours, is in hours.
        let lender = titled.filter(|_| column.unit == Unit::None && !table.has_units(column));
        let unit = lender.map_or(column.unit, |lender| lender.unit);
        let mut first_bare = None;
        let mut read = |row: usize, text: &str| {
            let read = table.times.read(text, unit);
            has_units |= read.is_ok_and(|read| read.has_unit);
            if read.is_ok_and(|read| (!read.has_unit || lender.is_some()) && read.time != Time::default()) {
                first_bare.get_or_insert(row);
            }
            read
        };
        if column.field == Some(Field::Duration) {
            draft.unit = table.times.seconds_in(unit);
            for (row, text) in table.cells(column).filter(|cell| table.kinds[cell.0] == Kind::Job) {
                let job = table.jobs_of(row)[0];
                if draft.must_stop() {
                    break;
                } else if is_error(text) {
                    draft.lengths[job as usize] = Length::Invalid;
                    table.fault(draft, row, format!("has {}", complaint(text, &column.quoted())));
                } else if !is_blank(text) {
                    draft.set_duration(job, text, read(row, text));
                }
            }
        } else {
            let dates = Dates::new(draft, table, column);
            table.visit(draft, column, |draft, row, text| {
                if is_blank(text) || is_nothing(text) {
                    return;
                }
                if column.field == Some(Field::At) && table.jobs_of(row).len() > 1 {
                    return table.fault(draft, row, "is a summary row with a fixed start. Give that to its first job.");
                }
                let date = dates.plain(text);
                let text = date.as_deref().unwrap_or(text);
                let amount = read(row, text);
                for &job in table.jobs_of(row) {
                    match column.field {
                        Some(Field::Release) => draft.set_release(job, text, amount),
                        Some(Field::Deadline) => draft.set_deadline(job, text, amount),
                        _ => draft.set_fixed(job, text, amount),
                    }
                }
            });
        }
        match (lender, first_bare) {
            (Some(lender), Some(_)) => {
                let message = format!("{} has no unit, so it takes that of {}.", column.quoted(), lender.quoted());
                draft.findings.note(table.header_place(), message);
            }
            (_, row) => bare = bare.or(row.zip(Some(column))),
        }
    }
    if let Some((row, column)) = bare.filter(|_| has_units) {
        let message =
            format!("some times have units, so bare numbers such as this row's {} are seconds.", column.quoted());
        draft.findings.note(table.place(row), message);
    }
}

/// The ways in which a column disguises its dates.
struct Dates {
    /// All are at midnight, so they are whole days. That matters to a deadline, which is then the day's end.
    are_days: bool,
    /// They have lost their format, and are a spreadsheet's numbers of days, or read as 20260309.
    are_numbers: bool,
}

impl Dates {
    fn new(draft: &mut Draft, table: &Table<'_>, column: &Column) -> Self {
        let all = |holds: fn(&str) -> bool| {
            let mut cells = table.cells(column).filter(|cell| !is_blank(cell.1)).peekable();
            draft.has_calendar().then(|| cells.peek().is_some() && cells.all(|cell| holds(cell.1))) == Some(true)
        };
        let are_days = column.field == Some(Field::Deadline) && all(|text| without_midnight(text).is_some());
        let may_be_dates = column.unit == Unit::None
            && (has_word(&column.title, "date") || table.header.columns.iter().any(|it| it.unit != Unit::None));
        let are_numbers = may_be_dates && all(|text| numbered_day(text).is_some());
        let example = table.cells(column).map(|cell| cell.1).find(|text| !is_blank(text)).unwrap_or("");
        if are_days {
            let message =
                format!("all times under {} are midnight, so each means the end of its day.", column.quoted());
            draft.findings.note(table.header_place(), message);
        } else if let Some(day) = numbered_day(example).filter(|_| are_numbers) {
            let message = format!("read the numbers under {} as dates: {} is {day}.", column.quoted(), quote(example));
            draft.findings.note(table.header_place(), message);
        }
        Self { are_days, are_numbers }
    }

    fn plain(&self, text: &str) -> Option<String> {
        let day = || self.are_days.then(|| without_midnight(text).map(str::to_owned))?;
        self.are_numbers.then(|| numbered_day(text)).flatten().or_else(day)
    }
}

fn without_midnight(text: &str) -> Option<&str> {
    let day = MIDNIGHTS.iter().find_map(|midnight| text.strip_suffix(midnight)?.strip_suffix([' ', 'T']));
    day.filter(|day| is_date(day))
}

fn numbered_day(text: &str) -> Option<String> {
    if text.len() == 8 && text.starts_with("20") && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]));
    }
    let days: f64 = text.replace(',', ".").parse().ok().filter(|days| DAY_NUMBERS.contains(days))?;
    let at = date(1899, 12, 30).at(0, 0, 0, 0).checked_add(((days * 1440.0).round() as i64).minutes()).ok()?;
    Some(if days.fract() == 0.0 { at.date().to_string() } else { at.to_string() })
}
