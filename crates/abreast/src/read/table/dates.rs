//! Dates that do not look like what they are.

use jiff::ToSpan;
use jiff::civil::{DateTime, date};

use super::header::Disguise;
use crate::model::{DateFlaw, When};

/// How programs write a date that has no time of day.
const MIDNIGHTS: [&str; 5] = ["00:00:00", "00:00", "0:00", "12:00 AM", "12:00:00 AM"];

/// A spreadsheet's numbers for the days from 1982 to 2091.
const DAY_NUMBERS: std::ops::Range<f64> = 30_000.0..70_000.0;

pub(super) fn is_date(text: &str) -> bool {
    !matches!(When::parse(text, None), Err(DateFlaw::NotADate) | Ok(When::TimeOfDay(_)))
}

/// The cell as a plain date, if it is one in that disguise.
pub(super) fn undisguised(disguise: Disguise, text: &str) -> Option<String> {
    match disguise {
        Disguise::None => None,
        Disguise::Midnights => without_midnight(text).map(str::to_owned),
        Disguise::Numbers => numbered(text).map(|at| match at == at.start_of_day() {
            true => at.date().to_string(),
            false => at.to_string(),
        }),
    }
}

pub(super) fn without_midnight(text: &str) -> Option<&str> {
    let day = MIDNIGHTS.iter().find_map(|midnight| text.strip_suffix(midnight)?.strip_suffix([' ', 'T']));
    day.filter(|day| is_date(day))
}

/// The date that 20260309 or 46090.375 stands for, to the minute.
pub(super) fn numbered(text: &str) -> Option<DateTime> {
    if text.len() == 8 && text.starts_with("20") && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]).parse().ok();
    }
    let days: f64 = text.replace(',', ".").parse().ok().filter(|days| DAY_NUMBERS.contains(days))?;
    date(1899, 12, 30).at(0, 0, 0, 0).checked_add(((days * 1440.0).round() as i64).minutes()).ok()
}
